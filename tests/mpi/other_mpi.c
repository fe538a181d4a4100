/* Built with another MPI than libawc-mpi was, which must say so rather than crash. */
#include <awc/mpi.h>

#include <stdio.h>

int main(void) {
    awc_context *context = NULL;
    const awc_status status = awc_mpi_context_create(MPI_COMM_WORLD, &context);
    puts(awc_error_message());
    return status != AWC_ERROR_UNSUPPORTED;
}

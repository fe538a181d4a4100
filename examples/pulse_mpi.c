/* The run of `pulse`, spread over MPI ranks:  mpiexec -n 4 pulse_mpi --max-level 11 */
#include "support/example.h"
#include "support/pulse_request.h"

#include <awc/io.h>
#include <awc/mpi.h>

#include <stdio.h>
#include <stdlib.h>

static const char summary[] =
    "Runs the Gaussian pulse of `pulse` on the ranks that mpiexec starts, with the same options\n"
    "and results. The grid is tiles unless it is set to full; --threads counts within a rank.";

int main(int argc, char **argv) {
    int provided = 0, rank = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    /* Every rank makes every call of the library, but only the first one prints. */
    if (rank > 0 && !freopen("/dev/null", "w", stdout))
        die("cannot silence rank %d", rank);
    pulse_request r = read_pulse_request(argc, argv, summary, AWC_GRID_TILES);
    if (r.field_path && rank == 0)
        require_writable(r.field_path);

    const double start = wall_clock();
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    const double half = r.pulse.size / 2;
    check(awc_mpi_context_create(MPI_COMM_WORLD, &context));
    check(awc_context_set_threads(context, r.pulse.threads));
    check(awc_maxwell_create(context, -half, -half, half, half, &maxwell));
    describe_pulse(maxwell, &r.pulse);
    check(awc_maxwell_run_until(maxwell, r.time));
    const double seconds = wall_clock() - start;

    if (r.field_path) {
        const int64_t side = pulse_side(&r.pulse);
        double *field = allocate((size_t)(side * side), sizeof *field);
        read_pulse(maxwell, side, field);
        if (rank == 0)
            check(awc_io_write_npy(r.field_path, field, 2, (int64_t[]){side, side}, NULL));
        free(field);
    }
    print_last_line(maxwell, seconds);
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
    MPI_Finalize();
    return 0;
}

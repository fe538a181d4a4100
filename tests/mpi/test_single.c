/* A program that starts MPI for one thread alone. */
#include <awc/mpi.h>

#include <pthread.h>
#include <stdio.h>

static void *create_context(void *status) {
    awc_context *context = NULL;
    *(awc_status *)status = awc_mpi_context_create(MPI_COMM_WORLD, &context);
    return context;
}

int main(int argc, char **argv) {
    int level = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SINGLE, &level);
    awc_status here = AWC_OK, elsewhere = AWC_OK;
    awc_context *context = create_context(&here);
    const int threads =
        awc_context_set_threads(context, 2) == AWC_OK ? awc_context_get_threads(context) : 0;
    pthread_t other;
    if (pthread_create(&other, NULL, create_context, &elsewhere) == 0)
        pthread_join(other, NULL);
    awc_context_destroy(context);
    MPI_Finalize();
    printf("%s with %d threads; on another thread %s\n", awc_status_name(here), threads,
           awc_status_name(elsewhere));
    if (level != MPI_THREAD_SINGLE)
        return 77; /* Meson's code for a skipped test */
    return !(here == AWC_OK && threads == 1 && elsewhere == AWC_ERROR_STATE);
}

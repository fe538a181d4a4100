/* A wide pulse spread over the ranks, against as many independent processes that each run all of it
 * at the same time:  mpiexec -n 2 ranks [SIDE_OF_THE_SQUARE] */
#include <awc/awc.h>
#include <awc/mpi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { REPEATS = 3, HEADER = 64 };

/* The case of ../wide_pulse.py. */
static const double SIGMA = 0.17677669529663688, PML = 3, RESOLUTION = 21, THRESHOLD = 4e-4;

typedef struct heap {
    size_t bytes, peak;
} heap;

static void *allocate(size_t bytes, void *user) {
    heap *own = user;
    size_t *block = malloc(HEADER + bytes);
    if (!block)
        return NULL;
    *block = bytes;
    own->bytes += bytes;
    own->peak = own->bytes > own->peak ? own->bytes : own->peak;
    return (char *)block + HEADER;
}

static void release(void *block, void *user) {
    size_t *start = (size_t *)(void *)((char *)block - HEADER);
    ((heap *)user)->bytes -= *start;
    free(start);
}

static void check(awc_status status) {
    if (status == AWC_OK)
        return;
    fprintf(stderr, "%s\n", awc_error_message());
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exp(-(x * x + z * z) / (2 * SIGMA * SIGMA));
}

/* Of the slowest rank, and of the largest. */
typedef struct cost {
    double seconds, bytes, energy;
} cost;

static cost run(bool spread, double size) {
    heap own = {0, 0};
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    check(spread ? awc_mpi_context_create(MPI_COMM_WORLD, &context) : awc_context_create(&context));
    check(awc_context_set_threads(context, 1));
    check(awc_context_set_allocator(context, allocate, release, &own));
    MPI_Barrier(MPI_COMM_WORLD);
    const double began = MPI_Wtime();
    check(awc_maxwell_create(context, -size / 2, -size / 2, size / 2, size / 2, &maxwell));
    check(awc_maxwell_set_resolution(maxwell, RESOLUTION));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, PML));
    check(awc_maxwell_set_threshold(maxwell, THRESHOLD, AWC_SCALE_ABSOLUTE));
    check(awc_maxwell_set_initial_field(maxwell, AWC_EY, pulse, NULL));
    check(awc_maxwell_set_initial_region(maxwell, -9 * SIGMA, -9 * SIGMA, 9 * SIGMA, 9 * SIGMA));
    check(awc_maxwell_run_until(maxwell, 45 * size / 96));
    double most[2] = {MPI_Wtime() - began, (double)own.peak}, energy = 0;
    check(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &energy));
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
    MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return (cost){most[0], most[1], energy};
}

int main(int argc, char **argv) {
    int rank = 0, ranks = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const double size = argc > 1 ? strtod(argv[1], NULL) : 96;
    cost best[2];
    for (int n = 0; n < 2 * REPEATS; n++) {
        const cost latest = run(n % 2, size);
        if (n < 2 || latest.seconds < best[n % 2].seconds)
            best[n % 2] = latest;
    }
    if (rank == 0)
        printf("independent: %.3f s, %.1f MB each\nspread:      %.3f s, %.1f MB on the largest\n"
               "ranks=%d throughput=%.3f memory=%.3f\n",
               best[0].seconds, best[0].bytes / 1e6, best[1].seconds, best[1].bytes / 1e6, ranks,
               best[0].seconds / (ranks * best[1].seconds), best[1].bytes / best[0].bytes);
    MPI_Finalize();
    return best[0].energy != best[1].energy;
}

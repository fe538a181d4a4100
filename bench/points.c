/* The paper's pulse through ct = 7.32 on one grid and one thread, with every allocation counted.
 * Usage: points points|full MAX_LEVEL */
#include <awc/readout.h>

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct tally {
    size_t live, peak;
} tally;

typedef union header {
    size_t bytes;
    max_align_t alignment;
} header;

static void *allocate(size_t bytes, void *user) {
    tally *memory = user;
    header *block = malloc(sizeof *block + bytes);
    if (!block)
        return NULL;
    block->bytes = bytes;
    memory->live += bytes;
    memory->peak = memory->live > memory->peak ? memory->live : memory->peak;
    return block + 1;
}

static void release(void *start, void *user) {
    header *block = (header *)start - 1;
    ((tally *)user)->live -= block->bytes;
    free(block);
}

static void check(awc_status status) {
    if (status != AWC_OK) {
        (void)fprintf(stderr, "points: %s\n", awc_error_message());
        exit(1);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exp(-16 * (x * x + z * z));
}

static double statistic(awc_maxwell *maxwell, awc_statistic which) {
    double value = 0;
    check(awc_maxwell_get_statistic(maxwell, which, &value));
    return value;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        (void)fputs("Usage: points points|full MAX_LEVEL\n", stderr);
        return 2;
    }
    const int level = (int)strtol(argv[2], NULL, 10);
    tally memory = {0};
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    check(awc_context_create(&context));
    check(awc_context_set_threads(context, 1));
    check(awc_context_set_allocator(context, allocate, release, &memory));

    const double start = now();
    check(awc_maxwell_create(context, -3, -3, 3, 3, &maxwell));
    check(awc_maxwell_set_grid(maxwell,
                               strcmp(argv[1], "full") == 0 ? AWC_GRID_FULL : AWC_GRID_POINTS));
    check(awc_maxwell_set_max_level(maxwell, level));
    check(awc_maxwell_set_min_level(maxwell, 3));
    check(awc_maxwell_set_threshold(maxwell, 5e-4, AWC_SCALE_ABSOLUTE));
    check(awc_maxwell_set_time_step(maxwell, ldexp(3.75, -level)));
    check(awc_maxwell_set_initial_field(maxwell, AWC_EY, pulse, NULL));
    check(awc_maxwell_run_until(maxwell, 7.32421875));
    const double seconds = now() - start;

    printf("seconds=%g setup=%g steps=%.0f points=%.0f bytes=%zu\n", seconds,
           statistic(maxwell, AWC_STAT_SECONDS_SETUP), statistic(maxwell, AWC_STAT_STEPS),
           statistic(maxwell, AWC_STAT_PEAK_POINTS), memory.peak);
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
    return 0;
}

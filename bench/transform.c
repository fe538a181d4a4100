/* Times the dense toolbox on a periodic 2048 x 2048 array, with N = 4, lifting 4 and 6 levels.
 * Usage: transform [THREADS]. Prints the best seconds of each operation as name=value. */
#include "awc/derivative.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SIZE = 2048, POINTS = SIZE * SIZE, REPEATS = 9 };
enum { FORWARD, INVERSE, ACROSS_ROWS, ALONG_ROWS, OPERATIONS };

static double now(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static awc_status operate(const awc_wavelet *plan, int operation, double *data) {
    if (operation == FORWARD)
        return awc_wavelet_forward(plan, data, NULL);
    if (operation == INVERSE)
        return awc_wavelet_inverse(plan, data, NULL);
    return awc_derivative_apply(plan, operation - ACROSS_ROWS, 1, data, NULL, data + POINTS, NULL);
}

static awc_status measure(const awc_wavelet *plan, double *data) {
    static const char *const names[] = {"forward", "inverse", "derivative0", "derivative1"};
    double best[OPERATIONS] = {INFINITY, INFINITY, INFINITY, INFINITY}, error = 0;
    for (int i = 0; i < POINTS; i++)
        data[i] = sin(i);
    for (int run = 0; run < REPEATS * OPERATIONS; run++) {
        const double start = now();
        const awc_status status = operate(plan, run % OPERATIONS, data);
        if (status != AWC_OK)
            return status;
        best[run % OPERATIONS] = fmin(best[run % OPERATIONS], now() - start);
    }
    for (int i = 0; i < POINTS; i++)
        error = fmax(error, fabs(data[i] - sin(i)));
    for (int operation = 0; operation < OPERATIONS; operation++)
        printf("%s=%.6f ", names[operation], best[operation]);
    printf("error=%.1e\n", error);
    return AWC_OK;
}

int main(int argc, char **argv) {
    const int64_t sizes[] = {SIZE, SIZE};
    const awc_boundary boundaries[] = {AWC_BOUNDARY_PERIODIC, AWC_BOUNDARY_PERIODIC};
    const int threads = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    double *data = calloc(POINTS, 2 * sizeof *data);
    awc_context *context = NULL;
    awc_wavelet *plan = NULL;
    const int failed =
        !data || awc_context_create(&context) || awc_context_set_threads(context, threads) ||
        awc_wavelet_create(context, 2, sizes, 6, 4, 4, boundaries, &plan) || measure(plan, data);
    if (failed)
        fprintf(stderr, "transform: %s\n", data ? awc_error_message() : "out of memory");
    awc_wavelet_destroy(plan);
    awc_context_destroy(context);
    free(data);
    return failed;
}

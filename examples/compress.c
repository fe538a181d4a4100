/* The toolbox alone: transform a function, threshold it, and differentiate it on what is left. */
#include <awc/sparse.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 1025, POINTS = SIDE * SIDE };
static const double SPACING = 2.0 / (SIDE - 1), STEEPNESS = 40;
static const char usage[] = "Usage: compress [THRESHOLD]\n"
                            "Compresses a disc with a steep rim on 1025 x 1025 points, and takes\n"
                            "its derivative on those that remain. The default threshold is 1e-4.\n";

static void check(awc_status status) {
    if (status != AWC_OK) {
        (void)fprintf(stderr, "compress: %s\n", awc_error_message());
        exit(1);
    }
}

/* The function on [-1, 1]², and its slope along x. */
static double disc(int64_t i, int64_t k, double *slope) {
    const double x = (double)i * SPACING - 1, z = (double)k * SPACING - 1;
    const double value = tanh(STEEPNESS * (0.25 - x * x - z * z));
    *slope = -2 * STEEPNESS * x * (1 - value * value);
    return value;
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "--help") == 0)
        return fputs(usage, stdout) < 0;
    char *end = NULL;
    const double threshold = argc > 1 ? strtod(argv[1], &end) : 1e-4;
    if (argc > 2 || (end && *end) || !(threshold > 0)) {
        (void)fprintf(stderr, "compress: give one threshold above 0, or nothing\n%s", usage);
        return 2;
    }
    static double dense[POINTS], values[POINTS], slopes[POINTS];
    static int64_t index[2 * POINTS];
    double slope = 0, value_error = 0, slope_error = 0;
    for (int n = 0; n < POINTS; n++)
        dense[n] = disc(n / SIDE, n % SIDE, &slope);

    awc_wavelet *wavelet = NULL;
    awc_mask *mask = NULL;
    check(awc_wavelet_create(NULL, 2, (int64_t[]){SIDE, SIDE}, 6, 4, 4, NULL, &wavelet));
    check(awc_wavelet_forward(wavelet, dense, NULL));
    check(awc_mask_create(wavelet, &mask));
    check(awc_mask_threshold_dense(mask, dense, NULL, threshold));
    check(awc_mask_add_adjacent(mask, 1, 1));
    check(awc_mask_close(mask));

    /* From here on, work and storage follow the mask. */
    check(awc_sparse_gather(mask, dense, NULL, values));
    check(awc_sparse_inverse(mask, values));
    check(awc_sparse_derivative(mask, 0, SPACING, values, slopes));

    const int64_t count = awc_mask_count(mask);
    check(awc_mask_get_points(mask, index));
    for (int64_t n = 0; n < count; n++) {
        const double value = disc(index[2 * n], index[2 * n + 1], &slope);
        value_error = fmax(value_error, fabs(values[n] - value));
        slope_error = fmax(slope_error, fabs(slopes[n] - slope));
    }
    printf("points=%lld percent=%.2f value_error=%.1e slope_error=%.1e\n", (long long)count,
           100.0 * (double)count / POINTS, value_error, slope_error);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(wavelet);
    return 0;
}

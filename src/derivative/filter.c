/* The derivative filters and their stability bounds. */
#include "awc/derivative.h"
#include "core/status.h"
#include "core/traps.h"
#include "wavelet/filters.h"
#include "wavelet/plan.h"

#include <math.h>

awc_status awc_derivative_get_filter(int order, const double **taps, int *count) {
    AWC_REQUIRE_POINTER(taps);
    AWC_REQUIRE_POINTER(count);
    AWC_REQUIRE_RANGE(order, 2, AWC_MAX_ORDER);
    *taps = awc_filter_derivative(order);
    *count = 2 * order - 2;
    return AWC_OK;
}

/* The filter multiplies a wave of `phase` radians a point by i times this. */
static double gain(const double *taps, int count, double phase) {
    double sum = 0;
    for (int i = 1; i <= count; i++)
        sum += 2 * taps[i - 1] * sin(i * phase);
    return sum;
}

/* The gain has a single peak between 0 and pi. */
static double peak_gain(const double *taps, int count) {
    double low = 0, high = AWC_PI;
    while (high - low > 1e-9) {
        const double third = (high - low) / 3;
        if (gain(taps, count, low + third) < gain(taps, count, high - third))
            low += third;
        else
            high -= third;
    }
    return gain(taps, count, low);
}

static double gain_bound(const double *taps, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += 2 * fabs(taps[i]);
    return sum;
}

awc_status awc_derivative_get_cfl(int order, int dimension, awc_cfl_bound bound, double *courant) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(courant);
    AWC_REQUIRE_RANGE(dimension, 1, AWC_MAX_DIMENSION);
    AWC_REQUIRE_RANGE(bound, AWC_CFL_SUFFICIENT, AWC_CFL_SHARP);
    const double *taps = NULL;
    int count = 0;
    AWC_TRY(awc_derivative_get_filter(order, &taps, &count));
    const double largest =
        bound == AWC_CFL_SHARP ? peak_gain(taps, count) : gain_bound(taps, count);
    /* Leapfrog is stable while the highest frequency times the step stays below 2. */
    *courant = 2 / (sqrt(dimension) * largest);
    return AWC_OK;
}

#include "wavelet/filters.h"

#include <math.h>

const double *awc_filter_midpoint(int order) {
    static const double weights[AWC_MAX_ORDER][AWC_MAX_ORDER] = {
        {1.0 / 2},
        {9.0 / 16, -1.0 / 16},
        {150.0 / 256, -25.0 / 256, 3.0 / 256},
        {1225.0 / 2048, -245.0 / 2048, 49.0 / 2048, -5.0 / 2048},
    };
    return weights[order - 1];
}

const double *awc_filter_derivative(int order) {
    static const double taps[AWC_MAX_ORDER - 1][2 * AWC_MAX_ORDER - 2] = {
        {2.0 / 3, -1.0 / 12},
        {272.0 / 365, -53.0 / 365, 16.0 / 1095, 1.0 / 2920},
        {39296.0 / 49553, -76113.0 / 396424, 1664.0 / 49553, -2645.0 / 1189272, -128.0 / 743295,
         1.0 / 1189272},
    };
    return taps[order - 2];
}

const double *awc_filter_second_derivative(int order) {
    static const double taps[AWC_MAX_ORDER - 1][AWC_MAX_ORDER] = {
        {4.0 / 3, -1.0 / 12},
        {3.0 / 2, -3.0 / 20, 1.0 / 90},
        {8.0 / 5, -1.0 / 5, 8.0 / 315, -1.0 / 560},
    };
    return taps[order - 2];
}

void awc_filter_lagrange(int count, double x, double *weights) {
    double factorials[16] = {1}; /* i! (count - 1 - i)! is exact in a double */
    for (int i = 1; i < count; i++)
        factorials[i] = factorials[i - 1] * i;
    double product = 1;
    for (int i = 0; i < count; i++) {
        weights[i] = product;
        product *= x - i;
    }
    product = 1;
    for (int i = count - 1; i >= 0; i--) {
        weights[i] = weights[i] * product / (factorials[i] * factorials[count - 1 - i]);
        product *= i - x;
    }
}

int awc_interpolation_weights(int order, double position, int64_t *first, double *weights) {
    const double nearest = floor(position + 0.5);
    if (fabs(position - nearest) < 1e-11) {
        *first = (int64_t)nearest;
        weights[0] = 1;
        return 1;
    }
    *first = (int64_t)nearest - (position < nearest) - order + 1;
    awc_filter_lagrange(2 * order, position - (double)*first, weights);
    return 2 * order;
}

/* Filter coefficients of the Deslauriers-Dubuc family. */
#ifndef AWC_WAVELET_FILTERS_H
#define AWC_WAVELET_FILTERS_H

#include <stdint.h>

enum { AWC_MAX_ORDER = 4 };

/* w[0..order-1] for order 1 to 4: a midpoint is the sum of w[i] times the two values at distance
 * i + 1/2 from it. */
const double *awc_filter_midpoint(int order);

/* t[0..2*order-3] for order 2 to 4: f'(0) is the sum of t[i] (f(i+1) - f(-i-1)). */
const double *awc_filter_derivative(int order);

/* t[0..order-1] for order 2 to 4: f''(0) is the sum of t[i] (f(i+1) + f(-i-1) - 2 f(0)). */
const double *awc_filter_second_derivative(int order);

/* The weights at x of the polynomial through the nodes 0, 1, ..., count - 1, for count up to 16. */
void awc_filter_lagrange(int count, double x, double *weights);

/* The weights that interpolate at a position in cells, from point `*first` on. Returns how many
 * there are: 2 order, or 1 on a point. */
int awc_interpolation_weights(int order, double position, int64_t *first, double *weights);

#endif

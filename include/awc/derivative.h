/** @file
 * Derivatives of the Deslauriers-Dubuc interpolant on dense arrays, and their stability bounds.
 */
#ifndef AWC_DERIVATIVE_H
#define AWC_DERIVATIVE_H

#include "awc/wavelet.h"

AWC_BEGIN_DECLS

/** The two bounds on the time step. */
typedef enum awc_cfl_bound {
    AWC_CFL_SUFFICIENT = 0, /**< From the sum of the taps' magnitudes: safe, with room to spare. */
    AWC_CFL_SHARP = 1       /**< From the filter's largest gain: any longer step is unstable. */
} awc_cfl_bound;

/** The derivative filter of order N, 2 to 4, which converges at order 2N.
 * With the spacing h, f'(x) is the sum of `taps[i-1]` (f(x + ih) - f(x - ih)) / h over i from 1
 * to `count` = 2N - 2. The library owns the taps, which last for ever. @anythread */
AWC_API awc_status awc_derivative_get_filter(int order, const double **taps, int *count);

/** The largest Courant number c dt / h at which leapfrog steps of a first-order wave system are
 * stable with the filter of order N, 2 to 4, in 1 to 3 dimensions. @anythread */
AWC_API awc_status awc_derivative_get_cfl(int order, int dimension, awc_cfl_bound bound,
                                          double *courant);

/** Differentiates point values along one axis, with the plan's order and boundary.
 * Beside a one-sided edge it takes the polynomial through the nearest 2N + 1 points, which keeps
 * the order.
 * @param wavelet The plan.
 * @param axis 0 to dimension - 1.
 * @param spacing The distance between neighbouring points along that axis, in any unit.
 * @param values The function's values.
 * @param value_strides Those of `values`, or NULL.
 * @param result Receives the derivative, per that unit. It must share no point with `values`.
 * @param result_strides Those of `result`, or NULL.
 *
 * @anythread */
AWC_API awc_status awc_derivative_apply(const awc_wavelet *wavelet, int axis, double spacing,
                                        const double *values, const int64_t *value_strides,
                                        double *result, const int64_t *result_strides);

/** Like awc_derivative_apply(), for the second derivative of the polynomial through the nearest
 * 2N + 1 points. It converges at order 2N, and 2N - 1 beside a one-sided edge. Unlike the first
 * derivative taken twice, it damps the shortest wave. @anythread */
AWC_API awc_status awc_derivative_apply_second(const awc_wavelet *wavelet, int axis, double spacing,
                                               const double *values, const int64_t *value_strides,
                                               double *result, const int64_t *result_strides);

AWC_END_DECLS

#endif

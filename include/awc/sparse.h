/** @file
 * Transforms, interpolation and derivatives of values that are stored on a mask.
 *
 * Such values are a plain array of the caller's, with one double for each point in the mask's
 * order. On a closed mask (see awc_mask_close()) they stand for the one function that takes them
 * and has no details off the mask; every result here is what the dense functions give for that
 * function. A mask that must be closed and is not gives ::AWC_ERROR_STATE.
 *
 * The first transform or derivative after a mask changes prepares it, and later ones allocate
 * nothing. They run on one thread.
 */
#ifndef AWC_SPARSE_H
#define AWC_SPARSE_H

#include "awc/mask.h"

AWC_BEGIN_DECLS

/** Copies a dense array's entries at the mask's points to `values`. @onethread */
AWC_API awc_status awc_sparse_gather(awc_mask *mask, const double *dense, const int64_t *strides,
                                     double *values);

/** Copies `values` to the mask's points of a dense array, and leaves its other entries alone.
 * @onethread */
AWC_API awc_status awc_sparse_scatter(awc_mask *mask, const double *values, double *dense,
                                      const int64_t *strides);

/** Turns values on a closed mask into coefficients, in place. @onethread */
AWC_API awc_status awc_sparse_forward(awc_mask *mask, double *values);

/** Turns coefficients on a closed mask into values, in place. @onethread */
AWC_API awc_status awc_sparse_inverse(awc_mask *mask, double *coefficients);

/** Moves coefficients to another mask: common points keep theirs, and new points get 0.
 * `result` is in the order of `target`, and must not overlap `coefficients`. @onethread */
AWC_API awc_status awc_sparse_transfer(awc_mask *source, const double *coefficients,
                                       awc_mask *target, double *result);

/** Evaluates the function given on the closed mask `source` at the points of any mask `target`.
 * `result` is in the order of `target`, and may overlap `values`. @onethread */
AWC_API awc_status awc_sparse_interpolate(awc_mask *source, const double *values, awc_mask *target,
                                          double *result);

/** Differentiates values on a closed mask, with the stencil of each point's density level.
 * Stencil points off the mask are interpolated. Give a thresholded mask its adjacent zone first, or
 * coarse stencils will reach across steep parts of the function.
 * @param mask The closed mask.
 * @param axis 0 to dimension - 1.
 * @param spacing That of the finest grid along the axis, in any unit.
 * @param values The function's values.
 * @param result Receives the derivative, per that unit. It may be `values`.
 *
 * @onethread */
AWC_API awc_status awc_sparse_derivative(awc_mask *mask, int axis, double spacing,
                                         const double *values, double *result);

AWC_END_DECLS

#endif

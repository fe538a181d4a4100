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

/** Like awc_sparse_derivative(), with the stencils of awc_derivative_apply_second(). @onethread */
AWC_API awc_status awc_sparse_second_derivative(awc_mask *mask, int axis, double spacing,
                                                const double *values, double *result);

/** Adapts a closed mask to the values on it, and carries them over.
 * It keeps the points at which any field's coefficient reaches the threshold, and their adjacent
 * zone up to one level finer, and closes the mask.
 * @param mask The closed mask.
 * @param fields How many fields there are, 1 to 1024.
 * @param values The fields one after the other, each with a value for every point.
 * @param threshold Finite and at least 0, in the unit of the values.
 * @param width That of the adjacent zone, as in awc_mask_add_adjacent().
 * @param result Receives the fields on the new points. The mask owns that array, which the caller
 * may change and pass as `values` next time. It lasts until the mask is next regridded, refined or
 * destroyed.
 * @return ::AWC_ERROR_NUMERIC if a value is not finite. @onethread */
AWC_API awc_status awc_sparse_regrid(awc_mask *mask, int fields, const double *values,
                                     double threshold, int64_t width, double **result);

/** One field's finite value at the point with these finest-grid indices. It runs on the calling
 * thread, and must not use the mask. */
typedef double (*awc_sparse_fn)(const int64_t *index, int field, void *user);

/** Adds points to a mask until it resolves a function, which is sampled once at each of them.
 * It starts from the mask's points and grid 1, so insert a finer grid first if a feature could hide
 * between those. The other arguments are those of awc_sparse_regrid(). @onethread */
AWC_API awc_status awc_sparse_refine(awc_mask *mask, int fields, awc_sparse_fn function, void *user,
                                     double threshold, int64_t width, double **result);

AWC_END_DECLS

#endif

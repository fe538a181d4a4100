/** @file
 * Sparse masks: sets of points of a plan's finest grid. Values on them are in sparse.h.
 *
 * Time and memory follow the points of a mask, never the finest grid, apart from the functions
 * that take a dense array. An `index` holds one finest-grid index for each axis of the plan. Two
 * masks can be combined if their plans are alike in all but the context.
 *
 * **Order.** The points are numbered from 0, coarse levels first, and equal masks number them
 * alike. Any change renumbers them. A mask does that, and prepares its stencils, when they are
 * first needed, which is why some functions that leave its points alone do not take it as const.
 *
 * **Adapting** a grid takes three calls on an empty mask: awc_mask_threshold(),
 * awc_mask_add_adjacent() and awc_mask_close().
 *
 * A level that would need more than 2^26 blocks of 8 × 8 points gives ::AWC_ERROR_LIMIT.
 */
#ifndef AWC_MASK_H
#define AWC_MASK_H

#include "awc/wavelet.h"

AWC_BEGIN_DECLS

/** A set of grid points. */
typedef struct awc_mask awc_mask;

/** Takes one point with its level; a result other than 0 cancels the visit. */
typedef int (*awc_mask_fn)(const int64_t *index, int level, void *user);

/** Creates an empty mask with a copy of the plan, and in its context. @anythread */
AWC_API awc_status awc_mask_create(const awc_wavelet *wavelet, awc_mask **mask);

/** Creates a mask with the same plan and points, which the caller destroys. @onethread */
AWC_API awc_status awc_mask_copy(const awc_mask *mask, awc_mask **copy);

/** Destroys a mask. @onethread */
AWC_API void awc_mask_destroy(awc_mask *mask);

/** Removes every point. @onethread */
AWC_API awc_status awc_mask_clear(awc_mask *mask);

/** Inserts a point, unless it is there already. @onethread */
AWC_API awc_status awc_mask_insert(awc_mask *mask, const int64_t *index);

/** Inserts every point of the grid `level`, from 0 to the plan's levels. @onethread */
AWC_API awc_status awc_mask_insert_grid(awc_mask *mask, int level);

/** Removes a point, if it is there. @onethread */
AWC_API awc_status awc_mask_remove(awc_mask *mask, const int64_t *index);

/** 1 if the mask holds the point, else 0, as for NULL or an index off the grid. @onethread */
AWC_API int awc_mask_contains(const awc_mask *mask, const int64_t *index);

/** The number of points, or 0 for NULL. @onethread */
AWC_API int64_t awc_mask_count(const awc_mask *mask);

/** 1 if two masks can be combined and hold the same points, else 0, as for NULL. @onethread */
AWC_API int awc_mask_equal(const awc_mask *mask, const awc_mask *other);

/** The number of a point, or -1 wherever awc_mask_contains() gives 0. @onethread */
AWC_API int64_t awc_mask_find(awc_mask *mask, const int64_t *index);

/** Writes the points in order: point k's index along axis a goes to `indices[k * dimension + a]`.
 * @onethread */
AWC_API awc_status awc_mask_get_points(awc_mask *mask, int64_t *indices);

/** Passes the points in order to `visit`, which may read the mask but must not change it.
 * @return ::AWC_CANCELLED if `visit` stops it. @onethread */
AWC_API awc_status awc_mask_visit(awc_mask *mask, awc_mask_fn visit, void *user);

/** Inserts the points of `other`. @onethread */
AWC_API awc_status awc_mask_unite(awc_mask *mask, const awc_mask *other);

/** Removes the points that `other` lacks. @onethread */
AWC_API awc_status awc_mask_intersect(awc_mask *mask, const awc_mask *other);

/** Removes the points of `other`. @onethread */
AWC_API awc_status awc_mask_subtract(awc_mask *mask, const awc_mask *other);

/** Makes the mask the points where a dense array of bytes is not 0.
 * `strides` count bytes, and are otherwise as in wavelet.h. @onethread */
AWC_API awc_status awc_mask_from_dense(awc_mask *mask, const unsigned char *flags,
                                       const int64_t *strides);

/** Fills a dense array of bytes with 1 at the mask's points and 0 elsewhere. @onethread */
AWC_API awc_status awc_mask_to_dense(const awc_mask *mask, unsigned char *flags,
                                     const int64_t *strides);

/** Inserts the points of `source` whose coefficient has a magnitude of at least `threshold`.
 * Coarse values are tested like details, so that a large, smooth field gets an adjacent zone in
 * which details can grow. Details beside an extrapolated end count for more, as in
 * awc_wavelet_threshold(). Call it once for each field of a system.
 * @param mask Gains the points.
 * @param source Another mask.
 * @param coefficients One for each point of `source`, in its order.
 * @param threshold Finite and at least 0, in the unit of the values.
 * @return ::AWC_ERROR_NUMERIC for a coefficient that is not finite. @onethread */
AWC_API awc_status awc_mask_threshold(awc_mask *mask, awc_mask *source, const double *coefficients,
                                      double threshold);

/** Like awc_mask_threshold(), for the dense array that awc_wavelet_forward() leaves. @onethread */
AWC_API awc_status awc_mask_threshold_dense(awc_mask *mask, const double *coefficients,
                                            const int64_t *strides, double threshold);

/** Inserts each point's adjacent zone: on every grid at most `levels` (L) from the point's level,
 * the points at most `width` (M) steps of that grid from it along each axis.
 * Both are at least 0, and L = M = 1 is usual. Zones wrap round a periodic axis. @onethread */
AWC_API awc_status awc_mask_add_adjacent(awc_mask *mask, int levels, int64_t width);

/** The reconstruction check: inserts the coarsest grid, and every point that is needed to predict
 * another. The mask is then *closed*, which transforms and derivatives require. @onethread */
AWC_API awc_status awc_mask_close(awc_mask *mask);

/** Writes each point's density level, in the mask's order.
 * That is the finest grid on which its neighbour along some axis is in the mask, and at least the
 * point's own level. @onethread */
AWC_API awc_status awc_mask_get_density(awc_mask *mask, int *levels);

/** Inserts every point's derivative stencils, along all axes at its density level, and then closes
 * the mask. awc_sparse_derivative() does this for itself, on a copy. @onethread */
AWC_API awc_status awc_mask_add_stencils(awc_mask *mask);

AWC_END_DECLS

#endif

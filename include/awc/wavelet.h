/** @file
 * Lifted Deslauriers-Dubuc wavelet transforms of dense arrays in one to three dimensions.
 *
 * **Levels.** A plan with `levels` = J has the nested grids 0 (the coarsest) to J (every point).
 * Grid j holds the points whose indices are all multiples of 2^(J-j). A point's level is the
 * first grid that holds it.
 *
 * **Coefficients** stay at their grid points. The points of level 0 hold the coarse values, and
 * every other point holds a detail. Bit `a` of a detail's orientation is set if the point is odd
 * along axis `a` on its own grid. Along each such axis the detail is half the difference between
 * a value and its prediction from 2N even neighbours, so details have the unit of the values on
 * every level, and one threshold serves them all.
 *
 * **Arrays** are the caller's. The point (i0, i1, i2) is at `data[i0*strides[0] + i1*strides[1] +
 * i2*strides[2]]`. Strides count doubles, may be negative, and must keep the points apart, as
 * those of any slice of a larger array do. NULL strides mean C order, the last axis contiguous.
 */
#ifndef AWC_WAVELET_H
#define AWC_WAVELET_H

#include "awc/core.h"

AWC_BEGIN_DECLS

/** What lies beyond both ends of an axis. */
typedef enum awc_boundary {
    /** Zeros. */
    AWC_BOUNDARY_ZERO = 0,
    /** The other end. The size must be a multiple of 2^levels. */
    AWC_BOUNDARY_PERIODIC = 1,
    /** Nothing: stencils lean inwards, and reproduce polynomials of degree 2N-1 up to the edge on
     * every grid that has 2N points. Prefer sizes of the form m 2^levels + 1. With others the last
     * points are extrapolated, which magnifies rounding where axes meet: with N = 4, a round trip
     * of noise can be off by 1e-13 of its size in two dimensions, and 1e-11 in three. */
    AWC_BOUNDARY_ONE_SIDED = 2
} awc_boundary;

/** A plan: the shape of a grid, its levels, its filters and its boundaries. It never changes, so
 * any number of threads may share it. */
typedef struct awc_wavelet awc_wavelet;

/** Creates a plan, in time and memory that do not depend on the sizes.
 * @param context Threads, instruction set and allocator, or NULL.
 * @param dimension 1 to 3.
 * @param sizes The number of points along each axis: 1 to 2^30, odd or even.
 * @param levels The number of grids below the finest: 0 to 30.
 * @param order N, 2 to 4. Polynomials of degree 2N-1 have no details.
 * @param lifting Ñ, 0 to 4. The wavelets have 2Ñ vanishing moments, except beside an edge that is
 * not periodic. With 0, the coarse values are samples of the data.
 * @param boundaries One for each axis, or NULL for ::AWC_BOUNDARY_ONE_SIDED on all.
 * @param wavelet Receives the plan, which the caller destroys.
 *
 * @anythread */
AWC_API awc_status awc_wavelet_create(const awc_context *context, int dimension,
                                      const int64_t *sizes, int levels, int order, int lifting,
                                      const awc_boundary *boundaries, awc_wavelet **wavelet);

/** Destroys a plan. @onethread */
AWC_API void awc_wavelet_destroy(awc_wavelet *wavelet);

/** The number of axes, or 0 for NULL. @anythread */
AWC_API int awc_wavelet_get_dimension(const awc_wavelet *wavelet);

/** The number of points along an axis, or 0 for NULL or an axis that is not there. @anythread */
AWC_API int64_t awc_wavelet_get_size(const awc_wavelet *wavelet, int axis);

/** The number of the finest grid, or 0 for NULL. @anythread */
AWC_API int awc_wavelet_get_levels(const awc_wavelet *wavelet);

/** Turns values into coefficients, in place.
 * The call borrows memory for the coarser grids: about 1, 1/3 or 1/7 of the array in one, two or
 * three dimensions. Values that are not finite spread to their neighbours' coefficients.
 * @return ::AWC_ERROR_LIMIT if the array would span 2^56 doubles or more. @anythread */
AWC_API awc_status awc_wavelet_forward(const awc_wavelet *wavelet, double *data,
                                       const int64_t *strides);

/** Turns coefficients into values, in place; otherwise like awc_wavelet_forward(). @anythread */
AWC_API awc_status awc_wavelet_inverse(const awc_wavelet *wavelet, double *data,
                                       const int64_t *strides);

/** Zeroes the details whose magnitude is below `threshold`, which is finite and at least 0.
 * `kept`, unless NULL, receives the number of the other coefficients, the coarse values
 * included.
 *
 * At the far end of a one-sided axis whose size is not m 2^levels + 1, extrapolation magnifies the
 * loss of a detail, often a hundredfold. Details among the last 40 points of their grid therefore
 * count by that much more, so that the error after awc_wavelet_inverse() is no worse there than
 * elsewhere. A plain comparison of your own lacks this. @anythread */
AWC_API awc_status awc_wavelet_threshold(const awc_wavelet *wavelet, double *coefficients,
                                         const int64_t *strides, double threshold, int64_t *kept);

/** awc_wavelet_forward() for floats, whose strides count floats. It computes in a copy of doubles,
 * so it is as exact as a float allows, but no quicker. @anythread */
AWC_API awc_status awc_wavelet_forward_float(const awc_wavelet *wavelet, float *data,
                                             const int64_t *strides);

/** awc_wavelet_inverse() for floats, like awc_wavelet_forward_float(). @anythread */
AWC_API awc_status awc_wavelet_inverse_float(const awc_wavelet *wavelet, float *data,
                                             const int64_t *strides);

/** awc_wavelet_threshold() for floats, like awc_wavelet_forward_float(). @anythread */
AWC_API awc_status awc_wavelet_threshold_float(const awc_wavelet *wavelet, float *coefficients,
                                               const int64_t *strides, double threshold,
                                               int64_t *kept);

/** Describes the coefficients of one level and orientation as a strided array within the caller's.
 * @param wavelet The plan.
 * @param strides Those of the whole array, or NULL.
 * @param level 0 for the coarse values, or 1 to `levels` for details.
 * @param orientation 0 for the coarse values, or 1 to 2^dimension - 1 for details.
 * @param offset Receives where the band starts in the whole array, in doubles.
 * @param band_sizes Receives the band's size along each axis, which may be 0 on a tiny grid.
 * @param band_strides Receives the band's stride along each axis.
 *
 * @anythread */
AWC_API awc_status awc_wavelet_get_band(const awc_wavelet *wavelet, const int64_t *strides,
                                        int level, int orientation, int64_t *offset,
                                        int64_t *band_sizes, int64_t *band_strides);

/** Finds the level and the orientation of the point with one `index` along each axis.
 * Either result may be NULL. @anythread */
AWC_API awc_status awc_wavelet_locate(const awc_wavelet *wavelet, const int64_t *index, int *level,
                                      int *orientation);

/** Evaluates between grid points: the sum of the values times their scaling functions.
 * @param wavelet The plan.
 * @param values Point values, not coefficients.
 * @param strides Those of `values`, or NULL.
 * @param count The number of positions.
 * @param positions `dimension` coordinates for each position, as fractional indices from 0 to
 * size - 1. Along a periodic axis any finite coordinate will do.
 * @param results Receives `count` values.
 *
 * @anythread */
AWC_API awc_status awc_wavelet_evaluate(const awc_wavelet *wavelet, const double *values,
                                        const int64_t *strides, int64_t count,
                                        const double *positions, double *results);

AWC_END_DECLS

#endif

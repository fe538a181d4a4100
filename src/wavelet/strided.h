/* Strided arrays, and sums over them. */
#ifndef AWC_WAVELET_STRIDED_H
#define AWC_WAVELET_STRIDED_H

#include "kernels/dense.h"
#include "wavelet/plan.h"

/* Rows run along this axis. */
enum { AWC_ROW_AXIS = AWC_MAX_DIMENSION - 1 };

/* Always of three axes; those that are not needed have size 1. */
typedef struct awc_strided {
    double *data;
    int64_t size[AWC_MAX_DIMENSION], stride[AWC_MAX_DIMENSION];
} awc_strided;

/* Views a caller's array with the plan's axes, after checking its strides. */
awc_status awc_strided_open(const awc_wavelet *plan, const char *name, const double *data,
                            const int64_t *strides, awc_strided *view);

/* The order of axes that walks memory best: those of size 1, then by falling stride. */
void awc_strided_best_order(const awc_strided *view, int order[AWC_MAX_DIMENSION]);

/* Axis a of the result is axis order[a] of `view`. */
awc_strided awc_strided_permute(const awc_strided *view, const int order[AWC_MAX_DIMENSION]);

/* An array of the same shape at `data`, in C order. */
awc_strided awc_strided_packed(const awc_strided *shape, double *data);

/* The points that are even along every axis. */
awc_strided awc_strided_even(const awc_strided *view);

static inline int64_t awc_strided_points(const awc_strided *view) {
    return view->size[0] * view->size[1] * view->size[2];
}

/* The first axis longer than 1, along which work is shared out. */
static inline int awc_strided_outer_axis(const awc_strided *view) {
    return view->size[0] > 1 ? 0 : view->size[1] > 1 ? 1 : 2;
}

/* The points from `first` up to `end` along one axis. */
static inline awc_strided awc_strided_slice(const awc_strided *view, int axis, int64_t first,
                                            int64_t end) {
    awc_strided slice = *view;
    slice.data += first * view->stride[axis];
    slice.size[axis] = end - first;
    return slice;
}

static inline double *awc_strided_row(const awc_strided *view, int64_t i, int64_t j) {
    return view->data + i * view->stride[0] + j * view->stride[1];
}

/* Appends `gain` times the stencil of the point `index`, on an axis with this stride. */
void awc_terms_add(awc_terms *terms, const awc_stencil *stencil, int64_t index, int64_t stride,
                   double gain);

/* Sets each point of `to` to the terms' sum at the same point of `from`. */
void awc_strided_combine(const struct awc_dense_kernels *kernels, const awc_terms *terms,
                         const awc_strided *from, const awc_strided *to);

/* How many threads an array is large enough to keep busy. */
int awc_strided_threads(const awc_context *context, const awc_strided *view);

typedef void (*awc_chunk_fn)(void *job, int axis, int64_t first, int64_t end);

/* Covers the outer axis with chunks, in parallel. They do not depend on the number of threads. */
void awc_strided_for_chunks(const awc_context *context, const awc_strided *view, awc_chunk_fn work,
                            void *job);

#endif

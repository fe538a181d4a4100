/* The plan's contents, and its stencils in indices of the finest grid.
 *
 * One forward step, from grid `level` to grid `level` - 1, is:
 *   1. Along each axis in turn, every point that is odd along it becomes (itself - predict) / 2.
 *   2. Every point that is even along all axes gains, for each non-empty set of axes, the tensor
 *      product of their update stencils applied to the details. The details stay as they are.
 * The inverse step subtracts the same sums, then sets odd = 2 odd + predict along each axis. */
#ifndef AWC_WAVELET_PLAN_H
#define AWC_WAVELET_PLAN_H

#include "core/context.h"
#include "wavelet/stencil.h"

enum { AWC_MAX_DIMENSION = 3, AWC_MAX_LEVELS = 30, AWC_MAX_SIZE = 1 << 30 };

/* Plain data, which a mask may copy. Axes past the dimension have size 1. */
struct awc_wavelet {
    awc_context context;
    int dimension, levels, order, lifting;
    int64_t size[AWC_MAX_DIMENSION];
    awc_boundary boundary[AWC_MAX_DIMENSION];
};

/* The distance between neighbours of grid `level`, in indices of the finest. */
static inline int64_t awc_plan_step(const awc_wavelet *plan, int level) {
    return (int64_t)1 << (plan->levels - level);
}

static inline awc_line awc_plan_line(const awc_wavelet *plan, int axis, int level) {
    return (awc_line){((plan->size[axis] - 1) >> (plan->levels - level)) + 1, plan->boundary[axis],
                      plan->order, plan->lifting};
}

/* The plan whose axis a is this one's axis `order[a]`. */
awc_wavelet awc_plan_permute(const awc_wavelet *plan, const int order[AWC_MAX_DIMENSION]);

/* For an `index` that is an odd multiple of the step of `level` >= 1. */
void awc_plan_predict(const awc_wavelet *plan, int axis, int level, int64_t index,
                      awc_stencil *stencil);

/* For an `index` that is an even multiple of the step of `level` >= 1. Empty without lifting. */
void awc_plan_update(const awc_wavelet *plan, int axis, int level, int64_t index,
                     awc_stencil *stencil);

/* For any multiple of the step of `level`. The weights are for a finest spacing of 1. */
void awc_plan_derivative(const awc_wavelet *plan, int axis, int level, int64_t index,
                         awc_stencil *stencil);

/* Checks a caller's strides, or NULL, and writes all three; `name` is for the message. */
awc_status awc_plan_strides(const awc_wavelet *plan, const char *name, const int64_t *strides,
                            int64_t resolved[AWC_MAX_DIMENSION]);

#endif

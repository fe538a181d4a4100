#include "wavelet/plan.h"
#include "core/memory.h"
#include "core/status.h"
#include "wavelet/filters.h"

#include <stdlib.h>

/* Leaves room to scale any offset to bytes, and to step past the end. */
#define MAX_SPAN ((int64_t)1 << 56)

static awc_status set_axis(awc_wavelet *plan, int axis, int64_t size, awc_boundary boundary) {
    if (!awc_within(size, 1, AWC_MAX_SIZE))
        return AWC_FAIL(size < 1 ? AWC_ERROR_ARGUMENT : AWC_ERROR_LIMIT,
                        "sizes[%d] is %" PRId64 "; it must be from 1 to %d", axis, size,
                        AWC_MAX_SIZE);
    AWC_REQUIRE(awc_within(boundary, AWC_BOUNDARY_ZERO, AWC_BOUNDARY_ONE_SIDED),
                "boundaries[%d] is %d; it must be zero (0), periodic (1) or one-sided (2)", axis,
                (int)boundary);
    AWC_REQUIRE(boundary != AWC_BOUNDARY_PERIODIC || size % awc_plan_step(plan, 0) == 0,
                "sizes[%d] is %" PRId64
                "; a periodic axis with %d levels needs a multiple of %" PRId64,
                axis, size, plan->levels, awc_plan_step(plan, 0));
    plan->size[axis] = size;
    plan->boundary[axis] = boundary;
    return AWC_OK;
}

awc_status awc_wavelet_create(const awc_context *context, int dimension, const int64_t *sizes,
                              int levels, int order, int lifting, const awc_boundary *boundaries,
                              awc_wavelet **wavelet) {
    AWC_REQUIRE_POINTER(sizes);
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_RANGE(dimension, 1, AWC_MAX_DIMENSION);
    AWC_REQUIRE_RANGE(levels, 0, AWC_MAX_LEVELS);
    AWC_REQUIRE_RANGE(order, 2, AWC_MAX_ORDER);
    AWC_REQUIRE_RANGE(lifting, 0, AWC_MAX_ORDER);
    awc_wavelet plan = {.context = awc_context_resolve(context),
                        .dimension = dimension,
                        .levels = levels,
                        .order = order,
                        .lifting = lifting,
                        .size = {1, 1, 1}};
    for (int axis = 0; axis < dimension; axis++)
        AWC_TRY(set_axis(&plan, axis, sizes[axis],
                         boundaries ? boundaries[axis] : AWC_BOUNDARY_ONE_SIDED));
    awc_wavelet *created = awc_alloc(&plan.context, 1, sizeof *created);
    if (!created)
        return AWC_ERROR_MEMORY;
    *created = plan;
    *wavelet = created;
    return AWC_OK;
}

void awc_wavelet_destroy(awc_wavelet *wavelet) {
    if (wavelet)
        awc_free(&wavelet->context, wavelet);
}

int awc_wavelet_get_dimension(const awc_wavelet *wavelet) {
    return wavelet ? wavelet->dimension : 0;
}

int64_t awc_wavelet_get_size(const awc_wavelet *wavelet, int axis) {
    return wavelet && awc_within(axis, 0, wavelet->dimension - 1) ? wavelet->size[axis] : 0;
}

int awc_wavelet_get_levels(const awc_wavelet *wavelet) {
    return wavelet ? wavelet->levels : 0;
}

awc_wavelet awc_plan_permute(const awc_wavelet *plan, const int order[AWC_MAX_DIMENSION]) {
    awc_wavelet permuted = *plan;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++) {
        permuted.size[axis] = plan->size[order[axis]];
        permuted.boundary[axis] = plan->boundary[order[axis]];
    }
    return permuted;
}

static void on_finest_grid(awc_line_fn rule, const awc_wavelet *plan, int axis, int level,
                           int64_t index, awc_stencil *stencil) {
    const awc_line line = awc_plan_line(plan, axis, level);
    const int shift = plan->levels - level;
    rule(&line, index >> shift, stencil);
    for (int i = 0; i < stencil->count; i++)
        stencil->index[i] <<= shift;
}

void awc_plan_predict(const awc_wavelet *plan, int axis, int level, int64_t index,
                      awc_stencil *stencil) {
    on_finest_grid(awc_line_predict, plan, axis, level, index, stencil);
}

void awc_plan_update(const awc_wavelet *plan, int axis, int level, int64_t index,
                     awc_stencil *stencil) {
    on_finest_grid(awc_line_update, plan, axis, level, index, stencil);
}

void awc_plan_derivative(const awc_wavelet *plan, int axis, int level, int64_t index,
                         awc_stencil *stencil) {
    on_finest_grid(awc_line_derivative, plan, axis, level, index, stencil);
    const double scale = 1 / (double)awc_plan_step(plan, level);
    for (int i = 0; i < stencil->count; i++)
        stencil->weight[i] *= scale;
}

/* Points stay apart if each axis steps over all that the axes with shorter strides span. */
static awc_status check_apart(const awc_wavelet *plan, const char *name, const int64_t *stride) {
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++) {
        int64_t span = 1;
        for (int other = 0; other < AWC_MAX_DIMENSION; other++)
            if (other != axis && llabs(stride[other]) <= llabs(stride[axis]))
                span += llabs(stride[other]) * (plan->size[other] - 1);
        AWC_REQUIRE(plan->size[axis] == 1 || llabs(stride[axis]) >= span,
                    "%s[%d] is %" PRId64 "; its magnitude must be at least %" PRId64
                    " to keep the points apart",
                    name, axis, stride[axis], span);
    }
    return AWC_OK;
}

awc_status awc_plan_strides(const awc_wavelet *plan, const char *name, const int64_t *strides,
                            int64_t resolved[AWC_MAX_DIMENSION]) {
    int64_t span = 1;
    for (int axis = AWC_MAX_DIMENSION - 1; axis >= 0; axis--) {
        const int64_t steps = plan->size[axis] - 1;
        resolved[axis] = steps == 0 ? 0 : strides ? strides[axis] : span;
        const int64_t longest = steps == 0 ? 0 : (MAX_SPAN - 1 - span) / steps;
        if (!awc_within(resolved[axis], -longest, longest))
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "%s[%d] is %" PRId64 " for %" PRId64
                            " points; a dense array must span fewer than 2^56 doubles",
                            name, axis, resolved[axis], plan->size[axis]);
        span += llabs(resolved[axis]) * steps;
    }
    return check_apart(plan, name, resolved);
}

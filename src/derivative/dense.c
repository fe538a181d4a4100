/* Derivatives of dense arrays. */
#include "awc/derivative.h"
#include "core/status.h"
#include "core/traps.h"
#include "wavelet/filters.h"
#include "wavelet/strided.h"

#include <math.h>
#include <stdbool.h>

/* The stretch of the axis from `first` up to `end`, whose points all have the same terms. */
typedef struct stretch {
    int64_t first, end;
    awc_terms terms;
} stretch;

/* Each point near an end is a stretch of its own, and the interior is one more. */
typedef struct differentiation {
    const struct awc_dense_kernels *kernels;
    awc_strided values, result;
    int axis, stretch_count;
    stretch stretches[2 * (2 * AWC_MAX_ORDER - 2) + 1];
} differentiation;

static void find_stretches(differentiation *all, const awc_line *line, double spacing,
                           bool second) {
    const int reach = 2 * line->order - 2;
    for (int64_t i = 0; i < line->count;) {
        stretch *next = &all->stretches[all->stretch_count++];
        next->first = i;
        next->end = i >= reach && i < line->count - reach ? line->count - reach : i + 1;
        awc_stencil stencil;
        (second ? awc_line_second_derivative : awc_line_derivative)(line, i, &stencil);
        awc_terms_add(&next->terms, &stencil, i, all->values.stride[all->axis],
                      second ? 1 / spacing / spacing : 1 / spacing);
        /* A lone point between zeros has no neighbours, and its derivative is 0. */
        if (stencil.count == 0)
            next->terms.count = 1;
        i = next->end;
    }
}

static void differentiate_chunk(void *job, int outer, int64_t first, int64_t end) {
    const differentiation *all = job;
    const awc_strided values = awc_strided_slice(&all->values, outer, first, end);
    const awc_strided result = awc_strided_slice(&all->result, outer, first, end);
    const int64_t origin = all->axis == outer ? first : 0, size = result.size[all->axis];
    for (int i = 0; i < all->stretch_count; i++) {
        const stretch *part = &all->stretches[i];
        const int64_t low = part->first > origin ? part->first - origin : 0;
        const int64_t high = part->end - origin < size ? part->end - origin : size;
        if (low >= high)
            continue;
        const awc_strided from = awc_strided_slice(&values, all->axis, low, high);
        const awc_strided to = awc_strided_slice(&result, all->axis, low, high);
        awc_strided_combine(all->kernels, &part->terms, &from, &to);
    }
}

/* The addresses of the lowest and highest points. Returns whether no gaps lie between them. */
static bool find_extent(const awc_strided *view, uintptr_t *low, uintptr_t *high) {
    *low = *high = (uintptr_t)view->data;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++) {
        const int64_t span = view->stride[axis] * (view->size[axis] - 1);
        *(span < 0 ? low : high) += (uintptr_t)span * sizeof(double);
    }
    return (*high - *low) / sizeof(double) + 1 == (uintptr_t)awc_strided_points(view);
}

/* Arrays with gaps may interleave, so only the certain cases count. */
static bool surely_overlap(const awc_strided *a, const awc_strided *b) {
    uintptr_t a_low = 0, a_high = 0, b_low = 0, b_high = 0;
    const bool a_solid = find_extent(a, &a_low, &a_high), b_solid = find_extent(b, &b_low, &b_high);
    return a->data == b->data || (a_solid && b_solid && a_low <= b_high && b_low <= a_high);
}

static awc_status apply(bool second, const awc_wavelet *wavelet, int axis, double spacing,
                        const double *values, const int64_t *value_strides, double *result,
                        const int64_t *result_strides) {
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(result);
    AWC_REQUIRE_RANGE(axis, 0, wavelet->dimension - 1);
    const double least = second ? 1e-150 : 1e-300;
    AWC_REQUIRE(isfinite(spacing) && spacing >= least,
                "spacing is %g; it must be finite and at least %g", spacing, least);
    awc_strided from, to;
    AWC_TRY(awc_strided_open(wavelet, "value_strides", values, value_strides, &from));
    AWC_TRY(awc_strided_open(wavelet, "result_strides", result, result_strides, &to));
    AWC_REQUIRE(!surely_overlap(&from, &to), "result overlaps values; it needs points of its own");

    int order[AWC_MAX_DIMENSION];
    awc_strided_best_order(&from, order);
    differentiation all = {.kernels = awc_dense_kernels_for(wavelet->context.isa),
                           .values = awc_strided_permute(&from, order),
                           .result = awc_strided_permute(&to, order),
                           .axis = order[0] == axis   ? 0
                                   : order[1] == axis ? 1
                                                      : 2};
    const awc_line line = awc_plan_line(wavelet, axis, wavelet->levels);
    find_stretches(&all, &line, spacing, second);
    awc_strided_for_chunks(&wavelet->context, &all.result, differentiate_chunk, &all);
    return AWC_OK;
}

awc_status awc_derivative_apply(const awc_wavelet *wavelet, int axis, double spacing,
                                const double *values, const int64_t *value_strides, double *result,
                                const int64_t *result_strides) {
    AWC_HOLD_TRAPS;
    return apply(false, wavelet, axis, spacing, values, value_strides, result, result_strides);
}

awc_status awc_derivative_apply_second(const awc_wavelet *wavelet, int axis, double spacing,
                                       const double *values, const int64_t *value_strides,
                                       double *result, const int64_t *result_strides) {
    AWC_HOLD_TRAPS;
    return apply(true, wavelet, axis, spacing, values, value_strides, result, result_strides);
}

/* The dense transforms. Each coarser grid is worked on in a packed copy, where its points are
 * neighbours in memory again. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "wavelet/step.h"

typedef struct copy {
    const struct awc_dense_kernels *kernels;
    awc_strided from, to;
} copy;

static void copy_chunk(void *job, int axis, int64_t first, int64_t end) {
    const copy *all = job;
    const awc_strided from = awc_strided_slice(&all->from, axis, first, end);
    const awc_strided to = awc_strided_slice(&all->to, axis, first, end);
    awc_strided_combine(all->kernels, &(awc_terms){1, {0}, {1}}, &from, &to);
}

static void copy_view(const awc_context *context, awc_strided from, awc_strided to) {
    copy all = {awc_dense_kernels_for(context->isa), from, to};
    awc_strided_for_chunks(context, &to, copy_chunk, &all);
}

static int64_t whole_cache_lines(int64_t doubles) {
    return (doubles + 7) / 8 * 8;
}

/* The doubles that all the grids below `fine` take. */
static int64_t coarse_room(awc_strided fine, int levels) {
    int64_t room = 0;
    for (; levels > 0 && awc_strided_points(&fine) > 1; levels--) {
        fine = awc_strided_even(&fine);
        room += whole_cache_lines(awc_strided_points(&fine));
    }
    return room;
}

static void transform_levels(const awc_wavelet *plan, bool inverse, const awc_strided *fine,
                             int levels, double *room, double *scratch) {
    if (levels == 0 || awc_strided_points(fine) == 1)
        return;
    const awc_strided even = awc_strided_even(fine);
    const awc_strided coarse = awc_strided_packed(&even, room);
    if (inverse)
        copy_view(&plan->context, even, coarse);
    else
        awc_step_run(plan, false, fine, &coarse, scratch);
    transform_levels(plan, inverse, &coarse, levels - 1,
                     room + whole_cache_lines(awc_strided_points(&coarse)), scratch);
    if (inverse)
        awc_step_run(plan, true, fine, &coarse, scratch);
    else
        copy_view(&plan->context, coarse, even);
}

static awc_status transform(const awc_wavelet *wavelet, bool inverse, double *data,
                            const int64_t *strides) {
    awc_strided view;
    AWC_TRY(awc_strided_open(wavelet, "strides", data, strides, &view));
    int order[AWC_MAX_DIMENSION];
    awc_strided_best_order(&view, order);
    view = awc_strided_permute(&view, order);
    const awc_wavelet plan = awc_plan_permute(wavelet, order);

    const int64_t room = coarse_room(view, plan.levels);
    double *work =
        awc_alloc(&plan.context, room + awc_step_scratch(&plan.context, &view), sizeof *work);
    if (!work)
        return AWC_ERROR_MEMORY;
    transform_levels(&plan, inverse, &view, plan.levels, work, work + room);
    awc_free(&plan.context, work);
    return AWC_OK;
}

awc_status awc_wavelet_forward(const awc_wavelet *wavelet, double *data, const int64_t *strides) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(data);
    return transform(wavelet, false, data, strides);
}

awc_status awc_wavelet_inverse(const awc_wavelet *wavelet, double *data, const int64_t *strides) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(data);
    return transform(wavelet, true, data, strides);
}

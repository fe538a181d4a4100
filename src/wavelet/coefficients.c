/* Finding and thresholding the coefficients of a dense array. */
#include "core/status.h"
#include "core/traps.h"
#include "wavelet/gain.h"
#include "wavelet/strided.h"

#include <math.h>
#include <stdatomic.h>

typedef struct thresholding {
    const struct awc_dense_kernels *kernels;
    awc_strided view;
    int levels;
    double threshold;
    const awc_gains *gains; /* by the view's axes, or NULL if they are all 1 */
    _Atomic int64_t kept;
} thresholding;

/* The points of a row from `first` up to `end`, sparing those of level 0 if it has any. */
static int64_t threshold_row(const thresholding *all, int64_t i, int64_t j, int64_t first,
                             int64_t end) {
    double *row = awc_strided_row(&all->view, i, j);
    const int64_t stride = all->view.stride[AWC_ROW_AXIS], mask = ((int64_t)1 << all->levels) - 1;
    int64_t kept = 0;
    while (first < end) {
        const int64_t coarse = (i | j) & mask ? end : (first + mask) & ~mask;
        const int64_t details = (coarse < end ? coarse : end) - first;
        kept += all->kernels->threshold(row + first * stride, stride, details, all->threshold);
        kept += coarse < end;
        first += details + 1;
    }
    return kept;
}

/* The same for a plan with gains, a level at a time: each has one threshold up to its last points.
 */
static int64_t threshold_row_by_level(const thresholding *all, int64_t i, int64_t j, int64_t first,
                                      int64_t end) {
    double *row = awc_strided_row(&all->view, i, j);
    const int64_t stride = all->view.stride[AWC_ROW_AXIS], last = all->gains->last[AWC_ROW_AXIS];
    const int coarsest = __builtin_ctzll((uint64_t)(i | j) | (uint64_t)1 << all->levels);
    int64_t kept = 0;
    for (int shift = 0; shift <= coarsest; shift++) {
        const int64_t step = (int64_t)1 << shift, period = shift < coarsest ? 2 * step : step;
        int64_t k = first + ((step - first) & (period - 1));
        if (shift == all->levels)
            return kept + (end - k + period - 1) / period;
        const double threshold = all->threshold / (awc_gain_along(all->gains, 0, shift, i) *
                                                   awc_gain_along(all->gains, 1, shift, j));
        const int64_t tail = last - (AWC_GAIN_POINTS * step - 1);
        const int64_t plain = ((tail < end ? tail : end) - k + period - 1) / period;
        if (plain > 0) {
            kept += all->kernels->threshold(row + k * stride, period * stride, plain, threshold);
            k += plain * period;
        }
        for (; k < end; k += period) {
            const double gain = awc_gain_along(all->gains, AWC_ROW_AXIS, shift, k);
            const bool small = fabs(row[k * stride]) * gain < threshold;
            row[k * stride] = small ? 0 : row[k * stride];
            kept += !small;
        }
    }
    return kept;
}

static void threshold_chunk(void *job, int axis, int64_t first, int64_t end) {
    thresholding *all = job;
    const int64_t *size = all->view.size;
    int64_t low[AWC_MAX_DIMENSION] = {0}, high[] = {size[0], size[1], size[2]}, kept = 0;
    low[axis] = first;
    high[axis] = end;
    for (int64_t i = low[0]; i < high[0]; i++)
        for (int64_t j = low[1]; j < high[1]; j++)
            kept +=
                (all->gains ? threshold_row_by_level : threshold_row)(all, i, j, low[2], high[2]);
    all->kept += kept;
}

awc_status awc_wavelet_threshold(const awc_wavelet *wavelet, double *coefficients,
                                 const int64_t *strides, double threshold, int64_t *kept) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(coefficients);
    AWC_REQUIRE(__builtin_isfinite(threshold) && threshold >= 0,
                "threshold is %g; it must be finite and at least 0", threshold);
    awc_strided view;
    AWC_TRY(awc_strided_open(wavelet, "strides", coefficients, strides, &view));
    int order[AWC_MAX_DIMENSION];
    awc_strided_best_order(&view, order);
    const awc_wavelet plan = awc_plan_permute(wavelet, order);
    awc_gains gains;
    thresholding all = {.kernels = awc_dense_kernels_for(plan.context.isa),
                        .view = awc_strided_permute(&view, order),
                        .levels = plan.levels,
                        .threshold = threshold,
                        .gains = awc_gains_find(&plan, &gains) ? &gains : NULL};
    awc_strided_for_chunks(&wavelet->context, &all.view, threshold_chunk, &all);
    if (kept)
        *kept = all.kept;
    return AWC_OK;
}

awc_status awc_wavelet_get_band(const awc_wavelet *wavelet, const int64_t *strides, int level,
                                int orientation, int64_t *offset, int64_t *band_sizes,
                                int64_t *band_strides) {
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(offset);
    AWC_REQUIRE_POINTER(band_sizes);
    AWC_REQUIRE_POINTER(band_strides);
    AWC_REQUIRE_RANGE(level, 0, wavelet->levels);
    AWC_REQUIRE(level > 0 || orientation == 0, "orientation is %d; on level 0 it must be 0",
                orientation);
    if (level > 0)
        AWC_REQUIRE_RANGE(orientation, 1, (1 << wavelet->dimension) - 1);
    int64_t stride[AWC_MAX_DIMENSION];
    AWC_TRY(awc_plan_strides(wavelet, "strides", strides, stride));

    const int64_t step = awc_plan_step(wavelet, level), period = level > 0 ? 2 * step : step;
    int64_t start = 0;
    for (int axis = 0; axis < wavelet->dimension; axis++) {
        const int64_t first = orientation >> axis & 1 ? step : 0;
        const int64_t size = (wavelet->size[axis] - first + period - 1) / period;
        /* Steps that lead to no point are left out, since they could overflow. */
        start += size > 0 ? first * stride[axis] : 0;
        band_sizes[axis] = size;
        band_strides[axis] = size > 1 ? period * stride[axis] : 0;
    }
    *offset = start;
    return AWC_OK;
}

awc_status awc_wavelet_locate(const awc_wavelet *wavelet, const int64_t *index, int *level,
                              int *orientation) {
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(index);
    int64_t bits = awc_plan_step(wavelet, 0);
    for (int axis = 0; axis < wavelet->dimension; axis++) {
        AWC_REQUIRE(awc_within(index[axis], 0, wavelet->size[axis] - 1),
                    "index[%d] is %" PRId64 "; it must be from 0 to %" PRId64, axis, index[axis],
                    wavelet->size[axis] - 1);
        bits |= index[axis];
    }
    const int shift = __builtin_ctzll((uint64_t)bits);
    int odd_axes = 0;
    for (int axis = 0; shift < wavelet->levels && axis < wavelet->dimension; axis++)
        odd_axes |= (int)(index[axis] >> shift & 1) << axis;
    if (level)
        *level = wavelet->levels - shift;
    if (orientation)
        *orientation = odd_axes;
    return AWC_OK;
}

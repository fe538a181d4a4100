/* Between masks and arrays: flags, thresholds and copies of values. */
#include "awc/sparse.h"
#include "core/traps.h"
#include "mask/mask.h"
#include "wavelet/gain.h"

#include <math.h>

/* Walks over a dense array. */
typedef struct walk {
    const int64_t *size;
    int64_t stride[AWC_MAX_DIMENSION], index[AWC_MAX_DIMENSION];
} walk;

static awc_status start_walk(const awc_mask *mask, const int64_t *strides, walk *dense) {
    *dense = (walk){.size = mask->plan.size};
    return awc_plan_strides(&mask->plan, "strides", strides, dense->stride);
}

static bool advance(walk *dense) {
    for (int axis = AWC_MAX_DIMENSION - 1; axis >= 0; axis--) {
        if (++dense->index[axis] < dense->size[axis])
            return true;
        dense->index[axis] = 0;
    }
    return false;
}

static int64_t place(const walk *dense, const int64_t *index) {
    return index[0] * dense->stride[0] + index[1] * dense->stride[1] + index[2] * dense->stride[2];
}

static awc_status add_point(awc_mask *mask, const int64_t *index) {
    awc_block point;
    const int level = awc_mask_locate(mask, index, &point);
    return awc_bitmap_add(awc_mask_context(mask), &mask->level[level], point);
}

static awc_status add_flagged(awc_mask *mask, const unsigned char *flags, walk *dense) {
    do {
        if (flags[place(dense, dense->index)])
            AWC_TRY(add_point(mask, dense->index));
    } while (advance(dense));
    return AWC_OK;
}

awc_status awc_mask_from_dense(awc_mask *mask, const unsigned char *flags, const int64_t *strides) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(flags);
    walk dense;
    AWC_TRY(start_walk(mask, strides, &dense));
    awc_mask draft = {.plan = mask->plan};
    return awc_mask_commit(mask, &draft, add_flagged(&draft, flags, &dense));
}

awc_status awc_mask_to_dense(const awc_mask *mask, unsigned char *flags, const int64_t *strides) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(flags);
    walk dense;
    AWC_TRY(start_walk(mask, strides, &dense));
    do
        flags[place(&dense, dense.index)] = 0;
    while (advance(&dense));
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);)
        flags[place(&dense, point.index)] = 1;
    return AWC_OK;
}

awc_status awc_sparse_gather(awc_mask *mask, const double *dense, const int64_t *strides,
                             double *values) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(dense);
    AWC_REQUIRE_POINTER(values);
    walk from;
    AWC_TRY(start_walk(mask, strides, &from));
    awc_mask_number(mask);
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);)
        *values++ = dense[place(&from, point.index)];
    return AWC_OK;
}

awc_status awc_sparse_scatter(awc_mask *mask, const double *values, double *dense,
                              const int64_t *strides) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(dense);
    walk to;
    AWC_TRY(start_walk(mask, strides, &to));
    awc_mask_number(mask);
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);)
        dense[place(&to, point.index)] = *values++;
    return AWC_OK;
}

static awc_status check_threshold(double threshold) {
    AWC_REQUIRE(isfinite(threshold) && threshold >= 0,
                "threshold is %g; it must be finite and at least 0", threshold);
    return AWC_OK;
}

static awc_status not_finite(const double *coefficients, int64_t at) {
    return AWC_FAIL(AWC_ERROR_NUMERIC, "coefficients[%" PRId64 "] is %g; it must be finite", at,
                    coefficients[at]);
}

static awc_status add_significant_dense(awc_mask *mask, const double *coefficients, walk *dense,
                                        double threshold) {
    awc_gains gains;
    const bool uneven = awc_gains_find(&mask->plan, &gains);
    do {
        const int64_t at = place(dense, dense->index);
        if (!isfinite(coefficients[at]))
            return not_finite(coefficients, at);
        const double gain = uneven ? awc_gain_at(&gains, mask->plan.levels, dense->index) : 1;
        if (fabs(coefficients[at]) * gain >= threshold)
            AWC_TRY(add_point(mask, dense->index));
    } while (advance(dense));
    return AWC_OK;
}

awc_status awc_mask_threshold_dense(awc_mask *mask, const double *coefficients,
                                    const int64_t *strides, double threshold) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(coefficients);
    AWC_TRY(check_threshold(threshold));
    walk dense;
    AWC_TRY(start_walk(mask, strides, &dense));
    awc_mask draft;
    AWC_TRY(awc_mask_draft(mask, &draft));
    return awc_mask_commit(mask, &draft,
                           add_significant_dense(&draft, coefficients, &dense, threshold));
}

static double gain_in_block(const awc_gains *gains, int levels, int level, const awc_block *block,
                            int bit) {
    int64_t index[AWC_MAX_DIMENSION];
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        index[axis] = awc_block_index(block, bit, axis) << (levels - level);
    return awc_gain_at(gains, levels, index);
}

static awc_status add_significant(awc_mask *mask, const awc_mask *source,
                                  const double *coefficients, double threshold) {
    awc_gains gains;
    const bool uneven = awc_gains_find(&mask->plan, &gains);
    int64_t at = 0;
    for (int level = 0; level <= source->plan.levels; level++)
        for (int64_t i = 0; i < source->level[level].count; i++) {
            awc_block block = source->level[level].blocks[i];
            uint64_t rest = awc_block_own(&block, level);
            for (block.bits = 0; rest; rest &= rest - 1, at++) {
                if (!isfinite(coefficients[at]))
                    return not_finite(coefficients, at);
                const int bit = __builtin_ctzll(rest);
                const double gain =
                    uneven ? gain_in_block(&gains, source->plan.levels, level, &block, bit) : 1;
                block.bits |= (uint64_t)(fabs(coefficients[at]) * gain >= threshold) << bit;
            }
            if (block.bits)
                AWC_TRY(awc_bitmap_add(awc_mask_context(mask), &mask->level[level], block));
        }
    return AWC_OK;
}

awc_status awc_mask_threshold(awc_mask *mask, awc_mask *source, const double *coefficients,
                              double threshold) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(source);
    AWC_REQUIRE_POINTER(coefficients);
    AWC_TRY(check_threshold(threshold));
    AWC_REQUIRE(mask != source, "source is the mask itself, which has all its points already; "
                                "threshold into another mask");
    AWC_TRY(awc_mask_check_alike(mask, source));
    awc_mask_number(source);
    awc_mask draft;
    AWC_TRY(awc_mask_draft(mask, &draft));
    return awc_mask_commit(mask, &draft, add_significant(&draft, source, coefficients, threshold));
}

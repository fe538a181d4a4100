/* Boxes of points, and the adjacent zone that is made of them. */
#include "mask/zone.h"
#include "core/traps.h"
#include "mask/rule.h"

#include <math.h>

/* Small boxes are the common case, and cannot be far past the limit. */
static awc_status reserve_box(const awc_context *context, awc_bitmap *bitmap, const int32_t *first,
                              const int32_t *last) {
    double blocks = 1;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        blocks *= last[axis] - first[axis] + 1;
    return blocks <= 64 ? AWC_OK : awc_bitmap_reserve(context, bitmap, (int64_t)fmin(blocks, 1e18));
}

static uint64_t bits_between(const awc_block *block, int axis, int64_t low, int64_t high) {
    const int64_t start = awc_block_index(block, 0, axis);
    return awc_bits_below(axis, high + 1 - start) & ~awc_bits_below(axis, low - start);
}

awc_status awc_mask_add_box(awc_mask *mask, int level, const int64_t low[AWC_MAX_DIMENSION],
                            const int64_t high[AWC_MAX_DIMENSION]) {
    const awc_context *context = awc_mask_context(mask);
    awc_bitmap *bitmap = &mask->level[level];
    const awc_block first = awc_block_of(low[0], low[1], low[2]);
    const awc_block last = awc_block_of(high[0], high[1], high[2]);
    AWC_TRY(reserve_box(context, bitmap, first.at, last.at));
    awc_block block = first;
    for (block.at[2] = first.at[2]; block.at[2] <= last.at[2]; block.at[2]++)
        for (block.at[1] = first.at[1]; block.at[1] <= last.at[1]; block.at[1]++)
            for (block.at[0] = first.at[0]; block.at[0] <= last.at[0]; block.at[0]++) {
                block.bits = bits_between(&block, 0, low[0], high[0]) &
                             bits_between(&block, 1, low[1], high[1]);
                AWC_TRY(awc_bitmap_add(context, bitmap, block));
            }
    return AWC_OK;
}

awc_status awc_mask_raise(awc_mask *mask, int level) {
    for (int64_t i = 0; i < mask->level[level].count; i++) {
        const awc_block parent = awc_block_parent(&mask->level[level].blocks[i]);
        if (parent.bits)
            AWC_TRY(awc_bitmap_add(awc_mask_context(mask), &mask->level[level - 1], parent));
    }
    return AWC_OK;
}

awc_status awc_mask_raise_all(awc_mask *mask) {
    for (int level = mask->plan.levels; level > 0; level--)
        AWC_TRY(awc_mask_raise(mask, level));
    return AWC_OK;
}

awc_status awc_mask_add_grid(awc_mask *mask, int level) {
    int64_t low[AWC_MAX_DIMENSION] = {0}, high[AWC_MAX_DIMENSION];
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        high[axis] = awc_grid_size(&mask->plan, level, axis) - 1;
    return awc_mask_add_box(mask, level, low, high);
}

awc_status awc_mask_insert_grid(awc_mask *mask, int level) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_RANGE(level, 0, mask->plan.levels);
    awc_mask draft;
    AWC_TRY(awc_mask_draft(mask, &draft));
    const awc_status status = awc_mask_add_grid(&draft, level);
    return awc_mask_commit(mask, &draft, status == AWC_OK ? awc_mask_raise_all(&draft) : status);
}

/* The indices of one grid within `width` of a point: one range, or two round a periodic axis. */
static int ranges_near(const awc_wavelet *plan, int axis, int level, int64_t index, int64_t width,
                       int64_t range[2][2]) {
    const int64_t count = awc_plan_line(plan, axis, level).count;
    const int shift = plan->levels - level;
    const int64_t low = ((index + awc_plan_step(plan, level) - 1) >> shift) - width;
    const int64_t high = (index >> shift) + width;
    range[0][0] = low < 0 ? 0 : low;
    range[0][1] = high < count ? high : count - 1;
    if (plan->boundary[axis] != AWC_BOUNDARY_PERIODIC || (low >= 0 && high < count) || low > high)
        return range[0][0] <= range[0][1];
    const bool all = high - low + 1 >= count;
    range[1][0] = all || low >= 0 ? 0 : low + count;
    range[1][1] = all || low < 0 ? count - 1 : high - count;
    return 2;
}

static awc_status add_near(awc_mask *mask, int level, const int64_t *index, int64_t width) {
    int64_t range[AWC_MAX_DIMENSION][2][2] = {{{0}}};
    int pieces[AWC_MAX_DIMENSION] = {1, 1, 1};
    for (int axis = 0; axis < mask->plan.dimension; axis++)
        pieces[axis] = ranges_near(&mask->plan, axis, level, index[axis], width, range[axis]);
    for (int i = 0; i < pieces[0]; i++)
        for (int j = 0; j < pieces[1]; j++)
            for (int k = 0; k < pieces[2]; k++) {
                const int64_t low[] = {range[0][i][0], range[1][j][0], range[2][k][0]};
                const int64_t high[] = {range[0][i][1], range[1][j][1], range[2][k][1]};
                AWC_TRY(awc_mask_add_box(mask, level, low, high));
            }
    return AWC_OK;
}

static awc_status add_zones(awc_mask *zones, const awc_mask *mask, int levels, int64_t width) {
    const int finest = mask->plan.levels;
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);)
        for (int level = point.level > levels ? point.level - levels : 0;
             level <= finest && level - point.level <= levels; level++)
            AWC_TRY(add_near(zones, level, point.index, width));
    return awc_mask_raise_all(zones);
}

awc_status awc_mask_add_adjacent(awc_mask *mask, int levels, int64_t width) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE(levels >= 0, "levels is %d; it must be at least 0", levels);
    AWC_REQUIRE(width >= 0, "width is %" PRId64 "; it must be at least 0", width);
    awc_mask draft = {.plan = mask->plan};
    return awc_mask_commit(
        mask, &draft, add_zones(&draft, mask, levels, width < AWC_MAX_SIZE ? width : AWC_MAX_SIZE));
}

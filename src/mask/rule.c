#include "mask/rule.h"
#include "core/status.h"

awc_rule awc_rule_of(const awc_wavelet *plan, awc_rule_kind kind, int level, int axis) {
    awc_line line = awc_plan_line(plan, axis, level);
    if (kind == AWC_RULE_NEIGHBOURS || kind == AWC_RULE_INFLUENCE) {
        /* Both have the points of a prediction that does not lean inwards. */
        line.order = kind == AWC_RULE_NEIGHBOURS ? 1 : line.lifting;
        if (line.boundary == AWC_BOUNDARY_ONE_SIDED)
            line.boundary = AWC_BOUNDARY_ZERO;
    }
    const int order = kind == AWC_RULE_UPDATE ? line.lifting : line.order;
    const int step = kind == AWC_RULE_DERIVATIVE ? 1 : 2;
    return (awc_rule){kind, false, axis, line, 2 * order - 3 + step, step};
}

uint64_t awc_rule_targets(const awc_rule *rule, const awc_block *block) {
    if (rule->kind == AWC_RULE_DERIVATIVE)
        return UINT64_MAX;
    const uint64_t odd = awc_bits_odd(block, rule->axis);
    return rule->kind == AWC_RULE_UPDATE ? ~odd : odd;
}

bool awc_rule_is_plain(const awc_rule *rule, const awc_block *block) {
    return rule->axis < 2 && awc_block_margin(block, rule->axis, rule->line.count) >=
                                 (rule->line.boundary == AWC_BOUNDARY_ZERO ? 0 : AWC_BLOCK_SIDE);
}

void awc_rule_stencil(const awc_rule *rule, int64_t index, awc_stencil *stencil) {
    const awc_line_fn make = rule->second                        ? awc_line_second_derivative
                             : rule->kind == AWC_RULE_DERIVATIVE ? awc_line_derivative
                             : rule->kind == AWC_RULE_UPDATE     ? awc_line_update
                                                                 : awc_line_predict;
    make(&rule->line, index, stencil);
}

static awc_status spread_plain(const awc_context *context, const awc_rule *rule, awc_block block,
                               awc_bitmap *reached) {
    const int axis = rule->axis, stride = axis == 0 ? 1 : AWC_BLOCK_SIDE;
    uint64_t near[3] = {0};
    for (int k = 1; k <= rule->reach; k += rule->step) {
        const uint64_t low = awc_bits_below(axis, k);
        const uint64_t high = ~awc_bits_below(axis, AWC_BLOCK_SIDE - k);
        near[0] |= (block.bits & low) << (AWC_BLOCK_SIDE - k) * stride;
        near[1] |= (block.bits & ~low) >> k * stride | (block.bits & ~high) << k * stride;
        near[2] |= (block.bits & high) >> (AWC_BLOCK_SIDE - k) * stride;
    }
    const int32_t centre = block.at[axis];
    for (int side = centre > 0 ? 0 : 1; side < 3; side++) {
        block.at[axis] = centre + side - 1;
        const int64_t left = rule->line.count - awc_block_index(&block, 0, axis);
        block.bits = near[side] & awc_bits_below(axis, left);
        if (block.bits)
            AWC_TRY(awc_bitmap_add(context, reached, block));
    }
    return AWC_OK;
}

static awc_status spread_slices(const awc_context *context, const awc_rule *rule, awc_block block,
                                awc_bitmap *reached) {
    const int axis = rule->axis, shift = awc_block_shift(axis);
    const int stride = axis == 0 ? 1 : AWC_BLOCK_SIDE;
    for (int slice = 0; slice < 1 << shift; slice++) {
        const uint64_t bits = block.bits >> slice * stride & awc_bits_below(axis, 1);
        if (!bits)
            continue;
        awc_stencil stencil;
        awc_rule_stencil(rule, awc_block_index(&block, 0, axis) + slice, &stencil);
        for (int i = 0; i < stencil.count; i++) {
            awc_block tap = block;
            tap.at[axis] = (int32_t)(stencil.index[i] >> shift);
            tap.bits = bits << (stencil.index[i] & ((1 << shift) - 1)) * stride;
            AWC_TRY(awc_bitmap_add(context, reached, tap));
        }
    }
    return AWC_OK;
}

awc_status awc_rule_spread(const awc_context *context, const awc_rule *rule, const awc_bitmap *from,
                           awc_bitmap *reached) {
    for (int64_t i = 0, count = from->count; i < count; i++) {
        awc_block block = from->blocks[i];
        block.bits &= awc_rule_targets(rule, &block);
        const bool cut_off = rule->axis < 2 && rule->line.boundary == AWC_BOUNDARY_ZERO;
        if (block.bits)
            AWC_TRY(cut_off || awc_rule_is_plain(rule, &block)
                        ? spread_plain(context, rule, block, reached)
                        : spread_slices(context, rule, block, reached));
    }
    return AWC_OK;
}

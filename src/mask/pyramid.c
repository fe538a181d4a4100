#include "mask/pyramid.h"
#include "core/memory.h"

/* Updates that reach further than predictions pass through blocks that the closure lacks. The
 * bits that this sets mark no points; they only bring those blocks and their parents about. */
static awc_status add_update_blocks(awc_mask *cover) {
    const awc_wavelet *plan = &cover->plan;
    for (int level = 1; level <= plan->levels; level++)
        for (int axis = 0; axis < plan->dimension; axis++)
            AWC_TRY(awc_mask_spread(cover, AWC_RULE_INFLUENCE, level, axis, cover));
    return awc_mask_raise_all(cover);
}

/* Every block with even points needs a parent to take them from. */
static awc_status add_parents(awc_mask *cover) {
    for (int level = cover->plan.levels; level > 0; level--)
        for (int64_t i = 0; i < cover->level[level].count; i++) {
            const awc_block *block = &cover->level[level].blocks[i];
            if (awc_bits_even(block))
                AWC_TRY(awc_bitmap_add(awc_mask_context(cover), &cover->level[level - 1],
                                       awc_block_parent(block)));
        }
    return AWC_OK;
}

static void link_block(awc_pyramid *pyramid, int level, int64_t slot, const awc_rule rules[2]) {
    const awc_block *block = awc_pyramid_block(pyramid, level, slot);
    awc_links *links = &pyramid->links[slot];
    for (int axis = 0; axis < 2; axis++) {
        links->plain[axis] =
            pyramid->mirrored
                ? awc_block_margin(block, axis, rules[axis].line.count) >= AWC_BLOCK_SIDE
                : awc_rule_is_plain(&rules[axis], block);
        awc_block before = *block;
        before.at[axis]--;
        const int64_t other = awc_pyramid_slot(pyramid, level, before.at);
        links->near[axis][0] = (int32_t)other;
        if (other)
            pyramid->links[other].near[axis][1] = (int32_t)slot;
    }
    pyramid->valid[slot] = block->bits;
    if (level > 0 && awc_bits_even(block)) {
        const int64_t parent = awc_pyramid_slot(pyramid, level - 1, awc_block_parent(block).at);
        links->parent = parent * AWC_BLOCK_POINTS + awc_block_quadrant(block);
        pyramid->valid[slot] |= awc_bits_from_parent(block, pyramid->valid[parent]);
    }
}

static awc_status lay_out(awc_pyramid *pyramid) {
    const awc_wavelet *plan = &pyramid->cover.plan;
    pyramid->slots = pyramid->first[0] = 1;
    for (int level = 0; level <= plan->levels; level++) {
        awc_bitmap_sort(&pyramid->cover.level[level]);
        pyramid->first[level + 1] = pyramid->slots += pyramid->cover.level[level].count;
        if (pyramid->cover.level[level].count > 0)
            pyramid->finest = level;
    }
    const awc_context *context = awc_mask_context(&pyramid->cover);
    pyramid->links = awc_alloc(context, pyramid->slots, sizeof *pyramid->links);
    pyramid->valid = awc_alloc(context, 2 * pyramid->slots, sizeof *pyramid->valid);
    pyramid->values = awc_alloc(context, pyramid->slots * AWC_BLOCK_POINTS, sizeof(double));
    pyramid->scratch = awc_alloc(context, pyramid->slots * AWC_BLOCK_POINTS, sizeof(double));
    if (!pyramid->links || !pyramid->valid || !pyramid->values || !pyramid->scratch)
        return AWC_ERROR_MEMORY;
    pyramid->chosen = pyramid->valid + pyramid->slots;
    for (int level = 0; level <= pyramid->finest; level++) {
        const awc_rule rules[] = {awc_rule_of(plan, AWC_RULE_PREDICT, level, 0),
                                  awc_rule_of(plan, AWC_RULE_PREDICT, level, 1)};
        for (int64_t slot = pyramid->first[level]; slot < pyramid->first[level + 1]; slot++)
            link_block(pyramid, level, slot, rules);
    }
    return AWC_OK;
}

awc_status awc_pyramid_init(awc_pyramid *pyramid, const awc_mask *mask) {
    const awc_wavelet *plan = &mask->plan;
    pyramid->kernels = awc_block_kernels_for(plan->context.isa);
    AWC_TRY(awc_mask_draft(mask, &pyramid->cover));
    AWC_TRY(awc_mask_close(&pyramid->cover));
    for (int level = 0; level <= plan->levels; level++)
        awc_bitmap_prune(&pyramid->cover.level[level]);
    if (plan->lifting > plan->order)
        AWC_TRY(add_update_blocks(&pyramid->cover));
    AWC_TRY(add_parents(&pyramid->cover));
    return lay_out(pyramid);
}

void awc_pyramid_release(awc_pyramid *pyramid) {
    const awc_context *context = awc_mask_context(&pyramid->cover);
    awc_free(context, pyramid->links);
    awc_free(context, pyramid->valid);
    awc_free(context, pyramid->values);
    awc_free(context, pyramid->scratch);
    awc_mask_release(&pyramid->cover);
    *pyramid = (awc_pyramid){0};
}

static void bits_by_slot(const awc_pyramid *pyramid, const awc_mask *mask, bool own,
                         uint64_t *bits) {
    for (int level = 0; level <= pyramid->finest; level++)
        for (int64_t i = 0; i < mask->level[level].count; i++) {
            const awc_block *block = &mask->level[level].blocks[i];
            bits[awc_pyramid_slot(pyramid, level, block->at)] =
                own ? awc_block_own(block, level) : block->bits;
        }
}

awc_status awc_subset_init(awc_subset *subset, const awc_pyramid *pyramid, const awc_mask *mask,
                           const awc_mask *density) {
    subset->own =
        awc_alloc(awc_mask_context(&pyramid->cover), 2 * pyramid->slots, sizeof *subset->own);
    if (!subset->own)
        return AWC_ERROR_MEMORY;
    subset->density = subset->own + pyramid->slots;
    bits_by_slot(pyramid, mask, true, subset->own);
    if (density)
        bits_by_slot(pyramid, density, false, subset->density);
    return AWC_OK;
}

void awc_subset_release(awc_subset *subset, const awc_context *context) {
    awc_free(context, subset->own);
    *subset = (awc_subset){0};
}

#include "mask/sheet.h"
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

static void link_block(awc_sheet *sheet, int level, int64_t slot, const awc_rule rules[2]) {
    const awc_block *block = awc_sheet_block(sheet, level, slot);
    awc_links *links = &sheet->links[slot];
    for (int axis = 0; axis < 2; axis++) {
        links->plain[axis] =
            sheet->mirrored
                ? awc_block_margin(block, axis, rules[axis].line.count) >= AWC_BLOCK_SIDE
                : awc_rule_is_plain(&rules[axis], block);
        awc_block before = *block;
        before.at[axis]--;
        const int64_t other = awc_sheet_slot(sheet, level, before.at);
        links->near[axis][0] = (int32_t)other;
        if (other)
            sheet->links[other].near[axis][1] = (int32_t)slot;
    }
    sheet->valid[slot] = block->bits;
    if (level > 0 && awc_bits_even(block)) {
        const int64_t parent = awc_sheet_slot(sheet, level - 1, awc_block_parent(block).at);
        links->parent = parent * AWC_BLOCK_POINTS + awc_block_quadrant(block);
        sheet->valid[slot] |= awc_bits_from_parent(block, sheet->valid[parent]);
    }
}

static awc_status lay_out(awc_sheet *sheet) {
    const awc_wavelet *plan = &sheet->cover.plan;
    sheet->slots = sheet->first[0] = 1;
    for (int level = 0; level <= plan->levels; level++) {
        awc_bitmap_sort(&sheet->cover.level[level]);
        sheet->first[level + 1] = sheet->slots += sheet->cover.level[level].count;
        if (sheet->cover.level[level].count > 0)
            sheet->finest = level;
    }
    const awc_context *context = awc_mask_context(&sheet->cover);
    sheet->links = awc_alloc(context, sheet->slots, sizeof *sheet->links);
    sheet->valid = awc_alloc(context, 2 * sheet->slots, sizeof *sheet->valid);
    sheet->values = awc_alloc(context, sheet->slots * AWC_BLOCK_POINTS, sizeof(double));
    sheet->scratch = awc_alloc(context, sheet->slots * AWC_BLOCK_POINTS, sizeof(double));
    if (!sheet->links || !sheet->valid || !sheet->values || !sheet->scratch)
        return AWC_ERROR_MEMORY;
    sheet->chosen = sheet->valid + sheet->slots;
    for (int level = 0; level <= sheet->finest; level++) {
        const awc_rule rules[] = {awc_rule_of(plan, AWC_RULE_PREDICT, level, 0),
                                  awc_rule_of(plan, AWC_RULE_PREDICT, level, 1)};
        for (int64_t slot = sheet->first[level]; slot < sheet->first[level + 1]; slot++)
            link_block(sheet, level, slot, rules);
    }
    return AWC_OK;
}

awc_status awc_sheet_init(awc_sheet *sheet, const awc_mask *mask) {
    const awc_wavelet *plan = &mask->plan;
    sheet->kernels = awc_block_kernels_for(plan->context.isa);
    AWC_TRY(awc_mask_draft(mask, &sheet->cover));
    AWC_TRY(awc_mask_close(&sheet->cover));
    for (int level = 0; level <= plan->levels; level++)
        awc_bitmap_prune(&sheet->cover.level[level]);
    if (plan->lifting > plan->order)
        AWC_TRY(add_update_blocks(&sheet->cover));
    AWC_TRY(add_parents(&sheet->cover));
    return lay_out(sheet);
}

void awc_sheet_release(awc_sheet *sheet) {
    const awc_context *context = awc_mask_context(&sheet->cover);
    awc_free(context, sheet->links);
    awc_free(context, sheet->valid);
    awc_free(context, sheet->values);
    awc_free(context, sheet->scratch);
    awc_mask_release(&sheet->cover);
    *sheet = (awc_sheet){0};
}

static void bits_by_slot(const awc_sheet *sheet, const awc_mask *mask, bool own, uint64_t *bits) {
    for (int level = 0; level <= sheet->finest; level++)
        for (int64_t i = 0; i < mask->level[level].count; i++) {
            const awc_block *block = &mask->level[level].blocks[i];
            bits[awc_sheet_slot(sheet, level, block->at)] =
                own ? awc_block_own(block, level) : block->bits;
        }
}

awc_status awc_subset_init(awc_subset *subset, const awc_sheet *sheet, const awc_mask *mask,
                           const awc_mask *density) {
    subset->own = awc_alloc(awc_mask_context(&sheet->cover), 2 * sheet->slots, sizeof *subset->own);
    if (!subset->own)
        return AWC_ERROR_MEMORY;
    subset->density = subset->own + sheet->slots;
    bits_by_slot(sheet, mask, true, subset->own);
    if (density)
        bits_by_slot(sheet, density, false, subset->density);
    return AWC_OK;
}

void awc_subset_release(awc_subset *subset, const awc_context *context) {
    awc_free(context, subset->own);
    *subset = (awc_subset){0};
}

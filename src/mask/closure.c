/* What stencils need of a mask: the reconstruction check, density levels and the extension. */
#include "mask/closure.h"
#include "core/traps.h"

/* One pass along each axis is enough, because a point's needs are a tensor product. */
static awc_status add_predictors(awc_mask *mask) {
    for (int level = mask->plan.levels; level > 0; level--) {
        for (int axis = 0; axis < mask->plan.dimension; axis++)
            AWC_TRY(awc_mask_spread(mask, AWC_RULE_PREDICT, level, axis, mask));
        AWC_TRY(awc_mask_raise(mask, level));
    }
    return awc_mask_add_grid(mask, 0);
}

awc_status awc_mask_close(awc_mask *mask) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    if (mask->closed)
        return AWC_OK;
    awc_mask draft;
    AWC_TRY(awc_mask_draft(mask, &draft));
    AWC_TRY(awc_mask_commit(mask, &draft, add_predictors(&draft)));
    mask->closed = true;
    return AWC_OK;
}

/* Those of a block's even points that are in the mask. */
static uint64_t even_members(const awc_mask *mask, int level, const awc_block *block) {
    uint64_t members = block->bits & awc_bits_even(block);
    /* A closed mask holds the neighbours of its odd points, and only those are asked for. */
    for (uint64_t rest = mask->closed ? 0 : members; rest; rest &= rest - 1) {
        int64_t index[AWC_MAX_DIMENSION];
        for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
            index[axis] = awc_block_index(block, __builtin_ctzll(rest), axis)
                          << (mask->plan.levels - level);
        if (!awc_mask_contains(mask, index))
            members &= ~(rest & -rest);
    }
    return members;
}

/* A level's own points, and the coarser ones that have a neighbour among them. */
static awc_status add_dense_enough(const awc_mask *mask, int level, awc_mask *density) {
    awc_bitmap *found = &density->level[level];
    AWC_TRY(awc_bitmap_copy(awc_mask_context(mask), &mask->level[level], found));
    if (level == 0)
        return AWC_OK;
    for (int64_t i = 0; i < found->count; i++)
        found->blocks[i].bits = 0;
    for (int axis = 0; axis < mask->plan.dimension; axis++)
        AWC_TRY(awc_mask_spread(mask, AWC_RULE_NEIGHBOURS, level, axis, density));
    for (int64_t i = 0; i < found->count; i++) {
        awc_block *block = &found->blocks[i];
        block->bits = even_members(mask, level, block);
        if (i < mask->level[level].count)
            block->bits |= awc_block_own(&mask->level[level].blocks[i], level);
    }
    return AWC_OK;
}

/* `taken` holds, on the level at hand, the points that a finer level has claimed. */
static awc_status find_density(const awc_mask *mask, awc_mask *density, awc_mask *taken) {
    for (int level = mask->plan.levels; level >= 0; level--) {
        AWC_TRY(add_dense_enough(mask, level, density));
        for (int64_t i = 0; i < density->level[level].count; i++) {
            awc_block *block = &density->level[level].blocks[i];
            block->bits &= ~awc_bitmap_bits(&taken->level[level], block->at);
            const awc_block parent = awc_block_parent(block);
            if (level > 0 && parent.bits)
                AWC_TRY(awc_bitmap_add(awc_mask_context(mask), &taken->level[level - 1], parent));
        }
        if (level > 0)
            AWC_TRY(awc_mask_raise(taken, level));
    }
    return AWC_OK;
}

/* Hands a new mask over, or destroys it after a failure. */
static awc_status deliver(awc_status status, awc_mask *created, awc_mask **result) {
    if (status == AWC_OK)
        *result = created;
    else
        awc_mask_destroy(created);
    return status;
}

awc_status awc_mask_density(const awc_mask *mask, awc_mask **density) {
    awc_mask *created = NULL, taken = {.plan = mask->plan};
    AWC_TRY(awc_mask_create(&mask->plan, &created));
    const awc_status status = find_density(mask, created, &taken);
    awc_mask_release(&taken);
    return deliver(status, created, density);
}

static bool has_density(const awc_mask *density, int level, const int64_t *index) {
    const int shift = density->plan.levels - level;
    const awc_block point = awc_block_of(index[0] >> shift, index[1] >> shift, index[2] >> shift);
    return awc_bitmap_bits(&density->level[level], point.at) & point.bits;
}

awc_status awc_mask_get_density(awc_mask *mask, int *levels) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(levels);
    awc_mask *density = NULL;
    AWC_TRY(awc_mask_density(mask, &density));
    awc_mask_number(mask);
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);) {
        int level = point.level;
        while (level < mask->plan.levels && !has_density(density, level, point.index))
            level++;
        *levels++ = level;
    }
    awc_mask_destroy(density);
    return AWC_OK;
}

static awc_status add_stencils(awc_mask *mask, const awc_mask *density) {
    for (int level = 0; level <= mask->plan.levels; level++)
        for (int axis = 0; axis < mask->plan.dimension; axis++)
            AWC_TRY(awc_mask_spread(density, AWC_RULE_DERIVATIVE, level, axis, mask));
    AWC_TRY(add_predictors(mask));
    awc_mask_changed(mask);
    mask->closed = true;
    return AWC_OK;
}

awc_status awc_mask_extension(const awc_mask *mask, const awc_mask *density, awc_mask **extension) {
    awc_mask *created = NULL;
    AWC_TRY(awc_mask_copy(mask, &created));
    return deliver(add_stencils(created, density), created, extension);
}

awc_status awc_mask_add_stencils(awc_mask *mask) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    awc_mask *density = NULL, *extension = NULL;
    AWC_TRY(awc_mask_density(mask, &density));
    const awc_status status = awc_mask_extension(mask, density, &extension);
    if (status == AWC_OK) {
        const awc_mask old = *mask;
        *mask = *extension;
        *extension = old;
        mask->values = old.values;
        extension->values = NULL;
    }
    awc_mask_destroy(extension);
    awc_mask_destroy(density);
    return status;
}

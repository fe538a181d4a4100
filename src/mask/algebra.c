/* Comparing and combining masks. */
#include "mask/mask.h"

#include <string.h>

/* The first property in which two masks' plans differ, or NULL. */
static const char *difference(const awc_mask *mask, const awc_mask *other) {
    const awc_wavelet *a = &mask->plan, *b = &other->plan;
    if (a->dimension != b->dimension || memcmp(a->size, b->size, sizeof a->size) != 0)
        return "sizes";
    if (a->levels != b->levels)
        return "levels";
    if (a->order != b->order || a->lifting != b->lifting)
        return "order or lifting";
    return memcmp(a->boundary, b->boundary, sizeof a->boundary) != 0 ? "boundaries" : NULL;
}

awc_status awc_mask_check_alike(const awc_mask *mask, const awc_mask *other) {
    const char *property = difference(mask, other);
    AWC_REQUIRE(!property, "the two masks' plans differ in their %s; they must be alike", property);
    return AWC_OK;
}

int awc_mask_equal(const awc_mask *mask, const awc_mask *other) {
    if (!mask || !other || mask->count != other->count || difference(mask, other))
        return 0;
    for (int level = 0; level <= mask->plan.levels; level++)
        for (int64_t i = 0; i < mask->level[level].count; i++) {
            const awc_block *block = &mask->level[level].blocks[i];
            if (awc_block_own(block, level) & ~awc_bitmap_bits(&other->level[level], block->at))
                return 0;
        }
    return 1;
}

static awc_status add_all(awc_mask *mask, const awc_mask *other) {
    for (int level = 0; level <= mask->plan.levels; level++)
        for (int64_t i = 0; i < other->level[level].count; i++)
            AWC_TRY(awc_bitmap_add(awc_mask_context(mask), &mask->level[level],
                                   other->level[level].blocks[i]));
    return AWC_OK;
}

awc_status awc_mask_unite(awc_mask *mask, const awc_mask *other) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(other);
    AWC_TRY(awc_mask_check_alike(mask, other));
    awc_mask draft;
    AWC_TRY(awc_mask_draft(mask, &draft));
    return awc_mask_commit(mask, &draft, add_all(&draft, other));
}

/* Keeps the points that `other` holds, or those that it lacks. Repeats go, as their points may. */
static awc_status filter(awc_mask *mask, const awc_mask *other, bool held) {
    AWC_TRY(awc_mask_check_alike(mask, other));
    for (int level = 0; level <= mask->plan.levels; level++) {
        for (int64_t i = 0; i < mask->level[level].count; i++) {
            awc_block *block = &mask->level[level].blocks[i];
            const uint64_t theirs = awc_bitmap_bits(&other->level[level], block->at);
            block->bits = awc_block_own(block, level) & (held ? theirs : ~theirs);
        }
        awc_bitmap_prune(&mask->level[level]);
    }
    awc_mask_changed(mask);
    return AWC_OK;
}

awc_status awc_mask_intersect(awc_mask *mask, const awc_mask *other) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(other);
    return filter(mask, other, true);
}

awc_status awc_mask_subtract(awc_mask *mask, const awc_mask *other) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(other);
    return filter(mask, other, false);
}

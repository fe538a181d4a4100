/* Masks as sets of points. */
#include "mask/mask.h"
#include "core/memory.h"

#include <string.h>

awc_status awc_mask_create(const awc_wavelet *wavelet, awc_mask **mask) {
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(mask);
    awc_mask *created = awc_alloc(&wavelet->context, 1, sizeof *created);
    if (!created)
        return AWC_ERROR_MEMORY;
    created->plan = *wavelet;
    *mask = created;
    return AWC_OK;
}

static void forget(awc_mask *mask) {
    if (mask->cache)
        mask->destroy_cache(awc_mask_context(mask), mask->cache);
    mask->cache = NULL;
    mask->closed = mask->numbered = false;
}

void awc_mask_release(awc_mask *mask) {
    forget(mask);
    for (int level = 0; level <= mask->plan.levels; level++)
        awc_bitmap_release(awc_mask_context(mask), &mask->level[level]);
    mask->count = 0;
}

void awc_mask_destroy(awc_mask *mask) {
    if (!mask)
        return;
    awc_mask_release(mask);
    awc_free(awc_mask_context(mask), mask->values);
    awc_free(awc_mask_context(mask), mask);
}

awc_status awc_mask_clear(awc_mask *mask) {
    AWC_REQUIRE_POINTER(mask);
    awc_mask_release(mask);
    return AWC_OK;
}

/* Counts the points, and numbers them in the order that the blocks are in. */
static void recount(awc_mask *mask) {
    mask->count = 0;
    for (int level = 0; level <= mask->plan.levels; level++)
        for (int64_t i = 0; i < mask->level[level].count; i++) {
            awc_block *block = &mask->level[level].blocks[i];
            block->offset = mask->count;
            mask->count += __builtin_popcountll(awc_block_own(block, level));
        }
}

void awc_mask_changed(awc_mask *mask) {
    forget(mask);
    recount(mask);
}

void awc_mask_number(awc_mask *mask) {
    if (mask->numbered)
        return;
    for (int level = 0; level <= mask->plan.levels; level++) {
        awc_bitmap_prune(&mask->level[level]);
        awc_bitmap_sort(&mask->level[level]);
    }
    recount(mask);
    mask->numbered = true;
}

awc_status awc_mask_draft(const awc_mask *mask, awc_mask *draft) {
    *draft = (awc_mask){.plan = mask->plan, .count = mask->count, .closed = mask->closed};
    awc_status status = AWC_OK;
    for (int level = 0; level <= mask->plan.levels && status == AWC_OK; level++)
        status = awc_bitmap_copy(awc_mask_context(mask), &mask->level[level], &draft->level[level]);
    if (status != AWC_OK)
        awc_mask_release(draft);
    return status;
}

awc_status awc_mask_commit(awc_mask *mask, awc_mask *draft, awc_status status) {
    if (status != AWC_OK) {
        awc_mask_release(draft);
        return status;
    }
    awc_mask_release(mask);
    draft->values = mask->values;
    *mask = *draft;
    awc_mask_changed(mask);
    return AWC_OK;
}

awc_status awc_mask_copy(const awc_mask *mask, awc_mask **copy) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(copy);
    awc_mask *created = NULL;
    AWC_TRY(awc_mask_create(&mask->plan, &created));
    const awc_status status = awc_mask_draft(mask, created);
    if (status == AWC_OK)
        *copy = created;
    else
        awc_mask_destroy(created);
    return status;
}

/* The first axis along which an index is off the grid, or -1. */
static int stray_axis(const awc_mask *mask, const int64_t *index) {
    for (int axis = 0; axis < mask->plan.dimension; axis++)
        if (!awc_within(index[axis], 0, mask->plan.size[axis] - 1))
            return axis;
    return -1;
}

static awc_status check_point(const awc_mask *mask, const int64_t *index) {
    const int axis = stray_axis(mask, index);
    AWC_REQUIRE(axis < 0, "index[%d] is %" PRId64 "; it must be from 0 to %" PRId64, axis,
                index[axis], mask->plan.size[axis] - 1);
    return AWC_OK;
}

/* A point on the grid `shift` levels below the finest, which must hold it. */
static awc_block on_grid(const awc_mask *mask, const int64_t *index, int shift) {
    const int dimension = mask->plan.dimension;
    return awc_block_of(index[0] >> shift, dimension > 1 ? index[1] >> shift : 0,
                        dimension > 2 ? index[2] >> shift : 0);
}

int awc_mask_locate(const awc_mask *mask, const int64_t *index, awc_block *block) {
    const awc_wavelet *plan = &mask->plan;
    int64_t digits = awc_plan_step(plan, 0);
    for (int axis = 0; axis < plan->dimension; axis++)
        digits |= index[axis];
    const int shift = __builtin_ctzll((uint64_t)digits);
    *block = on_grid(mask, index, shift);
    return plan->levels - shift;
}

int awc_mask_contains(const awc_mask *mask, const int64_t *index) {
    if (!mask || !index || stray_axis(mask, index) >= 0)
        return 0;
    awc_block point;
    const int level = awc_mask_locate(mask, index, &point);
    return (awc_bitmap_bits(&mask->level[level], point.at) & point.bits) != 0;
}

int64_t awc_mask_find(awc_mask *mask, const int64_t *index) {
    if (!awc_mask_contains(mask, index))
        return -1;
    awc_mask_number(mask);
    awc_block point;
    const int level = awc_mask_locate(mask, index, &point);
    const awc_block *block = awc_bitmap_find(&mask->level[level], point.at);
    return block->offset + __builtin_popcountll(awc_block_own(block, level) & (point.bits - 1));
}

awc_status awc_mask_insert(awc_mask *mask, const int64_t *index) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(index);
    AWC_TRY(check_point(mask, index));
    if (awc_mask_contains(mask, index))
        return AWC_OK;
    awc_block point;
    const int level = awc_mask_locate(mask, index, &point);
    AWC_TRY(awc_bitmap_add(awc_mask_context(mask), &mask->level[level], point));
    forget(mask);
    mask->count++;
    return AWC_OK;
}

awc_status awc_mask_remove(awc_mask *mask, const int64_t *index) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(index);
    AWC_TRY(check_point(mask, index));
    if (!awc_mask_contains(mask, index))
        return AWC_OK;
    const int finest = mask->plan.levels;
    awc_block point;
    for (int level = awc_mask_locate(mask, index, &point); level <= finest; level++) {
        point = on_grid(mask, index, finest - level);
        awc_block *block = awc_bitmap_find(&mask->level[level], point.at);
        if (block)
            block->bits &= ~point.bits;
    }
    forget(mask);
    mask->count--;
    return AWC_OK;
}

int64_t awc_mask_count(const awc_mask *mask) {
    return mask ? mask->count : 0;
}

int64_t awc_mask_blocks(const awc_mask *mask) {
    int64_t blocks = 0;
    for (int level = 0; level <= mask->plan.levels; level++)
        blocks += mask->level[level].count;
    return blocks;
}

bool awc_cursor_next(awc_cursor *cursor) {
    const int finest = cursor->mask->plan.levels;
    const awc_bitmap *bitmap = &cursor->mask->level[cursor->level];
    while (!cursor->rest) {
        if (cursor->next_block < bitmap->count) {
            cursor->rest = awc_block_own(&bitmap->blocks[cursor->next_block++], cursor->level);
        } else if (cursor->level < finest) {
            bitmap = &cursor->mask->level[++cursor->level];
            cursor->next_block = 0;
        } else {
            return false;
        }
    }
    const int bit = __builtin_ctzll(cursor->rest);
    cursor->rest &= cursor->rest - 1;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        cursor->index[axis] = awc_block_index(&bitmap->blocks[cursor->next_block - 1], bit, axis)
                              << (finest - cursor->level);
    return true;
}

awc_status awc_mask_get_points(awc_mask *mask, int64_t *indices) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(indices);
    awc_mask_number(mask);
    const int dimension = mask->plan.dimension;
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point); indices += dimension)
        memcpy(indices, point.index, (size_t)dimension * sizeof *indices);
    return AWC_OK;
}

awc_status awc_mask_visit(awc_mask *mask, awc_mask_fn visit, void *user) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(visit);
    awc_mask_number(mask);
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);)
        if (visit(point.index, point.level, user))
            return AWC_FAIL(AWC_CANCELLED, "the callback stopped the visit");
    return AWC_OK;
}

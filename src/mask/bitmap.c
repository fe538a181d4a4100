#include "mask/bitmap.h"
#include "core/memory.h"
#include "core/status.h"

#include <stdlib.h>
#include <string.h>

awc_block awc_block_parent(const awc_block *block) {
    uint64_t bits = block->bits & awc_bits_even(block);
    bits = (bits | bits >> 1) & 0x0033003300330033U;
    bits = (bits | bits >> 2) & 0x000F000F000F000FU;
    bits = (bits | bits >> 8) & 0x00000F0F00000F0FU;
    bits = (bits | bits >> 16) & 0x0F0F0F0FU;
    return (awc_block){{block->at[0] / 2, block->at[1] / 2, block->at[2] / 2},
                       bits << awc_block_quadrant(block),
                       0};
}

uint64_t awc_bits_from_parent(const awc_block *block, uint64_t parent) {
    uint64_t bits = parent >> awc_block_quadrant(block) & 0x0F0F0F0FU;
    bits = (bits | bits << 16) & 0x00000F0F00000F0FU;
    bits = (bits | bits << 8) & 0x000F000F000F000FU;
    bits = (bits | bits << 2) & 0x0033003300330033U;
    return (bits | bits << 1) & awc_bits_even(block);
}

/* The table entry that holds the block at a place, or the free one where it would go. */
static inline int32_t *probe(const awc_bitmap *bitmap, const int32_t at[3]) {
    const uint64_t hash = (uint64_t)at[0] * 0x9E3779B97F4A7C15U +
                          (uint64_t)at[1] * 0xC2B2AE3D27D4EB4FU +
                          (uint64_t)at[2] * 0x165667B19E3779F9U;
    const uint64_t last = 2 * (uint64_t)bitmap->capacity - 1;
    for (uint64_t i = hash >> __builtin_clzll(last);; i = (i + 1) & last) {
        int32_t *entry = &bitmap->table[i];
        if (*entry == 0)
            return entry;
        const int32_t *found = bitmap->blocks[*entry - 1].at;
        if (found[0] == at[0] && found[1] == at[1] && found[2] == at[2])
            return entry;
    }
}

static void rehash(awc_bitmap *bitmap) {
    memset(bitmap->table, 0, 2 * (size_t)bitmap->capacity * sizeof *bitmap->table);
    for (int64_t i = 0; i < bitmap->count; i++)
        *probe(bitmap, bitmap->blocks[i].at) = (int32_t)i + 1;
}

/* The blocks and the table share one allocation. */
#define BYTES_PER_BLOCK (sizeof(awc_block) + 2 * sizeof(int32_t))

static awc_status allocate(const awc_context *context, int64_t capacity, int64_t count,
                           awc_bitmap *bitmap) {
    awc_block *blocks = awc_alloc(context, capacity, BYTES_PER_BLOCK);
    if (!blocks)
        return AWC_ERROR_MEMORY;
    *bitmap = (awc_bitmap){blocks, (int32_t *)(blocks + capacity), count, capacity};
    return AWC_OK;
}

void awc_bitmap_release(const awc_context *context, awc_bitmap *bitmap) {
    awc_free(context, bitmap->blocks);
    *bitmap = (awc_bitmap){0};
}

awc_status awc_bitmap_copy(const awc_context *context, const awc_bitmap *bitmap, awc_bitmap *copy) {
    if (bitmap->count == 0)
        return AWC_OK;
    AWC_TRY(allocate(context, bitmap->capacity, bitmap->count, copy));
    memcpy(copy->blocks, bitmap->blocks, (size_t)bitmap->capacity * BYTES_PER_BLOCK);
    return AWC_OK;
}

awc_status awc_bitmap_reserve(const awc_context *context, awc_bitmap *bitmap, int64_t blocks) {
    if (bitmap->blocks && blocks <= bitmap->capacity)
        return AWC_OK;
    if (blocks > AWC_MAX_BLOCKS)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "a level of the mask needs at least %" PRId64
                        " blocks of 8 x 8 points; the limit is %d",
                        blocks, AWC_MAX_BLOCKS);
    int64_t capacity = 16;
    while (capacity < blocks)
        capacity *= 2;
    awc_bitmap grown;
    AWC_TRY(allocate(context, capacity, bitmap->count, &grown));
    if (bitmap->blocks)
        memcpy(grown.blocks, bitmap->blocks, (size_t)bitmap->count * sizeof(awc_block));
    rehash(&grown);
    awc_bitmap_release(context, bitmap);
    *bitmap = grown;
    return AWC_OK;
}

awc_block *awc_bitmap_find(const awc_bitmap *bitmap, const int32_t at[3]) {
    const int32_t entry = bitmap->count > 0 ? *probe(bitmap, at) : 0;
    return entry ? &bitmap->blocks[entry - 1] : NULL;
}

awc_status awc_bitmap_add(const awc_context *context, awc_bitmap *bitmap, awc_block block) {
    awc_block *found = awc_bitmap_find(bitmap, block.at);
    if (found) {
        found->bits |= block.bits;
        return AWC_OK;
    }
    AWC_TRY(awc_bitmap_reserve(context, bitmap, bitmap->count + 1));
    bitmap->blocks[bitmap->count++] = block;
    *probe(bitmap, block.at) = (int32_t)bitmap->count;
    return AWC_OK;
}

void awc_bitmap_prune(awc_bitmap *bitmap) {
    const int64_t count = bitmap->count;
    bitmap->count = 0;
    for (int64_t i = 0; i < count; i++)
        if (bitmap->blocks[i].bits)
            bitmap->blocks[bitmap->count++] = bitmap->blocks[i];
    if (bitmap->count < count)
        rehash(bitmap);
}

static int compare_places(const void *first, const void *second) {
    const int32_t *a = ((const awc_block *)first)->at, *b = ((const awc_block *)second)->at;
    return a[2] != b[2] ? a[2] - b[2] : a[1] != b[1] ? a[1] - b[1] : a[0] - b[0];
}

void awc_bitmap_sort(awc_bitmap *bitmap) {
    for (int64_t i = 1; i < bitmap->count; i++)
        if (compare_places(&bitmap->blocks[i - 1], &bitmap->blocks[i]) > 0) {
            qsort(bitmap->blocks, (size_t)bitmap->count, sizeof(awc_block), compare_places);
            rehash(bitmap);
            return;
        }
}

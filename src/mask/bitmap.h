/* A sparse set of points of one grid, as hashed blocks of 8 x 8 x 1 bits. */
#ifndef AWC_MASK_BITMAP_H
#define AWC_MASK_BITMAP_H

#include "core/context.h"

#include <stdbool.h>

enum { AWC_BLOCK_SIDE = 8, AWC_BLOCK_POINTS = 64, AWC_MAX_BLOCKS = 1 << 26 };

/* Bit 8 j + i stands for the point (8 at[0] + i, 8 at[1] + j, at[2]). */
typedef struct awc_block {
    int32_t at[3];
    uint64_t bits;
    int64_t offset; /* for the owner to number things by */
} awc_block;

/* All zeros is the empty set. Adding a block may move the others. */
typedef struct awc_bitmap {
    awc_block *blocks;
    int32_t *table; /* 2 * capacity entries: a block's position plus 1, or 0 */
    int64_t count, capacity;
} awc_bitmap;

/* log2 of a block's extent along an axis. */
static inline int awc_block_shift(int axis) {
    return axis < 2 ? 3 : 0;
}

/* The index along an axis of the point that a bit stands for. */
static inline int64_t awc_block_index(const awc_block *block, int bit, int axis) {
    return axis < 2 ? (int64_t)block->at[axis] * AWC_BLOCK_SIDE + (bit >> 3 * axis & 7)
                    : block->at[2];
}

/* How many of the `size` points along axis 0 or 1 lie beyond a block, on its nearer side. */
static inline int64_t awc_block_margin(const awc_block *block, int axis, int64_t size) {
    const int64_t before = awc_block_index(block, 0, axis), after = size - before - AWC_BLOCK_SIDE;
    return before < after ? before : after;
}

/* The block that holds just one point. */
static inline awc_block awc_block_of(int64_t i, int64_t j, int64_t k) {
    return (awc_block){{(int32_t)(i >> 3), (int32_t)(j >> 3), (int32_t)k},
                       (uint64_t)1 << ((j & 7) * 8 + (i & 7)),
                       0};
}

/* The bits that lie fewer than `count` points into a block along an axis. */
static inline uint64_t awc_bits_below(int axis, int64_t count) {
    if (count <= 0)
        return 0;
    if (count >= 1 << awc_block_shift(axis))
        return UINT64_MAX;
    return axis == 0 ? 0x0101010101010101U * ((1U << count) - 1) : ((uint64_t)1 << 8 * count) - 1;
}

static inline uint64_t awc_bits_odd(const awc_block *block, int axis) {
    if (axis == 2)
        return block->at[2] % 2 ? UINT64_MAX : 0;
    return axis == 0 ? 0xAAAAAAAAAAAAAAAAU : 0xFF00FF00FF00FF00U;
}

/* The bits whose points the next coarser grid holds too. */
static inline uint64_t awc_bits_even(const awc_block *block) {
    return ~(awc_bits_odd(block, 0) | awc_bits_odd(block, 1) | awc_bits_odd(block, 2));
}

/* The bit of the next coarser grid's block at which a block's even points start. */
static inline int awc_block_quadrant(const awc_block *block) {
    return block->at[0] % 2 * 4 + block->at[1] % 2 * 32;
}

/* A block's even points, on the next coarser grid. */
awc_block awc_block_parent(const awc_block *block);

/* The converse: those of the parent's bits that are the block's even points. */
uint64_t awc_bits_from_parent(const awc_block *block, uint64_t parent);

/* Leaves the empty set. */
void awc_bitmap_release(const awc_context *context, awc_bitmap *bitmap);

/* `copy` is empty beforehand. */
awc_status awc_bitmap_copy(const awc_context *context, const awc_bitmap *bitmap, awc_bitmap *copy);

awc_status awc_bitmap_reserve(const awc_context *context, awc_bitmap *bitmap, int64_t blocks);

/* The block at a place, or NULL. */
awc_block *awc_bitmap_find(const awc_bitmap *bitmap, const int32_t at[3]);

static inline uint64_t awc_bitmap_bits(const awc_bitmap *bitmap, const int32_t at[3]) {
    const awc_block *block = awc_bitmap_find(bitmap, at);
    return block ? block->bits : 0;
}

/* Sets a block's bits. It is stored even if it has none. */
awc_status awc_bitmap_add(const awc_context *context, awc_bitmap *bitmap, awc_block block);

/* Drops the blocks without bits. */
void awc_bitmap_prune(awc_bitmap *bitmap);

/* Orders the blocks by place, axis 0 fastest. */
void awc_bitmap_sort(awc_bitmap *bitmap);

#endif

#include "forest/node.h"

static void set_extent(const awc_forest *forest, awc_node *node) {
    node->count[2] = 1;
    for (int a = 0; a < forest->dimension; a++) {
        const int64_t points = awc_forest_points(forest, a, node->place.shift),
                      first = node->place.index[a] * AWC_TILE;
        const bool seam = awc_forest_has_seam(forest, a, node->place.shift);
        const bool low_end = awc_has_end_point(forest->axis[a].beyond[0]),
                   high_end = awc_has_end_point(forest->axis[a].beyond[1]);
        node->count[a] = points - first < AWC_TILE ? (int)(points - first) : AWC_TILE;
        node->clipped |= node->count[a] < AWC_TILE || (low_end && first == 0) ||
                         (high_end && first + AWC_TILE == points);
        node->near_fold |= ((low_end || seam) && first == 0) ||
                           ((high_end || seam) && points - first <= 2 * AWC_TILE);
    }
}

awc_status awc_node_create(awc_forest *forest, awc_place place, awc_node **node) {
    awc_node *created = awc_pool_take(forest->context, &forest->records);
    if (!created)
        return AWC_ERROR_MEMORY;
    created->place = place;
    created->fresh = true;
    set_extent(forest, created);
    const awc_status status = forest->hooks->create(forest->client, created);
    if (status == AWC_OK)
        *node = created;
    else
        awc_node_destroy(forest, created);
    return status;
}

void awc_node_destroy(awc_forest *forest, awc_node *node) {
    if (forest->hooks->destroy)
        forest->hooks->destroy(forest->client, node);
    for (int slot = forest->slots - 1; slot >= 0; slot--)
        awc_pool_give(&forest->blocks, awc_node_block(forest, node, slot));
    awc_pool_give(&forest->records, node);
}

awc_status awc_node_add_block(awc_forest *forest, awc_node *node, int slot) {
    if (awc_node_block(forest, node, slot))
        return AWC_OK;
    void *block = awc_pool_take(forest->context, &forest->blocks);
    memcpy((char *)node + forest->record_size + (size_t)slot * sizeof block, &block, sizeof block);
    return block ? AWC_OK : AWC_ERROR_MEMORY;
}

/* Zeroes the points whose index along `axis` is from `first` up to `end`. */
static void zero_slab(const awc_forest *forest, char *values, int axis, int first, int end) {
    const size_t stride = forest->element * (size_t)awc_block_stride(axis);
    for (size_t at = 0; at < forest->blocks.size && first < end; at += AWC_TILE * stride)
        memset(values + at + (size_t)first * stride, 0, (size_t)(end - first) * stride);
}

void awc_node_clip(const awc_forest *forest, const awc_node *node, int slot, void *values) {
    for (int a = 0; a < forest->dimension && node->clipped; a++) {
        const int64_t ends[2] = {0, awc_forest_tiles(forest, a, node->place.shift) - 1};
        bool vanishes[2];
        for (int side = 0; side < 2; side++)
            vanishes[side] = slot >= 0 && forest->slot[slot].odd[a][side] &&
                             forest->axis[a].beyond[side] == AWC_BEYOND_MIRROR &&
                             node->place.index[a] == ends[side];
        zero_slab(forest, values, a, 0, vanishes[0]);
        zero_slab(forest, values, a, node->count[a] - vanishes[1], AWC_TILE);
    }
}

void awc_node_copy_own(const awc_forest *forest, const awc_node *node, void *to, const void *from) {
    const int planes = forest->dimension == 2 ? 1 : AWC_TILE;
    for (int k = 0; k < planes; k++) {
        const ptrdiff_t at = awc_forest_offset(forest, k * AWC_BLOCK);
        forest->kernels->copy_quadrants((char *)to + at, (const char *)from + at,
                                        ~(unsigned)node->children >> k / AWC_HALF * 4);
    }
}

int awc_node_own_points(const awc_forest *forest, const awc_node *node) {
    int points = 0;
    for (int orthant = 0; orthant < 1 << forest->dimension; orthant++) {
        int inside = !(node->children >> orthant & 1);
        for (int a = 0; a < forest->dimension; a++) {
            const int rest = node->count[a] - (orthant >> a & 1) * AWC_HALF;
            inside *= rest < 0 ? 0 : rest > AWC_HALF ? AWC_HALF : rest;
        }
        points += inside;
    }
    return points;
}

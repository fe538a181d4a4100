/* Turning the wanted set into the grid: creating and dropping tiles, and linking them. */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/tiles/tiles.h"

#include <stdlib.h>
#include <string.h>

static int compare_keys(const void *a, const void *b) {
    const uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Fills `tiles` in key order, so that new neighbours get neighbouring memory. The old tiles are in
 * that order already, so only the new keys are sorted. `keys` has room for them all. */
static awc_status collect(awc_tiles *grid, uint64_t *keys, awc_tile_list *list) {
    int64_t added = 0;
    for (int64_t i = 0; i < grid->wanted.capacity; i++)
        if (grid->wanted.entries[i].key && !grid->wanted.entries[i].tile)
            keys[added++] = grid->wanted.entries[i].key;
    qsort(keys, (size_t)added, sizeof *keys, compare_keys);
    for (int64_t old = 0, next = 0; list->count < grid->wanted.count;) {
        const uint64_t kept =
            old < grid->all.count ? awc_place_key(grid->all.tiles[old]->place) : UINT64_MAX;
        const bool is_new = next < added && keys[next] < kept;
        awc_map_entry *entry = awc_map_slot(&grid->wanted, is_new ? keys[next++] : kept);
        old += !is_new;
        if (is_new)
            AWC_TRY(awc_tile_create(grid, awc_key_place(entry->key), &entry->tile));
        if (entry->tile)
            list->tiles[list->count++] = entry->tile;
    }
    return AWC_OK;
}

static awc_border find_border(const awc_tiles *grid, const awc_tile *tile, int a, int side) {
    const awc_axis *axis = grid->model->axis + a;
    const int64_t points = awc_axis_points(axis, tile->place.shift),
                  first = tile->place.index[a] * AWC_TILE;
    const bool past_end = side ? first + AWC_TILE + grid->reach > points : first == 0;
    const bool wraps = axis->end[side] == AWC_END_PERIODIC && points % AWC_TILE == 0;
    if (past_end && axis->end[side] != AWC_END_PML && !wraps)
        return AWC_BORDER_FOLDED;
    if (tile->near[AWC_SELF + (2 * side - 1) * (a ? 3 : 1)])
        return AWC_BORDER_TILE;
    if (!tile->parent || (!wraps && (side ? first + AWC_TILE >= points : first == 0)))
        return AWC_BORDER_ZERO;
    return tile->parent->near_fold ? AWC_BORDER_FOLDED : AWC_BORDER_PREDICTED;
}

/* Rough relative times, which only serve to share the tiles among threads. */
static int sweep_cost(const awc_tiles *grid, const awc_tile *tile) {
    static const int border_cost[] = {[AWC_BORDER_PREDICTED] = 3, [AWC_BORDER_FOLDED] = 8};
    int cost = 10 + !tile->plain[0] + !tile->plain[1] + 2 * (tile->children != 0) + tile->rim;
    for (int n = 0; n < 4; n++)
        cost += border_cost[tile->border[n / 2][n % 2]];
    for (int slot = AWC_SLOT_MEMORY; slot < grid->slots; slot++)
        cost += tile->block[slot] != NULL;
    return cost;
}

static void link_tile(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    const awc_place here = tile->place;
    tile->parent =
        here.shift < grid->depth ? awc_map_find(&grid->map, awc_place_parent(here)) : NULL;
    tile->rim = false;
    for (int n = 0; n < 9; n++) {
        awc_place place = {here.shift, {here.index[0] + n % 3 - 1, here.index[1] + n / 3 - 1}};
        const bool inside = awc_tiles_wrap(grid, &place);
        tile->near[n] = inside ? awc_map_find(&grid->map, place) : NULL;
        tile->rim |= inside && !tile->near[n] && tile->parent;
    }
    for (int n = 0; n < 4; n++)
        tile->border[n / 2][n % 2] = (uint8_t)find_border(grid, tile, n / 2, n % 2);
    tile->children = 0;
    for (int q = 0; q < 4 && here.shift > 0; q++) {
        const awc_place child = {here.shift - 1,
                                 {2 * here.index[0] + q % 2, 2 * here.index[1] + q / 2}};
        tile->children |= (uint8_t)((awc_map_find(&grid->map, child) != NULL) << q);
    }
    tile->cost = sweep_cost(grid, tile);
}

/* How many points a tile advances itself. */
static int own_points(const awc_tile *tile) {
    int points = 0;
    for (int q = 0; q < 4; q++) {
        int area = !(tile->children >> q & 1);
        for (int a = 0; a < 2; a++) {
            const int rest = tile->count[a] - (q >> a & 1) * AWC_HALF;
            area *= rest < 0 ? 0 : rest > AWC_HALF ? AWC_HALF : rest;
        }
        points += area;
    }
    return points;
}

static bool is_beside_jump(const awc_tile *tile) {
    bool beside = tile->rim;
    for (int n = 0; n < 9; n++)
        beside |= tile->near[n] && tile->near[n]->children;
    return beside;
}

static void sort_into_lists(awc_tiles *grid) {
    grid->active = (awc_tile_list){grid->all.tiles + grid->all.count, 0};
    grid->damped = (awc_tile_list){grid->all.tiles + 2 * grid->all.count, 0};
    memset(grid->level, 0, sizeof grid->level);
    grid->points = 0;
    grid->finest = grid->depth;
    for (int64_t i = 0; i < grid->all.count; i++) {
        awc_tile *tile = grid->all.tiles[i];
        grid->finest = tile->place.shift;
        if (grid->level[grid->finest].count++ == 0)
            grid->level[grid->finest].tiles = grid->all.tiles + i;
        const int points = own_points(tile);
        if (points == 0)
            continue;
        grid->points += points;
        grid->active.tiles[grid->active.count++] = tile;
        if (is_beside_jump(tile))
            grid->damped.tiles[grid->damped.count++] = tile;
    }
}

awc_status awc_tiles_rebuild(awc_tiles *grid) {
    const int64_t count = grid->wanted.count;
    AWC_TRY(awc_reserve(grid->context, &grid->turns, &grid->turn_capacity, 2 * count + 1,
                        sizeof *grid->turns));
    awc_tile_list list = {awc_alloc(grid->context, 3 * count, sizeof(awc_tile *)), 0};
    uint64_t *keys = awc_alloc(grid->context, count, sizeof *keys);
    const awc_status status = list.tiles && keys ? collect(grid, keys, &list) : AWC_ERROR_MEMORY;
    awc_free(grid->context, keys);
    if (status != AWC_OK) {
        for (int64_t i = 0; i < list.count; i++)
            if (list.tiles[i]->fresh)
                awc_tile_destroy(grid, list.tiles[i]);
        awc_free(grid->context, list.tiles);
        return status;
    }
    const awc_map old = grid->map;
    grid->map = grid->wanted;
    grid->wanted = old;
    for (int64_t i = 0; i < grid->all.count; i++)
        if (!awc_map_find(&grid->map, grid->all.tiles[i]->place))
            awc_tile_destroy(grid, grid->all.tiles[i]);
    awc_free(grid->context, grid->all.tiles);
    grid->all = list;
    awc_tiles_each(grid, grid->all, link_tile, NULL);
    sort_into_lists(grid);
    awc_tiles_schedule(grid);
    return AWC_OK;
}

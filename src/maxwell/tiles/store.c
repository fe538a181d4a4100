/* Copies of the state: held aside in memory, or in a checkpoint. */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/tiles/tiles.h"

#include <float.h>
#include <string.h>

static bool is_state(const awc_tiles *grid, const awc_tile *tile, int slot) {
    return tile->block[slot] && awc_slot_field(grid, slot) >= 0;
}

/* Copies the state to or from `held`, if that exists, and returns its length. */
static int64_t copy_state(const awc_tiles *grid, bool back) {
    int64_t length = 0;
    for (int64_t i = 0; i < grid->all.count; i++)
        for (int slot = 0; slot < grid->slots; slot++) {
            if (!is_state(grid, grid->all.tiles[i], slot))
                continue;
            double *block = grid->all.tiles[i]->block[slot];
            if (grid->held)
                memcpy(back ? block : grid->held + length, back ? grid->held + length : block,
                       AWC_BLOCK * sizeof *block);
            length += AWC_BLOCK;
        }
    return length;
}

awc_status awc_tiles_hold(void *engine) {
    awc_tiles *grid = engine;
    grid->held = awc_alloc(grid->context, copy_state(grid, false), sizeof *grid->held);
    if (!grid->held)
        return AWC_ERROR_MEMORY;
    (void)copy_state(grid, false);
    return AWC_OK;
}

void awc_tiles_restore(void *engine) {
    awc_tiles *grid = engine;
    (void)copy_state(grid, true);
    awc_free(grid->context, grid->held);
    grid->held = NULL;
}

/* The keys must be in order, inside the grid, and closed under nesting. */
static awc_status load_layout(awc_tiles *grid, awc_archive *archive, int64_t count) {
    uint64_t previous = 0;
    if (grid->model->grid == AWC_GRID_FULL &&
        count != awc_tiles_along(grid, 0, 0) * awc_tiles_along(grid, 1, 0))
        return awc_archive_reject(archive, "the full grid lacks tiles");
    for (int64_t i = 0; i < count; i++) {
        uint64_t key = 0;
        awc_archive_bits(archive, &key, 1);
        const awc_place place = awc_key_place(key);
        if (key <= previous || place.shift < 0 || place.shift > grid->depth ||
            place.index[0] >= awc_tiles_along(grid, 0, place.shift) ||
            place.index[1] >= awc_tiles_along(grid, 1, place.shift))
            return awc_archive_reject(archive, "a tile is out of place");
        AWC_TRY(awc_tiles_want(grid, place));
        previous = key;
    }
    if (grid->wanted.count != count)
        return awc_archive_reject(archive, "its levels do not nest");
    return awc_tiles_rebuild(grid);
}

/* Each block goes with its slot, so that a checkpoint still loads if a tile's material comes out
 * slightly different, with a pole more or less. */
static void archive_tile(const awc_tiles *grid, awc_tile *tile, awc_archive *archive) {
    tile->fresh = false;
    for (int64_t slot = -1; slot < grid->slots && archive->status == AWC_OK;) {
        double unused[AWC_BLOCK];
        const int64_t least = slot + 1;
        for (slot = least; slot < grid->slots && !is_state(grid, tile, (int)slot);)
            slot++;
        awc_archive_integer(archive, &slot, least, grid->slots);
        if (slot < grid->slots)
            awc_archive_doubles(
                archive, is_state(grid, tile, (int)slot) ? tile->block[slot] : unused, AWC_BLOCK);
    }
}

awc_status awc_tiles_archive(void *engine, awc_archive *archive) {
    awc_tiles *grid = engine;
    int64_t count = grid->all.count;
    awc_archive_real(archive, &grid->peak, 0, DBL_MAX);
    awc_archive_real(archive, &grid->regrid_time, 0, DBL_MAX);
    for (int shift = 0; shift <= grid->depth; shift++)
        awc_archive_real(archive, grid->undamped + shift, 0, DBL_MAX);
    awc_archive_integer(archive, &count, 0, INT64_MAX);
    AWC_TRY(archive->status);
    if (archive->loading)
        AWC_TRY(load_layout(grid, archive, count));
    for (int64_t i = 0; i < count && !archive->loading; i++) {
        uint64_t key = awc_place_key(grid->all.tiles[i]->place);
        awc_archive_bits(archive, &key, 1);
    }
    for (int64_t i = 0; i < count; i++)
        archive_tile(grid, grid->all.tiles[i], archive);
    return archive->status;
}

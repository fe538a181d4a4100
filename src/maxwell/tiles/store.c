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

/* A checkpoint names places and quantities in terms of its own, whatever the engine's are. */
enum { STORED_SIDE = 16, FIRST_MEMORY = 3, FIRST_POLE = 7, POLE_QUANTITIES = 4 };
_Static_assert((int)AWC_TILE == STORED_SIDE, "checkpoints hold squares of 16 x 16 points by rows");

static int slot_of(int64_t quantity) {
    if (quantity < FIRST_POLE)
        return (int)(quantity < FIRST_MEMORY ? quantity
                                             : AWC_SLOT_MEMORY + quantity - FIRST_MEMORY);
    const int pole = (int)(quantity - FIRST_POLE) / POLE_QUANTITIES,
              part = (int)(quantity - FIRST_POLE) % POLE_QUANTITIES;
    return AWC_SLOT_POLES + AWC_POLE_SLOTS * pole +
           (part < 2 ? AWC_POLE_CURRENT : AWC_POLE_CHARGE) + part % 2;
}

static awc_place archive_place(const awc_tiles *grid, awc_place place, awc_archive *archive) {
    const awc_model *model = grid->model;
    int64_t level = model->max_level - place.shift;
    awc_archive_integer(archive, &level, model->min_level, model->max_level);
    place.shift = model->max_level - (int)level;
    for (int a = 0; a < 2; a++)
        awc_archive_integer(archive, place.index + a, 0, awc_tiles_along(grid, a, place.shift) - 1);
    return place;
}

/* The places must be in order, and closed under nesting. */
static awc_status load_layout(awc_tiles *grid, awc_archive *archive, int64_t count) {
    uint64_t previous = 0;
    if (grid->model->grid == AWC_GRID_FULL &&
        count != awc_tiles_along(grid, 0, 0) * awc_tiles_along(grid, 1, 0))
        return awc_archive_reject(archive, "the full grid lacks tiles");
    for (int64_t i = 0; i < count; i++) {
        const awc_place place = archive_place(grid, (awc_place){0}, archive);
        if (archive->status != AWC_OK || awc_place_key(place) <= previous)
            return awc_archive_reject(archive, "its tiles are out of order");
        AWC_TRY(awc_tiles_want(grid, place));
        previous = awc_place_key(place);
    }
    if (grid->wanted.count != count)
        return awc_archive_reject(archive, "its levels do not nest");
    return awc_tiles_rebuild(grid);
}

/* Each block goes with its quantity's number, so that a checkpoint still loads if a tile's material
 * comes out slightly different, with a pole more or less. */
static void archive_tile(const awc_tiles *grid, awc_tile *tile, awc_archive *archive) {
    const int64_t end = FIRST_POLE + POLE_QUANTITIES * grid->bounds->pole_count;
    tile->fresh = false;
    if (archive->version >= 2)
        awc_archive_flag(archive, &tile->resting);
    for (int64_t least = 0; archive->status == AWC_OK;) {
        int64_t quantity = least;
        while (quantity < end && !tile->block[slot_of(quantity)])
            quantity++;
        awc_archive_integer(archive, &quantity, least, end);
        if (quantity == end)
            return;
        double unused[AWC_BLOCK], *block = tile->block[slot_of(quantity)];
        awc_archive_doubles(archive, block ? block : unused, AWC_BLOCK);
        least = quantity + 1;
    }
}

awc_status awc_tiles_archive(void *engine, awc_archive *archive) {
    awc_tiles *grid = engine;
    int64_t count = grid->all.count;
    awc_archive_real(archive, &grid->peak, 0, DBL_MAX);
    awc_archive_real(archive, &grid->regrid_time, 0, DBL_MAX);
    int64_t pace = grid->model->max_level - grid->pace;
    awc_archive_integer(archive, &pace, grid->model->min_level, grid->model->max_level);
    grid->pace = grid->model->max_level - (int)pace;
    awc_archive_real(archive, &grid->pace_time, 0, DBL_MAX);
    for (int shift = 0; shift <= grid->depth; shift++)
        awc_archive_real(archive, grid->undamped + shift, 0, DBL_MAX);
    awc_archive_integer(archive, &count, 0, INT64_MAX);
    AWC_TRY(archive->status);
    if (archive->loading)
        AWC_TRY(load_layout(grid, archive, count));
    if (grid->pace > grid->finest)
        return awc_archive_reject(archive, "its step is too long for its tiles");
    for (int64_t i = 0; i < count && !archive->loading; i++)
        (void)archive_place(grid, grid->all.tiles[i]->place, archive);
    for (int64_t i = 0; i < count; i++)
        archive_tile(grid, grid->all.tiles[i], archive);
    return archive->status;
}

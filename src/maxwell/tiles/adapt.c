/* Following the wave: choosing the next grid, and carrying the fields over to it. */
#include "core/status.h"
#include "maxwell/tiles/tiles.h"

#include <math.h>

/* Each change of step nudges the energy, so a level that comes and goes must not take the step
 * along. The step grows only once the time has grown by this factor without that level. */
static const double PACE_DELAY = 1.25;

/* Brings the parent up to date, and measures the tile. */
static void settle(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    for (int slot = 0; slot < grid->slots && tile->parent; slot++)
        if (tile->parent->block[slot] && awc_slot_field(grid, slot) >= 0)
            awc_tile_inject(grid, tile, slot);
    awc_tile_measure(grid, tile);
}

/* A set of tiles near a given one or its children: bit 8k + i is i - 2 along x and k - 2 along z
 * from the first of those. */
typedef uint64_t vicinity;

/* The tiles, `finer` levels above a tile, within the buffer of any of its `squares`. */
static vicinity buffered(awc_squares squares, int finer) {
    /* The buffer is half a tile, so all squares in half of a wanted tile want the same. */
    const int side = 2 >> finer, count = 4 / side;
    const unsigned group = finer ? 0x1 : 0x33;
    vicinity tiles = 0;
    for (int k = 0; k < count && squares; k++)
        for (int i = 0; i < count; i++)
            if (squares & group << (4 * k + i) * side)
                tiles |= (vicinity)0x303 << ((k + 3) / 2 * 8 + (i + 3) / 2);
    return tiles;
}

/* The same for the next level. Damping would eat a field where an interface bends it, so those
 * squares get a further ring of tiles to be the rim. */
static vicinity refined(const awc_tile *tile, awc_squares squares) {
    vicinity ring = buffered(squares & tile->sharp, 1);
    ring |= ring << 1 | ring >> 1;
    return ring | ring << 8 | ring >> 8 | buffered(squares, 1);
}

/* Wants the tiles of `created`, and those of `kept` that exist. */
static awc_status want_vicinity(awc_tiles *grid, const awc_tile *tile, int finer, vicinity created,
                                vicinity kept) {
    for (vicinity left = created | kept; left; left &= left - 1) {
        const int t = __builtin_ctzll(left);
        const int64_t point[2] = {((tile->place.index[0] << finer) + t % 8 - 2) * AWC_TILE,
                                  ((tile->place.index[1] << finer) + t / 8 - 2) * AWC_TILE};
        AWC_TRY(
            awc_tiles_want_box(grid, tile->place.shift - finer, point, point, !(created >> t & 1)));
    }
    return AWC_OK;
}

awc_status awc_tiles_choose(awc_tiles *grid, double time) {
    const double path = awc_tiles_path(grid, time);
    const awc_tile_list judged = {grid->all.tiles,
                                  grid->all.count - (grid->depth > 0 ? grid->level[0].count : 0)};
    awc_tiles_each(grid, judged, awc_tile_judge, &path);
    awc_map_clear(&grid->wanted);
    AWC_TRY(awc_tiles_want_pinned(grid));
    for (int64_t i = 0; i < judged.count; i++) {
        const awc_tile *tile = judged.tiles[i];
        if (tile->place.shift > 0)
            AWC_TRY(
                want_vicinity(grid, tile, 1, refined(tile, tile->hot), refined(tile, tile->warm)));
        if (tile->place.shift == grid->depth)
            AWC_TRY(want_vicinity(grid, tile, 0, buffered(tile->occupied, 0),
                                  buffered(tile->lingering, 0)));
    }
    return AWC_OK;
}

static bool has_changed(const awc_tiles *grid) {
    for (int64_t i = 0; i < grid->wanted.capacity; i++)
        if (grid->wanted.entries[i].key && !grid->wanted.entries[i].tile)
            return true;
    return grid->wanted.count != grid->map.count;
}

static void fill_if_fresh(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    for (int slot = 0; slot < grid->slots && tile->fresh && tile->parent; slot++)
        if (tile->block[slot] && awc_slot_field(grid, slot) >= 0) {
            awc_tiles_predict(grid, slot, tile->place, tile->block[slot]);
            awc_tile_clip(grid, tile, awc_slot_field(grid, slot), tile->block[slot]);
        }
    tile->fresh = false;
}

static awc_status regrid(awc_tiles *grid, double time) {
    for (int shift = grid->finest; shift <= grid->depth; shift++)
        awc_tiles_each(grid, grid->level[shift], settle, NULL);
    double peak = grid->peak;
    for (int64_t i = 0; i < grid->all.count; i++)
        peak = awc_larger(peak, grid->all.tiles[i]->tally);
    if (!isfinite(peak))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    grid->peak = peak;
    AWC_TRY(awc_tiles_choose(grid, time));
    if (!has_changed(grid))
        return AWC_OK;
    AWC_TRY(awc_tiles_rebuild(grid));
    for (int shift = grid->depth; shift >= grid->finest; shift--)
        awc_tiles_each(grid, grid->level[shift], fill_if_fresh, NULL);
    return AWC_OK;
}

static awc_status regrid_if_due(awc_tiles *grid, double time, double time_step) {
    const double least = grid->bounds->min_permittivity;
    /* Smoothing alone takes the bound down to about a third, without making any wave faster. */
    const double speed = 1 / sqrt(fmax(least, fmin(1, 3 * least)));
    const double buffer = AWC_BUFFER * fmin(awc_tiles_spacing(grid, 0, grid->finest),
                                            awc_tiles_spacing(grid, 1, grid->finest));
    if (grid->model->grid == AWC_GRID_FULL ||
        speed * (time + time_step - grid->regrid_time) <= buffer)
        return AWC_OK;
    AWC_TRY(regrid(grid, time));
    awc_tiles_review_caps(grid);
    awc_tiles_clear_statics(grid, time);
    grid->regrid_time = time;
    if (grid->finest <= grid->pace || time > PACE_DELAY * grid->pace_time) {
        grid->pace = grid->finest;
        grid->pace_time = time;
    }
    return AWC_OK;
}

awc_status awc_tiles_adapt(void *engine, double time, double time_step) {
    AWC_TRY(regrid_if_due(engine, time, time_step));
    awc_tiles_prepare_damping(engine, time_step);
    return AWC_OK;
}

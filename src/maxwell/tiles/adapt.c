/* Following the wave: choosing the next grid, and carrying the fields over to it. */
#include "maxwell/tiles/adapt.h"
#include "core/status.h"
#include "forest/halo.h"
#include "forest/nesting.h"
#include "forest/ranks/deal.h"
#include "forest/rebuild.h"
#include "forest/team.h"
#include "maxwell/tiles/dissipate.h"
#include "maxwell/tiles/frontier.h"
#include "maxwell/tiles/judge.h"
#include "maxwell/tiles/plan.h"
#include "maxwell/tiles/ranks.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/tile.h"

#include <math.h>

/* Each change of step nudges the energy, so a level that comes and goes must not take the step
 * along. The step grows only once the time has grown by this factor without that level. */
static const double STEP_DELAY = 1.25;

/* A point on a grid of several levels costs nearly twice what it does on one. So the finest level
 * is made complete once the levels would hold the first share of its points, until they would hold
 * less than the second. A complete level needs no look for the wave's sake, and gets few. */
static const double COMPLETE_ABOVE = 0.6, COMPLETE_DOWN_TO = 0.5;
static const double LOOKS_SKIPPED = 16;

/* A resonance leaks for so long that it fills a spectrum with a field far below the threshold. So
 * while one rings the finest level is complete, unless that takes this many times the tiles. */
static const double MOST_FOR_RINGING = 16;

/* Brings the parent up to date, and measures the tile. */
static void settle(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    awc_node_inject_state(&grid->forest, &tile->node);
    awc_tile_measure(grid, tile);
}

/* A set of tiles near a given one or its children: bit 8k + i is i - 2 along x and k - 2 along z
 * from the first of those. */
typedef uint64_t vicinity;

_Static_assert((int)AWC_BUFFER == (int)AWC_HALF, "a buffer reaches the next half of a tile");

/* The 2 x 2 tiles within the buffer of half-tile (i, k), counted from the first tile's corner. A
 * lower half reaches into the tile before its own, and an upper half into the one after. */
static vicinity round_half_tile(int i, int k) {
    const vicinity pair = 3, two_by_two = pair | pair << 8;
    const int column = (i + 1) / 2 - 1, row = (k + 1) / 2 - 1;
    return two_by_two << (8 * (row + 2) + column + 2);
}

/* The tiles, `finer` levels above a tile, within the buffer of any of its `squares`. */
static vicinity buffered(awc_squares squares, int finer) {
    /* The buffer is half a tile, so all squares in half of a wanted tile want the same. */
    const int side = 2 >> finer, count = 4 / side;
    const unsigned group = finer ? 0x1 : 0x33;
    vicinity tiles = 0;
    for (int k = 0; k < count && squares; k++)
        for (int i = 0; i < count; i++)
            if (squares & group << (4 * k + i) * side)
                tiles |= round_half_tile(i, k);
    return tiles;
}

/* The same for the next level. Dissipation would eat a field where an interface bends it, so those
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
        const int64_t point[2] = {((tile->node.place.index[0] << finer) + t % 8 - 2) * AWC_TILE,
                                  ((tile->node.place.index[1] << finer) + t / 8 - 2) * AWC_TILE};
        AWC_TRY(awc_forest_want_box(&grid->forest, tile->node.place.shift - finer, point, point,
                                    !(created >> t & 1)));
    }
    return AWC_OK;
}

static awc_status choose(awc_tiles *grid, double time) {
    const double path = awc_tiles_path(grid, time);
    const awc_node_list judged = {grid->forest.all.nodes,
                                  grid->forest.all.count -
                                      (grid->forest.depth > 0 ? grid->forest.level[0].count : 0)};
    awc_tiles_each(grid, judged, awc_tile_judge, &path);
    awc_forest_want_nothing(&grid->forest);
    AWC_TRY(awc_tiles_want_pinned(grid));
    for (int64_t i = 0; i < judged.count; i++) {
        const awc_tile *tile = awc_tile_at(judged, i);
        if (tile->node.place.shift > 0)
            AWC_TRY(
                want_vicinity(grid, tile, 1, refined(tile, tile->hot), refined(tile, tile->warm)));
        if (tile->node.place.shift == grid->forest.depth)
            AWC_TRY(want_vicinity(grid, tile, 0, buffered(tile->occupied, 0),
                                  buffered(tile->lingering, 0)));
    }
    return AWC_OK;
}

static double finest_tiles(const awc_forest *forest) {
    return (1 + awc_forest_is_complex(forest)) * (double)awc_forest_tiles(forest, 0, 0) *
           (double)awc_forest_tiles(forest, 1, 0);
}

static bool may_ring(const awc_tiles *grid, double time) {
    return grid->model->ringing_time > 0 && time > grid->model->ringing_time;
}

/* Whether the finest level covers a grid that could do with less. */
static bool is_complete(const awc_tiles *grid) {
    return grid->model->free_levels &&
           (grid->forest.depth > 0 || may_ring(grid, grid->regrid_time)) &&
           (double)awc_forest_unshifted_count(&grid->forest) == finest_tiles(&grid->forest);
}

/* With the coarser levels under the finest, and twice that to be safe from materials. */
static bool has_room_to_complete(const awc_tiles *grid, double tiles) {
    const double bytes = 2 * finest_tiles(&grid->forest) / tiles * (double)awc_tiles_bytes(grid);
    return is_complete(grid) || !awc_ranks_any(awc_forest_ranks(&grid->forest),
                                               bytes > (double)grid->model->memory_limit);
}

static void measure(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    awc_tile_measure(grid, tile);
}

static bool must_ring(awc_tiles *grid, double time) {
    const double tiles = (double)awc_forest_tile_count(&grid->forest);
    if (!may_ring(grid, time) || finest_tiles(&grid->forest) > MOST_FOR_RINGING * tiles)
        return false;
    awc_tiles_each(grid, grid->forest.active, measure, NULL);
    return awc_forest_largest(&grid->forest, grid->forest.active) > awc_tiles_threshold(grid) &&
           has_room_to_complete(grid, tiles);
}

static awc_status complete_if_cheaper(awc_tiles *grid) {
    awc_forest *forest = &grid->forest;
    awc_ranks *ranks = awc_forest_ranks(forest);
    const double all = finest_tiles(forest);
    if (!grid->model->free_levels ||
        (double)awc_ranks_reduce(ranks, AWC_RANKS_SUM, (uint64_t)forest->wanted.count) <
            COMPLETE_DOWN_TO * all)
        return AWC_OK;
    uint64_t counts[AWC_MAX_DEPTH + 1];
    AWC_TRY(awc_forest_count_wanted(forest, counts));
    double own = 0; /* in whole tiles; each takes a quarter of its parent */
    for (int shift = 0; shift <= forest->depth; shift++)
        own += (double)counts[shift] * (shift < forest->depth ? 0.75 : 1);
    if (counts[0] == 0 || own < (is_complete(grid) ? COMPLETE_DOWN_TO : COMPLETE_ABOVE) * all ||
        !has_room_to_complete(grid, own))
        return AWC_OK;
    return awc_forest_agree(forest, awc_forest_want_level(forest, 0));
}

awc_status awc_tiles_choose(awc_tiles *grid, double time) {
    awc_forest_share(&grid->forest, AWC_FIELD_SLOTS, AWC_ANY_LEVEL);
    return awc_forest_agree(&grid->forest, choose(grid, time));
}

static awc_status regrid(awc_tiles *grid, double time, bool rings) {
    for (int shift = grid->forest.finest; shift <= grid->forest.depth; shift++) {
        awc_tiles_each(grid, grid->forest.level[shift], settle, NULL);
        awc_forest_lift(&grid->forest, AWC_ALL_STATE, shift);
    }
    const double peak = awc_larger(grid->peak, awc_forest_largest(&grid->forest, grid->forest.all));
    if (!isfinite(peak))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    grid->peak = peak;
    AWC_TRY(awc_tiles_choose(grid, time));
    AWC_TRY(rings ? awc_forest_agree(&grid->forest, awc_forest_want_level(&grid->forest, 0))
                  : complete_if_cheaper(grid));
    if (!awc_forest_wants_change(&grid->forest))
        return AWC_OK;
    AWC_TRY(awc_tiles_rebuild(grid));
    awc_forest_fill_fresh(&grid->forest);
    return AWC_OK;
}

static awc_status regrid_if_due(awc_tiles *grid, double time, double time_step) {
    const double least = grid->bounds->min_permittivity;
    /* Smoothing alone takes the bound down to about a third, without making any wave faster. */
    const double speed = 1 / sqrt(fmax(least, fmin(1, 3 * least)));
    const double buffer = AWC_BUFFER * fmin(awc_tiles_spacing(grid, 0, grid->forest.finest),
                                            awc_tiles_spacing(grid, 1, grid->forest.finest));
    const bool complete = is_complete(grid);
    if (grid->model->grid == AWC_GRID_FULL ||
        speed * (time + time_step - grid->regrid_time) <= buffer * (complete ? LOOKS_SKIPPED : 1))
        return AWC_OK;
    const bool rings = must_ring(grid, time);
    if (grid->forest.depth == 0 && !rings) {
        AWC_TRY(awc_tiles_move_frontier(grid, time));
    } else {
        AWC_TRY(regrid(grid, time, rings));
        awc_tiles_review_caps(grid);
        /* Looks that far apart could all meet a standing wave at its zeros. */
        if (!complete && !rings)
            awc_tiles_clear_statics(grid, time);
    }
    awc_forest_share(&grid->forest, AWC_FIELD_SLOTS, AWC_ANY_LEVEL);
    grid->regrid_time = time;
    if (grid->forest.finest <= grid->step_shift || time > STEP_DELAY * grid->step_shift_time) {
        grid->step_shift = grid->forest.finest;
        grid->step_shift_time = time;
    }
    return AWC_OK;
}

awc_status awc_tiles_adapt(void *engine, double time, double time_step) {
    AWC_TRY(regrid_if_due(engine, time, time_step));
    awc_tiles_prepare_dissipation(engine, time_step);
    return AWC_OK;
}

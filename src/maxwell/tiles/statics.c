/* Clearing what regridding and level jumps leave behind, and what would never leave by itself.
 *
 * On one grid p is a gradient, and goes when the wave does. Carried over to another level it is not
 * quite one, and the rest stays for ever, holding energy and tiles. Where the sources cannot leave
 * a static field of their own, it is halved on each tile that has seen nothing else for a period.
 *
 * They also shed waves of under four points, far above the sources' band. Those hardly travel, so
 * they never reach the dissipation or the PML. A faint tile that holds little else is halved too.
 */
#include "forest/ranks/exchange.h"
#include "forest/team.h"
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/judge.h"
#include "maxwell/tiles/ranks.h"

#include <math.h>

/* At some time in each period a wave has a larger u than this share of p, in TM and in TE. */
static const double STATIC_RATIO[2] = {1.0 / 16, 1.0 / 4};
/* Regrids that a period must span at least. */
static const double LEAST_LOOKS = 3;
/* Such noise is at most this many thresholds high, and has this share of a checkerboard's details.
 * A wave of four points has no more, even for N = 2. */
static const double NOISE_HEIGHT = 16, NOISE_ROUGHNESS = 0.25;

static bool is_at_rest(const awc_tiles *grid, const awc_tile *tile) {
    /* Beside a conductor a tile may hold a wave's p without its u. So may a sliver on a wall. */
    if (tile->has_rows ||
        (tile->node.near_fold && (tile->node.count[0] < 4 || tile->node.count[1] < 4)))
        return false;
    const double threshold = awc_tiles_threshold(grid);
    double most[2] = {0, 0};
    for (int s = 0; s < AWC_SQUARES && most[AWC_GROUP_U] <= threshold; s++)
        for (int group = 0; group < 2; group++)
            most[group] = awc_larger(most[group], tile->magnitude[group][s]);
    return most[AWC_GROUP_U] <= fmin(STATIC_RATIO[grid->model->te] * most[AWC_GROUP_P], threshold);
}

/* Leaves the answer in `partial`. Metals make true fields rough, and so do finer tiles above. */
static void find_noise(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    double most = 0;
    for (int s = 0; s < AWC_SQUARES; s++)
        for (int group = 0; group < 2; group++)
            most = awc_larger(most, tile->magnitude[group][s]);
    tile->node.partial = most > 0 && most < NOISE_HEIGHT * awc_tiles_threshold(grid) &&
                         !tile->node.children && !tile->metal && !tile->dispersive &&
                         awc_tile_roughness(grid, tile) > NOISE_ROUGHNESS * most;
}

/* The slots from `first` on. The PML's memory and the poles' charges balance p, and go with it. */
static void halve(const awc_tiles *grid, awc_tile *tile, int first) {
    for (int slot = first; slot < grid->forest.slots; slot++) {
        if (!tile->block[slot] || awc_slot_field(grid->model, slot) < 0)
            continue;
        grid->pointwise->add(tile->block[slot], -0.5, tile->block[slot]);
    }
}

bool awc_tiles_period_ends(const awc_tiles *grid, double time, double looks) {
    const double period = fmax(grid->model->longest_period, looks * (time - grid->regrid_time));
    return floor(time / period) > floor(grid->regrid_time / period);
}

bool awc_tiles_clears_statics(const awc_tiles *grid) {
    const awc_model *model = grid->model;
    for (int64_t d = 0; d < model->drive_count; d++)
        if (model->drives[d].active)
            return false;
    return model->longest_period > 0;
}

void awc_tile_clear_static(const awc_tiles *grid, awc_tile *tile, bool period_ends) {
    const bool rests = (period_ends || tile->resting) && is_at_rest(grid, tile);
    if (period_ends && rests && tile->resting)
        halve(grid, tile, AWC_PX);
    tile->resting = rests;
}

void awc_tiles_clear_statics(awc_tiles *grid, double time) {
    if (!awc_tiles_clears_statics(grid))
        return;
    const bool ends = awc_tiles_period_ends(grid, time, LEAST_LOOKS);
    awc_forest_share(&grid->forest, AWC_FIELD_SLOTS, AWC_ANY_LEVEL);
    awc_tiles_each(grid, grid->forest.all, find_noise, NULL);
    for (int64_t i = 0; i < grid->forest.all.count; i++) {
        awc_tile *tile = awc_tile_at(grid->forest.all, i);
        if (tile->node.partial > 0)
            halve(grid, tile, AWC_U);
        awc_tile_clear_static(grid, tile, ends);
    }
}

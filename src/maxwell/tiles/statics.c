/* Clearing the static in-plane field that regridding leaves behind.
 *
 * On one grid p is a gradient, and goes when the wave does. Carried over to another level it is not
 * quite one, and the rest stays for ever, holding energy and tiles. Where the sources cannot leave
 * a static field of their own, it is halved on each tile that has seen nothing else for a period.
 */
#include "forest/team.h"
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/judge.h"

#include <math.h>

/* At some time in each period a wave has a larger u than this share of p, in TM and in TE. */
static const double STATIC_RATIO[2] = {1.0 / 16, 1.0 / 4};
/* Regrids that a period must span at least. */
static const double LEAST_LOOKS = 3;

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

/* The PML's memory and the poles' charges balance that field, so they go with it. */
static void halve(const awc_tiles *grid, awc_tile *tile) {
    for (int slot = AWC_PX; slot < grid->forest.slots; slot++) {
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
        halve(grid, tile);
    tile->resting = rests;
}

void awc_tiles_clear_statics(awc_tiles *grid, double time) {
    if (!awc_tiles_clears_statics(grid))
        return;
    const bool ends = awc_tiles_period_ends(grid, time, LEAST_LOOKS);
    for (int64_t i = 0; i < grid->forest.all.count; i++)
        awc_tile_clear_static(grid, awc_tile_at(grid->forest.all, i), ends);
}

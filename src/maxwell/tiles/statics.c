/* Clearing the static in-plane field that regridding leaves behind.
 *
 * On one grid p is a gradient, and goes when the wave does. Carried over to another level it is not
 * quite one, and the rest stays for ever, holding energy and tiles. Where the sources cannot leave
 * a static field of their own, it is halved on each tile that has seen nothing else for a period.
 */
#include "forest/team.h"
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/tile.h"

#include <math.h>

/* At some time in each period a wave has a larger u than this share of p, in TM and in TE. */
static const double STATIC_RATIO[2] = {1.0 / 16, 1.0 / 4};
/* Regrids that a period must span at least. */
static const double LEAST_LOOKS = 3;

static bool is_at_rest(const awc_tiles *grid, const awc_tile *tile) {
    /* Beside a conductor a tile may hold a wave's p without its u, and no level ever changes. */
    if (tile->has_rows)
        return false;
    double most[2] = {0, 0};
    for (int group = 0; group < 2; group++)
        for (int s = 0; s < AWC_SQUARES; s++)
            most[group] = awc_larger(most[group], tile->magnitude[group][s]);
    return most[AWC_GROUP_U] <=
           fmin(STATIC_RATIO[grid->model->te] * most[AWC_GROUP_P],
                grid->model->threshold * (grid->model->relative ? grid->peak : 1));
}

/* The PML's memory and the poles' charges balance that field, so they go with it. */
static void halve(const awc_tiles *grid, awc_tile *tile) {
    for (int slot = AWC_PX; slot < grid->forest.slots; slot++) {
        if (!tile->block[slot] || awc_slot_field(grid->model, slot) < 0)
            continue;
        grid->pointwise->add(tile->block[slot], -0.5, tile->block[slot]);
    }
}

void awc_tiles_clear_statics(awc_tiles *grid, double time) {
    const awc_model *model = grid->model;
    bool driven = false;
    for (int64_t d = 0; d < model->drive_count; d++)
        driven |= model->drives[d].active;
    if (model->longest_period == 0 || driven)
        return;
    const double period = fmax(model->longest_period, LEAST_LOOKS * (time - grid->regrid_time));
    const bool ends = floor(time / period) > floor(grid->regrid_time / period);
    for (int64_t i = 0; i < grid->forest.all.count; i++) {
        awc_tile *tile = awc_tile_at(grid->forest.all, i);
        const bool rests = is_at_rest(grid, tile);
        if (ends && rests && tile->resting)
            halve(grid, tile);
        tile->resting = rests && (ends || tile->resting);
    }
}

/* Noticing where a level region keeps a strong wave from the level that it calls for. */
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/judge.h"
#include "maxwell/tiles/ranks.h"
#include "maxwell/tiles/tile.h"
#include "maxwell/warnings.h"

/* Only a region's highest level leaves a square that needs refining without it, or brings a level
 * jump next to a lit interface. Returns the level that is too coarse, or -1. */
static int capped_level(const awc_tiles *grid, const awc_tile *tile, int square) {
    const int level = grid->model->max_level - tile->node.place.shift;
    const int quadrant = square / 8 * 2 + square % 4 / 2;
    if (tile->node.children >> quadrant & 1)
        return -1;
    if (tile->pressing >> square & 1)
        return level;
    const double value = tile->weight[0][square % 4] * tile->weight[1][square / 4] *
                         tile->magnitude[AWC_GROUP_U][square];
    return tile->node.rim && tile->sharp >> square & 1 && value > AWC_PRESSING * grid->peak
               ? level - 1
               : -1;
}

void awc_tiles_review_caps(const awc_tiles *grid) {
    const awc_model *model = grid->model;
    bool has_cap = false;
    for (int64_t r = 0; r < model->region_count; r++)
        has_cap |= model->regions[r].highest < model->max_level;
    if (!has_cap || awc_has_warned(model, AWC_WARNING_LEVEL_CAP))
        return;
    for (int64_t i = 0; i < grid->forest.all.count; i++)
        for (int s = 0; s < AWC_SQUARES; s++) {
            const awc_tile *tile = awc_tile_at(grid->forest.all, i);
            const int level = capped_level(grid, tile, s),
                      middle[2] = {s % 4 * 4 + 2, s / 4 * 4 + 2};
            if (level < 0)
                continue;
            double point[2];
            for (int a = 0; a < 2; a++)
                point[a] = model->axis[a].origin +
                           (double)(tile->node.place.index[a] * AWC_TILE + middle[a]) *
                               awc_tiles_spacing(grid, a, tile->node.place.shift);
            awc_warn(model, AWC_WARNING_LEVEL_CAP,
                     "a level region holds the grid near (%.3g, %.3g) to level %d, where a strong "
                     "wave needs a finer one to keep its power; raise the region's highest level, "
                     "move it away, or lower the resolution everywhere instead",
                     point[0], point[1], level);
        }
    awc_tiles_share_warning(grid, AWC_WARNING_LEVEL_CAP);
}

/* Noticing where a level region keeps a strong wave from the level that it calls for. */
#include "maxwell/tiles/tiles.h"
#include "maxwell/warnings.h"

/* Nothing but a region's highest level leaves a square that needs refining without it. */
void awc_tiles_review_caps(const awc_tiles *grid) {
    const awc_model *model = grid->model;
    if (model->region_count == 0 || awc_has_warned(model, AWC_WARNING_LEVEL_CAP))
        return;
    for (int64_t i = 0; i < grid->all.count; i++) {
        const awc_tile *tile = grid->all.tiles[i];
        for (int s = 0; s < AWC_SQUARES && tile->place.shift > 0; s++) {
            const int square[2] = {s % 4, s / 4}, quadrant = square[1] / 2 * 2 + square[0] / 2;
            if (!(tile->pressing >> s & 1) || tile->children >> quadrant & 1)
                continue;
            double point[2];
            for (int a = 0; a < 2; a++)
                point[a] = model->axis[a].origin +
                           (double)(tile->place.index[a] * AWC_TILE + 4 * square[a] + 2) *
                               awc_tiles_spacing(grid, a, tile->place.shift);
            awc_warn(model, AWC_WARNING_LEVEL_CAP,
                     "a level region holds the grid at (%.4g, %.4g) to level %d, where a strong "
                     "wave needs a finer one and loses power; raise the region's highest level, or "
                     "lower the resolution everywhere instead",
                     point[0], point[1], model->max_level - tile->place.shift);
        }
    }
}

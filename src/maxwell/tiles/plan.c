#include "maxwell/tiles/plan.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "maxwell/tiles/conductors.h"

#include <math.h>

static const double LEAST_TILE_BYTES = AWC_FIELDS * AWC_BLOCK * sizeof(double);

awc_status awc_tiles_check_size(const awc_tiles *grid, double tiles) {
    return awc_model_check_memory(grid->model, LEAST_TILE_BYTES * tiles);
}

/* The last region that holds the middle of a tile, or -1. */
static int64_t ruling_region(const awc_tiles *grid, awc_place place) {
    const awc_model *model = grid->model;
    for (int64_t r = model->region_count - 1; r >= 0; r--) {
        bool inside = true;
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = model->axis + a;
            const double cell = ldexp(((double)place.index[a] + 0.5) * AWC_TILE, place.shift);
            /* A region that reaches the domain's edge goes on through the PML. */
            const double middle =
                fmin(fmax(axis->origin + cell * axis->spacing, axis->edge[0]), axis->edge[1]);
            inside &= middle >= model->regions[r].low[a] && middle <= model->regions[r].high[a];
        }
        if (inside)
            return r;
    }
    return -1;
}

bool awc_tiles_allow(const awc_tiles *grid, awc_place place) {
    const int64_t r = ruling_region(grid, place);
    return r < 0 || grid->model->max_level - place.shift <= grid->model->regions[r].highest;
}

/* The tiles along an axis that a region meets; none if first > last. */
static void find_range(const awc_tiles *grid, const awc_region *region, int a, int shift,
                       int64_t range[2]) {
    const awc_axis *axis = grid->model->axis + a;
    const double width = AWC_TILE * awc_tiles_spacing(grid, a, shift),
                 along = (double)awc_forest_tiles(&grid->forest, a, shift);
    const double first =
        region->low[a] <= axis->edge[0] ? 0 : floor((region->low[a] - axis->origin) / width + 1e-9);
    const double end = region->high[a] >= axis->edge[1]
                           ? along
                           : ceil((region->high[a] - axis->origin) / width - 1e-9);
    range[0] = (int64_t)fmin(first, along);
    range[1] = (int64_t)fmax(end, 0) - 1;
}

static awc_status list_region(awc_tiles *grid, int64_t r) {
    const awc_model *model = grid->model;
    const awc_region *region = model->regions + r;
    const int level = region->lowest < model->max_level ? region->lowest : model->max_level;
    const int shift = level > model->min_level ? model->max_level - level : grid->forest.depth;
    int64_t x[2], z[2];
    find_range(grid, region, 0, shift, x);
    find_range(grid, region, 1, shift, z);
    AWC_TRY(awc_tiles_check_size(grid, (double)(x[1] - x[0] + 1) * (double)(z[1] - z[0] + 1)));
    for (int64_t k = z[0]; k <= z[1]; k++)
        for (int64_t i = x[0]; i <= x[1]; i++) {
            const awc_place place = {shift, {i, k}};
            const int64_t ruling = ruling_region(grid, place);
            if (ruling > r && model->regions[ruling].lowest < level)
                continue;
            AWC_TRY(awc_reserve(grid->context, &grid->forced, &grid->forced_capacity,
                                grid->forced_count + 1, sizeof *grid->forced));
            grid->forced[grid->forced_count++] = awc_forest_key(&grid->forest, place);
        }
    return AWC_OK;
}

awc_status awc_tiles_list_forced(awc_tiles *grid) {
    for (int64_t r = 0; r < grid->model->region_count; r++)
        if (grid->model->regions[r].lowest >= grid->model->min_level)
            AWC_TRY(list_region(grid, r));
    return AWC_OK;
}

awc_status awc_tiles_want_pinned(awc_tiles *grid) {
    if (grid->model->grid == AWC_GRID_FULL)
        return awc_forest_want_level(&grid->forest, 0);
    AWC_TRY(awc_tiles_want_metal(grid));
    for (int64_t i = 0; i < grid->forced_count; i++)
        AWC_TRY(awc_forest_want(&grid->forest, awc_forest_place(&grid->forest, grid->forced[i])));
    /* With its neighbours, which keeps the filtered rim off a source's near field. */
    uint64_t pinned = 0;
    for (const awc_drive_point *driven = grid->driven; driven < grid->driven + grid->driven_count;
         driven++)
        if (driven->drive->active && driven->key != pinned) {
            pinned = driven->key;
            AWC_TRY(awc_forest_want_near(&grid->forest, awc_forest_place(&grid->forest, pinned)));
        }
    return AWC_OK;
}

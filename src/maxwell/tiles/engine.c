/* The tile engine's life cycle. */
#include "maxwell/engine.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/schedule.h"
#include "forest/store.h"
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/backlog.h"
#include "maxwell/tiles/dissipate.h"
#include "maxwell/tiles/inspect.h"
#include "maxwell/tiles/plan.h"
#include "maxwell/tiles/ranks.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/store.h"
#include "maxwell/tiles/sweep.h"
#include "maxwell/tiles/tile.h"

#include <stdlib.h>

/* Within a tile, points keep the order of their drives, which fixes the order of their sum. */
static int compare_points(const void *a, const void *b) {
    const awc_drive_point *x = a, *y = b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    if (x->drive != y->drive)
        return x->drive < y->drive ? -1 : 1;
    return x->point - y->point;
}

static awc_status list_driven(awc_tiles *grid) {
    const awc_model *model = grid->model;
    int64_t count = 0;
    for (int64_t d = 0; d < model->drive_count; d++)
        count += model->drives[d].count;
    grid->driven = awc_alloc(grid->context, count, sizeof *grid->driven);
    if (!grid->driven)
        return AWC_ERROR_MEMORY;
    for (int64_t d = 0; d < model->drive_count; d++)
        for (int64_t item = 0; item < model->drives[d].count; item++) {
            const int64_t *at = model->drives[d].index[item];
            const awc_place place = {
                0,
                {at[0] / AWC_TILE, at[1] / AWC_TILE,
                 model->drives[d].imaginary ? AWC_IMAGINARY_PART : AWC_REAL_PART}};
            grid->driven[grid->driven_count++] =
                (awc_drive_point){awc_forest_key(&grid->forest, place), model->drives + d, item,
                                  (int)(at[1] % AWC_TILE * AWC_TILE + at[0] % AWC_TILE), 1};
        }
    qsort(grid->driven, (size_t)count, sizeof *grid->driven, compare_points);
    for (int64_t i = count - 1; i > 0; i--) {
        awc_drive_point *point = grid->driven + i;
        if (point[-1].key == point->key && point[-1].drive == point->drive)
            point[-1].run = point->run + 1;
    }
    return AWC_OK;
}

static awc_status set_up(awc_tiles *grid, const awc_model *model, awc_archive *archive) {
    awc_tiles_choose_kernels(grid);
    grid->bounds = awc_scene_get_bounds(model->scene);
    AWC_TRY(awc_tiles_open_forest(grid));
    AWC_TRY(awc_tiles_spread(grid));
    grid->patch = awc_alloc(grid->context, 1, sizeof *grid->patch);
    if (!grid->patch)
        return AWC_ERROR_MEMORY;
    AWC_TRY(list_driven(grid));
    if (model->grid == AWC_GRID_TILES)
        AWC_TRY(awc_tiles_list_forced(grid));
    AWC_TRY(archive ? awc_tiles_archive(grid, archive) : awc_tiles_initialize(grid));
    /* Ranks trade their borders at every sweep, so they postpone none. */
    return grid->forest.partition ? awc_tiles_rebalance(grid) : awc_tiles_open_backlog(grid);
}

static void destroy(void *engine) {
    awc_tiles *grid = engine;
    awc_free(grid->context, grid->patch);
    awc_free(grid->context, grid->driven);
    awc_free(grid->context, grid->backlog);
    awc_free(grid->context, grid->forced);
    awc_schedule_release(&grid->forest, &grid->schedule);
    awc_forest_close_partition(&grid->forest);
    awc_forest_close(&grid->forest);
    awc_free(grid->context, grid);
}

static awc_status create(const awc_model *model, awc_archive *archive, void **engine) {
    awc_tiles *grid = awc_alloc(&model->context, 1, sizeof *grid);
    if (!grid)
        return AWC_ERROR_MEMORY;
    grid->model = model;
    grid->context = &model->context;
    const awc_status status = set_up(grid, model, archive);
    if (status == AWC_OK)
        *engine = grid;
    else
        destroy(grid);
    return status;
}

static void take_census(const void *engine, awc_census *census) {
    const awc_tiles *grid = engine;
    *census = (awc_census){grid->forest.points / awc_model_parts(grid->model),
                           awc_tiles_bytes(grid) - awc_forest_bytes(&grid->forest) +
                               awc_forest_total_bytes(&grid->forest),
                           grid->model->max_level - grid->step_shift, grid->peak};
}

static void sweep(void *engine, awc_group group, double length) {
    awc_tiles_catch_up(engine);
    awc_tiles_sweep(engine, group, length);
}

static awc_status sample(void *engine, int field, int64_t count, const double (*positions)[2],
                         double *values) {
    awc_tiles_catch_up(engine);
    return awc_tiles_sample(engine, field, count, positions, values);
}

static awc_status hold(void *engine) {
    return awc_forest_hold(&((awc_tiles *)engine)->forest);
}

static void restore(void *engine) {
    awc_forest_restore(&((awc_tiles *)engine)->forest);
}

const awc_engine awc_tile_engine = {
    .create = create,
    .destroy = destroy,
    .adapt = awc_tiles_adapt,
    .sweep = sweep,
    .stage = awc_tiles_stage,
    .postpone = awc_tiles_postpone,
    .catch_up = awc_tiles_catch_up,
    .dissipate = awc_tiles_dissipate,
    .hold = hold,
    .restore = restore,
    .sample = sample,
    .energy = awc_tiles_energy,
    .is_finite = awc_tiles_is_finite,
    .largest_u = awc_tiles_largest_u,
    .is_still = awc_tiles_is_still,
    .census = take_census,
    .visit_points = awc_tiles_visit_points,
    .visit_tiles = awc_tiles_visit_tiles,
    .save = awc_tiles_archive,
};

/* The tile engine's life cycle. */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/tiles/tiles.h"

#include <stdlib.h>

/* Within a tile, terms keep the order of their drives, which fixes the order of their sum. */
static int compare_terms(const void *a, const void *b) {
    const awc_term *x = a, *y = b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    if (x->drive != y->drive)
        return x->drive < y->drive ? -1 : 1;
    return x->point - y->point;
}

static awc_status list_terms(awc_tiles *grid) {
    const awc_model *model = grid->model;
    int64_t count = 0;
    for (int64_t d = 0; d < model->drive_count; d++)
        count += model->drives[d].count;
    grid->terms = awc_alloc(grid->context, count, sizeof *grid->terms);
    if (!grid->terms)
        return AWC_ERROR_MEMORY;
    for (int64_t d = 0; d < model->drive_count; d++)
        for (int64_t item = 0; item < model->drives[d].count; item++) {
            const int64_t *at = model->drives[d].index[item];
            const awc_place place = {0, {at[0] / AWC_TILE, at[1] / AWC_TILE}};
            grid->terms[grid->term_count++] =
                (awc_term){awc_place_key(place), model->drives + d, item,
                           (int)(at[1] % AWC_TILE * AWC_TILE + at[0] % AWC_TILE)};
        }
    qsort(grid->terms, (size_t)count, sizeof *grid->terms, compare_terms);
    return AWC_OK;
}

static awc_status set_up(awc_tiles *grid, const awc_model *model, awc_archive *archive) {
    grid->kernels = awc_stencil_kernels_for(model->context.isa);
    grid->pointwise = awc_medium_kernels_for(model->context.isa);
    grid->poles = awc_pole_kernels_for(model->context.isa);
    grid->depth = model->max_level - model->min_level;
    grid->reach = 2 * model->order - 2;
    grid->bounds = awc_scene_get_bounds(model->scene);
    grid->slots = AWC_SLOT_POLES + AWC_POLE_SLOTS * grid->bounds->pole_count;
    grid->blocks.size = AWC_BLOCK * sizeof(double);
    grid->records.size = (sizeof(awc_tile) + (size_t)grid->slots * sizeof(double *) + 63) / 64 * 64;
    grid->patch = awc_alloc(grid->context, 1, sizeof *grid->patch);
    if (!grid->patch)
        return AWC_ERROR_MEMORY;
    AWC_TRY(list_terms(grid));
    if (model->grid == AWC_GRID_TILES)
        AWC_TRY(awc_tiles_list_forced(grid));
    return archive ? awc_tiles_archive(grid, archive) : awc_tiles_initialize(grid);
}

static void destroy(void *engine) {
    awc_tiles *grid = engine;
    void *const owned[] = {grid->patch,          grid->terms,     grid->forced, grid->map.entries,
                           grid->wanted.entries, grid->all.tiles, grid->turns,  grid->held};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        awc_free(grid->context, owned[i]);
    awc_pool_release(grid->context, &grid->blocks);
    awc_pool_release(grid->context, &grid->records);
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
    *census = (awc_census){grid->points, awc_tiles_bytes(grid), grid->model->max_level - grid->pace,
                           grid->peak};
}

const awc_engine awc_tile_engine = {
    .create = create,
    .destroy = destroy,
    .adapt = awc_tiles_adapt,
    .sweep = awc_tiles_sweep,
    .stage = awc_tiles_stage,
    .damp = awc_tiles_damp,
    .hold = awc_tiles_hold,
    .restore = awc_tiles_restore,
    .sample = awc_tiles_sample,
    .energy = awc_tiles_energy,
    .is_finite = awc_tiles_is_finite,
    .largest_u = awc_tiles_largest_u,
    .is_still = awc_tiles_is_still,
    .census = take_census,
    .visit_points = awc_tiles_visit_points,
    .visit_tiles = awc_tiles_visit_tiles,
    .save = awc_tiles_archive,
};

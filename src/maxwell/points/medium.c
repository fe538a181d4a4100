/* The PML's absorption and the permittivity at a grid's points. Each point takes the permittivity
 * as smoothed on its density level, where its derivatives are taken. */
#include "core/memory.h"
#include "maxwell/pml.h"
#include "maxwell/points/points.h"

#include <string.h>

int awc_medium_entries(const awc_model *model) {
    return awc_scene_get_bounds(model->scene)->uniform ? 0 : model->te ? 3 : 1;
}

/* One of several tables that are filled block by block. */
typedef struct table {
    const awc_model *model;
    const awc_point_grid *grid;
    int which;
} table;

static void absorption_block(int level, int64_t slot, double *values, void *user) {
    const table *job = user;
    const awc_pyramid *pyramid = &job->grid->pyramid;
    const int axis = job->which;
    const int64_t first = awc_block_index(awc_pyramid_block(pyramid, level, slot), 0, axis);
    const int64_t step = awc_plan_step(&pyramid->cover.plan, level);
    double sigma[AWC_BLOCK_SIDE];
    for (int i = 0; i < AWC_BLOCK_SIDE; i++)
        sigma[i] = awc_pml_stretch(job->model, axis, (double)((first + i) * step)).sigma;
    for (int k = 0; k < AWC_BLOCK_SIDE; k++)
        for (int i = 0; i < AWC_BLOCK_SIDE; i++)
            values[k * AWC_BLOCK_SIDE + i] = axis == 0 ? sigma[i] : sigma[k];
}

static double *smoothed_at(const awc_model *model, const awc_point_grid *grid, int64_t slot) {
    return grid->medium.smoothed + slot * awc_medium_entries(model) * AWC_BLOCK_POINTS;
}

static void inverse_block(int level, int64_t slot, double *values, void *user) {
    (void)level;
    const table *job = user;
    memcpy(values, smoothed_at(job->model, job->grid, slot) + job->which * AWC_BLOCK_POINTS,
           AWC_BLOCK_POINTS * sizeof *values);
}

static void smooth(const awc_points *points, int level, const awc_block *block, awc_patch *patch,
                   double *entries) {
    const int64_t step = awc_plan_step(&points->plan, level);
    int64_t first[2];
    int count[2];
    for (int axis = 0; axis < 2; axis++) {
        const int64_t start = awc_block_index(block, 0, axis);
        const int64_t left = awc_grid_size(&points->plan, level, axis) - start;
        first[axis] = start * step;
        count[axis] = left < AWC_BLOCK_SIDE ? (int)left : AWC_BLOCK_SIDE;
    }
    awc_scene_smooth(points->model->scene, first, step, count, patch);
    for (int entry = 0; entry < awc_medium_entries(points->model); entry++) {
        const double everywhere = entry == 1 ? 0 : patch->inverse[0][0];
        for (int k = 0; k < count[1]; k++)
            for (int i = 0; i < count[0]; i++)
                entries[entry * AWC_BLOCK_POINTS + k * AWC_BLOCK_SIDE + i] =
                    patch->uniform ? everywhere : patch->inverse[entry][k * AWC_PATCH_SIDE + i];
    }
}

static void smooth_all(const awc_points *points, awc_point_grid *grid, awc_patch *patch) {
    const awc_model *model = points->model;
    const awc_group group = awc_electric_group(model);
    const awc_point_grid *old = points->grid;
    for (int level = 0; level <= grid->pyramid.finest; level++)
        for (int64_t slot = grid->pyramid.first[level]; slot < grid->pyramid.first[level + 1];
             slot++) {
            if (!grid->set[group].subset.density[slot])
                continue;
            const awc_block *block = awc_pyramid_block(&grid->pyramid, level, slot);
            const int64_t before = old ? awc_pyramid_slot(&old->pyramid, level, block->at) : 0;
            if (before && old->set[group].subset.density[before])
                memcpy(smoothed_at(model, grid, slot), smoothed_at(model, old, before),
                       (size_t)awc_medium_entries(model) * AWC_BLOCK_POINTS * sizeof(double));
            else
                smooth(points, level, block, patch, smoothed_at(model, grid, slot));
        }
}

static awc_status fill_permittivity(const awc_points *points, awc_point_grid *grid,
                                    awc_patch *patch) {
    const awc_model *model = points->model;
    const int entries = awc_medium_entries(model);
    if (entries == 0) {
        awc_scene_smooth(model->scene, (int64_t[]){0, 0}, 1, (int[]){1, 1}, patch);
        grid->medium.scale = patch->inverse[0][0];
        return AWC_OK;
    }
    grid->medium.scale = 1;
    grid->medium.smoothed = awc_alloc(&model->context, grid->pyramid.slots * entries,
                                      AWC_BLOCK_POINTS * sizeof(double));
    if (!grid->medium.smoothed)
        return AWC_ERROR_MEMORY;
    smooth_all(points, grid, patch);
    for (int entry = 0; entry < entries; entry++)
        awc_pyramid_tabulate(&grid->pyramid, &grid->set[awc_electric_group(model)].subset,
                             inverse_block, &(table){model, grid, entry},
                             grid->medium.inverse[entry]);
    return AWC_OK;
}

awc_status awc_points_fill_medium(const awc_points *points, awc_point_grid *grid) {
    const awc_model *model = points->model;
    for (int group = 0; group < 2; group++)
        for (int axis = 0; axis < 2; axis++)
            awc_pyramid_tabulate(&grid->pyramid, &grid->set[group].subset, absorption_block,
                                 &(table){model, grid, axis}, grid->set[group].absorption[axis]);
    awc_patch *patch = awc_alloc(&model->context, 1, sizeof *patch);
    const awc_status status = patch ? fill_permittivity(points, grid, patch) : AWC_ERROR_MEMORY;
    awc_free(&model->context, patch);
    return status;
}

/* The masks that derivatives need, and the arrays on them: the second half of Algorithm 2. */
#include "core/memory.h"
#include "maxwell/points/points.h"

enum { PYRAMID_BYTES_PER_BLOCK = 2 * AWC_BLOCK_POINTS * sizeof(double) };

awc_status awc_points_check_mask(const awc_points *points, const awc_mask *mask) {
    return awc_model_check_memory(points->model,
                                  (double)awc_mask_blocks(mask) * PYRAMID_BYTES_PER_BLOCK);
}

void awc_points_load(awc_points *points, awc_point_grid *grid, int unknown) {
    /* A memory is a part of u, or of the component of p along its axis. */
    int field = unknown;
    if (unknown >= AWC_FIELDS)
        field = awc_group_of_unknown(unknown) == AWC_GROUP_U ? AWC_U
                                                             : AWC_PX + awc_axis_of_memory(unknown);
    for (int axis = 0; axis < 2; axis++)
        grid->pyramid.parity[axis] = awc_model_is_odd(points->model, field, axis, 0) ? -1 : 1;
    awc_pyramid_load(&grid->pyramid, &awc_set_of(grid, unknown)->subset, grid->unknown[unknown]);
    points->shown = -1;
}

/* What is needed only while a grid is built. */
typedef struct scaffold {
    awc_mask *level0, *level1, *mask2;
} scaffold;

static awc_status extend_masks(awc_point_grid *grid, scaffold *parts) {
    awc_mask *mask0 = grid->set[AWC_GROUP_U].mask, **mask1 = &grid->set[AWC_GROUP_P].mask;
    AWC_TRY(awc_mask_density(mask0, &parts->level0));
    AWC_TRY(awc_mask_extension(mask0, parts->level0, mask1));
    AWC_TRY(awc_mask_density(*mask1, &parts->level1));
    return awc_mask_extension(*mask1, parts->level1, &parts->mask2);
}

/* Hands out the grid's arrays from `state`, or with NULL only counts their doubles. */
static int64_t share_out(const awc_model *model, awc_point_grid *grid) {
    double **array[AWC_UNKNOWNS + 9];
    awc_group group[AWC_UNKNOWNS + 9];
    int count = 0;
    for (; count < AWC_UNKNOWNS; count++) {
        array[count] = &grid->unknown[count];
        group[count] = awc_group_of_unknown(count);
    }
    for (int i = 0; i < 6; i++, count++) {
        group[count] = i < 2 ? AWC_GROUP_U : AWC_GROUP_P;
        array[count] = i < 4 ? &grid->set[group[count]].absorption[i % 2] : &grid->slope[i % 2];
    }
    for (int i = 0; i < awc_medium_entries(model); i++, count++) {
        array[count] = &grid->medium.inverse[i];
        group[count] = awc_electric_group(model);
    }
    int64_t used = 0;
    for (int i = 0; i < count; used += grid->set[group[i++]].length)
        *array[i] = grid->state ? grid->state + used : NULL;
    return used;
}

static awc_status number_drives(const awc_model *model, awc_point_grid *grid) {
    int64_t total = 0;
    for (int64_t d = 0; d < model->drive_count; d++)
        total += model->drives[d].count;
    int64_t *number = grid->driven = awc_alloc(&model->context, total, sizeof *number);
    if (!number)
        return AWC_ERROR_MEMORY;
    for (const awc_drive *drive = model->drives; total > 0; total -= drive++->count)
        for (int64_t i = 0; i < drive->count; i++)
            *number++ = awc_mask_find(awc_set_of(grid, drive->field)->mask, drive->index[i]);
    return AWC_OK;
}

static int finest_level(const awc_mask *mask) {
    int level = mask->plan.levels;
    while (mask->level[level].count == 0)
        level--;
    return level;
}

static awc_status build(const awc_points *points, awc_point_grid *grid, scaffold *parts) {
    const awc_model *model = points->model;
    AWC_TRY(awc_points_check_mask(points, grid->set[AWC_GROUP_U].mask));
    AWC_TRY(extend_masks(grid, parts));
    for (int group = 0; group < 2; group++)
        grid->set[group].length = (awc_mask_count(grid->set[group].mask) + 7) / 8 * 8;
    const int64_t doubles = share_out(model, grid);
    grid->bytes = doubles * (int64_t)sizeof(double) + awc_mask_blocks(parts->mask2) *
                                                          PYRAMID_BYTES_PER_BLOCK *
                                                          (2 + awc_medium_entries(model)) / 2;
    AWC_TRY(awc_model_check_memory(model, (double)grid->bytes));

    grid->state = awc_alloc(&model->context, doubles, sizeof(double));
    if (!grid->state)
        return AWC_ERROR_MEMORY;
    share_out(model, grid);
    grid->state_length = grid->set[AWC_GROUP_U].absorption[0] - grid->state;
    grid->finest = finest_level(grid->set[AWC_GROUP_U].mask);
    grid->pyramid.mirrored = true;
    AWC_TRY(awc_pyramid_init(&grid->pyramid, parts->mask2));
    for (int group = 0; group < 2; group++)
        AWC_TRY(awc_subset_init(&grid->set[group].subset, &grid->pyramid, grid->set[group].mask,
                                group == AWC_GROUP_U ? parts->level0 : parts->level1));
    AWC_TRY(number_drives(model, grid));
    return awc_points_fill_medium(points, grid);
}

awc_status awc_point_grid_create(const awc_points *points, awc_mask *mask0, awc_point_grid **grid) {
    const awc_context *context = &points->model->context;
    awc_point_grid *created = awc_alloc(context, 1, sizeof *created);
    if (!created) {
        awc_mask_destroy(mask0);
        return AWC_ERROR_MEMORY;
    }
    created->set[AWC_GROUP_U].mask = mask0;
    scaffold parts = {0};
    const awc_status status = build(points, created, &parts);
    awc_mask_destroy(parts.level0);
    awc_mask_destroy(parts.level1);
    awc_mask_destroy(parts.mask2);
    if (status == AWC_OK)
        *grid = created;
    else
        awc_point_grid_destroy(context, created);
    return status;
}

void awc_point_grid_destroy(const awc_context *context, awc_point_grid *grid) {
    if (!grid)
        return;
    for (int group = 0; group < 2; group++) {
        awc_mask_destroy(grid->set[group].mask);
        awc_subset_release(&grid->set[group].subset, context);
    }
    awc_pyramid_release(&grid->pyramid);
    awc_free(context, grid->medium.smoothed);
    awc_free(context, grid->driven);
    awc_free(context, grid->state);
    awc_free(context, grid);
}

/* The points grid behind the engine interface, and its part of a checkpoint. The front runs
 * Algorithm 1. */
#include "core/memory.h"
#include "maxwell/points/points.h"

#include <float.h>
#include <math.h>
#include <string.h>

static awc_wavelet plan_of(const awc_model *model) {
    return (awc_wavelet){.context = model->context,
                         .dimension = 2,
                         .levels = model->max_level - model->min_level,
                         .order = model->order,
                         .lifting = model->order,
                         .size = {model->axis[0].cells + 1, model->axis[1].cells + 1, 1},
                         .boundary = {AWC_BOUNDARY_ZERO, AWC_BOUNDARY_ZERO}};
}

static awc_model put_walls_round(awc_model model) {
    for (int a = 0; a < 2; a++) {
        model.axis[a].end[0] = model.axis[a].end[1] = AWC_END_CONDUCTOR;
        model.scan[a][1] += model.scan[a][1] == model.axis[a].cells - 1;
    }
    return model;
}

static void archive_block(const awc_wavelet *plan, int level, awc_block *block,
                          awc_archive *archive) {
    uint64_t inside = UINT64_MAX;
    for (int axis = 0; axis < 2; axis++) {
        const int64_t count = awc_grid_size(plan, level, axis);
        int64_t at = block->at[axis];
        awc_archive_integer(archive, &at, 0, (count - 1) / AWC_BLOCK_SIDE);
        block->at[axis] = (int32_t)at;
        inside &= awc_bits_below(axis, count - at * AWC_BLOCK_SIDE);
    }
    awc_archive_bits(archive, &block->bits, 1);
    if (block->bits & ~inside)
        (void)awc_archive_reject(archive, "a point is off the grid");
}

/* For each level the number of blocks, then each block's place and its own points. */
static awc_status archive_mask(const awc_points *points, awc_mask *mask, awc_archive *archive) {
    for (int level = 0; level <= points->plan.levels; level++) {
        awc_bitmap *bitmap = &mask->level[level];
        int64_t count = bitmap->count;
        awc_archive_integer(archive, &count, 0, AWC_MAX_BLOCKS);
        for (int64_t i = 0; i < count && archive->status == AWC_OK; i++) {
            awc_block block = archive->loading ? (awc_block){0} : bitmap->blocks[i];
            block.bits = awc_block_own(&block, level);
            archive_block(&points->plan, level, &block, archive);
            block.bits = awc_block_own(&block, level);
            if (archive->loading && block.bits)
                AWC_TRY(awc_bitmap_add(awc_mask_context(mask), bitmap, block));
        }
    }
    return archive->status;
}

static awc_status archive_state(awc_points *points, awc_archive *archive) {
    awc_point_grid *grid = points->grid;
    awc_archive_real(archive, &points->adapted_at, 0, DBL_MAX);
    awc_archive_real(archive, &points->peak, 0, DBL_MAX);
    for (int unknown = 0; unknown < AWC_UNKNOWNS; unknown++)
        awc_archive_array(archive, grid->unknown[unknown],
                          awc_mask_count(awc_set_of(grid, unknown)->mask));
    return archive->status;
}

static awc_status save(void *engine, awc_archive *archive) {
    awc_points *points = engine;
    awc_mask *mask0 = points->grid->set[AWC_GROUP_U].mask;
    awc_mask_number(mask0);
    AWC_TRY(archive_mask(points, mask0, archive));
    return archive_state(points, archive);
}

static awc_status load_mask(const awc_points *points, awc_mask *mask, awc_archive *archive) {
    AWC_TRY(archive_mask(points, mask, archive));
    awc_mask_changed(mask);
    const int64_t count = awc_mask_count(mask);
    AWC_TRY(awc_mask_close(mask));
    return awc_mask_count(mask) == count ? AWC_OK
                                         : awc_archive_reject(archive, "its grid is not closed");
}

static awc_status load(awc_points *points, awc_archive *archive) {
    awc_mask *mask0 = NULL;
    AWC_TRY(awc_mask_create(&points->plan, &mask0));
    const awc_status status = load_mask(points, mask0, archive);
    if (status != AWC_OK) {
        awc_mask_destroy(mask0);
        return status;
    }
    awc_point_grid *grid = NULL;
    AWC_TRY(awc_point_grid_create(points, mask0, &grid));
    points->grid = grid;
    return archive_state(points, archive);
}

static void destroy(void *engine) {
    awc_points *points = engine;
    const awc_context *context = &points->model->context;
    awc_point_grid_destroy(context, points->grid);
    awc_free(context, points->held);
    awc_free(context, points);
}

static awc_status create(const awc_model *model, awc_archive *archive, void **engine) {
    if (model->context.ranks)
        return AWC_FAIL(
            AWC_ERROR_UNSUPPORTED,
            "the points grid cannot be spread over ranks; use the tiles or the full grid");
    awc_points *points = awc_alloc(&model->context, 1, sizeof *points);
    if (!points)
        return AWC_ERROR_MEMORY;
    *points = (awc_points){.model = model,
                           .walled = put_walls_round(*model),
                           .kernels = awc_point_kernels_for(model->context.isa),
                           .plan = plan_of(model),
                           .shown = -1};
    const awc_status status = archive ? load(points, archive) : awc_points_start(points);
    if (status == AWC_OK)
        *engine = points;
    else
        destroy(points);
    return status;
}

static awc_status hold(void *engine) {
    awc_points *points = engine;
    const awc_point_grid *grid = points->grid;
    AWC_TRY(awc_reserve(&points->model->context, &points->held, &points->held_capacity,
                        grid->state_length, sizeof(double)));
    memcpy(points->held, grid->state, (size_t)grid->state_length * sizeof(double));
    return AWC_OK;
}

static void restore(void *engine) {
    awc_points *points = engine;
    memcpy(points->grid->state, points->held, (size_t)points->grid->state_length * sizeof(double));
    points->shown = -1;
}

static bool is_finite(void *engine) {
    const awc_points *points = engine;
    const awc_point_grid *grid = points->grid;
    return isfinite(points->kernels->peak(grid->set[AWC_GROUP_U].length, grid->unknown[AWC_U]));
}

static void census(const void *engine, awc_census *result) {
    const awc_points *points = engine;
    const awc_point_grid *grid = points->grid;
    *result = (awc_census){.points = awc_mask_count(grid->set[AWC_GROUP_U].mask),
                           .bytes = grid->bytes,
                           .finest_level = points->model->min_level + grid->finest,
                           .peak = points->peak};
}

const awc_engine awc_point_engine = {.create = create,
                                     .destroy = destroy,
                                     .adapt = awc_points_adapt,
                                     .sweep = awc_points_sweep,
                                     .hold = hold,
                                     .restore = restore,
                                     .sample = awc_points_sample,
                                     .energy = awc_points_energy,
                                     .is_finite = is_finite,
                                     .census = census,
                                     .visit_points = awc_points_visit,
                                     .save = save};

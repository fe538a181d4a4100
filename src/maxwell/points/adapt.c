/* Algorithm 2: fitting the grid to the fields.
 *
 * The threshold chooses the next mask, from all three fields, and changes no value. Zeroing small
 * details as well would wipe those of the adjacent zone before they could grow, and erode the
 * wave front. A detail is lost only when its point leaves the grid. */
#include "awc/sparse.h"
#include "core/memory.h"
#include "maxwell/points/points.h"

#include <float.h>
#include <math.h>

/* The adjacent zone's L and M. */
enum { ZONE_LEVELS = 1, ZONE_WIDTH = 1 };

double awc_points_threshold(const awc_points *points) {
    const awc_model *model = points->model;
    return fmax(model->threshold * (model->relative ? points->peak : 1), DBL_MIN);
}

/* A source makes details out of nothing, as far from it as a stencil reaches. Each run of its
 * points along x gives one box. */
static awc_status pin_drive(const awc_points *points, const awc_drive *drive, awc_mask *mask) {
    const awc_wavelet *plan = &points->plan;
    const int reach = 2 * plan->order - 2;
    for (int64_t i = 0; i < drive->count; i++) {
        const int64_t *first = drive->index[i];
        while (i + 1 < drive->count && drive->index[i + 1][0] == drive->index[i][0] + 1 &&
               drive->index[i + 1][1] == first[1])
            i++;
        int64_t low[AWC_MAX_DIMENSION] = {0}, high[AWC_MAX_DIMENSION] = {0};
        for (int axis = 0; axis < 2; axis++) {
            const int64_t end = drive->index[i][axis] + reach;
            low[axis] = first[axis] > reach ? first[axis] - reach : 0;
            high[axis] = end < plan->size[axis] ? end : plan->size[axis] - 1;
        }
        AWC_TRY(awc_mask_add_box(mask, plan->levels, low, high));
    }
    return AWC_OK;
}

awc_status awc_points_extend_mask(const awc_points *points, awc_mask *mask) {
    const awc_model *model = points->model;
    AWC_TRY(awc_mask_add_adjacent(mask, ZONE_LEVELS, ZONE_WIDTH));
    for (int64_t d = 0; d < model->drive_count; d++)
        if (model->drives[d].active)
            AWC_TRY(pin_drive(points, &model->drives[d], mask));
    awc_mask_changed(mask);
    return awc_mask_close(mask);
}

/* Leaves the coefficients of each field on the present Mask0, one field after another. */
static awc_status choose_mask0(awc_points *points, double *coefficients, awc_mask *mask0) {
    awc_point_grid *grid = points->grid;
    const awc_point_set *present = &grid->set[AWC_GROUP_U];
    for (int field = 0; field < AWC_FIELDS; field++, coefficients += present->length) {
        awc_points_load(points, grid, field);
        awc_pyramid_forward(&grid->pyramid, &present->subset);
        awc_pyramid_store(&grid->pyramid, &present->subset, coefficients);
        AWC_TRY(
            awc_mask_threshold(mask0, present->mask, coefficients, awc_points_threshold(points)));
    }
    return awc_points_extend_mask(points, mask0);
}

/* Only Mask0 is handed on. Details that p gained on the rest of Mask1 would feed back into u, and
 * grow where levels meet. */
static awc_status interpolate_fields(awc_points *points, const double *coefficients,
                                     awc_point_grid *grid) {
    const awc_point_set *previous = &points->grid->set[AWC_GROUP_U];
    for (int field = 0; field < AWC_FIELDS; field++, coefficients += previous->length) {
        const awc_point_set *set = awc_set_of(grid, field);
        AWC_TRY(awc_sparse_transfer(previous->mask, coefficients, set->mask, grid->unknown[field]));
        awc_points_load(points, grid, field);
        awc_pyramid_inverse(&grid->pyramid);
        awc_pyramid_store(&grid->pyramid, &set->subset, grid->unknown[field]);
    }
    return AWC_OK;
}

/* The PML's memories have no say in the mask, so their details can be large where it thins. They
 * move by value, since dropping a lifted wavelet would change the points that stay. */
static awc_status interpolate_memories(awc_points *points, const awc_subset *previous,
                                       awc_point_grid *grid) {
    for (int memory = AWC_FIELDS; memory < AWC_UNKNOWNS; memory++) {
        if (!awc_has_pml(points->model, awc_axis_of_memory(memory)))
            continue;
        const awc_point_set *set = awc_set_of(grid, memory);
        if (grid != points->grid)
            AWC_TRY(awc_sparse_transfer(awc_set_of(points->grid, memory)->mask,
                                        points->grid->unknown[memory], set->mask,
                                        grid->unknown[memory]));
        awc_points_load(points, grid, memory);
        awc_pyramid_predict(&grid->pyramid, previous, &set->subset);
        awc_pyramid_store(&grid->pyramid, &set->subset, grid->unknown[memory]);
    }
    return AWC_OK;
}

/* `grid` may be the present one, so all that can fail comes first. */
static awc_status interpolate(awc_points *points, const double *coefficients,
                              awc_point_grid *grid) {
    awc_subset previous = {0};
    AWC_TRY(awc_subset_init(&previous, &grid->pyramid, points->grid->set[AWC_GROUP_U].mask, NULL));
    awc_status status = interpolate_fields(points, coefficients, grid);
    if (status == AWC_OK)
        status = interpolate_memories(points, &previous, grid);
    awc_subset_release(&previous, &points->model->context);
    return status;
}

/* Takes `mask0` over. */
static awc_status move_to(awc_points *points, awc_mask *mask0, const double *coefficients) {
    awc_point_grid *old = points->grid, *grid = NULL;
    if (awc_mask_equal(mask0, old->set[AWC_GROUP_U].mask)) {
        awc_mask_destroy(mask0);
        return interpolate(points, coefficients, old);
    }
    AWC_TRY(awc_point_grid_create(points, mask0, &grid));
    const awc_status status = interpolate(points, coefficients, grid);
    points->grid = status == AWC_OK ? grid : old;
    awc_point_grid_destroy(&points->model->context, status == AWC_OK ? old : grid);
    return status;
}

static awc_status note_peak(awc_points *points) {
    awc_point_grid *grid = points->grid;
    const double peak = points->kernels->peak(grid->unknown[AWC_FIELDS] - grid->state, grid->state);
    if (!(peak < DBL_MAX / 1e6))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    points->peak = fmax(points->peak, peak);
    return AWC_OK;
}

awc_status awc_points_regrid(awc_points *points) {
    const awc_context *context = &points->model->context;
    AWC_TRY(note_peak(points));
    awc_mask *mask0 = NULL;
    AWC_TRY(awc_mask_create(&points->plan, &mask0));
    double *coefficients = awc_alloc(context, AWC_FIELDS * points->grid->set[AWC_GROUP_U].length,
                                     sizeof *coefficients);
    awc_status status = coefficients ? choose_mask0(points, coefficients, mask0) : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = move_to(points, mask0, coefficients);
    else
        awc_mask_destroy(mask0);
    awc_free(context, coefficients);
    return status;
}

/* The least time in which a wave can cross the adjacent zone. */
static double crossing_time(const awc_points *points) {
    const awc_model *model = points->model;
    const double cell = fmin(model->axis[0].spacing, model->axis[1].spacing) *
                        (double)awc_plan_step(&points->plan, points->grid->finest);
    return ZONE_WIDTH * cell * sqrt(awc_scene_get_bounds(model->scene)->min_permittivity);
}

awc_status awc_points_adapt(void *engine, double time, double time_step) {
    awc_points *points = engine;
    if (time == points->adapted_at ||
        time + time_step <= points->adapted_at + crossing_time(points))
        return AWC_OK;
    AWC_TRY(awc_points_regrid(points));
    points->adapted_at = time;
    return AWC_OK;
}

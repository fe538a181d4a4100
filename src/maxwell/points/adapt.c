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

/* A source makes details out of nothing, as far from it as a stencil reaches. */
static awc_status pin_drive(const awc_points *points, const awc_drive *drive, awc_mask *mask) {
    const awc_wavelet *plan = &points->lattice.plan;
    const int reach = 2 * plan->order - 2;
    for (int64_t i = 0; i < drive->count; i++) {
        int64_t low[AWC_MAX_DIMENSION] = {0}, high[AWC_MAX_DIMENSION] = {0};
        for (int axis = 0; axis < 2; axis++) {
            const int64_t index = drive->index[i][axis], last = plan->size[axis] - 1;
            low[axis] = index > reach ? index - reach : 0;
            high[axis] = index + reach < last ? index + reach : last;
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
    awc_mask_settle(mask);
    return awc_mask_close(mask);
}

/* Where an unknown goes in an array that is laid out like the grid's state. */
static double *part(const awc_point_grid *grid, double *all, int unknown) {
    return all + (grid->unknown[unknown] - grid->state);
}

static void forward(awc_points *points, int unknown, double *coefficients) {
    awc_point_grid *grid = points->grid;
    const awc_view *view = &awc_set_of(grid, unknown)->view;
    awc_points_set_parity(points, grid, unknown);
    awc_sheet_load(&grid->sheet, view, grid->unknown[unknown]);
    awc_sheet_forward(&grid->sheet, view);
    awc_sheet_store(&grid->sheet, view, part(grid, coefficients, unknown));
}

static void inverse(awc_points *points, awc_point_grid *grid, int unknown) {
    const awc_view *view = &awc_set_of(grid, unknown)->view;
    awc_points_set_parity(points, grid, unknown);
    awc_sheet_load(&grid->sheet, view, grid->unknown[unknown]);
    awc_sheet_inverse(&grid->sheet);
    awc_sheet_store(&grid->sheet, view, grid->unknown[unknown]);
}

static awc_status choose_mask0(awc_points *points, double *coefficients, awc_mask *mask0) {
    awc_point_grid *grid = points->grid;
    for (int field = 0; field < AWC_FIELDS; field++) {
        forward(points, field, coefficients);
        AWC_TRY(awc_mask_threshold(mask0, awc_set_of(grid, field)->mask,
                                   part(grid, coefficients, field), awc_points_threshold(points)));
    }
    return awc_points_extend_mask(points, mask0);
}

/* Takes `mask0` over. The fields' coefficients are known already. */
static awc_status move_to(awc_points *points, awc_mask *mask0, double *coefficients) {
    awc_point_grid *old = points->grid, *grid = NULL;
    AWC_TRY(awc_point_grid_create(points, mask0, &grid));
    awc_status status = AWC_OK;
    for (int unknown = 0; unknown < AWC_UNKNOWNS && status == AWC_OK; unknown++) {
        if (unknown >= AWC_FIELDS)
            forward(points, unknown, coefficients);
        status =
            awc_sparse_transfer(awc_set_of(old, unknown)->mask, part(old, coefficients, unknown),
                                awc_set_of(grid, unknown)->mask, grid->unknown[unknown]);
        inverse(points, grid, unknown);
    }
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
    AWC_TRY(awc_mask_create_on(&points->lattice, &mask0));
    double *coefficients = awc_alloc(context, points->grid->state_length, sizeof *coefficients);
    awc_status status = coefficients ? choose_mask0(points, coefficients, mask0) : AWC_ERROR_MEMORY;
    if (status == AWC_OK && !awc_mask_equal(mask0, points->grid->set[AWC_GROUP_U].mask))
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
                        (double)awc_plan_step(&points->lattice.plan, points->grid->finest);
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

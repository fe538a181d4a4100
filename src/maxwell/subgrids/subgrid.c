#include "maxwell/subgrids/subgrid.h"
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/engine.h"
#include "maxwell/simulation.h"
#include "maxwell/tiles/frontier.h"
#include "wavelet/filters.h"

#include <math.h>

enum { LOOKS_TO_SLEEP = 4 };
/* The share of its own bound that a subgrid's step may take. */
static const double STEP_SHARE = 0.97;
static const double MAX_CELLS = 0x1p28, MAX_STEPS = 0x1p20;

static awc_status describe(awc_subgrid *subgrid, const awc_model *outer) {
    awc_model *model = &subgrid->model;
    *model = *outer;
    model->grid = AWC_GRID_FULL;
    model->min_level = model->max_level;
    model->scene = NULL;
    model->region_count = model->drive_count = model->subgrid_count = 0;
    for (int a = 0; a < 2; a++) {
        subgrid->first[a] = awc_extent_lay_out(&subgrid->extent, outer, a, model->axis + a);
        if ((double)model->axis[a].cells > MAX_CELLS)
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "a subgrid has %" PRId64 " cells along %c; the limit is 2^28",
                            model->axis[a].cells, "xz"[a]);
    }
    const awc_scene_frame frame = awc_model_frame(model);
    return awc_scene_create(&model->context, model->geometry, &frame, &model->scene);
}

/* Leapfrog answers the frequency w as continuous time does 2 sin(w h / 2) / h, and results are
 * corrected for the main grid's h. Longer sweeps make the subgrid agree with that in mid-band. */
static double sweep_share(const awc_model *model, double steps) {
    const double omega = (model->band.watched[0] + model->band.watched[1]) / 2;
    const double sine = fmin(0.5, omega * model->step / 2);
    return sine > 0 ? sin(asin(sine) / steps) / sine : 1 / steps;
}

static awc_status choose_steps(awc_subgrid *subgrid) {
    const awc_model *model = &subgrid->model;
    const double longest = STEP_SHARE * awc_step_bound(model) / model->step;
    AWC_REQUIRE(longest * MAX_STEPS > 1, "the materials allow a subgrid no time step");
    subgrid->steps = (int64_t)(1 / longest) | 1;
    while (sweep_share(model, (double)subgrid->steps) > longest)
        subgrid->steps += 2;
    subgrid->share = sweep_share(model, (double)subgrid->steps);
    return AWC_OK;
}

static awc_status archive_state(awc_subgrid *subgrid, awc_archive *archive) {
    awc_archive_integer(archive, &subgrid->dark_looks, 0, LOOKS_TO_SLEEP);
    for (int c = 0; c < 2; c++)
        awc_archive_doubles(archive, subgrid->lagging[c],
                            awc_window_size(subgrid->coupler.windows + AWC_FINE));
    return archive->status;
}

awc_status awc_subgrid_set_up(awc_subgrid *subgrid, const awc_extent *extent, awc_tiles *main_grid,
                              awc_archive *archive) {
    subgrid->extent = *extent;
    AWC_TRY(describe(subgrid, main_grid->model));
    AWC_TRY(choose_steps(subgrid));
    void *engine = NULL;
    AWC_TRY(awc_tile_engine.create(&subgrid->model, archive, &engine));
    subgrid->grid = engine;
    AWC_TRY(
        awc_coupler_set_up(&subgrid->coupler, extent, subgrid->first, main_grid, subgrid->grid));
    for (int c = 0; c < 2; c++) {
        subgrid->lagging[c] =
            awc_alloc(main_grid->context, awc_window_size(subgrid->coupler.windows + AWC_FINE),
                      sizeof *subgrid->lagging[c]);
        if (!subgrid->lagging[c])
            return AWC_ERROR_MEMORY;
    }
    return archive ? archive_state(subgrid, archive) : AWC_OK;
}

void awc_subgrid_release(awc_subgrid *subgrid) {
    for (int c = 0; c < 2 && subgrid->grid; c++)
        awc_free(subgrid->grid->context, subgrid->lagging[c]);
    awc_coupler_release(&subgrid->coupler);
    if (subgrid->grid)
        awc_tile_engine.destroy(subgrid->grid);
    awc_scene_destroy(subgrid->model.scene);
}

awc_status awc_subgrid_save(awc_subgrid *subgrid, awc_archive *archive) {
    AWC_TRY(awc_tile_engine.save(subgrid->grid, archive));
    return archive_state(subgrid, archive);
}

bool awc_subgrid_is_awake(const awc_subgrid *subgrid) {
    return subgrid->dark_looks < LOOKS_TO_SLEEP;
}

/* Either change errs by no more than the field that is there. */
void awc_subgrid_look(awc_subgrid *subgrid) {
    const awc_coupler *coupler = &subgrid->coupler;
    const awc_tiles *outer = coupler->grids[AWC_MAIN];
    if (outer->model->grid == AWC_GRID_FULL)
        return;
    const double cutoff = awc_tiles_cutoff(outer);
    const bool awake = awc_subgrid_is_awake(subgrid);
    const bool dark =
        awc_tiles_measure_window(outer, coupler->windows + AWC_MAIN) <= cutoff &&
        !awc_coupler_is_driven(coupler) &&
        (!awake || awc_tiles_measure_window(subgrid->grid, coupler->windows + AWC_FINE) <= cutoff);
    subgrid->dark_looks = dark ? subgrid->dark_looks + awake : 0;
    if (awake && !awc_subgrid_is_awake(subgrid))
        awc_tiles_clear_window(subgrid->grid, coupler->windows + AWC_FINE);
}

static void kick(awc_subgrid *subgrid, awc_group group, double length) {
    const double lengths[2] = {length, (double)subgrid->steps * subgrid->share * length};
    awc_coupler_kick(&subgrid->coupler, group, lengths);
}

void awc_subgrid_begin_stage(awc_subgrid *subgrid, double length_p) {
    kick(subgrid, AWC_GROUP_P, length_p);
}

void awc_subgrid_end_stage(awc_subgrid *subgrid, double length_p, double length_u) {
    const double h = subgrid->share * length_u;
    for (int64_t step = 0; step < subgrid->steps; step++) {
        awc_tile_engine.stage(subgrid->grid, step ? h : subgrid->share * length_p, h);
        if (step == subgrid->steps / 2)
            kick(subgrid, AWC_GROUP_U, length_u);
    }
    for (int c = 0; c < 2 && !subgrid->held; c++) {
        double *read = subgrid->coupler.values[AWC_FINE][c];
        subgrid->coupler.values[AWC_FINE][c] = subgrid->lagging[c];
        subgrid->lagging[c] = read;
    }
}

void awc_subgrid_close(awc_subgrid *subgrid, double length) {
    kick(subgrid, AWC_GROUP_P, length);
    awc_tile_engine.sweep(subgrid->grid, AWC_GROUP_P, subgrid->share * length);
    subgrid->closed = true;
}

static double sample_lagging(const awc_subgrid *subgrid, int field, const double position[2]) {
    const awc_forest *forest = &subgrid->grid->forest;
    int64_t points[2][2 * AWC_MAX_ORDER];
    double weights[2][2 * AWC_MAX_ORDER], sum = 0;
    int count[2];
    for (int a = 0; a < 2; a++) {
        int64_t first = 0;
        count[a] = awc_interpolation_weights(forest->order, position[a], &first, weights[a]);
        for (int t = 0; t < count[a]; t++) {
            points[a][t] = first + t;
            weights[a][t] *= awc_forest_fold(forest, field, a, 0, points[a] + t);
        }
    }
    const double *values = subgrid->lagging[field - AWC_PX];
    for (int i = 0; i < count[0]; i++)
        for (int k = 0; k < count[1]; k++)
            sum += weights[0][i] * weights[1][k] *
                   values[awc_window_offset(subgrid->coupler.windows + AWC_FINE, points[0][i],
                                            points[1][k])];
    return sum;
}

double awc_subgrid_blend(const awc_subgrid *subgrid, int field, const double position[2],
                         double value) {
    const double angle = awc_extent_angle(&subgrid->extent, position);
    if (angle == 0)
        return value;
    double own[1][2], fine = 0;
    for (int a = 0; a < 2; a++)
        own[0][a] = fmax(0, position[a] * subgrid->extent.factor - (double)subgrid->first[a]);
    if (field == AWC_U || subgrid->closed)
        (void)awc_tile_engine.sample(subgrid->grid, field, 1, (const double(*)[2])own, &fine);
    else
        fine = sample_lagging(subgrid, field, own[0]);
    return cos(angle) * value + sin(angle) * fine;
}

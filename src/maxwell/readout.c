/* Reading fields, materials, the grid and statistics. */
#include "awc/periodic.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/simulation.h"

#include <math.h>
#include <string.h>

static double read_statistic(awc_maxwell *maxwell, awc_statistic statistic) {
    const awc_model *model = &maxwell->model;
    const awc_progress *run = &maxwell->run;
    awc_census census;
    maxwell->ops->census(maxwell->engine, &census);
    switch (statistic) {
    case AWC_STAT_TIME:
        return run->time + run->ahead;
    case AWC_STAT_STEPS:
        return (double)run->steps;
    case AWC_STAT_TIME_STEP:
        return run->step;
    case AWC_STAT_POINTS:
        return (double)census.points;
    case AWC_STAT_PEAK_POINTS:
        return (double)run->peak_points;
    case AWC_STAT_COMPRESSION:
        return (double)census.points /
               (double)(awc_axis_points(model->axis, 0) * awc_axis_points(model->axis + 1, 0));
    case AWC_STAT_UPDATES:
        return run->updates;
    case AWC_STAT_BYTES:
        return (double)census.bytes;
    case AWC_STAT_PEAK_BYTES:
        return (double)run->peak_bytes;
    case AWC_STAT_MIN_LEVEL:
        return model->min_level;
    case AWC_STAT_MAX_LEVEL:
        return model->max_level;
    case AWC_STAT_SPACING_X:
        return model->axis[0].spacing;
    case AWC_STAT_SPACING_Z:
        return model->axis[1].spacing;
    default:
        return run->seconds[statistic - AWC_STAT_SECONDS_SETUP];
    }
}

awc_status awc_maxwell_get_statistic(awc_maxwell *maxwell, awc_statistic statistic, double *value) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_RANGE(statistic, AWC_STAT_TIME, AWC_STAT_SECONDS_MONITOR);
    AWC_REQUIRE_POINTER(value);
    AWC_TRY(awc_maxwell_start(maxwell));
    if (statistic == AWC_STAT_ENERGY) {
        AWC_TRY(awc_synchronize(maxwell, true));
        return maxwell->ops->energy(maxwell->engine, false, value);
    }
    *value = read_statistic(maxwell, statistic);
    return AWC_OK;
}

awc_status awc_maxwell_get_polarization(const awc_maxwell *maxwell,
                                        awc_polarization *polarization) {
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE_POINTER(polarization);
    *polarization = maxwell->settings.polarization;
    return AWC_OK;
}

awc_status awc_maxwell_get_domain(const awc_maxwell *maxwell, double box[4]) {
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE_POINTER(box);
    memcpy(box, maxwell->settings.domain.at, sizeof maxwell->settings.domain.at);
    return AWC_OK;
}

awc_status awc_maxwell_get_bloch(awc_maxwell *maxwell, unsigned *sides, double k[2]) {
    AWC_REQUIRE_POINTER(sides);
    AWC_REQUIRE_POINTER(k);
    AWC_TRY(awc_maxwell_start(maxwell));
    *sides =
        (maxwell->model.bloch[0] ? AWC_SIDES_X : 0U) | (maxwell->model.bloch[1] ? AWC_SIDES_Z : 0U);
    memcpy(k, maxwell->model.wave_vector, sizeof maxwell->model.wave_vector);
    return AWC_OK;
}

awc_status awc_maxwell_get_extent(awc_maxwell *maxwell, double box[4]) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(box);
    AWC_TRY(awc_maxwell_start(maxwell));
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = maxwell->model.axis + a;
        box[a] = axis->origin;
        box[2 + a] = axis->origin + (double)axis->cells * axis->spacing;
    }
    return AWC_OK;
}

static double permittivity_at(const awc_model *model, awc_component component,
                              const double position[2], awc_patch *patch) {
    static const int one[2] = {1, 1};
    int64_t point[2];
    for (int a = 0; a < 2; a++) {
        const int64_t nearest = (int64_t)(position[a] + 0.5),
                      points = awc_axis_points(model->axis + a, 0);
        point[a] = nearest < points                            ? nearest
                   : model->axis[a].end[1] == AWC_END_PERIODIC ? 0
                                                               : points - 1;
    }
    awc_scene_smooth(model->scene, point, 1, one, patch);
    const bool tensor = model->te && !patch->uniform;
    const double xx = patch->inverse[0][0], xz = tensor ? patch->inverse[1][0] : 0,
                 zz = tensor ? patch->inverse[2][0] : xx;
    if (component == AWC_EPSILON)
        return 2 / (xx + zz);
    return (component == AWC_EPSILON_XX   ? zz
            : component == AWC_EPSILON_ZZ ? xx
                                          : -xz) /
           (xx * zz - xz * xz);
}

enum { BATCH = 256 };

typedef struct grid_read {
    awc_component component;
    awc_span cells; /* the box, in finest cells */
    int64_t count[2], stride[2];
    awc_patch *patch; /* for a permittivity */
} grid_read;

/* Reads the points numbered `first` on, row by row. */
static awc_status read_batch(awc_maxwell *maxwell, const grid_read *job, int64_t first, int count,
                             double *values) {
    double positions[BATCH][2], samples[BATCH];
    for (int n = 0; n < count; n++) {
        awc_span_point(&job->cells, job->count, first + n, positions[n]);
        if (job->patch)
            samples[n] = permittivity_at(&maxwell->model, job->component, positions[n], job->patch);
    }
    if (!job->patch)
        AWC_TRY(awc_sample_component(maxwell, job->component, count, (const double(*)[2])positions,
                                     samples));
    for (int n = 0; n < count; n++)
        values[(first + n) % job->count[0] * job->stride[0] +
               (first + n) / job->count[0] * job->stride[1]] = samples[n];
    return AWC_OK;
}

static awc_status read_grid(awc_maxwell *maxwell, const grid_read *job, double *values) {
    const int64_t total = job->count[0] * job->count[1];
    for (int64_t first = 0; first < total; first += BATCH)
        AWC_TRY(read_batch(maxwell, job, first,
                           total - first < BATCH ? (int)(total - first) : BATCH, values));
    return AWC_OK;
}

awc_status awc_maxwell_get_field_grid(awc_maxwell *maxwell, awc_component component, double x0,
                                      double z0, double x1, double z1, int64_t nx, int64_t nz,
                                      double *values, int64_t stride_x, int64_t stride_z) {
    AWC_HOLD_TRAPS;
    const awc_span box = {{{x0, z0}, {x1, z1}}};
    grid_read job = {.component = component, .count = {nx, nz}, .stride = {stride_x, stride_z}};
    AWC_TRY(awc_check_component_range(component, AWC_EPSILON_ZZ));
    AWC_REQUIRE_POINTER(values);
    AWC_TRY(awc_check_box(&box, true));
    AWC_TRY(awc_check_strides(nx, nz, stride_x, stride_z));
    AWC_REQUIRE((stride_x != 0 || nx == 1) && (stride_z != 0 || nz == 1),
                "stride_%c is 0; each point needs a place of its own",
                stride_x || nx == 1 ? 'z' : 'x');
    AWC_TRY(awc_maxwell_start(maxwell));
    AWC_TRY(awc_locate_span(&maxwell->model, "a point to read", &box, &job.cells));
    if (awc_component_real(component) < AWC_EPSILON) {
        AWC_TRY(awc_check_component(&maxwell->model, component));
        AWC_TRY(awc_synchronize(maxwell, awc_component_field(component) != AWC_U));
        return read_grid(maxwell, &job, values);
    }
    job.patch = awc_alloc(&maxwell->model.context, 1, sizeof *job.patch);
    const awc_reentry found = awc_enter(maxwell);
    const awc_status status = job.patch ? read_grid(maxwell, &job, values) : AWC_ERROR_MEMORY;
    maxwell->reentry = found;
    awc_free(&maxwell->model.context, job.patch);
    return status;
}

awc_status awc_maxwell_get_field(awc_maxwell *maxwell, awc_component component, double x, double z,
                                 double *value) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_FINITE(x);
    AWC_REQUIRE_FINITE(z);
    AWC_REQUIRE_POINTER(value);
    return awc_maxwell_get_field_grid(maxwell, component, x, z, x, z, 1, 1, value, 1, 1);
}

static awc_status visit_grid(awc_maxwell *maxwell, awc_point_fn point, awc_tile_fn tile,
                             void *user) {
    AWC_REQUIRE(point || tile, "visit is NULL; a callback is needed");
    AWC_TRY(awc_maxwell_start(maxwell));
    const awc_reentry found = awc_enter(maxwell);
    const bool finished = point ? maxwell->ops->visit_points(maxwell->engine, point, user)
                                : !maxwell->ops->visit_tiles ||
                                      maxwell->ops->visit_tiles(maxwell->engine, tile, user);
    maxwell->reentry = found;
    return finished ? AWC_OK : AWC_FAIL(AWC_CANCELLED, "the callback cancelled the visit");
}

awc_status awc_maxwell_visit_points(awc_maxwell *maxwell, awc_point_fn visit, void *user) {
    AWC_HOLD_TRAPS;
    return visit_grid(maxwell, visit, NULL, user);
}

awc_status awc_maxwell_visit_tiles(awc_maxwell *maxwell, awc_tile_fn visit, void *user) {
    AWC_HOLD_TRAPS;
    return visit_grid(maxwell, NULL, visit, user);
}

typedef struct level_count {
    int level;
    int64_t count;
} level_count;

static int count_tile(double x0, double z0, double x1, double z1, int level, void *user) {
    (void)x0, (void)z0, (void)x1, (void)z1;
    level_count *tally = user;
    tally->count += level == tally->level;
    return 0;
}

awc_status awc_maxwell_count_tiles(awc_maxwell *maxwell, int level, int64_t *count) {
    AWC_HOLD_TRAPS;
    level_count tally = {level, 0};
    AWC_REQUIRE_POINTER(count);
    AWC_TRY(awc_maxwell_visit_tiles(maxwell, count_tile, &tally));
    *count = tally.count;
    return AWC_OK;
}

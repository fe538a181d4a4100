/* The calls that describe a simulation. */
#include "awc/periodic.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/monitors.h"

#include <math.h>

awc_settings awc_default_settings(const awc_span *domain) {
    const double pml = awc_box_shorter_side(domain) / 4;
    return (awc_settings){.domain = *domain,
                          .order = 4,
                          .min_level = -1,
                          .max_level = 9,
                          .pml = {{pml, pml}, {pml, pml}}};
}

awc_status awc_maxwell_set_polarization(awc_maxwell *maxwell, awc_polarization polarization) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(polarization, AWC_TM, AWC_TE);
    maxwell->settings.polarization = polarization;
    return AWC_OK;
}

awc_status awc_maxwell_set_grid(awc_maxwell *maxwell, awc_grid grid) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(grid, AWC_GRID_TILES, AWC_GRID_POINTS);
    maxwell->settings.grid = grid;
    return AWC_OK;
}

awc_status awc_maxwell_set_order(awc_maxwell *maxwell, int order) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(order, 2, 4);
    maxwell->settings.order = order;
    return AWC_OK;
}

awc_status awc_maxwell_set_filter(awc_maxwell *maxwell, awc_filter filter) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(filter, AWC_FILTER_AUTO, AWC_FILTER_DUAL);
    maxwell->settings.filter = filter;
    return AWC_OK;
}

awc_status awc_maxwell_set_integrator(awc_maxwell *maxwell, awc_integrator integrator) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(integrator, AWC_INTEGRATOR_AUTO, AWC_INTEGRATOR_FOURTH);
    maxwell->settings.integrator = integrator;
    return AWC_OK;
}

awc_status awc_maxwell_set_precision(awc_maxwell *maxwell, awc_precision precision) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(precision, AWC_PRECISION_DOUBLE, AWC_PRECISION_SINGLE);
    maxwell->settings.precision = precision;
    maxwell->settings.has_precision = true;
    return AWC_OK;
}

awc_status awc_maxwell_set_tolerance(awc_maxwell *maxwell, double tolerance) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE(tolerance == 0 || (tolerance >= 1e-8 && tolerance < 1),
                "tolerance is %g; it must be from 1e-8 to below 1, or 0 for none", tolerance);
    maxwell->settings.tolerance = tolerance;
    return AWC_OK;
}

awc_status awc_maxwell_set_max_level(awc_maxwell *maxwell, int level) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(level, 2, 28);
    maxwell->settings.max_level = level;
    maxwell->settings.resolution = 0;
    maxwell->settings.has_spacing = true;
    return AWC_OK;
}

awc_status awc_maxwell_set_resolution(awc_maxwell *maxwell, double points_per_unit) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_POSITIVE(points_per_unit);
    maxwell->settings.max_level = 0;
    maxwell->settings.resolution = points_per_unit;
    maxwell->settings.has_spacing = true;
    return AWC_OK;
}

awc_status awc_maxwell_set_min_level(awc_maxwell *maxwell, int level) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(level, -1, 28);
    maxwell->settings.min_level = level;
    return AWC_OK;
}

awc_status awc_maxwell_set_threshold(awc_maxwell *maxwell, double threshold, awc_scale scale) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_POSITIVE(threshold);
    AWC_REQUIRE_RANGE(scale, AWC_SCALE_ABSOLUTE, AWC_SCALE_PEAK);
    maxwell->settings.threshold = threshold;
    maxwell->settings.scale = scale;
    return AWC_OK;
}

awc_status awc_maxwell_add_level_region(awc_maxwell *maxwell, double x0, double z0, double x1,
                                        double z1, int lowest, int highest) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_check_describing(maxwell));
    AWC_TRY(awc_check_box(&(awc_span){{{x0, z0}, {x1, z1}}}, false));
    AWC_REQUIRE_RANGE(lowest, 0, INT32_MAX);
    AWC_REQUIRE_RANGE(highest, lowest, INT32_MAX);
    awc_settings *settings = &maxwell->settings;
    AWC_TRY(awc_reserve(&maxwell->model.context, &settings->regions, &settings->region_capacity,
                        settings->region_count + 1, sizeof *settings->regions));
    settings->regions[settings->region_count++] = (awc_region){{x0, z0}, {x1, z1}, lowest, highest};
    return AWC_OK;
}

static awc_status set_ends(awc_maxwell *maxwell, unsigned sides, awc_end end, double thickness) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(sides, 1, AWC_SIDES_ALL);
    maxwell->settings.has_ends |= sides;
    for (int n = 0; n < 4; n++)
        if (sides >> n & 1) {
            maxwell->settings.end[n / 2][n % 2] = end;
            maxwell->settings.pml[n / 2][n % 2] = thickness;
            maxwell->settings.magnetic[n / 2][n % 2] = maxwell->settings.bloch[n / 2] = false;
            maxwell->settings.wave_vector[n / 2] = 0;
        }
    return AWC_OK;
}

awc_status awc_maxwell_set_pml(awc_maxwell *maxwell, unsigned sides, double thickness) {
    AWC_REQUIRE_POSITIVE(thickness);
    return set_ends(maxwell, sides, AWC_END_PML, thickness);
}

awc_status awc_maxwell_set_conductor(awc_maxwell *maxwell, unsigned sides) {
    return set_ends(maxwell, sides, AWC_END_CONDUCTOR, 0);
}

awc_status awc_maxwell_set_magnetic_wall(awc_maxwell *maxwell, unsigned sides) {
    AWC_TRY(set_ends(maxwell, sides, AWC_END_CONDUCTOR, 0));
    for (int n = 0; n < 4; n++)
        maxwell->settings.magnetic[n / 2][n % 2] |= sides >> n & 1;
    return AWC_OK;
}

awc_status awc_maxwell_set_periodic(awc_maxwell *maxwell, unsigned sides) {
    AWC_REQUIRE(sides == AWC_SIDES_X || sides == AWC_SIDES_Z || sides == AWC_SIDES_ALL,
                "sides is %u; a period needs AWC_SIDES_X, AWC_SIDES_Z or AWC_SIDES_ALL", sides);
    return set_ends(maxwell, sides, AWC_END_PERIODIC, 0);
}

awc_status awc_maxwell_set_bloch(awc_maxwell *maxwell, unsigned sides, double kx, double kz) {
    AWC_HOLD_TRAPS;
    const double k[2] = {kx, kz};
    for (int a = 0; a < 2; a++) {
        AWC_REQUIRE(fabs(k[a]) <= 1e100, "k%c is %g; it must be finite and at most 1e100 in size",
                    "xz"[a], k[a]);
        AWC_REQUIRE(k[a] == 0 || sides >> 2 * a & 3,
                    "k%c is %g; it must be 0, since that axis is not among the sides", "xz"[a],
                    k[a]);
    }
    AWC_TRY(awc_maxwell_set_periodic(maxwell, sides));
    for (int a = 0; a < 2; a++)
        if (sides >> 2 * a & 3) {
            maxwell->settings.bloch[a] = true;
            maxwell->settings.wave_vector[a] = k[a];
        }
    return AWC_OK;
}

awc_status awc_maxwell_set_geometry(awc_maxwell *maxwell, const awc_geometry *geometry) {
    AWC_TRY(awc_check_describing(maxwell));
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        if (spectrum->zone)
            return AWC_FAIL(AWC_ERROR_STATE,
                            "a design lies over the geometry; set that before adding designs");
    awc_geometry *copy = NULL;
    if (geometry)
        AWC_TRY(awc_geometry_clone(&maxwell->model.context, geometry, &copy));
    awc_geometry_destroy(maxwell->settings.geometry);
    maxwell->settings.geometry = copy;
    return AWC_OK;
}

awc_status awc_maxwell_set_time_step(awc_maxwell *maxwell, double time_step) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE(isfinite(time_step) && time_step >= 0,
                "time_step is %g; it must be above 0, or 0 for the library's choice", time_step);
    maxwell->settings.time_step = time_step;
    return AWC_OK;
}

static void replace_initial(awc_maxwell *maxwell, awc_component component, awc_initial initial) {
    awc_initial *kept = maxwell->settings.initial + awc_component_real(component) +
                        (awc_component_is_imaginary(component) ? AWC_COMPONENTS / 2 : 0);
    awc_free(&maxwell->model.context, kept->values);
    *kept = initial;
}

awc_status awc_maxwell_set_initial_field(awc_maxwell *maxwell, awc_component component,
                                         awc_field_fn field, void *user) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_TRY(awc_check_component_range(component, AWC_HZ));
    replace_initial(maxwell, component, (awc_initial){.function = field, .user = user});
    return AWC_OK;
}

awc_status awc_maxwell_set_initial_array(awc_maxwell *maxwell, awc_component component,
                                         const double *values, int64_t nx, int64_t nz,
                                         int64_t stride_x, int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_check_describing(maxwell));
    AWC_TRY(awc_check_component_range(component, AWC_HZ));
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_RANGE(nx, 2, INT32_MAX);
    AWC_REQUIRE_RANGE(nz, 2, INT32_MAX);
    AWC_TRY(awc_check_strides(nx, nz, stride_x, stride_z));
    double *copy = awc_alloc(&maxwell->model.context, nx * nz, sizeof *copy);
    if (!copy)
        return AWC_ERROR_MEMORY;
    for (int64_t k = 0; k < nz; k++)
        for (int64_t i = 0; i < nx; i++) {
            const double value = values[i * stride_x + k * stride_z];
            if (!isfinite(value)) {
                awc_free(&maxwell->model.context, copy);
                return AWC_FAIL(AWC_ERROR_ARGUMENT,
                                "values has %g at (%" PRId64 ", %" PRId64 "); it must be finite",
                                value, i, k);
            }
            copy[k * nx + i] = value;
        }
    replace_initial(maxwell, component, (awc_initial){.values = copy, .count = {nx, nz}});
    return AWC_OK;
}

awc_status awc_maxwell_set_initial_region(awc_maxwell *maxwell, double x0, double z0, double x1,
                                          double z1) {
    const awc_span region = {{{x0, z0}, {x1, z1}}};
    AWC_TRY(awc_check_describing(maxwell));
    AWC_TRY(awc_check_box(&region, false));
    maxwell->settings.initial_region = region;
    maxwell->settings.has_initial_region = true;
    return AWC_OK;
}

awc_status awc_maxwell_set_memory_limit(awc_maxwell *maxwell, int64_t bytes) {
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE_RANGE(bytes, 1, INT64_MAX);
    maxwell->model.memory_limit = bytes;
    return AWC_OK;
}

awc_status awc_maxwell_set_progress(awc_maxwell *maxwell, awc_progress_fn progress, int64_t every,
                                    void *user) {
    AWC_REQUIRE_POINTER(maxwell);
    if (progress)
        AWC_REQUIRE_RANGE(every, 1, INT64_MAX);
    maxwell->progress = progress;
    maxwell->progress_every = every;
    maxwell->progress_user = user;
    return AWC_OK;
}

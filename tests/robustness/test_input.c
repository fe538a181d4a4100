/* Bad input to the stepper gets a status and a message that names the cause, and loses nothing. */
#include "device.h"
#include "tape.h"

#include <float.h>

#define BAD(call, words) FAILS(call, AWC_ERROR_ARGUMENT, words)

static awc_maxwell *create_on(int grid) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, -1, -1, 1, 1, &maxwell));
    OK(awc_maxwell_set_grid(maxwell, (awc_grid)grid));
    OK(awc_maxwell_set_max_level(maxwell, 5));
    return maxwell;
}

static double constant(double x, double z, void *user) {
    (void)x, (void)z;
    return *(const double *)user;
}

START_TEST(bad_domains_are_refused) {
    awc_maxwell *maxwell = NULL;
    BAD(awc_maxwell_create(NULL, 0, 0, 1, 1, NULL), "maxwell is NULL");
    BAD(awc_maxwell_create(NULL, NAN, 0, 1, 1, &maxwell), "x0 is nan");
    BAD(awc_maxwell_create(NULL, 0, 0, 1, INFINITY, &maxwell), "z1 is inf");
    BAD(awc_maxwell_create(NULL, 0, 0, 0, 1, &maxwell), "above x0");
    BAD(awc_maxwell_create(NULL, 0, 2, 1, 1, &maxwell), "above z0");
    BAD(awc_maxwell_create(NULL, 0, 0, 1e-200, 1, &maxwell), "at least 1e-100");
    ck_assert_ptr_null(maxwell);
    OK(awc_maxwell_create(NULL, 1e15, 0, 1e15 + 1, 1, &maxwell));
    BAD(awc_maxwell_start(maxwell), "move it to the origin");
    awc_maxwell_destroy(maxwell);
    awc_maxwell_destroy(NULL);
}
END_TEST

static void refuse_settings(awc_maxwell *m) {
    BAD(awc_maxwell_set_polarization(m, (awc_polarization)2), "polarization is 2");
    BAD(awc_maxwell_set_grid(m, (awc_grid)3), "grid is 3");
    BAD(awc_maxwell_set_order(m, 1), "order is 1; it must be from 2 to 4");
    BAD(awc_maxwell_set_order(m, 5), "order is 5");
    BAD(awc_maxwell_set_filter(m, (awc_filter)3), "filter is 3");
    BAD(awc_maxwell_set_integrator(m, (awc_integrator)3), "integrator is 3");
    BAD(awc_maxwell_set_max_level(m, 29), "level is 29");
    BAD(awc_maxwell_set_min_level(m, -2), "level is -2");
    BAD(awc_maxwell_set_resolution(m, 0), "points_per_unit is 0");
    BAD(awc_maxwell_set_resolution(m, NAN), "points_per_unit is nan");
    BAD(awc_maxwell_set_tolerance(m, 1), "tolerance is 1");
    BAD(awc_maxwell_set_threshold(m, -1, AWC_SCALE_PEAK), "threshold is -1");
    BAD(awc_maxwell_set_threshold(m, 1, (awc_scale)2), "scale is 2");
    BAD(awc_maxwell_add_level_region(m, 0, 0, 1, 1, 5, 4), "highest is 4");
    BAD(awc_maxwell_add_level_region(m, 0, NAN, 1, 1, 4, 5), "z0 is nan");
    BAD(awc_maxwell_set_pml(m, 16, 1), "sides is 16");
    BAD(awc_maxwell_set_pml(m, AWC_SIDES_X, 0), "thickness is 0");
    BAD(awc_maxwell_set_conductor(m, 0), "sides is 0");
    BAD(awc_maxwell_set_periodic(m, AWC_SIDE_X_LOW), "AWC_SIDES_X");
    BAD(awc_maxwell_set_time_step(m, -1), "time_step is -1");
    BAD(awc_maxwell_set_time_step(m, INFINITY), "time_step is inf");
    BAD(awc_maxwell_set_memory_limit(m, 0), "bytes is 0");
    BAD(awc_maxwell_set_initial_field(m, AWC_EPSILON, constant, NULL), "component is 6");
    BAD(awc_maxwell_set_initial_region(m, 1, 0, 0, 1), "above x0");
}

static void refuse_arrays(awc_maxwell *m) {
    const double values[4] = {0, 1, NAN, 3};
    BAD(awc_maxwell_set_initial_array(m, AWC_EY, NULL, 2, 2, 1, 2), "values is NULL");
    BAD(awc_maxwell_set_initial_array(m, AWC_EY, values, 1, 2, 1, 2), "nx is 1");
    BAD(awc_maxwell_set_initial_array(m, AWC_EY, values, 2, INT64_MAX, 1, 2), "nz is 9223");
    BAD(awc_maxwell_set_initial_array(m, AWC_EY, values, 2, 2, INT64_MIN, 2), "strides");
    BAD(awc_maxwell_set_initial_array(m, AWC_EY, values, 2, 2, 1, 2), "nan at (0, 1)");
    FAILS(awc_maxwell_set_initial_array(m, AWC_EY, values, INT32_MAX, INT32_MAX, 1, 1),
          AWC_ERROR_LIMIT, "2^32");
}

static void refuse_sources_and_monitors(awc_maxwell *m, awc_source *source) {
    awc_source *added = NULL;
    awc_probe *probe = NULL;
    awc_fourier *fourier = NULL;
    awc_flux *flux = NULL;
    BAD(awc_maxwell_add_point_source(m, AWC_EY, NAN, 0, &added), "x is nan");
    BAD(awc_maxwell_add_point_source(m, AWC_EY, 0, 0, NULL), "source is NULL");
    BAD(awc_maxwell_add_line_source(m, AWC_EY, 1, 1, 1, 1, &added), "needs a length");
    BAD(awc_maxwell_add_mode_source(m, 0, 0, 0, 1, -1, &added), "mode is -1");
    BAD(awc_maxwell_add_plane_wave(m, 0, 0, 1, 1, INFINITY, &added), "angle is inf");
    BAD(awc_source_set_gaussian(source, 0, 1), "frequency is 0");
    BAD(awc_source_set_gaussian(source, 1, NAN), "bandwidth is nan");
    BAD(awc_source_set_continuous(source, 1, -1), "ramp is -1");
    BAD(awc_source_set_waveform(source, NULL, 1, 1, NULL), "waveform is NULL");
    BAD(awc_source_set_amplitude(source, INFINITY, 0), "amplitude is inf");
    BAD(awc_maxwell_add_probe(m, AWC_EPSILON, 0, 0, &probe), "component is 6");
    BAD(awc_maxwell_add_fourier(m, AWC_EY, 0, 0, 1, 1, 0, 2, (double[]){1}, 1, &fourier),
        "nx is 0");
    BAD(awc_maxwell_add_flux_line(m, 0, 0, 0, 1, (double[]){1, NAN}, 2, &flux),
        "frequencies[1] is nan");
    BAD(awc_maxwell_add_flux_box(m, 0, 0, 1, 1, NULL, 1, &flux), "frequencies is NULL");
    ck_assert(!added && !probe && !fourier && !flux);
}

static void refuse_running_and_reading(awc_maxwell *m) {
    double value = 0;
    BAD(awc_maxwell_step(m, -1), "count is -1");
    BAD(awc_maxwell_run_until(m, NAN), "time is nan");
    BAD(awc_maxwell_run_until(m, 1e-3), "already");
    FAILS(awc_maxwell_run_until(m, 1e300), AWC_ERROR_LIMIT, "2^48 steps");
    BAD(awc_maxwell_run_until_decayed(m, 1, 10), "fraction is 1");
    BAD(awc_maxwell_run_until_decayed(m, 0.5, NAN), "max_time is nan");
    BAD(awc_maxwell_get_field(m, AWC_HY, 0, 0, &value), "TM has Ey, Hx and Hz");
    BAD(awc_maxwell_get_field(m, (awc_component)10, 0, 0, &value), "component is 10");
    BAD(awc_maxwell_get_field(m, AWC_EY, 0, NAN, &value), "z is nan");
    BAD(awc_maxwell_get_field(m, AWC_EY, 9, 0, &value), "x = 9; the grid reaches");
    BAD(awc_maxwell_get_field(m, AWC_EY, 0, 0, NULL), "value is NULL");
    BAD(awc_maxwell_get_field_grid(m, AWC_EY, 0, 0, 1, 1, 0, 1, &value, 1, 1), "nx is 0");
    BAD(awc_maxwell_get_field_grid(m, AWC_EY, 0, 0, 1, 1, 2, 2, &value, 1, 0), "stride_z is 0");
    BAD(awc_maxwell_get_statistic(m, (awc_statistic)99, &value), "statistic is 99");
    BAD(awc_maxwell_visit_points(m, NULL, NULL), "visit is NULL");
    BAD(awc_maxwell_save(m, NULL, NULL), "writer is NULL");
    BAD(awc_maxwell_load(m, NULL, NULL), "reader is NULL");
    FAILS(awc_maxwell_set_order(m, 3), AWC_ERROR_STATE, "has started");
    FAILS(awc_maxwell_set_geometry(m, NULL), AWC_ERROR_STATE, "has started");
}

START_TEST(refused_calls_change_nothing) {
    device subject = {.variant = _i};
    readings got, wanted;
    OK(run_device(NULL, subject, 12, &wanted));
    OK(describe(NULL, &subject));
    refuse_settings(subject.maxwell);
    refuse_arrays(subject.maxwell);
    refuse_sources_and_monitors(subject.maxwell, subject.source);
    OK(awc_maxwell_step(subject.maxwell, 6));
    refuse_running_and_reading(subject.maxwell);
    FAILS(awc_source_set_amplitude(subject.source, 2, 0), AWC_ERROR_STATE, "has started");
    OK(awc_maxwell_step(subject.maxwell, 6));
    OK(read_all(&subject, &got));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

/* Each is mended in turn on the one handle, which shows that a failed start leaves it open. */
START_TEST(settings_that_clash_fail_at_the_start) {
    awc_maxwell *m = create_on(_i);
    double value = NAN;
    OK(awc_maxwell_set_time_step(m, 0.2));
    BAD(awc_maxwell_step(m, 1), "CFL bound");
    OK(awc_maxwell_set_time_step(m, 0));
    OK(awc_maxwell_set_initial_field(m, AWC_EY, constant, &value));
    BAD(awc_maxwell_start(m), "initial Ey is nan");
    OK(awc_maxwell_set_initial_field(m, AWC_EY, NULL, NULL));
    OK(awc_maxwell_set_initial_field(m, AWC_EZ, constant, &value));
    BAD(awc_maxwell_start(m), "component is Ez");
    OK(awc_maxwell_set_initial_field(m, AWC_EZ, NULL, NULL));
    OK(awc_maxwell_set_periodic(m, AWC_SIDES_X));
    OK(awc_maxwell_set_conductor(m, AWC_SIDE_X_LOW));
    BAD(awc_maxwell_start(m), "only one end of x");
    OK(awc_maxwell_set_pml(m, AWC_SIDES_X, 1e30));
    FAILS(awc_maxwell_start(m), AWC_ERROR_LIMIT, "2^30");
    OK(awc_maxwell_set_pml(m, AWC_SIDES_X, 0.5));
    OK(awc_maxwell_set_resolution(m, 0.1));
    BAD(awc_maxwell_start(m), "at least 2");
    OK(awc_maxwell_set_resolution(m, 1e300));
    FAILS(awc_maxwell_start(m), AWC_ERROR_LIMIT, "2^28");
    OK(awc_maxwell_set_max_level(m, 28));
    OK(awc_maxwell_set_initial_field(m, AWC_EY, constant, &value));
    FAILS(awc_maxwell_start(m), AWC_ERROR_LIMIT, "initial region");
    OK(awc_maxwell_set_initial_field(m, AWC_EY, NULL, NULL));
    OK(awc_maxwell_set_min_level(m, 27));
    OK(awc_maxwell_add_level_region(m, -1, -1, 1, 1, 27, 28));
    if (_i != AWC_GRID_POINTS)
        FAILS(awc_maxwell_start(m), AWC_ERROR_LIMIT, "memory limit");
    OK(awc_maxwell_set_max_level(m, 5));
    if (_i != AWC_GRID_FULL)
        BAD(awc_maxwell_start(m), "coarsest level is 27");
    OK(awc_maxwell_set_min_level(m, -1));
    OK(awc_maxwell_set_grid(m, AWC_GRID_TILES));
    OK(awc_maxwell_step(m, 2));
    awc_maxwell_destroy(m);
}
END_TEST

START_TEST(bad_materials_sources_and_probes_are_refused) {
    awc_maxwell *m = create_on(_i);
    awc_geometry *geometry = NULL;
    awc_source *source = NULL;
    awc_probe *probe = NULL;
    double permittivity = 0;
    OK(awc_geometry_create(NULL, &geometry));
    BAD(awc_geometry_set_background(geometry, awc_dielectric(0)), "permittivity is 0");
    BAD(awc_geometry_add_circle(geometry, 0, 0, 1, awc_dielectric(-2)), "AWC_DRUDE");
    OK(awc_geometry_add_profile(geometry, -1, -1, 1, 1, constant, &permittivity));
    OK(awc_maxwell_set_geometry(m, geometry));
    BAD(awc_maxwell_start(m), "permittivity");
    permittivity = 2;
    OK(awc_maxwell_add_point_source(m, AWC_EY, 0, 0, &source));
    BAD(awc_maxwell_start(m), "no waveform");
    OK(awc_source_set_continuous(source, 20, 1));
    BAD(awc_maxwell_start(m), "cannot resolve");
    OK(awc_source_set_continuous(source, 1, 1));
    OK(awc_maxwell_add_probe(m, AWC_EY, 0, -7, &probe));
    BAD(awc_maxwell_start(m), "a probe has z = -7");
    awc_geometry_destroy(geometry);
    awc_maxwell_destroy(m);
}
END_TEST

START_TEST(the_points_grid_names_what_it_lacks) {
    device subject = {0};
    OK(describe(NULL, &subject));
    awc_maxwell *m = subject.maxwell;
    OK(awc_maxwell_set_grid(m, AWC_GRID_POINTS));
    FAILS(awc_maxwell_start(m), AWC_ERROR_UNSUPPORTED, "dispersive materials");
    OK(awc_maxwell_set_geometry(m, NULL));
    FAILS(awc_maxwell_start(m), AWC_ERROR_UNSUPPORTED, "mode or plane-wave sources");
    OK(awc_maxwell_set_periodic(m, AWC_SIDES_Z));
    FAILS(awc_maxwell_start(m), AWC_ERROR_UNSUPPORTED, "periodic");
    OK(awc_maxwell_set_filter(m, AWC_FILTER_DUAL));
    FAILS(awc_maxwell_start(m), AWC_ERROR_UNSUPPORTED, "dual filter");
    OK(awc_maxwell_set_integrator(m, AWC_INTEGRATOR_FOURTH));
    FAILS(awc_maxwell_start(m), AWC_ERROR_UNSUPPORTED, "fourth-order");
    awc_maxwell_destroy(m);
}
END_TEST

static double goes_wrong(double time, void *user) {
    return time < 0.2 ? sin(time) : *(const double *)user;
}

/* A waveform turns NaN, or drives the field past the largest double. */
START_TEST(a_field_that_is_no_longer_finite_stops_the_run) {
    awc_maxwell *m = create_on(_i % GRIDS);
    awc_source *source = NULL;
    double wrong = _i / GRIDS ? 1e308 : NAN, value = 0;
    tape medium = {0};
    OK(awc_maxwell_add_point_source(m, _i % 2 ? AWC_EY : AWC_HX, 0.1, 0.2, &source));
    OK(awc_source_set_waveform(source, goes_wrong, 1, INFINITY, &wrong));
    OK(awc_maxwell_run_until(m, 0.1));
    FAILS(awc_maxwell_step(m, INT64_MAX), AWC_ERROR_NUMERIC, "finite");
    ck_assert_double_le(statistic(m, AWC_STAT_STEPS), 64);
    FAILS(awc_maxwell_step(m, 1), AWC_ERROR_NUMERIC, "finite");
    FAILS(save_to(m, &medium), AWC_ERROR_NUMERIC, "finite");
    OK(awc_maxwell_get_field(m, AWC_EY, 0.1, 0.2, &value));
    ck_assert(!isfinite(value));
    awc_maxwell_destroy(m);
}
END_TEST

static int cancel(awc_maxwell *maxwell, void *user) {
    (void)maxwell, (void)user;
    return 1;
}

/* The number of steps to such a time overflows. */
START_TEST(the_largest_double_serves_as_no_time_limit) {
    device subject = {.variant = DRIVEN_VARIANTS + _i};
    OK(describe(NULL, &subject));
    OK(awc_maxwell_set_progress(subject.maxwell, cancel, 5, NULL));
    const double step = statistic(subject.maxwell, AWC_STAT_TIME_STEP);
    FAILS(awc_maxwell_run_until_decayed(subject.maxwell, 0.5, DBL_MAX), AWC_CANCELLED, "step 5");
    ck_assert_double_gt(statistic(subject.maxwell, AWC_STAT_TIME), step);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_domains_are_refused);
    tcase_add_loop_test(tests, refused_calls_change_nothing, 0, GRIDS);
    tcase_add_loop_test(tests, settings_that_clash_fail_at_the_start, 0, GRIDS);
    tcase_add_loop_test(tests, bad_materials_sources_and_probes_are_refused, 0, GRIDS);
    tcase_add_test(tests, the_points_grid_names_what_it_lacks);
    tcase_add_loop_test(tests, a_field_that_is_no_longer_finite_stops_the_run, 0, 2 * GRIDS);
    tcase_add_loop_test(tests, the_largest_double_serves_as_no_time_limit, 0, GRIDS);
}

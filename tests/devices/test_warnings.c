/* Each warning comes with the set-up that earns it, and goes once its remedy is taken. */
#include "support.h"

#include <stdio.h>

enum { NONE = -1 };

/* The simulation has this one warning, with `words` in its message, or has NONE. */
static void expect_warning(const awc_maxwell *maxwell, int wanted, const char *words) {
    int64_t count = -1;
    awc_warning code = 0;
    const char *message = "";
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t i = 0; i < count; i++) {
        OK(awc_maxwell_get_warning(maxwell, i, &code, &message));
        ck_assert_msg((int)code == wanted && strstr(message, words), "warning: %s", message);
    }
    ck_assert_int_eq(count, wanted != NONE);
}

static awc_maxwell *with_defaults(bool te, double x0, double z0, double x1, double z1) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, x0, z0, x1, z1, &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    return maxwell;
}

static awc_fourier *add_point(awc_maxwell *maxwell, double x, double z, double frequency) {
    awc_fourier *point = NULL;
    OK(awc_maxwell_add_fourier(maxwell, AWC_EY, x, z, x, z, 1, 1, &frequency, 1, &point));
    return point;
}

static double complex response(awc_fourier *point, awc_source *source, double frequency) {
    double parts[2];
    OK(awc_fourier_get_field(point, 0, parts));
    return (parts[0] + I * parts[1]) / spectrum_of(source, frequency);
}

/* A strip with a plane pulse of frequency 1 along it. */
static awc_maxwell *new_strip(double length, double resolution, double bandwidth,
                              awc_source **source) {
    awc_maxwell *maxwell = with_defaults(false, -2, 0, length, 0.5);
    OK(awc_maxwell_set_resolution(maxwell, resolution));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_X, 1));
    OK(awc_maxwell_add_plane_wave(maxwell, -1, -1, length + 1, 1, 0, source));
    OK(awc_source_set_gaussian(*source, 1, bandwidth));
    return maxwell;
}

/* Quarter-wave pairs of the indices 2 and 1 pass 2 / (2^n + 2^-n) of the field. */
START_TEST(a_deep_stop_band_is_right_or_at_the_floor) {
    static const struct {
        int pairs;
        double threshold, time;
        int warning;
        const char *remedy;
    } cases[] = {{10, 0, 70, NONE, ""},
                 {17, 0, 70, AWC_WARNING_THRESHOLD_FLOOR, "lower the threshold"},
                 {20, 0, 70, AWC_WARNING_THRESHOLD_FLOOR, "lower the threshold"},
                 {20, 1e-7, 70, AWC_WARNING_NOT_DECAYED, "run longer"},
                 {17, 1e-7, 260, NONE, ""},
                 {17, 0, 260, NONE, ""}};
    const bool warns = cases[_i].warning != NONE;
    awc_source *source = NULL;
    awc_maxwell *maxwell = new_strip(9, warns ? 32 : 48, 0.3, &source);
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < cases[_i].pairs; n++)
        OK(awc_geometry_add_box(geometry, 0.375 * n, -INFINITY, 0.375 * n + 0.125, INFINITY,
                                awc_dielectric(4)));
    give_geometry(maxwell, geometry);
    if (cases[_i].threshold > 0)
        OK(awc_maxwell_set_threshold(maxwell, cases[_i].threshold, AWC_SCALE_PEAK));
    /* So small a cell would be complete, and have no floor, unless its one level is named. */
    if (cases[_i].warning == AWC_WARNING_THRESHOLD_FLOOR)
        OK(awc_maxwell_set_min_level(maxwell, 9));
    awc_fourier *point = add_point(maxwell, 8.5, 0, 1);
    OK(awc_maxwell_run_until(maxwell, cases[_i].time));
    const double share = cabs(response(point, source, 1)) / ldexp(2, -cases[_i].pairs);
    expect_warning(maxwell, cases[_i].warning, cases[_i].remedy);
    if (!warns)
        expect_error(share - 1, 1e-2, "mirror of %d pairs", cases[_i].pairs);
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double two_pulses(double time, void *second) {
    const double a = time - 10, b = time - 60;
    return exp(-a * a / 8) * sin(2 * PI * a) +
           *(const double *)second * exp(-b * b / 8) * sin(2 * PI * 1.6 * b);
}

/* The weak pulse is part of one waveform, or has a source of its own. */
START_TEST(a_weak_pulse_is_followed_unless_the_threshold_is_set) {
    const bool apart = _i & 2, fixed = _i & 4;
    double second = _i & 1 ? 1e-4 : 1e-2;
    awc_maxwell *maxwell = with_defaults(false, -3, -3, 3, 3);
    OK(awc_maxwell_set_resolution(maxwell, 20));
    if (fixed)
        OK(awc_maxwell_set_threshold(maxwell, 1e-4, AWC_SCALE_PEAK));
    awc_source *source = add_pulse(maxwell, AWC_EY, 0, 0, 1, 0.5), *other = NULL;
    if (apart) {
        other = add_pulse(maxwell, AWC_EY, 0, 0, 1.6, 0.15);
        OK(awc_source_set_amplitude(other, second, 0));
    } else {
        OK(awc_source_set_waveform(source, two_pulses, 1, 70, &second));
    }
    awc_fourier *point = add_point(maxwell, 2.5, 0, 1.6);
    OK(awc_maxwell_run_until(maxwell, fixed ? 0 : 80));
    if (!fixed) {
        const double k = 2 * PI * 1.6;
        const double complex both =
            1 + (other ? spectrum_of(other, 1.6) / spectrum_of(source, 1.6) : 0);
        expect_error(cabs(response(point, source, 1.6) / (-k / 4 * hankel(0, 2.5 * k) * both) - 1),
                     1e-3, "a pulse of %g after one of 1", second);
    }
    expect_warning(maxwell, fixed ? AWC_WARNING_THRESHOLD_FLOOR : NONE, "another's strength");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double ricker(double time, void *user) {
    (void)user;
    const double x = PI * (time - 4.5) / 3;
    return (1 - 2 * x * x) * exp(-x * x);
}

/* Radar at 100 MHz over wet soil, in metres; a PML of 0 is left unset. */
static awc_maxwell *run_radar(double pml, double trace[20]) {
    awc_maxwell *maxwell = with_defaults(false, 0, 0, 6, 1);
    awc_source *source = NULL;
    OK(awc_maxwell_set_resolution(maxwell, 25));
    OK(awc_maxwell_set_time_step(maxwell, 0.01));
    if (pml > 0)
        OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, pml));
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, 0.7, (awc_material){16, 3.767, 0, NULL});
    OK(awc_maxwell_add_point_source(maxwell, AWC_EY, 1, 0.8, &source));
    OK(awc_source_set_waveform(source, ricker, 1.0 / 3, 9, NULL));
    for (int n = 0; n < 20; n++) {
        OK(awc_maxwell_run_until(maxwell, 6 + 0.5 * n));
        trace[n] = field_at(maxwell, AWC_EY, 4, 0.8);
    }
    return maxwell;
}

START_TEST(the_pml_suits_the_longest_wave_unless_it_is_set) {
    static const double thickness[3] = {3, 0, 0.25};
    double traces[3][20], peak = 0, errors[3] = {0};
    for (int run = 0; run < 3; run++) {
        awc_maxwell *maxwell = run_radar(thickness[run], traces[run]);
        expect_warning(maxwell, run == 2 ? AWC_WARNING_THIN_PML : NONE, "make it at least");
        awc_maxwell_destroy(maxwell);
        for (int n = 0; n < 20; n++) {
            peak = fmax(peak, fabs(traces[0][n]));
            errors[run] = worse(errors[run], fabs(traces[run][n] - traces[0][n]));
        }
    }
    expect_error(errors[1] / peak, 1e-3, "radar trace with the default PML");
    ck_assert_double_gt(errors[2] / peak, 1e-2);
}
END_TEST

static double click(double time, void *user) {
    (void)user;
    const double x = 20 * time - 5;
    return x * exp(-x * x / 2);
}

START_TEST(a_band_past_the_grid_is_named_although_its_centre_is_resolved) {
    const bool callback = _i & 1, fine = _i & 2;
    awc_maxwell *maxwell = new_simulation(false, 1, 1, fine ? 120 : 20, 1);
    awc_source *source = add_pulse(maxwell, AWC_EY, 0, 0, 1, 20);
    if (callback)
        OK(awc_source_set_waveform(source, click, 1, 0.5, NULL));
    OK(awc_maxwell_start(maxwell));
    expect_warning(maxwell, fine ? NONE : AWC_WARNING_BAND_UNRESOLVED, "set a resolution");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_geometry *silicon_guide(double width) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(1.44 * 1.44)));
    OK(awc_geometry_add_box(geometry, -INFINITY, -width / 2, INFINITY, width / 2,
                            awc_dielectric(3.48 * 3.48)));
    return geometry;
}

/* The finest level is kept round the middle, close along the guide, or well beside it. */
START_TEST(a_level_cap_is_named_if_it_meets_the_wave) {
    static const double kept[3][2] = {{0.5, 0.5}, {3, 0.6}, {3, 1.2}};
    const double f = 1 / 1.55, x = kept[_i][0], z = kept[_i][1];
    awc_maxwell *maxwell = new_simulation(true, 3, 2, 50, 1);
    awc_source *source = NULL;
    awc_flux *ports[2];
    give_geometry(maxwell, silicon_guide(0.44));
    OK(awc_maxwell_add_level_region(maxwell, -3, -2, 3, 2, 0, 8));
    OK(awc_maxwell_add_level_region(maxwell, -x, -z, x, z, 0, 9));
    OK(awc_maxwell_add_mode_source(maxwell, -2.5, -1.5, -2.5, 1.5, 0, &source));
    OK(awc_source_set_gaussian(source, f, 0.4));
    for (int n = 0; n < 2; n++)
        OK(awc_maxwell_add_flux_line(maxwell, 4 * n - 2, -1.5, 4 * n - 2, 1.5, &f, 1, ports + n));
    OK(awc_maxwell_run_until(maxwell, _i < 2 ? 18 : 50));
    if (_i == 2) {
        double power[2];
        for (int n = 0; n < 2; n++)
            OK(awc_flux_get_power(ports[n], power + n));
        expect_error(power[1] / power[0] - 1, 1e-3, "a guide with its far cladding capped");
    }
    expect_warning(maxwell, _i < 2 ? AWC_WARNING_LEVEL_CAP : NONE, "to level 8");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A cut, the gap between two boxes, a small disc, and a wedge that is thin at its tip alone. */
START_TEST(a_feature_below_the_spacing_is_named) {
    const bool fine = _i & 1;
    const awc_material air = awc_dielectric(1);
    awc_maxwell *maxwell = new_simulation(true, 1, 1, fine ? 100 : 32, 0.5);
    awc_geometry *geometry = silicon_guide(0.44);
    if (_i / 2 == 0)
        OK(awc_geometry_add_box(geometry, 0, -0.22, 0.02, 0.22, air));
    if (_i / 2 == 1)
        OK(awc_geometry_add_box(geometry, -INFINITY, 0.24, INFINITY, 0.6, awc_dielectric(12)));
    if (_i / 2 == 2)
        OK(awc_geometry_add_circle(geometry, 0.3, 0, 0.01, air));
    if (_i / 2 == 3)
        OK(awc_geometry_add_polygon(geometry, (double[]){-0.9, 0, 0.9, -0.15, 0.9, 0.15}, 3, air));
    give_geometry(maxwell, geometry);
    (void)add_pulse(maxwell, AWC_HY, -0.5, 0, 1 / 1.55, 0.2);
    OK(awc_maxwell_start(maxwell));
    expect_warning(maxwell, fine || _i / 2 == 3 ? NONE : AWC_WARNING_FEATURE_UNRESOLVED, "thinner");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A plug between two plates ends at their surfaces, or runs on beneath them. */
START_TEST(a_material_that_ends_on_a_conductor_is_named) {
    const double half = _i ? 0.6 : 0.3;
    awc_maxwell *maxwell = new_simulation(true, 1, 1, 32, 0.5);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, 0, -half, 0.3, half, awc_dielectric(4)));
    OK(awc_geometry_add_box(geometry, -INFINITY, 0.3, INFINITY, INFINITY, awc_conductor()));
    OK(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, -0.3, awc_conductor()));
    give_geometry(maxwell, geometry);
    (void)add_pulse(maxwell, AWC_HY, -0.5, 0, 0.5, 0.2);
    OK(awc_maxwell_start(maxwell));
    expect_warning(maxwell, _i ? NONE : AWC_WARNING_FEATURE_UNRESOLVED, "the conductor over it");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A slab of index 10 and half a wavelength thick passes all, once it has emptied. */
START_TEST(a_spectrum_is_doubted_until_the_field_has_decayed) {
    awc_source *source = NULL;
    awc_maxwell *maxwell = new_strip(1, 120, 1, &source);
    OK(awc_maxwell_set_grid(maxwell, _i ? AWC_GRID_FULL : AWC_GRID_TILES));
    give_box(maxwell, 0, -INFINITY, 0.25, INFINITY, awc_dielectric(100));
    awc_fourier *point = add_point(maxwell, 0.8, 0, 1);
    OK(awc_maxwell_run_until(maxwell, 5));
    expect_warning(maxwell, NONE, "");
    (void)response(point, source, 1);
    expect_warning(maxwell, AWC_WARNING_NOT_DECAYED, "still on");
    int decayed = 1;
    OK(awc_maxwell_await_decay(maxwell, 1e-8, 40, &decayed));
    ck_assert_int_eq(decayed, 0);
    ck_assert_double_lt(cabs(response(point, source, 1)), 0.97);
    expect_warning(maxwell, AWC_WARNING_NOT_DECAYED, "run longer");
    OK(awc_maxwell_await_decay(maxwell, 1e-8, 1000, &decayed));
    ck_assert_int_eq(decayed, 1);
    expect_error(cabs(response(point, source, 1)) - 1, 1e-2, "a resonant slab, once empty");
    expect_warning(maxwell, NONE, "");
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_limit_on_size_is_told_from_running_out_of_time) {
    awc_source *source = NULL;
    awc_maxwell *maxwell = new_strip(1, 20, 1, &source);
    int decayed = -1;
    OK(awc_maxwell_set_memory_limit(maxwell, 1));
    FAILS(awc_maxwell_await_decay(maxwell, 1e-6, 1, &decayed), AWC_ERROR_LIMIT, "memory limit");
    ck_assert_int_eq(decayed, -1);
    OK(awc_maxwell_set_memory_limit(maxwell, INT64_MAX));
    FAILS(awc_maxwell_await_decay(maxwell, 1e-6, 1, NULL), AWC_ERROR_ARGUMENT, "decayed");
    OK(awc_maxwell_await_decay(maxwell, 1e-6, 1, &decayed));
    ck_assert_int_eq(decayed, 0);
    awc_maxwell_destroy(maxwell);
}
END_TEST

static int put(const void *bytes, size_t size, void *file) {
    return fwrite(bytes, 1, size, file) != size;
}

static int64_t fetch(void *bytes, size_t size, void *file) {
    return (int64_t)fread(bytes, 1, size, file);
}

START_TEST(a_checkpoint_keeps_warnings) {
    awc_source *source = NULL;
    awc_maxwell *first = new_strip(1, 20, 1, &source), *second = new_strip(1, 20, 1, &source);
    awc_fourier *point = add_point(first, 0, 0, 1);
    (void)add_point(second, 0, 0, 1);
    FILE *file = tmpfile();
    double parts[2];
    ck_assert_ptr_nonnull(file);
    OK(awc_maxwell_run_until(first, 3));
    OK(awc_fourier_get_field(point, 0, parts));
    OK(awc_maxwell_save(first, put, file));
    ck_assert_int_eq(fseek(file, 0, SEEK_SET), 0);
    OK(awc_maxwell_load(second, fetch, file));
    expect_warning(second, AWC_WARNING_NOT_DECAYED, "run until it has decayed");
    OK(awc_maxwell_get_warning(second, 0, NULL, NULL));
    FAILS(awc_maxwell_get_warning(second, 1, NULL, NULL), AWC_ERROR_ARGUMENT, "index is 1");
    ck_assert_int_eq(fclose(file), 0);
    awc_maxwell_destroy(first);
    awc_maxwell_destroy(second);
}
END_TEST

/* A plane wave of amplitude w carries |w|^2 through each unit of length. */
START_TEST(a_flux_line_is_right_or_too_near_its_source) {
    const double f = 1, x = -1 + (_i + 0.5) / 20;
    awc_source *source = NULL;
    awc_flux *line = NULL;
    awc_maxwell *maxwell = new_strip(1, 20, 1, &source);
    double power = 0;
    OK(awc_maxwell_add_flux_line(maxwell, x, 0, x, 0.5, &f, 1, &line));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-8, 100));
    OK(awc_flux_get_power(line, &power));
    expect_warning(maxwell, _i < 4 ? AWC_WARNING_MONITOR_NEAR_SOURCE : NONE, "apart");
    if (_i >= 4)
        expect_error(power / 0.5 / pow(cabs(spectrum_of(source, f)), 2) - 1, 1e-3,
                     "flux %d cells from a source", _i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_maxwell *new_device(bool te, double length, double unit) {
    awc_maxwell *maxwell = with_defaults(te, 0, -2 * unit, length * unit, 2 * unit);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(1.444 * 1.444)));
    OK(awc_geometry_add_box(geometry, -INFINITY, -0.25 * unit, INFINITY, 0.25 * unit,
                            awc_dielectric(2.85 * 2.85)));
    give_geometry(maxwell, geometry);
    (void)add_pulse(maxwell, out_of_plane(te), unit, 0, 1 / (1.55 * unit), 0.2 / unit);
    return maxwell;
}

/* In points to a wavelength in the guide. */
static double default_density(bool te, double length, double unit) {
    awc_maxwell *maxwell = new_device(te, length, unit);
    const double spacing = statistic(maxwell, AWC_STAT_SPACING_X);
    expect_warning(maxwell, NONE, "");
    awc_maxwell_destroy(maxwell);
    return 1.55 * unit / 2.85 / spacing;
}

START_TEST(a_long_device_is_resolved_with_nothing_set) {
    const double tm = default_density(false, 73, 1), te = default_density(true, 73, 1);
    ck_assert(tm > 10 && te > tm && te < 25);
    ck_assert_double_eq_tol(default_density(true, 730, 1), te, 1e-9);
    ck_assert_double_eq_tol(default_density(true, 73, 1e-6), te, 1e-9);
}
END_TEST

/* The two supermodes beat, which moves sin^2(pi f (n0 - n1) x) of the power across. */
START_TEST(a_silicon_coupler_is_right_with_nothing_set) {
    const double f = 1 / 1.55, length = 13.5;
    awc_maxwell *maxwell = with_defaults(true, -2, -1, length, 1.52);
    awc_geometry *geometry = silicon_guide(0.22);
    awc_source *source = NULL;
    awc_flux *ports[2];
    double index[2], power[2];
    OK(awc_geometry_add_box(geometry, 0, 0.41, INFINITY, 0.63, awc_dielectric(3.48 * 3.48)));
    for (int n = 0; n < 2; n++) {
        OK(awc_mode_solve(NULL, geometry, AWC_TE, 1, -3, 1, 3.52, f, n, index + n, NULL, 0));
        OK(awc_maxwell_add_flux_line(maxwell, length, 1.26 * n - 1, length, 1.26 * n + 0.26, &f, 1,
                                     ports + n));
    }
    give_geometry(maxwell, geometry);
    OK(awc_maxwell_add_mode_source(maxwell, -1.5, -1, -1.5, 1, 0, &source));
    OK(awc_source_set_gaussian(source, f, 0.2));
    OK(awc_maxwell_run_until(maxwell, 120));
    expect_warning(maxwell, NONE, "");
    for (int n = 0; n < 2; n++)
        OK(awc_flux_get_power(ports[n], power + n));
    expect_error(power[1] / (power[0] + power[1]) -
                     pow(sin(PI * f * (index[0] - index[1]) * length), 2),
                 0.02, "cross power of a coupler at the default resolution");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A small device, or one that names a level or a step. */
START_TEST(level_nine_stays_where_a_program_relies_on_it) {
    const double length = _i == 0 ? 8 : 40;
    awc_maxwell *maxwell = new_device(true, length, 1);
    if (_i == 1)
        OK(awc_maxwell_set_min_level(maxwell, 8));
    if (_i == 2)
        OK(awc_maxwell_add_level_region(maxwell, 0, -1, 2, 1, 9, 9));
    if (_i == 3)
        OK(awc_maxwell_set_time_step(maxwell, 0.03));
    if (_i == 4)
        OK(awc_maxwell_set_max_level(maxwell, 9));
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_MAX_LEVEL), 9);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_SPACING_X), length / 512);
    expect_warning(maxwell, _i == 0 ? NONE : AWC_WARNING_BAND_UNRESOLVED, "set a resolution");
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_deep_stop_band_is_right_or_at_the_floor, 0, 6);
    tcase_add_loop_test(tests, a_weak_pulse_is_followed_unless_the_threshold_is_set, 0, 8);
    tcase_add_test(tests, the_pml_suits_the_longest_wave_unless_it_is_set);
    tcase_add_loop_test(tests, a_band_past_the_grid_is_named_although_its_centre_is_resolved, 0, 4);
    tcase_add_loop_test(tests, a_level_cap_is_named_if_it_meets_the_wave, 0, 3);
    tcase_add_loop_test(tests, a_feature_below_the_spacing_is_named, 0, 8);
    tcase_add_loop_test(tests, a_material_that_ends_on_a_conductor_is_named, 0, 2);
    tcase_add_loop_test(tests, a_spectrum_is_doubted_until_the_field_has_decayed, 0, 2);
    tcase_add_test(tests, a_limit_on_size_is_told_from_running_out_of_time);
    tcase_add_test(tests, a_checkpoint_keeps_warnings);
    tcase_add_loop_test(tests, a_flux_line_is_right_or_too_near_its_source, 0, 7);
    tcase_add_test(tests, a_long_device_is_resolved_with_nothing_set);
    tcase_add_test(tests, a_silicon_coupler_is_right_with_nothing_set);
    tcase_add_loop_test(tests, level_nine_stays_where_a_program_relies_on_it, 0, 5);
}

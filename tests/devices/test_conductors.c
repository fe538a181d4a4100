/* Perfect conductors as shapes, and conductivities that count as such. */
#include "support.h"

/* Copper, with lengths in metres. */
static const awc_material copper = {.permittivity = 1, .conductivity = 2e10};

static bool has_warning(const awc_maxwell *maxwell, awc_warning wanted) {
    int64_t count = 0;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t i = 0; i < count; i++) {
        awc_warning code = wanted;
        OK(awc_maxwell_get_warning(maxwell, i, &code, NULL));
        if (code == wanted)
            return true;
    }
    return false;
}

static double power_of(awc_flux *flux) {
    double power = 0;
    OK(awc_flux_get_power(flux, &power));
    return power;
}

static double mie_width(bool te, double k, double radius) {
    double width = 0;
    for (int m = 0; m < 20; m++) {
        const double x = k * radius;
        const double complex h = te ? m / x * hankel(m, x) - hankel(m + 1, x) : hankel(m, x);
        width += (m ? 8 : 4) / k * pow(creal(h) / cabs(h), 2);
    }
    return width;
}

/* At 40 points a wavelength: perfect in vacuum, and of a high conductivity in vacuum and glass. */
START_TEST(a_cylinder_scatters_as_the_mie_series_says) {
    const bool te = _i % 2;
    const double radius = (double[]){0.5, 0.3, 0.1}[_i / 2], index = _i / 2 == 2 ? 1.5 : 1;
    const double frequency = 1 / index, half = radius + 0.5;
    awc_maxwell *maxwell = new_simulation(te, half, half, 40, 0.5);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(index * index)));
    OK(awc_geometry_add_circle(geometry, 0.007, -0.011, radius,
                               _i < 2 ? awc_conductor()
                                      : (awc_material){.permittivity = 1, .conductivity = 2e7}));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    awc_flux *outside = NULL, *inside = NULL;
    const double box = radius + 0.2, near = radius + 0.03;
    OK(awc_maxwell_add_plane_wave(maxwell, -box, -box, box, box, 0.4, &source));
    OK(awc_source_set_gaussian(source, frequency, frequency));
    OK(awc_maxwell_add_flux_box(maxwell, -half, -half, half, half, &frequency, 1, &outside));
    OK(awc_maxwell_add_flux_box(maxwell, -near, -near, near, near, &frequency, 1, &inside));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-8, 60));

    const double intensity =
        pow(cabs(spectrum_of(source, frequency)), 2) * (te ? 1 / index : index);
    expect_error(fabs(power_of(outside) / intensity / mie_width(te, 2 * PI, radius) - 1), 0.01,
                 "conducting cylinder %s, radius %g: scattering width", te ? "TE" : "TM", radius);
    expect_error(fabs(power_of(inside) / (2 * near * intensity)), 0.01, "and its absorption");
    ck_assert(!has_warning(maxwell, AWC_WARNING_SKIN_DEPTH));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* One cell thick at 10 GHz, and a foil. The foil's position shows in the standing wave. */
START_TEST(a_copper_sheet_passes_nothing_and_reflects_in_phase) {
    const bool te = _i % 2;
    const double frequency = 1e10 / 299792458, front = 0.0103, probe = -0.004;
    awc_maxwell *maxwell = new_simulation(te, 0.004, 0.06, 1000, 0.02);
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    give_box(maxwell, -INFINITY, front, INFINITY, front + (_i < 2 ? 1e-3 : 2e-5), copper);
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_line_source(maxwell, out_of_plane(te), -0.004, -0.04, 0.004, -0.04,
                                   &source));
    OK(awc_source_set_gaussian(source, frequency, frequency));
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), 0, probe, 0, 0.012, 1, 2, &frequency, 1,
                               &fourier));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-10, 3));

    double complex field[2];
    OK(awc_fourier_get_field(fourier, 0, (double *)field));
    const double k = 2 * PI * frequency, phase = k * (front - probe);
    const double sent = cabs(spectrum_of(source, frequency)) / 2;
    expect_error(cabs(field[1]) / sent, 1e-6, "copper sheet %s: field passed", te ? "TE" : "TM");
    expect_error(fabs(cabs(field[0]) / sent - 2 * fabs(te ? cos(phase) : sin(phase))), 0.02,
                 "and the standing wave");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* At 20 points to a wavelength, for a mirror on either side and anywhere between two points. A
 * row of currents sends the wave, head on or at 45 degrees, and an empty cell gives its phase. */
static double complex field_before_mirror(bool te, double sine, double side, double front) {
    const double f = 1, at = -0.5 * side;
    awc_maxwell *maxwell = new_simulation(te, 0.2, 1.2, 20, 1.5);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, sine, 0));
    if (isfinite(front))
        give_box(maxwell, -INFINITY, side > 0 ? front : -INFINITY, INFINITY,
                 side > 0 ? INFINITY : -front, awc_conductor());
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_point_source(maxwell, out_of_plane(te), 0, -1.15 * side, &source));
    OK(awc_source_set_gaussian(source, f, 0.4));
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), 0, at, 0, at, 1, 1, &f, 1, &fourier));
    OK(awc_maxwell_run_until(maxwell, 36));
    double complex field = 0;
    OK(awc_fourier_get_field(fourier, 0, (double *)&field));
    awc_maxwell_destroy(maxwell);
    return field;
}

START_TEST(a_flat_mirror_reflects_with_the_right_phase) {
    const bool te = _i % 2;
    const double side = _i / 2 % 2 ? -1 : 1, sine = _i / 4 ? sqrt(0.5) : 0;
    const double complex incident = field_before_mirror(te, sine, side, INFINITY);
    double error = 0;
    for (int n = 0; n < 5; n++) {
        const double front = 0.5 + n * 0.0125 - (n > 3) * 0.023;
        const double complex reflection =
            (field_before_mirror(te, sine, side, front) / incident - 1) * (te ? 1 : -1);
        error = worse(error,
                      cabs(reflection - cexp(4 * PI * I * sqrt(1 - sine * sine) * (front + 0.5))));
    }
    expect_error(error, 5e-3, "mirror %+g, %s, sine %.2f: reflection", side, te ? "TE" : "TM",
                 sine);
}
END_TEST

/* The sheet runs through the PML at the wave's open sides, or between walls. */
START_TEST(an_open_plane_wave_stands_before_a_sheet) {
    enum { POINTS = 9 };
    const bool te = _i % 2;
    const double frequency = 1, front = 0.31, before = front - (te ? 0.5 : 0.75);
    awc_maxwell *maxwell = new_simulation(te, 1, 1, 24, 0.7);
    if (_i == 3)
        OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_X));
    if (_i == 2)
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    give_box(maxwell, -INFINITY, front, INFINITY, front + 0.001, awc_conductor());
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -1, -0.7, 1, 1, PI / 2, &source));
    OK(awc_source_set_gaussian(source, frequency, 1));
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), -1, before, 1, 0.6, POINTS, 2, &frequency,
                               1, &fourier));
    OK(awc_maxwell_run_until(maxwell, 30));
    double complex field[2 * POINTS];
    OK(awc_fourier_get_field(fourier, 0, (double *)field));
    const double sent = cabs(spectrum_of(source, frequency));
    double error = 0, leak = 0;
    for (int i = 0; i < POINTS; i++) {
        error = worse(error, fabs(cabs(field[i]) / sent / 2 - 1));
        leak = worse(leak, cabs(field[POINTS + i]) / sent);
    }
    expect_error(error, 0.01, "open wave on a sheet %s: antinode", te ? "TE" : "TM");
    expect_error(leak, 1e-6, "and behind it");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double noise_at(double x, double z, void *user) {
    (void)user;
    uint64_t seed = (uint64_t)(1e3 * (x + 100)) * 1000003 + (uint64_t)(1e3 * (z + 100));
    return random_real(&seed, -1, 1);
}

/* From wall to wall or through the PML, with the source a fifth of a cell from it. */
START_TEST(a_sheet_at_any_angle_is_watertight) {
    uint64_t seed = 40 + (uint64_t)_i;
    const bool te = _i % 2;
    const double angle = _i < 4 ? PI / 4 * (_i >= 2) : random_real(&seed, 0, PI);
    const double thickness = pow(10, random_real(&seed, -7, -1.5)), nx = -sin(angle),
                 nz = cos(angle);
    awc_maxwell *maxwell = new_simulation(te, 1.5, 1.5, 16, 1);
    if (_i % 3 == 0)
        OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_order(maxwell, 2 + _i / 2 % 3));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0.3, 0.2, 0.6, awc_dielectric(3)));
    OK(awc_geometry_add_rectangle(geometry, 0, 0, 20, thickness, angle, awc_conductor()));
    give_geometry(maxwell, geometry);
    const double gap = thickness / 2 + 0.0125;
    add_pulse(maxwell, out_of_plane(te), gap * nx, gap * nz, 0.7, 1);
    add_pulse(maxwell, te ? AWC_EX : AWC_HZ, gap * nx, gap * nz, 0.7, 1);
    OK(awc_maxwell_run_until(maxwell, 6));
    double lit = 0, dark = 0;
    for (int n = 0; n < 200; n++) {
        const double along = random_real(&seed, -1, 1),
                     off = gap * pow(50, random_real(&seed, 0, 1)) / 2 + thickness;
        for (int side = -1; side <= 1; side += 2) {
            double *most = side > 0 ? &lit : &dark;
            *most = worse(*most, fabs(field_at(maxwell, out_of_plane(te),
                                               along * nz + side * fmin(off, 0.4) * nx,
                                               -along * nx + side * fmin(off, 0.4) * nz)));
        }
    }
    ck_assert_double_gt(lit, 1e-4);
    ck_assert_double_le(dark, 1e-12 * lit);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The lowest round mode, whose wavenumber is a zero of J0 or of its slope. The glass fills the
 * cavity exactly, so the vacuum outside a foil must not be smoothed into it. */
START_TEST(a_filled_cavity_rings_at_a_zero_of_the_bessel_function) {
    const bool te = _i % 2, foil = _i / 2;
    const double exact = (te ? 3.8317060 : 2.4048256) / (2 * PI * 2);
    awc_maxwell *maxwell = new_simulation(te, 1.2, 1.2, 24, 0.4);
    awc_geometry *geometry = new_geometry();
    if (!foil)
        OK(awc_geometry_set_background(geometry, awc_conductor()));
    OK(awc_geometry_add_circle(geometry, 0.01, 0.02, 1, awc_dielectric(4)));
    if (foil)
        OK(awc_geometry_add_ring(geometry, 0.01, 0.02, 1, 1.001, awc_conductor()));
    give_geometry(maxwell, geometry);
    add_pulse(maxwell, out_of_plane(te), 0.01, 0.02, exact, exact);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, te ? AWC_HY : AWC_HZ, 1.01, 0.02, &probe));
    OK(awc_maxwell_run_until(maxwell, 50));
    const double energy = statistic(maxwell, AWC_STAT_ENERGY);
    OK(awc_maxwell_run_until(maxwell, 90));
    expect_error(fabs(statistic(maxwell, AWC_STAT_ENERGY) / energy - 1), 2e-3, "cavity: energy");
    const double *samples = NULL;
    int64_t count = 0;
    double first = 0, interval = 0, crossings[2] = {0}, half_periods = -1;
    OK(awc_probe_get_samples(probe, &count, &samples, &first, &interval));
    for (int64_t i = count / 2; i + 1 < count; i++)
        if (samples[i] * samples[i + 1] < 0)
            crossings[++half_periods > 0] = (double)i + samples[i] / (samples[i] - samples[i + 1]);
    const double frequency = half_periods / (2 * interval * (crossings[1] - crossings[0]));
    expect_error(fabs(frequency / exact - 1), 1.5e-3, "cavity %s%s: frequency", te ? "TE" : "TM",
                 foil ? " of foil" : "");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Between plates that run through the PML, with lines that end on, in and beyond them. */
START_TEST(parallel_plates_guide_their_modes) {
    const bool te = _i % 2;
    const int mode = _i == 3;
    const double frequency = 1, low = -0.313, high = 0.297, eps = 2.25;
    const double exact = sqrt(eps - pow((mode + !te) / (2 * frequency * (high - low)), 2));
    awc_maxwell *maxwell = new_simulation(te, 1.2, 0.5, 40, 0.6);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, low, INFINITY, high, awc_dielectric(eps)));
    OK(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, low, awc_conductor()));
    OK(awc_geometry_add_box(geometry, -INFINITY, high, INFINITY, high + 0.005, copper));
    const double ends[2] = {_i < 2 ? low : -0.45, _i < 2 ? high : 0.45};
    double index = 0;
    OK(awc_mode_solve(NULL, geometry, te ? AWC_TE : AWC_TM, 0, ends[0], 0, ends[1], frequency, mode,
                      &index, NULL, 0));
    ck_assert_double_eq_tol(index, exact, 1e-9);
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    awc_flux *ahead = NULL, *behind = NULL;
    OK(awc_maxwell_add_mode_source(maxwell, -0.6, ends[0], -0.6, ends[1], mode, &source));
    OK(awc_source_set_gaussian(source, frequency, 0.3));
    OK(awc_maxwell_add_flux_line(maxwell, 0.9, ends[0], 0.9, ends[1], &frequency, 1, &ahead));
    OK(awc_maxwell_add_flux_line(maxwell, -1, ends[0], -1, ends[1], &frequency, 1, &behind));
    OK(awc_maxwell_run_until(maxwell, 30));
    double forward[2], backward[2];
    OK(awc_flux_get_mode(ahead, mode, forward, backward));
    const double sent = pow(cabs(spectrum_of(source, frequency)), 2);
    expect_error(fabs(power_of(ahead) / sent - 1), 5e-3, "plates %s: power", te ? "TE" : "TM");
    expect_error(fabs(pow(hypot(forward[0], forward[1]), 2) / sent - 1), 5e-3, "and in the mode");
    expect_error(fabs(power_of(behind) / sent), 1e-4, "and backwards");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_geometry *random_shapes(uint64_t *seed, double permittivity) {
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < 6; n++) {
        const awc_material material =
            n % 3 == 1 ? awc_dielectric(n > 1 ? permittivity : 1) : awc_conductor();
        const double x = random_real(seed, -1, 1), z = random_real(seed, -1, 1);
        const double width = exp(random_real(seed, -6, -1)), size = random_real(seed, 0.1, 0.7);
        if (random_integer(seed, 0, 1))
            OK(awc_geometry_add_ring(geometry, x, z, size, size + width, material));
        else
            OK(awc_geometry_add_rectangle(geometry, x, z, 5 * size, width, random_real(seed, 0, PI),
                                          material));
    }
    return geometry;
}

/* Noise holds the shortest waves, which are the first to grow. */
START_TEST(random_conductors_are_stable_at_the_step_of_vacuum) {
    uint64_t seed = 7 + (uint64_t)_i;
    double step = 0;
    for (int pass = 0; pass < 2; pass++) {
        awc_maxwell *maxwell = new_simulation(_i % 2, 1, 1.1, 20, 0.5);
        OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_LEAPFROG));
        OK(awc_maxwell_set_filter(maxwell, AWC_FILTER_DUAL));
        OK(awc_maxwell_set_order(maxwell, 2 + _i / 2 % 3));
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
        if (_i < 6)
            OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_Z));
        OK(awc_maxwell_set_initial_field(maxwell, out_of_plane(_i % 2), noise_at, NULL));
        if (pass) {
            give_geometry(maxwell, random_shapes(&seed, _i < 6 ? 1 : 3));
            const double energy = statistic(maxwell, AWC_STAT_ENERGY);
            OK(awc_maxwell_step(maxwell, 3000));
            ck_assert_double_le(statistic(maxwell, AWC_STAT_ENERGY), 1.001 * energy);
            ck_assert(_i >= 6 || statistic(maxwell, AWC_STAT_TIME_STEP) == step);
        }
        step = statistic(maxwell, AWC_STAT_TIME_STEP);
        awc_maxwell_destroy(maxwell);
    }
}
END_TEST

/* Their sides are flat and have room before them, which gives them rows of their own. */
START_TEST(random_boxes_are_stable_at_the_longest_step) {
    uint64_t seed = 70 + (uint64_t)_i;
    awc_maxwell *maxwell = new_simulation(_i % 2, 1.6, 1.5, 20, 0.5);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_LEAPFROG));
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_time_step(maxwell, 0.9995 * sqrt(2) / (1.724 * 20)));
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane(_i % 2), noise_at, NULL));
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < 3; n++) {
        const double x = random_real(&seed, -2, 1), z = random_real(&seed, -2, 1),
                     width = random_real(&seed, 0.3, 1.5), height = exp(random_real(&seed, -5, 0));
        OK(awc_geometry_add_box(geometry, x, z, x + (n % 2 ? width : height),
                                z + (n % 2 ? height : width), awc_conductor()));
    }
    give_geometry(maxwell, geometry);
    const double energy = statistic(maxwell, AWC_STAT_ENERGY);
    OK(awc_maxwell_step(maxwell, 2000));
    ck_assert_double_le(statistic(maxwell, AWC_STAT_ENERGY), 1.001 * energy);
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double bump(double x, double z, void *user) {
    (void)user;
    return exp(-8 * (x * x + z * z));
}

/* No conductivity stalls the automatic integrator, and the awkward ones are warned of. */
START_TEST(a_conducting_block_keeps_the_step_long) {
    const double conductivity = (double[]){0, 1, 100, 1e4, 2e7, INFINITY}[_i];
    awc_maxwell *maxwell = new_simulation(_i % 2, 2, 2, 20, 1);
    give_box(maxwell, 0.8, -1, 1.5, 1,
             (awc_material){.permittivity = 1, .conductivity = conductivity});
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane(_i % 2), bump, NULL));
    const double energy = statistic(maxwell, AWC_STAT_ENERGY);
    OK(awc_maxwell_run_until(maxwell, 5));
    ck_assert_double_le(statistic(maxwell, AWC_STAT_STEPS), _i == 2 ? 4 * 133 : 133);
    ck_assert_double_le(statistic(maxwell, AWC_STAT_ENERGY), 0.1 * energy);
    ck_assert(has_warning(maxwell, AWC_WARNING_SKIN_DEPTH) == (_i == 2 || _i == 3));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A sheet of conductance 2 passes half of the field, however high its conductivity. */
START_TEST(a_resistive_film_is_no_perfect_conductor) {
    const double frequency = 1;
    awc_maxwell *maxwell = new_simulation(false, 0.1, 1, 40, 0.5);
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    give_box(maxwell, -INFINITY, 0.01, INFINITY, 0.01 + 1e-6,
             (awc_material){.permittivity = 1, .conductivity = 2e6});
    awc_source *source = NULL;
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_line_source(maxwell, AWC_EY, -0.1, -0.5, 0.1, -0.5, &source));
    OK(awc_source_set_gaussian(source, frequency, 1));
    OK(awc_maxwell_add_flux_line(maxwell, 0.1, 0.5, -0.1, 0.5, &frequency, 1, &flux));
    OK(awc_maxwell_run_until(maxwell, 15));
    const double sent = 0.2 * pow(cabs(spectrum_of(source, frequency)) / 2, 2);
    expect_error(fabs(fabs(power_of(flux)) / sent - 0.25), 5e-3, "resistive film: transmission");
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(what_cannot_hold_a_conductor_says_so) {
    awc_maxwell *maxwell = new_simulation(false, 1, 1, 16, 0.5);
    give_box(maxwell, -0.5, -0.5, 0.5, 0.5, awc_conductor());
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_POINTS));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_UNSUPPORTED, "points grid has no conductors");
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_filter(maxwell, AWC_FILTER_CENTRED));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_UNSUPPORTED, "centred filter");
    OK(awc_maxwell_set_filter(maxwell, AWC_FILTER_AUTO));
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -0.6, -0.9, 0.9, 0.9, 0, &source));
    OK(awc_source_set_gaussian(source, 0.5, 0.5));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "cells of a conductor");
    give_box(maxwell, 0, 0, 0.01, 0.01, awc_conductor());
    OK(awc_maxwell_start(maxwell));
    ck_assert(has_warning(maxwell, AWC_WARNING_FEATURE_UNRESOLVED));
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_status start_with_a_conductor(const awc_context *context) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0, 0, 0.3, awc_conductor()));
    awc_maxwell *maxwell = NULL;
    awc_status status = awc_maxwell_create(context, -0.5, -0.5, 0.5, 0.5, &maxwell);
    if (status == AWC_OK) {
        OK(awc_maxwell_set_resolution(maxwell, 16));
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
        status = awc_maxwell_set_geometry(maxwell, geometry);
    }
    if (status == AWC_OK)
        status = awc_maxwell_start(maxwell);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
    return status;
}

START_TEST(a_failed_allocation_leaks_nothing) {
    fail_each_allocation(start_with_a_conductor);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_cylinder_scatters_as_the_mie_series_says, 0, 6);
    tcase_add_loop_test(tests, a_copper_sheet_passes_nothing_and_reflects_in_phase, 0, 4);
    tcase_add_loop_test(tests, a_flat_mirror_reflects_with_the_right_phase, 0, 8);
    tcase_add_loop_test(tests, an_open_plane_wave_stands_before_a_sheet, 0, 4);
    tcase_add_loop_test(tests, a_sheet_at_any_angle_is_watertight, 0, 12);
    tcase_add_loop_test(tests, a_filled_cavity_rings_at_a_zero_of_the_bessel_function, 0, 4);
    tcase_add_loop_test(tests, parallel_plates_guide_their_modes, 0, 4);
    tcase_add_loop_test(tests, random_conductors_are_stable_at_the_step_of_vacuum, 0, 10);
    tcase_add_loop_test(tests, random_boxes_are_stable_at_the_longest_step, 0, 6);
    tcase_add_loop_test(tests, a_conducting_block_keeps_the_step_long, 0, 6);
    tcase_add_test(tests, a_resistive_film_is_no_perfect_conductor);
    tcase_add_test(tests, what_cannot_hold_a_conductor_says_so);
    tcase_add_test(tests, a_failed_allocation_leaks_nothing);
}

/* Sources and monitors beside interfaces, and skin depths. */
#include "library.h"

static bool warns(const awc_maxwell *maxwell, awc_warning wanted) {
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

/* Sommerfeld's integral for Ez at a height above a half-space, along a path under its pole. The
 * permittivity is over the emitter's own, and k is the wavenumber there. */
static double sommerfeld(double complex eps, double k, double height) {
    enum { STEPS = 4000 };
    double complex sum = 0;
    for (int n = 0; n < 2 * STEPS; n++) {
        const double t = (n % STEPS + 0.5) / STEPS, tail = 20 / (k * height);
        const double complex u = n < STEPS ? 8 * t - I * sin(PI * t) / 2 : 8 + tail * t * t,
                             du = n < STEPS ? 8 - I * PI * cos(PI * t) / 2 : 2 * tail * t,
                             above = I * csqrt(u * u - 1), below = I * csqrt(u * u - eps) / eps;
        sum += (above - below) / (above + below) * cexp(2 * I * k * height * above) * u * u /
               above * du / STEPS;
    }
    return 1 + 4 / PI * creal(sum);
}

static const double RED = 1 / 0.7;

/* The half-space lies below z = 0 for `side` 1, and above it for -1. */
static double purcell_factor(double own, awc_material other, double side, double height,
                             bool *warned) {
    awc_maxwell *maxwell = new_simulation(true, 0.3, 0.2, 100, 0.35);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(own)));
    OK(awc_geometry_add_box(geometry, -INFINITY, side > 0 ? -INFINITY : 0, INFINITY,
                            side > 0 ? 0 : INFINITY, other));
    give_geometry(maxwell, geometry);
    awc_ldos *ldos = NULL;
    double factor = 0;
    OK(awc_source_add_ldos(add_pulse(maxwell, AWC_EZ, 0, side * height, RED, RED), &RED, 1, &ldos));
    OK(awc_maxwell_run_until(maxwell, 12));
    OK(awc_ldos_get_density(ldos, NULL, &factor));
    *warned = warns(maxwell, AWC_WARNING_NEAR_SURFACE);
    awc_maxwell_destroy(maxwell);
    return factor;
}

START_TEST(an_emitter_beside_a_dielectric_has_sommerfelds_purcell_factor) {
    uint64_t seed = 11 + (uint64_t)_i;
    const double own = _i == 3 ? 12.25 : 1,
                 other = _i == 3   ? 1
                         : _i == 4 ? 2.25
                                   : 12.25,
                 height = _i == 0 ? 0.01 : random_real(&seed, 0.001, 0.03);
    bool warned = false;
    const double found =
        purcell_factor(own, awc_dielectric(other), _i % 2 ? -1 : 1, height, &warned);
    expect_error(fabs(found / sommerfeld(other / own, 2 * PI * RED * sqrt(own), height) - 1), 0.02,
                 "Ez in %g, %.2f cells from %g: Purcell factor", own, 100 * height, other);
    ck_assert(!warned);
}
END_TEST

/* Within a few cells the grid misses the loss to the shortest waves along the metal. */
START_TEST(an_emitter_beside_gold_is_near_its_value_and_warned_of) {
    const double height = (double[]){0.01, 0.02, 0.03, 0.08}[_i],
                 limit = (double[]){0.2, 0.05, 0.02, 0.02}[_i];
    const awc_material gold = from_library(GOLD);
    bool warned = false;
    const double found = purcell_factor(1, gold, 1, height, &warned);
    expect_error(fabs(found / sommerfeld(permittivity_of(gold, RED), 2 * PI * RED, height) - 1),
                 limit, "Ez %.0f cells from gold: Purcell factor", 100 * height);
    ck_assert(warned == (_i < 3));
}
END_TEST

static const double LAYERS[3] = {1, 6, 2}, SINE = 0.6;

/* Ez under a film, in it or above it, over Hy at the height `top` in the wave that leaves. */
static double complex ez_in_layers(const double film[2], double top, double z) {
    double complex h = 1, slope = I * sqrt(LAYERS[2] - SINE * SINE) / LAYERS[2];
    for (int n = 2;; n--) {
        const double bottom = n > 0 ? fmax(z, film[n - 1]) : z, q = sqrt(LAYERS[n] - SINE * SINE),
                     phase = 2 * PI * q * (bottom - top), y = q / LAYERS[n];
        const double complex next = h * cos(phase) + slope / y * sin(phase);
        slope = slope * cos(phase) - h * y * sin(phase);
        h = next;
        top = bottom;
        if (n == 0 || bottom == z)
            return -SINE * h / LAYERS[n];
    }
}

/* The line of points lies on the Bloch boundary. One film is too thin to have a clear place. */
START_TEST(monitors_read_the_side_that_they_are_on) {
    enum { POINTS = 24 };
    const double f = 1, film[2] = {0.013, 0.013 + (_i ? 0.04 : 0.2)}, top = 0.4,
                 low = film[0] - 0.03, high = film[1] + 0.03;
    awc_maxwell *maxwell = new_simulation(true, 0.1, 0.5, 80, 0.6);
    OK(awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, SINE, 0));
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < 2; n++)
        OK(awc_geometry_add_box(geometry, -INFINITY, film[n], INFINITY, INFINITY,
                                awc_dielectric(LAYERS[n + 1])));
    give_geometry(maxwell, geometry);
    add_pulse(maxwell, AWC_HY, 0, -0.45, f, 0.7);
    awc_fourier *line = NULL, *above = NULL;
    awc_probe *probes[2];
    OK(awc_maxwell_add_fourier(maxwell, AWC_EZ, -0.1, low, -0.1, high, 1, POINTS, &f, 1, &line));
    OK(awc_maxwell_add_fourier(maxwell, AWC_HY, -0.1, top, -0.1, top, 1, 1, &f, 1, &above));
    for (int n = 0; n < 2; n++)
        OK(awc_maxwell_add_probe(maxwell, AWC_EZ_IMAG, -0.1, film[0] + (n ? 1e-6 : -1e-6),
                                 probes + n));
    OK(awc_maxwell_run_until(maxwell, 24));

    double complex field[POINTS], leaving = 0;
    double error = 0, peak = 0;
    OK(awc_fourier_get_field(line, 0, (double *)field));
    OK(awc_fourier_get_field(above, 0, (double *)&leaving));
    for (int i = 0; i < POINTS; i++) {
        const double z = low + (high - low) * i / (POINTS - 1);
        error = worse(error, cabs(field[i] / leaving / ez_in_layers(film, top, z) - 1));
    }
    expect_error(error, 0.02, "Ez across film %d", _i);

    const double *samples[2];
    int64_t count = 0;
    error = 0;
    for (int n = 0; n < 2; n++)
        OK(awc_probe_get_samples(probes[n], &count, samples + n, NULL, NULL));
    for (int64_t i = 0; i < count; i++) {
        error = worse(error, fabs(samples[0][i] - LAYERS[1] * samples[1][i]));
        peak = fmax(peak, fabs(samples[0][i]));
    }
    expect_error(error / peak, 0.01, "and its jump between two probes");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* What a current along Ez, a fraction of a cell from a disc, sends to a far point. */
static double complex field_from(double length, bool half, bool swapped) {
    const double f = 1, near[2] = {0, 0.203}, far[2] = {0.25, 0.4};
    const double *source = swapped ? far : near, *monitor = swapped ? near : far;
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, half ? 0 : -0.3, -0.3, 0.3, 0.5, &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    OK(awc_maxwell_set_resolution(maxwell, 60));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.4));
    if (half)
        OK(awc_maxwell_set_magnetic_wall(maxwell, AWC_SIDE_X_LOW));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0, 0, 0.2, awc_dielectric(3)));
    give_geometry(maxwell, geometry);
    awc_source *current = NULL;
    awc_fourier *fourier = NULL;
    OK(length > 0 ? awc_maxwell_add_line_source(maxwell, AWC_EZ, -length / 2, near[1], length / 2,
                                                near[1], &current)
                  : awc_maxwell_add_point_source(maxwell, AWC_EZ, source[0], source[1], &current));
    OK(awc_source_set_gaussian(current, f, 2));
    OK(awc_maxwell_add_fourier(maxwell, AWC_EZ, monitor[0], monitor[1], monitor[0], monitor[1], 1,
                               1, &f, 1, &fourier));
    OK(awc_maxwell_run_until(maxwell, 12));
    double complex field = 0;
    OK(awc_fourier_get_field(fourier, 0, (double *)&field));
    field /= spectrum_of(current, f) * (length > 0 ? length : 1) * (half ? 2 : 1);
    awc_maxwell_destroy(maxwell);
    return field;
}

START_TEST(a_point_beside_a_disc_is_the_same_as_monitor_as_short_line_and_on_a_wall) {
    const double complex point = field_from(0, false, false);
    expect_error(cabs(field_from(0, false, true) / point - 1), 1e-3, "beside a disc: reciprocity");
    expect_error(cabs(field_from(0.004, false, false) / point - 1), 1e-3, "as a short line");
    expect_error(cabs(field_from(0, true, false) / point - 1), 2e-3, "on a wall");
}
END_TEST

START_TEST(a_monitor_in_the_near_field_of_such_a_source_is_warned_of) {
    const double f = 1, x = _i ? 0.4 : 0.2;
    awc_maxwell *maxwell = new_simulation(true, 0.5, 0.5, 40, 0.5);
    awc_fourier *fourier = NULL;
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, 0, awc_dielectric(2));
    add_pulse(maxwell, AWC_EZ, 0, 0.02, f, f);
    OK(awc_maxwell_add_fourier(maxwell, AWC_EZ, x, 0.2, x, 0.2, 1, 1, &f, 1, &fourier));
    OK(awc_maxwell_start(maxwell));
    ck_assert(warns(maxwell, AWC_WARNING_NEAR_SURFACE) == !_i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_status start_beside_a_disc(const awc_context *context) {
    const double f = 1;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    awc_probe *probe = NULL;
    awc_ldos *ldos = NULL;
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0, 0, 0.2, awc_dielectric(3)));
    awc_status status = awc_maxwell_create(context, -0.4, -0.4, 0.4, 0.4, &maxwell);
    if (status == AWC_OK && !(status = awc_maxwell_set_geometry(maxwell, geometry)) &&
        !(status = awc_maxwell_set_polarization(maxwell, AWC_TE)) &&
        !(status = awc_maxwell_set_resolution(maxwell, 20)) &&
        !(status = awc_maxwell_add_point_source(maxwell, AWC_EX, 0.15, 0.15, &source)) &&
        !(status = awc_source_set_gaussian(source, f, 1)) &&
        !(status = awc_source_add_ldos(source, &f, 1, &ldos)) &&
        !(status = awc_maxwell_add_probe(maxwell, AWC_EZ, 0, 0.21, &probe)))
        status = awc_maxwell_start(maxwell);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
    return status;
}

START_TEST(a_failed_allocation_leaks_nothing) {
    fail_each_allocation(start_beside_a_disc);
}
END_TEST

/* A resolution of 0 is the default. */
static awc_maxwell *new_wire(awc_material metal, double f, double radius, double half,
                             double resolution) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, -half, -half, half, half, &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    if (resolution > 0)
        OK(awc_maxwell_set_resolution(maxwell, resolution));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0, 0, radius, metal));
    give_geometry(maxwell, geometry);
    add_pulse(maxwell, AWC_HY, 0.9 * half, 0, f, 0.3 * f);
    return maxwell;
}

/* At these resolutions the wires absorb three to five times too much. */
START_TEST(a_skin_depth_that_the_grid_misses_is_warned_of) {
    awc_maxwell *maxwell = _i ? new_wire(from_library(SILVER), 1 / 9.0, 1, 3, 10)
                              : new_wire(from_library(GOLD), 1 / 1.55, 0.1, 0.6, 40);
    OK(awc_maxwell_start(maxwell));
    ck_assert(warns(maxwell, AWC_WARNING_SKIN_DEPTH));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Beyond some size that would take hours, and the warning is left to say so. */
START_TEST(the_default_resolution_follows_a_skin_depth) {
    const double f = 1 / 1.55, half = _i ? 20 : 1.5;
    const awc_material gold = from_library(GOLD);
    const double depth = 1 / (2 * PI * f * sqrt(cabs(permittivity_of(gold, f))));
    awc_maxwell *maxwell = new_wire(gold, f, 0.1, half, 0);
    const double cells = depth / statistic(maxwell, AWC_STAT_SPACING_X);
    ck_assert(_i ? cells < 1 : cells > 7 && cells < 9);
    ck_assert(warns(maxwell, AWC_WARNING_SKIN_DEPTH) == _i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The reflection of a lossless metal, at resolutions on both sides of the warning's. */
START_TEST(a_flat_metal_reflects_an_oblique_wave_as_fresnel_says_or_warns) {
    static const awc_susceptibility electrons = {AWC_DRUDE, 1, 4, 0};
    const double f = 1, sine = 0.6, cosine = 0.8, top = -0.0037, height = 0.3, eps = -15;
    double complex fields[2];
    bool warned = false;
    for (int n = 0; n < 2; n++) {
        awc_maxwell *maxwell = new_simulation(true, 0.1, 0.8, (double[]){40, 60, 80}[_i], 1);
        OK(awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, sine, 0));
        OK(awc_maxwell_set_time_step(maxwell, 0.005));
        if (n)
            give_box(maxwell, -INFINITY, -INFINITY, INFINITY, top,
                     (awc_material){1, 0, 1, &electrons});
        awc_fourier *fourier = NULL;
        add_pulse(maxwell, AWC_HY, 0, 0.75, f, 0.7);
        OK(awc_maxwell_add_fourier(maxwell, AWC_HY, 0, height, 0, height, 1, 1, &f, 1, &fourier));
        OK(awc_maxwell_run_until(maxwell, 24));
        OK(awc_fourier_get_field(fourier, 0, (double *)(fields + n)));
        warned = warns(maxwell, AWC_WARNING_SKIN_DEPTH);
        awc_maxwell_destroy(maxwell);
    }
    const double complex inside = I * sqrt(sine * sine - eps) / eps,
                         exact = (cosine - inside) / (cosine + inside) *
                                 cexp(4 * PI * I * cosine * (height - top));
    ck_assert(warned == (_i == 0));
    if (!warned)
        expect_error(cabs(fields[1] / fields[0] - 1 - exact), 0.01, "flat metal %d: reflection",
                     _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_emitter_beside_a_dielectric_has_sommerfelds_purcell_factor, 0, 5);
    tcase_add_loop_test(tests, an_emitter_beside_gold_is_near_its_value_and_warned_of, 0, 4);
    tcase_add_loop_test(tests, monitors_read_the_side_that_they_are_on, 0, 2);
    tcase_add_test(tests, a_point_beside_a_disc_is_the_same_as_monitor_as_short_line_and_on_a_wall);
    tcase_add_loop_test(tests, a_monitor_in_the_near_field_of_such_a_source_is_warned_of, 0, 2);
    tcase_add_test(tests, a_failed_allocation_leaks_nothing);
    tcase_add_loop_test(tests, a_skin_depth_that_the_grid_misses_is_warned_of, 0, 2);
    tcase_add_loop_test(tests, the_default_resolution_follows_a_skin_depth, 0, 2);
    tcase_add_loop_test(tests, a_flat_metal_reflects_an_oblique_wave_as_fresnel_says_or_warns, 0,
                        3);
}

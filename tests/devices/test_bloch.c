/* Bloch boundaries and magnetic walls, against the larger problems that they stand for. */
#include "robustness/tape.h"
#include "support.h"

static awc_maxwell *new_box(bool te, const double box[4], double resolution) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, box[0], box[1], box[2], box[3], &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_resolution(maxwell, resolution));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.75));
    return maxwell;
}

static double complex complex_field(awc_maxwell *maxwell, awc_component component, double x,
                                    double z) {
    return field_at(maxwell, component, x, z) +
           I * field_at(maxwell, (awc_component)(component + AWC_EX_IMAG), x, z);
}

/* Three periods of a shape across the seam, with a current beside it that turns by a third of a
 * cycle from each to the next; or one period with that phase. */
static awc_maxwell *new_row(bool te, int periods, double resolution, awc_material material) {
    awc_maxwell *maxwell = new_box(te, (double[]){0, -0.5, periods, 0.5}, resolution);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(periods == 1 ? awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, 1.0 / 3, 0)
                    : awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    OK(awc_maxwell_set_time_step(maxwell, 0.2 / resolution));
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < periods; n++) {
        OK(awc_geometry_add_circle(geometry, n + 0.0625, 0.203, 0.19, material));
        OK(awc_source_set_amplitude(
            add_pulse(maxwell, te ? AWC_EX : AWC_EY, n + 0.98, -0.23, 0.7, 3), 1, -2 * PI * n / 3));
    }
    give_geometry(maxwell, geometry);
    return maxwell;
}

START_TEST(one_period_stands_for_three) {
    static const awc_susceptibility term = {AWC_LORENTZ, 2, 1.1, 0.1};
    const awc_material materials[3] = {awc_dielectric(6), {2, 0.1, 1, &term}, awc_conductor()};
    const bool te = _i % 2;
    const double resolution = _i < 2 ? 21 : 32;
    awc_maxwell *one = new_row(te, 1, resolution, materials[_i / 2]),
                *three = new_row(te, 3, resolution, materials[_i / 2]);
    OK(awc_maxwell_run_until(one, 3));
    OK(awc_maxwell_run_until(three, 3));
    uint64_t seed = 5;
    double error = 0, largest = 0;
    for (int n = 0; n < 90; n++) {
        const double x = n < 6 ? n % 2 : random_real(&seed, 0, 1),
                     z = random_real(&seed, -0.5, 0.5);
        const awc_component component = n % 2 ? out_of_plane(te) : te ? AWC_EZ : AWC_HZ;
        const double wanted = field_at(three, component, x + n % 3, z);
        const double complex found =
            complex_field(one, component, x, z) * cexp(2 * PI * I * (n % 3) / 3);
        error = worse(error, fabs(creal(found) - wanted));
        largest = fmax(largest, fabs(wanted));
    }
    ck_assert(field_at(three, te ? AWC_HY_IMAG : AWC_EY_IMAG, 1, 0) == 0);
    expect_error(error / largest, 1e-9, "Bloch cell %d against three", _i);
    awc_maxwell_destroy(one);
    awc_maxwell_destroy(three);
}
END_TEST

static const double K[2] = {0.137, -0.291};

/* A pulse by a corner, with its images. */
static double images(double x, double z, void *imaginary) {
    double complex sum = 0;
    for (int n = 0; n < 9; n++) {
        const int i = n % 3 - 1, k = n / 3 - 1;
        sum += exp(-(pow(x - 0.3 - 5 * i, 2) + pow(z - 3.9 - 4 * k, 2)) / 0.02) *
               cexp(2 * PI * I * (5 * i * K[0] + 4 * k * K[1]));
    }
    return imaginary ? cimag(sum) : creal(sum);
}

START_TEST(levels_follow_a_pulse_across_both_seams) {
    awc_maxwell *runs[2];
    for (int n = 0; n < 2; n++) {
        runs[n] = new_box(false, (double[]){0, 0, 5, 4}, 40);
        OK(awc_maxwell_set_bloch(runs[n], AWC_SIDES_ALL, K[0], K[1]));
        OK(awc_maxwell_set_grid(runs[n], n ? AWC_GRID_FULL : AWC_GRID_TILES));
        OK(awc_maxwell_set_precision(runs[n],
                                     _i && !n ? AWC_PRECISION_SINGLE : AWC_PRECISION_DOUBLE));
        OK(awc_maxwell_set_filter(runs[n], AWC_FILTER_DUAL));
        OK(awc_maxwell_set_integrator(runs[n], AWC_INTEGRATOR_FOURTH));
        OK(awc_maxwell_set_initial_field(runs[n], AWC_EY, images, NULL));
        OK(awc_maxwell_set_initial_field(runs[n], AWC_EY_IMAG, images, runs));
        OK(awc_maxwell_run_until(runs[n], 0.8));
    }
    uint64_t seed = 7;
    double error = 0, energy = 0, compression = 1;
    for (int n = 0; n < 2000; n++) {
        const double x = random_real(&seed, 0, 5), z = random_real(&seed, 0, 4);
        error = worse(error, cabs(complex_field(runs[0], AWC_EY, x, z) -
                                  complex_field(runs[1], AWC_EY, x, z)));
    }
    OK(awc_maxwell_get_statistic(runs[0], AWC_STAT_ENERGY, &energy));
    OK(awc_maxwell_get_statistic(runs[0], AWC_STAT_COMPRESSION, &compression));
    expect_error(error, 1e-4, "Bloch tiles against the full grid");
    expect_error(fabs(energy / (PI * 0.02 / 4) - 1), 1e-4, "Bloch tiles: energy");
    ck_assert_double_lt(compression, 0.9);
    awc_maxwell_destroy(runs[0]);
    awc_maxwell_destroy(runs[1]);
}
END_TEST

static const double FREQUENCIES[] = {0.9, 1, 1.1};

static awc_status describe_grating(const awc_context *context, double size, awc_maxwell **maxwell,
                                   awc_flux **flux) {
    awc_source *source = NULL;
    awc_status status = awc_maxwell_create(context, 0, -size, size, size, maxwell);
    if (status != AWC_OK)
        return status;
    OK(awc_maxwell_set_resolution(*maxwell, 24));
    OK(awc_maxwell_set_periodic(*maxwell, AWC_SIDES_X));
    status = awc_maxwell_add_plane_wave(*maxwell, 0, -0.3, size, size, 1, &source);
    if (status != AWC_OK)
        return status;
    OK(awc_source_set_gaussian(source, 1, 2));
    return awc_maxwell_add_flux_line(*maxwell, 0, 0.2, size, 0.2, FREQUENCIES, 3, flux);
}

static awc_maxwell *new_grating(int threads, awc_flux **flux) {
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, threads));
    OK(describe_grating(context, 5, &maxwell, flux));
    give_box(maxwell, -0.3, 0.6, 0.4, 1, awc_dielectric(3));
    awc_context_destroy(context);
    return maxwell;
}

START_TEST(restarts_reading_and_threads_change_no_bit) {
    awc_flux *lines[3] = {NULL};
    awc_maxwell *plain = new_grating(1, lines), *saved = new_grating(3, lines + 1),
                *loaded = new_grating(2, lines + 2);
    tape medium = {0};
    double orders[2][6];
    OK(awc_maxwell_run_until(plain, 4));
    OK(awc_maxwell_run_until(saved, 2.13));
    ck_assert(field_at(saved, AWC_HX_IMAG, 0.1, 0) != 0);
    OK(save_to(saved, &medium));
    OK(load_from(loaded, medium));
    OK(awc_maxwell_run_until(loaded, 4));
    OK(awc_flux_get_order(lines[0], 0, NULL, orders[0]));
    OK(awc_flux_get_order(lines[2], 0, NULL, orders[1]));
    ck_assert(orders[0][2] != 0);
    ck_assert_mem_eq(orders[0], orders[1], sizeof orders[0]);
    ck_assert(complex_field(plain, AWC_HZ, 4.99, 0.7) == complex_field(loaded, AWC_HZ, 4.99, 0.7));
    free(medium.bytes);
    awc_maxwell_destroy(plain);
    awc_maxwell_destroy(saved);
    awc_maxwell_destroy(loaded);
}
END_TEST

static awc_status run_small_grating(const awc_context *context) {
    awc_maxwell *maxwell = NULL;
    awc_flux *flux = NULL;
    awc_status status = describe_grating(context, 0.5, &maxwell, &flux);
    if (status == AWC_OK)
        status = awc_maxwell_step(maxwell, 3);
    if (status == AWC_OK)
        status = awc_flux_get_order(flux, 0, NULL, NULL);
    awc_maxwell_destroy(maxwell);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(run_small_grating);
}
END_TEST

START_TEST(mistakes_are_named) {
    awc_maxwell *first = new_box(false, (double[]){0, 0, 1, 1}, 16),
                *second = new_box(false, (double[]){0, 0, 1, 1}, 16);
    tape medium = {0};
    FAILS(awc_maxwell_set_bloch(first, AWC_SIDES_X, NAN, 0), AWC_ERROR_ARGUMENT, "kx is");
    FAILS(awc_maxwell_set_bloch(first, AWC_SIDES_X, 0, 1), AWC_ERROR_ARGUMENT, "kz is 1");
    FAILS(awc_maxwell_set_bloch(first, AWC_SIDE_X_LOW, 1, 0), AWC_ERROR_ARGUMENT, "sides");
    OK(awc_maxwell_set_initial_field(first, AWC_EY_IMAG, images, NULL));
    FAILS(awc_maxwell_start(first), AWC_ERROR_ARGUMENT, "fields are real");
    OK(awc_maxwell_set_bloch(first, AWC_SIDES_X, 0.25, 0));
    OK(save_to(first, &medium));
    OK(awc_maxwell_set_periodic(second, AWC_SIDES_X));
    FAILS(load_from(second, medium), AWC_ERROR_ARGUMENT, "kind of boundary");
    OK(awc_maxwell_set_bloch(second, AWC_SIDES_X, 0.5, 0));
    FAILS(load_from(second, medium), AWC_ERROR_ARGUMENT, "kx is 0.25");
    OK(awc_maxwell_set_magnetic_wall(second, AWC_SIDES_X));
    give_box(second, 0.3, 0.3, 0.6, 0.6, awc_conductor());
    FAILS(awc_maxwell_start(second), AWC_ERROR_UNSUPPORTED, "magnetic wall");
    OK(awc_maxwell_set_geometry(second, NULL));
    OK(awc_maxwell_set_grid(second, AWC_GRID_POINTS));
    FAILS(awc_maxwell_start(second), AWC_ERROR_UNSUPPORTED, "magnetic wall");
    free(medium.bytes);
    awc_maxwell_destroy(first);
    awc_maxwell_destroy(second);
}
END_TEST

static void set_mirror(awc_maxwell *maxwell, unsigned side, bool te, bool even) {
    OK(even != te ? awc_maxwell_set_magnetic_wall(maxwell, side)
                  : awc_maxwell_set_conductor(maxwell, side));
}

/* Each quarter, with each parity along each axis, holds a current and its three images. */
START_TEST(a_quarter_has_the_field_of_four_currents) {
    const bool te = _i % 2, even[2] = {_i / 2 % 2, _i / 4 % 2};
    const double side = _i / 8 ? -1 : 1, source[2] = {0.04 * side, 0.37 * side}, one = 1;
    awc_maxwell *maxwell =
        new_box(te, (double[]){fmin(0, side), fmin(0, side), fmax(0, side), fmax(0, side)}, 20);
    set_mirror(maxwell, side > 0 ? AWC_SIDE_X_LOW : AWC_SIDE_X_HIGH, te, even[0]);
    set_mirror(maxwell, side > 0 ? AWC_SIDE_Z_LOW : AWC_SIDE_Z_HIGH, te, even[1]);
    awc_source *current = add_pulse(maxwell, out_of_plane(te), source[0], source[1], 1, 2);
    awc_fourier *line = NULL;
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), 0.9 * side, fmin(0, side), 0.9 * side,
                               fmax(0, side), 1, 11, &one, 1, &line));
    OK(awc_maxwell_run_until(maxwell, 12));
    double complex found[11];
    double error = 0, largest = 0;
    OK(awc_fourier_get_field(line, 0, (double *)found));
    for (int n = 0; n < 11; n++) {
        double complex wanted = 0;
        for (int image = 0; image < 4; image++) {
            const double x = image % 2 ? -1 : 1, z = image / 2 ? -1 : 1;
            const double distance =
                hypot(0.9 * side - x * source[0], fmin(0, side) + 0.1 * n - z * source[1]);
            wanted -= (even[0] ? 1 : x) * (even[1] ? 1 : z) * PI / 2 * hankel(0, 2 * PI * distance);
        }
        error = worse(error, cabs(found[n] / spectrum_of(current, 1) - wanted));
        largest = fmax(largest, cabs(wanted));
    }
    expect_error(error / largest, 1e-3, "quarter %d against Hankel", _i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A guide along the wall, with a gap. Mode 0 of a half is the lowest of its parity. */
static void cross_a_gap(bool te, bool even, int half, double complex s[2]) {
    const double low = half > 0 ? 0 : -1.5, high = half < 0 ? 0 : 1.5, width = even ? 0.31 : 0.7,
                 f = 0.65;
    const int mode = half || even ? 0 : 1;
    awc_maxwell *maxwell = new_box(te, (double[]){-1.25, low, 1.25, high}, te ? 48 : 32);
    if (half)
        set_mirror(maxwell, half > 0 ? AWC_SIDE_Z_LOW : AWC_SIDE_Z_HIGH, te, even);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(2)));
    OK(awc_geometry_add_box(geometry, -INFINITY, -width / 2, 0.01, width / 2, awc_dielectric(8)));
    OK(awc_geometry_add_box(geometry, 0.12, -width / 2, INFINITY, width / 2, awc_dielectric(8)));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    awc_flux *lines[2];
    OK(awc_maxwell_add_mode_source(maxwell, -1.1, low, -1.1, high, mode, &source));
    OK(awc_source_set_gaussian(source, f, 1));
    for (int n = 0; n < 2; n++)
        OK(awc_maxwell_add_flux_line(maxwell, n ? 1 : -0.7, low, n ? 1 : -0.7, high, &f, 1,
                                     lines + n));
    OK(awc_maxwell_await_spectra(maxwell, 2e-4, 100, NULL));
    OK(awc_flux_get_mode(lines[0], mode, NULL, (double *)s));
    OK(awc_flux_get_mode(lines[1], mode, (double *)(s + 1), NULL));
    for (int n = 0; n < 2; n++)
        s[n] /= spectrum_of(source, f);
    awc_maxwell_destroy(maxwell);
}

START_TEST(half_a_guide_has_the_s_parameters_of_the_whole) {
    const bool te = _i % 2, even = _i / 2;
    double complex whole[2], half[2];
    cross_a_gap(te, even, 0, whole);
    for (int side = -1; side <= 1; side += 2) {
        cross_a_gap(te, even, side, half);
        expect_error(fmax(cabs(half[0] - whole[0]), cabs(half[1] - whole[1])), 2e-3,
                     "half %d of a guide, %s, %s", side, te ? "TE" : "TM", even ? "even" : "odd");
    }
}
END_TEST

/* A Y junction in TE, whose input's edge is 3 cells from the axis. Gives the power of the input's
 * mode over the source's, then that through the input's line, and the mean share of an arm. */
static void split(int half, double powers[3]) {
    static const double outline[][2] = {
        {-9, 0.25}, {0, 0.25},  {1, 0.55},  {4, 1.25},  {9, 1.25},  {9, 0.75},  {4, 0.75},  {1, 0},
        {4, -0.75}, {9, -0.75}, {9, -1.25}, {4, -1.25}, {1, -0.55}, {0, -0.25}, {-9, -0.25}};
    const double low = half > 0 ? 0 : -2.5, high = half < 0 ? 0 : 2.5, f = 0.645;
    awc_maxwell *maxwell = new_box(true, (double[]){-2, low, 5.5, high}, 12);
    if (half)
        set_mirror(maxwell, half > 0 ? AWC_SIDE_Z_LOW : AWC_SIDE_Z_HIGH, true, true);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(2.085)));
    OK(awc_geometry_add_polygon(geometry, *outline, COUNT(outline), awc_dielectric(8.12)));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    awc_flux *in = NULL, *arms[2];
    OK(awc_maxwell_add_mode_source(maxwell, -1.75, low / 2, -1.75, high / 2, 0, &source));
    OK(awc_source_set_gaussian(source, f, 0.3));
    OK(awc_maxwell_add_flux_line(maxwell, -1, low / 2, -1, high / 2, &f, 1, &in));
    const int count = half ? 1 : 2;
    for (int n = 0; n < count; n++) {
        const double z = half ? half : 2 * n - 1;
        OK(awc_maxwell_add_flux_line(maxwell, 5.25, z - 0.75, 5.25, z + 0.75, &f, 1, arms + n));
    }
    OK(awc_maxwell_run_until(maxwell, 65));
    double complex entering = 0, leaving = 0;
    OK(awc_flux_get_mode(in, 0, (double *)&entering, NULL));
    OK(awc_flux_get_power(in, powers + 1));
    powers[0] = pow(cabs(entering / spectrum_of(source, f)), 2);
    powers[1] /= pow(cabs(spectrum_of(source, f)), 2);
    powers[2] = 0;
    for (int n = 0; n < count; n++) {
        OK(awc_flux_get_mode(arms[n], 0, (double *)&leaving, NULL));
        powers[2] += pow(cabs(leaving / entering), 2) / 2;
    }
    awc_maxwell_destroy(maxwell);
}

/* The stencils lean to one side, so the whole's two arms differ, and a half gives their mean. */
START_TEST(half_a_splitter_needs_no_finer_grid_than_the_whole) {
    double whole[3], half[3];
    split(0, whole);
    for (int side = -1; side <= 1; side += 2) {
        split(side, half);
        for (int n = 0; n < 3; n++)
            expect_error(fabs(half[n] - whole[n]), 1e-3, "half %d of a splitter: power %d", side,
                         n);
    }
}
END_TEST

/* Between two rods, on no plane of symmetry, on one or on both. */
static double purcell_factor(awc_component component, int walls) {
    const bool te = component == AWC_HY || component == AWC_EX || component == AWC_EZ;
    const double f = 1;
    awc_maxwell *maxwell =
        new_box(te, (double[]){walls > 1 ? 0 : -0.75, walls > 0 ? 0 : -0.5, 0.75, 0.5}, 32);
    if (walls > 0)
        set_mirror(maxwell, AWC_SIDE_Z_LOW, te, component != AWC_EX && component != AWC_HX);
    if (walls > 1)
        set_mirror(maxwell, AWC_SIDE_X_LOW, te, component != AWC_EZ && component != AWC_HZ);
    awc_geometry *geometry = new_geometry();
    for (int side = -1; side <= 1; side += 2)
        OK(awc_geometry_add_circle(geometry, 0.45 * side, 0, 0.2, awc_dielectric(2)));
    give_geometry(maxwell, geometry);
    awc_ldos *ldos = NULL;
    double factor = 0;
    OK(awc_source_add_ldos(add_pulse(maxwell, component, 0, 0, f, 2), &f, 1, &ldos));
    OK(awc_maxwell_run_until(maxwell, 14));
    OK(awc_ldos_get_density(ldos, NULL, &factor));
    awc_maxwell_destroy(maxwell);
    return factor;
}

START_TEST(a_source_on_a_wall_has_the_purcell_factor_of_the_whole) {
    const awc_component component = (awc_component)(AWC_EX + _i);
    const double whole = purcell_factor(component, 0);
    for (int walls = 1; walls <= 2; walls++)
        expect_error(fabs(purcell_factor(component, walls) / whole - 1), 2e-3,
                     "component %d on %d walls: Purcell factor", _i, walls);
}
END_TEST

static double noise(double x, double z, void *seed) {
    (void)x, (void)z;
    return random_real(seed, -1, 1);
}

START_TEST(noise_between_magnetic_walls_does_not_grow) {
    const bool te = _i;
    awc_maxwell *maxwell = new_box(te, (double[]){0, 0, 1, 1}, 20);
    uint64_t seed = 3;
    double early = 0, late = 0;
    OK(awc_maxwell_set_magnetic_wall(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    give_box(maxwell, 0.07, 0.12, 0.9, 2, awc_dielectric(12));
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane(te), noise, &seed));
    OK(awc_maxwell_step(maxwell, 100));
    OK(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &early));
    OK(awc_maxwell_step(maxwell, 20000));
    OK(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &late));
    expect_error(fabs(late / early - 1), 0.05, "magnetic box %s: drift", te ? "TE" : "TM");
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, one_period_stands_for_three, 0, 6);
    tcase_add_loop_test(tests, levels_follow_a_pulse_across_both_seams, 0, 2);
    tcase_add_test(tests, restarts_reading_and_threads_change_no_bit);
    tcase_add_test(tests, failed_allocations_leak_nothing);
    tcase_add_test(tests, mistakes_are_named);
    tcase_add_loop_test(tests, a_quarter_has_the_field_of_four_currents, 0, 16);
    tcase_add_loop_test(tests, half_a_guide_has_the_s_parameters_of_the_whole, 0, 4);
    tcase_add_test(tests, half_a_splitter_needs_no_finer_grid_than_the_whole);
    tcase_add_loop_test(tests, a_source_on_a_wall_has_the_purcell_factor_of_the_whole, 0, 6);
    tcase_add_loop_test(tests, noise_between_magnetic_walls_does_not_grow, 0, 2);
}

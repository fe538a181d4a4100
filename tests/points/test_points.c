/* Short runs on the points grid, against exact fields. */
#include "core/status.h"
#include "points/runs.h"

/* The largest error against the pulse and its images in the walls at x = -1 and z = 1. */
static double error_with_images(awc_maxwell *maxwell, double sign) {
    enum { SIDE = 23 };
    const double time = statistic(maxwell, AWC_STAT_TIME);
    double *got = read_domain(maxwell, out_of_plane_of(maxwell), SIDE), wanted[SIDE][SIDE];
    pulse_profile exact;
    ck_assert(tabulate_pulse(&exact, PAPER_SIGMA, 4.5, time));
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const double x = 2.0 * i / (SIDE - 1) - 1, z = 2.0 * k / (SIDE - 1) - 1;
            wanted[k][i] = pulse_at(&exact, hypot(x, z)) +
                           sign * pulse_at(&exact, hypot(x + 2, z)) +
                           sign * pulse_at(&exact, hypot(x, z - 2)) +
                           sign * sign * pulse_at(&exact, hypot(x + 2, z - 2));
        }
    const double error = distance(got, wanted[0], (int64_t)SIDE * SIDE);
    free(exact.values);
    free(got);
    return error;
}

START_TEST(conductors_mirror_the_pulse) {
    const bool te = _i;
    awc_maxwell *maxwell = create_pulse(NULL, AWC_GRID_POINTS, te, 1, 8);
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDE_X_LOW | AWC_SIDE_Z_HIGH));
    OK(awc_maxwell_run_until(maxwell, 1.5));
    ck_assert_double_lt(error_with_images(maxwell, te ? 1 : -1), THRESHOLD);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(unequal_layers_absorb_the_pulse) {
    awc_maxwell *maxwell = create_pulse(NULL, AWC_GRID_POINTS, _i, 1, 7);
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDE_X_LOW, 0.8));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDE_Z_HIGH, 1.1));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDE_Z_LOW, 0.4));
    /* The echoes would be back in the domain at one of these times. */
    for (int stop = 2; stop <= 4; stop++) {
        OK(awc_maxwell_run_until(maxwell, stop));
        ck_assert_double_lt(error_with_images(maxwell, 0), THRESHOLD);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A standing wave in the box [-1, 1]² full of glass, from the moment at which Ey is zero. */
static const double KX = 3 * AWC_PI, KZ = 2 * AWC_PI, GLASS = 2.25;

static double mode_hx(double x, double z, void *user) {
    (void)user;
    return -KZ * sin(KX * x) * cos(KZ * z) / hypot(KX, KZ);
}

static double mode_hz(double x, double z, void *user) {
    (void)user;
    return KX * cos(KX * x) * sin(KZ * z) / hypot(KX, KZ);
}

/* A grid that followed Ey alone, as the paper's does, would lose the wave at each of its zeros. */
START_TEST(the_grid_keeps_a_wave_that_is_all_in_h) {
    const double omega = hypot(KX, KZ) / sqrt(GLASS), x = 0.13, z = -0.29;
    awc_maxwell *maxwell = create_square(NULL, AWC_GRID_POINTS, false, 1, 8);
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(GLASS)));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_HX, mode_hx, NULL));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_HZ, mode_hz, NULL));
    for (int eighth = 0; eighth <= 5; eighth++) {
        const double phase = eighth * AWC_PI / 4;
        const double wanted[] = {sin(phase) * sin(KX * x) * sin(KZ * z) / sqrt(GLASS),
                                 cos(phase) * mode_hx(x, z, NULL),
                                 cos(phase) * mode_hz(x, z, NULL)};
        double got[3];
        OK(awc_maxwell_run_until(maxwell, phase / omega));
        OK(awc_maxwell_get_field(maxwell, AWC_EY, x, z, &got[0]));
        OK(awc_maxwell_get_field(maxwell, AWC_HX, x, z, &got[1]));
        OK(awc_maxwell_get_field(maxwell, AWC_HZ, x, z, &got[2]));
        ck_assert_double_lt(distance(got, wanted, 3), THRESHOLD);
        ck_assert_double_eq_tol(statistic(maxwell, AWC_STAT_ENERGY), 0.5, THRESHOLD);
        ck_assert_double_lt(statistic(maxwell, AWC_STAT_COMPRESSION), 0.3);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Far narrower than the coarsest grid's cells. */
static double speck(double x, double z, void *user) {
    const double *centre = user;
    return exp(-(pow(x - centre[0], 2) + pow(z - centre[1], 2)) / pow(0.012, 2));
}

START_TEST(the_scan_finds_a_speck_anywhere) {
    uint64_t seed = 40 + (uint64_t)_i;
    /* The first lies where four of the scan's tiles meet. */
    double centre[] = {_i ? random_real(&seed, -0.9, 0.9) : -1.5 + 240.0 / 256,
                       _i ? random_real(&seed, -0.9, 0.9) : -1.5 + 480.0 / 256};
    awc_maxwell *maxwell = create_square(NULL, AWC_GRID_POINTS, false, 1, 9);
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, speck, centre));
    for (int n = 0; n < 50; n++) {
        const double x = centre[0] + random_real(&seed, -0.04, 0.04);
        const double z = centre[1] + random_real(&seed, -0.04, 0.04);
        double value = 0;
        OK(awc_maxwell_get_field(maxwell, AWC_EY, x, z, &value));
        /* Three points to its width leave an interpolation error of 1e-3. */
        ck_assert_double_eq_tol(value, speck(x, z, centre), 3e-3);
    }
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_COMPRESSION), 0.02);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, conductors_mirror_the_pulse, 0, 2);
    tcase_add_loop_test(tests, unequal_layers_absorb_the_pulse, 0, 2);
    tcase_add_test(tests, the_grid_keeps_a_wave_that_is_all_in_h);
    tcase_add_loop_test(tests, the_scan_finds_a_speck_anywhere, 0, 3);
}

/* What goes in as arrays, and what comes out as fields, grids and statistics. */
#include "device.h"

START_TEST(reading_does_not_change_a_run) {
    device subject = {.variant = _i};
    readings got, again, wanted;
    OK(run_device(NULL, subject, 24, &wanted));
    OK(describe(NULL, &subject));
    for (int stretch = 0; stretch < 12; stretch++) {
        OK(read_all(&subject, &got));
        OK(awc_maxwell_step(subject.maxwell, 1 + stretch % 3));
    }
    OK(read_all(&subject, &got));
    OK(read_all(&subject, &again));
    expect_same(&got, &wanted);
    expect_same(&again, &wanted);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

START_TEST(landing_between_fixed_steps_does_not_change_a_run) {
    device subject = {.variant = _i};
    readings got, wanted;
    OK(describe(NULL, &subject));
    const double step = statistic(subject.maxwell, AWC_STAT_TIME_STEP);
    for (int stop = 1; stop <= 8; stop++) {
        OK(awc_maxwell_run_until(subject.maxwell, 2.3 * stop * step));
        OK(read_all(&subject, &got));
        ck_assert_double_eq_tol(got.time, 2.3 * stop * step, 1e-14);
    }
    OK(awc_maxwell_run_until(subject.maxwell, 20 * step));
    OK(read_all(&subject, &got));
    OK(run_device(NULL, (device){.variant = _i}, 20, &wanted));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

static awc_maxwell *create_box(int grid, int level) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, -1, 0, 3, 2, &maxwell));
    OK(awc_maxwell_set_grid(maxwell, (awc_grid)grid));
    OK(awc_maxwell_set_max_level(maxwell, level));
    OK(awc_maxwell_set_threshold(maxwell, 1e-7, AWC_SCALE_ABSOLUTE));
    return maxwell;
}

static double hill(double x, double z, void *user) {
    (void)user;
    return exp(-8 * (x - 0.7) * (x - 0.7) - 18 * (z - 1.05) * (z - 1.05));
}

/* The array's points are not the grid's, and it is read back at others again. */
START_TEST(arrays_go_in_and_out_with_any_strides) {
    enum { NX = 101, NZ = 67, MX = 23, MZ = 14, GAP = 3 };
    static const struct {
        int64_t origin, x, z;
    } layouts[] = {{0, 1, NX}, {0, NZ, 1}, {GAP * NX * NZ - 1, -GAP, -GAP * NX}};
    static double values[GAP * NX * NZ];
    const awc_component component = _i / GRIDS == 0 ? AWC_EY : _i / GRIDS == 1 ? AWC_HX : AWC_HZ;
    const int64_t sx = layouts[_i / GRIDS].x, sz = layouts[_i / GRIDS].z;
    double *origin = values + layouts[_i / GRIDS].origin, error = 0;
    awc_maxwell *maxwell = create_box(_i % GRIDS, 7);
    for (int n = 0; n < GAP * NX * NZ; n++)
        values[n] = NAN;
    for (int k = 0; k < NZ; k++)
        for (int i = 0; i < NX; i++)
            origin[i * sx + k * sz] = hill(-1 + 4.0 * i / (NX - 1), 2.0 * k / (NZ - 1), NULL);
    OK(awc_maxwell_set_initial_array(maxwell, component, origin, NX, NZ, sx, sz));
    for (int n = 0; n < GAP * NX * NZ; n++)
        values[n] = NAN;

    OK(awc_maxwell_get_field_grid(maxwell, component, 0, 0.5, 1.5, 1.5, MX, MZ, origin, sx, sz));
    int written = 0;
    for (int n = 0; n < GAP * NX * NZ; n++)
        written += !isnan(values[n]);
    for (int k = 0; k < MZ; k++)
        for (int i = 0; i < MX; i++)
            error += fabs(origin[i * sx + k * sz] -
                          hill(1.5 * i / (MX - 1), 0.5 + 1.0 * k / (MZ - 1), NULL));
    ck_assert_int_eq(written, MX * MZ);
    ck_assert_double_lt(error / (MX * MZ), 1e-6);
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double hill_in_region(double x, double z, void *user) {
    *(int *)user += x < -0.81 || x > 2.21 || z < -0.01 || z > 2.01;
    return hill(x, z, NULL);
}

START_TEST(only_the_initial_region_is_scanned) {
    awc_maxwell *maxwell = create_box(_i, 7);
    int strays = 0;
    double value = 0;
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, hill_in_region, &strays));
    OK(awc_maxwell_set_initial_region(maxwell, -0.8, 0, 2.2, 2));
    OK(awc_maxwell_get_field(maxwell, AWC_EY, 0.61, 0.93, &value));
    ck_assert_double_eq_tol(value, hill(0.61, 0.93, NULL), 1e-6);
    ck_assert_int_eq(strays, 0);
    awc_maxwell_destroy(maxwell);
}
END_TEST

typedef struct census {
    double extent[4];
    int64_t points, strays, stop_at, tiles[32];
} census;

static int count_point(double x, double z, int level, void *user) {
    census *c = user;
    c->strays +=
        x < c->extent[0] || z < c->extent[1] || x > c->extent[2] || z > c->extent[3] || level > 7;
    return ++c->points == c->stop_at;
}

static int count_tile(double x0, double z0, double x1, double z1, int level, void *user) {
    census *c = user;
    c->strays += !(x1 > x0 && z1 > z0 && x1 - x0 <= 16 * ldexp(4, -level));
    c->tiles[level]++;
    return 0;
}

START_TEST(statistics_agree_with_the_grid_and_the_exact_energy) {
    const double pi = acos(-1), energy = pi / (4 * sqrt(8 * 18));
    awc_maxwell *maxwell = create_box(_i, 7);
    census c = {0};
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, hill, NULL));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_LEAPFROG));
    OK(awc_maxwell_set_time_step(maxwell, 0.005));
    ck_assert_double_eq_tol(statistic(maxwell, AWC_STAT_ENERGY), energy, 1e-4 * energy);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_UPDATES), 0);
    double updates = 0, most = statistic(maxwell, AWC_STAT_POINTS);
    for (int step = 0; step < 10; step++) {
        OK(awc_maxwell_step(maxwell, 1));
        updates += statistic(maxwell, AWC_STAT_POINTS);
        most = fmax(most, statistic(maxwell, AWC_STAT_POINTS));
    }
    ck_assert_double_eq_tol(statistic(maxwell, AWC_STAT_ENERGY), energy, 1e-3 * energy);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_TIME), 10 * 0.005);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_UPDATES), updates);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_PEAK_POINTS), most);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_MAX_LEVEL), 7);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_SPACING_X), 1.0 / 32);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_SPACING_Z), 1.0 / 32);
    ck_assert_double_gt(statistic(maxwell, AWC_STAT_SECONDS_SETUP), 0);
    ck_assert_double_gt(statistic(maxwell, AWC_STAT_SECONDS_UPDATE), 0);

    OK(awc_maxwell_get_extent(maxwell, c.extent));
    OK(awc_maxwell_visit_points(maxwell, count_point, &c));
    OK(awc_maxwell_visit_tiles(maxwell, count_tile, &c));
    const double all = (c.extent[2] - c.extent[0]) * (c.extent[3] - c.extent[1]) * 32 * 32;
    ck_assert_int_eq(c.strays, 0);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_POINTS), (double)c.points);
    ck_assert_double_eq_tol(statistic(maxwell, AWC_STAT_COMPRESSION), (double)c.points / all,
                            1e-12);
    ck_assert_double_ge(statistic(maxwell, AWC_STAT_BYTES), 3 * 8 * (double)c.points);
    ck_assert_double_ge(statistic(maxwell, AWC_STAT_PEAK_BYTES),
                        statistic(maxwell, AWC_STAT_BYTES));
    for (int level = 0; level <= 8; level++) {
        int64_t count = -1;
        OK(awc_maxwell_count_tiles(maxwell, level, &count));
        ck_assert_int_eq(count, c.tiles[level]);
    }
    ck_assert((c.tiles[(int)statistic(maxwell, AWC_STAT_MIN_LEVEL)] > 0) ==
              (_i != AWC_GRID_POINTS));
    c.stop_at = c.points + 5;
    FAILS(awc_maxwell_visit_points(maxwell, count_point, &c), AWC_CANCELLED, "cancelled");
    ck_assert_int_eq(c.points, c.stop_at);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reading_does_not_change_a_run, 0, VARIANTS);
    tcase_add_loop_test(tests, landing_between_fixed_steps_does_not_change_a_run, 0,
                        DRIVEN_VARIANTS);
    tcase_add_loop_test(tests, arrays_go_in_and_out_with_any_strides, 0, 3 * GRIDS);
    tcase_add_loop_test(tests, only_the_initial_region_is_scanned, 0, GRIDS);
    tcase_add_loop_test(tests, statistics_agree_with_the_grid_and_the_exact_energy, 0, GRIDS);
}

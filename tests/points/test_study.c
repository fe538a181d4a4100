/* The paper's study, at its own settings. */
#include "maxwell/points/points.h"
#include "maxwell/simulation.h"
#include "points/runs.h"

enum { LEVEL = 9, SIDE = 513, EVERY = 50, LOOKS = 20 };

static double error_from(awc_maxwell *points, const double *wanted) {
    double *got = read_domain(points, out_of_plane_of(points), SIDE);
    const double error = distance(got, wanted, (int64_t)SIDE * SIDE);
    ck_assert(isfinite(error));
    free(got);
    return error;
}

/* Runs several simulations through step 1000 beside one on the full grid. */
static void follow_full_grid(bool te, int count, awc_maxwell *const *points, double *errors) {
    awc_maxwell *full = create_pulse(NULL, AWC_GRID_FULL, te, 3, LEVEL);
    for (int look = 0; look < LOOKS; look++) {
        OK(awc_maxwell_step(full, EVERY));
        double *wanted = read_domain(full, out_of_plane_of(full), SIDE);
        for (int i = 0; i < count; i++) {
            OK(awc_maxwell_step(points[i], EVERY));
            errors[i] = fmax(errors[i], error_from(points[i], wanted));
        }
        free(wanted);
    }
    awc_maxwell_destroy(full);
}

static void expect_the_papers_result(awc_maxwell *points, double error) {
    ck_assert_double_eq(statistic(points, AWC_STAT_TIME), 1000 * PAPER_STEP);
    ck_assert_double_le(error, THRESHOLD);
    ck_assert_double_le(statistic(points, AWC_STAT_PEAK_POINTS), 0.03 * 768 * 768);
    /* The pulse has left, and the grid has thinned behind it. */
    ck_assert_double_lt(statistic(points, AWC_STAT_COMPRESSION), 0.003);
}

START_TEST(te_stays_within_the_threshold_of_the_full_grid) {
    awc_maxwell *points = create_pulse(NULL, AWC_GRID_POINTS, true, 3, LEVEL);
    double error = 0;
    follow_full_grid(true, 1, &points, &error);
    expect_the_papers_result(points, error);
    awc_maxwell_destroy(points);
}
END_TEST

START_TEST(tm_does_too_and_its_error_falls_with_the_threshold) {
    enum { RUNS = 4 };
    static const double thresholds[RUNS] = {THRESHOLD, 1e-4, 1e-5, 1e-6};
    awc_maxwell *points[RUNS];
    double errors[RUNS] = {0};
    for (int i = 0; i < RUNS; i++) {
        points[i] = create_pulse(NULL, AWC_GRID_POINTS, false, 3, LEVEL);
        OK(awc_maxwell_set_threshold(points[i], thresholds[i], AWC_SCALE_ABSOLUTE));
    }
    follow_full_grid(false, RUNS, points, errors);
    expect_the_papers_result(points[0], errors[0]);
    for (int i = 0; i < RUNS; i++) {
        ck_assert_double_le(errors[i], thresholds[i]);
        ck_assert(i == 0 || errors[i] < errors[i - 1] / 2);
        awc_maxwell_destroy(points[i]);
    }
}
END_TEST

/* What Algorithm 2 does to the out-of-plane field if it is read literally. */
static void zero_small_details(awc_points *points) {
    awc_point_grid *grid = points->grid;
    const awc_point_set *set = &grid->set[AWC_GROUP_U];
    double *u = grid->unknown[AWC_U];
    awc_points_load(points, grid, AWC_U);
    awc_pyramid_forward(&grid->pyramid, &set->subset);
    awc_pyramid_store(&grid->pyramid, &set->subset, u);
    const int64_t coarse = awc_grid_size(&points->plan, 0, 0) * awc_grid_size(&points->plan, 0, 1);
    for (int64_t i = coarse; i < awc_mask_count(set->mask); i++)
        u[i] = fabs(u[i]) < THRESHOLD ? 0 : u[i];
    awc_points_load(points, grid, AWC_U);
    awc_pyramid_inverse(&grid->pyramid);
    awc_pyramid_store(&grid->pyramid, &set->subset, u);
}

/* The height of the front at step 400, which is 0.089, with the printed form and without. */
START_TEST(zeroing_small_details_would_erode_the_front) {
    const bool literal = _i;
    awc_maxwell *points = create_pulse(NULL, AWC_GRID_POINTS, false, 3, LEVEL);
    for (int step = 0; step < 400; step++) {
        OK(awc_maxwell_step(points, 1));
        if (literal)
            zero_small_details(points->engine);
    }
    double front = 0;
    OK(awc_maxwell_get_field(points, AWC_EY, 3, 0, &front));
    const double loss = exact_pulse(PAPER_SIGMA, 3, 400 * PAPER_STEP) - front;
    if (literal)
        ck_assert_double_gt(loss, 10 * THRESHOLD);
    else
        ck_assert_double_lt(fabs(loss), THRESHOLD);
    awc_maxwell_destroy(points);
}
END_TEST

/* A lens, which focuses the pulse. */
static double bump(double x, double z, void *user) {
    (void)user;
    return 1 + 3 * exp(-2 * ((x - 1) * (x - 1) + (z - 0.3) * (z - 0.3)));
}

START_TEST(a_smooth_permittivity_agrees_with_the_full_grid) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_profile(geometry, -INFINITY, -INFINITY, INFINITY, INFINITY, bump, NULL));
    awc_maxwell *runs[2];
    for (int i = 0; i < 2; i++) {
        runs[i] = create_pulse(NULL, i ? AWC_GRID_FULL : AWC_GRID_POINTS, _i, 3, 8);
        OK(awc_maxwell_set_geometry(runs[i], geometry));
    }
    awc_geometry_destroy(geometry);
    const double error = race(runs[0], runs[1], 50, 10, 257);
    ck_assert_double_le(error, 2 * THRESHOLD);
}
END_TEST

/* N = 2 has a larger error at the same threshold, since more of its details lie just below it. */
START_TEST(lower_orders_follow_the_full_grid) {
    awc_maxwell *runs[2];
    for (int i = 0; i < 2; i++) {
        runs[i] = create_pulse(NULL, i ? AWC_GRID_FULL : AWC_GRID_POINTS, _i % 2, 3, 8);
        OK(awc_maxwell_set_order(runs[i], _i));
    }
    const double error = race(runs[0], runs[1], 50, 10, 257);
    ck_assert_double_le(error, _i == 2 ? 2e-3 : 2 * THRESHOLD);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, te_stays_within_the_threshold_of_the_full_grid);
    tcase_add_test(tests, tm_does_too_and_its_error_falls_with_the_threshold);
    tcase_add_loop_test(tests, zeroing_small_details_would_erode_the_front, 0, 2);
    tcase_add_loop_test(tests, a_smooth_permittivity_agrees_with_the_full_grid, 0, 2);
    tcase_add_loop_test(tests, lower_orders_follow_the_full_grid, 2, 4);
}

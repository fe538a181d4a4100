/* How the tiles follow a wave, and the settings that steer them. */
#include "maxwell/simulation.h"
#include "maxwell/tiles/tiles.h"
#include "pulses.h"

static const pulses wide = {{3, 3}, {{0.4, -0.2, 0.3, 1}}};

static awc_maxwell *create_tiles(const awc_context *context, const pulses *setup, int max_level) {
    awc_maxwell *maxwell = create_pulses(context, setup, AWC_GRID_TILES, AWC_TM);
    OK(awc_maxwell_set_max_level(maxwell, max_level));
    return maxwell;
}

static int64_t tiles_on(awc_maxwell *maxwell, int level) {
    int64_t count = -1;
    OK(awc_maxwell_count_tiles(maxwell, level, &count));
    return count;
}

#ifdef _OPENMP
/* Tall enough for threads to share its rows, with each kind of side and seldom whole tiles. */
static awc_maxwell *start_random(uint64_t seed, int threads) {
    pulses setup = {.half = {random_real(&seed, 1.6, 2.2), random_real(&seed, 6, 16)}};
    for (int n = 0; n < 2; n++)
        setup.list[n] = (pulse){random_real(&seed, -1.5, 1.5),
                                (2 * n - 1) * (setup.half[1] - random_real(&seed, 0, 1)),
                                random_real(&seed, 0.15, 0.3), 1};
    awc_context *context = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, threads));
    const awc_grid grid = random_integer(&seed, 0, 3) ? AWC_GRID_TILES : AWC_GRID_FULL;
    awc_maxwell *maxwell =
        create_pulses(context, &setup, grid, (awc_polarization)random_integer(&seed, 0, 1));
    awc_context_destroy(context);
    OK(awc_maxwell_set_resolution(maxwell, random_real(&seed, 19, 23)));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_LEAPFROG));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 1));
    for (unsigned sides = AWC_SIDES_X; sides <= AWC_SIDES_Z; sides <<= 2) {
        const int64_t kind = random_integer(&seed, 0, 2);
        if (kind > 0)
            OK((kind == 1 ? awc_maxwell_set_periodic : awc_maxwell_set_conductor)(maxwell, sides));
    }
    const double z = random_real(&seed, -3, 3);
    OK(awc_maxwell_add_level_region(maxwell, 0, z - 4, 0.2, z + 4, 30, 30));
    OK(awc_maxwell_start(maxwell));
    return maxwell;
}

/* Counts the steps whose last sweep was shared. It also wakes the threads, which a busy machine
 * would send to rest, so that the test does not depend on the load. */
static int count_shared_steps(awc_maxwell *maxwell, void *count) {
    awc_tiles *grid = maxwell->engine;
    *(int *)count += grid->schedule.balance.shares > 1;
    grid->forest.governor = (awc_governor){0};
    return 0;
}

static void note_team(void *size, int thread, int team) {
    if (thread == 0)
        *(int *)size = team;
}

START_TEST(threads_give_the_same_bits) {
    enum { COUNT = 49 };
    double *fields[2], energies[2];
    int team = 0;
    awc_parallel(2, false, note_team, &team);
    ck_assert_msg(team == 2, "OpenMP grants no second thread");
    for (int n = 0; n < 2; n++) {
        awc_maxwell *maxwell = start_random(500 + (uint64_t)_i, n ? 2 + _i % 2 : 1);
        int shared = 0;
        OK(awc_maxwell_set_progress(maxwell, count_shared_steps, 1, &shared));
        OK(awc_maxwell_run_until(maxwell, 1));
        ck_assert_int_eq(shared > 0, n);
        fields[n] = read_domain(maxwell, out_of_plane_of(maxwell), COUNT);
        energies[n] = statistic(maxwell, AWC_STAT_ENERGY);
        awc_maxwell_destroy(maxwell);
    }
    ck_assert_mem_eq(fields[0], fields[1], sizeof(double[COUNT * COUNT]));
    ck_assert_mem_eq(energies, energies + 1, sizeof *energies);
    free(fields[0]);
    free(fields[1]);
}
END_TEST
#endif

/* Its finest grid has 2^50 points. */
START_TEST(a_vast_domain_costs_what_its_pulse_does) {
    const pulses vast = {{0x1p20, 0x1p20}, {wide.list[0]}};
    awc_maxwell *maxwell = create_tiles(NULL, &vast, 25);
    OK(awc_maxwell_set_initial_region(maxwell, -3, -3, 3, 3));
    OK(awc_maxwell_run_until(maxwell, 2));
    /* Round the origin, nesting needs 6 x 6 tiles of about 9 kB on each level. */
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_PEAK_BYTES), 25 * 36 * 9e3);
    for (int i = 0; i < 20; i++) {
        double value = NAN;
        OK(awc_maxwell_get_field(maxwell, AWC_EY, 0.4 + 0.17 * i, -0.2, &value));
        ck_assert_double_eq_tol(value, exact_pulse(0.3, 0.17 * i, 2), 3e-4);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(the_step_follows_the_finest_level_present) {
    double steps[2];
    for (int n = 0; n < 2; n++) {
        awc_maxwell *maxwell = create_tiles(NULL, &wide, 7 + n);
        OK(awc_maxwell_run_until(maxwell, 1.2345));
        ck_assert_double_eq(statistic(maxwell, AWC_STAT_TIME), 1.2345);
        ck_assert_double_le(pulses_error(maxwell, &wide, 33), 3e-4);
        ck_assert_int_eq(tiles_on(maxwell, 8), 0);
        steps[n] = statistic(maxwell, AWC_STAT_STEPS);
        awc_maxwell_destroy(maxwell);
    }
    ck_assert_double_eq(steps[0], steps[1]);
}
END_TEST

START_TEST(a_relative_threshold_ignores_the_amplitude) {
    pulses faint = wide;
    faint.list[0].amplitude = 0x1p-20;
    double points[3];
    for (int n = 0; n < 3; n++) {
        awc_maxwell *maxwell = create_tiles(NULL, n ? &faint : &wide, 7);
        OK(awc_maxwell_set_threshold(maxwell, 1e-5, n < 2 ? AWC_SCALE_PEAK : AWC_SCALE_ABSOLUTE));
        OK(awc_maxwell_run_until(maxwell, 1));
        points[n] = statistic(maxwell, AWC_STAT_POINTS);
        awc_maxwell_destroy(maxwell);
    }
    ck_assert_double_eq(points[0], points[1]);
    ck_assert_double_lt(points[2], points[0] / 2);
}
END_TEST

typedef struct survey {
    double box[4], area; /* that tiles of level 7 cover in the box */
} survey;

static int add_area(double x0, double z0, double x1, double z1, int level, void *user) {
    survey *s = user;
    if (level == 7)
        s->area += fmax(0, fmin(x1, s->box[2]) - fmax(x0, s->box[0])) *
                   fmax(0, fmin(z1, s->box[3]) - fmax(z0, s->box[1]));
    return 0;
}

START_TEST(regions_bound_the_levels) {
    awc_maxwell *maxwell = create_tiles(NULL, &paper_pulses, 7);
    survey forced = {{2, 2, 2.9, 2.5}, 0}, barred = {{-3, -3, 0, 3}, 0},
           free_half = {{0, -1, 2, 1}, 0};
    OK(awc_maxwell_add_level_region(maxwell, 2, 2, 2.9, 2.5, 7, 7));
    OK(awc_maxwell_add_level_region(maxwell, -3, -3, 0, 3, 0, 6));
    OK(awc_maxwell_run_until(maxwell, 1));
    OK(awc_maxwell_visit_tiles(maxwell, add_area, &forced));
    OK(awc_maxwell_visit_tiles(maxwell, add_area, &barred));
    OK(awc_maxwell_visit_tiles(maxwell, add_area, &free_half));
    ck_assert_double_eq_tol(forced.area, 0.9 * 0.5, 1e-12);
    ck_assert_double_eq(barred.area, 0);
    ck_assert_double_gt(free_half.area, 2);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(the_memory_limit_leaves_the_state_readable) {
    awc_maxwell *maxwell = create_tiles(NULL, &paper_pulses, 7);
    const double limit = 1.2 * statistic(maxwell, AWC_STAT_BYTES);
    OK(awc_maxwell_set_memory_limit(maxwell, (int64_t)limit));
    FAILS(awc_maxwell_run_until(maxwell, 2.5), AWC_ERROR_LIMIT, "memory limit");
    ck_assert_double_gt(statistic(maxwell, AWC_STAT_TIME), 0);
    ck_assert_double_le(statistic(maxwell, AWC_STAT_PEAK_BYTES), limit);
    ck_assert_double_le(pulses_error(maxwell, &paper_pulses, 33), 3e-4);
    OK(awc_maxwell_set_memory_limit(maxwell, INT64_MAX));
    OK(awc_maxwell_run_until(maxwell, 2.5));
    ck_assert_double_le(pulses_error(maxwell, &paper_pulses, 33), 3e-4);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(decay_ends_where_the_threshold_does) {
    awc_maxwell *maxwell = create_tiles(NULL, &wide, 6);
    OK(awc_maxwell_set_threshold(maxwell, 1e-3, AWC_SCALE_ABSOLUTE));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-30, 200));
    ck_assert_double_le(fabs(exact_pulse(0.3, 0, statistic(maxwell, AWC_STAT_TIME))), 1e-3 / 16);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Walls and periods act as images. The periods are no whole number of tiles. */
START_TEST(tiles_cross_walls_and_periods) {
    const bool periodic = _i / 2, te = _i % 2;
    const double half = 3.375, x = 1.9;
    const pulses setup = {{half, 3}, {{x, 0.1, PAPER_SIGMA, 1}}};
    pulses images = setup;
    images.list[1] =
        (pulse){periodic ? x - 2 * half : 2 * half - x, 0.1, PAPER_SIGMA, periodic || te ? 1 : -1};
    awc_maxwell *maxwell = create_pulses(NULL, &setup, AWC_GRID_TILES, (awc_polarization)te);
    OK(awc_maxwell_set_resolution(maxwell, 64.0 / 3));
    OK((periodic ? awc_maxwell_set_periodic : awc_maxwell_set_conductor)(maxwell, AWC_SIDES_X));
    OK(awc_maxwell_run_until(maxwell, 2.4));
    ck_assert_double_le(pulses_error(maxwell, &images, 65), 3e-4);
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_COMPRESSION), 0.8);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
#ifdef _OPENMP
    tcase_add_loop_test(tests, threads_give_the_same_bits, 10, 20);
#endif
    tcase_add_test(tests, a_vast_domain_costs_what_its_pulse_does);
    tcase_add_test(tests, the_step_follows_the_finest_level_present);
    tcase_add_test(tests, a_relative_threshold_ignores_the_amplitude);
    tcase_add_test(tests, regions_bound_the_levels);
    tcase_add_test(tests, the_memory_limit_leaves_the_state_readable);
    tcase_add_test(tests, decay_ends_where_the_threshold_does);
    tcase_add_loop_test(tests, tiles_cross_walls_and_periods, 0, 4);
}

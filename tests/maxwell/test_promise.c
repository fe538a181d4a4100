/* The threshold is a promise: on tiles the error stays below three times it. */
#include "pulses.h"

#include <stdio.h>

typedef struct scenario {
    const char *name;
    pulses setup;
    double time;
    int max_level;
} scenario;

static const scenario scenarios[] = {
    {"centred", {{3, 3}, {{0, 0, PAPER_SIGMA, 1}}}, 1000 * PAPER_STEP, 9},
    {"off centre", {{3, 3}, {{1.3, -1.9, PAPER_SIGMA, 1}}}, 7, 9},
    {"crossing", {{3, 3}, {{-1.5, 0.3, PAPER_SIGMA, 1}, {0.9, -0.4, 0.35, 0.7}}}, 5, 9},
    {"long in x", {{12, 1.5}, {{-9, 0, PAPER_SIGMA, 1}}}, 20, 11},
    {"long in z", {{2, 9}, {{0.3, 5, 0.25, 1}}}, 14, 10},
};

static double worst_error(const scenario *run, awc_polarization polarization, int order,
                          double threshold, awc_precision precision) {
    enum { LOOKS = 5 };
    awc_maxwell *maxwell = create_pulses(NULL, &run->setup, AWC_GRID_TILES, polarization);
    OK(awc_maxwell_set_order(maxwell, order));
    OK(awc_maxwell_set_precision(maxwell, precision));
    OK(awc_maxwell_set_max_level(maxwell, run->max_level));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 1.5));
    OK(awc_maxwell_set_threshold(maxwell, threshold, AWC_SCALE_ABSOLUTE));
    double worst = 0;
    for (int look = 1; look <= LOOKS; look++) {
        OK(awc_maxwell_run_until(maxwell, run->time * look / LOOKS));
        const double error = pulses_error(maxwell, &run->setup, 193);
        ck_assert_msg(error <= 3 * threshold, "%s, N = %d: the error is %g for a threshold of %g",
                      run->name, order, error, threshold);
        worst = fmax(worst, error);
    }
    /* The promise must not be kept by refining everything. */
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_COMPRESSION), 0.5);
    awc_maxwell_destroy(maxwell);
    return worst;
}

/* The first scenario runs in both polarisations, and the others take them in turn. */
START_TEST(the_error_stays_below_three_thresholds) {
    const scenario *run = scenarios + (_i ? _i - 1 : 0);
    (void)printf("%s, %s: error / threshold", run->name, _i % 2 ? "TE" : "TM");
    for (int digits = 3; digits <= 6; digits++) {
        const double threshold = pow(10, -digits);
        (void)printf(" %.2f", worst_error(run, (awc_polarization)(_i % 2), 4, threshold,
                                          AWC_PRECISION_DOUBLE) /
                                  threshold);
    }
    (void)printf("\n");
    (void)fflush(stdout);
}
END_TEST

START_TEST(single_precision_keeps_it_at_its_floor) {
    const double floor = 1e-5;
    (void)printf(
        "%s, single: error / threshold %.2f\n", scenarios[_i].name,
        worst_error(scenarios + _i, (awc_polarization)(_i % 2), 4, floor, AWC_PRECISION_SINGLE) /
            floor);
    (void)fflush(stdout);
}
END_TEST

START_TEST(lower_orders_keep_it_too) {
    scenario run = scenarios[1];
    run.time = 4;
    run.max_level = 10;
    (void)worst_error(&run, AWC_TM, _i, _i == 2 ? 1e-3 : 1e-5, AWC_PRECISION_DOUBLE);
}
END_TEST

START_TEST(random_pulses_keep_it) {
    uint64_t seed = 300 + (uint64_t)_i;
    scenario run = {"random", {{3, random_real(&seed, 2, 3)}, {{0, 0, 0, 0}}}, 4, 9};
    for (int n = 0; n < 2; n++)
        run.setup.list[n] = (pulse){random_real(&seed, -1.5, 1.5), random_real(&seed, -0.5, 0.5),
                                    random_real(&seed, 0.15, 0.28), random_real(&seed, -1, 1)};
    (void)worst_error(&run, (awc_polarization)(_i % 2), 4, pow(10, random_real(&seed, -5, -3)),
                      AWC_PRECISION_DOUBLE);
}
END_TEST

enum { PERIOD = 24 };

static double sheet(double x, double z, void *user) {
    (void)z;
    (void)user;
    return exp(-16 * pow(remainder(x, PERIOD), 2));
}

/* A plane pulse does not fade, so it is the worst case. It goes round a periodic strip. */
START_TEST(each_crossing_adds_to_the_error) {
    enum { COUNT = 1025 };
    const double threshold = 1e-3;
    awc_maxwell *maxwell =
        create_pulses(NULL, &(pulses){.half = {PERIOD / 2.0, 0.375}}, AWC_GRID_TILES, AWC_TM);
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, sheet, NULL));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_order(maxwell, _i));
    OK(awc_maxwell_set_max_level(maxwell, 12));
    OK(awc_maxwell_set_threshold(maxwell, threshold, AWC_SCALE_ABSOLUTE));
    (void)printf("plane pulse, N = %d: error / threshold", _i);
    for (int sixteenths = 1; sixteenths <= (_i == 2 ? 16 : 256); sixteenths *= 4) {
        const double time = PERIOD * sixteenths / 16.0;
        double got[COUNT], exact[COUNT];
        OK(awc_maxwell_run_until(maxwell, time));
        OK(awc_maxwell_get_field_grid(maxwell, AWC_EY, -PERIOD / 2.0, 0, PERIOD / 2.0, 0, COUNT, 1,
                                      got, 1, COUNT));
        for (int i = 0; i < COUNT; i++) {
            const double x = PERIOD * (i / (COUNT - 1.0) - 0.5);
            exact[i] = (sheet(x - time, 0, NULL) + sheet(x + time, 0, NULL)) / 2;
        }
        const double error = distance(got, exact, COUNT) / threshold;
        (void)printf(" %.2f", error);
        ck_assert_double_le(error, 3 * ceil(time / PERIOD));
    }
    (void)printf("; %.0f points\n", statistic(maxwell, AWC_STAT_PEAK_POINTS));
    (void)fflush(stdout);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_error_stays_below_three_thresholds, 0, 6);
    tcase_add_loop_test(tests, single_precision_keeps_it_at_its_floor, 0, 5);
    tcase_add_loop_test(tests, lower_orders_keep_it_too, 2, 4);
    tcase_add_loop_test(tests, each_crossing_adds_to_the_error, 2, 5);
    tcase_add_loop_test(tests, random_pulses_keep_it, 0, 8);
}

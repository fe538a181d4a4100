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
                          double threshold) {
    enum { LOOKS = 5 };
    awc_maxwell *maxwell = create_pulses(NULL, &run->setup, AWC_GRID_TILES, polarization);
    OK(awc_maxwell_set_order(maxwell, order));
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

/* In vacuum the two polarisations are the same arithmetic, so only the first scenario runs both. */
START_TEST(the_error_stays_below_three_thresholds) {
    const scenario *run = scenarios + (_i ? _i - 1 : 0);
    (void)printf("%s, %s: error / threshold", run->name, _i % 2 ? "TE" : "TM");
    for (int digits = 3; digits <= 6; digits++) {
        const double threshold = pow(10, -digits);
        (void)printf(" %.2f",
                     worst_error(run, (awc_polarization)(_i % 2), 4, threshold) / threshold);
    }
    (void)printf("\n");
    (void)fflush(stdout);
}
END_TEST

START_TEST(lower_orders_keep_it_too) {
    scenario run = scenarios[1];
    run.time = 4;
    run.max_level = 10;
    (void)worst_error(&run, AWC_TM, _i, _i == 2 ? 1e-3 : 1e-5);
}
END_TEST

START_TEST(random_pulses_keep_it) {
    uint64_t seed = 300 + (uint64_t)_i;
    scenario run = {"random", {{3, random_real(&seed, 2, 3)}, {{0, 0, 0, 0}}}, 4, 9};
    for (int n = 0; n < 2; n++)
        run.setup.list[n] = (pulse){random_real(&seed, -1.5, 1.5), random_real(&seed, -0.5, 0.5),
                                    random_real(&seed, 0.15, 0.28), random_real(&seed, -1, 1)};
    (void)worst_error(&run, (awc_polarization)(_i % 2), 4, pow(10, random_real(&seed, -5, -3)));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_error_stays_below_three_thresholds, 0, 6);
    tcase_add_loop_test(tests, lower_orders_keep_it_too, 2, 4);
    tcase_add_loop_test(tests, random_pulses_keep_it, 0, 8);
}

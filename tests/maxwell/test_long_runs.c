/* Nothing grows in a long run. LONG_STEPS=1000000 in the environment gives the full length. */
#include "pulses.h"

#include <stdio.h>

enum { STEPS_PER_LOOK = 50, SHORT_STEPS = 10000 };

static const pulses setup = {{3, 3}, {{0.3, -0.45, 0.55, 1}}};

static int64_t looks(void) {
    const char *given = getenv("LONG_STEPS");
    return (given ? strtoll(given, NULL, 10) : SHORT_STEPS) / STEPS_PER_LOOK;
}

/* Case 0 is TM with the fourth-order splitting, and case 1 TE with leapfrog. */
static awc_maxwell *create(int index) {
    awc_maxwell *maxwell = create_pulses(NULL, &setup, AWC_GRID_TILES, (awc_polarization)index);
    OK(awc_maxwell_set_integrator(maxwell,
                                  index ? AWC_INTEGRATOR_LEAPFROG : AWC_INTEGRATOR_FOURTH));
    OK(awc_maxwell_set_max_level(maxwell, 7));
    return maxwell;
}

/* Returns how often the number of points changed between looks. */
static int expect_no_gain(awc_maxwell *maxwell, const char *name) {
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    const double first = statistic(maxwell, AWC_STAT_ENERGY);
    double share = 1, highest = 0;
    int changes = 0;
    for (int64_t look = looks(); look > 0; look--) {
        const double points = statistic(maxwell, AWC_STAT_POINTS);
        OK(awc_maxwell_step(maxwell, STEPS_PER_LOOK));
        changes += statistic(maxwell, AWC_STAT_POINTS) != points;
        share = statistic(maxwell, AWC_STAT_ENERGY) / first;
        highest = fmax(highest, share);
        ck_assert_double_le(share, 1.001);
    }
    (void)printf("%s: energy at most %.6f, in the end %.6f\n", name, highest, share);
    (void)fflush(stdout);
    /* Stability must not come from eating the wave. */
    ck_assert_double_ge(share, 1 - 2e-6 * statistic(maxwell, AWC_STAT_STEPS));
    return changes;
}

START_TEST(an_adapting_box_gains_no_energy) {
    awc_maxwell *maxwell = create(_i);
    /* At this threshold a level comes and goes, until damping has taken what called for it. */
    OK(awc_maxwell_set_threshold(maxwell, 5e-4, AWC_SCALE_ABSOLUTE));
    ck_assert_int_ge(expect_no_gain(maxwell, "adapting box"), 50);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_frozen_box_gains_no_energy) {
    awc_maxwell *maxwell = create(_i);
    OK(awc_maxwell_set_min_level(maxwell, 5));
    OK(awc_maxwell_add_level_region(maxwell, -3, -3, 3, 3, 5, 5));
    OK(awc_maxwell_add_level_region(maxwell, -2.2, -2.2, -1.6, -1.6, 7, 7));
    ck_assert_int_eq(expect_no_gain(maxwell, "frozen box"), 0);
    int64_t counts[3];
    for (int n = 0; n < 3; n++)
        OK(awc_maxwell_count_tiles(maxwell, 5 + n, counts + n));
    /* Each level is left with points of its own. */
    ck_assert_int_eq(counts[2], 1);
    ck_assert_int_eq(counts[1], 4);
    ck_assert_int_eq(counts[0], 9);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(nothing_grows_back_in_a_pml) {
    awc_maxwell *maxwell = create(_i);
    const double first = statistic(maxwell, AWC_STAT_ENERGY);
    OK(awc_maxwell_run_until(maxwell, 100));
    const double left = statistic(maxwell, AWC_STAT_ENERGY);
    ck_assert_double_le(left, 1e-6 * first);
    double energy = left;
    for (int64_t look = looks(); look > 0; look--) {
        OK(awc_maxwell_step(maxwell, STEPS_PER_LOOK));
        energy = statistic(maxwell, AWC_STAT_ENERGY);
        ck_assert_double_le(energy, left);
    }
    (void)printf("PML: energy %.2g at t = 100, %.2g in the end\n", left / first, energy / first);
    (void)fflush(stdout);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Noise holds every mode, so a level jump without damping, or in the PML, would show at once. */
static double noise(double x, double z, void *seed) {
    return fabs(x) < 3 && fabs(z) < 3 ? random_real(seed, -1, 1) : 0;
}

START_TEST(noise_fades_on_random_frozen_grids) {
    uint64_t seed = 40 + (uint64_t)_i;
    awc_maxwell *maxwell = create(_i % 2);
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane_of(maxwell), noise, &seed));
    OK(awc_maxwell_set_order(maxwell, 2 + _i % 3));
    OK(awc_maxwell_set_max_level(maxwell, 6));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, random_real(&seed, 1.5, 3)));
    OK(awc_maxwell_add_level_region(maxwell, -9, -9, 9, 9, 5, 5));
    const double x = random_real(&seed, 1, 3), z = random_real(&seed, -3, 2);
    OK(awc_maxwell_add_level_region(maxwell, x, z, x + 1, z + 1, 6, 6));
    OK(awc_maxwell_run_until(maxwell, 100));
    const double early = statistic(maxwell, AWC_STAT_ENERGY);
    OK(awc_maxwell_run_until(maxwell, 500));
    ck_assert_double_le(statistic(maxwell, AWC_STAT_ENERGY), early);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_adapting_box_gains_no_energy, 0, 2);
    tcase_add_loop_test(tests, a_frozen_box_gains_no_energy, 0, 2);
    tcase_add_loop_test(tests, nothing_grows_back_in_a_pml, 0, 2);
    tcase_add_loop_test(tests, noise_fades_on_random_frozen_grids, 0, 6);
}

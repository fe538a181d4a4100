/* The estimate, on made-up sequences whose limit is known. */
#include "sparams/estimate.h"
#include "support/testing.h"

enum { FREQUENCIES = 7, ENTRIES = 4 * FREQUENCIES };

typedef struct trial {
    double complex limit[ENTRIES], grids[AWC_KEPT_GRIDS][ENTRIES], s[ENTRIES];
    double power[ENTRIES], distance[ENTRIES];
} trial;

static double complex random_complex(uint64_t *seed, double low, double high) {
    const double size = random_real(seed, low, high);
    return size * cexp(I * random_real(seed, 0, 7));
}

/* Grids whose spacing falls by 1.3, with an error of this order. */
static void draw(trial *t, uint64_t seed, double order, double size) {
    for (int e = 0; e < ENTRIES; e++) {
        t->limit[e] = e % 4 == 2 ? t->limit[e - 1] : random_complex(&seed, 0.1, 0.7);
        const double complex error = random_complex(&seed, 0, size);
        for (int g = 0; g < AWC_KEPT_GRIDS; g++)
            t->grids[g][e] = t->limit[e] + error * pow(1.3, order * g);
    }
}

static double estimate(trial *t, int grids, double floor) {
    const awc_sequence sequence = {
        2, FREQUENCIES, grids, {t->grids[0], t->grids[1], t->grids[2]}, floor};
    awc_estimate found = {t->s, t->power, t->distance, 0};
    awc_estimate_limit(&sequence, &found);
    return found.worst;
}

START_TEST(any_order_is_covered_and_a_clear_one_is_extrapolated) {
    const double order = 1.2 + 0.4 * _i, size = 1e-4;
    trial t;
    draw(&t, 1 + (uint64_t)_i, order, size);
    ck_assert(isinf(estimate(&t, 2, 0)));
    ck_assert(isfinite(estimate(&t, 3, 0)));
    for (int e = 0; e < ENTRIES; e++) {
        ck_assert_double_le(fabs(pow(cabs(t.s[e]), 2) - pow(cabs(t.limit[e]), 2)), t.power[e]);
        ck_assert_double_le(cabs(t.s[e] - t.limit[e]), t.distance[e]);
        if (order > 2.3)
            ck_assert_double_le(cabs(t.s[e] - t.limit[e]), 0.05 * size);
    }
}
END_TEST

START_TEST(drifting_phases_leave_the_powers_certain) {
    trial t;
    draw(&t, 5, 2, 0);
    for (int g = 0; g < AWC_KEPT_GRIDS; g++)
        for (int e = 0; e < ENTRIES; e++)
            t.grids[g][e] *= cexp(I * 0.05 * pow(1.3, 2 * g));
    ck_assert_double_lt(estimate(&t, 3, 0), 1e-12);
    for (int e = 0; e < ENTRIES; e++)
        ck_assert_double_le(cabs(t.s[e] - t.limit[e]), t.distance[e]);
}
END_TEST

START_TEST(grids_that_agree_still_show_the_floor_and_any_gain) {
    trial t;
    draw(&t, 6, 2, 0);
    (void)estimate(&t, 3, 1e-3);
    ck_assert_double_eq_tol(t.power[1], 2e-3 * cabs(t.limit[1]), 2e-6);
    for (int g = 0; g < AWC_KEPT_GRIDS; g++)
        t.grids[g][0] = sqrt(1.01 - pow(cabs(t.limit[2]), 2));
    (void)estimate(&t, 3, 0);
    ck_assert_double_ge(t.power[0] + t.power[2], 0.01);
    ck_assert_double_eq(t.power[1], t.power[2]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_order_is_covered_and_a_clear_one_is_extrapolated, 0, 18);
    tcase_add_test(tests, drifting_phases_leave_the_powers_certain);
    tcase_add_test(tests, grids_that_agree_still_show_the_floor_and_any_gain);
}

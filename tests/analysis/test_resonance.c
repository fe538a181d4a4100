#include "awc/resonance.h"
#include "core/status.h"
#include "support/testing.h"

enum { MAX_SAMPLES = 200000, CAPACITY = 200 };

static double samples[MAX_SAMPLES];
static awc_resonance got[CAPACITY];
static int64_t found;

START_TEST(bad_requests_are_refused) {
    const awc_status bad = AWC_ERROR_ARGUMENT;
    FAILS(awc_resonance_fit(NULL, NULL, 99, 1, 0.1, 0.2, got, 9, &found), bad, "samples is NULL");
    FAILS(awc_resonance_fit(NULL, samples, 15, 1, 0.1, 0.2, got, 9, &found), bad, "count is 15");
    FAILS(awc_resonance_fit(NULL, samples, 99, 0, 0.1, 0.2, got, 9, &found), bad, "interval is 0");
    FAILS(awc_resonance_fit(NULL, samples, 99, 1, 0.2, 0.1, got, 9, &found), bad, "band");
    FAILS(awc_resonance_fit(NULL, samples, 99, 1, 0.1, 0.6, got, 9, &found), bad, "= 0.5");
    FAILS(awc_resonance_fit(NULL, samples, 99, 1, NAN, 0.2, got, 9, &found), bad, "band");
    FAILS(awc_resonance_fit(NULL, samples, 99, 1, 0.1, 0.2, got, 0, &found), bad, "capacity is 0");
    samples[7] = INFINITY;
    FAILS(awc_resonance_fit(NULL, samples, 99, 1, 0.1, 0.2, got, 9, &found), bad, "samples[7]");
    samples[7] = 0;
#ifndef AWC_HAVE_LAPACK
    FAILS(awc_resonance_fit(NULL, samples, 99, 1, 0.1, 0.2, got, 9, &found), AWC_ERROR_UNSUPPORTED,
          "LAPACK");
#endif
}
END_TEST

#ifdef AWC_HAVE_LAPACK

/* Terms 2 to 5 lie between 0.16 and 0.26. */
static const awc_resonance ring[] = {{0.02, 5, 1, 0, 0},           {0.1474, 343.92, 2, 1, 0},
                                     {0.165, 30, 0.3, -2, 0},      {0.1841, 190.2, 1, 0.5, 0},
                                     {0.2083, 1218.77, 0.8, 3, 0}, {0.2331, 7597.74, 0.4, -1, 0},
                                     {0.2702, 40000, 0.7, 2, 0},   {0.9, 500, 3, 0, 0}};

static void synthesise(const awc_resonance *terms, int term_count, int count, double interval,
                       double noise, uint64_t seed) {
    for (int n = 0; n < count; n++) {
        samples[n] = noise * sqrt(3) * random_real(&seed, -1, 1);
        for (int j = 0; j < term_count; j++) {
            const double angle = 2 * AWC_PI * terms[j].frequency * interval * n;
            samples[n] += terms[j].amplitude * exp(-angle / (2 * terms[j].quality)) *
                          cos(angle + terms[j].phase);
        }
    }
}

static void assert_found(const awc_resonance *terms, int count, double tolerance) {
    ck_assert_int_eq(found, count);
    for (int j = 0; j < count; j++) {
        const double shift = got[j].frequency / terms[j].frequency - 1;
        const double widening = 0.5 / got[j].quality - 0.5 / terms[j].quality;
        ck_assert_double_eq_tol(got[j].quality / terms[j].quality, 1, tolerance);
        ck_assert_double_eq_tol(shift * terms[j].quality, 0, tolerance);
        ck_assert_double_eq_tol(got[j].amplitude / terms[j].amplitude, 1, 10 * tolerance);
        ck_assert_double_eq_tol(got[j].phase, terms[j].phase, 10 * tolerance);
        ck_assert_double_le(hypot(shift, widening), 30 * got[j].error + 1e-10);
    }
}

START_TEST(a_high_q_comes_from_a_short_noisy_signal) {
    const int count = _i % 2 ? 5000 : 1000;
    synthesise(ring, 8, count, 300.0 / count, 1e-6, (uint64_t)_i);
    OK(awc_resonance_fit(NULL, samples, count, 300.0 / count, 0.16, 0.26, got, CAPACITY, &found));
    assert_found(ring + 2, 4, 2e-4);
    ck_assert_double_lt(got[3].error, 1e-7);
}
END_TEST

START_TEST(a_long_signal_keeps_its_short_lived_terms) {
    synthesise(ring, 8, MAX_SAMPLES, 0.05, _i ? 1e-4 : 0, 1);
    OK(awc_resonance_fit(NULL, samples, MAX_SAMPLES, 0.05, 0.16, 0.26, got, CAPACITY, &found));
    assert_found(ring + 2, 4, _i ? 1e-2 : 1e-6);
}
END_TEST

/* One term lies on the border between the band's halves. */
START_TEST(a_crowded_band_is_resolved) {
    enum { TERMS = 121 };
    awc_resonance comb[TERMS];
    uint64_t seed = 3;
    for (int j = 0; j < TERMS; j++)
        comb[j] = (awc_resonance){0.2 + 0.0015 * (j - 60), random_real(&seed, 2e3, 2e4),
                                  random_real(&seed, 0.1, 1), random_real(&seed, -3, 3), 0};
    synthesise(comb, TERMS, 8000, 1, 1e-8, 2);
    OK(awc_resonance_fit(NULL, samples, 8000, 1, 0.1, 0.3, got, CAPACITY, &found));
    assert_found(comb, TERMS, 1e-4);
}
END_TEST

START_TEST(a_doublet_is_split_below_the_fourier_limit) {
    const awc_resonance pair[] = {{0.2, 900, 1, 0, 0}, {0.2005, 1500, 0.5, 1, 0}};
    synthesise(pair, 2, 3000, 0.1, 1e-8, 4);
    OK(awc_resonance_fit(NULL, samples, 3000, 0.1, 0.15, 0.25, got, CAPACITY, &found));
    assert_found(pair, 2, 1e-4);
}
END_TEST

/* In this noise the fit sees two terms, but cannot tell how the decay is shared between them. */
START_TEST(a_blurred_doublet_is_one_term_with_the_right_q) {
    const awc_resonance pair[] = {{0.2, 7000, 1, 0, 0}, {0.20005, 7000, 0.2, 0, 0}};
    synthesise(pair, 2, 3000, 0.1, 1e-5, (uint64_t)_i);
    OK(awc_resonance_fit(NULL, samples, 3000, 0.1, 0.15, 0.25, got, CAPACITY, &found));
    ck_assert_int_eq(found, 1);
    ck_assert_double_eq_tol(got[0].frequency, 0.2 + 0.00005 / 6, 2e-6);
    ck_assert_double_eq_tol(got[0].quality / 7000, 1, 0.03);
    ck_assert_double_eq_tol(got[0].amplitude, 1.2, 1e-3);
}
END_TEST

START_TEST(units_sizes_and_growth_do_not_matter) {
    const int count = (int[]){16, 40, 700}[_i / 2];
    const awc_resonance term = {2e5, _i % 2 ? -300 : 50, _i % 2 ? 1e200 : 1e-200, 1, 0};
    synthesise(&term, 1, count, 1e-6, 0, 0);
    OK(awc_resonance_fit(NULL, samples, count, 1e-6, 0, 5e5, got, CAPACITY, &found));
    assert_found(&term, 1, 1e-8);
}
END_TEST

START_TEST(nothing_is_found_where_nothing_rings) {
    const awc_resonance offset = {0, 1, 1, 0, 0};
    synthesise(_i == 2 ? &offset : ring, (int[]){0, 8, 1, 0, 0}[_i % 5], 3000, 0.1, _i > 3,
               (uint64_t)_i);
    samples[0] += _i == 3;
    OK(awc_resonance_fit(NULL, samples, 3000, 0.1, _i == 2 ? 0 : 0.4, 0.6, got, CAPACITY, &found));
    ck_assert_int_eq(found, 0);
}
END_TEST

/* Signals that make the pencil singular must not stop the fit, let alone the program. */
START_TEST(degenerate_signals_give_finite_answers) {
    uint64_t seed = (uint64_t)_i;
    const int count = (int)random_integer(&seed, 16, _i % 2 ? 60 : 900);
    const int mark = (int)random_integer(&seed, 0, _i % 3 ? 3 : count);
    for (int n = 0; n < count; n++) {
        const double kinds[] = {n == mark, n == count - 1 - mark, n > mark,      n % 2,
                                n * n,     n % (mark + 2),        exp(n - count)};
        samples[n] = kinds[_i % 7];
    }
    OK(awc_resonance_fit(NULL, samples, count, 1, 0, _i % 5 ? 0.5 : 0.01, got, CAPACITY, &found));
    for (int j = 0; j < found; j++)
        ck_assert(got[j].frequency > 0 && got[j].frequency <= 0.5 && !isnan(got[j].quality) &&
                  isfinite(got[j].amplitude + got[j].phase + got[j].error));
}
END_TEST

static awc_status fit_the_two_strongest(const awc_context *context) {
    AWC_TRY(awc_resonance_fit(context, samples, 1000, 0.3, 0.16, 0.26, got, 2, &found));
    assert_found(ring + 3, 2, 1e-6);
    return AWC_OK;
}

START_TEST(the_strongest_are_kept_and_failed_allocations_leak_nothing) {
    synthesise(ring, 8, 1000, 0.3, 0, 0);
    fail_each_allocation(fit_the_two_strongest);
}
END_TEST

#endif

void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_requests_are_refused);
#ifdef AWC_HAVE_LAPACK
    tcase_add_loop_test(tests, a_high_q_comes_from_a_short_noisy_signal, 0, 20);
    tcase_add_loop_test(tests, a_long_signal_keeps_its_short_lived_terms, 0, 2);
    tcase_add_test(tests, a_crowded_band_is_resolved);
    tcase_add_test(tests, a_doublet_is_split_below_the_fourier_limit);
    tcase_add_loop_test(tests, a_blurred_doublet_is_one_term_with_the_right_q, 0, 10);
    tcase_add_loop_test(tests, units_sizes_and_growth_do_not_matter, 0, 6);
    tcase_add_loop_test(tests, nothing_is_found_where_nothing_rings, 0, 20);
    tcase_add_loop_test(tests, degenerate_signals_give_finite_answers, 0, 105);
    tcase_add_test(tests, the_strongest_are_kept_and_failed_allocations_leak_nothing);
#endif
}

/* Seeded sequences of calls, valid and not. The sanitizers do most of the judging. */
#include "random.h"

#include <float.h>
#include <limits.h>
#include <stdio.h>

int roll(dice *d, int low, int high) {
    return (int)random_integer(&d->seed, low, high);
}

bool is_wild(dice *d) {
    return roll(d, 1, d->wildness) == 1;
}

double any_real(dice *d, double low, double high) {
    static const double wild[] = {0,    NAN,   INFINITY, DBL_MAX, DBL_TRUE_MIN,
                                  1e99, 1e-99, 1e9,      1e-9,    1};
    if (is_wild(d))
        return wild[roll(d, 0, 9)] * (roll(d, 0, 2) ? 1 : -1);
    const double value = random_real(&d->seed, low, high), round = ceil(4 * value) / 4;
    /* Round numbers land on grid points, on edges and on each other. */
    return roll(d, 0, 2) == 0 && round <= high ? round : value;
}

int any_integer(dice *d, int low, int high) {
    const int wild[] = {low - 1, high + 1, -1, 0, INT_MAX, INT_MIN};
    return is_wild(d) ? wild[roll(d, 0, 5)] : roll(d, low, high);
}

bool note(dice *d, awc_status status) {
    if (status != AWC_OK && (status > AWC_CANCELLED || strlen(awc_error_message()) < 10))
        ck_abort_msg("status %d came with the message '%s'", status, awc_error_message());
    awc_error_set("stale");
    ++*(status == AWC_OK ? &d->passed : &d->refused);
    return status == AWC_OK;
}

static void play(void (*sequence)(dice *d), int count) {
    const char *from = getenv("TEST_SEED");
    const int first = from ? (int)strtol(from, NULL, 10) : 0;
    dice d = {0};
    for (int seed = first; seed < first + count; seed++) {
        allocation_log log = {0};
        awc_context *context = logged_context(&log);
        if (from)
            (void)fprintf(stderr, "seed %d\n", seed);
        d = (dice){(uint64_t)seed, seed % 3 ? 200 : 15, context, seed % 4 == 0, d.passed,
                   d.refused};
        log.fail_at = d.short_of_memory ? roll(&d, 1, 100) : 0;
        sequence(&d);
        awc_context_destroy(context);
        ck_assert_msg(log.live_blocks == 0, "seed %d leaks", seed);
    }
    ck_assert_int_gt(d.refused, 0);
    ck_assert_int_gt(d.passed, d.refused);
}

START_TEST(random_calls_of_the_stepper_do_no_harm) {
    play(call_maxwell, trial_count(150));
}
END_TEST

START_TEST(random_calls_of_the_toolbox_do_no_harm) {
    play(call_toolbox, trial_count(300));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, random_calls_of_the_stepper_do_no_harm);
    tcase_add_test(tests, random_calls_of_the_toolbox_do_no_harm);
}

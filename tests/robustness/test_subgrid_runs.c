/* Subgrids under restarts, reads, threads, other units, failing memory and bad input. */
#include "device.h"
#include "tape.h"

/* Those that take leapfrog steps on tiles or the full grid. */
static const int LEAPFROG_VARIANTS[] = {0, 1, 3};

/* The first two become one, which holds a source and the probe. The third is dark at first. */
static awc_status describe_refined(const awc_context *context, device *subject) {
    TRY(describe(context, subject));
    const double u = subject->unit;
    if (subject->variant == 3)
        TRY(awc_maxwell_set_min_level(subject->maxwell, 0));
    TRY(awc_maxwell_add_subgrid(subject->maxwell, 1.5 * u, -1.2 * u, 1.7 * u, -1.1 * u, 2));
    TRY(awc_maxwell_add_subgrid(subject->maxwell, 1.4 * u, -1.2 * u, 1.4 * u, -1.2 * u, 3));
    return awc_maxwell_add_subgrid(subject->maxwell, 1.3 * u, 1.3 * u, 1.3 * u, 1.3 * u, 2);
}

static awc_status finish(device *subject, double time, readings *result) {
    awc_status status = awc_maxwell_run_until(subject->maxwell, time * subject->unit);
    if (status == AWC_OK)
        status = read_all(subject, result);
    awc_maxwell_destroy(subject->maxwell);
    return status;
}

START_TEST(reads_restarts_and_threads_change_no_bit) {
    awc_context *context = context_with_threads(3);
    const int variant = LEAPFROG_VARIANTS[_i % 3];
    device runs[3];
    readings results[3];
    tape medium = {0};
    for (int n = 0; n < 3; n++) {
        runs[n] = (device){.variant = variant, .level = 7};
        OK(describe_refined(n == 1 ? context : NULL, runs + n));
    }
    OK(awc_maxwell_run_until(runs[0].maxwell, _i / 3 ? 0.303 : 1.21));
    OK(read_all(runs, results));
    OK(save_to(runs[0].maxwell, &medium));
    OK(load_from(runs[1].maxwell, medium));
    for (int n = 0; n < 3; n++)
        OK(finish(runs + n, 2.5, results + n));
    expect_same(results, results + 2);
    expect_same(results + 1, results + 2);

    device other = {.variant = variant, .level = 7};
    OK(describe_refined(NULL, &other));
    OK(awc_maxwell_add_subgrid(other.maxwell, 0, 0, 0, 0, 2));
    FAILS(load_from(other.maxwell, medium), AWC_ERROR_ARGUMENT, "subgrids");
    awc_maxwell_destroy(other.maxwell);
    awc_context_destroy(context);
    free(medium.bytes);
}
END_TEST

START_TEST(metres_and_single_precision_give_the_same_answer) {
    readings results[2] = {{0}};
    for (int n = 0; n < 2; n++) {
        device subject = {.variant = 1, .unit = n ? 1e-6 : 1};
        OK(describe_refined(NULL, &subject));
        if (n && _i)
            OK(awc_maxwell_set_precision(subject.maxwell, AWC_PRECISION_SINGLE));
        OK(finish(&subject, 3, results + n));
    }
    ck_assert_double_gt(results[0].energy, 1e-3);
    for (int c = 0; c < 3; c++)
        ck_assert_double_lt(distance(results[0].fields[c], results[1].fields[c], 9 * 9),
                            _i ? 1e-4 : 1e-9);
}
END_TEST

static awc_status refined_run(const awc_context *context) {
    device subject = {.variant = 0};
    readings result;
    const awc_status status = describe_refined(context, &subject);
    if (status == AWC_OK)
        return finish(&subject, 0.3, &result);
    awc_maxwell_destroy(subject.maxwell);
    return status;
}

START_TEST(a_failed_allocation_leaks_nothing) {
    fail_each_allocation(refined_run);
}
END_TEST

START_TEST(bad_requests_are_named) {
    static const struct {
        int variant;
        const char *words;
    } refusals[] = {{2, "points grid"}, {4, "fourth-order"}, {6, "initial fields"}};
    device subject = {.variant = refusals[_i].variant};
    OK(describe(NULL, &subject));
    awc_maxwell *maxwell = subject.maxwell;
    FAILS(awc_maxwell_add_subgrid(NULL, 0, 0, 1, 1, 2), AWC_ERROR_ARGUMENT, "maxwell");
    FAILS(awc_maxwell_add_subgrid(maxwell, 0, 0, 1, 1, 1), AWC_ERROR_ARGUMENT, "factor");
    FAILS(awc_maxwell_add_subgrid(maxwell, 0, 0, 1, 1, 17), AWC_ERROR_ARGUMENT, "factor");
    FAILS(awc_maxwell_add_subgrid(maxwell, 0, NAN, 1, 1, 2), AWC_ERROR_ARGUMENT, "");
    FAILS(awc_maxwell_add_subgrid(maxwell, 0, 3, 1, 4, 2), AWC_ERROR_ARGUMENT, "meet the domain");
    OK(awc_maxwell_add_subgrid(maxwell, -1e9, 0, 1e9, 0, 2));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_UNSUPPORTED, refusals[_i].words);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reads_restarts_and_threads_change_no_bit, 0, 6);
    tcase_add_loop_test(tests, metres_and_single_precision_give_the_same_answer, 0, 2);
    tcase_add_test(tests, a_failed_allocation_leaks_nothing);
    tcase_add_loop_test(tests, bad_requests_are_named, 0, 3);
}

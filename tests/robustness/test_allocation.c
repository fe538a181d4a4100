/* Allocations that fail, the memory limit, and memory over many lives. */
#include "device.h"
#include "tape.h"

static int variant;
static tape checkpoint;

static awc_status live_once(const awc_context *context) {
    readings result;
    return run_device(context, (device){.variant = variant}, 2, &result);
}

static awc_status load_and_save(const awc_context *context) {
    device subject = {.variant = variant};
    tape copy = {0};
    awc_status status = describe(context, &subject);
    if (status == AWC_OK)
        status = load_from(subject.maxwell, checkpoint);
    if (status == AWC_OK)
        status = save_to(subject.maxwell, &copy);
    awc_maxwell_destroy(subject.maxwell);
    free(copy.bytes);
    return status;
}

/* One of each kind, which between them have both polarisations on every grid. */
static const int SOME_VARIANTS[] = {0, 7, 8, 4, 5, 9};

START_TEST(each_allocation_of_a_life_may_fail) {
    variant = SOME_VARIANTS[_i];
    fail_each_allocation(live_once);
}
END_TEST

START_TEST(each_allocation_of_a_restart_may_fail) {
    device subject = {.variant = variant = SOME_VARIANTS[_i]};
    checkpoint = (tape){0};
    OK(describe(NULL, &subject));
    OK(awc_maxwell_step(subject.maxwell, 6));
    OK(save_to(subject.maxwell, &checkpoint));
    awc_maxwell_destroy(subject.maxwell);
    fail_each_allocation(load_and_save);
    free(checkpoint.bytes);
}
END_TEST

/* Tries to reach a step and read there, with the first allocation failing, then the second of the
 * next try, and so on. Returns how many failed. */
static int persist(device *subject, allocation_log *log, int64_t step, readings *result) {
    for (int failures = 0;; failures++) {
        double steps = 0;
        log->fail_at = log->calls + 1 + failures;
        awc_status status = awc_maxwell_get_statistic(subject->maxwell, AWC_STAT_STEPS, &steps);
        if (status == AWC_OK)
            status = awc_maxwell_step(subject->maxwell, step - (int64_t)steps);
        if (status == AWC_OK)
            status = read_all(subject, result);
        if (status == AWC_OK)
            return failures;
        FAILS(status, AWC_ERROR_MEMORY, "allocate");
    }
}

START_TEST(a_run_goes_on_unchanged_after_failed_allocations) {
    enum { STEPS = 24 };
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    device subject = {.variant = SOME_VARIANTS[_i]};
    readings got, wanted;
    OK(run_device(NULL, subject, STEPS, &wanted));
    OK(describe(context, &subject));
    int failures = 0;
    for (int64_t step = 0; step <= STEPS; step += 2)
        failures += persist(&subject, &log, step, &got);
    ck_assert_int_gt(failures, STEPS / 2);
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
    awc_context_destroy(context);
    ck_assert_int_eq(log.live_blocks, 0);
}
END_TEST

START_TEST(the_memory_limit_stops_a_run_until_it_is_raised) {
    enum { STEPS = 60 };
    const device recipe = {.variant = DRIVEN_VARIANTS + (_i ? AWC_GRID_POINTS : AWC_GRID_TILES),
                           .level = 7};
    device subject = recipe;
    readings got, wanted;
    OK(describe(NULL, &subject));
    OK(awc_maxwell_set_memory_limit(subject.maxwell, 1000));
    FAILS(awc_maxwell_start(subject.maxwell), AWC_ERROR_LIMIT, "memory limit is 1000");
    OK(awc_maxwell_set_memory_limit(subject.maxwell, INT64_MAX));
    const double bytes = statistic(subject.maxwell, AWC_STAT_BYTES);
    OK(awc_maxwell_set_memory_limit(subject.maxwell, (int64_t)bytes));
    FAILS(awc_maxwell_step(subject.maxwell, STEPS), AWC_ERROR_LIMIT, "memory limit");
    ck_assert_double_le(statistic(subject.maxwell, AWC_STAT_PEAK_BYTES), bytes);
    OK(read_all(&subject, &got));
    OK(run_device(NULL, recipe, (int64_t)got.steps, &wanted));
    expect_same(&got, &wanted);

    OK(awc_maxwell_set_memory_limit(subject.maxwell, INT64_MAX));
    OK(awc_maxwell_step(subject.maxwell, STEPS - (int64_t)got.steps));
    OK(read_all(&subject, &got));
    OK(run_device(NULL, recipe, STEPS, &wanted));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

START_TEST(a_thousand_lives_do_not_grow) {
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    int64_t first_peak = 0;
    for (int life = 0; life < 1000; life++) {
        device subject = {.variant = DRIVEN_VARIANTS + life % 6, .level = 4};
        /* Now and then a costlier one, with materials, sources and monitors. */
        if (life % 80 == 0)
            subject = (device){.variant = life / 80 % DRIVEN_VARIANTS};
        OK(describe(context, &subject));
        OK(awc_maxwell_step(subject.maxwell, 2));
        awc_maxwell_destroy(subject.maxwell);
        first_peak = life < 80 * DRIVEN_VARIANTS ? log.peak_bytes : first_peak;
    }
    ck_assert_int_eq(log.live_bytes, 0);
    ck_assert_int_eq(log.peak_bytes, first_peak);
    awc_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_allocation_of_a_life_may_fail, 0, 5);
    tcase_add_loop_test(tests, each_allocation_of_a_restart_may_fail, 0, GRIDS);
    tcase_add_loop_test(tests, a_run_goes_on_unchanged_after_failed_allocations, 0, 6);
    tcase_add_loop_test(tests, the_memory_limit_stops_a_run_until_it_is_raised, 0, 2);
    tcase_add_test(tests, a_thousand_lives_do_not_grow);
}

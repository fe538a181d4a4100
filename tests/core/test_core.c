#include "core/memory.h"
#include "core/parallel.h"
#include "support/testing.h"

#include <float.h>
#include <stdio.h>

START_TEST(headers_and_library_agree_on_the_version) {
    char text[32];
    (void)snprintf(text, sizeof text, "%d.%d.%d", AWC_VERSION_MAJOR, AWC_VERSION_MINOR,
                   AWC_VERSION_PATCH);
    ck_assert_str_eq(awc_version(), text);
}
END_TEST

START_TEST(a_message_can_wrap_the_one_before) {
    awc_error_set("inner %d", 1);
    awc_error_set("outer: %s", awc_error_message());
    ck_assert_str_eq(awc_error_message(), "outer: inner 1");
    ck_assert_str_eq(awc_status_name(AWC_CANCELLED), "cancelled");
    ck_assert_str_eq(awc_status_name((awc_status)99), "unknown status");
}
END_TEST

START_TEST(context_refuses_bad_settings_and_keeps_the_old) {
    awc_context *context = NULL;
    FAILS(awc_context_create(NULL), AWC_ERROR_ARGUMENT, "context is NULL");
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, 1));
    OK(awc_context_set_isa(context, AWC_ISA_BASELINE));
    FAILS(awc_context_set_threads(context, -1), AWC_ERROR_ARGUMENT, "threads is -1");
    FAILS(awc_context_set_isa(context, (awc_isa)7), AWC_ERROR_ARGUMENT, "isa is 7");
    ck_assert_int_eq(awc_context_get_threads(context), 1);
    ck_assert_int_eq(awc_context_get_isa(context), AWC_ISA_BASELINE);
    awc_context_destroy(context);
}
END_TEST

static awc_status grow_an_array(const awc_context *context) {
    int *array = NULL;
    int64_t capacity = 0;
    awc_status status = AWC_OK;
    for (int i = 0; i < 100 && status == AWC_OK; i++) {
        status = awc_reserve(context, &array, &capacity, i + 1, sizeof *array);
        if (status == AWC_OK) {
            array[i] = i + 1;
            ck_assert((uintptr_t)array % 64 == 0 && array[i / 2] == i / 2 + 1);
        }
    }
    awc_free(context, array);
    return status;
}

START_TEST(allocation_fails_cleanly) {
    const awc_context context = awc_context_resolve(NULL);
    ck_assert_ptr_null(awc_alloc(&context, INT64_MAX, 8));
    ck_assert_ptr_null(awc_alloc(&context, -1, 8));
    fail_each_allocation(grow_an_array);
}
END_TEST

static void halve(void *job, int thread, int team) {
    (void)team;
    if (thread == 0)
        *(volatile double *)job /= 2;
}

START_TEST(flushing_ends_with_the_task) {
    double flushed = DBL_MIN, kept = DBL_MIN;
    awc_parallel(2, true, halve, &flushed);
    awc_parallel(2, false, halve, &kept);
#if defined(__x86_64__) || defined(__aarch64__)
    ck_assert(flushed == 0);
#endif
    ck_assert(kept > 0 && kept < DBL_MIN);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, headers_and_library_agree_on_the_version);
    tcase_add_test(tests, a_message_can_wrap_the_one_before);
    tcase_add_test(tests, context_refuses_bad_settings_and_keeps_the_old);
    tcase_add_test(tests, allocation_fails_cleanly);
    tcase_add_test(tests, flushing_ends_with_the_task);
}

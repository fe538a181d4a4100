#include "wavelet/fixture.h"

#define REFUSES(call, words) FAILS(call, AWC_ERROR_ARGUMENT, words)

START_TEST(bad_plans_are_refused) {
    const int64_t sizes[] = {16, 20};
    const awc_boundary periodic[] = {AWC_BOUNDARY_PERIODIC, AWC_BOUNDARY_PERIODIC};
    awc_wavelet *plan = NULL;
    REFUSES(awc_wavelet_create(NULL, 2, NULL, 2, 2, 2, NULL, &plan), "sizes is NULL");
    REFUSES(awc_wavelet_create(NULL, 2, sizes, 2, 2, 2, NULL, NULL), "wavelet is NULL");
    REFUSES(awc_wavelet_create(NULL, 4, sizes, 2, 2, 2, NULL, &plan), "dimension is 4");
    REFUSES(awc_wavelet_create(NULL, 2, sizes, 31, 2, 2, NULL, &plan), "levels is 31");
    REFUSES(awc_wavelet_create(NULL, 2, sizes, 2, 1, 2, NULL, &plan), "order is 1");
    REFUSES(awc_wavelet_create(NULL, 2, sizes, 2, 2, 5, NULL, &plan), "lifting is 5");
    REFUSES(awc_wavelet_create(NULL, 2, (int64_t[]){4, 0}, 2, 2, 2, NULL, &plan), "sizes[1] is 0");
    REFUSES(awc_wavelet_create(NULL, 1, sizes, 2, 2, 2, (awc_boundary[]){(awc_boundary)3}, &plan),
            "boundaries[0] is 3");
    REFUSES(awc_wavelet_create(NULL, 2, sizes, 3, 2, 2, periodic, &plan),
            "sizes[1] is 20; a periodic axis with 3 levels needs a multiple of 8");
    FAILS(awc_wavelet_create(NULL, 1, (int64_t[]){INT64_MAX}, 2, 2, 2, NULL, &plan),
          AWC_ERROR_LIMIT, "from 1 to 1073741824");
    ck_assert_ptr_null(plan);
    awc_wavelet_destroy(NULL);
}
END_TEST

START_TEST(bad_arrays_and_queries_are_refused) {
    awc_wavelet *plan = make_plan(2, (int64_t[]){4, 5}, 2, 2, 2, AWC_BOUNDARY_ZERO);
    double data[20] = {0}, result = 0;
    int64_t offset = 0, size[2], stride[2];
    REFUSES(awc_wavelet_forward(NULL, data, NULL), "wavelet is NULL");
    REFUSES(awc_wavelet_inverse(plan, NULL, NULL), "data is NULL");
    REFUSES(awc_wavelet_forward(plan, data, (int64_t[]){4, 1}), "strides[0] is 4");
    REFUSES(awc_wavelet_forward(plan, data, (int64_t[]){5, 0}), "strides[1] is 0");
    FAILS(awc_wavelet_forward(plan, data, (int64_t[]){INT64_MIN, 1}), AWC_ERROR_LIMIT, "2^56");
    REFUSES(awc_wavelet_threshold(plan, data, NULL, -1, NULL), "threshold is -1");
    REFUSES(awc_wavelet_threshold(plan, data, NULL, NAN, NULL), "threshold is nan");
    REFUSES(awc_wavelet_get_band(plan, NULL, 3, 1, &offset, size, stride), "level is 3");
    REFUSES(awc_wavelet_get_band(plan, NULL, 0, 1, &offset, size, stride), "orientation is 1");
    REFUSES(awc_wavelet_get_band(plan, NULL, 1, 4, &offset, size, stride), "orientation is 4");
    REFUSES(awc_wavelet_locate(plan, (int64_t[]){0, 5}, NULL, NULL), "index[1] is 5");
    REFUSES(awc_wavelet_evaluate(plan, data, NULL, -1, data, &result), "count is -1");
    REFUSES(awc_wavelet_evaluate(plan, data, NULL, 1, (double[]){3.5, 0}, &result), "from 0 to 3");
    REFUSES(awc_wavelet_evaluate(plan, data, NULL, 1, (double[]){0, NAN}, &result), "finite");
    OK(awc_wavelet_evaluate(plan, data, NULL, 0, NULL, NULL));
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(the_largest_plan_is_small) {
    const int64_t sizes[] = {1 << 30, 1 << 30, 1 << 30};
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    awc_wavelet *plan = NULL;
    OK(awc_wavelet_create(context, 3, sizes, 30, 4, 4, NULL, &plan));
    ck_assert_int_lt(log.peak_bytes, 1000);
    ck_assert(awc_wavelet_get_dimension(plan) == 3 && awc_wavelet_get_levels(plan) == 30);
    ck_assert(awc_wavelet_get_size(plan, 2) == sizes[2] && awc_wavelet_get_size(plan, 3) == 0);
    FAILS(awc_wavelet_forward(plan, &(double){0}, NULL), AWC_ERROR_LIMIT, "2^56");
    awc_wavelet_destroy(plan);
    awc_context_destroy(context);
}
END_TEST

static awc_status transform_both_ways(const awc_context *context) {
    double data[9] = {[3] = 1};
    awc_wavelet *plan = NULL;
    awc_status status = awc_wavelet_create(context, 1, (int64_t[]){9}, 2, 2, 2, NULL, &plan);
    if (status == AWC_OK)
        status = awc_wavelet_forward(plan, data, NULL);
    ck_assert((data[3] == 1) == (status != AWC_OK));
    if (status == AWC_OK)
        status = awc_wavelet_inverse(plan, data, NULL);
    awc_wavelet_destroy(plan);
    return status;
}

START_TEST(failed_allocations_change_nothing) {
    fail_each_allocation(transform_both_ways);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_plans_are_refused);
    tcase_add_test(tests, bad_arrays_and_queries_are_refused);
    tcase_add_test(tests, the_largest_plan_is_small);
    tcase_add_test(tests, failed_allocations_change_nothing);
}

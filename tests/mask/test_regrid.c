/* The calls that a solver on masks needs in one piece, and the dense transforms of floats. */
#include "awc/derivative.h"
#include "masks.h"

enum { SIDE = 513, LEVELS = 5 };

/* A front across the unit square, and a bump. */
static double field_at(double x, double z, int field) {
    return field ? exp(-200 * (pow(x - 0.3, 2) + pow(z - 0.7, 2))) : tanh(40 * (x + 0.3 * z - 0.8));
}

static double sample_fields(const int64_t *index, int field, void *calls) {
    ++*(int64_t *)calls;
    return field_at((double)index[0] / (SIDE - 1), (double)index[1] / (SIDE - 1), field);
}

/* The largest error of the interpolant at random points of the finest grid. */
static double error_of(const awc_wavelet *plan, awc_mask *mask, const double *values, int field) {
    uint64_t seed = 3;
    awc_mask *target = NULL;
    OK(awc_mask_create(plan, &target));
    for (int n = 0; n < 3000; n++)
        OK(awc_mask_insert(target, (int64_t[]){random_integer(&seed, 0, SIDE - 1),
                                               random_integer(&seed, 0, SIDE - 1)}));
    int64_t calls = 0, *index = items(2 * awc_mask_count(target), sizeof *index);
    double error = 0, *got = items(awc_mask_count(target), sizeof *got);
    OK(awc_sparse_interpolate(mask, values + field * awc_mask_count(mask), target, got));
    OK(awc_mask_get_points(target, index));
    for (int64_t n = 0; n < awc_mask_count(target); n++)
        error = fmax(error, fabs(got[n] - sample_fields(index + 2 * n, field, &calls)));
    free(index);
    free(got);
    awc_mask_destroy(target);
    return error;
}

START_TEST(refining_and_regridding_follow_the_threshold) {
    awc_wavelet *plan =
        make_plan(2, (int64_t[]){SIDE, SIDE}, LEVELS, 3, 3 * _i, AWC_BOUNDARY_ONE_SIDED);
    awc_mask *mask = NULL;
    double *values = NULL;
    int64_t calls = 0;
    OK(awc_mask_create(plan, &mask));
    OK(awc_sparse_refine(mask, 2, sample_fields, &calls, 1e-5, 1, &values));
    const int64_t fine = awc_mask_count(mask);
    ck_assert_int_eq(calls, 2 * fine);
    ck_assert_int_lt(fine, SIDE * SIDE / 4);
    for (int field = 0; field < 2; field++)
        ck_assert_double_lt(error_of(plan, mask, values, field), 1e-5);

    /* The values outlast other changes to the mask. */
    OK(awc_mask_close(mask));
    OK(awc_sparse_regrid(mask, 2, values, 1e-2, 1, &values));
    ck_assert_int_lt(awc_mask_count(mask), fine / 3);
    for (int field = 0; field < 2; field++)
        ck_assert_double_lt(error_of(plan, mask, values, field), 1e-2);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

static double step_or_worse(const int64_t *index, int field, void *spoilt) {
    (void)field;
    return spoilt && index[0] == 21 ? NAN : (double)(index[0] > 20);
}

static awc_status refine_and_regrid(const awc_context *context) {
    awc_wavelet *plan = NULL;
    awc_mask *mask = NULL;
    double *values = NULL;
    awc_status status = awc_wavelet_create(context, 1, (int64_t[]){65}, 3, 2, 2, NULL, &plan);
    status = status ? status : awc_mask_create(plan, &mask);
    status = status ? status : awc_sparse_refine(mask, 2, step_or_worse, NULL, 1e-3, 1, &values);
    status = status ? status : awc_sparse_regrid(mask, 2, values, 0.1, 2, &values);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
    return status;
}

START_TEST(failures_leave_the_mask_and_leak_nothing) {
    awc_wavelet *plan = make_plan(1, (int64_t[]){65}, 3, 2, 0, AWC_BOUNDARY_ONE_SIDED);
    awc_mask *mask = NULL;
    double *values = NULL;
    OK(awc_mask_create(plan, &mask));
    FAILS(awc_sparse_refine(mask, 1, step_or_worse, mask, 1e-3, 1, &values), AWC_ERROR_ARGUMENT,
          "index (21");
    FAILS(awc_sparse_refine(mask, 1, step_or_worse, NULL, -1, 1, &values), AWC_ERROR_ARGUMENT,
          "threshold");
    FAILS(awc_sparse_regrid(mask, 1, &(double){0}, 1e-3, 1, &values), AWC_ERROR_STATE, "closed");
    ck_assert_int_eq(awc_mask_count(mask), 0);
    ck_assert_ptr_null(values);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
    fail_each_allocation(refine_and_regrid);
}
END_TEST

/* Polynomials below degree 2N are interpolated exactly, and so have exact second derivatives. */
START_TEST(second_derivatives_of_polynomials_are_exact) {
    uint64_t seed = 60 + (uint64_t)_i;
    const int order = 2 + _i % 3, dimension = 1 + _i / 3, degree = 2 * order - 1,
              axis = (int)random_integer(&seed, 0, dimension - 1);
    awc_wavelet *plan =
        make_plan(dimension, (int64_t[]){37, 37, 37}, 2, order, 0, AWC_BOUNDARY_ONE_SIDED);
    double *dense = zeros(plan), *exact = zeros(plan), *got = zeros(plan);
    for (int64_t n = 0; n < count_points(plan); n++) {
        int64_t index[3];
        unravel(plan, n, index);
        const double x = (double)(index[0] + index[1] + index[2]) / 64 - 0.4;
        dense[n] = pow(x, degree);
        exact[n] = degree * (degree - 1) * pow(x, degree - 2);
    }
    OK(awc_derivative_apply_second(plan, axis, 1.0 / 64, dense, NULL, got, NULL));
    ck_assert_double_lt(largest_difference(plan, got, exact), 1e-7);

    awc_mask *mask = random_mask(plan, &seed, 200);
    OK(awc_mask_close(mask));
    double *values = values_on(mask, dense), *wanted = values_on(mask, exact);
    OK(awc_sparse_second_derivative(mask, axis, 1.0 / 64, values, values));
    for (int64_t n = 0; n < awc_mask_count(mask); n++)
        ck_assert_double_eq_tol(values[n], wanted[n], 1e-7);
    void *const owned[] = {dense, exact, got, values, wanted};
    for (int n = 0; n < 5; n++)
        free(owned[n]);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(second_derivatives_converge_at_order_2n) {
    const double turn = 2 * acos(-1);
    double errors[2] = {0};
    for (int fine = 0; fine < 2; fine++) {
        const int size = 16 << fine;
        awc_wavelet *plan = make_plan(1, (int64_t[]){size}, 1, _i, 0, AWC_BOUNDARY_PERIODIC);
        double values[32], got[32];
        for (int n = 0; n < size; n++)
            values[n] = cos(turn * n / size);
        OK(awc_derivative_apply_second(plan, 0, turn / size, values, NULL, got, NULL));
        for (int n = 0; n < size; n++)
            errors[fine] = fmax(errors[fine], fabs(got[n] + values[n]));
        awc_wavelet_destroy(plan);
    }
    ck_assert_double_eq_tol(log2(errors[0] / errors[1]), 2 * _i, 0.1);
}
END_TEST

/* Every other float of an array in reverse. */
START_TEST(floats_give_what_doubles_round_to) {
    uint64_t seed = 90 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 3000);
    const int64_t count = count_points(plan);
    int64_t strides[3], kept[2];
    for (int a = 0; a < 3; a++)
        strides[a] = -2 * c_stride(plan, a);
    double *doubles = random_values(plan, &seed);
    float *room = items(2 * count, sizeof *room), *floats = room + 2 * count - 1;
    for (int stage = 0; stage < 3; stage++) {
        for (int64_t n = 0; n < count; n++)
            doubles[n] = floats[-2 * n] = (float)doubles[n];
        OK(stage == 0   ? awc_wavelet_forward(plan, doubles, NULL)
           : stage == 1 ? awc_wavelet_threshold(plan, doubles, NULL, 0.2, kept)
                        : awc_wavelet_inverse(plan, doubles, NULL));
        OK(stage == 0   ? awc_wavelet_forward_float(plan, floats, strides)
           : stage == 1 ? awc_wavelet_threshold_float(plan, floats, strides, 0.2, kept + 1)
                        : awc_wavelet_inverse_float(plan, floats, strides));
        for (int64_t n = 0; n < count; n++)
            ck_assert(floats[-2 * n] == (float)doubles[n] && floats[-2 * n - 1] == 0);
    }
    ck_assert_int_eq(kept[0], kept[1]);
    free(doubles);
    free(room);
    awc_wavelet_destroy(plan);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, refining_and_regridding_follow_the_threshold, 0, 2);
    tcase_add_test(tests, failures_leave_the_mask_and_leak_nothing);
    tcase_add_loop_test(tests, second_derivatives_of_polynomials_are_exact, 0, 9);
    tcase_add_loop_test(tests, second_derivatives_converge_at_order_2n, 2, 5);
    tcase_add_loop_test(tests, floats_give_what_doubles_round_to, 0, 12);
}

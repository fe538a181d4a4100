#include "awc/derivative.h"
#include "core/status.h"
#include "wavelet/fixture.h"

/* The paper labels its table DD'(i), which would give the slope of x as -1. */
START_TEST(the_table_differentiates_powers_up_to_2n) {
    const double *taps = NULL;
    int count = 0;
    OK(awc_derivative_get_filter(_i, &taps, &count));
    ck_assert_int_eq(count, 2 * _i - 2);
    for (int degree = 1; degree < 2 * _i; degree += 2) {
        double slope = 0;
        for (int i = 1; i <= count; i++)
            slope += taps[i - 1] * (pow(i, degree) - pow(-i, degree));
        ck_assert_double_eq_tol(slope, degree == 1, 1e-13);
    }
}
END_TEST

START_TEST(the_table_is_the_slope_of_the_interpolant) {
    enum { SIZE = 31, CENTRE = 15 };
    const double h = 0x1p-20, impulse[SIZE] = {[CENTRE] = 1};
    awc_wavelet *plan = make_plan(1, (int64_t[]){SIZE}, 0, _i, 0, AWC_BOUNDARY_ZERO);
    double slopes[SIZE], ends[2];
    OK(awc_derivative_apply(plan, 0, 1, impulse, NULL, slopes, NULL));
    for (int i = 1; i < SIZE - 1; i++) {
        OK(awc_wavelet_evaluate(plan, impulse, NULL, 2, (double[]){i - h, i + h}, ends));
        ck_assert_double_eq_tol(slopes[i], (ends[1] - ends[0]) / (2 * h), 1e-6);
    }
    awc_wavelet_destroy(plan);
}
END_TEST

/* The largest error for one period of a sine along an axis of a volume. */
static double sine_error(int order, awc_boundary boundary, int axis, int64_t cells) {
    int64_t sizes[] = {3, 4, 5}, index[3];
    sizes[axis] = cells + (boundary != AWC_BOUNDARY_PERIODIC);
    awc_wavelet *plan = make_plan(3, sizes, 0, order, 0, boundary);
    double *values = zeros(plan), *wanted = zeros(plan), *got = zeros(plan);
    const double spacing = 2 * AWC_PI / (double)cells;
    for (int64_t point = 0; point < count_points(plan); point++) {
        unravel(plan, point, index);
        const double amplitude = 1 + (double)index[(axis + 1) % 3];
        values[point] = amplitude * sin(spacing * (double)index[axis]);
        wanted[point] = amplitude * cos(spacing * (double)index[axis]);
    }
    OK(awc_derivative_apply(plan, axis, spacing, values, NULL, got, NULL));
    const double error = largest_difference(plan, got, wanted);
    free(values), free(wanted), free(got);
    awc_wavelet_destroy(plan);
    return error;
}

START_TEST(derivatives_converge_at_order_2n) {
    for (int axis = 0; axis < 3; axis++)
        for (awc_boundary b = AWC_BOUNDARY_PERIODIC; b <= AWC_BOUNDARY_ONE_SIDED; b++)
            ck_assert_double_eq_tol(log2(sine_error(_i, b, axis, 48) / sine_error(_i, b, axis, 96)),
                                    2 * _i, 0.25);
}
END_TEST

START_TEST(any_layout_and_team_follows_the_stencils) {
    uint64_t seed = (uint64_t)_i;
    for (int trial = 0; trial < 25; trial++) {
        awc_wavelet *plan = random_plan(&seed, 50000);
        const int axis = (int)random_integer(&seed, 0, plan->dimension - 1);
        double *values = random_values(plan, &seed), *wanted = zeros(plan), *got[2];
        for (int64_t point = 0, index[3]; point < count_points(plan); point++) {
            awc_stencil stencil;
            unravel(plan, point, index);
            awc_plan_derivative(plan, axis, plan->levels, index[axis], &stencil);
            wanted[point] = apply_stencil(plan, &stencil, axis, values, point) / 4;
        }
        const scattered from = scatter_values(plan, values, &seed);
        for (int i = 0; i < 2; i++) {
            uint64_t layout = seed;
            scattered to = scatter_values(plan, values, &layout);
            plan->context.threads = 1 + 2 * i;
            OK(awc_derivative_apply(plan, axis, 4, from.data, from.strides, to.data, to.strides));
            got[i] = zeros(plan);
            gather_values(plan, &to, got[i]);
        }
        ck_assert_double_le(largest_difference(plan, got[0], wanted), 1e-13);
        ck_assert_double_eq(largest_difference(plan, got[0], got[1]), 0);
        free(values), free(wanted), free(got[0]), free(got[1]), free(from.block);
        awc_wavelet_destroy(plan);
    }
}
END_TEST

START_TEST(the_bounds_have_their_known_values) {
    static const double known[2][3] = {{0.943, 0.781, 0.693}, {1.031, 0.899, 0.827}};
    for (awc_cfl_bound bound = AWC_CFL_SUFFICIENT; bound <= AWC_CFL_SHARP; bound++) {
        double courant = 0;
        OK(awc_derivative_get_cfl(_i, 2, bound, &courant));
        ck_assert_double_eq_tol(courant, known[bound][_i - 2], 1e-3);
    }
}
END_TEST

/* The size of an impulse after leapfrog steps of the wave equation. */
static double leapfrog(int order, double courant) {
    enum { SIZE = 256 };
    awc_wavelet *plan = make_plan(1, (int64_t[]){SIZE}, 0, order, 0, AWC_BOUNDARY_PERIODIC);
    double field[2][SIZE] = {{1}}, slope[SIZE];
    for (int half = 0; half < 1000; half++) {
        OK(awc_derivative_apply(plan, 0, 1, field[half % 2], NULL, slope, NULL));
        for (int i = 0; i < SIZE; i++)
            field[1 - half % 2][i] += courant * slope[i];
    }
    const double size = largest_difference(plan, field[0], (double[SIZE]){0});
    awc_wavelet_destroy(plan);
    return size;
}

START_TEST(the_sharp_bound_is_sharp) {
    double courant = 0;
    OK(awc_derivative_get_cfl(_i, 1, AWC_CFL_SHARP, &courant));
    ck_assert_double_lt(leapfrog(_i, 0.999 * courant), 10);
    ck_assert_double_gt(leapfrog(_i, 1.001 * courant), 1e6);
}
END_TEST

START_TEST(bad_input_is_refused) {
    awc_wavelet *plan = make_plan(1, (int64_t[]){8}, 0, 2, 0, AWC_BOUNDARY_ZERO);
    double data[16] = {0}, *spare = data + 8;
    const double *taps = NULL;
    const awc_status bad = AWC_ERROR_ARGUMENT;
    FAILS(awc_derivative_get_filter(5, &taps, &(int){0}), bad, "order is 5");
    FAILS(awc_derivative_get_cfl(2, 0, AWC_CFL_SHARP, data), bad, "dimension is 0");
    FAILS(awc_derivative_get_cfl(2, 1, (awc_cfl_bound)2, data), bad, "bound is 2");
    FAILS(awc_derivative_apply(plan, 1, 1, data, NULL, spare, NULL), bad, "axis is 1");
    FAILS(awc_derivative_apply(plan, 0, 0, data, NULL, spare, NULL), bad, "spacing is 0");
    FAILS(awc_derivative_apply(plan, 0, 1, NULL, NULL, spare, NULL), bad, "values is NULL");
    FAILS(awc_derivative_apply(plan, 0, 1, data, NULL, data + 7, NULL), bad, "overlaps");
    FAILS(awc_derivative_apply(plan, 0, 1, data, NULL, spare, (int64_t[]){0}), bad,
          "result_strides[0] is 0");
    OK(awc_derivative_apply(plan, 0, 1, data, (int64_t[]){2}, data + 1, (int64_t[]){2}));
    awc_wavelet_destroy(plan);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_table_differentiates_powers_up_to_2n, 2, 5);
    tcase_add_loop_test(tests, the_table_is_the_slope_of_the_interpolant, 2, 5);
    tcase_add_loop_test(tests, derivatives_converge_at_order_2n, 2, 5);
    tcase_add_loop_test(tests, any_layout_and_team_follows_the_stencils, 0, 4);
    tcase_add_loop_test(tests, the_bounds_have_their_known_values, 2, 5);
    tcase_add_loop_test(tests, the_sharp_bound_is_sharp, 2, 5);
    tcase_add_test(tests, bad_input_is_refused);
}

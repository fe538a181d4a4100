#include "wavelet/fixture.h"

static void check_band(const awc_wavelet *plan, int level, int orientation, double *visits) {
    int64_t offset = 0, size[3] = {1, 1, 1}, stride[3] = {0}, index[3];
    OK(awc_wavelet_get_band(plan, NULL, level, orientation, &offset, size, stride));
    for (int64_t i = 0; i < size[0] * size[1] * size[2]; i++) {
        const int64_t point = offset + i % size[0] * stride[0] + i / size[0] % size[1] * stride[1] +
                              i / size[0] / size[1] * stride[2];
        int found_level = -1, found_orientation = -1;
        unravel(plan, point, index);
        OK(awc_wavelet_locate(plan, index, &found_level, &found_orientation));
        visits[point] += found_level == level && found_orientation == orientation ? 1 : 100;
    }
}

START_TEST(bands_cover_each_point_once) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        awc_wavelet *plan = random_plan(&seed, 1000);
        double *visits = zeros(plan);
        check_band(plan, 0, 0, visits);
        for (int level = 1; level <= plan->levels; level++)
            for (int orientation = 1; orientation < 1 << plan->dimension; orientation++)
                check_band(plan, level, orientation, visits);
        int64_t once = 0;
        for (int64_t i = 0; i < count_points(plan); i++)
            once += visits[i] == 1;
        ck_assert_int_eq(once, count_points(plan));
        free(visits);
        awc_wavelet_destroy(plan);
    }
}
END_TEST

START_TEST(a_band_is_where_the_header_says) {
    awc_wavelet *plan = make_plan(2, (int64_t[]){129, 255}, 3, 2, 2, AWC_BOUNDARY_ZERO);
    int64_t offset = 0, size[2], stride[2];
    OK(awc_wavelet_get_band(plan, (int64_t[]){1, 200}, 2, 2, &offset, size, stride));
    ck_assert(offset == 400 && size[0] == 33 && size[1] == 64);
    ck_assert(stride[0] == 4 && stride[1] == 800);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(thresholding_spares_coarse_values_and_large_details) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 60; trial++) {
        awc_wavelet *plan = random_plan(&seed, 60000);
        double *wanted = random_values(plan, &seed), *got = zeros(plan), *gains = gains_of(plan);
        const double threshold = fabs(wanted[count_points(plan) - 1]);
        scattered array = scatter_values(plan, wanted, &seed);
        int64_t kept = 0, index[3];
        OK(awc_wavelet_threshold(plan, array.data, array.strides, threshold, &kept));
        gather_values(plan, &array, got);
        for (int64_t i = 0; i < count_points(plan); i++) {
            unravel(plan, i, index);
            const bool coarse = (index[0] | index[1] | index[2]) % (1 << plan->levels) == 0;
            if (coarse || fabs(wanted[i]) * gains[i] >= threshold)
                kept--;
            else
                wanted[i] = 0;
        }
        ck_assert_int_eq(kept, 0);
        ck_assert_double_eq(largest_difference(plan, got, wanted), 0);
        free(wanted), free(got), free(gains);
        awc_wavelet_destroy(plan);
    }
}
END_TEST

START_TEST(the_compression_error_follows_the_threshold) {
    enum { SIZE = 257 };
    const double threshold = pow(10, -_i);
    awc_wavelet *plan = make_plan(2, (int64_t[]){SIZE, SIZE}, 5, 4, 4, AWC_BOUNDARY_ZERO);
    double *pulse = zeros(plan);
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < SIZE; j++)
            pulse[i * SIZE + j] = exp(-(pow(i - 120.3, 2) + pow(j - 131, 2)) / 200);
    double *data = duplicate(plan, pulse);
    int64_t kept = 0;
    OK(awc_wavelet_forward(plan, data, NULL));
    OK(awc_wavelet_threshold(plan, data, NULL, threshold, &kept));
    OK(awc_wavelet_inverse(plan, data, NULL));
    ck_assert_double_le(largest_difference(plan, data, pulse), 10 * threshold);
    ck_assert_int_lt(kept, SIZE * SIZE / 20);
    free(pulse), free(data);
    awc_wavelet_destroy(plan);
}
END_TEST

static double polynomial(int degree, const double x[3]) {
    return pow(x[0] / 20 - 0.2, degree) * pow(1 - x[1] / 9, degree) * (1 + pow(x[2] / 11, degree));
}

START_TEST(evaluation_reproduces_polynomials) {
    enum { COUNT = 200 };
    uint64_t seed = 4;
    awc_wavelet *plan = make_plan(3, (int64_t[]){24, 8, 11}, 0, _i, 0, AWC_BOUNDARY_ONE_SIDED);
    double *values = zeros(plan), positions[COUNT][3] = {{0, 0, 0}, {23, 7, 10}}, results[COUNT];
    for (int64_t point = 0, index[3]; point < count_points(plan); point++) {
        unravel(plan, point, index);
        const double x[] = {(double)index[0], (double)index[1], (double)index[2]};
        values[point] = polynomial(2 * _i - 1, x);
    }
    for (int i = 2; i < COUNT; i++)
        for (int axis = 0; axis < 3; axis++)
            positions[i][axis] = random_real(&seed, 0, positions[1][axis]);
    scattered array = scatter_values(plan, values, &seed);
    OK(awc_wavelet_evaluate(plan, array.data, array.strides, COUNT, positions[0], results));
    for (int i = 0; i < COUNT; i++)
        ck_assert_double_eq_tol(results[i], polynomial(2 * _i - 1, positions[i]), 1e-13);
    free(values), free(array.block);
    awc_wavelet_destroy(plan);
}
END_TEST

/* Noise, unlike a polynomial, tells the scaling functions from any other interpolant. */
START_TEST(evaluation_agrees_with_subdivision) {
    enum { LEVELS = 5, STEP = 1 << LEVELS };
    const bool periodic = _i % 2;
    const awc_boundary boundary = periodic ? AWC_BOUNDARY_PERIODIC : AWC_BOUNDARY_ONE_SIDED;
    const int order = 2 + _i / 2 % 3;
    const int64_t size = _i < 6 ? 30 : 3,
                  fine_size = periodic ? size * STEP : (size - 1) * STEP + 1;
    uint64_t seed = 5;
    awc_wavelet *coarse = make_plan(1, &size, 0, order, 0, boundary);
    awc_wavelet *fine = make_plan(1, &fine_size, LEVELS, order, 0, boundary);
    double *values = random_values(coarse, &seed), *subdivided = zeros(fine);
    for (int64_t i = 0; i < size; i++)
        subdivided[i * STEP] = values[i];
    OK(awc_wavelet_inverse(fine, subdivided, NULL));
    for (int64_t i = 0; i < fine_size; i++) {
        const int64_t turns = periodic ? random_integer(&seed, -2, 2) : 0;
        const double position = (double)i / STEP + (double)(turns * size);
        double result = 0;
        OK(awc_wavelet_evaluate(coarse, values, NULL, 1, &position, &result));
        ck_assert_double_eq_tol(result, subdivided[i], 1e-13);
    }
    free(values), free(subdivided);
    awc_wavelet_destroy(coarse);
    awc_wavelet_destroy(fine);
}
END_TEST

START_TEST(evaluation_sees_zeros_beyond_a_zero_boundary) {
    awc_wavelet *plan = make_plan(1, (int64_t[]){4}, 0, 2, 0, AWC_BOUNDARY_ZERO);
    double results[2];
    OK(awc_wavelet_evaluate(plan, (double[]){1, 1, 1, 1}, NULL, 2, (double[]){0.5, 3}, results));
    ck_assert_double_eq(results[0], 17.0 / 16);
    ck_assert_double_eq(results[1], 1);
    awc_wavelet_destroy(plan);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, bands_cover_each_point_once);
    tcase_add_test(tests, a_band_is_where_the_header_says);
    tcase_add_test(tests, thresholding_spares_coarse_values_and_large_details);
    tcase_add_loop_test(tests, the_compression_error_follows_the_threshold, 2, 7);
    tcase_add_loop_test(tests, evaluation_reproduces_polynomials, 2, 5);
    tcase_add_loop_test(tests, evaluation_agrees_with_subdivision, 0, 12);
    tcase_add_test(tests, evaluation_sees_zeros_beyond_a_zero_boundary);
}

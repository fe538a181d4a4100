/* Thresholding beside the far end of an axis whose size is not m 2^levels + 1. */
#include "awc/sparse.h"
#include "wavelet/fixture.h"

static const double THRESHOLD = 1e-3;

/* Waves and a front that leaves through the far edges. */
static double *sample(const awc_wavelet *plan) {
    double *values = zeros(plan);
    for (int64_t point = 0; point < count_points(plan); point++) {
        int64_t index[3];
        double at[3] = {0, 0.6, 0};
        unravel(plan, point, index);
        for (int axis = 0; axis < plan->dimension; axis++)
            at[axis] = (double)index[axis] / (double)(plan->size[axis] - 1);
        values[point] =
            sin(9 * at[0]) * cos(7 * at[1] + 3 * at[2]) + tanh(60 * (at[0] + 0.3 * at[1] - 1.1));
    }
    return values;
}

static void keep_masked(const awc_wavelet *plan, double *coefficients) {
    awc_mask *mask = NULL;
    OK(awc_mask_create(plan, &mask));
    OK(awc_mask_threshold_dense(mask, coefficients, NULL, THRESHOLD));
    OK(awc_mask_close(mask));
    for (int64_t point = 0, index[3]; point < count_points(plan); point++) {
        unravel(plan, point, index);
        coefficients[point] *= awc_mask_contains(mask, index);
    }
    awc_mask_destroy(mask);
}

typedef struct shape {
    int dimension, levels, order, lifting;
    int64_t size;
} shape;

typedef struct outcome {
    double error;
    int64_t kept;
} outcome;

static outcome compress(shape of, bool masked) {
    awc_wavelet *plan = make_plan(of.dimension, (int64_t[]){of.size, of.size, of.size}, of.levels,
                                  of.order, of.lifting, AWC_BOUNDARY_ONE_SIDED);
    double *values = sample(plan), *data = duplicate(plan, values);
    outcome result = {0};
    OK(awc_wavelet_forward(plan, data, NULL));
    if (masked)
        keep_masked(plan, data);
    else
        OK(awc_wavelet_threshold(plan, data, NULL, THRESHOLD, &result.kept));
    OK(awc_wavelet_inverse(plan, data, NULL));
    result.error = largest_difference(plan, data, values);
    free(values), free(data);
    awc_wavelet_destroy(plan);
    return result;
}

static void expect_like_the_nearest_regular_size(shape of, bool masked) {
    const int64_t step = (int64_t)1 << of.levels;
    shape regular = of;
    regular.size = (of.size - 1 + step / 2) / step * step + 1;
    const outcome got = compress(of, masked), wanted = compress(regular, masked);
    /* On any size, one detail just under the threshold leaves an error of twice that. */
    ck_assert_msg(got.error <= 2 * fmax(wanted.error, THRESHOLD),
                  "%d points are off by %g, and %d by %g", (int)of.size, got.error,
                  (int)regular.size, wanted.error);
    ck_assert_int_le(got.kept, 3 * wanted.kept);
}

static const shape shapes[] = {{2, 5, 4, 4, 512}, {2, 7, 4, 4, 1024}, {2, 5, 4, 0, 250},
                               {2, 4, 3, 2, 200}, {2, 6, 2, 4, 256},  {3, 3, 4, 4, 64},
                               {3, 4, 3, 3, 48},  {3, 3, 2, 0, 46}};

START_TEST(planes_and_volumes_are_as_accurate_as_regular_ones) {
    expect_like_the_nearest_regular_size(shapes[_i / 2], _i % 2);
}
END_TEST

START_TEST(lines_of_every_size_are_as_accurate_as_regular_ones) {
    for (int64_t size = 481; size <= 545; size++)
        expect_like_the_nearest_regular_size((shape){1, 5, _i, _i, size}, false);
}
END_TEST

/* The inverse transform of a lone detail shows what dropping it would do to the last point. */
START_TEST(no_dropped_detail_moves_the_last_point_by_the_threshold) {
    uint64_t seed = (uint64_t)_i;
    const int64_t size = 2 * random_integer(&seed, 20, 150);
    awc_wavelet *plan = make_plan(1, &size, (int)random_integer(&seed, 1, 9), 2 + _i % 3, _i % 5,
                                  AWC_BOUNDARY_ONE_SIDED);
    for (int64_t i = 0; i < size; i++) {
        double *data = zeros(plan);
        data[i] = 1;
        OK(awc_wavelet_inverse(plan, data, NULL));
        const double effect = fabs(data[size - 1]);
        memset(data, 0, (size_t)size * sizeof *data);
        data[i] = 1;
        OK(awc_wavelet_threshold(plan, data, NULL, effect, NULL));
        ck_assert_double_eq(data[i], 1);
        free(data);
    }
    awc_wavelet_destroy(plan);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, planes_and_volumes_are_as_accurate_as_regular_ones, 0,
                        2 * sizeof shapes / sizeof *shapes);
    tcase_add_loop_test(tests, lines_of_every_size_are_as_accurate_as_regular_ones, 2, 5);
    tcase_add_loop_test(tests, no_dropped_detail_moves_the_last_point_by_the_threshold, 0, 15);
}

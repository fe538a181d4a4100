/* Values on masks, against the dense toolbox. */
#include "core/status.h"
#include "mask/masks.h"

/* A closed mask with random coefficients, and the dense function that they stand for. */
typedef struct sample {
    awc_wavelet *plan;
    awc_mask *mask;
    double *coefficients, *function;
    double tolerance;
} sample;

static sample random_sample(uint64_t *seed) {
    sample s = {.plan = random_plan(seed, 40000)};
    s.mask = random_mask(s.plan, seed, 12);
    OK(awc_mask_close(s.mask));
    double *noise = random_values(s.plan, seed), *sparse = values_on(s.mask, noise);
    s.coefficients = zeros(s.plan);
    OK(awc_sparse_scatter(s.mask, sparse, s.coefficients, NULL));
    s.function = duplicate(s.plan, s.coefficients);
    OK(awc_wavelet_inverse(s.plan, s.function, NULL));
    for (int64_t i = 0; i < count_points(s.plan); i++)
        s.tolerance = fmax(s.tolerance, 1e-12 * fabs(s.function[i]));
    free(sparse);
    free(noise);
    return s;
}

static void free_sample(sample *s) {
    free(s->coefficients);
    free(s->function);
    awc_mask_destroy(s->mask);
    awc_wavelet_destroy(s->plan);
}

static void expect_values(awc_mask *mask, const double *values, const double *dense,
                          double tolerance) {
    double *wanted = values_on(mask, dense);
    int64_t wrong = 0;
    for (int64_t i = 0; i < awc_mask_count(mask); i++)
        wrong += !(fabs(values[i] - wanted[i]) <= tolerance);
    free(wanted);
    ck_assert_int_eq(wrong, 0);
}

START_TEST(transforms_equal_the_dense_ones) {
    uint64_t seed = 800 + (uint64_t)_i;
    sample s = random_sample(&seed);
    if (_i % 2) {
        /* A mask that is closed without having been told so. */
        unsigned char *flags = flags_of(s.plan, s.mask);
        OK(awc_mask_from_dense(s.mask, flags, NULL));
        free(flags);
    }
    double *values = values_on(s.mask, s.coefficients);
    OK(awc_sparse_inverse(s.mask, values));
    expect_values(s.mask, values, s.function, s.tolerance);
    OK(awc_sparse_gather(s.mask, s.function, NULL, values));
    OK(awc_sparse_forward(s.mask, values));
    expect_values(s.mask, values, s.coefficients, s.tolerance);
    free(values);
    free_sample(&s);
}
END_TEST

START_TEST(interpolation_and_transfer_equal_the_dense_ones) {
    uint64_t seed = 1000 + (uint64_t)_i;
    sample s = random_sample(&seed);
    awc_mask *target = random_mask(s.plan, &seed, 60);
    if (_i % 2)
        OK(awc_mask_close(target));
    double *values = values_on(s.mask, s.function);
    double *result = items(awc_mask_count(target), sizeof *result);
    OK(awc_sparse_interpolate(s.mask, values, target, result));
    expect_values(target, result, s.function, s.tolerance);
    OK(awc_sparse_gather(s.mask, s.coefficients, NULL, values));
    OK(awc_sparse_transfer(s.mask, values, target, result));
    expect_values(target, result, s.coefficients, 0);
    free(result);
    free(values);
    awc_mask_destroy(target);
    free_sample(&s);
}
END_TEST

START_TEST(derivatives_use_the_stencil_of_the_density_level) {
    uint64_t seed = 1200 + (uint64_t)_i;
    sample s = random_sample(&seed);
    const double spacing = 4;
    int *levels = items(awc_mask_count(s.mask), sizeof *levels);
    OK(awc_mask_get_density(s.mask, levels));
    double *wanted = zeros(s.plan);
    for (int axis = 0; axis < s.plan->dimension; axis++) {
        for (int64_t point = 0; point < count_points(s.plan); point++) {
            int64_t index[3];
            unravel(s.plan, point, index);
            const int64_t number = awc_mask_find(s.mask, index);
            awc_stencil stencil = {0};
            if (number >= 0)
                awc_plan_derivative(s.plan, axis, levels[number], index[axis], &stencil);
            wanted[point] = apply_stencil(s.plan, &stencil, axis, s.function, point) / spacing;
        }
        double *values = values_on(s.mask, s.function);
        OK(awc_sparse_derivative(s.mask, axis, spacing, values, values));
        expect_values(s.mask, values, wanted, s.tolerance);
        /* The derivative has moved the mask's transforms to a larger pyramid. */
        OK(awc_sparse_gather(s.mask, s.function, NULL, values));
        OK(awc_sparse_forward(s.mask, values));
        expect_values(s.mask, values, s.coefficients, s.tolerance);
        free(values);
    }
    free(wanted);
    free(levels);
    free_sample(&s);
}
END_TEST

/* The error in the slope of a sine, on a grid that is refined twice more round one place. */
static double slope_error(int order, int64_t size) {
    awc_wavelet *plan = make_plan(1, &size, 2, order, order, AWC_BOUNDARY_PERIODIC);
    awc_mask *mask = NULL;
    OK(awc_mask_create(plan, &mask));
    OK(awc_mask_insert(mask, (int64_t[]){size / 4 + 1}));
    OK(awc_mask_close(mask));
    const double spacing = 2 * AWC_PI / (double)size;
    const int64_t count = awc_mask_count(mask);
    int64_t index[256];
    double values[256], error = 0;
    OK(awc_mask_get_points(mask, index));
    for (int64_t i = 0; i < count; i++)
        values[i] = sin((double)index[i] * spacing);
    OK(awc_sparse_derivative(mask, 0, spacing, values, values));
    for (int64_t i = 0; i < count; i++)
        error = fmax(error, fabs(values[i] - cos((double)index[i] * spacing)));
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
    return error;
}

/* Interpolated stencil points cost one order where the levels meet. */
START_TEST(derivatives_converge_across_levels) {
    ck_assert_double_gt(log2(slope_error(_i, 128) / slope_error(_i, 256)), 2 * _i - 1.2);
}
END_TEST

START_TEST(cost_follows_the_points_on_a_vast_grid) {
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    const int64_t size = (1 << 29) + 1, sizes[] = {size, size, size};
    awc_wavelet *plan = NULL;
    awc_mask *mask = NULL;
    OK(awc_wavelet_create(context, _i, sizes, 27, 2, 2, NULL, &plan));
    OK(awc_mask_create(plan, &mask));
    OK(awc_mask_insert(mask, (int64_t[]){123456789, 87654321, 333333333}));
    OK(awc_mask_add_adjacent(mask, 1, 1));
    OK(awc_mask_close(mask));
    const int64_t count = awc_mask_count(mask);
    int64_t *index = items(count * _i, sizeof *index);
    double *values = items(count, sizeof *values), error = 0;
    OK(awc_mask_get_points(mask, index));
    for (int64_t i = 0; i < count; i++)
        values[i] = 3 * (double)index[i * _i + _i - 1];
    OK(awc_sparse_derivative(mask, _i - 1, 1, values, values));
    for (int64_t i = 0; i < count; i++)
        error += fabs(values[i] - 3) / (double)count;
    ck_assert_double_lt(error, 1e-5);                  /* rounding, in values of 1e9 */
    ck_assert_int_lt(log.peak_bytes, 27 * 256 * 1024); /* a level has under 256 blocks of 1 KiB */
    const int64_t calls = log.calls;
    OK(awc_sparse_derivative(mask, 0, 1, values, values));
    OK(awc_sparse_forward(mask, values));
    ck_assert_int_eq(log.calls, calls);
    free(values);
    free(index);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
    awc_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, transforms_equal_the_dense_ones, 0, 150);
    tcase_add_loop_test(tests, interpolation_and_transfer_equal_the_dense_ones, 0, 60);
    tcase_add_loop_test(tests, derivatives_use_the_stencil_of_the_density_level, 0, 100);
    tcase_add_loop_test(tests, derivatives_converge_across_levels, 2, 5);
    tcase_add_loop_test(tests, cost_follows_the_points_on_a_vast_grid, 1, 4);
}

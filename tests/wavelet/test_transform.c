#include "wavelet/fixture.h"

/* The update of one point, as the sum over the axes from `axis` on of all tensor products. */
static double updated(const awc_wavelet *plan, int level, int axis, const double *data,
                      int64_t point) {
    if (axis >= AWC_MAX_DIMENSION)
        return data[point];
    const int64_t stride = c_stride(plan, axis), index = point / stride % plan->size[axis];
    awc_stencil stencil;
    awc_plan_update(plan, axis, level, index, &stencil);
    double sum = updated(plan, level, axis + 1, data, point);
    for (int i = 0; i < stencil.count; i++)
        sum += stencil.weight[i] *
               updated(plan, level, axis + 1, data, point + (stencil.index[i] - index) * stride);
    return sum;
}

/* The definition in plan.h, a point at a time. */
static void plain_step(const awc_wavelet *plan, int level, double *data) {
    const int64_t step = awc_plan_step(plan, level);
    int64_t index[3];
    for (int axis = 0; axis < plan->dimension; axis++)
        for (int64_t point = 0; point < count_points(plan); point++) {
            unravel(plan, point, index);
            if ((index[0] | index[1] | index[2]) & (step - 1) || !(index[axis] & step))
                continue;
            awc_stencil stencil;
            awc_plan_predict(plan, axis, level, index[axis], &stencil);
            data[point] = (data[point] - apply_stencil(plan, &stencil, axis, data, point)) / 2;
        }
    for (int64_t point = 0; point < count_points(plan); point++) {
        unravel(plan, point, index);
        if (((index[0] | index[1] | index[2]) & (2 * step - 1)) == 0)
            data[point] = updated(plan, level, 0, data, point);
    }
}

START_TEST(any_layout_follows_the_definition) {
    uint64_t seed = (uint64_t)_i;
    for (int trial = 0; trial < 25; trial++) {
        awc_wavelet *plan = random_plan(&seed, trial ? 6000 : 40000);
        double *values = random_values(plan, &seed), *wanted = duplicate(plan, values);
        double *got = zeros(plan);
        for (int level = plan->levels; level > 0; level--)
            plain_step(plan, level, wanted);
        /* Extrapolated details can be large, and rounding errors scale with them. */
        const double scale = fmax(1, largest_difference(plan, wanted, got));

        scattered array = scatter_values(plan, values, &seed);
        OK(awc_wavelet_forward(plan, array.data, array.strides));
        gather_values(plan, &array, got);
        ck_assert_double_le(largest_difference(plan, got, wanted), 1e-13 * scale);

        array = scatter_values(plan, wanted, &seed);
        OK(awc_wavelet_inverse(plan, array.data, array.strides));
        gather_values(plan, &array, got);
        ck_assert_double_le(largest_difference(plan, got, values), 1e-12 * scale);
        free(values), free(wanted), free(got);
        awc_wavelet_destroy(plan);
    }
}
END_TEST

static const struct {
    int64_t sizes[3];
    int dimension, levels;
    awc_boundary boundary;
} shapes[] = {
    {{1}, 1, 3, AWC_BOUNDARY_ONE_SIDED},         {{2}, 1, 30, AWC_BOUNDARY_ZERO},
    {{3, 2}, 2, 4, AWC_BOUNDARY_ONE_SIDED},      {{2, 2, 2}, 3, 1, AWC_BOUNDARY_PERIODIC},
    {{20001}, 1, 9, AWC_BOUNDARY_ONE_SIDED},     {{24576}, 1, 13, AWC_BOUNDARY_PERIODIC},
    {{129, 255}, 2, 4, AWC_BOUNDARY_ZERO},       {{129, 255}, 2, 4, AWC_BOUNDARY_ONE_SIDED},
    {{128, 128}, 2, 3, AWC_BOUNDARY_ONE_SIDED},  {{64, 192}, 2, 6, AWC_BOUNDARY_PERIODIC},
    {{17, 20, 31}, 3, 3, AWC_BOUNDARY_ZERO},     {{33, 17, 33}, 3, 2, AWC_BOUNDARY_ONE_SIDED},
    {{16, 32, 24}, 3, 3, AWC_BOUNDARY_PERIODIC}, {{5, 1, 300}, 3, 5, AWC_BOUNDARY_ZERO},
};

START_TEST(round_trips) {
    uint64_t seed = 1;
    for (int order = 2; order <= 4; order++)
        for (int lifting = 0; lifting <= 4; lifting++) {
            awc_wavelet *plan = make_plan(shapes[_i].dimension, shapes[_i].sizes, shapes[_i].levels,
                                          order, lifting, shapes[_i].boundary);
            double *values = random_values(plan, &seed), *data = duplicate(plan, values);
            OK(awc_wavelet_forward(plan, data, NULL));
            OK(awc_wavelet_inverse(plan, data, NULL));
            ck_assert_double_le(largest_difference(plan, data, values), 1e-13);
            free(values), free(data);
            awc_wavelet_destroy(plan);
        }
}
END_TEST

/* The largest detail of the product of x^degree over the axes, for x from -0.7 to 1. */
static double largest_detail(const awc_wavelet *plan, int degree) {
    double *data = zeros(plan), largest = 0;
    int64_t index[3];
    for (int64_t point = 0; point < count_points(plan); point++) {
        unravel(plan, point, index);
        data[point] = 1;
        for (int axis = 0; axis < plan->dimension; axis++)
            data[point] *= pow(1.7 * (double)index[axis] / (double)plan->size[axis] - 0.7, degree);
    }
    OK(awc_wavelet_forward(plan, data, NULL));
    for (int64_t point = 0; point < count_points(plan); point++) {
        unravel(plan, point, index);
        if ((index[0] | index[1] | index[2]) % awc_plan_step(plan, 0))
            largest = fmax(largest, fabs(data[point]));
    }
    free(data);
    return largest;
}

START_TEST(polynomials_have_no_details_up_to_the_edge) {
    static const int64_t sizes[][3] = {{70}, {33, 62}, {32, 29, 35}};
    for (int dimension = 1; dimension <= 3; dimension++) {
        awc_wavelet *plan =
            make_plan(dimension, sizes[dimension - 1], 2, _i, _i, AWC_BOUNDARY_ONE_SIDED);
        for (int degree = 0; degree < 2 * _i; degree++)
            ck_assert_double_le(largest_detail(plan, degree), 1e-13);
        ck_assert_double_ge(largest_detail(plan, 2 * _i), 1e-7);
        awc_wavelet_destroy(plan);
    }
}
END_TEST

/* Sums of samples have the function's own vanishing moments, up to the degree 2N - 1 that the
 * scaling functions reproduce; on the finest level they are those of the filter itself. */
START_TEST(wavelets_have_vanishing_moments) {
    enum { SIZE = 64, CENTRE = 32 };
    const int lifting = _i;
    awc_wavelet *plan = make_plan(2, (int64_t[]){SIZE, SIZE}, 1, 4, lifting, AWC_BOUNDARY_ZERO);
    for (int orientation = 1; orientation <= 3; orientation++) {
        double *wavelet = zeros(plan);
        const int row = CENTRE + orientation % 2, column = CENTRE + orientation / 2;
        wavelet[row * SIZE + column] = 1;
        OK(awc_wavelet_inverse(plan, wavelet, NULL));
        for (int degree = 0; degree <= 2 * lifting; degree++) {
            double moment = 0;
            for (int i = 0; i < SIZE; i++)
                for (int j = 0; j < SIZE; j++)
                    moment += wavelet[i * SIZE + j] *
                              pow((orientation % 2 ? i - row : j - column) / 4.0, degree);
            if (degree < 2 * lifting)
                ck_assert_double_le(fabs(moment), 1e-12);
            else if (lifting < 4)
                ck_assert_double_ge(fabs(moment), 1e-2);
        }
        free(wavelet);
    }
    awc_wavelet_destroy(plan);
}
END_TEST

/* With the weights' indices negated, as the paper prints them, all of this is off by one. */
START_TEST(impulses_give_the_centred_weights) {
    awc_wavelet *plan = make_plan(1, (int64_t[]){16}, 1, 2, 2, AWC_BOUNDARY_ZERO);
    double even[16] = {[8] = 32}, odd[16] = {[7] = 32};
    OK(awc_wavelet_forward(plan, even, NULL));
    OK(awc_wavelet_forward(plan, odd, NULL));
    const double details[8] = {0, 0, 1, -9, -9, 1, 0, 0};
    const double lifted[16] = {[4] = -1, [6] = 9, [7] = 16, [8] = 9, [10] = -1};
    for (int i = 0; i < 8; i++)
        ck_assert_double_eq(even[2 * i + 1], details[i]);
    ck_assert_double_eq(largest_difference(plan, odd, lifted), 0);
    awc_wavelet_destroy(plan);
}
END_TEST

/* The paper prints a plus before the sums of the second and third orientations. */
START_TEST(the_inverse_subtracts_all_three_sums) {
    static const double wanted[] = {0, -9.0 / 16, -9.0 / 16, -81.0 / 256};
    awc_wavelet *plan = make_plan(2, (int64_t[]){16, 16}, 1, 2, 2, AWC_BOUNDARY_ZERO);
    double data[16][16] = {{0}};
    data[8 + _i % 2][8 + _i / 2] = 1;
    OK(awc_wavelet_inverse(plan, data[0], NULL));
    ck_assert_double_eq(data[8][8], wanted[_i]);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(details_have_the_papers_normalisation) {
    static const double wanted[] = {0, 0.5, 0.5, 0.25};
    awc_wavelet *plan = make_plan(2, (int64_t[]){16, 16}, 1, 3, 3, AWC_BOUNDARY_PERIODIC);
    double data[16][16] = {{0}};
    data[8 + _i % 2][8 + _i / 2] = 1;
    OK(awc_wavelet_forward(plan, data[0], NULL));
    ck_assert_double_eq(data[8 + _i % 2][8 + _i / 2], wanted[_i]);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(threads_change_no_bit) {
    static const int64_t sizes[][3] = {{100000}, {400, 208}, {80, 32, 32}};
    uint64_t seed = (uint64_t)_i;
    awc_wavelet *plan = make_plan(_i / 3 + 1, sizes[_i / 3], 3, 4, 3, (awc_boundary)(_i % 3));
    double *one = random_values(plan, &seed), *many = duplicate(plan, one);
    for (int threads = 2; threads <= 5; threads++) {
        awc_wavelet alone = *plan, team = *plan;
        alone.context.threads = 1;
        team.context.threads = threads;
        OK((threads < 4 ? awc_wavelet_forward : awc_wavelet_inverse)(&alone, one, NULL));
        OK((threads < 4 ? awc_wavelet_forward : awc_wavelet_inverse)(&team, many, NULL));
        ck_assert_double_eq(largest_difference(plan, one, many), 0);
    }
    free(one), free(many);
    awc_wavelet_destroy(plan);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_layout_follows_the_definition, 0, 12);
    tcase_add_loop_test(tests, round_trips, 0, sizeof shapes / sizeof *shapes);
    tcase_add_loop_test(tests, polynomials_have_no_details_up_to_the_edge, 2, 5);
    tcase_add_loop_test(tests, wavelets_have_vanishing_moments, 0, 5);
    tcase_add_test(tests, impulses_give_the_centred_weights);
    tcase_add_loop_test(tests, the_inverse_subtracts_all_three_sums, 1, 4);
    tcase_add_loop_test(tests, details_have_the_papers_normalisation, 1, 4);
    tcase_add_loop_test(tests, threads_change_no_bit, 0, 9);
}

/* The filter, the projection and the constraints. */
#include "awc/awc.h"
#include "support/testing.h"

enum { NX = 60, NZ = 20, PIXELS = NX * NZ };
static const double PITCH = 0.01;

static awc_design *make(const double *densities, double radius, double steepness) {
    awc_design *design = NULL;
    OK(awc_design_create(NULL, 0, 0, NX * PITCH, NZ * PITCH, NX, NZ, 1, 4, &design));
    OK(awc_design_set_densities(design, densities, 1, NX));
    OK(awc_design_set_filter(design, radius));
    OK(awc_design_set_projection(design, steepness, 0.5));
    return design;
}

START_TEST(filter_spreads_a_pixel_into_a_cone) {
    double values[PIXELS] = {0}, sum = 0;
    values[10 * NX] = 1;
    awc_design *design = make(values, 5 * PITCH, 0);
    OK(awc_design_set_periodic(design, AWC_SIDES_X));
    OK(awc_design_get_projected(design, values, 1, NX));
    for (int n = 0; n < PIXELS; n++) {
        const int row = n / NX;
        const double distance = hypot(remainder(n % NX, NX), row - 10);
        ck_assert_double_eq_tol(values[n], values[10 * NX] * fmax(0, 1 - distance / 5), 1e-14);
        sum += values[n];
    }
    ck_assert_double_eq_tol(sum, 1, 1e-13);
    awc_design_destroy(design);
}
END_TEST

START_TEST(binary_projection_places_an_edge_within_a_pixel) {
    const double edge = 30 + 0.1 * _i;
    double values[PIXELS], filled = 0;
    int grey = 0;
    for (int n = 0; n < PIXELS; n++)
        values[n] = 0.5 + 0.01 * (edge - (n % NX + 0.5));
    awc_design *design = make(values, 3 * PITCH, INFINITY);
    OK(awc_design_get_projected(design, values, 1, NX));
    for (int i = 0; i < NX; i++) {
        filled += values[i];
        grey += values[i] > 0 && values[i] < 1;
    }
    ck_assert_double_eq_tol(filled, edge, 0.12);
    ck_assert(grey == 1 || grey == 2);
    awc_design_destroy(design);
}
END_TEST

static double constraint_of(const double *densities, double steepness, awc_constraint constraint,
                            double *gradient) {
    double value = 0;
    awc_design *design = make(densities, 8 * PITCH, steepness);
    OK(awc_design_get_constraint(design, constraint, 8 * PITCH, &value, gradient, 1, NX));
    awc_design_destroy(design);
    return value;
}

/* A stripe of 6 pixels is projected to one of 4, and a stripe of 10 keeps its width. */
START_TEST(constraint_tells_narrow_stripes_from_wide_ones) {
    for (int width = 6; width <= 10; width += 4) {
        double values[PIXELS];
        for (int n = 0; n < PIXELS; n++)
            values[n] = (n % NX >= 25 && n % NX < 25 + width) != _i;
        const double own = constraint_of(values, INFINITY, (awc_constraint)_i, NULL);
        ck_assert_msg((own > 1e-8) == (width < 8), "width %d gives %g", width, own);
        ck_assert_double_lt(constraint_of(values, INFINITY, (awc_constraint)(1 - _i), NULL), 1e-8);
    }
}
END_TEST

START_TEST(constraint_gradient_agrees_with_central_differences) {
    const awc_constraint constraint = (awc_constraint)(_i % 2);
    const double steepness = _i < 2 ? 8 : INFINITY, step = 1e-7;
    uint64_t seed = (uint64_t)_i + 1;
    double values[3][PIXELS], gradient[PIXELS], slope = 0, square = 0;
    for (int n = 0; n < PIXELS; n++)
        values[2][n] = random_real(&seed, 0.05, 0.95);
    (void)constraint_of(values[2], steepness, constraint, gradient);
    for (int n = 0; n < PIXELS; n++) {
        const double direction = random_real(&seed, -1, 1);
        values[0][n] = values[2][n] - step * direction;
        values[1][n] = values[2][n] + step * direction;
        slope += direction * gradient[n];
        square += gradient[n] * gradient[n];
    }
    const double difference = constraint_of(values[1], steepness, constraint, NULL) -
                              constraint_of(values[0], steepness, constraint, NULL);
    ck_assert_double_eq_tol(slope, difference / (2 * step), 1e-5 * sqrt(square));
}
END_TEST

START_TEST(bad_input_is_refused) {
    double values[PIXELS] = {0}, value = 0;
    awc_design *design = make(values, 0, 0), *none = NULL;
    FAILS(awc_design_create(NULL, 0, 0, 1, 1, 0, 1, 1, 2, &none), AWC_ERROR_ARGUMENT, "nx");
    FAILS(awc_design_create(NULL, 0, 0, 1, 1, 1, 1, 1, -2, &none), AWC_ERROR_ARGUMENT,
          "permittivity1");
    values[0] = 1;
    values[NX + 2] = NAN;
    FAILS(awc_design_set_densities(design, values, 1, NX), AWC_ERROR_ARGUMENT, "pixel (2, 1)");
    FAILS(awc_design_set_filter(design, 9), AWC_ERROR_ARGUMENT, "radius");
    FAILS(awc_design_set_projection(design, NAN, 0.5), AWC_ERROR_ARGUMENT, "steepness");
    FAILS(awc_design_set_projection(design, 1, 1), AWC_ERROR_ARGUMENT, "threshold");
    FAILS(awc_design_set_periodic(design, AWC_SIDE_X_LOW), AWC_ERROR_ARGUMENT, "sides");
    FAILS(awc_design_get_constraint(design, AWC_CONSTRAINT_GAP, 0.05, &value, NULL, 1, NX),
          AWC_ERROR_ARGUMENT, "radius");
    OK(awc_design_get_projected(design, values, 1, NX));
    ck_assert_double_eq(values[0], 0);
    awc_design_destroy(design);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, filter_spreads_a_pixel_into_a_cone);
    tcase_add_loop_test(tests, binary_projection_places_an_edge_within_a_pixel, 0, 10);
    tcase_add_loop_test(tests, constraint_tells_narrow_stripes_from_wide_ones, 0, 2);
    tcase_add_loop_test(tests, constraint_gradient_agrees_with_central_differences, 0, 4);
    tcase_add_test(tests, bad_input_is_refused);
}

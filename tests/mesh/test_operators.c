/* The building blocks against calculus. */
#include "meshes.h"

#include <math.h>

static const double PI = 3.14159265358979323846;

/* The derivative of the exact field by a difference of its own, whose step is far below a cell. */
static double exact_derivative(layout *plan, const double *position, int axis, int degree) {
    const double h = 1e-3 * plan->width;
    double values[3], moved[3] = {position[0], position[1], position[2]};
    for (int t = 0; t < 3; t++) {
        moved[axis] = position[axis] + (t - 1) * h;
        values[t] = exact_field(0, moved, plan);
    }
    return degree == 1 ? (values[2] - values[0]) / (2 * h)
                       : (values[2] - 2 * values[1] + values[0]) / (h * h);
}

typedef struct comparison {
    layout *plan;
    int axis, degree;
    double worst;
} comparison;

/* Field 1 should be twice the derivative less the field. Errors count in units of the tile's cells.
 */
static int compare_derivative(const awc_mesh_tile *tile, void *user) {
    comparison *found = user;
    const int *count = tile->count;
    for (int n = 0; n < count[0] * count[1] * count[2] && !tile->covered; n += 11) {
        const int index[3] = {n % count[0], n / count[0] % count[1], n / count[0] / count[1]};
        double position[3];
        place_point(tile, index, position);
        const int64_t at = index[0] + index[1] * tile->stride[1] + index[2] * tile->stride[2];
        const double error = (tile->fields[1][at] + tile->fields[0][at]) / 2 -
                             exact_derivative(found->plan, position, found->axis, found->degree);
        ck_assert(isfinite(error));
        found->worst =
            fmax(found->worst, fabs(error) * pow(tile->spacing[found->axis], found->degree));
    }
    return 0;
}

/* Values off by the threshold along each axis put a difference off by the sum of its taps'
 * magnitudes, which is below 2.1 for the first derivative and 6.6 for the second. */
START_TEST(derivatives_are_as_good_as_the_threshold) {
    layout plan = random_layout(400 + (uint64_t)_i, _i < 10 ? 2 : 3);
    comparison found = {&plan, _i % plan.dimension, 1 + _i / 2 % 2, 0};
    awc_mesh *mesh = start_mesh(1, &plan);
    for (int n = 0; n < 2 * plan.dimension; n++)
        OK(awc_mesh_set_parity(mesh, 1, n / 2, n % 2, 1));
    OK(awc_mesh_combine(mesh, 2, (int[]){0, 0}, (double[]){3, -1}, 1, 1));
    OK(awc_mesh_differentiate(mesh, 0, found.axis, found.degree, 2, 1, -0.5));
    OK(awc_mesh_visit(mesh, 0, 0, compare_derivative, &found));
    ck_assert_double_lt(found.worst,
                        (found.degree == 1 ? 2.1 : 6.6) * plan.dimension * plan.threshold);
    awc_mesh_destroy(mesh);
}
END_TEST

static void sine(const double *at, double *values, void *unused) {
    (void)unused;
    values[0] = sin(2 * PI * at[1]);
}

START_TEST(derivatives_converge_at_order_2n) {
    const int order = 2 + _i / 2, degree = 1 + _i % 2;
    double errors[2];
    for (int n = 0; n < 2; n++) {
        awc_mesh *mesh = NULL;
        OK(awc_mesh_create(NULL, 2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){16, 20 << n}, 1,
                           1, &mesh));
        OK(awc_mesh_set_order(mesh, order));
        OK(awc_mesh_set_side(mesh, 1, 0, AWC_MESH_PERIODIC));
        OK(awc_mesh_start(mesh, sine, NULL, INFINITY));
        OK(awc_mesh_differentiate(mesh, 0, 1, degree, pow(2 * PI, -degree), 1, 0));
        OK(awc_mesh_interpolate(mesh, 1, 1, (double[]){0.5, degree == 1 ? 3 : -0.25}, errors + n));
        errors[n] -= 1;
        awc_mesh_destroy(mesh);
    }
    ck_assert_double_eq_tol(log2(errors[0] / errors[1]), 2 * order, 0.1);
}
END_TEST

/* A narrow Gaussian on sin(pi x / 2) e^y, times 1 + cos(pi z) in three dimensions. */
static double smooth_and_narrow(int field, const double *at, void *dimension) {
    (void)field;
    const bool flat = *(int *)dimension == 2;
    const double square = pow(at[0] - 0.4, 2) + pow(at[1] - 0.55, 2) + !flat * pow(at[2] - 0.5, 2);
    return sin(PI * at[0] / 2) * exp(at[1]) * (flat ? 1 : 1 + cos(PI * at[2])) +
           exp(-square / (2 * 0.03 * 0.03));
}

static void start_smooth_and_narrow(const double *at, double *values, void *dimension) {
    values[0] = smooth_and_narrow(0, at, dimension);
}

START_TEST(integrals_and_norms_take_every_side) {
    int dimension = _i;
    const int64_t cells = dimension == 2 ? 512 : 128;
    const double threshold = dimension == 2 ? 1e-8 : 1e-5, narrow = pow(2 * PI * 9e-4, _i / 2.0);
    awc_mesh *mesh = NULL;
    OK(awc_mesh_create(NULL, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                       (int64_t[]){cells, cells, cells}, 1, 1, &mesh));
    for (int n = 0; n < 2 * dimension; n++)
        OK(awc_mesh_set_side(mesh, n / 2, n % 2, n / 2 == 1 ? AWC_MESH_GIVEN : AWC_MESH_MIRROR));
    OK(awc_mesh_set_parity(mesh, 0, 0, 0, -1));
    OK(awc_mesh_set_outside(mesh, smooth_and_narrow, &dimension));
    OK(awc_mesh_set_threshold(mesh, threshold));
    OK(awc_mesh_start(mesh, start_smooth_and_narrow, &dimension, 0.03));
    double value = NAN;
    OK(awc_mesh_integrate(mesh, 0, &value));
    ck_assert_double_eq_tol(value, 2 / PI * expm1(1) + narrow, threshold);
    OK(awc_mesh_norm(mesh, 0, AWC_MESH_NORM_1, &value));
    ck_assert_double_eq_tol(value, 2 / PI * expm1(1) + narrow, threshold);
    /* A Gaussian's mean of a sine or an exponential is its value times a factor. */
    const double mixed = narrow * sin(0.2 * PI) * exp(0.55 + 4.5e-4 * (1 - PI * PI / 4));
    OK(awc_mesh_norm(mesh, 0, AWC_MESH_NORM_2, &value));
    ck_assert_double_eq_tol(
        value,
        sqrt(expm1(2) / 4 * (dimension == 2 ? 1 : 1.5) + 2 * mixed + narrow / pow(2, _i / 2.0)),
        threshold);
    OK(awc_mesh_norm(mesh, 0, AWC_MESH_NORM_MAX, &value));
    ck_assert_double_eq_tol(value, exp(1) * (dimension - 1), 1e-12);
    awc_mesh_destroy(mesh);
}
END_TEST

static void noise(const double *at, double *values, void *unused) {
    (void)unused;
    uint64_t seed = (uint64_t)(1e6 * at[0] + 1e3 * at[1]);
    (void)random_bits(&seed);
    values[0] = random_real(&seed, -1, 1);
}

/* Advects noise through a frozen patch of fine tiles, by a step that damps next to nothing. */
static double growth_of_noise(double strength) {
    awc_mesh *mesh = NULL;
    double norms[2];
    OK(awc_mesh_create(NULL, 2, (double[]){0, 0}, (double[]){64, 32}, (int64_t[]){64, 32}, 1, 2,
                       &mesh));
    for (int axis = 0; axis < 2; axis++)
        OK(awc_mesh_set_side(mesh, axis, 0, AWC_MESH_PERIODIC));
    OK(awc_mesh_set_scale(mesh, 0, INFINITY));
    OK(awc_mesh_pin(mesh, (double[]){20, 0}, (double[]){40, 10}, 1));
    OK(awc_mesh_start(mesh, noise, NULL, INFINITY));
    ck_assert_double_eq(mesh_statistic(mesh, AWC_MESH_POINTS), 512 + 384);
    OK(awc_mesh_norm(mesh, 0, AWC_MESH_NORM_MAX, norms));
    for (int n = 0; n < 4 * 5000; n++) {
        static const int path[5] = {0, 1, 2, 1, 2};
        const int s = n % 4, from = path[s], to = path[s + 1];
        OK(awc_mesh_combine(mesh, 1, (int[]){0}, (double[]){1}, to, 1));
        OK(awc_mesh_differentiate(mesh, from, 0, 1, 0.2 / (4 - s), to, 1));
        OK(awc_mesh_differentiate(mesh, from, 1, 1, 0.13 / (4 - s), to, 1));
        if (s < 3)
            continue;
        OK(awc_mesh_combine(mesh, 1, &to, (double[]){1}, 0, 1));
        OK(awc_mesh_dissipate(mesh, 0, 1, strength));
    }
    OK(awc_mesh_norm(mesh, 0, AWC_MESH_NORM_MAX, norms + 1));
    awc_mesh_destroy(mesh);
    return norms[1] / norms[0];
}

START_TEST(dissipation_keeps_a_level_jump_stable) {
    ck_assert_double_gt(growth_of_noise(0), 10);
    ck_assert_double_lt(growth_of_noise(0.5), 0.5);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, derivatives_are_as_good_as_the_threshold, 0, 13);
    tcase_add_loop_test(tests, derivatives_converge_at_order_2n, 0, 6);
    tcase_add_loop_test(tests, integrals_and_norms_take_every_side, 2, 4);
    tcase_add_test(tests, dissipation_keeps_a_level_jump_stable);
}

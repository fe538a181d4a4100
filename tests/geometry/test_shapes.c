#include "support.h"

static double permittivity_at(const awc_geometry *geometry, double x, double z) {
    double value = 0;
    OK(awc_geometry_get_permittivity(geometry, x, z, INFINITY, &value, NULL));
    return value;
}

START_TEST(angles_run_from_x_towards_z) {
    awc_geometry *g = new_geometry();
    OK(awc_geometry_set_background(g, awc_dielectric(1.5)));
    OK(awc_geometry_add_rectangle(g, 0, 0, 4, 0.2, AWC_PI / 4, awc_dielectric(2)));
    OK(awc_geometry_add_ellipse(g, 10, 0, 2, 0.1, AWC_PI / 4, awc_dielectric(3)));
    OK(awc_geometry_add_arc(g, 20, 0, 1, 2, 0, AWC_PI / 2, awc_dielectric(4)));
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq(permittivity_at(g, 10 * i + 1, 1), 2 + i);
        ck_assert_double_eq(permittivity_at(g, 10 * i + 1, -1), 1.5);
        ck_assert_double_eq(permittivity_at(g, 10 * i + 1.5, 1.5), 1.5);
    }
    awc_geometry_destroy(g);
}
END_TEST

/* These rays run through the vertices and turning points of the outlines. */
START_TEST(points_level_with_vertices_are_placed_rightly) {
    awc_geometry *g = new_geometry();
    OK(awc_geometry_add_polygon(g, (double[]){0, -3, 3, 0, 0, 3, -3, 0}, 4, awc_dielectric(2)));
    OK(awc_geometry_add_ring(g, 0, 0, 1, 2, awc_dielectric(3)));
    const double row[] = {1, 2, 3, 2, 2, 3, 2, 1};
    for (int i = 0; i < 8; i++)
        ck_assert_double_eq(permittivity_at(g, i - 3.5, 0), row[i]);
    ck_assert_double_eq(permittivity_at(g, -1, 1), 3);
    ck_assert_double_eq(permittivity_at(g, -0.5, 2), 2);
    ck_assert_double_eq(permittivity_at(g, -1, -3), 1);
    awc_geometry_destroy(g);
}
END_TEST

/* Legs shorter than the width, and turns of every sharpness. */
START_TEST(a_guide_covers_its_legs_and_little_more) {
    enum { POINTS = 7 };
    uint64_t seed = (uint64_t)_i;
    double path[POINTS][2];
    for (int i = 0; i < 2 * POINTS; i++)
        path[i / 2][i % 2] = random_real(&seed, 0, 2 + _i % 8);
    awc_geometry *g = new_geometry();
    OK(awc_geometry_add_guide(g, &path[0][0], POINTS, 1, awc_dielectric(2)));
    for (int n = 0; n < 400; n++) {
        const double x = random_real(&seed, -2, 4 + _i % 8);
        const double z = random_real(&seed, -2, 4 + _i % 8);
        bool on_a_leg = false;
        bool at_a_corner = false;
        for (int i = 0; i + 1 < POINTS; i++) {
            const double dx = path[i + 1][0] - path[i][0];
            const double dz = path[i + 1][1] - path[i][1];
            const double along = (x - path[i][0]) * dx + (z - path[i][1]) * dz;
            const double across = (x - path[i][0]) * dz - (z - path[i][1]) * dx;
            on_a_leg |= along > 0 && along < dx * dx + dz * dz && fabs(across) < hypot(dx, dz) / 2;
            at_a_corner |= i > 0 && hypot(x - path[i][0], z - path[i][1]) < 1;
        }
        if (on_a_leg || !at_a_corner)
            ck_assert_double_eq(permittivity_at(g, x, z), 1 + on_a_leg);
    }
    awc_geometry_destroy(g);
}
END_TEST

START_TEST(terms_follow_their_formulas) {
    const awc_susceptibility terms[] = {{AWC_LORENTZ, 2, 3, 4}, {AWC_DRUDE, 5, 2, 1}};
    awc_geometry *g = new_geometry();
    OK(awc_geometry_set_background(g, (awc_material){1.5, AWC_PI, 2, terms}));
    double real = 0;
    double imaginary = 0;
    OK(awc_geometry_get_permittivity(g, 0, 0, 1, &real, &imaginary));
    /* 18 / (8 - 4i) = 1.8 + 0.9i, and 20 / (-1 - i) = -10 + 10i */
    ck_assert_double_eq_tol(real, 1.5 + 1.8 - 10, 1e-13);
    ck_assert_double_eq_tol(imaginary, 0.5 + 0.9 + 10, 1e-13);
    ck_assert_double_eq(permittivity_at(g, 0, 0), 1.5);
    const awc_susceptibility undamped = {AWC_LORENTZ, 1, 1, 0};
    OK(awc_geometry_set_background(g, (awc_material){1, 0, 1, &undamped}));
    FAILS(awc_geometry_get_permittivity(g, 0, 0, 1, &real, NULL), AWC_ERROR_NUMERIC, "infinite");
    awc_geometry_destroy(g);
}
END_TEST

static void mix_in(double value, void *user) {
    double *sum = user;
    *sum = 1.01 * *sum + value + 1;
}

static double digest_of(const awc_geometry *geometry) {
    double sum = 0;
    awc_geometry_digest(geometry, mix_in, &sum);
    return sum;
}

#define REFUSED(call, words) FAILS(call, AWC_ERROR_ARGUMENT, words)

START_TEST(bad_input_is_refused_and_changes_nothing) {
    const awc_material glass = awc_dielectric(2);
    const awc_susceptibility gain = {AWC_LORENTZ, 1, 1, -0.1};
    const double same[] = {1, 2, 1, 2, 1, 2};
    awc_geometry *g = new_geometry();
    const double before = digest_of(g);
    REFUSED(awc_geometry_create(NULL, NULL), "geometry is NULL");
    REFUSED(awc_geometry_set_background(g, awc_dielectric(-4)), "AWC_DRUDE");
    REFUSED(awc_geometry_set_background(g, awc_dielectric(NAN)), "permittivity is nan");
    REFUSED(awc_geometry_set_background(g, (awc_material){1, -1, 0, NULL}), "conductivity is -1");
    REFUSED(awc_geometry_set_background(g, (awc_material){1, 0, 1, NULL}), "terms is NULL");
    REFUSED(awc_geometry_set_background(g, (awc_material){1, 0, 65, &gain}), "term_count is 65");
    REFUSED(awc_geometry_add_circle(g, 0, 0, 1, (awc_material){1, 0, 1, &gain}), "damping is -0.1");
    REFUSED(awc_geometry_add_circle(NULL, 0, 0, 1, glass), "geometry is NULL");
    REFUSED(awc_geometry_add_circle(g, 0, NAN, 1, glass), "centre");
    REFUSED(awc_geometry_add_circle(g, 0, 0, 0, glass), "radius is 0");
    REFUSED(awc_geometry_add_box(g, 1, 0, 1, 2, glass), "x0 < x1");
    REFUSED(awc_geometry_add_rectangle(g, 0, 0, 1e20, 1, 0.1, glass), "tilted");
    REFUSED(awc_geometry_add_ellipse(g, 0, 0, 1, 2, INFINITY, glass), "angle is inf");
    REFUSED(awc_geometry_add_ring(g, 0, 0, 2, 1, glass), "inner is 2");
    REFUSED(awc_geometry_add_arc(g, 0, 0, 1, 2, 1, 1, glass), "end is 1");
    REFUSED(awc_geometry_add_polygon(g, same, 2, glass), "count is 2");
    REFUSED(awc_geometry_add_polygon(g, same, 3, glass), "single point");
    REFUSED(awc_geometry_add_guide(g, same, 3, 1, glass), "single point at (1, 2)");
    REFUSED(awc_geometry_add_guide(g, (double[]){0, 0, NAN, 1}, 2, 1, glass), "point 1 of path");
    REFUSED(awc_geometry_add_array(g, 0, 0, 1, 1, (double[]){1, 0}, 1, 2, 1, 1), "pixel (0, 1)");
    REFUSED(awc_geometry_add_array(g, 0, 0, 1, 1, same, INT32_MAX, 2, 1, INT32_MAX), "nz is 2");
    REFUSED(awc_geometry_add_array(g, 0, 0, INFINITY, 1, same, 2, 2, 1, 2), "finite");
    REFUSED(awc_geometry_add_profile(g, 0, 0, 1, 1, NULL, NULL), "permittivity is NULL");
    REFUSED(awc_geometry_get_permittivity(g, 0, 0, 0, &(double){0}, NULL), "frequency is 0");
    ck_assert_double_eq(digest_of(g), before);
    ck_assert_double_eq(digest_of(NULL), before);
    OK(awc_geometry_add_circle(g, 0, 0, 1, glass));
    ck_assert_double_ne(digest_of(g), before);
    awc_geometry_destroy(g);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, angles_run_from_x_towards_z);
    tcase_add_test(tests, points_level_with_vertices_are_placed_rightly);
    tcase_add_loop_test(tests, a_guide_covers_its_legs_and_little_more, 0, 40);
    tcase_add_test(tests, terms_follow_their_formulas);
    tcase_add_test(tests, bad_input_is_refused_and_changes_nothing);
}

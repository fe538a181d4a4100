#include "analysis/mode.h"
#include "core/memory.h"
#include "core/status.h"
#include "support/testing.h"

static const double slab_index[] = {2.745569142, 2.137054121};

static awc_geometry *slab(double width, double angle, awc_material core) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_rectangle(geometry, 0, 0, 1e4 * width, width, angle, core));
    return geometry;
}

static double index_of(const awc_geometry *geometry, int te, double reach, double frequency,
                       int mode) {
    double n_eff = 0;
    OK(awc_mode_solve(NULL, geometry, te, 0, -reach, 0, reach, frequency, mode, &n_eff, NULL, 0));
    return n_eff;
}

START_TEST(the_slab_has_its_index_at_any_angle_and_in_any_unit) {
    const double unit = _i / 2 % 2 ? 1e-6 : 1;
    const double angle = (double[]){0, 0.4, AWC_PI / 2}[_i / 4];
    awc_geometry *geometry = slab(0.3 * unit, angle, awc_dielectric(10.24));
    const double x = -sin(angle) * unit;
    const double z = cos(angle) * unit;
    double n_eff = 0;
    OK(awc_mode_solve(NULL, geometry, _i % 2, -x, -z, 2 * x, 2 * z, 1 / (1.55 * unit), 0, &n_eff,
                      NULL, 0));
    ck_assert_double_eq_tol(n_eff, slab_index[_i % 2], 1e-9);
    awc_geometry_destroy(geometry);
}
END_TEST

/* The cladding is a thousand decay lengths thick in the second case. */
START_TEST(the_profile_is_a_cosine_with_exponential_tails) {
    const bool te = _i % 2;
    const double reach = _i / 2 ? 100 : 3;
    const double omega = 2 * AWC_PI / 1.55;
    const double n = slab_index[te];
    const double k = omega * sqrt(10.24 - n * n);
    const double decay = omega * sqrt(n * n - 1);
    const double mass = te ? 10.24 : 1;
    const double peak =
        1 / sqrt(n * ((0.15 + sin(0.3 * k) / (2 * k)) / mass + pow(cos(0.15 * k), 2) / decay));
    awc_geometry *geometry = slab(0.3, 0, awc_dielectric(10.24));
    OK(awc_geometry_add_box(geometry, -1, 2.5, 1, 2.6, awc_dielectric(1.01)));
    double positions[41];
    double u[41];
    double v[41];
    awc_mode mode = {0};
    for (int i = 0; i < 41; i++)
        positions[i] = reach + 0.04 * (i - 20);
    OK(awc_mode_profile(NULL, geometry, te, (double[]){0, -reach}, (double[]){0, reach}, omega, 0,
                        41, positions, u, v, &mode));
    for (int i = 0; i < 41; i++) {
        const double z = fabs(positions[i] - reach);
        const double exact = peak * cos(k * fmin(z, 0.15)) * exp(-decay * fmax(z - 0.15, 0));
        ck_assert_double_eq_tol(u[i], exact, 1e-7);
        ck_assert_double_eq_tol(v[i], n * exact / (z < 0.15 ? mass : 1), 1e-7);
    }
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(modes_of_random_stacks_are_orthonormal) {
    enum { POINTS = 8000, MODES = 3 };
    static double positions[POINTS];
    static double u[MODES][POINTS];
    static double v[MODES][POINTS];
    uint64_t seed = 100 + (uint64_t)_i;
    awc_geometry *geometry = slab(4, 0, awc_dielectric(4));
    for (int i = 0; i < 8; i++)
        OK(awc_geometry_add_box(geometry, -1, i * 0.5 - 2, 1, i * 0.5 - 1.75,
                                awc_dielectric(random_real(&seed, 1, 12))));
    for (int i = 0; i < POINTS; i++)
        positions[i] = 8 * (i + 0.5) / POINTS;
    double above = INFINITY;
    for (int m = 0; m < MODES; m++) {
        awc_mode mode = {0};
        OK(awc_mode_profile(NULL, geometry, _i % 2, (double[]){0, -4}, (double[]){0, 4}, 5, m,
                            POINTS, positions, u[m], v[m], &mode));
        ck_assert(mode.n_eff < above && u[m][0] > 0);
        above = mode.n_eff;
        for (int other = 0; other <= m; other++) {
            double overlap = 0;
            for (int i = 0; i < POINTS; i++)
                overlap += u[m][i] * v[other][i] * 8 / POINTS;
            ck_assert_double_eq_tol(overlap, m == other, 1e-4);
        }
    }
    awc_geometry_destroy(geometry);
}
END_TEST

enum { MOST_CORES = 5, MOST_NODES = 1 << 15 };

/* The modes on the line from (0, 0) to (0, length), at the middles of cells of 1 / 400. */
typedef struct mode_set {
    int count;
    double u[MOST_CORES][MOST_NODES], v[MOST_CORES][MOST_NODES];
} mode_set;

static mode_set found;

static void expect_orthonormal(const awc_geometry *geometry, bool te, double length, double omega,
                               int modes, double tolerance) {
    static double positions[MOST_NODES];
    found.count = (int)lround(400 * length);
    ck_assert_int_le(found.count, MOST_NODES);
    for (int i = 0; i < found.count; i++)
        positions[i] = (i + 0.5) / 400;
    for (int m = 0; m < modes; m++) {
        awc_mode mode = {0};
        OK(awc_mode_profile(NULL, geometry, te, (double[]){0, 0}, (double[]){0, length}, omega, m,
                            found.count, positions, found.u[m], found.v[m], &mode));
        for (int other = 0; other <= m; other++) {
            double overlap = 0;
            for (int i = 0; i < found.count; i++)
                overlap += found.u[m][i] * found.v[other][i] / 400;
            ck_assert_double_eq_tol(overlap, m == other, m == other ? 5e-4 : tolerance);
        }
    }
}

static double found_at(int mode, double z) {
    return found.u[mode][lround(400 * z)];
}

static awc_geometry *cladding(void) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(2.085)));
    return geometry;
}

static void add_core(awc_geometry *geometry, double z, double width, double permittivity) {
    OK(awc_geometry_add_box(geometry, -1, z - width / 2, 1, z + width / 2,
                            awc_dielectric(permittivity)));
}

/* Weakly coupled, they are a chain, whose mode m has sin((m + 1) (k + 1) pi / (n + 1)) in core k.
 */
START_TEST(equal_cores_share_their_modes_at_any_distance) {
    const bool te = _i % 2;
    const int cores = 2 + _i / 2 % 4;
    const double pitch = (double[]){1.7, 2.2, 3, 4.1, 17.3}[_i / 8];
    awc_geometry *geometry = cladding();
    for (int k = 0; k < cores; k++)
        add_core(geometry, 2.1 + k * pitch, 0.5, 12);
    for (int f = 0; f < 5; f++) {
        expect_orthonormal(geometry, te, 4.2 + (cores - 1) * pitch, 3.6 + 0.23 * f, cores, 1e-5);
        const double angle = AWC_PI / (cores + 1), size = found_at(0, 2.1) / sin(angle);
        for (int m = 0; m < cores; m++)
            for (int k = 0; k < cores; k++) {
                ck_assert_double_eq_tol(found_at(m, 2.1 + k * pitch) / size,
                                        sin((m + 1) * (k + 1) * angle), 1e-3);
            }
    }
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(nearly_equal_cores_have_orthogonal_modes) {
    const double excess = pow(10, -15 + _i / 2 % 13);
    awc_geometry *geometry = cladding();
    add_core(geometry, 2, 0.5, 12);
    add_core(geometry, 7, 0.5, 12 * (1 + excess));
    expect_orthonormal(geometry, _i % 2, 9, 4, 2, 1e-5);
    if (excess > 1e-6)
        ck_assert_double_lt(fabs(found_at(0, 2)), 1e-3 * found_at(0, 7));
    awc_geometry_destroy(geometry);
}
END_TEST

/* Between two equal cores lie 0 to 3 weaker ones, some of which guide nothing at that index. */
START_TEST(other_cores_may_lie_between_equal_ones) {
    const int others = _i / 2 % 4;
    const double pitch = _i / 8 % 2 ? 5 : 2.5, length = 4 + (others + 1) * pitch;
    awc_geometry *geometry = cladding();
    add_core(geometry, 2, 0.5, 12);
    add_core(geometry, length - 2, 0.5, 12);
    for (int k = 1; k <= others; k++)
        add_core(geometry, 2 + k * pitch, 0.4, _i / 16 ? 11.5 : 4);
    expect_orthonormal(geometry, _i % 2, length, 4, 2, 1e-3);
    if (others < 2 || _i < 16) {
        ck_assert_double_eq_tol(found_at(0, length - 2) / found_at(0, 2), 1, 1e-2);
        ck_assert_double_eq_tol(found_at(1, length - 2) / found_at(1, 2), -1, 1e-2);
    }
    ck_assert_double_lt(fabs(found_at(0, length / 2)), 1e-3);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(equal_cores_at_random_distances_have_orthogonal_modes) {
    uint64_t seed = 7 + (uint64_t)_i;
    awc_geometry *geometry = cladding();
    double z = 0;
    for (int k = 0; k < MOST_CORES; k++) {
        z += k ? 0.1 * (double)random_integer(&seed, 8, 40) : 2;
        add_core(geometry, z, 0.5, 12);
    }
    expect_orthonormal(geometry, _i % 2, z + 2, random_real(&seed, 3.5, 4.5), MOST_CORES, 1e-3);
    awc_geometry_destroy(geometry);
}
END_TEST

/* The metal has a permittivity of -3, and is a film or has a wide gap in it. */
START_TEST(two_distant_metal_surfaces_have_two_plasmons) {
    const awc_susceptibility drude = {AWC_DRUDE, 1, 2, 0};
    const awc_material metal = {1, 0, 1, &drude}, vacuum = awc_dielectric(1);
    const double thickness = (double[]){1.5, 2.5, 4, 30}[_i / 2], length = thickness + 6;
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, _i % 2 ? metal : vacuum));
    OK(awc_geometry_add_box(geometry, -1, 3, 1, 3 + thickness, _i % 2 ? vacuum : metal));
    expect_orthonormal(geometry, true, length, 2 * AWC_PI, 2, 1e-5);
    double parity = 1;
    for (int m = 0; m < 2; m++) {
        double n_eff = 0, ends[2];
        OK(awc_mode_solve(NULL, geometry, AWC_TE, 0, 2.9, 0, 3.1 + thickness, 1, m, &n_eff, ends,
                          2));
        ck_assert_double_eq_tol(n_eff, sqrt(1.5), _i % 2 ? 2e-3 : 1e-7);
        /* The odd plasmon of a film is the slower, and the even one of a gap. */
        parity = m ? -parity : _i % 2 ? 1 : -1;
        ck_assert_double_eq_tol(ends[1] / ends[0], parity, 1e-5);
    }
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(the_tails_past_the_ends_are_measured) {
    const double omega = 2 * AWC_PI / 1.55, n = slab_index[_i], decay = omega * sqrt(n * n - 1);
    const double k = omega * sqrt(10.24 - n * n), edge = pow(cos(0.15 * k), 2) / decay;
    const double all = (0.15 + sin(0.3 * k) / (2 * k)) / (_i ? 10.24 : 1) + edge;
    awc_geometry *geometry = slab(0.3, 0, awc_dielectric(10.24));
    awc_mode mode = {0};
    OK(awc_mode_profile(NULL, geometry, _i, (double[]){0, -0.25}, (double[]){0, 0.35}, omega, 0, 0,
                        NULL, NULL, NULL, &mode));
    ck_assert_double_eq_tol(mode.tails, edge * (exp(-0.2 * decay) + exp(-0.4 * decay)) / 2 / all,
                            1e-8);
    awc_geometry_destroy(geometry);
}
END_TEST

static double sech_squared(double x, double z, void *user) {
    (void)x, (void)user;
    return 2 + 1.5 / pow(cosh(z), 2);
}

/* The Poeschl-Teller well: omega^2 1.5 = l (l + 1) for l = 2, and mode m decays as l - m. */
START_TEST(a_graded_guide_has_its_exact_modes) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_profile(geometry, -1, -INFINITY, 1, INFINITY, sech_squared, NULL));
    ck_assert_double_eq_tol(index_of(geometry, 0, 8, 1 / AWC_PI, 0), sqrt(3), 2e-6);
    ck_assert_double_eq_tol(index_of(geometry, 0, 8, 1 / AWC_PI, 1), 1.5, 2e-6);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(a_metal_surface_guides_a_plasmon_in_te_only) {
    const awc_susceptibility drude = {AWC_DRUDE, 1, 2, 0};
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_box(geometry, -1, _i ? 0 : -9, 1, _i ? 9 : 0,
                            (awc_material){1, 0, 1, &drude}));
    ck_assert_double_eq_tol(index_of(geometry, 1, 3, 1, 0), sqrt(1.5), 1e-12);
    double n_eff = 0;
    FAILS(awc_mode_solve(NULL, geometry, AWC_TM, 0, -3, 0, 3, 1, 0, &n_eff, NULL, 0),
          AWC_ERROR_ARGUMENT, "not guided");
    FAILS(awc_mode_solve(NULL, geometry, AWC_TE, 0, -3, 0, 3, 1, 1, &n_eff, NULL, 0),
          AWC_ERROR_ARGUMENT, "not guided");
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(a_dispersive_core_counts_at_the_frequency) {
    const awc_susceptibility lorentz = {AWC_LORENTZ, 6, 2 / 1.55, 0};
    awc_geometry *geometry = slab(0.3, 0, (awc_material){2.24, 0.1, 1, &lorentz});
    ck_assert_double_eq_tol(index_of(geometry, _i, 2, 1 / 1.55, 0), slab_index[_i], 1e-9);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(interfaces_are_where_the_material_changes) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 1.5, 0.6, 0.1, awc_dielectric(9)));
    OK(awc_geometry_add_ring(geometry, 0, 0, 1, 2, awc_dielectric(4)));
    OK(awc_geometry_add_array(geometry, 3, 0, 7, 1, (double[]){1, 5, 5, 2}, 4, 1, 1, 4));
    const double exact[] = {0.8, sqrt(3.64), 4, 6, 7};
    double *positions = NULL;
    int64_t count = 0;
    OK(awc_mode_interfaces(NULL, geometry, (double[]){0, 0.6}, (double[]){8, 0.6}, &positions,
                           &count));
    ck_assert_int_eq(count, 5);
    for (int i = 0; i < 5; i++)
        ck_assert_double_eq_tol(positions[i], exact[i], 1e-13);
    const awc_context context = awc_context_resolve(NULL);
    awc_free(&context, positions);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(bad_requests_are_refused) {
    awc_geometry *g = slab(0.3, 0, awc_dielectric(10.24));
    double n = 7;
    const awc_status bad = AWC_ERROR_ARGUMENT;
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, -2, 0, 2, 0.6, 2, &n, NULL, 0), bad, "mode 2 is not");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, 1, 0, 2, 0.6, 0, &n, NULL, 0), bad, "not guided");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, 0, 0, 2, 0.6, 0, &n, NULL, 0), bad, "not guided");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, 2, 0, 2, 0.6, 0, &n, NULL, 0), bad, "differ");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, NAN, -2, 0, 2, 0.6, 0, &n, NULL, 0), bad, "finite");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, -2, 0, 2, 0, 0, &n, NULL, 0), bad, "frequency is 0");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, -2, 0, 2, 2e14, 0, &n, NULL, 0), bad, "wavelengths");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, -2, 0, 2, 0.6, -1, &n, NULL, 0), bad, "mode is -1");
    FAILS(awc_mode_solve(NULL, g, AWC_TM, 0, -2, 0, 2, 0.6, 0, &n, NULL, 5), bad, "count is 5");
    FAILS(awc_mode_solve(NULL, NULL, AWC_TM, 0, -2, 0, 2, 0.6, 0, &n, NULL, 0), bad, "geometry");
    ck_assert_double_eq(n, 7);
    awc_geometry_destroy(g);
}
END_TEST

static awc_status solve_a_slab(const awc_context *context) {
    awc_geometry *geometry = slab(0.3, 0, awc_dielectric(10.24));
    double n_eff = 0;
    double profile[3];
    const awc_status status =
        awc_mode_solve(context, geometry, AWC_TM, 0, -2, 0, 2, 0.6, 0, &n_eff, profile, 3);
    if (status == AWC_OK)
        ck_assert_double_eq_tol(profile[0] / profile[2], 1, 1e-9);
    awc_geometry_destroy(geometry);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(solve_a_slab);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_slab_has_its_index_at_any_angle_and_in_any_unit, 0, 12);
    tcase_add_loop_test(tests, the_profile_is_a_cosine_with_exponential_tails, 0, 4);
    tcase_add_loop_test(tests, modes_of_random_stacks_are_orthonormal, 0, 20);
    tcase_add_loop_test(tests, equal_cores_share_their_modes_at_any_distance, 0, 40);
    tcase_add_loop_test(tests, nearly_equal_cores_have_orthogonal_modes, 0, 26);
    tcase_add_loop_test(tests, other_cores_may_lie_between_equal_ones, 0, 32);
    tcase_add_loop_test(tests, equal_cores_at_random_distances_have_orthogonal_modes, 0, 60);
    tcase_add_loop_test(tests, two_distant_metal_surfaces_have_two_plasmons, 0, 8);
    tcase_add_loop_test(tests, the_tails_past_the_ends_are_measured, 0, 2);
    tcase_add_test(tests, a_graded_guide_has_its_exact_modes);
    tcase_add_loop_test(tests, a_metal_surface_guides_a_plasmon_in_te_only, 0, 2);
    tcase_add_loop_test(tests, a_dispersive_core_counts_at_the_frequency, 0, 2);
    tcase_add_test(tests, interfaces_are_where_the_material_changes);
    tcase_add_test(tests, bad_requests_are_refused);
    tcase_add_test(tests, failed_allocations_leak_nothing);
}

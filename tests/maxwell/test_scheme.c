/* The discretisation on the full grid, against the modes of a box. */
#include "pulses.h"

#define PI 3.14159265358979323846

/* The mode (m, n) of the box [0, 2] x [0, 1], at `phase` of its period. */
typedef struct mode {
    bool te, periodic;
    int m, n;
    double phase;
    awc_component component;
} mode;

static double omega_of(const mode *wave) {
    return PI * hypot(wave->m / 2.0, wave->n);
}

/* TM: dHx/dt = dEy/dz, dHz/dt = -dEy/dx. TE: dEx/dt = -dHy/dz, dEz/dt = dHy/dx. */
static double mode_field(double x, double z, void *user) {
    const mode *wave = user;
    const double kx = PI * wave->m / 2, kz = PI * wave->n, turn = sin(wave->phase) / omega_of(wave);
    const double sx = sin(kx * x), cx = cos(kx * x), sz = sin(kz * z), cz = cos(kz * z);
    const double fields[] = {
        [AWC_EY] = sx * sz * cos(wave->phase), [AWC_HX] = kz * sx * cz * turn,
        [AWC_HZ] = -kx * cx * sz * turn,       [AWC_HY] = cx * cz * cos(wave->phase),
        [AWC_EX] = kz * cx * sz * turn,        [AWC_EZ] = -kx * sx * cz * turn};
    return fields[wave->component];
}

static const awc_component components[2][3] = {{AWC_EY, AWC_HX, AWC_HZ}, {AWC_HY, AWC_EX, AWC_EZ}};

typedef struct method {
    int order;
    awc_filter filter;
    awc_integrator integrator;
    double resolution, step;
} method;

static awc_maxwell *start_mode(mode wave, method how) {
    awc_maxwell *maxwell = NULL;
    mode parts[3] = {wave, wave, wave};
    OK(awc_maxwell_create(NULL, 0, 0, 2, 1, &maxwell));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_polarization(maxwell, wave.te ? AWC_TE : AWC_TM));
    OK((wave.periodic ? awc_maxwell_set_periodic : awc_maxwell_set_conductor)(maxwell,
                                                                              AWC_SIDES_ALL));
    OK(awc_maxwell_set_order(maxwell, how.order));
    OK(awc_maxwell_set_filter(maxwell, how.filter));
    OK(awc_maxwell_set_integrator(maxwell, how.integrator));
    OK(awc_maxwell_set_resolution(maxwell, how.resolution));
    OK(awc_maxwell_set_time_step(maxwell, how.step));
    for (int c = 0; c < 3; c++) {
        parts[c].component = components[wave.te][c];
        OK(awc_maxwell_set_initial_field(maxwell, parts[c].component, mode_field, parts + c));
    }
    OK(awc_maxwell_start(maxwell));
    return maxwell;
}

/* The largest error of any component at t = 1, on points that every grid here has. */
static double mode_error(mode wave, method how) {
    enum { COUNT = 5 };
    awc_maxwell *maxwell = start_mode(wave, how);
    OK(awc_maxwell_run_until(maxwell, 1));
    wave.phase += omega_of(&wave);
    double error = 0;
    for (int c = 0; c < 3; c++) {
        wave.component = components[wave.te][c];
        double *got = read_domain(maxwell, wave.component, COUNT), exact[COUNT * COUNT];
        for (int k = 0; k < COUNT; k++)
            for (int i = 0; i < COUNT; i++)
                exact[k * COUNT + i] =
                    mode_field(2.0 * i / (COUNT - 1), 1.0 * k / (COUNT - 1), &wave);
        error = fmax(error, distance(got, exact, COUNT * COUNT));
        free(got);
    }
    awc_maxwell_destroy(maxwell);
    return error;
}

/* Every sign of both systems counts here, and so does starting H at the same instant as E. */
START_TEST(a_metal_box_keeps_its_modes) {
    uint64_t seed = 7 + (uint64_t)_i;
    const mode wave = {.te = _i % 2,
                       .m = (int)random_integer(&seed, 1, 3),
                       .n = (int)random_integer(&seed, 1, 2),
                       .phase = random_real(&seed, 0.3, 1.2)};
    const method how = {4, _i / 2 % 2 ? AWC_FILTER_DUAL : AWC_FILTER_CENTRED, AWC_INTEGRATOR_FOURTH,
                        (double)random_integer(&seed, 28, 36), 0};
    ck_assert_double_le(mode_error(wave, how), 1e-5);
}
END_TEST

START_TEST(the_integrators_have_their_orders) {
    const bool fourth = _i / 2;
    const mode wave = {.te = _i % 2, .periodic = true, .m = 2, .n = 2, .phase = 0.7};
    method how = {4, AWC_FILTER_DUAL, fourth ? AWC_INTEGRATOR_FOURTH : AWC_INTEGRATOR_LEAPFROG,
                  fourth ? 64 : 32, fourth ? 1.0 / 52 : 1.0 / 50};
    const double coarse = mode_error(wave, how);
    how.step /= 2;
    ck_assert_double_eq_tol(log2(coarse / mode_error(wave, how)), fourth ? 4 : 2, 0.15);
}
END_TEST

START_TEST(the_filters_have_order_2n) {
    const int order = 2 + _i / 2;
    const mode wave = {.periodic = true, .m = 2, .n = 2, .phase = 0.7};
    method how = {order, _i % 2 ? AWC_FILTER_DUAL : AWC_FILTER_CENTRED, AWC_INTEGRATOR_FOURTH, 16,
                  1.0 / 200};
    const double coarse = mode_error(wave, how);
    how.resolution *= 2;
    /* The dual pair's even part is of order 4N - 4, but divided by the spacing. */
    const double expected = _i == 1 ? 3 : 2 * order, found = log2(coarse / mode_error(wave, how));
    ck_assert_double_ge(found, expected - 0.2);
    ck_assert_double_le(found, 2 * order + 0.7);
}
END_TEST

/* Leapfrog conserves a quantity that is within (omega dt)^2 / 4 of the energy. */
START_TEST(a_metal_box_conserves_energy) {
    const bool fourth = _i / 2 % 2;
    const pulses setup = {{1.5, 1.2}, {{0.2, -0.1, 0.2, 1}}};
    awc_maxwell *maxwell = create_pulses(NULL, &setup, AWC_GRID_FULL, (awc_polarization)(_i % 2));
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_resolution(maxwell, 15));
    OK(awc_maxwell_set_filter(maxwell, _i / 4 ? AWC_FILTER_DUAL : AWC_FILTER_CENTRED));
    OK(awc_maxwell_set_integrator(maxwell,
                                  fourth ? AWC_INTEGRATOR_FOURTH : AWC_INTEGRATOR_LEAPFROG));
    OK(awc_maxwell_set_time_step(maxwell, fourth ? 0.04 : 0.008));
    const double exact = PI * 0.2 * 0.2 / 2, mean_omega_squared = 1 / (0.2 * 0.2);
    for (int look = 0; look < 10; look++) {
        ck_assert_double_eq_tol(statistic(maxwell, AWC_STAT_ENERGY) / exact, 1,
                                fourth ? 2e-6 : mean_omega_squared * 0.008 * 0.008 / 4);
        OK(awc_maxwell_run_until(maxwell, 0.77 * (look + 1)));
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double checkerboard(double x, double z, void *user) {
    (void)user;
    return cos(16 * PI * x) * cos(16 * PI * z);
}

/* The centred filter sees no slope in it. */
START_TEST(only_the_dual_pair_moves_the_checkerboard) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, 0, 0, 1, 1, &maxwell));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_resolution(maxwell, 16));
    OK(awc_maxwell_set_filter(maxwell, _i ? AWC_FILTER_DUAL : AWC_FILTER_CENTRED));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    OK(awc_maxwell_set_time_step(maxwell, 0.005));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, checkerboard, NULL));
    OK(awc_maxwell_run_until(maxwell, 0.1));
    double value = NAN;
    OK(awc_maxwell_get_field(maxwell, AWC_EY, 0.5, 0.5, &value));
    ck_assert_double_eq_tol(value, _i ? cos(1.5 * 16 * sqrt(2) * 0.1) : 1, 1e-6);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_metal_box_keeps_its_modes, 0, 8);
    tcase_add_loop_test(tests, the_integrators_have_their_orders, 0, 4);
    tcase_add_loop_test(tests, the_filters_have_order_2n, 0, 6);
    tcase_add_loop_test(tests, a_metal_box_conserves_energy, 0, 8);
    tcase_add_loop_test(tests, only_the_dual_pair_moves_the_checkerboard, 0, 2);
}

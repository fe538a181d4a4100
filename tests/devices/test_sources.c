/* Currents and waveforms, against the fields that they radiate in closed form. */
#include "support.h"

static const char *const component_names[] = {"Ex", "Ey", "Ez", "Hx", "Hy", "Hz"};

static bool is_te(awc_component component) {
    return component % 2 == 0;
}

/* Ey or Hy at (x, z) from a unit current at the origin in vacuum. */
static double complex radiated(awc_component current, double k, double x, double z) {
    const double r = hypot(x, z);
    if (current == AWC_EY || current == AWC_HY)
        return -k / 4 * hankel(0, k * r);
    const double across[] = {[AWC_EX] = -z, [AWC_EZ] = x, [AWC_HX] = z, [AWC_HZ] = -x};
    return I * k / 4 * hankel(1, k * r) * across[current] / r;
}

enum { SIDE = 9, POINTS = SIDE * SIDE };
static const double FREQUENCY = 0.5, K = PI;

/* Runs, and gives the out-of-plane field per unit of the waveform on a grid over [-2, 2]^2. */
static void run_for_field(awc_maxwell *maxwell, bool te, awc_source *source,
                          double complex field[POINTS]) {
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), -2, -2, 2, 2, SIDE, SIDE, &FREQUENCY, 1,
                               &fourier));
    OK(awc_maxwell_run_until(maxwell, 40));
    OK(awc_fourier_get_field(fourier, 0, (double *)field));
    const double complex sent = spectrum_of(source, FREQUENCY);
    for (int n = 0; n < POINTS; n++)
        field[n] /= sent;
    awc_maxwell_destroy(maxwell);
}

static double x_of(int n) {
    return 0.5 * (n % SIDE) - 2;
}

static double z_of(int n) {
    const int row = n / SIDE;
    return 0.5 * row - 2;
}

START_TEST(a_point_current_radiates_a_hankel_field) {
    const awc_component current = (awc_component)(_i % 6);
    const double x0 = _i < 6 ? 0.0371 : 0, z0 = _i < 6 ? -0.0219 : 0;
    awc_maxwell *maxwell = new_simulation(is_te(current), 2, 2, 16, 1.5);
    double complex field[POINTS];
    run_for_field(maxwell, is_te(current), add_pulse(maxwell, current, x0, z0, FREQUENCY, 0.5),
                  field);
    double error = 0;
    for (int n = 0; n < POINTS; n++) {
        const double x = x_of(n) - x0, z = z_of(n) - z0, r = hypot(x, z);
        if (r > 0.9)
            error = worse(error, cabs(field[n] - radiated(current, K, x, z)) /
                                     cabs(radiated(AWC_EY, K, x, z)));
    }
    expect_error(error, 1e-3, "current along %s, %s grid points: Hankel field",
                 component_names[current], _i < 6 ? "between" : "on");
}
END_TEST

START_TEST(a_tilted_line_is_the_sum_of_its_points) {
    enum { PIECES = 400 };
    const awc_component current = (awc_component)_i;
    const double from[2] = {-0.31, -0.17}, to[2] = {0.22, 0.29};
    awc_maxwell *maxwell = new_simulation(is_te(current), 2, 2, 16, 1.5);
    awc_source *source = NULL;
    OK(awc_maxwell_add_line_source(maxwell, current, from[0], from[1], to[0], to[1], &source));
    OK(awc_source_set_gaussian(source, FREQUENCY, 0.5));
    double complex field[POINTS];
    run_for_field(maxwell, is_te(current), source, field);
    double error = 0;
    for (int n = 0; n < POINTS; n++) {
        double complex exact = 0;
        for (int p = 0; p < PIECES; p++) {
            const double share = (p + 0.5) / PIECES;
            exact += radiated(current, K, x_of(n) - from[0] - share * (to[0] - from[0]),
                              z_of(n) - from[1] - share * (to[1] - from[1]));
        }
        exact *= hypot(to[0] - from[0], to[1] - from[1]) / PIECES;
        if (hypot(x_of(n), z_of(n)) > 1.2)
            error = worse(error, cabs(field[n] - exact) / cabs(radiated(AWC_EY, K, 2, 0)));
    }
    expect_error(error, 1e-3, "line current along %s: field", component_names[current]);
}
END_TEST

/* It is nearer to the wall than its weights reach. */
START_TEST(a_current_beside_a_conductor_has_an_image) {
    const awc_component current =
        (awc_component[]){AWC_EX, AWC_EY, AWC_HX, AWC_HZ, AWC_EZ, AWC_HY}[_i];
    const double x0 = 0.02, z0 = -1.91, sign[] = {-1, -1, 1, 1, 1, -1};
    awc_maxwell *maxwell = new_simulation(is_te(current), 2, 2, 16, 1.5);
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDE_Z_LOW));
    /* The peak is a dipole's near field, a hundred times the field that is checked. */
    OK(awc_maxwell_set_threshold(maxwell, THRESHOLD / 10, AWC_SCALE_PEAK));
    double complex field[POINTS];
    run_for_field(maxwell, is_te(current), add_pulse(maxwell, current, x0, z0, FREQUENCY, 0.5),
                  field);
    double error = 0;
    for (int n = 0; n < POINTS; n++) {
        const double x = x_of(n) - x0, z = z_of(n) - z0;
        const double complex exact =
            radiated(current, K, x, z) + sign[current] * radiated(current, K, x, z_of(n) + 4 + z0);
        if (hypot(x, z) > 0.9)
            error = worse(error, cabs(field[n] - exact) / cabs(radiated(AWC_EY, K, x, z)));
    }
    expect_error(error, 1e-3, "current along %s beside a conductor: field",
                 component_names[current]);
}
END_TEST

static double chirp(double time, void *user) {
    return *(const double *)user * pow(sin(PI * time / 12), 6) * sin(0.2 * time * time);
}

static double exact_waveform(int shape, double time) {
    if (shape == 0) /* the derivative of exp(-(t - 10)^2 / 8) sin(pi (t - 10) + 0.4) / pi */
        return 3 * exp(-pow(time - 10, 2) / 8) *
               (cos(PI * (time - 10) + 0.4) - (time - 10) / (4 * PI) * sin(PI * (time - 10) + 0.4));
    if (shape == 1)
        return 3 * cos(PI * time + 0.4);
    return time > 0 && time < 12 ? 3 * chirp(time, &(double){2}) : 0;
}

/* A sheet of current w(t) radiates -w(t - |x|) / 2. The period is no whole number of cells. */
START_TEST(a_sheet_radiates_its_waveform) {
    static const char *const names[] = {"Gaussian", "continuous", "callback"};
    const int shape = _i % 3;
    const bool te = _i / 3;
    double strength = 2;
    awc_maxwell *maxwell = new_simulation(te, 2, 0.37, 20, 1);
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_source *source = NULL;
    OK(awc_maxwell_add_line_source(maxwell, out_of_plane(te), -0.51, -0.37, -0.51, 0.37, &source));
    OK(shape == 0   ? awc_source_set_gaussian(source, 0.5, 0.5)
       : shape == 1 ? awc_source_set_continuous(source, 0.5, 6)
                    : awc_source_set_waveform(source, chirp, 0.5, 12, &strength));
    OK(awc_source_set_amplitude(source, 3, 0.4));
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, out_of_plane(te), 1.49, 0.36, &probe));
    OK(awc_maxwell_run_until(maxwell, 25));

    const double *samples = NULL;
    double first = 0, interval = 0, error = 0;
    int64_t count = 0;
    OK(awc_probe_get_samples(probe, &count, &samples, &first, &interval));
    ck_assert_double_eq_tol(first + (double)count * interval, 25, 1.01 * interval);
    for (int64_t n = 0; n < count; n++) {
        const double time = first + (double)n * interval - 2;
        if (shape != 1 || time > 6)
            error = worse(error, fabs(samples[n] + exact_waveform(shape, time) / 2));
        else /* on the ramp */
            ck_assert_double_le(fabs(samples[n]), 1.5001 * fmax(1e-4, fmin(1, time / 3)));
    }
    expect_error(error, 1e-4, "sheet %s, %s waveform: field", te ? "TE" : "TM", names[shape]);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A pulse of under a cycle would leave a static dipole, if its current did not sum to zero. */
START_TEST(a_gaussian_leaves_no_charge) {
    awc_maxwell *maxwell = new_simulation(true, 1, 1, 16, 1);
    add_pulse(maxwell, AWC_EX, 0.01, 0.02, 0.2, 2);
    OK(awc_maxwell_run_until(maxwell, 2.5));
    const double during = statistic(maxwell, AWC_STAT_ENERGY);
    OK(awc_maxwell_run_until(maxwell, 40));
    expect_error(statistic(maxwell, AWC_STAT_ENERGY) / during, 1e-8, "short pulse: energy left");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Moving the disc and the source across the cell's edges moves the field, and nothing else. */
START_TEST(a_periodic_cell_has_no_seam) {
    const bool te = _i;
    const double shift[2] = {1.25, 0.875};
    double fields[2][8];
    for (int moved = 0; moved < 2; moved++) {
        const double x = moved * shift[0], z = moved * shift[1];
        awc_maxwell *maxwell = new_simulation(te, 1.5, 1, 16, 1);
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
        awc_geometry *geometry = new_geometry();
        OK(awc_geometry_add_circle(geometry, x + 0.1, z, 0.4, awc_dielectric(5)));
        give_geometry(maxwell, geometry);
        add_pulse(maxwell, out_of_plane(te), x + 0.21, z + 0.07, 0.5, 1);
        OK(awc_maxwell_run_until(maxwell, 15));
        for (int n = 0; n < 8; n++)
            fields[moved][n] = field_at(maxwell, out_of_plane(te), remainder(x + 0.37 * n, 3),
                                        remainder(z + 0.23 * n, 2));
        awc_maxwell_destroy(maxwell);
    }
    double error = 0, size = 0;
    for (int n = 0; n < 8; n++) {
        error = worse(error, fabs(fields[1][n] - fields[0][n]));
        size = fmax(size, fabs(fields[0][n]));
    }
    expect_error(error / size, 1e-4, "periodic cell %s: field after a shift", te ? "TE" : "TM");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_point_current_radiates_a_hankel_field, 0, 12);
    tcase_add_loop_test(tests, a_tilted_line_is_the_sum_of_its_points, 0, 6);
    tcase_add_loop_test(tests, a_current_beside_a_conductor_has_an_image, 0, 6);
    tcase_add_loop_test(tests, a_sheet_radiates_its_waveform, 0, 6);
    tcase_add_test(tests, a_gaussian_leaves_no_charge);
    tcase_add_loop_test(tests, a_periodic_cell_has_no_seam, 0, 2);
}

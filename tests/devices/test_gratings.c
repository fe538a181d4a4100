/* Oblique plane waves in periodic cells, and diffraction orders. */
#include "support.h"

static const double DEGREE = PI / 180;

/* A cell that is periodic along x, from 0 on, and lit from below. */
static awc_maxwell *new_cell(bool te, double period, double resolution, double pml) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, 0, -0.8, period, 0.8, &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_resolution(maxwell, resolution));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_Z, pml));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    return maxwell;
}

static const double ENTRY = -0.4, BELOW = -0.75, ABOVE = 0.75;

static awc_source *add_wave(awc_maxwell *maxwell, double degrees, double bandwidth) {
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -9, ENTRY, 9, 9, (90 - degrees) * DEGREE, &source));
    OK(awc_source_set_gaussian(source, 1, bandwidth));
    return source;
}

/* It faces upwards. */
static awc_flux *add_line(awc_maxwell *maxwell, double period, double z, const double *frequencies,
                          int count) {
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_flux_line(maxwell, period, z, 0, z, frequencies, count, &flux));
    return flux;
}

static double complex admittance(bool te, double complex permittivity, double sine) {
    return csqrt(permittivity - sine * sine) / (te ? permittivity : 1);
}

/* Orders -3 to 1, reflected and transmitted, from fourier_modal.py with 401 orders. */
static const struct {
    bool te;
    double degrees, power[2][5];
} metagrating[] = {
    {false,
     0,
     {{0.00000, 0.00000, 0.30670, 0.13277, 0.02441},
      {0.00000, 0.00000, 0.00120, 0.32580, 0.20911}}},
    {false,
     20,
     {{0.00000, 0.02742, 0.34912, 0.16434, 0.03106},
      {0.00000, 0.00000, 0.02605, 0.40201, 0.00000}}},
    {false,
     40,
     {{0.05778, 0.01909, 0.24307, 0.34837, 0.00000},
      {0.00000, 0.11486, 0.02795, 0.18889, 0.00000}}},
    {false,
     60,
     {{0.06180, 0.01530, 0.06308, 0.73057, 0.00000},
      {0.00000, 0.09505, 0.03420, 0.00000, 0.00000}}},
    {true,
     0,
     {{0.00000, 0.00000, 0.04224, 0.02975, 0.01837},
      {0.00000, 0.00000, 0.05510, 0.02707, 0.82746}}},
    {true,
     20,
     {{0.00000, 0.12257, 0.69714, 0.03394, 0.03949},
      {0.00000, 0.00000, 0.10189, 0.00496, 0.00000}}},
    {true,
     40,
     {{0.30191, 0.29652, 0.01734, 0.02040, 0.00000},
      {0.00000, 0.21314, 0.05772, 0.09296, 0.00000}}},
    {true,
     60,
     {{0.62109, 0.08779, 0.11355, 0.10763, 0.00000},
      {0.00000, 0.06307, 0.00688, 0.00000, 0.00000}}},
};

static void give_metagrating(awc_maxwell *maxwell, double period) {
    static const double edges[] = {0, 6, 11, 26, 29, 65, 105, 112, 115, 119};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, 0,
                            awc_dielectric(1.45 * 1.45)));
    for (int n = 0; n < COUNT(edges); n += 2)
        OK(awc_geometry_add_box(geometry, period * edges[n] / 119, 0, period * edges[n + 1] / 119,
                                0.325 / 1.05, awc_dielectric(3.45 * 3.45)));
    give_geometry(maxwell, geometry);
}

START_TEST(metagrating_matches_the_fourier_modal_method) {
    const bool te = metagrating[_i].te;
    const double degrees = metagrating[_i].degrees, period = 1 / sin(50 * DEGREE), one = 1;
    awc_maxwell *maxwell = new_cell(te, period, (te ? 80 : 64) / period, 2);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_precision(maxwell, AWC_PRECISION_SINGLE));
    give_metagrating(maxwell, period);
    awc_source *source = add_wave(maxwell, degrees, 1);
    awc_flux *lines[2] = {add_line(maxwell, period, BELOW, &one, 1),
                          add_line(maxwell, period, ABOVE, &one, 1)};
    OK(awc_maxwell_await_spectra(maxwell, 3e-4, 500, NULL));
    const double incident = creal(admittance(te, 1.45 * 1.45, 1.45 * sin(degrees * DEGREE))) *
                            period * pow(cabs(spectrum_of(source, 1)), 2);
    double error = 0, sum = 0;
    for (int side = 0; side < 2; side++)
        for (int order = -3; order <= 1; order++) {
            double complex amplitude[2];
            OK(awc_flux_get_order(lines[side], order, (double *)(amplitude + 1),
                                  (double *)amplitude));
            const double power = pow(cabs(amplitude[side]), 2) / incident;
            error = worse(error, fabs(power - metagrating[_i].power[side][order + 3]));
            sum += power;
        }
    expect_error(error, 2e-3, "metagrating %s at %g degrees: orders", te ? "TE" : "TM", degrees);
    expect_error(fabs(sum - 1), 1e-3, "metagrating %s at %g degrees: sum", te ? "TE" : "TM",
                 degrees);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The reflected u at the height z, over the incident one there. */
static double complex reflection(bool te, double index, awc_source *source, double frequency,
                                 double k, double period, double complex amplitude, double z) {
    const double normal = 2 * PI * sqrt(index * index * frequency * frequency - k * k);
    return amplitude / csqrt(admittance(te, index * index, k / frequency) * period) /
           spectrum_of(source, frequency) * cexp(-I * normal * (2 * z - ENTRY - BELOW));
}

START_TEST(total_reflection_has_its_phase) {
    const bool te = _i;
    const double degrees = te ? 48.5 : 54.3, period = 0.3, surface = 0.0137, one = 1;
    awc_maxwell *maxwell = new_cell(te, period, 50, 1);
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, surface, awc_dielectric(2.25));
    awc_source *source = add_wave(maxwell, degrees, 0.3);
    awc_flux *line = add_line(maxwell, period, BELOW, &one, 1);
    OK(awc_maxwell_await_spectra(maxwell, 1e-4, 500, NULL));
    double complex amplitude = 0;
    OK(awc_flux_get_order(line, 0, NULL, (double *)&amplitude));
    const double complex r =
        reflection(te, 1.5, source, 1, 1.5 * sin(degrees * DEGREE), period, amplitude, surface);
    /* The figure for TE is that of the tangential E, whose sign is opposite to Hy's. */
    expect_error(fabs(carg(te ? -r : r) - (te ? 1.42382 : -1.34296)), 1e-3,
                 "total reflection %s: phase", te ? "TE" : "TM");
    expect_error(fabs(cabs(r) - 1), 1e-3, "total reflection %s: size", te ? "TE" : "TM");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The angle is 40 degrees at the carrier, and differs at the other frequencies. */
START_TEST(a_film_on_a_lossy_substrate_reflects_over_a_band) {
    static const double frequencies[] = {0.85, 1, 1.2}, from = 0.02, thickness = 0.213,
                        period = 0.2;
    const bool te = _i % 2, fourth = _i / 2;
    const double k = sin(40 * DEGREE);
    awc_maxwell *maxwell = new_cell(te, period, 80, 1);
    if (fourth)
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, from, INFINITY, INFINITY,
                            (awc_material){2, 3, 0, NULL}));
    OK(awc_geometry_add_box(geometry, -INFINITY, from, INFINITY, from + thickness,
                            awc_dielectric(4)));
    give_geometry(maxwell, geometry);
    awc_source *source = add_wave(maxwell, 40, 0.7);
    awc_flux *line = add_line(maxwell, period, BELOW, frequencies, COUNT(frequencies));
    OK(awc_maxwell_await_spectra(maxwell, 1e-4, 200, NULL));
    double complex up[COUNT(frequencies)], down[COUNT(frequencies)];
    double power[COUNT(frequencies)], error = 0;
    OK(awc_flux_get_order(line, 0, (double *)up, (double *)down));
    OK(awc_flux_get_power(line, power));
    for (int n = 0; n < COUNT(frequencies); n++) {
        const double f = frequencies[n];
        const double complex air = admittance(te, 1, k / f), film = admittance(te, 4, k / f),
                             substrate = admittance(te, 2 + 3 * I / (2 * PI * f), k / f);
        const double complex first = (air - film) / (air + film),
                             second = (film - substrate) / (film + substrate) *
                                      cexp(4 * PI * I * thickness * sqrt(4 * f * f - k * k));
        error = worse(error, cabs(reflection(te, 1, source, f, k, period, down[n], from) -
                                  (first + second) / (1 + first * second)));
        const double flow = pow(cabs(up[n]), 2) - pow(cabs(down[n]), 2);
        ck_assert_double_eq_tol(power[n], flow, 1e-4 * fabs(flow));
    }
    expect_error(error, 1e-3, "oblique film %s%s", te ? "TE" : "TM",
                 fourth ? ", fourth order" : "");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Along -x this time, in a cell that is periodic along z, with a steady wave. */
START_TEST(the_real_part_is_the_plane_wave) {
    const bool te = _i;
    const double angle = PI - 0.5;
    awc_maxwell *maxwell = new_simulation(te, 1, 0.35, 24, 1);
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -5, -5, 0.31, 5, angle, &source));
    OK(awc_source_set_continuous(source, 1, 15));
    OK(awc_maxwell_run_until(maxwell, 25.3));
    unsigned sides = 0;
    double k[2];
    OK(awc_maxwell_get_bloch(maxwell, &sides, k));
    ck_assert(sides == AWC_SIDES_Z && k[0] == 0 && fabs(k[1] - sin(angle)) < 1e-12);
    for (int n = 0; n <= 7; n++) {
        const double x = -0.1 * n, z = 0.0999 * n - 0.35;
        const double phase = 2 * PI * (cos(angle) * (x - 0.31) + sin(angle) * z - 25.3);
        ck_assert_double_eq_tol(field_at(maxwell, out_of_plane(te), x, z), cos(phase), 1e-3);
        ck_assert_double_eq_tol(field_at(maxwell, te ? AWC_HY_IMAG : AWC_EY_IMAG, x, z), sin(phase),
                                1e-3);
        ck_assert_double_eq_tol(field_at(maxwell, out_of_plane(te), 0.9, z), 0, 1e-3);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

static bool warns_of_the_pml(double pml) {
    const double one = 1;
    awc_maxwell *maxwell = new_cell(false, 0.3, 20, pml);
    add_wave(maxwell, 80, 0.1);
    awc_flux *line = add_line(maxwell, 0.3, ABOVE, &one, 1);
    OK(awc_maxwell_run_until(maxwell, 150));
    OK(awc_flux_get_order(line, 0, NULL, NULL));
    int64_t count = 0;
    bool found = false;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t n = 0; n < count; n++) {
        awc_warning code = AWC_WARNING_NOT_DECAYED;
        OK(awc_maxwell_get_warning(maxwell, n, &code, NULL));
        found |= code == AWC_WARNING_THIN_PML;
    }
    awc_maxwell_destroy(maxwell);
    return found;
}

START_TEST(a_grazing_order_warns_of_a_thin_pml) {
    ck_assert(warns_of_the_pml(0.4));
    ck_assert(!warns_of_the_pml(5));
}
END_TEST

START_TEST(mistakes_are_named) {
    const double one = 1;
    awc_maxwell *maxwell = new_cell(false, 1, 20, 1);
    add_wave(maxwell, 30, 1);
    awc_flux *half = add_line(maxwell, 0.5, ABOVE, &one, 1),
             *cut = add_line(maxwell, 1, 0.4, &one, 1);
    give_box(maxwell, 0.2, -0.5, 0.4, 0.5, awc_dielectric(2));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "must lie in one material");
    give_box(maxwell, -INFINITY, -1, INFINITY, 0, (awc_material){2, 1, 0, NULL});
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "lossy or opaque");
    give_box(maxwell, 1.2, 0.3, 1.4, 0.5, awc_dielectric(2));
    OK(awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, 0.3, 0));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "kx = 0.5");
    OK(awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, 0.5, 0));
    FAILS(awc_flux_get_order(half, 0, NULL, NULL), AWC_ERROR_ARGUMENT, "from one end");
    FAILS(awc_flux_get_order(cut, 0, NULL, NULL), AWC_ERROR_ARGUMENT, "must lie in one material");
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, metagrating_matches_the_fourier_modal_method, 0, COUNT(metagrating));
    tcase_add_loop_test(tests, total_reflection_has_its_phase, 0, 2);
    tcase_add_loop_test(tests, a_film_on_a_lossy_substrate_reflects_over_a_band, 0, 4);
    tcase_add_loop_test(tests, the_real_part_is_the_plane_wave, 0, 2);
    tcase_add_test(tests, a_grazing_order_warns_of_a_thin_pml);
    tcase_add_test(tests, mistakes_are_named);
}

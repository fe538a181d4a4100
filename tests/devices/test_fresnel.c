/* Reflection from half-spaces, in cells that are periodic along the surface. */
#include "support.h"

enum { FREQUENCIES = 3, MEDIA = 4 };
static const double frequencies[FREQUENCIES] = {0.4, 0.5, 0.6};
static const double SURFACE = 0.3137; /* between grid points */

static const awc_susceptibility drude = {AWC_DRUDE, 1, 0.8, 0.1},
                                lorentz = {AWC_LORENTZ, 1.5, 0.55, 0.2};
static const awc_material media[MEDIA] = {
    {6, 0, 0, NULL}, {2, 3, 0, NULL}, {1, 0, 1, &drude}, {2, 0, 1, &lorentz}};
static const char *const names[MEDIA] = {"dielectric", "lossy", "Drude", "Lorentz"};

static double complex permittivity(int medium, double f) {
    const double complex exact[MEDIA] = {6, 2 + 3 * I / (2 * PI * f),
                                         1 - 0.64 / (f * f + 0.1 * I * f),
                                         2 + 1.5 * 0.3025 / (0.3025 - f * f - 0.2 * I * f)};
    return exact[medium];
}

/* The reflected share of Ey or Hy, for the sine of the angle of incidence. */
static double complex fresnel(bool te, int medium, double f, double sine) {
    const double complex eps = permittivity(medium, f), cosine = sqrt(1 - sine * sine);
    const double complex inside = csqrt(eps - sine * sine) / (te ? eps : 1);
    return (cosine - inside) / (cosine + inside);
}

static awc_maxwell *new_half_space(bool te, int medium, double period, double resolution) {
    awc_maxwell *maxwell = new_simulation(te, 1.25, period / 2, resolution, 1.5);
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    give_box(maxwell, SURFACE, -INFINITY, INFINITY, INFINITY, media[medium]);
    return maxwell;
}

START_TEST(normal_incidence) {
    const int medium = _i % MEDIA;
    const bool te = _i / MEDIA % 2, fourth = _i / MEDIA / 2;
    awc_maxwell *maxwell = new_half_space(te, medium, 0.4, 50);
    /* In TE the PML damps the poles, and that reflects unless it sets in slowly. */
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDE_X_HIGH, 3));
    if (fourth)
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -0.5, -1, 2, 1, 0, &source));
    OK(awc_source_set_gaussian(source, 0.5, 0.6));
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_flux_line(maxwell, -1, 0.2, -1, -0.2, frequencies, FREQUENCIES, &flux));
    OK(awc_maxwell_run_until(maxwell, 60));
    double power[FREQUENCIES], error = 0;
    OK(awc_flux_get_power(flux, power));
    for (int f = 0; f < FREQUENCIES; f++) {
        const double incident = 0.4 * pow(cabs(spectrum_of(source, frequencies[f])), 2);
        const double exact = pow(cabs(fresnel(te, medium, frequencies[f], 0)), 2);
        error = worse(error, fabs(power[f] / incident - exact));
    }
    expect_error(error, 1e-3, "Fresnel %s, %s%s: reflectance", te ? "TE" : "TM", names[medium],
                 fourth ? ", fourth order" : "");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A row of currents that varies as a cosine sends waves at plus and minus an angle. The field on
 * the row is the one that it would have alone, times 1 + r exp(2 i k d cos(angle)). */
static double oblique_error(bool te, int medium, double resolution) {
    enum { ROW = 32 };
    const double period = 4, frequency = 0.5, sine = 1 / (period * frequency), x = -0.7;
    awc_maxwell *maxwell = new_half_space(te, medium, period, resolution);
    awc_source *sources[ROW];
    for (int n = 0; n < ROW; n++) {
        const double z = period * ((double)n / ROW - 0.5);
        sources[n] = add_pulse(maxwell, out_of_plane(te), -1.2, z, frequency, 0.5);
        OK(awc_source_set_amplitude(sources[n], cos(2 * PI * z / period), 0));
    }
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), x, 0, x, 0, 1, 1, &frequency, 1,
                               &fourier));
    OK(awc_maxwell_run_until(maxwell, 45));
    double complex field = 0;
    OK(awc_fourier_get_field(fourier, 0, (double *)&field));
    const double cosine = sqrt(1 - sine * sine), k = 2 * PI * frequency * cosine;
    const double complex incident = -spectrum_of(sources[ROW / 2], frequency) * ROW / period /
                                    (2 * cosine) * cexp(I * k * (x + 1.2));
    awc_maxwell_destroy(maxwell);
    return fabs(pow(cabs(field / incident - 1), 2) -
                pow(cabs(fresnel(te, medium, frequency, sine)), 2));
}

START_TEST(incidence_at_thirty_degrees) {
    const int medium = _i % MEDIA;
    const bool te = _i / MEDIA;
    expect_error(oblique_error(te, medium, 56), 1e-3, "Fresnel %s at 30 degrees, %s: reflectance",
                 te ? "TE" : "TM", names[medium]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, normal_incidence, 0, 4 * MEDIA);
    tcase_add_loop_test(tests, incidence_at_thirty_degrees, 0, 2 * MEDIA);
}

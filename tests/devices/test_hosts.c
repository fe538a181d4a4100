/* Sources, monitors and designs in transparent, dispersive materials, across the band. */
#include "robustness/tape.h"
#include "support.h"

enum { BAND = 3 };
static const double CARRIER = 1 / 1.55, WIDTH = 0.2, FREQUENCIES[BAND] = {0.58, 1 / 1.55, 0.71};

/* Its index changes by 9 % over those frequencies. */
static const awc_susceptibility TERMS[] = {{AWC_LORENTZ, 1, 1.3, 0}, {AWC_DRUDE, 1, 0.3, 0}};
static const awc_material STRONG = {1.5, 0, 2, TERMS};

/* As the built-in silica is fitted from 1.5 to 1.6 um. */
static const awc_susceptibility INFRARED = {AWC_DRUDE, 1, 0.10567, 0};
static const awc_material SILICA = {2.11203, 0, 1, &INFRARED};

static double permittivity_of(awc_material material, double f) {
    double sum = material.permittivity;
    for (const awc_susceptibility *t = material.terms; t < material.terms + material.term_count;
         t++)
        sum += t->strength * t->frequency * t->frequency /
               ((t->kind == AWC_LORENTZ) * t->frequency * t->frequency - f * f);
    return sum;
}

/* The host fills all space below `top`. */
static awc_maxwell *new_host(bool te, awc_material host, double x, double z, double top) {
    awc_maxwell *maxwell = new_simulation(te, x, z, 16, 1.5);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, top, host);
    return maxwell;
}

static awc_fourier *watch(awc_maxwell *maxwell, double x, double z) {
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane_of(maxwell), x, z, x, z, 1, 1, FREQUENCIES,
                               BAND, &fourier));
    return fourier;
}

static double complex seen(awc_fourier *fourier, awc_source *source, int f) {
    double complex value = 0;
    OK(awc_fourier_get_field(fourier, f, (double *)&value));
    return value / spectrum_of(source, FREQUENCIES[f]);
}

static double early_pulse(double time, void *user) {
    (void)user;
    return exp(-pow((time - 20) / 4, 2) / 2) * sin(2 * PI * CARRIER * (time - 20));
}

START_TEST(a_plane_wave_has_each_frequency_s_index) {
    uint64_t seed = 5 + (uint64_t)_i;
    const awc_material host = _i < 2 ? SILICA : STRONG;
    const double angle = _i % 3 ? random_real(&seed, 0, 2 * PI) : PI / 2, side = 0.5,
                 way = side * (fabs(cos(angle)) + fabs(sin(angle))),
                 open = _i % 3 ? side : INFINITY;
    awc_maxwell *maxwell = new_host(_i % 2, host, 1, 1, INFINITY);
    awc_source *wave = NULL;
    OK(awc_maxwell_set_integrator(maxwell, _i == 4 ? AWC_INTEGRATOR_FOURTH : AWC_INTEGRATOR_AUTO));
    OK(awc_maxwell_add_plane_wave(maxwell, -open, -side, open, side, angle, &wave));
    OK(_i == 5 ? awc_source_set_waveform(wave, early_pulse, CARRIER, 40, NULL)
               : awc_source_set_gaussian(wave, CARRIER, WIDTH));
    awc_fourier *inside = watch(maxwell, 0, 0), *outside = watch(maxwell, 0.3, -0.95);
    OK(awc_maxwell_run_until(maxwell, 60));
    double error = 0, leak = 0;
    for (int f = 0; f < BAND; f++) {
        const double k = 2 * PI * FREQUENCIES[f] * sqrt(permittivity_of(host, FREQUENCIES[f]));
        error = worse(error, cabs(seen(inside, wave, f) - cexp(I * k * way)));
        leak = worse(leak, cabs(seen(outside, wave, f)));
    }
    expect_error(error, 1e-3, "plane wave in a host %d", _i);
    expect_error(leak, 1e-4, "its leak");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* In a periodic cell the wavenumber along the surface is fixed, and in a closed box the angle. */
START_TEST(a_wave_from_a_substrate_is_reflected_as_fresnel_has_it) {
    const bool te = _i % 2, periodic = _i < 6;
    const awc_material host = _i < 2 ? SILICA : STRONG;
    const double sine = _i / 2 == 1 ? 0 : 0.3, side = periodic ? INFINITY : 0.4;
    awc_maxwell *maxwell = new_host(te, host, periodic ? 0.25 : 1, 1.5, 0.01);
    awc_source *wave = NULL;
    if (periodic)
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    OK(awc_maxwell_set_resolution(maxwell, 24));
    OK(awc_maxwell_add_plane_wave(maxwell, -side, -1, side, periodic ? side : 0.75, acos(sine),
                                  &wave));
    OK(awc_source_set_gaussian(wave, CARRIER, WIDTH));
    awc_fourier *below = watch(maxwell, 0, -0.5);
    OK(awc_maxwell_run_until(maxwell, 70));
    double error = 0;
    for (int n = 0; n < BAND; n++) {
        const double f = FREQUENCIES[n], eps = permittivity_of(host, f),
                     at = periodic ? CARRIER : f,
                     along = sine * at * sqrt(permittivity_of(host, at)),
                     q = sqrt(eps * f * f - along * along), own = te ? q / eps : q,
                     other = sqrt(f * f - along * along);
        const double complex exact = (cexp(2 * PI * I * q * 0.5) +
                                      (own - other) / (own + other) * cexp(2 * PI * I * q * 1.52)) *
                                     cexp(2 * PI * I * along * (periodic ? 0 : side));
        error = worse(error, cabs(seen(below, wave, n) - exact));
    }
    expect_error(error, 3e-3, "wave from a substrate %d", _i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* At each frequency: a beam's field, and a dipole's Purcell factor and far field, beside a rod. */
static void measure(bool te, awc_material host, bool beam, double complex found[BAND][2]) {
    awc_maxwell *maxwell = new_simulation(te, 1, beam ? 2.5 : 1, 16, 1);
    awc_geometry *geometry = new_geometry();
    awc_source *source = NULL;
    awc_ldos *ldos = NULL;
    awc_flux *box = NULL;
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_geometry_set_background(geometry, host));
    OK(awc_geometry_add_circle(geometry, 0.3, 0.1, 0.2, awc_dielectric(4)));
    give_geometry(maxwell, geometry);
    OK(beam ? awc_maxwell_add_gaussian_beam(maxwell, -0.8, -2.5, -0.8, 2.5, 0, 0, 0.1, 0.9, &source)
            : awc_maxwell_add_point_source(maxwell, out_of_plane(te), -0.2, 0, &source));
    OK(awc_source_set_gaussian(source, CARRIER, 1.5 * WIDTH));
    awc_fourier *beyond = watch(maxwell, 0.8, 0.2);
    if (!beam) {
        OK(awc_source_add_ldos(source, FREQUENCIES, BAND, &ldos));
        OK(awc_maxwell_add_flux_box(maxwell, -0.9, -0.9, 0.9, 0.9, FREQUENCIES, BAND, &box));
    }
    OK(awc_maxwell_run_until(maxwell, 50));
    double purcell[BAND] = {0};
    if (!beam)
        OK(awc_ldos_get_density(ldos, NULL, purcell));
    for (int f = 0; f < BAND; f++) {
        found[f][0] = beam ? seen(beyond, source, f) : purcell[f];
        found[f][1] = spectrum_of(source, FREQUENCIES[f]);
        if (!beam)
            OK(awc_flux_get_far_field(box, f, &(double){0.4}, 1, (double *)&found[f][1]));
        found[f][1] /= spectrum_of(source, FREQUENCIES[f]);
    }
    awc_maxwell_destroy(maxwell);
}

START_TEST(each_frequency_is_as_in_its_own_constant_material) {
    const bool te = _i % 2, beam = _i / 2;
    double complex found[BAND][2], constant[BAND][2];
    double error = 0;
    measure(te, STRONG, beam, found);
    for (int f = 0; f < BAND; f += BAND - 1) {
        measure(te, awc_dielectric(permittivity_of(STRONG, FREQUENCIES[f])), beam, constant);
        for (int n = 0; n < 2; n++)
            error = worse(error, cabs(found[f][n] / constant[f][n] - 1));
    }
    expect_error(error, 5e-3, "%s in a host, %s", beam ? "beam" : "dipole", te ? "TE" : "TM");
}
END_TEST

static awc_maxwell *new_lit_host(awc_material host, double bandwidth) {
    awc_maxwell *maxwell = new_host(true, host, 0.8, 0.8, INFINITY);
    awc_source *wave = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -0.4, -0.4, 0.4, 0.4, 0.3, &wave));
    OK(awc_source_set_gaussian(wave, CARRIER, bandwidth));
    return maxwell;
}

START_TEST(reading_and_restarting_change_no_bit) {
    awc_maxwell *whole = new_lit_host(STRONG, WIDTH), *first = new_lit_host(STRONG, WIDTH),
                *second = new_lit_host(STRONG, WIDTH);
    tape medium = {0};
    OK(awc_maxwell_step(whole, 900));
    OK(awc_maxwell_step(first, 700));
    ck_assert_double_ne(field_at(first, AWC_EX, 0, 0), 0);
    OK(save_to(first, &medium));
    OK(load_from(second, medium));
    OK(awc_maxwell_step(second, 200));
    ck_assert_double_eq(field_at(second, AWC_HY, 0.1, 0), field_at(whole, AWC_HY, 0.1, 0));
    free(medium.bytes);
    awc_maxwell_destroy(whole);
    awc_maxwell_destroy(first);
    awc_maxwell_destroy(second);
}
END_TEST

static bool warns_of_its_pulse(awc_maxwell *maxwell) {
    awc_warning code = AWC_WARNING_BAND_UNRESOLVED;
    bool found = false;
    OK(awc_maxwell_start(maxwell));
    for (int i = 0; awc_maxwell_get_warning(maxwell, i, &code, NULL) == AWC_OK; i++)
        found |= code == AWC_WARNING_SHORT_PULSE;
    awc_maxwell_destroy(maxwell);
    return found;
}

START_TEST(a_host_must_be_transparent_across_the_band) {
    ck_assert(!warns_of_its_pulse(new_lit_host(SILICA, 2 * WIDTH)));
    ck_assert(warns_of_its_pulse(new_lit_host(STRONG, 1)));
    for (int lossy = 0; lossy < 2; lossy++) {
        const awc_susceptibility term = {AWC_DRUDE, 1, lossy ? 0.3 : 1, lossy ? 0.1 : 0};
        awc_maxwell *maxwell = new_lit_host((awc_material){2, 0, 1, &term}, WIDTH);
        FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "lossless dielectric");
        awc_maxwell_destroy(maxwell);
    }
}
END_TEST

enum { SIDE = 4, PIXELS = SIDE * SIDE };

/* The power past a design that cuts a guide. `slopes` may be NULL. */
static double transmit(bool te, awc_material core, const double *densities, double *slopes) {
    static const double weights[BAND] = {1, 0, 2};
    awc_maxwell *maxwell = new_simulation(te, 1, 0.8, 16, 0.8);
    awc_geometry *geometry = new_geometry();
    awc_design *design = NULL;
    awc_gradient *gradient = NULL;
    awc_flux *exit = NULL;
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_geometry_set_background(geometry, SILICA));
    OK(awc_geometry_add_box(geometry, -INFINITY, -0.2, INFINITY, 0.2, core));
    give_geometry(maxwell, geometry);
    OK(awc_design_create(NULL, -0.31, -0.33, 0.32, 0.3, SIDE, SIDE, 2.085, 6, &design));
    OK(awc_design_set_densities(design, densities, 1, SIDE));
    OK(awc_maxwell_add_design(maxwell, design, FREQUENCIES, BAND, &gradient));
    awc_design_destroy(design);
    add_pulse(maxwell, out_of_plane(te), -0.8, 0.1, CARRIER, 1.5 * WIDTH);
    OK(awc_maxwell_add_flux_line(maxwell, 0.8, -0.7, 0.8, 0.7, FREQUENCIES, BAND, &exit));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-10, 1000));
    double power[BAND];
    OK(awc_flux_get_power(exit, power));
    if (slopes) {
        OK(awc_flux_add_power_derivative(exit, weights));
        OK(awc_maxwell_run_adjoint(maxwell, 1e-10, 1000));
        OK(awc_gradient_get_values(gradient, slopes, 1, SIDE));
    }
    awc_maxwell_destroy(maxwell);
    return weights[0] * power[0] + weights[2] * power[2];
}

START_TEST(gradients_agree_with_differences) {
    const bool te = _i % 2;
    const awc_material core = _i < 2 ? awc_dielectric(6) : STRONG;
    uint64_t seed = 3 + (uint64_t)_i;
    double densities[3][PIXELS], slopes[PIXELS], change = 0, norm = 0, length = 0;
    for (int n = 0; n < PIXELS; n++) {
        const double step = random_real(&seed, -1e-3, 1e-3);
        densities[0][n] = random_real(&seed, 0.2, 0.8);
        densities[1][n] = densities[0][n] + step;
        densities[2][n] = densities[0][n] - step;
    }
    transmit(te, core, densities[0], slopes);
    for (int n = 0; n < PIXELS; n++) {
        change += slopes[n] * (densities[1][n] - densities[2][n]);
        norm = hypot(norm, slopes[n]);
        length = hypot(length, densities[1][n] - densities[2][n]);
    }
    const double difference =
        transmit(te, core, densities[1], NULL) - transmit(te, core, densities[2], NULL);
    expect_error(fabs(difference - change) / (norm * length / SIDE), 1e-3,
                 "gradient beside dispersion %d", _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_plane_wave_has_each_frequency_s_index, 0, 6);
    tcase_add_loop_test(tests, a_wave_from_a_substrate_is_reflected_as_fresnel_has_it, 0, 8);
    tcase_add_loop_test(tests, each_frequency_is_as_in_its_own_constant_material, 0, 4);
    tcase_add_test(tests, reading_and_restarting_change_no_bit);
    tcase_add_test(tests, a_host_must_be_transparent_across_the_band);
    tcase_add_loop_test(tests, gradients_agree_with_differences, 0, 4);
}

/* Fitted, built-in and effective materials, against published values and exact answers. */
#include "awc/awc.h"
#include "support/testing.h"

#include <complex.h>

static const double PI = 3.14159265358979323846;

/* Through a geometry, which also checks that the material is passive. */
static double complex index_of(awc_material material, double frequency) {
    awc_geometry *geometry = NULL;
    double real = 0, imaginary = 0;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, material));
    OK(awc_geometry_get_permittivity(geometry, 0, 0, frequency, &real, &imaginary));
    awc_geometry_destroy(geometry);
    return csqrt(real + I * imaginary);
}

static awc_material_fit *builtin(const char *name, double shortest, double longest) {
    awc_material_fit *fit = NULL;
    OK(awc_material_fit_create_builtin(NULL, name, 1e-6, 1 / longest, 1 / shortest, 0, &fit));
    return fit;
}

START_TEST(random_materials_are_recovered_between_their_samples) {
    uint64_t seed = 7 + (uint64_t)_i;
    const double scale = pow(10, random_real(&seed, -4, 7));
    const awc_susceptibility terms[] = {
        {AWC_LORENTZ, random_real(&seed, 0.1, 3), scale * random_real(&seed, 0.5, 3),
         scale * random_real(&seed, 0.1, 1)},
        {_i % 2 ? AWC_DRUDE : AWC_LORENTZ, 1, scale * random_real(&seed, 2.5, 7), scale * 0.05}};
    const awc_material truth = {random_real(&seed, 1, 9), 0, 2, terms};
    double f[50], n[50], k[50];
    for (int i = 0; i < 50; i++) {
        f[i] = scale * (2 - i / 49.0);
        n[i] = creal(index_of(truth, f[i]));
        k[i] = cimag(index_of(truth, f[i]));
    }
    awc_material_fit *fit = NULL;
    OK(awc_material_fit_create(NULL, f, n, k, 50, 1e-4, &fit));
    const awc_material material = awc_material_fit_get_material(fit);
    ck_assert_int_le(material.term_count, 4);
    for (int i = 0; i < 49; i++) {
        const double between = (f[i] + f[i + 1]) / 2;
        ck_assert_double_lt(cabs(index_of(material, between) - index_of(truth, between)), 4e-4);
        OK(awc_material_fit_get_index(fit, between, n, k));
        ck_assert_double_lt(cabs(index_of(material, between) - n[0] - I * k[0]), 1e-12);
    }
    awc_material_fit_destroy(fit);
}
END_TEST

/* The metals' values are those of the published Lorentz-Drude models. */
START_TEST(builtins_have_their_published_indices) {
    static const struct {
        const char *name;
        double wavelength, n, k, limit;
    } cases[] = {{"Si", 1.55, 3.4757, 0, 1e-4},
                 {"silicon", 1.3, 3.5016, 0, 1e-4},
                 {"SIO2", 0.5876, 1.45846, 0, 2e-5},
                 {"Silica", 1.55, 1.44402, 0, 2e-5},
                 {"silicon_nitride", 1.55, 1.9963, 0, 1e-4},
                 {"gold", 0.6328, 0.3123, 3.1461, 0.01},
                 {"Ag", 0.6328, 0.1437, 3.8083, 0.01},
                 {"aluminum", 0.6328, 1.3396, 7.2996, 0.02}};
    const double wavelength = cases[_i].wavelength;
    awc_material_fit *fit = NULL;
    OK(awc_material_fit_create_builtin(NULL, cases[_i].name, 1, 0.95e6 / wavelength,
                                       1.05e6 / wavelength, 0, &fit));
    const awc_material material = awc_material_fit_get_material(fit);
    const double complex index = index_of(material, 1e6 / wavelength);
    ck_assert_double_lt(cabs(index - cases[_i].n - I * cases[_i].k), cases[_i].limit);
    ck_assert_int_le(material.term_count, 3);
    ck_assert(cases[_i].k > 0 || cimag(index) == 0);
    awc_material_fit_destroy(fit);
}
END_TEST

/* The fundamental mode of a film between two media, by the secant method in the complex plane. */
static double complex slab_index(const double complex eps[3], double phase, bool h_in_plane,
                                 double complex guess) {
    double complex n = guess, before = guess + 1e-4, value_before = 0;
    for (int step = 0; step < 30 && cabs(n - before) > 1e-13; step++) {
        const double complex at = step ? n : before, inside = csqrt(eps[1] - at * at);
        double complex value = phase * inside;
        for (int side = 0; side < 3; side += 2)
            value -=
                catan((h_in_plane ? eps[1] / eps[side] : 1) * csqrt(at * at - eps[side]) / inside);
        if (step)
            n -= value * (n - before) / (value - value_before);
        before = at;
        value_before = value;
    }
    return n;
}

START_TEST(a_wafer_has_the_index_of_its_slab_mode) {
    const awc_polarization polarization = _i % 2 ? AWC_TE : AWC_TM;
    awc_material_fit *si = builtin("Si", 1.5, 1.6), *oxide = builtin("SiO2", 1.5, 1.6), *fit = NULL;
    awc_material layers[] = {awc_material_fit_get_material(oxide),
                             awc_material_fit_get_material(si), awc_material_fit_get_material(si),
                             awc_dielectric(_i < 2 ? 2.1 : 1)};
    layers[1].conductivity = layers[2].conductivity = _i < 4 ? 0 : 0.02;
    OK(awc_material_fit_create_slab(NULL, layers, (double[]){0.07, 0.15}, 4, polarization, 0,
                                    1 / 1.6, 1 / 1.5, 0, &fit));
    const awc_material material = awc_material_fit_get_material(fit);
    double largest = 0;
    OK(awc_material_fit_get_errors(fit, NULL, &largest, NULL));
    for (int i = 0; i <= 6; i++) {
        const double f = 1 / (1.5 + i / 60.0);
        const double complex got = index_of(material, f);
        const double complex eps[] = {cpow(index_of(layers[0], f), 2),
                                      cpow(index_of(layers[1], f), 2), layers[3].permittivity};
        const double complex exact =
            slab_index(eps, 2 * PI * f * 0.22, polarization == AWC_TM, got);
        ck_assert_double_le(cabs(got - exact), 1.01 * largest + 0.001 * cimag(exact));
    }
    /* No passive material curves as the TM mode's index does, and the caller must learn that. */
    if (polarization == AWC_TE)
        ck_assert_double_lt(largest, 1e-4);
    else
        FAILS(awc_material_fit_create_slab(NULL, layers, (double[]){0.07, 0.15}, 4, polarization, 0,
                                           1 / 1.6, 1 / 1.5, 1e-5, &fit),
              AWC_ERROR_NUMERIC, "narrow the band");
    awc_material_fit_destroy(fit);
    awc_material_fit_destroy(si);
    awc_material_fit_destroy(oxide);
}
END_TEST

/* Outside its band a fit has sharp resonances and a negative permittivity, which a pulse reaches.
 */
START_TEST(fitted_materials_ring_down) {
    awc_material_fit *fit = _i ? builtin("Au", 0.4, 1.6) : builtin("Si", 1.2, 1.7);
    const double size = _i ? 0.1 : 0.8, frequency = _i ? 1.5 : 0.7;
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    double energies[2] = {0};
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 0.03 * size, 0, 0.4 * size,
                               awc_material_fit_get_material(fit)));
    OK(awc_maxwell_create(NULL, -size, -size, size, size, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    OK(awc_maxwell_set_resolution(maxwell, 20 / size));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, size));
    OK(awc_maxwell_add_point_source(maxwell, AWC_HY, 0.5 * size, 0.1 * size, &source));
    OK(awc_source_set_gaussian(source, frequency, frequency / 2));
    for (int i = 0; i < 2; i++) {
        OK(awc_maxwell_run_until(maxwell, (i ? 60 : 10) / frequency));
        OK(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &energies[i]));
    }
    ck_assert_double_lt(energies[1], 1e-2 * energies[0]);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
    awc_material_fit_destroy(fit);
}
END_TEST

START_TEST(bad_input_is_refused) {
    awc_material_fit *fit = NULL;
    const double f[] = {1, 2, 3, 1}, falling[] = {3, 2, 1, 1}, gain[] = {0, -0.1};
    const awc_material stack[] = {awc_dielectric(12), awc_dielectric(2), awc_dielectric(12),
                                  awc_conductor()};
    FAILS(awc_material_fit_create(NULL, f, falling, NULL, 3, 0, &fit), AWC_ERROR_NUMERIC,
          "passive");
    FAILS(awc_material_fit_create(NULL, f, falling, NULL, 4, 0, &fit), AWC_ERROR_ARGUMENT, "twice");
    FAILS(awc_material_fit_create(NULL, f, f, gain, 2, 0, &fit), AWC_ERROR_ARGUMENT, "gain");
    FAILS(awc_material_fit_create(NULL, f, f, NULL, 2, NAN, &fit), AWC_ERROR_ARGUMENT, "tolerance");
    FAILS(awc_material_fit_create_builtin(NULL, "Si", 1e-6, 1, 2, 0, &fit), AWC_ERROR_ARGUMENT,
          "from 1.2 to 14");
    FAILS(awc_material_fit_create_builtin(NULL, "", 1e-6, 1, 2, 0, &fit), AWC_ERROR_ARGUMENT, "Au");
    FAILS(awc_material_fit_create_builtin(NULL, "Au", 1e-6, 2, 1, 0, &fit), AWC_ERROR_ARGUMENT,
          "in order");
    FAILS(awc_material_fit_create_slab(NULL, stack, f, 3, AWC_TE, 0, 1, 2, 0, &fit),
          AWC_ERROR_ARGUMENT, "does not guide");
    FAILS(awc_material_fit_create_slab(NULL, stack + 1, f, 3, AWC_TE, 0, 1, 2, 0, &fit),
          AWC_ERROR_ARGUMENT, "materials[2]");
    ck_assert_ptr_null(fit);
}
END_TEST

static awc_status fit_one_wavelength(const awc_context *context) {
    const awc_material stack[] = {awc_dielectric(2), awc_dielectric(12), awc_dielectric(2)};
    awc_material_fit *fit = NULL;
    const awc_status status =
        awc_material_fit_create_slab(context, stack, &(double){0.2}, 3, AWC_TE, 0, 1, 1, 0, &fit);
    ck_assert_int_eq(awc_material_fit_get_material(fit).term_count, 0);
    awc_material_fit_destroy(fit);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(fit_one_wavelength);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_materials_are_recovered_between_their_samples, 0, 16);
    tcase_add_loop_test(tests, builtins_have_their_published_indices, 0, 8);
    tcase_add_loop_test(tests, a_wafer_has_the_index_of_its_slab_mode, 0, 6);
    tcase_add_loop_test(tests, fitted_materials_ring_down, 0, 2);
    tcase_add_test(tests, bad_input_is_refused);
    tcase_add_test(tests, failed_allocations_leak_nothing);
}

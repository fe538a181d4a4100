/* Plane waves, in an empty box and on a cylinder. */
#include "library.h"

enum { FREQUENCIES = 3 };
static const double frequencies[FREQUENCIES] = {0.3, 0.5, 0.7};

static awc_source *add_wave(awc_maxwell *maxwell, double half, double angle) {
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -half, -half, half, half, angle, &source));
    OK(awc_source_set_gaussian(source, 0.5, 1));
    return source;
}

static awc_flux *add_box(awc_maxwell *maxwell, double half) {
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_flux_box(maxwell, -half, -half, half, half, frequencies, FREQUENCIES,
                                &flux));
    return flux;
}

/* Index 2 and radius 1. The widths are sums of the Mie series. */
START_TEST(a_cylinder_scatters_as_the_mie_series_says) {
    static const double widths[2][FREQUENCIES] = {{10.156816, 3.398229, 5.514371},
                                                  {7.808417, 2.496137, 4.367443}};
    const bool te = _i % 2;
    const double angle = _i / 2 ? 2.2 : 0;
    awc_maxwell *maxwell = new_simulation(te, 2.5, 2.5, 16, 1.5);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0.02, -0.01, 1, awc_dielectric(4)));
    give_geometry(maxwell, geometry);
    awc_source *source = add_wave(maxwell, 1.7, angle);
    awc_flux *outside = add_box(maxwell, 2.2), *inside = add_box(maxwell, 1.3);
    OK(awc_maxwell_run_until(maxwell, 250));

    double scattered[FREQUENCIES], net[FREQUENCIES];
    OK(awc_flux_get_power(outside, scattered));
    OK(awc_flux_get_power(inside, net));
    double error = 0, absorbed = 0;
    for (int f = 0; f < FREQUENCIES; f++) {
        const double intensity = pow(cabs(spectrum_of(source, frequencies[f])), 2);
        error = worse(error, fabs(scattered[f] / intensity / widths[te][f] - 1));
        absorbed = worse(absorbed, fabs(net[f] / scattered[f]));
    }
    expect_error(error, 5e-3, "cylinder %s, angle %g: scattering width", te ? "TE" : "TM", angle);
    expect_error(absorbed, 1e-3, "cylinder %s, angle %g: absorption", te ? "TE" : "TM", angle);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The real part of its permittivity runs from -13 to -1.4 across the band. In TE the field
 * crosses its edge, where means of scalars would be wrong by tens of per cent. */
START_TEST(a_metal_wire_scatters_and_absorbs_as_the_mie_series_says) {
    const bool te = _i % 2, rich = _i / 2;
    const awc_susceptibility terms[] = {{AWC_DRUDE, 1, rich ? 1.7 : 1.1, 0.1},
                                        {AWC_LORENTZ, 1, 1.5, 0.4}};
    awc_maxwell *maxwell = new_simulation(te, 1.3, 1.3, 32, 1.5);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 0.02, -0.01, 0.5,
                               (awc_material){rich ? 3 : 1, 0, 1 + rich, terms}));
    awc_source *source = add_wave(maxwell, 0.9, 0.3);
    awc_flux *outside = add_box(maxwell, 1.2), *inside = add_box(maxwell, 0.7);
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_run_until(maxwell, 40));

    double scattered[FREQUENCIES], net[FREQUENCIES], errors[2] = {0};
    OK(awc_flux_get_power(outside, scattered));
    OK(awc_flux_get_power(inside, net));
    for (int f = 0; f < FREQUENCIES; f++) {
        const double intensity = pow(cabs(spectrum_of(source, frequencies[f])), 2);
        double real = 0, imaginary = 0, widths[2];
        OK(awc_geometry_get_permittivity(geometry, 0, 0, frequencies[f], &real, &imaginary));
        find_widths(te, real + I * imaginary, 2 * PI * frequencies[f], 0.5, widths);
        errors[0] = worse(errors[0], fabs(scattered[f] / intensity / widths[0] - 1));
        errors[1] = worse(errors[1], fabs(-net[f] / intensity / widths[1] - 1));
    }
    const char *name = rich ? "Drude-Lorentz" : "Drude";
    expect_error(errors[0], te ? 0.01 : 2e-3, "%s wire %s: scattering width", name,
                 te ? "TE" : "TM");
    expect_error(errors[1], 0.01, "%s wire %s: absorption width", name, te ? "TE" : "TM");
    awc_geometry_destroy(geometry);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Every quadrant and every axis, in vacuum and in glass, with both integrators. */
START_TEST(an_empty_box_holds_the_wave_and_leaks_nothing) {
    enum { SIDE = 9 };
    static const double angles[] = {0, PI / 2, PI, -PI / 2, 0.3, 2, -2.5, -PI / 4};
    const bool te = (_i + _i / 4) % 2;
    const double angle = angles[_i], index = _i % 3 ? 1 : 1.5, half = 0.93, frequency = 0.6;
    awc_maxwell *maxwell = new_simulation(te, 2, 2, 16, 1);
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, INFINITY, awc_dielectric(index * index));
    if (_i % 5 == 1)
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_source *source = add_wave(maxwell, half, angle);
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), -2, -2, 2, 2, SIDE, SIDE, &frequency, 1,
                               &fourier));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-10, 100));

    double complex field[SIDE * SIDE];
    OK(awc_fourier_get_field(fourier, 0, (double *)field));
    const double complex sent = spectrum_of(source, frequency);
    const double corner = -half * (fabs(cos(angle)) + fabs(sin(angle)));
    double error = 0, leak = 0;
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const double x = 0.5 * i - 2, z = 0.5 * k - 2, out = fmax(fabs(x), fabs(z));
            const double way = x * cos(angle) + z * sin(angle) - corner;
            const double complex got = field[k * SIDE + i] / sent;
            if (out < half)
                error = worse(error, cabs(got - cexp(2 * PI * I * frequency * index * way)));
            else
                leak = worse(leak, cabs(got));
        }
    expect_error(error, 1e-3, "plane wave at %.2f: field in the box", angle);
    expect_error(leak, 2e-5, "plane wave at %.2f: field outside", angle);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_cylinder_scatters_as_the_mie_series_says, 0, 4);
    tcase_add_loop_test(tests, a_metal_wire_scatters_and_absorbs_as_the_mie_series_says, 0, 4);
    tcase_add_loop_test(tests, an_empty_box_holds_the_wave_and_leaks_nothing, 0, 8);
}

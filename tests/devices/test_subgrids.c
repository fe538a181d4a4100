/* Subgrids: small features against exact answers, and waves that only pass through. */
#include "library.h"
#include "maxwell/simulation.h"

enum { FREQUENCIES = 3 };

static double complex amplitude_on(awc_flux *port, int f, bool backward) {
    double amplitudes[2][FREQUENCIES][2];
    OK(awc_flux_get_mode(port, 0, amplitudes[0][0], amplitudes[1][0]));
    return amplitudes[backward][f][0] + I * amplitudes[backward][f][1];
}

/* A silicon guide at 7 points to a wavelength, with or without a subgrid across it. */
static void pass_guide(bool te, int factor, double complex through[], double complex back[]) {
    static const double frequencies[FREQUENCIES] = {0.62, 0.645, 0.67};
    awc_maxwell *maxwell = new_simulation(te, 2.5, 1.5, 16, 1);
    awc_geometry *geometry = new_geometry();
    awc_source *source = NULL;
    awc_flux *ports[2];
    OK(awc_geometry_set_background(geometry, awc_dielectric(2.07)));
    OK(awc_geometry_add_box(geometry, -INFINITY, -0.13, INFINITY, 0.17, awc_dielectric(12.1)));
    give_geometry(maxwell, geometry);
    OK(awc_maxwell_add_mode_source(maxwell, -2.2, -1.2, -2.2, 1.2, 0, &source));
    OK(awc_source_set_gaussian(source, frequencies[1], 0.3));
    for (int n = 0; n < 2; n++)
        OK(awc_maxwell_add_flux_line(maxwell, n ? 2 : -1.5, -1.2, n ? 2 : -1.5, 1.2, frequencies,
                                     FREQUENCIES, ports + n));
    if (factor)
        OK(awc_maxwell_add_subgrid(maxwell, 0.03, 0.1, 0.11, 0.2, factor));
    OK(awc_maxwell_run_until(maxwell, 70));
    for (int f = 0; f < FREQUENCIES; f++) {
        through[f] = amplitude_on(ports[1], f, false) / amplitude_on(ports[0], f, false);
        back[f] = amplitude_on(ports[0], f, true) / amplitude_on(ports[0], f, false);
    }
    awc_maxwell_destroy(maxwell);
}

START_TEST(a_guided_wave_passes_without_loss_or_echo) {
    const bool te = _i % 2;
    const int factor = 2 + _i;
    double complex through[2][FREQUENCIES], back[2][FREQUENCIES];
    pass_guide(te, 0, through[0], back[0]);
    pass_guide(te, factor, through[1], back[1]);
    double loss = 0, echo = 0;
    for (int f = 0; f < FREQUENCIES; f++) {
        loss = worse(loss, fabs(1 - pow(cabs(through[1][f] / through[0][f]), 2)));
        echo = worse(echo, pow(cabs(back[1][f] - back[0][f]), 2));
    }
    expect_error(loss, 5e-4, "guide %s, factor %d: power lost", te ? "TE" : "TM", factor);
    expect_error(echo, 1e-5, "guide %s, factor %d: power sent back", te ? "TE" : "TM", factor);
}
END_TEST

/* A current radiates k / 4 times its squared spectrum, whether it lies in the box, on the ramp or
 * beside it, and through a flux box that cuts the subgrid as through one round it. */
START_TEST(sources_and_monitors_may_lie_in_it) {
    static const double frequencies[FREQUENCIES] = {0.45, 0.55, 0.65};
    const bool te = _i % 2;
    awc_maxwell *maxwell = new_simulation(te, 2, 2, 16, 1.5);
    awc_source *source = add_pulse(maxwell, out_of_plane(te), 0.013 + 0.22 * _i, 0.02, 0.55, 0.6);
    awc_flux *boxes[2];
    OK(awc_maxwell_add_subgrid(maxwell, -0.7, -0.6, 0.1, 0.1, 3));
    OK(awc_maxwell_add_flux_box(maxwell, -0.61, -0.8, 1.6, 1.3, frequencies, FREQUENCIES, boxes));
    OK(awc_maxwell_add_flux_box(maxwell, -1.8, -1.7, 1.8, 1.6, frequencies, FREQUENCIES,
                                boxes + 1));
    OK(awc_maxwell_run_until(maxwell, 40));
    double error = 0, power[FREQUENCIES];
    for (int n = 0; n < 2; n++) {
        OK(awc_flux_get_power(boxes[n], power));
        for (int f = 0; f < FREQUENCIES; f++) {
            const double all =
                PI * frequencies[f] / 2 * pow(cabs(spectrum_of(source, frequencies[f])), 2);
            error = worse(error, fabs(power[f] / all - 1));
        }
    }
    expect_error(error, 3e-3, "line current %s, place %d: fluxes", te ? "TE" : "TM", _i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Of radius 25 nm, on a main grid of 10 nm: whole, and as its upper half on a conductor. */
START_TEST(a_gold_wire_absorbs_as_the_mie_series_says) {
    static const double frequencies[FREQUENCIES] = {1 / 0.7, 1 / 0.53, 1 / 0.45};
    const double radius = 0.025, low = _i ? 0 : -1;
    awc_maxwell *maxwell = NULL;
    awc_geometry *geometry = new_geometry();
    awc_source *source = NULL;
    awc_flux *lines[3];
    OK(awc_maxwell_create(NULL, -0.25, 0.25 * low, 0.25, 0.25, &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    OK(awc_maxwell_set_resolution(maxwell, 100));
    if (_i)
        OK(awc_maxwell_set_conductor(maxwell, AWC_SIDE_Z_LOW));
    OK(awc_geometry_add_circle(geometry, 0.002, 0, radius, from_library(GOLD)));
    give_geometry(maxwell, geometry);
    OK(awc_maxwell_add_subgrid(maxwell, -0.03, -0.03, 0.03, 0.03, 5));
    OK(awc_maxwell_add_plane_wave(maxwell, -0.2, 0.2 * low, 0.2, 0.2, 0, &source));
    OK(awc_source_set_gaussian(source, 1.8, 3));
    const double corners[4][2] = {{0.14, 0}, {0.14, 0.14}, {-0.14, 0.14}, {-0.14, 0}};
    for (int n = 0; n < 3; n++)
        OK(awc_maxwell_add_flux_line(maxwell, corners[n][0], corners[n][1], corners[n + 1][0],
                                     corners[n + 1][1], frequencies, FREQUENCIES, lines + n));
    OK(awc_maxwell_run_until(maxwell, 10));
    double power[3][FREQUENCIES], error = 0;
    for (int n = 0; n < 3; n++)
        OK(awc_flux_get_power(lines[n], power[n]));
    for (int f = 0; f < FREQUENCIES; f++) {
        double widths[2];
        find_widths(true, permittivity_of(from_library(GOLD), frequencies[f]),
                    2 * PI * frequencies[f], radius, widths);
        const double absorbed = -2 * (power[0][f] + power[1][f] + power[2][f]) /
                                pow(cabs(spectrum_of(source, frequencies[f])), 2);
        error = worse(error, fabs(absorbed / widths[1] - 1));
    }
    expect_error(error, 0.05, "gold wire%s: absorption", _i ? " on a wall" : "");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A dense film that is a half-wave thick and two cells, across a period. Open sides are refused. */
START_TEST(a_thin_film_passes_what_airy_says) {
    static const double frequencies[FREQUENCIES] = {0.9, 1, 1.1};
    const bool te = _i % 2, periodic = _i < 2;
    const double index = 5.5, width = 1 / (2 * index);
    awc_maxwell *maxwell = new_simulation(te, 2, 0.25, 25, 1);
    awc_source *source = NULL;
    awc_fourier *behind = NULL;
    if (periodic)
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    give_box(maxwell, 0.01, -INFINITY, 0.01 + width, INFINITY, awc_dielectric(index * index));
    OK(awc_maxwell_add_subgrid(maxwell, 0, -1, 0.1, 1, 4));
    OK(awc_maxwell_add_plane_wave(maxwell, -1.5, -9, 9, 9, 0, &source));
    OK(awc_source_set_gaussian(source, 1, 0.6));
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), 1.5, 0, 1.5, 0, 1, 1, frequencies,
                               FREQUENCIES, &behind));
    if (!periodic) {
        FAILS(awc_maxwell_start(maxwell), AWC_ERROR_UNSUPPORTED, "side of a plane wave");
        awc_maxwell_destroy(maxwell);
        return;
    }
    OK(awc_maxwell_run_until(maxwell, 40));
    double error = 0;
    for (int f = 0; f < FREQUENCIES; f++) {
        const double phase = 2 * PI * frequencies[f] * index * width;
        const double exact = 1 / hypot(cos(phase), (index + 1 / index) / 2 * sin(phase));
        double got[2];
        OK(awc_fourier_get_field(behind, f, got));
        error = worse(
            error, fabs(hypot(got[0], got[1]) / cabs(spectrum_of(source, frequencies[f])) - exact));
    }
    expect_error(error, 1e-2, "film %s: |t|", te ? "TE" : "TM");
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_thin_gap_is_warned_of_until_its_subgrid_resolves_it) {
    awc_maxwell *maxwell = new_simulation(true, 1, 1, 16, 0.5);
    give_box(maxwell, -0.005, -0.3, 0.005, 0.3, awc_dielectric(4));
    (void)add_pulse(maxwell, AWC_HY, -0.8, 0, 0.3, 0.1);
    OK(awc_maxwell_add_subgrid(maxwell, _i == 2 ? 0.5 : 0, -0.3, _i == 2 ? 0.5 : 0, 0.3,
                               _i == 1 ? 2 : 7));
    OK(awc_maxwell_start(maxwell));
    ck_assert_int_eq(awc_has_warned(&maxwell->model, AWC_WARNING_FEATURE_UNRESOLVED), _i > 0);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_guided_wave_passes_without_loss_or_echo, 0, 3);
    tcase_add_loop_test(tests, sources_and_monitors_may_lie_in_it, 0, 4);
    tcase_add_loop_test(tests, a_gold_wire_absorbs_as_the_mie_series_says, 0, 2);
    tcase_add_loop_test(tests, a_thin_film_passes_what_airy_says, 0, 3);
    tcase_add_loop_test(tests, a_thin_gap_is_warned_of_until_its_subgrid_resolves_it, 0, 3);
}

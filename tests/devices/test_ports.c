/* Mode sources and mode amplitudes as ports: several guides on one line, wide bands, and warnings.
 */
#include "support.h"

enum { BAND = 11, FINE = 401 };
static const double CORE = 12, CLADDING = 2.085, CENTRE = 1 / 1.55;

static void fill_band(double *frequencies, int count) {
    for (int f = 0; f < count; f++)
        frequencies[f] = 1 / (1.5 + 0.1 * f / (count - 1));
}

/* Guides along x, at z = offset and, unless that is 0, at -offset. */
static awc_maxwell *new_guides(bool te, double offset, double width, double resolution) {
    awc_maxwell *maxwell = new_simulation(te, 1.5, offset + 1.5, resolution, 1);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(CLADDING)));
    for (int side = -1; side <= 1; side += 2)
        OK(awc_geometry_add_box(geometry, -INFINITY, side * offset - width / 2, INFINITY,
                                side * offset + width / 2, awc_dielectric(CORE)));
    give_geometry(maxwell, geometry);
    return maxwell;
}

static awc_source *launch(awc_maxwell *maxwell, double low, double high, int mode) {
    awc_source *source = NULL;
    OK(awc_maxwell_add_mode_source(maxwell, -1.2, low, -1.2, high, mode, &source));
    OK(awc_source_set_gaussian(source, CENTRE, 0.3));
    return source;
}

static awc_flux *add_port(awc_maxwell *maxwell, double x, double reach, const double *frequencies,
                          int count) {
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_flux_line(maxwell, x, -reach, x, reach, frequencies, count, &flux));
    return flux;
}

/* The warning's message, or "". */
static const char *warning_of(const awc_maxwell *maxwell, awc_warning wanted) {
    int64_t count = 0;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t i = 0; i < count; i++) {
        awc_warning code = wanted;
        const char *message = NULL;
        OK(awc_maxwell_get_warning(maxwell, i, &code, &message));
        if (code == wanted)
            return message;
    }
    return "";
}

START_TEST(one_lit_guide_of_two_is_half_even_and_half_odd) {
    const bool te = _i;
    double frequencies[BAND], power[BAND], sum = 0, shares = 0;
    fill_band(frequencies, BAND);
    awc_maxwell *maxwell = new_guides(te, 1.5, 0.5, te ? 32 : 20);
    launch(maxwell, -3, 0, 0);
    awc_flux *port = add_port(maxwell, 1.2, 3, frequencies, BAND);
    OK(awc_maxwell_run_until(maxwell, 50));
    double complex even[BAND], odd[BAND];
    OK(awc_flux_get_power(port, power));
    OK(awc_flux_get_mode(port, 0, (double *)even, NULL));
    OK(awc_flux_get_mode(port, 1, (double *)odd, NULL));
    for (int f = 0; f < BAND; f++) {
        sum = worse(sum, fabs((pow(cabs(even[f]), 2) + pow(cabs(odd[f]), 2)) / power[f] - 1));
        shares = worse(shares, cabs(odd[f] / even[f] - 1));
    }
    expect_error(sum, 1e-3, "two guides %s: powers of the modes - flux", te ? "TE" : "TM");
    expect_error(shares, 1e-3, "two guides %s: odd over even - 1", te ? "TE" : "TM");
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(one_pulse_serves_a_whole_band) {
    const bool te = _i;
    const char *name = te ? "TE" : "TM";
    static double frequencies[FINE];
    static double complex in[FINE], back[FINE], out[FINE];
    fill_band(frequencies, FINE);
    awc_maxwell *maxwell = new_guides(te, 0, 0.3, te ? 48 : 24);
    awc_source *source = launch(maxwell, -1.5, 1.5, 0);
    awc_flux *near = add_port(maxwell, -0.7, 1.5, frequencies, FINE),
             *far = add_port(maxwell, 1.4, 1.5, frequencies, FINE);
    OK(awc_maxwell_run_until(maxwell, 55));
    OK(awc_flux_get_mode(near, 0, (double *)in, (double *)back));
    OK(awc_flux_get_mode(far, 0, (double *)out, NULL));
    double sent = 0, through = 0, returned = 0;
    for (int f = 0; f < FINE; f += 40) {
        sent = worse(sent, fabs(cabs(in[f] / spectrum_of(source, frequencies[f])) - 1));
        through = worse(through, fabs(pow(cabs(out[f] / in[f]), 2) - 1));
        returned = worse(returned, cabs(back[f] / in[f]));
    }
    expect_error(sent, 1e-3, "guide in oxide %s, 1.5 to 1.6: amplitude against the waveform", name);
    expect_error(through, 2e-4, "guide in oxide %s, 1.5 to 1.6: |S21|^2 - 1", name);
    expect_error(returned, 1e-3, "guide in oxide %s, 1.5 to 1.6: |S11|", name);
    ck_assert_str_eq(warning_of(maxwell, AWC_WARNING_MODE_TRUNCATED), "");
    ck_assert_str_eq(warning_of(maxwell, AWC_WARNING_MODE_BELOW_CUTOFF), "");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Mode 1 of this guide is cut off at a frequency of 0.318. */
START_TEST(a_frequency_below_cut_off_spares_the_others) {
    const double frequencies[3] = {0.3, CENTRE, 0.31};
    awc_maxwell *maxwell = new_guides(false, 0, 0.5, 20);
    awc_source *source = launch(maxwell, -1.5, 1.5, 1);
    awc_flux *port = add_port(maxwell, 1, 1.5, frequencies, 3);
    OK(awc_maxwell_run_until(maxwell, 50));
    double complex forward[3] = {1, 1, 1}, backward[3] = {1, 1, 1};
    OK(awc_flux_get_mode(port, 1, (double *)forward, (double *)backward));
    ck_assert(forward[0] == 0 && forward[2] == 0 && backward[0] == 0 && backward[2] == 0);
    ck_assert_double_eq_tol(cabs(forward[1] / spectrum_of(source, CENTRE)), 1, 2e-3);
    ck_assert_ptr_nonnull(strstr(warning_of(maxwell, AWC_WARNING_MODE_BELOW_CUTOFF), "being 0.31"));
    FAILS(awc_flux_get_mode(port, 3, (double *)forward, NULL), AWC_ERROR_ARGUMENT, "not guided");
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_short_line_is_warned_of) {
    awc_maxwell *maxwell = new_guides(false, 0, 0.3, 16);
    launch(maxwell, _i ? -1.5 : -0.3, 1.5, 0);
    awc_flux *port = add_port(maxwell, 1, _i ? 0.3 : 1.5, &CENTRE, 1);
    double forward[2];
    OK(awc_flux_get_mode(port, 0, forward, NULL));
    ck_assert_ptr_nonnull(
        strstr(warning_of(maxwell, AWC_WARNING_MODE_TRUNCATED), _i ? "flux line" : "mode source"));
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, one_lit_guide_of_two_is_half_even_and_half_odd, 0, 2);
    tcase_add_loop_test(tests, one_pulse_serves_a_whole_band, 0, 2);
    tcase_add_test(tests, a_frequency_below_cut_off_spares_the_others);
    tcase_add_loop_test(tests, a_short_line_is_warned_of, 0, 2);
}

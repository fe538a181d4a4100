/* Transforms and fluxes, against a line current's field in closed form. */
#include "exact.h"
#include "support.h"

enum { FREQUENCIES = 4 };
static const double frequencies[FREQUENCIES] = {0.4, 0.5, 0.6, 0.7};

/* A current radiates k / 4 times its squared spectrum, and a box beside it nothing. A line takes
 * the share of the angle that it spans, since the flow is radial. */
START_TEST(fluxes_count_the_radiated_power) {
    const bool te = _i % 2;
    awc_maxwell *maxwell = new_simulation(te, 2, 2, 16, 1.5);
    if (_i / 2)
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_source *source = add_pulse(maxwell, out_of_plane(te), 0, 0, 0.55, 0.6);
    awc_flux *fluxes[4];
    OK(awc_maxwell_add_flux_box(maxwell, -1.13, -0.91, 1.7, 1.27, frequencies, FREQUENCIES,
                                fluxes));
    OK(awc_maxwell_add_flux_box(maxwell, 0.9, -1, 1.9, 0.5, frequencies, FREQUENCIES, fluxes + 1));
    OK(awc_maxwell_add_flux_line(maxwell, 1.8, 0, 0, 1.4, frequencies, FREQUENCIES, fluxes + 2));
    OK(awc_maxwell_add_flux_line(maxwell, -1, -1, -1, 1, frequencies, FREQUENCIES, fluxes + 3));
    OK(awc_maxwell_run_until(maxwell, 40));
    const double shares[] = {1, 0, 0.25, -0.25};
    double error = 0;
    for (int n = 0; n < COUNT(shares); n++) {
        double power[FREQUENCIES];
        OK(awc_flux_get_power(fluxes[n], power));
        for (int f = 0; f < FREQUENCIES; f++) {
            const double all =
                PI * frequencies[f] / 2 * pow(cabs(spectrum_of(source, frequencies[f])), 2);
            error = worse(error, fabs(power[f] / all - shares[n]));
        }
    }
    expect_error(error, 1e-4, "line current %s, %s: fluxes", te ? "TE" : "TM",
                 _i / 2 ? "fourth order" : "leapfrog");
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Over this distance leapfrog's own phase is off by a tenth of a radian or more. The pulse is a
 * thin shell, which brings its tiles to the monitors and takes them away again. */
START_TEST(far_transforms_are_free_of_the_time_error) {
    const bool te = _i;
    const double x = 14.03, z = 5.01, r = hypot(x + 14, z + 5);
    const awc_component components[2][3] = {{AWC_EY, AWC_HX, AWC_HZ}, {AWC_HY, AWC_EX, AWC_EZ}};
    awc_maxwell *maxwell = new_simulation(te, 15, 9, 12, 3);
    awc_source *source = add_pulse(maxwell, out_of_plane(te), -14, -5, 0.55, 1);
    awc_fourier *transforms[3];
    for (int c = 0; c < 3; c++)
        OK(awc_maxwell_add_fourier(maxwell, components[te][c], x, z, x, z, 1, 1, frequencies,
                                   FREQUENCIES, transforms + c));
    OK(awc_maxwell_run_until(maxwell, 10));
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_COMPRESSION), 0.6);
    OK(awc_maxwell_run_until(maxwell, 55));
    double error = 0;
    for (int f = 0; f < FREQUENCIES; f++) {
        const double k = 2 * PI * frequencies[f];
        const double complex size = -k / 4 * spectrum_of(source, frequencies[f]);
        const double complex turning = (te ? -I : I) * hankel(1, k * r) / r;
        const double complex exact[3] = {hankel(0, k * r), -turning * (z + 5), turning * (x + 14)};
        for (int c = 0; c < 3; c++) {
            double complex got = 0;
            OK(awc_fourier_get_field(transforms[c], f, (double *)&got));
            error = worse(error, cabs(got / size - exact[c]) / cabs(exact[0]));
        }
    }
    expect_error(error, 1e-3, "line current %s, 30 away: transforms", te ? "TE" : "TM");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double bump(double x, double z, void *user) {
    (void)user;
    return exp(-(x * x + z * z) / (2 * PAPER_SIGMA * PAPER_SIGMA));
}

START_TEST(a_probe_follows_a_pulse_through_the_levels) {
    const bool te = _i;
    awc_maxwell *maxwell = new_simulation(te, 3, 3, 32, 1.5);
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane(te), bump, NULL));
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, out_of_plane(te), 1.71, -0.83, &probe));
    OK(awc_maxwell_run_until(maxwell, 5));
    const double *samples = NULL;
    double first = 0, interval = 0, error = 0;
    int64_t count = 0;
    OK(awc_probe_get_samples(probe, &count, &samples, &first, &interval));
    ck_assert_int_gt(count, 50);
    for (int64_t n = 0; n < count; n++)
        error = worse(error, fabs(samples[n] - exact_pulse(PAPER_SIGMA, hypot(1.71, 0.83),
                                                           first + (double)n * interval)));
    expect_error(error, 3 * THRESHOLD, "Gaussian pulse %s: probe", te ? "TE" : "TM");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double late_pulse(double time, void *user) {
    (void)user;
    return exp(-pow(time - 40, 2) / 2) * sin(PI * (time - 40));
}

/* The field is exactly zero at first, and has died away again before the second pulse. */
START_TEST(a_run_until_decayed_waits_for_every_source) {
    awc_maxwell *maxwell = new_simulation(false, 1, 1, 12, 1);
    awc_source *source = NULL;
    if (_i)
        add_pulse(maxwell, AWC_EY, 0.3, 0, 0.5, 1);
    OK(awc_maxwell_add_point_source(maxwell, AWC_EY, 0, 0, &source));
    OK(awc_source_set_waveform(source, late_pulse, 0.5, 46, NULL));
    FAILS(awc_maxwell_run_until_decayed(maxwell, 1e-6, 30), AWC_ERROR_LIMIT, "max_time");
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-6, 200));
    ck_assert_double_gt(statistic(maxwell, AWC_STAT_TIME), 46);
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_TIME), 70);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, fluxes_count_the_radiated_power, 0, 4);
    tcase_add_loop_test(tests, far_transforms_are_free_of_the_time_error, 0, 2);
    tcase_add_loop_test(tests, a_probe_follows_a_pulse_through_the_levels, 0, 2);
    tcase_add_loop_test(tests, a_run_until_decayed_waits_for_every_source, 0, 2);
}

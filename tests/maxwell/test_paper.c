/* The full grid at the paper's settings, and the exact solution that it is held to. */
#include "pulses.h"

/* Found by adaptive quadrature. */
START_TEST(the_exact_pulse_matches_its_reference_values) {
    static const int steps[] = {100, 400, 1000};
    static const double radii[] = {0, 0.75, 3};
    static const double values[3][3] = {{-7.415970857e-2, 1.472893577e-1, 0},
                                        {-3.681400144e-3, -4.087375357e-3, 8.922969261e-2},
                                        {-5.835632660e-4, -5.929026671e-4, -7.697368612e-4}};
    pulse_profile profile;
    const double time = steps[_i] * PAPER_STEP;
    ck_assert(tabulate_pulse(&profile, PAPER_SIGMA, 3, time));
    for (int n = 0; n < 3; n++) {
        ck_assert_double_eq_tol(exact_pulse(PAPER_SIGMA, radii[n], time), values[_i][n], 1e-10);
        ck_assert_double_eq_tol(pulse_at(&profile, radii[n]), values[_i][n], 1e-9);
    }
    free(profile.values);
}
END_TEST

START_TEST(the_full_grid_follows_the_exact_pulse) {
    awc_maxwell *maxwell = create_pulses(NULL, &paper_pulses, AWC_GRID_FULL, (awc_polarization)_i);
    OK(awc_maxwell_set_time_step(maxwell, PAPER_STEP));
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_POINTS), 768 * 768);
    double error = NAN;
    for (int steps = 0; steps < 1000; steps += 25) {
        OK(awc_maxwell_step(maxwell, 25));
        error = pulses_error(maxwell, &paper_pulses, 129);
        ck_assert_double_le(error, 4e-4);
    }
    ck_assert_double_le(error, 1e-6);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* By this time the front has crossed the thickest layer and could have come back. */
START_TEST(unequal_layers_absorb_as_well_as_equal_ones) {
    static const double thickness[2][4] = {{1.5, 1.5, 1.5, 1.5}, {1, 2.5, 1.9, 1.2}};
    double errors[2];
    for (int unequal = 0; unequal < 2; unequal++) {
        awc_maxwell *maxwell =
            create_pulses(NULL, &paper_pulses, AWC_GRID_FULL, (awc_polarization)_i);
        OK(awc_maxwell_set_max_level(maxwell, 7));
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
        for (unsigned side = 0; side < 4; side++)
            OK(awc_maxwell_set_pml(maxwell, 1U << side, thickness[unequal][side]));
        errors[unequal] = 0;
        for (int time = 6; time <= 12; time++) {
            OK(awc_maxwell_run_until(maxwell, time));
            errors[unequal] = fmax(errors[unequal], pulses_error(maxwell, &paper_pulses, 65));
        }
        awc_maxwell_destroy(maxwell);
    }
    ck_assert_double_le(errors[0], 1e-6);
    ck_assert_double_le(errors[1], 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_exact_pulse_matches_its_reference_values, 0, 3);
    tcase_add_loop_test(tests, the_full_grid_follows_the_exact_pulse, 0, 2);
    tcase_add_loop_test(tests, unequal_layers_absorb_as_well_as_equal_ones, 0, 2);
}

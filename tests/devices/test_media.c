/* Long runs in the materials and shapes that are hardest to keep stable. */
#include "support.h"

static const awc_susceptibility drude = {AWC_DRUDE, 1, 1.5, 0.01},
                                lossless = {AWC_DRUDE, 1, 1.5, 0},
                                lorentz = {AWC_LORENTZ, 2, 0.9, 0.002};

/* The largest energy in each tenth of a run, after a pulse that is rich in frequencies. */
static void follow_energy(awc_maxwell *maxwell, bool te, int64_t steps, double energy[10]) {
    add_pulse(maxwell, te ? AWC_EZ : AWC_EY, 0.11, 0.23, 0.5, 2);
    OK(awc_maxwell_run_until(maxwell, 5));
    for (int tenth = 0; tenth < 10; tenth++) {
        energy[tenth] = 0;
        for (int look = 0; look < 50; look++) {
            energy[tenth] = worse(energy[tenth], statistic(maxwell, AWC_STAT_ENERGY));
            OK(awc_maxwell_step(maxwell, steps / 500));
        }
    }
    awc_maxwell_destroy(maxwell);
}

/* The energy at the end is no more than at the start, nor than half way unless it is below `noise`
 * times the first: rounding on the full grid, and what the threshold allows on tiles. */
static void expect_bounded(const double energy[10], double noise, const char *name, bool te) {
    expect_error(energy[9] / energy[0], 1, "%s %s: last energy over first", name, te ? "TE" : "TM");
    ck_assert_double_le(energy[9], fmax(1.1 * energy[4], noise * energy[0]));
}

START_TEST(dispersive_layers_run_into_the_pml) {
    static const char *const names[] = {"Drude film", "lossless Drude film", "Lorentz guide"};
    const awc_material layers[] = {{1, 0, 1, &drude}, {1, 0, 1, &lossless}, {4, 0, 1, &lorentz}};
    const bool te = _i % 2;
    const int layer = _i / 2 % 3, full = _i / 6;
    const double half = layer == 2 ? 0.2 : 0.08;
    awc_maxwell *maxwell = new_simulation(te, 1, 0.5, 16, 1);
    OK(awc_maxwell_set_grid(maxwell, full ? AWC_GRID_FULL : AWC_GRID_TILES));
    give_box(maxwell, -INFINITY, -half, INFINITY, half, layers[layer]);
    double energy[10];
    follow_energy(maxwell, te, 100000, energy);
    expect_bounded(energy, full ? 1e-20 : 1e-5, names[layer], te);
}
END_TEST

/* Its backward stages turn losses into gain, and a tilted film has a full tensor in the PML. */
START_TEST(the_fourth_order_integrator_bears_losses) {
    static const char *const names[] = {"fourth order, conductor", "fourth order, Drude film",
                                        "fourth order, tilted Lorentz guide"};
    const awc_material layers[] = {{2, 200, 0, NULL}, {1, 0, 1, &drude}, {4, 1, 1, &lorentz}};
    const bool te = _i % 2;
    awc_maxwell *maxwell = new_simulation(te, 1, 0.5, 16, 1);
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_rectangle(geometry, 0, 0, 10, 0.2, _i / 2 == 2 ? 0.3 : 0, layers[_i / 2]));
    give_geometry(maxwell, geometry);
    double energy[10];
    follow_energy(maxwell, te, 5000, energy);
    expect_bounded(energy, 1e-5, names[_i / 2], te);
}
END_TEST

/* Nothing leaves a metal box, so any mode that the step is too long for would show. */
START_TEST(high_contrast_corners_and_thin_gaps_keep_their_energy) {
    const bool te = _i % 2;
    const awc_material dense = awc_dielectric(_i / 2 ? 100 : 11.7);
    awc_maxwell *maxwell = new_simulation(te, 1, 1, 24, 1);
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < 6; n++) /* gaps from a quarter of a cell to four cells */
        OK(awc_geometry_add_box(geometry, -0.9 + 0.3 * n, -0.9,
                                -0.6 + 0.3 * n - 0.01 * pow(1.75, n), -0.3, dense));
    OK(awc_geometry_add_ring(geometry, -0.5, 0.4, 0.16, 0.4, dense));
    OK(awc_geometry_add_circle(geometry, 0.5, 0.5, 0.01, dense));
    OK(awc_geometry_add_polygon(geometry, (double[]){0.2, 0, 1.1, 0.05, 0.4, 0.1, 0.9, 0.9}, 4,
                                dense));
    give_geometry(maxwell, geometry);
    double energy[10], drift = 0;
    follow_energy(maxwell, te, 30000, energy);
    for (int tenth = 1; tenth < 10; tenth++)
        drift = worse(drift, fabs(energy[tenth] / energy[0] - 1));
    expect_error(drift, 5e-3, "gaps and corners %s, eps = %g: drift of the energy",
                 te ? "TE" : "TM", dense.permittivity);
}
END_TEST

START_TEST(a_tilted_guide_runs_into_the_pml) {
    const bool te = _i;
    awc_maxwell *maxwell = new_simulation(te, 1, 0.5, 16, 1);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_rectangle(geometry, 0, 0, 10, 0.3, 0.5, awc_dielectric(12)));
    give_geometry(maxwell, geometry);
    double energy[10];
    follow_energy(maxwell, te, 100000, energy);
    expect_bounded(energy, 1e-5, "tilted guide", te);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, dispersive_layers_run_into_the_pml, 0, 12);
    tcase_add_loop_test(tests, the_fourth_order_integrator_bears_losses, 0, 6);
    tcase_add_loop_test(tests, high_contrast_corners_and_thin_gaps_keep_their_energy, 0, 4);
    tcase_add_loop_test(tests, a_tilted_guide_runs_into_the_pml, 0, 2);
}

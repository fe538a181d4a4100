/* Dispersive materials side by side: what is refused, and that no mixture gains energy. */
#include "library.h"

static awc_status try_terms(double conductivity, int count, const awc_susceptibility *terms) {
    awc_geometry *geometry = new_geometry();
    const awc_status status =
        awc_geometry_set_background(geometry, (awc_material){2, conductivity, count, terms});
    awc_geometry_destroy(geometry);
    return status;
}

START_TEST(only_passive_sums_are_accepted) {
    const awc_susceptibility lone[] = {{AWC_LORENTZ, -1e-4, 1.5, 0.001}},
                             undamped[] = {{AWC_LORENTZ, -0.1, 2, 0}, {AWC_LORENTZ, 9, 2, 1}},
                             dip[] = {{AWC_LORENTZ, 3, 1, 1}, {AWC_LORENTZ, -0.1, 1, 0.2}},
                             hole[] = {{AWC_LORENTZ, 3, 1, 1}, {AWC_LORENTZ, -0.1, 1, 0.02}},
                             drude[] = {{AWC_DRUDE, -1, 1, 1}}, damped[] = {{AWC_DEBYE, 1, 1, 1}};
    FAILS(try_terms(0, 1, lone), AWC_ERROR_ARGUMENT, "gain at frequency 1.5,");
    FAILS(try_terms(0, 2, undamped), AWC_ERROR_ARGUMENT, "gain at frequency 2,");
    OK(try_terms(0, 2, dip));
    FAILS(try_terms(0, 2, hole), AWC_ERROR_ARGUMENT, "gain at frequency 0.99");
    /* A conductivity of 2 pi turns this one into a Debye term. */
    FAILS(try_terms(6.2, 1, drude), AWC_ERROR_ARGUMENT, "gain at frequency");
    OK(try_terms(6.3, 1, drude));
    FAILS(try_terms(0, 1, damped), AWC_ERROR_ARGUMENT, "0 in a Debye term");
}
END_TEST

static bool warns_of_gain(awc_maxwell *maxwell) {
    int64_t count = 0;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    bool found = false;
    for (int64_t i = 0; i < count; i++) {
        awc_warning code = 0;
        const char *message = NULL;
        OK(awc_maxwell_get_warning(maxwell, i, &code, &message));
        found |= code == AWC_WARNING_MATERIAL_GAIN;
    }
    return found;
}

/* The fit is passive from 0.95 up, and its gain below that takes a thousand periods to show. */
START_TEST(a_fit_with_gain_outside_its_band_is_warned_of) {
    const double frequency = _i ? 0.6 : 1.3;
    awc_maxwell *maxwell = new_simulation(false, 0.3, 0.3, 32, 0.25);
    give_box(maxwell, -0.1, -0.1, 0.1, 0.1, from_library(VISIBLE_SILICON));
    add_pulse(maxwell, AWC_EY, 0, 0, frequency, 0.5);
    OK(awc_maxwell_run_until(maxwell, 30));
    ck_assert_int_eq(warns_of_gain(maxwell), _i);
    OK(awc_maxwell_run_until(maxwell, _i ? 30 : 1200));
    ck_assert(warns_of_gain(maxwell));
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_material random_material(uint64_t *seed) {
    static const awc_susceptibility lossless = {AWC_DRUDE, 1, 4, 0},
                                    line = {AWC_LORENTZ, 3, 1.4, 0},
                                    tissue[] = {{AWC_DEBYE, 40, 0.3, 0},
                                                {AWC_DEBYE, 5, 300, 0},
                                                {AWC_LORENTZ, 1, 4, 0.1}},
                                    dip[] = {{AWC_LORENTZ, 3, 1, 1}, {AWC_LORENTZ, -0.1, 1, 0.2}};
    const awc_material all[] = {from_library(GOLD),    from_library(SILVER), from_library(CHROMIUM),
                                from_library(SILICON), from_library(SILICA), awc_dielectric(1),
                                awc_dielectric(12),    {3, 0, 1, &lossless}, {1.5, 0, 1, &line},
                                {2, 0.5, 3, tissue},   {1, 0, 2, dip},       {1, 0.1, 2, dip}};
    return all[(int)(random_real(seed, 0, 1) * COUNT(all))];
}

/* Shapes overlap, are thinner than a cell, and run into the walls or the PML. */
static void give_random_shapes(awc_maxwell *maxwell, uint64_t *seed) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, random_real(seed, 0, 1) < 0.5 ? from_library(SILICA)
                                                                           : awc_dielectric(1)));
    for (int n = 0; n < 5; n++) {
        double v[5];
        for (int i = 0; i < COUNT(v); i++)
            v[i] = random_real(seed, 0, 1);
        const awc_material material = random_material(seed);
        const double x = 0.3 * v[0] - 0.15, z = 0.3 * v[1] - 0.15, size = 0.005 + 0.1 * v[2] * v[2];
        OK(n % 2 ? awc_geometry_add_rectangle(geometry, x, z, 2 * v[3], size,
                                              n == 1 ? 0 : PI * v[4], material)
                 : awc_geometry_add_circle(geometry, x, z, size, material));
    }
    give_geometry(maxwell, geometry);
}

/* The energy that is reported leaves out the poles', and so swings; growth would dwarf that. */
START_TEST(random_mixtures_gain_no_energy) {
    uint64_t seed = 77 + 1000003 * (uint64_t)_i;
    const bool te = _i % 4 != 3, closed = _i % 2;
    awc_maxwell *maxwell = new_simulation(te, 0.2, 0.2, 60, 0.2);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    if (closed)
        OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    if (_i % 7 == 6)
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    give_random_shapes(maxwell, &seed);
    add_pulse(maxwell, out_of_plane(te), 0.03, 0.07, 1, _i % 3 ? 0.5 : 6);
    double energy[4] = {0};
    for (int look = 0; look < 400; look++) {
        OK(awc_maxwell_step(maxwell, 50));
        energy[look / 100] = worse(energy[look / 100], statistic(maxwell, AWC_STAT_ENERGY));
    }
    expect_error(energy[3] / fmax(fmax(energy[1], energy[2]), 1e-20 * energy[0]), 1.5,
                 "mixture %d: last energy over the middle one", _i);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, only_passive_sums_are_accepted);
    tcase_add_loop_test(tests, a_fit_with_gain_outside_its_band_is_warned_of, 0, 2);
    tcase_add_loop_test(tests, random_mixtures_gain_no_energy, 0, 7);
}

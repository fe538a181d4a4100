/* Mode sources and mode amplitudes on a slab of index 3.2 and width 0.3, at a wavelength of 1.55.
 */
#include "support.h"

enum { FREQUENCIES = 3, CENTRE = 1 };
static const double frequencies[FREQUENCIES] = {0.62, 1 / 1.55, 0.67};
static const double N_EFF[2] = {2.745569142, 2.137054121};
static const double CORE = 3.2 * 3.2, WIDTH = 0.3;

/* A guide through the origin, and how far its lines reach to each side. */
typedef struct guide {
    awc_maxwell *maxwell;
    double angle, reach;
} guide;

static guide new_guide(bool te, double resolution, double angle, double width) {
    const double reach = te ? 1.2 : 1;
    /* A PML is matched only to a guide that meets it at a right angle, so others get more. */
    const guide g = {fabs(sin(angle)) > 0.1 ? new_simulation(te, 2.2, 2, resolution, 1.5)
                                            : new_simulation(te, 2, reach, resolution, 1),
                     angle, reach};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_rectangle(geometry, 0, 0.013, 100, width, angle, awc_dielectric(CORE)));
    give_geometry(g.maxwell, geometry);
    return g;
}

/* The line across the guide at a distance along it, facing forwards. */
static void cross(guide g, double distance, double line[4]) {
    for (int end = 0; end < 2; end++) {
        const double side = end ? g.reach : -g.reach;
        line[2 * end] = distance * cos(g.angle) - side * sin(g.angle);
        line[2 * end + 1] = distance * sin(g.angle) + side * cos(g.angle);
    }
}

static awc_source *launch(guide g, double distance, int mode) {
    double at[4];
    awc_source *source = NULL;
    cross(g, distance, at);
    OK(awc_maxwell_add_mode_source(g.maxwell, at[0], at[1], at[2], at[3], mode, &source));
    OK(awc_source_set_gaussian(source, frequencies[CENTRE], 0.4));
    return source;
}

static awc_flux *add_port(guide g, double distance) {
    double at[4];
    awc_flux *flux = NULL;
    cross(g, distance, at);
    OK(awc_maxwell_add_flux_line(g.maxwell, at[0], at[1], at[2], at[3], frequencies, FREQUENCIES,
                                 &flux));
    return flux;
}

typedef struct reading {
    double complex forward[FREQUENCIES], backward[FREQUENCIES];
    double power[FREQUENCIES];
} reading;

static reading read_port(awc_flux *flux, int mode) {
    reading r;
    OK(awc_flux_get_mode(flux, mode, (double *)r.forward, (double *)r.backward));
    OK(awc_flux_get_power(flux, r.power));
    return r;
}

static double squared(double complex value) {
    return creal(value * conj(value));
}

START_TEST(a_straight_guide_passes_its_mode_one_way) {
    const bool te = _i % 2;
    const guide g = new_guide(te, te ? 40 : 24, _i / 2 ? 0.4 : 0, WIDTH);
    awc_source *source = launch(g, -1.01, 0);
    awc_flux *behind = add_port(g, -1.7), *near = add_port(g, -0.3), *far = add_port(g, 1.7);
    OK(awc_maxwell_run_until(g.maxwell, 55));
    const reading back = read_port(behind, 0), in = read_port(near, 0), out = read_port(far, 0);
    const char *name = (const char *[]){"TM", "TE", "TM at an angle", "TE at an angle"}[_i];

    expect_error(back.power[CENTRE] / in.power[CENTRE], 1e-4, "slab %s: power sent backwards",
                 name);
    double transmission = 0;
    for (int f = 0; f < FREQUENCIES; f++)
        transmission = worse(transmission, fabs(squared(out.forward[f] / in.forward[f]) - 1));
    expect_error(transmission, 1e-3, "slab %s: |S21|^2 - 1", name);
    expect_error(out.power[CENTRE] / in.power[CENTRE] - 1, 1e-3, "slab %s: flux ratio - 1", name);
    /* These two compare the grid's mode with the exact one, whose E jumps in TE. */
    expect_error(out.power[CENTRE] / squared(out.forward[CENTRE]) - 1, te ? 2e-3 : 1e-4,
                 "slab %s: flux against |amplitude|^2", name);
    expect_error(cabs(out.forward[CENTRE] / spectrum_of(source, frequencies[CENTRE])) - 1,
                 te ? 2e-3 : 2e-4, "slab %s: amplitude against the waveform", name);
    awc_maxwell_destroy(g.maxwell);
}
END_TEST

START_TEST(the_mode_travels_with_the_exact_effective_index) {
    const bool te = _i;
    const guide g = {new_simulation(te, 0.5, 0.8, te ? 150 : 48, 0.5), 0, 0.8};
    give_box(g.maxwell, -INFINITY, 0.013 - WIDTH / 2, INFINITY, 0.013 + WIDTH / 2,
             awc_dielectric(CORE));
    launch(g, -0.5, 0);
    awc_flux *near = add_port(g, -0.25), *far = add_port(g, 0.5);
    OK(awc_maxwell_run_until(g.maxwell, 31));
    const double turn = 2 * PI * frequencies[CENTRE] * 0.75;
    const double complex s21 =
        read_port(far, 0).forward[CENTRE] / read_port(near, 0).forward[CENTRE];
    expect_error(carg(s21 / cexp(I * turn * N_EFF[te])) / turn, 1e-4,
                 "slab %s: n_eff from the phase", te ? "TE" : "TM");
    awc_maxwell_destroy(g.maxwell);
}
END_TEST

/* Along the grid and at three angles to it, with 8.7 points to a wavelength in the core. */
START_TEST(a_tm_guide_keeps_its_phase_on_a_coarse_grid) {
    const double angle = (double[]){0, 0.15, 0.4, 0.7}[_i];
    const guide g = new_guide(false, 18, angle, WIDTH);
    launch(g, -1.7, 0);
    awc_flux *near = add_port(g, -1.2), *far = add_port(g, 1.7);
    OK(awc_maxwell_run_until(g.maxwell, 55));
    const double turn = 2 * PI * frequencies[CENTRE] * 2.9;
    const double complex s21 =
        read_port(far, 0).forward[CENTRE] / read_port(near, 0).forward[CENTRE];
    expect_error(carg(s21 / cexp(I * turn * N_EFF[0])) / turn, 5e-4,
                 "slab TM at %g radians, 18 points: n_eff from the phase", angle);
    awc_maxwell_destroy(g.maxwell);
}
END_TEST

/* A conductor returns the whole mode, with E reversed. */
START_TEST(a_shorted_guide_reflects_with_the_right_phase) {
    const bool te = _i;
    const guide g = new_guide(te, 48, 0, WIDTH);
    OK(awc_maxwell_set_conductor(g.maxwell, AWC_SIDE_X_HIGH));
    launch(g, -1, 0);
    awc_flux *port = add_port(g, 1.5);
    OK(awc_maxwell_run_until(g.maxwell, 65));
    const reading r = read_port(port, 0);
    const double complex exact = (te ? 1 : -1) * cexp(2 * PI * I * frequencies[CENTRE] * N_EFF[te]);
    expect_error(cabs(r.backward[CENTRE] / r.forward[CENTRE] - exact), te ? 1e-2 : 1e-3,
                 "shorted slab %s: S11", te ? "TE" : "TM");
    awc_maxwell_destroy(g.maxwell);
}
END_TEST

/* The lines are turned round, so the mode goes towards -x. */
START_TEST(a_higher_mode_is_launched_alone) {
    const guide g = new_guide(false, 20, PI, 0.8);
    awc_source *source = launch(g, -1, 2);
    awc_flux *port = add_port(g, 1);
    OK(awc_maxwell_run_until(g.maxwell, 70));
    const double complex sent = spectrum_of(source, frequencies[CENTRE]);
    for (int mode = 0; mode < 3; mode++)
        expect_error(squared(read_port(port, mode).forward[CENTRE] / sent) - (mode == 2),
                     mode == 2 ? 2e-3 : 1e-5, "wide slab, mode 2 launched: power in mode %d", mode);
    double unused[2 * FREQUENCIES];
    FAILS(awc_flux_get_mode(port, 9, unused, NULL), AWC_ERROR_ARGUMENT, "mode");
    awc_maxwell_destroy(g.maxwell);
}
END_TEST

/* The grid is made and unmade beneath both monitors, and the first is quiet long before the pulse
 * reaches the second. */
START_TEST(a_run_until_decayed_waits_for_a_travelling_pulse) {
    const guide g = {new_simulation(false, 32, 1, 16, 1), 0, 1};
    give_box(g.maxwell, -INFINITY, -WIDTH / 2, INFINITY, WIDTH / 2, awc_dielectric(CORE));
    launch(g, -31, 0);
    awc_flux *near = add_port(g, -30), *far = add_port(g, 30);
    OK(awc_maxwell_run_until_decayed(g.maxwell, 1e-7, 1000));
    ck_assert_double_gt(statistic(g.maxwell, AWC_STAT_TIME), 63 * 3.2);
    ck_assert_double_lt(statistic(g.maxwell, AWC_STAT_TIME), 300);
    const reading in = read_port(near, 0), out = read_port(far, 0);
    double error = 0;
    for (int f = 0; f < FREQUENCIES; f++)
        error = worse(error, fabs(squared(out.forward[f] / in.forward[f]) - 1));
    expect_error(error, 1e-3, "slab TM, 60 long: |S21|^2 - 1");
    awc_maxwell_destroy(g.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_straight_guide_passes_its_mode_one_way, 0, 4);
    tcase_add_loop_test(tests, the_mode_travels_with_the_exact_effective_index, 0, 2);
    tcase_add_loop_test(tests, a_tm_guide_keeps_its_phase_on_a_coarse_grid, 0, 4);
    tcase_add_loop_test(tests, a_shorted_guide_reflects_with_the_right_phase, 0, 2);
    tcase_add_test(tests, a_higher_mode_is_launched_alone);
    tcase_add_test(tests, a_run_until_decayed_waits_for_a_travelling_pulse);
}

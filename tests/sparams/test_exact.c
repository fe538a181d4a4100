/* S-matrices that are known exactly, with their phases. */
#include "awc/mode.h"
#include "devices.h"

static const double CORE = 9, CLADDING = 2;

static device blank(awc_polarization polarization, double shortest, double longest) {
    device made = {.polarization = polarization, .port_count = 2, .modes = {1, 1}};
    for (int k = 0; k < WAVELENGTHS; k++)
        made.frequencies[k] = 1 / (shortest + (longest - shortest) * k / (WAVELENGTHS - 1));
    OK(awc_geometry_create(NULL, &made.geometry));
    OK(awc_geometry_set_background(made.geometry, awc_dielectric(CLADDING)));
    return made;
}

static void place_ports(device *of, double half, double angle, double width) {
    of->ports[0] = (awc_port){-half * cos(angle), -half * sin(angle), angle + AWC_PI, width};
    of->ports[1] = (awc_port){half * cos(angle), half * sin(angle), angle, width};
}

/* Of a guide through the origin, which is `x` further on if it lies along that axis. */
static double beta_of(const device *of, double x, double angle, int k, int mode) {
    double n_eff = 0;
    OK(awc_mode_solve(NULL, of->geometry, of->polarization, x + 2 * sin(angle), -2 * cos(angle),
                      x - 2 * sin(angle), 2 * cos(angle), of->frequencies[k], mode, &n_eff, NULL,
                      0));
    return 2 * AWC_PI * of->frequencies[k] * n_eff;
}

static void compare(device *of, double tolerance, const double complex *exact) {
    const answer found = solve_device(of, tolerance);
    for (int e = 0; e < found.entries; e++) {
        ck_assert_double_le(fabs(power_of(found.s[e]) - power_of(exact[e])), found.power[e]);
        ck_assert_double_le(cabs(found.s[e] - exact[e]), found.distance[e]);
        ck_assert_double_le(found.distance[e], 0.1);
    }
    awc_geometry_destroy(of->geometry);
}

/* Seen from the far port, left and right change places, so an odd mode changes its sign. */
START_TEST(a_slanting_guide_delays_each_mode) {
    const double angle = 0.4 + 2.1 * _i, half = 0.4, width = 0.7;
    device guide = blank(_i ? AWC_TE : AWC_TM, 1.5, 1.6);
    OK(awc_geometry_add_rectangle(guide.geometry, 0, 0, 2 * half, width, angle,
                                  awc_dielectric(CORE)));
    place_ports(&guide, half, angle, width);
    guide.modes[0] = guide.modes[1] = 2;
    double complex exact[WAVELENGTHS][4][4] = {0};
    for (int k = 0; k < WAVELENGTHS; k++)
        for (int m = 0; m < 2; m++)
            exact[k][m][2 + m] = exact[k][2 + m][m] =
                (m ? -1 : 1) * cexp(2 * I * half * beta_of(&guide, 0, angle, k, m));
    compare(&guide, 5e-3, (double complex *)exact);
}
END_TEST

/* Airy's sums for a slab from x = 0 to `length`, between ports at ±`half`. */
static void airy(double outside, double complex inside, double complex reflection, double length,
                 double half, double complex s[2][2]) {
    const double complex pass = cexp(I * inside * length), round = cpow(reflection * pass, 2);
    const double complex back = reflection * (1 - pass * pass) / (1 - round);
    s[0][0] = back * cexp(2 * I * outside * half);
    s[1][1] = back * cexp(2 * I * outside * (half - length));
    s[0][1] = s[1][0] = (1 - reflection * reflection) * pass / (1 - round) *
                        cexp(I * outside * (2 * half - length));
}

/* In TM, adding the same to ε in core and cladding leaves the profile as it is, so nothing is
 * radiated. The second band is wide, where a source must follow the mode. */
START_TEST(a_slab_across_a_guide_is_an_etalon) {
    const double half = 0.6, width = 0.3, length = 0.37, added = 5;
    device etalon = _i ? blank(AWC_TM, 1.2, 2) : blank(AWC_TM, 1.5, 1.6);
    awc_geometry *shapes = etalon.geometry;
    OK(awc_geometry_add_box(shapes, -half, -width / 2, half, width / 2, awc_dielectric(CORE)));
    OK(awc_geometry_add_box(shapes, 0, -INFINITY, length, INFINITY,
                            awc_dielectric(CLADDING + added)));
    OK(awc_geometry_add_box(shapes, 0, -width / 2, length, width / 2,
                            awc_dielectric(CORE + added)));
    place_ports(&etalon, half, 0, width);
    double complex exact[WAVELENGTHS][2][2];
    for (int k = 0; k < WAVELENGTHS; k++) {
        const double outside = beta_of(&etalon, -0.3, 0, k, 0);
        const double inside = hypot(outside, 2 * AWC_PI * etalon.frequencies[k] * sqrt(added));
        airy(outside, inside, (outside - inside) / (outside + inside), length, half, exact[k]);
    }
    compare(&etalon, _i ? 3e-3 : 1e-3, (double complex *)exact);
}
END_TEST

/* Between two plates the first TE mode is a plane wave, whose Hy reflects with the other sign. */
START_TEST(a_lossy_plug_between_plates_is_an_etalon) {
    const double half = 0.5, gap = 0.31, length = 0.29;
    const awc_material plug = {.permittivity = 7, .conductivity = 2};
    device plates = blank(AWC_TE, 1.5, 1.6);
    OK(awc_geometry_add_box(plates.geometry, 0, -INFINITY, length, INFINITY, plug));
    OK(awc_geometry_add_box(plates.geometry, -INFINITY, gap / 2, INFINITY, INFINITY,
                            awc_conductor()));
    OK(awc_geometry_add_box(plates.geometry, -INFINITY, -INFINITY, INFINITY, -gap / 2,
                            awc_conductor()));
    place_ports(&plates, half, 0, gap);
    double complex exact[WAVELENGTHS][2][2];
    for (int k = 0; k < WAVELENGTHS; k++) {
        const double omega = 2 * AWC_PI * plates.frequencies[k], outside = omega * sqrt(CLADDING);
        const double complex inside =
            omega * csqrt(plug.permittivity + I * plug.conductivity / omega);
        airy(outside, inside, (inside - outside) / (inside + outside), length, half, exact[k]);
    }
    compare(&plates, 5e-3, (double complex *)exact);
}
END_TEST

/* The lead takes the guide's own layers and dispersion, though the port's width is a little off. */
START_TEST(a_dispersive_slot_guide_is_continued_as_it_is) {
    const awc_susceptibility term = {AWC_LORENTZ, 6, 2.5, 0};
    const awc_material rail = {2, 0, 1, &term};
    device slot = blank(AWC_TM, 1.5, 1.6);
    OK(awc_geometry_add_box(slot.geometry, -0.5, -0.3, 0.5, -0.07, rail));
    OK(awc_geometry_add_box(slot.geometry, -0.5, 0.07, 0.5, 0.3, rail));
    place_ports(&slot, 0.5, 0, 0.55);
    double complex exact[WAVELENGTHS][2][2] = {0};
    for (int k = 0; k < WAVELENGTHS; k++)
        exact[k][0][1] = exact[k][1][0] = cexp(I * beta_of(&slot, 0, 0, k, 0));
    compare(&slot, 3e-3, (double complex *)exact);
}
END_TEST

/* Parallel guides from x = 0 to `length`, with their ports on the left and then on the right. */
static device side_by_side(awc_polarization polarization, double length, double widths[2],
                           double gap, double angle) {
    device pair = blank(polarization, 1.5, 1.6);
    const double complex turn = cexp(I * angle);
    pair.port_count = 4;
    for (int p = 0; p < 4; p++) {
        const double z = (p % 2 ? 1 : -1) * (gap + widths[p % 2]) / 2;
        const double complex at = turn * ((p < 2 ? -length : length) / 2 + I * z);
        pair.modes[p] = 1;
        pair.ports[p] = (awc_port){creal(at), cimag(at), angle + (p < 2) * AWC_PI, widths[p % 2]};
        if (p < 2)
            OK(awc_geometry_add_rectangle(pair.geometry, -z * sin(angle), z * cos(angle), length,
                                          widths[p], angle, awc_dielectric(CORE)));
    }
    return pair;
}

/* The even and the odd mode beat, and nothing is reflected. */
START_TEST(close_ports_make_a_directional_coupler) {
    const double length = 1.5, angle = _i == 2 ? 0.5 : 0;
    device pair = side_by_side(_i % 2 ? AWC_TM : AWC_TE, length, (double[]){0.4, 0.4},
                               _i ? 0.25 : 0.5, angle);
    double complex exact[WAVELENGTHS][4][4] = {0};
    for (int k = 0; k < WAVELENGTHS; k++) {
        const double complex even = cexp(I * length * beta_of(&pair, 0, angle, k, 0)),
                             odd = cexp(I * length * beta_of(&pair, 0, angle, k, 1));
        for (int in = 0; in < 2; in++)
            for (int out = 0; out < 2; out++)
                exact[k][2 + out][in] = exact[k][in][2 + out] =
                    (even + (in == out ? odd : -odd)) / 2;
    }
    compare(&pair, _i ? 1e-2 : 2e-3, (double complex *)exact);
}
END_TEST

/* The narrow guide's mode comes after the wide one's second, which is no channel. */
START_TEST(close_ports_of_two_widths_keep_their_own_modes) {
    const double length = 1;
    device pair = side_by_side(AWC_TM, length, (double[]){1, 0.26}, 0.45, 0);
    double complex exact[WAVELENGTHS][4][4] = {0};
    for (int k = 0; k < WAVELENGTHS; k++)
        for (int p = 0; p < 2; p++)
            exact[k][2 + p][p] = exact[k][p][2 + p] =
                cexp(I * length * beta_of(&pair, 0, 0, k, 2 * p));
    const answer found = solve_device(&pair, 5e-3);
    for (int e = 0; e < found.entries; e++)
        ck_assert_double_le(cabs(found.s[e] - ((double complex *)exact)[e]), 0.02);
    awc_geometry_destroy(pair.geometry);
}
END_TEST

/* Without its slab, a lead would reflect and have another index. */
START_TEST(a_rib_is_continued_with_its_slab) {
    const double slab = _i ? 4 : 0.45;
    device rib = blank(AWC_TE, 1.5, 1.6);
    OK(awc_geometry_add_box(rib.geometry, -0.4, -slab, 0.4, slab, awc_dielectric(5)));
    OK(awc_geometry_add_box(rib.geometry, -0.4, -0.2, 0.4, 0.2, awc_dielectric(CORE)));
    place_ports(&rib, 0.4, 0, 0.4);
    double complex exact[WAVELENGTHS][2][2] = {0};
    for (int k = 0; k < WAVELENGTHS; k++)
        exact[k][0][1] = exact[k][1][0] = cexp(0.8 * I * beta_of(&rib, 0, 0, k, 0));
    compare(&rib, 3e-3, (double complex *)exact);
}
END_TEST

/* At one frequency a dispersive material is a constant one. These are fits of a silicon film and of
 * silica, whose undamped Drude terms differ only in strength. */
START_TEST(a_dispersive_bend_is_a_constant_one_at_each_frequency) {
    const awc_susceptibility film[] = {{AWC_DRUDE, 1, 0.75, 0}, {AWC_LORENTZ, 5.36, 1.685, 0}};
    const awc_susceptibility glass = {AWC_DRUDE, 1, 0.106, 0};
    awc_material core = {3.18, 0, 2, film}, cladding = {2.11, 0, 1, &glass};
    const int k = 1;
    answer found[2];
    for (int n = 0; n < 2; n++) {
        device bend = blank(AWC_TE, 1.5, 1.6);
        OK(awc_geometry_set_background(bend.geometry, cladding));
        OK(awc_geometry_add_arc(bend.geometry, 0, 0, 1.25, 1.75, 0, AWC_PI / 2, core));
        bend.ports[0] = (awc_port){1.5, 0, -AWC_PI / 2, 0.5};
        bend.ports[1] = (awc_port){0, 1.5, AWC_PI, 0.5};
        found[n] = solve_device(&bend, 2e-3);
        double inside = 0, outside = 0;
        OK(awc_geometry_get_permittivity(bend.geometry, 1, 1, bend.frequencies[k], &inside, NULL));
        OK(awc_geometry_get_permittivity(bend.geometry, 0, 0, bend.frequencies[k], &outside, NULL));
        core = awc_dielectric(inside);
        cladding = awc_dielectric(outside);
        awc_geometry_destroy(bend.geometry);
    }
    ck_assert_double_le(found[0].resolution, 1.05 * found[1].resolution);
    for (int e = 4 * k; e < 4 * k + 4; e++)
        ck_assert_double_eq_tol(power_of(found[0].s[e]), power_of(found[1].s[e]), 1e-3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_slanting_guide_delays_each_mode, 0, 2);
    tcase_add_loop_test(tests, a_slab_across_a_guide_is_an_etalon, 0, 2);
    tcase_add_loop_test(tests, close_ports_make_a_directional_coupler, 0, 3);
    tcase_add_test(tests, close_ports_of_two_widths_keep_their_own_modes);
    tcase_add_loop_test(tests, a_rib_is_continued_with_its_slab, 0, 2);
    tcase_add_test(tests, a_dispersive_bend_is_a_constant_one_at_each_frequency);
    tcase_add_test(tests, a_lossy_plug_between_plates_is_an_etalon);
    tcase_add_test(tests, a_dispersive_slot_guide_is_continued_as_it_is);
}

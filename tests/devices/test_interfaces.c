/* Whole simulations on coarse grids, whose error is that of the interfaces. The smoothing's
 * neural network is trained and chosen on random cells, so it has seen none of these. */
#include "support.h"

#ifdef AWC_HAVE_LAPACK

/* The resonance of a probe that lies nearest to `exact`, as a relative error. */
static double resonance_error(awc_probe *probe, double exact) {
    awc_resonance found[32];
    int64_t count = 0;
    OK(awc_probe_find_resonances(probe, 0.75 * exact, 1.25 * exact, found, COUNT(found), &count));
    double error = INFINITY;
    for (int64_t i = 0; i < count; i++)
        if (fabs(found[i].frequency / exact - 1) < fabs(error))
            error = found[i].frequency / exact - 1;
    return error;
}

/* The lowest TE band at X of a square lattice of period 1, by matching cylindrical waves on the
 * borders of a cell. */
static const struct lattice {
    double radius, inside, outside, frequency;
} lattices[] = {{0.4, 1, 12, 0.1799375},
                {0.3, 1, 7.5, 0.1946548},
                {0.35, 2.1, 12, 0.1609072},
                {0.25, 9, 1, 0.4151614}};

/* A cell of two periods holds X. Opposite sources in its halves leave the other waves dark. */
static double lattice_error(const struct lattice *lattice, int points, double x, double z) {
    awc_maxwell *maxwell = new_simulation(true, 1, 0.5, points, 1);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(lattice->outside)));
    for (int n = 0; n < 2; n++) {
        OK(awc_geometry_add_circle(geometry, x - n, z, lattice->radius,
                                   awc_dielectric(lattice->inside)));
        OK(awc_source_set_amplitude(add_pulse(maxwell, AWC_HY, 0.25 - n + x, 0.3,
                                              lattice->frequency, 2.5 * lattice->frequency),
                                    1, n * PI));
    }
    give_geometry(maxwell, geometry);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, AWC_HY, 0.25 + x, 0.3, &probe));
    OK(awc_maxwell_run_until(maxwell, 12 / lattice->frequency));
    const double error = resonance_error(probe, lattice->frequency);
    awc_maxwell_destroy(maxwell);
    return error;
}

START_TEST(lattices_converge_at_second_order_wherever_they_lie) {
    const struct lattice *lattice = lattices + _i / 2;
    uint64_t seed = (uint64_t)_i;
    const double x = _i % 2 * random_real(&seed, 0, 0.25), z = _i % 2 * random_real(&seed, 0, 0.25);
    for (int points = 24; points <= (_i == 1 ? 96 : 48); points *= 2)
        expect_error(lattice_error(lattice, points, x, z), 6e-5 * pow(48.0 / points, 2),
                     "discs of radius %g, %g in %g, at (%.3f, %.3f), %d points: f", lattice->radius,
                     lattice->inside, lattice->outside, x, z, points);
}
END_TEST

/* In air, from the determinant that matches Bessel and Hankel functions at the two edges. */
static const struct ring {
    double inner, outer, permittivity, frequency;
} rings[] = {{1, 2, 11.56, 0.208327466},
             {1.6, 2.7, 6, 0.266930834},
             {0.7, 1.8, 9, 0.218125573},
             {1.2, 2.9, 4, 0.319205128}};

START_TEST(te_rings_need_only_seven_points) {
    const struct ring *ring = rings + _i / 2;
    const double x = _i % 2 * 0.0531, z = _i % 2 * -0.0417,
                 middle = (ring->inner + ring->outer) / 2;
    awc_maxwell *maxwell = new_simulation(true, 4, 4, 7, 2);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_ring(geometry, x, z, ring->inner, ring->outer,
                             awc_dielectric(ring->permittivity)));
    give_geometry(maxwell, geometry);
    add_pulse(maxwell, AWC_HY, middle, 0.1, ring->frequency, 0.1);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, AWC_HY, middle, 0.1, &probe));
    OK(awc_maxwell_run_until(maxwell, 300));
    expect_error(resonance_error(probe, ring->frequency), 5e-4,
                 "TE ring of %g from %g to %g, %s: f", ring->permittivity, ring->inner, ring->outer,
                 _i % 2 ? "shifted" : "centred");
    awc_maxwell_destroy(maxwell);
}
END_TEST

typedef struct thin_ring {
    double inner, outer, index, cladding;
} thin_ring;

static double complex hankel_slope(int m, double k, double r) {
    return k * (hankel(m - 1, k * r) - hankel(m + 1, k * r)) / 2;
}

/* It is zero at a TM resonance of order m that hardly radiates: J inside, and Y outside. */
static double ring_determinant(const thin_ring *ring, int m, double frequency) {
    const double k = 2 * PI * frequency * ring->cladding, core = 2 * PI * frequency * ring->index,
                 a = ring->inner, b = ring->outer;
    const double in = creal(hankel_slope(m, k, a)) / creal(hankel(m, k * a)),
                 out = cimag(hankel_slope(m, k, b)) / cimag(hankel(m, k * b));
    return cimag(conj(hankel_slope(m, core, a) - in * hankel(m, core * a)) *
                 (hankel_slope(m, core, b) - out * hankel(m, core * b)));
}

static double ring_frequency(const thin_ring *ring, int m) {
    double f = m / (2 * PI * ring->index * ring->outer), step = f / 50;
    const bool sign = ring_determinant(ring, m, f) > 0;
    while (step > 1e-10 * f) {
        if ((ring_determinant(ring, m, f + step) > 0) == sign)
            f += step;
        else
            step /= 2;
    }
    return f;
}

/* The worst error among the four resonances just below a frequency, on a grid of spacing 1. */
static double thin_ring_error(const thin_ring *ring, double highest, double x, double z) {
    enum { LINES = 4 };
    int m = (int)(2 * PI * highest * ring->index * ring->outer);
    while (ring_frequency(ring, m) > highest)
        m--;
    awc_maxwell *maxwell = new_simulation(false, ring->outer + 14, ring->outer + 14, 1, 12);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(ring->cladding * ring->cladding)));
    OK(awc_geometry_add_ring(geometry, x, z, ring->inner, ring->outer,
                             awc_dielectric(ring->index * ring->index)));
    give_geometry(maxwell, geometry);
    const double middle = (ring->inner + ring->outer) / 2;
    add_pulse(maxwell, AWC_EY, middle, 0, 0.95 * highest, 0.15 * highest);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, AWC_EY, middle, 0, &probe));
    OK(awc_maxwell_run_until(maxwell, 300 / highest));
    double error = 0;
    for (int n = 0; n < LINES; n++)
        error = worse(error, fabs(resonance_error(probe, ring_frequency(ring, m - n))));
    awc_maxwell_destroy(maxwell);
    return error;
}

/* The ring of examples/microring.c, at 18 points per um and from 1.45 um up. */
START_TEST(a_microring_needs_only_eight_points_to_a_wavelength) {
    const thin_ring ring = {18 * 2.2, 18 * 2.5, 3.2, 1};
    ck_assert_double_eq_tol(1 / (18 * ring_frequency(&ring, 26)), 1.559799, 1e-6);
    expect_error(thin_ring_error(&ring, 1 / (18 * 1.45), 0.31 * _i, -0.42 * _i), 1e-4,
                 "TM microring, %s: f", _i ? "shifted" : "centred");
}
END_TEST

START_TEST(random_thin_rings_need_only_eight_points_to_a_wavelength) {
    uint64_t seed = 70 + (uint64_t)_i;
    thin_ring ring = {.cladding = _i % 2 ? 1.44 : 1};
    ring.index = random_real(&seed, 1.9 * ring.cladding, 3.5);
    ring.inner = random_real(&seed, 35, 50);
    ring.outer = ring.inner + random_real(&seed, 4.5, 6.5);
    const double x = random_real(&seed, 0, 1), z = random_real(&seed, 0, 1);
    expect_error(thin_ring_error(&ring, 1 / (8 * ring.index), x, z), 2e-4,
                 "TM ring of index %.2f in %g, from %.1f to %.1f: f", ring.index, ring.cladding,
                 ring.inner, ring.outer);
}
END_TEST

#endif

/* An add-drop filter in TM. Light that the ring's staircase turns round leaves by the input or by
 * the fourth port. The ring's four resonances are about 1e-4 wide. */
static double misrouted_power(double shift, bool watch_through) {
    enum { LINES = 4, SAMPLES = 81, FREQUENCIES = LINES * SAMPLES };
    const double wavelengths[LINES] = {1.4677, 1.5124, 1.5600, 1.6107}, bus = 2.88, reach = 0.6;
    double frequencies[FREQUENCIES];
    for (int f = 0; f < FREQUENCIES; f++)
        frequencies[f] =
            1 / (wavelengths[f / SAMPLES] + 2e-5 * (f % SAMPLES - (SAMPLES - 1) / 2.0));
    awc_maxwell *maxwell = new_simulation(false, 3.1, bus + reach, 18, 0.9);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    awc_geometry *geometry = new_geometry();
    const awc_material core = awc_dielectric(3.2 * 3.2);
    OK(awc_geometry_add_ring(geometry, shift, 0, 2.2, 2.5, core));
    awc_flux *ports[3] = {NULL};
    for (int side = -1; side <= 1; side += 2) {
        const double z = side * bus, x = 2.6 * side;
        OK(awc_geometry_add_box(geometry, -INFINITY, z - 0.15, INFINITY, z + 0.15, core));
        OK(awc_maxwell_add_flux_line(maxwell, x, z - reach, x, z + reach, frequencies, FREQUENCIES,
                                     ports + (side > 0)));
    }
    if (watch_through)
        OK(awc_maxwell_add_flux_line(maxwell, 2.6, -bus - reach, 2.6, -bus + reach, frequencies,
                                     FREQUENCIES, ports + 2));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    OK(awc_maxwell_add_mode_source(maxwell, -3.1, -bus - reach, -3.1, -bus + reach, 0, &source));
    OK(awc_source_set_gaussian(source, 0.65, 0.2));
    double error = INFINITY;
    OK(awc_maxwell_await_spectra(maxwell, 3e-3, 2000, &error));
    ck_assert_double_le(error, 3e-3);
    double complex in[FREQUENCIES], back[FREQUENCIES], fourth[FREQUENCIES], on[FREQUENCIES];
    OK(awc_flux_get_mode(ports[0], 0, (double *)in, (double *)back));
    OK(awc_flux_get_mode(ports[1], 0, (double *)fourth, NULL));
    double most = 0, through = 1;
    for (int f = 0; f < FREQUENCIES; f++)
        most = worse(most, pow(cabs(back[f] / in[f]), 2) + pow(cabs(fourth[f] / in[f]), 2));
    if (watch_through) {
        OK(awc_flux_get_mode(ports[2], 0, (double *)on, NULL));
        for (int f = 0; f < FREQUENCIES; f++)
            through = fmin(through, pow(cabs(on[f] / in[f]), 2));
        ck_assert_double_lt(through, 0.02); /* so the samples did meet a resonance */
    }
    awc_maxwell_destroy(maxwell);
    return most;
}

START_TEST(a_microring_routes_its_resonances) {
    const double most = misrouted_power(_i * 0.017, true);
    expect_error(most, 0.02, "microring, %s: power misrouted", _i ? "shifted" : "centred");
    /* The dark ports alone show only the slow beat of each pair of modes, which must be awaited. */
    if (_i == 1)
        ck_assert_double_eq_tol(sqrt(misrouted_power(0.017, false)), sqrt(most), 2 * 3e-3);
}
END_TEST

/* Bars and gaps down to 1.7 cells wide, of a third material on a substrate, drawn as boxes or as an
 * array. The share in the strong first order is from the Fourier modal method with 401 orders. */
START_TEST(a_metagrating_needs_under_two_points_in_its_narrowest_gap) {
    enum { PIXELS = 119, SAMPLES = 16 };
    static const int changes[] = {0, 6, 11, 26, 29, 65, 105, 112, 115, PIXELS};
    const double angle = 50 * PI / 180, half = 1.05 / sin(angle) / 2, frequency = 1 / 1.05;
    awc_maxwell *maxwell = new_simulation(true, half, 0.65, 48, 0.75);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, 0,
                            awc_dielectric(1.45 * 1.45)));
    double pixels[PIXELS];
    for (int n = 0; n + 1 < COUNT(changes); n++) {
        const double permittivity = n % 2 ? 1 : 3.45 * 3.45, width = 2 * half / PIXELS;
        for (int i = changes[n]; i < changes[n + 1]; i++)
            pixels[i] = permittivity;
        if (_i == 0)
            OK(awc_geometry_add_box(geometry, changes[n] * width - half, 0,
                                    changes[n + 1] * width - half, 0.325,
                                    awc_dielectric(permittivity)));
    }
    if (_i == 1)
        OK(awc_geometry_add_array(geometry, -half, 0, half, 0.325, pixels, PIXELS, 1, 1, PIXELS));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -half, -0.4, half, 10, PI / 2, &source));
    OK(awc_source_set_gaussian(source, frequency, 0.3));
    OK(awc_maxwell_add_fourier(maxwell, AWC_HY, -half, 0.6, half * (1 - 2.0 / SAMPLES), 0.6,
                               SAMPLES, 1, &frequency, 1, &fourier));
    OK(awc_maxwell_run_until(maxwell, 150));
    double complex field[SAMPLES], orders[2] = {0, 0};
    OK(awc_fourier_get_field(fourier, 0, (double *)field));
    for (int n = 0; n < 2; n++)
        for (int i = 0; i < SAMPLES; i++)
            orders[n] += field[i] * cexp((n ? 2 : -2) * PI * I * i / SAMPLES) / SAMPLES;
    const double amplitude =
        fmax(cabs(orders[0]), cabs(orders[1])) / cabs(spectrum_of(source, frequency));
    expect_error(amplitude * amplitude * cos(angle) * 1.45 - 0.8275, 2e-3,
                 "metagrating of %s: first order", _i ? "pixels" : "boxes");
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
#ifdef AWC_HAVE_LAPACK
    tcase_add_loop_test(tests, lattices_converge_at_second_order_wherever_they_lie, 0,
                        2 * COUNT(lattices));
    tcase_add_loop_test(tests, te_rings_need_only_seven_points, 0, 2 * COUNT(rings));
    tcase_add_loop_test(tests, a_microring_needs_only_eight_points_to_a_wavelength, 0, 2);
    tcase_add_loop_test(tests, random_thin_rings_need_only_eight_points_to_a_wavelength, 0, 6);
#endif
    tcase_add_loop_test(tests, a_microring_routes_its_resonances, 0, 2);
    tcase_add_loop_test(tests, a_metagrating_needs_under_two_points_in_its_narrowest_gap, 0, 2);
}

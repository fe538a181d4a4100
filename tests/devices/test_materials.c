/* Materials as libraries give them, against exact answers. */
#include "library.h"

enum { COLOURS = 5 };

/* Water at 20 degrees with some salt, for lengths in centimetres; it relaxes at 17 GHz. */
static const awc_susceptibility relaxation = {AWC_DEBYE, 74.6, 0.567, 0};
static const awc_material water = {5.5, 0.2, 1, &relaxation};

#ifdef AWC_HAVE_LAPACK
/* The exact values are a complex root of the determinant that matches Bessel functions. */
START_TEST(a_ring_of_library_silicon_rings_as_it_should) {
    awc_maxwell *maxwell = new_simulation(true, 1.6, 1.6, 32, 1);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, from_library(SILICA)));
    OK(awc_geometry_add_ring(geometry, 0.013, -0.007, 0.8, 1.1, from_library(SILICON)));
    give_geometry(maxwell, geometry);
    add_pulse(maxwell, AWC_HY, 0.97, 0.1, 0.645, 0.2);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, AWC_HY, 0.97, 0.1, &probe));
    OK(awc_maxwell_run_until(maxwell, 150));
    awc_resonance found[16];
    int64_t count = 0, best = 0;
    OK(awc_probe_find_resonances(probe, 0.62, 0.66, found, COUNT(found), &count));
    ck_assert_int_gt(count, 0);
    for (int64_t i = 1; i < count; i++)
        best = found[i].quality > found[best].quality ? i : best;
    expect_error(found[best].frequency / 0.6379202 - 1, 3e-4, "ring of library silicon: f");
    expect_error(found[best].quality / 1683 - 1, 0.02, "ring of library silicon: Q");
    awc_maxwell_destroy(maxwell);
}
END_TEST
#endif

/* The field that leaves a film on a substrate, for a unit one that meets it from vacuum. */
static double complex airy(awc_material film, awc_material substrate, double thickness, double f) {
    const double complex n = csqrt(permittivity_of(film, f)),
                         m = csqrt(permittivity_of(substrate, f)),
                         turn = cexp(2 * PI * I * f * n * thickness);
    return 4 * n * turn / ((1 + n) * (n + m) + (1 - n) * (n - m) * turn * turn);
}

typedef struct film_case {
    const char *name;
    awc_material film, substrate;
    double thickness, frequency, resolution, limit;
    double half; /* of the width between two PMLs; 0 for a periodic film */
} film_case;

/* A sheet of unit current sends a field of one half each way. */
static double transmission_error(film_case c, bool te) {
    const double depth = 0.3 / c.frequency, below = 0.0037 / c.frequency, at = -0.6 * depth;
    const awc_component component = te ? AWC_EX : AWC_EY;
    const double half = c.half > 0 ? c.half : 8 / c.resolution, top = below + c.thickness;
    awc_maxwell *maxwell = new_simulation(te, half, top + depth, c.resolution, 0.82 / c.frequency);
    if (c.half == 0)
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDE_X_LOW | AWC_SIDE_X_HIGH));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, top, c.substrate));
    OK(awc_geometry_add_box(geometry, -INFINITY, below, INFINITY, top, c.film));
    give_geometry(maxwell, geometry);
    const double reach = c.half > 0 ? half + 0.82 / c.frequency : half, z = top + 0.7 * depth;
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_line_source(maxwell, component, -reach, z, reach, z, &source));
    OK(awc_source_set_gaussian(source, c.frequency, c.frequency));
    OK(awc_maxwell_add_fourier(maxwell, component, 0, at, 0, at, 1, 1, &c.frequency, 1, &fourier));
    OK(awc_maxwell_run_until(maxwell, (c.half > 0 ? 25 : 150) / c.frequency));
    double complex field = 0;
    OK(awc_fourier_get_field(fourier, 0, (double *)&field));
    const double complex m = csqrt(permittivity_of(c.substrate, c.frequency)),
                         exact = 0.5 * airy(c.film, c.substrate, c.thickness, c.frequency) *
                                 cexp(2 * PI * I * c.frequency * m * (below - at));
    const double error = cabs(field / spectrum_of(source, c.frequency) / exact) - 1;
    awc_maxwell_destroy(maxwell);
    return error;
}

START_TEST(films_transmit_as_the_airy_formula_says) {
    awc_susceptibility many[64];
    for (int i = 0; i < COUNT(many); i++)
        many[i] = i % 8 ? (awc_susceptibility){AWC_LORENTZ, 0.05, 0.5 + 0.04 * i, 0.2}
                        : (awc_susceptibility){AWC_DEBYE, 0.2, 0.1 * (1 + i * i), 0};
    /* It relaxes a thousand times within a step. */
    const awc_susceptibility stiff = {AWC_DEBYE, 10, 1e4, 0};
    const awc_material vacuum = awc_dielectric(1), silica = from_library(SILICA);
    const film_case cases[] = {
        {"water", water, vacuum, 0.31, 0.33, 64, 2e-3, 0},
        {"a fast relaxation", {2, 0, 1, &stiff}, vacuum, 0.31, 0.5, 32, 1e-3, 0},
        {"silicon with a negative term", from_library(VISIBLE_SILICON), silica, 0.21, 2, 160, 3e-3,
         0},
        {"64 terms", {1.5, 0, COUNT(many), many}, vacuum, 0.31, 1, 48, 3e-3, 0},
        {"chromium, into the PML", from_library(CHROMIUM), silica, 0.1, 1 / 0.365, 120, 0.02, 0.3},
    };
    const film_case c = cases[_i / 2];
    expect_error(transmission_error(c, _i % 2), c.limit, "film of %s, %s: transmitted field",
                 c.name, _i % 2 ? "TE" : "TM");
}
END_TEST

typedef struct wire_case {
    const char *name;
    awc_material material;
    double host, radius, centre[2], resolution, wavelengths[2], duration, limits[2];
    double coat; /* the thickness of library silicon round it */
} wire_case;

static void find_wire_errors(const wire_case *c, double errors[2]) {
    const double cell = 1 / c->resolution, r = c->radius + c->coat;
    double f[COLOURS], powers[2][COLOURS];
    for (int i = 0; i < COLOURS; i++)
        f[i] =
            1 / (c->wavelengths[0] + (c->wavelengths[1] - c->wavelengths[0]) * i / (COLOURS - 1));
    awc_maxwell *maxwell =
        new_simulation(true, r + 26 * cell, r + 26 * cell, c->resolution, 24 * cell);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(c->host)));
    const double x = c->centre[0] * cell, z = c->centre[1] * cell;
    if (c->coat > 0)
        OK(awc_geometry_add_circle(geometry, x, z, r, from_library(SILICON)));
    OK(awc_geometry_add_circle(geometry, x, z, c->radius, c->material));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    awc_flux *boxes[2] = {NULL, NULL};
    const double half[3] = {r + 24 * cell, r + 6 * cell, r + 15 * cell};
    OK(awc_maxwell_add_plane_wave(maxwell, -half[2], -half[2], half[2], half[2], 0, &source));
    OK(awc_source_set_gaussian(source, 0.5 * (f[0] + f[COLOURS - 1]),
                               2.4 * (f[0] - f[COLOURS - 1])));
    for (int n = 0; n < 2; n++)
        OK(awc_maxwell_add_flux_box(maxwell, -half[n], -half[n], half[n], half[n], f, COLOURS,
                                    boxes + n));
    OK(awc_maxwell_run_until(maxwell, c->duration));
    for (int n = 0; n < 2; n++)
        OK(awc_flux_get_power(boxes[n], powers[n]));
    for (int i = 0; i < COLOURS; i++) {
        const double index = sqrt(c->host),
                     intensity = pow(cabs(spectrum_of(source, f[i])), 2) / index;
        double widths[2];
        const double coat =
            c->coat > 0 ? creal(permittivity_of(from_library(SILICON), f[i])) : c->host;
        find_coated_widths(permittivity_of(c->material, f[i]) / c->host, coat / c->host,
                           2 * PI * f[i] * index, c->radius, r, widths);
        for (int n = 0; n < 2; n++)
            errors[n] =
                worse(errors[n], fabs((1 - 2 * n) * powers[n][i] / intensity / widths[n] - 1));
    }
    awc_maxwell_destroy(maxwell);
}

START_TEST(wires_scatter_and_absorb_as_the_mie_series_says) {
    const awc_material gold = from_library(GOLD);
    const wire_case cases[] = {
        {"gold", gold, 1, 0.025, {0, 0}, 400, {0.4, 0.8}, 10, {0.01, 0.05}, 0},
        {"gold in glass", gold, 2.25, 0.0337, {0.31, 0.17}, 400, {0.4, 0.8}, 12, {0.01, 0.05}, 0},
        {"silver",
         from_library(SILVER),
         1,
         0.03,
         {0.5, -0.23},
         400,
         {0.36, 0.8},
         12,
         {0.01, 0.05},
         0},
        {"gold in silicon", gold, 1, 0.04, {0.2, 0.4}, 400, {0.6, 0.9}, 25, {0.01, 0.05}, 0.03},
        /* The others' limit is for their spacing. A metal's edge is of second order, so this one
         * has 2.6 times the error, on the flank of a plasmon. */
        {"the same at 250", gold, 1, 0.04, {0.2, 0.4}, 250, {0.6, 0.9}, 25, {0.02, 0.05}, 0.03},
        {"water", water, 1, 0.3, {0.31, 0.17}, 64, {3, 6}, 80, {0.005, 0.005}, 0},
    };
    double errors[2] = {0, 0};
    find_wire_errors(cases + _i, errors);
    expect_error(errors[0], cases[_i].limits[0], "wire of %s: scattering width", cases[_i].name);
    expect_error(errors[1], cases[_i].limits[1], "wire of %s: absorption width", cases[_i].name);
}
END_TEST

void add_tests(TCase *tests) {
#ifdef AWC_HAVE_LAPACK
    tcase_add_test(tests, a_ring_of_library_silicon_rings_as_it_should);
#endif
    tcase_add_loop_test(tests, films_transmit_as_the_airy_formula_says, 0, 10);
    tcase_add_loop_test(tests, wires_scatter_and_absorb_as_the_mie_series_says, 0, 6);
}

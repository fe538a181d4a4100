#include "devices.h"

#include "support/example.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>

/* ---- What several devices share ---- */

enum { BEND_SEGMENTS = 32, MAX_VERTICES = 256 };

/* A port reaches this far to each side of its guide's axis. */
static const double REACH = 0.9;

typedef struct outline {
    double vertices[MAX_VERTICES][2];
    int count;
} outline;

static void add_vertex(outline *o, double x, double z) {
    o->vertices[o->count][0] = x;
    o->vertices[o->count++][1] = z;
}

/* One edge of a guide whose axis is half a cosine from (x0, z0) to (x1, z1). The edge lies `offset`
 * above the axis, measured along its normal. */
static void add_bend(outline *o, double x0, double z0, double x1, double z1, double offset) {
    for (int n = 0; n <= BEND_SEGMENTS; n++) {
        const double u = (double)n / BEND_SEGMENTS,
                     angle = atan((z1 - z0) / (x1 - x0) * M_PI / 2 * sin(M_PI * u));
        add_vertex(o, x0 + (x1 - x0) * u - offset * sin(angle),
                   z0 + (z1 - z0) * (1 - cos(M_PI * u)) / 2 + offset * cos(angle));
    }
}

static awc_material of_index(double index) {
    return awc_dielectric(index * index);
}

static void print_value(double value) {
    printf("value=%.10g\n", value);
}

static void set_wavelengths(setup *s, double shortest, double longest, int count) {
    s->frequency_count = count;
    for (int f = 0; f < count; f++)
        s->frequencies[f] = 1 / (shortest + (longest - shortest) * f / fmax(count - 1, 1));
}

static void add_line(setup *s, double x0, double z0, double x1, double z1) {
    check(awc_maxwell_add_flux_line(s->maxwell, x0, z0, x1, z1, s->frequencies, s->frequency_count,
                                    s->lines + s->line_count++));
}

static double port_start(const setup *s, double z) {
    return s->halved ? fmax(z - REACH, 0) : z - REACH;
}

static void add_port(setup *s, double x, double z) {
    add_line(s, x, port_start(s, z), x, z + REACH);
}

/* A mode source, and the port that measures what it sends. */
static void add_input(setup *s, double x, double z) {
    check(
        awc_maxwell_add_mode_source(s->maxwell, x, port_start(s, z), x, z + REACH, 0, &s->source));
    add_port(s, x + 0.5, z);
}

static double power_of(const double amplitude[2]) {
    return amplitude[0] * amplitude[0] + amplitude[1] * amplitude[1];
}

static void print_share(const setup *s, double factor) {
    static double in[MAX_FREQUENCIES][2], out[MAX_FREQUENCIES][2];
    check(awc_flux_get_mode(s->lines[0], 0, in[0], NULL));
    check(awc_flux_get_mode(s->lines[1], 0, out[0], NULL));
    for (int f = 0; f < s->frequency_count; f++)
        print_value(factor * power_of(out[f]) / power_of(in[f]));
}

static void print_transmission(const setup *s) {
    print_share(s, 1);
}

static awc_resonance strongest_resonance(const setup *s, double low, double high) {
    awc_resonance strongest;
    int64_t count = 0;
    check(awc_probe_find_resonances(s->probe, low, high, &strongest, 1, &count));
    if (count == 0)
        die("there is no resonance between %g and %g", low, high);
    return strongest;
}

/* ---- Couplers: the guides run side by side for |x| < `half`, and part over 10 µm ---- */

static const double NEAR_AXIS = 0.26, FAR_AXIS = 2.26, SHORT_HALF = 5, LONG_HALF = 24;

static void draw_guides(awc_geometry *geometry, double half) {
    const double edge = 0.11, end = half + 10;
    outline o = {0};
    for (int side = 1; side >= -1; side -= 2) {
        add_vertex(&o, -side * (end + 10), FAR_AXIS + side * edge);
        add_bend(&o, -side * end, FAR_AXIS, -side * half, NEAR_AXIS, side * edge);
        add_bend(&o, side * half, NEAR_AXIS, side * end, FAR_AXIS, side * edge);
        add_vertex(&o, side * (end + 10), FAR_AXIS + side * edge);
    }
    check(awc_geometry_set_background(geometry, of_index(1.44)));
    check(awc_geometry_add_polygon(geometry, o.vertices[0], o.count, of_index(3.48)));
    check(awc_geometry_add_box(geometry, -INFINITY, -NEAR_AXIS - edge, INFINITY, -NEAR_AXIS + edge,
                               of_index(3.48)));
}

static void instrument_guides(setup *s, double half) {
    set_wavelengths(s, 1.55, 1.55, 1);
    add_input(s, -half - 10.5, -NEAR_AXIS);
    add_port(s, half + 10.5, FAR_AXIS);
}

static void draw_coupler(awc_geometry *geometry) {
    draw_guides(geometry, SHORT_HALF);
}

static void instrument_coupler(setup *s) {
    instrument_guides(s, SHORT_HALF);
}

static void draw_long_coupler(awc_geometry *geometry) {
    draw_guides(geometry, LONG_HALF);
}

static void instrument_long_coupler(setup *s) {
    instrument_guides(s, LONG_HALF);
}

/* ---- Splitter: a taper from x = 0 to 2, then two arms that part until x = 10 ---- */

void draw_splitter_between(awc_geometry *geometry, double from, double to) {
    outline o = {0};
    add_vertex(&o, from, 0.25);
    add_bend(&o, 0, 0.25, 1, 0.7, 0);
    add_bend(&o, 2, 0.35, 10, 2, 0.25);
    add_vertex(&o, to, 2.25);
    add_vertex(&o, to, 1.75);
    add_bend(&o, 10, 2, 2, 0.35, -0.25);
    for (int n = o.count - 1; n >= 0; n--)
        add_vertex(&o, o.vertices[n][0], -o.vertices[n][1]);
    check(awc_geometry_set_background(geometry, of_index(1.444)));
    check(awc_geometry_add_polygon(geometry, o.vertices[0], o.count, of_index(2.85)));
}

static void draw_splitter(awc_geometry *geometry) {
    draw_splitter_between(geometry, -10, 20);
}

static void instrument_splitter(setup *s) {
    set_wavelengths(s, 1.5, 1.6, 3);
    /* Off its centre frequency the source also radiates, which must spread before the taper. */
    add_input(s, -4, 0);
    add_port(s, 10.25, 2);
}

/* Half a splitter has a whole arm, but half of the input. */
static void print_arm(const setup *s) {
    print_share(s, s->halved ? 0.5 : 1);
}

/* ---- Metagrating: it sends a wave from the substrate into a first order at 50° ---- */

#define PERIOD 1.3706776537988926 /* 1.05 / sin 50° */
enum { PIXELS = 119, SAMPLES = 16 };
static const double SUBSTRATE = 1.45;

static void draw_metagrating(awc_geometry *geometry) {
    const int bars[][2] = {{0, 6}, {11, 26}, {29, 65}, {105, 112}, {115, PIXELS}};
    check(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, 0, of_index(SUBSTRATE)));
    for (size_t n = 0; n < COUNT(bars); n++)
        check(awc_geometry_add_box(geometry, PERIOD * bars[n][0] / PIXELS, 0,
                                   PERIOD * bars[n][1] / PIXELS, 0.325, of_index(3.45)));
}

static void instrument_metagrating(setup *s) {
    set_wavelengths(s, 1.05, 1.05, 1);
    check(awc_maxwell_add_plane_wave(s->maxwell, 0, -0.3, PERIOD, 10, M_PI / 2, &s->source));
    check(awc_maxwell_add_fourier(s->maxwell, AWC_HY, 0, 0.55, PERIOD * (SAMPLES - 1) / SAMPLES,
                                  0.55, SAMPLES, 1, s->frequencies, 1, &s->fourier));
}

static void print_first_order(const setup *s) {
    double field[SAMPLES][2], incident[2];
    check(awc_fourier_get_field(s->fourier, 0, field[0]));
    check(awc_source_get_spectrum(s->source, s->frequencies, 1, incident));
    double strongest = 0;
    for (int order = -1; order <= 1; order += 2) {
        double complex sum = 0;
        for (int i = 0; i < SAMPLES; i++)
            sum += (field[i][0] + I * field[i][1]) * cexp(-2 * M_PI * I * order * i / SAMPLES);
        strongest = fmax(strongest, cabs(sum) / SAMPLES);
    }
    /* In TE a plane wave carries |Hy|² cos θ / n across the line. */
    print_value(strongest * strongest * cos(50 * M_PI / 180) * SUBSTRATE / power_of(incident));
}

/* ---- Holes: at X, the lowest band is even about the lines through the holes' centres ---- */

static void draw_holes(awc_geometry *geometry) {
    check(awc_geometry_set_background(geometry, awc_dielectric(12)));
    for (int x = 0; x <= 1; x++)
        check(awc_geometry_add_circle(geometry, x, 0, 0.4, awc_dielectric(1)));
}

static void instrument_holes(setup *s) {
    check(awc_maxwell_add_point_source(s->maxwell, AWC_HY, 0.1, 0.2, &s->source));
    check(awc_maxwell_add_probe(s->maxwell, AWC_HY, 0.1, 0.2, &s->probe));
}

static void print_band(const setup *s) {
    print_value(strongest_resonance(s, 0.1, 0.26).frequency);
}

/* ---- Dispersive ring: silicon in silica; m = 10 is even about both axes ---- */

static void draw_dispersive_ring(awc_geometry *geometry) {
    const awc_susceptibility silicon[] = {{AWC_LORENTZ, 10.6684293, 3.316568247, 0},
                                          {AWC_LORENTZ, 0.0030434748, 0.8812504839, 0},
                                          {AWC_LORENTZ, 1.54133408, 0.0009057971014, 0}},
                             silica = {AWC_LORENTZ, 1.12, 9.678653149, 0.08065544291};
    check(awc_geometry_set_background(geometry, (awc_material){1, 0, 1, &silica}));
    check(awc_geometry_add_ring(geometry, 0, 0, 0.8, 1.1, (awc_material){1, 0, 3, silicon}));
}

static void instrument_dispersive_ring(setup *s) {
    const double x = 0.95 * cos(M_PI / 5), z = 0.95 * sin(M_PI / 5); /* An antinode. */
    check(awc_maxwell_add_point_source(s->maxwell, AWC_HY, x, z, &s->source));
    check(awc_maxwell_add_probe(s->maxwell, AWC_HY, x, z, &s->probe));
}

static void print_resonance(const setup *s) {
    const awc_resonance mode = strongest_resonance(s, 0.6, 0.675);
    print_value(mode.frequency);
    print_value(mode.quality);
}

/* ---- Gold wire: the upper half, under a wave along x ---- */

static void draw_gold_wire(awc_geometry *geometry) {
    /* Rakić et al., Applied Optics 37, 5271: strength, then resonance and damping in eV. */
    const double fit[][3] = {{0.760, 0, 0.053},     {0.024, 0.415, 0.241}, {0.010, 0.830, 0.345},
                             {0.071, 2.969, 0.870}, {0.601, 4.304, 2.494}, {4.384, 13.32, 2.214}};
    const double plasma = 9.03, ev = 1 / 1.23984193;
    awc_susceptibility terms[COUNT(fit)];
    for (size_t n = 0; n < COUNT(fit); n++) {
        const double energy = n ? fit[n][1] : plasma;
        terms[n] =
            (awc_susceptibility){n ? AWC_LORENTZ : AWC_DRUDE, fit[n][0] * pow(plasma / energy, 2),
                                 energy * ev, fit[n][2] * ev};
    }
    check(awc_geometry_add_circle(geometry, 0, 0, 0.025, (awc_material){1, 0, COUNT(fit), terms}));
}

/* Three lines that face outwards, from the mirror and back to it. */
static void add_half_box(setup *s, double half) {
    add_line(s, half, 0, half, half);
    add_line(s, half, half, -half, half);
    add_line(s, -half, half, -half, 0);
}

static void instrument_gold_wire(setup *s) {
    set_wavelengths(s, 0.4, 0.8, 21);
    check(awc_maxwell_add_plane_wave(s->maxwell, -0.055, 0, 0.055, 0.055, 0, &s->source));
    add_half_box(s, 0.04);
    add_half_box(s, 0.07);
}

/* The widths of absorption, then those of scattering. */
static void print_widths(const setup *s) {
    static double incident[MAX_FREQUENCIES][2], power[MAX_LINES][MAX_FREQUENCIES];
    check(awc_source_get_spectrum(s->source, s->frequencies, s->frequency_count, incident[0]));
    for (int n = 0; n < s->line_count; n++)
        check(awc_flux_get_power(s->lines[n], power[n]));
    for (int n = 0; n < s->line_count; n += 3)
        for (int f = 0; f < s->frequency_count; f++)
            print_value((n ? 2 : -2) * (power[n][f] + power[n + 1][f] + power[n + 2][f]) /
                        power_of(incident[f]));
}

/* ---- Cut guide ---- */

static void draw_cut_guide(awc_geometry *geometry) {
    check(awc_geometry_set_background(geometry, of_index(1.44)));
    check(awc_geometry_add_box(geometry, -INFINITY, -0.22, INFINITY, 0.22, of_index(3.48)));
    check(awc_geometry_add_box(geometry, -0.01, -0.22, 0.01, 0.22, of_index(1)));
}

static void instrument_cut_guide(setup *s) {
    set_wavelengths(s, 1.55, 1.55, 1);
    add_input(s, -9.5, 0);
    add_port(s, 9.5, 0);
}

/* ---- Microring: the filter of examples/microring.c ---- */

static const double BUS = 2.88;

static void draw_microring(awc_geometry *geometry) {
    check(awc_geometry_add_ring(geometry, 0, 0, 2.2, 2.5, of_index(3.2)));
    for (int side = -1; side <= 1; side += 2)
        check(awc_geometry_add_box(geometry, -INFINITY, side * BUS - 0.15, INFINITY,
                                   side * BUS + 0.15, of_index(3.2)));
}

static void instrument_microring(setup *s) {
    const double x = 2.8, near = BUS - 0.6, far = BUS + 0.6;
    set_wavelengths(s, 1.45, 1.65, MAX_FREQUENCIES);
    check(awc_maxwell_add_mode_source(s->maxwell, -3.3, -far, -3.3, -near, 0, &s->source));
    add_line(s, -x, -far, -x, -near);
    add_line(s, x, -far, x, -near);
    add_line(s, -x, far, -x, near);
}

/* The through port's spectrum, then the drop port's. */
static void print_spectra(const setup *s) {
    static double in[MAX_FREQUENCIES][2], out[MAX_FREQUENCIES];
    check(awc_flux_get_mode(s->lines[0], 0, in[0], NULL));
    for (int n = 1; n < s->line_count; n++) {
        check(awc_flux_get_power(s->lines[n], out));
        for (int f = 0; f < s->frequency_count; f++)
            print_value(out[f] / power_of(in[f]));
    }
}

static const double WIRE[4] = {-0.025, 0, 0.025, 0.025}, CUT[4] = {-0.01, -0.22, 0.01, 0.22};

// clang-format off
const device devices[] = {
    {AWC_TE, {-15.75, -1.25, 15.75, 3.25}, 0.5, 0, 0, 1 / 1.55, 0.3, 170,
     draw_coupler, instrument_coupler, print_transmission, NULL, NO_MIRROR},
    {AWC_TE, {-4.25, -3, 10.5, 3}, 0.5, 0, 0, 1 / 1.55, 0.3, 82,
     draw_splitter, instrument_splitter, print_arm, NULL, EVEN_IN_Z},
    {AWC_TE, {0, -0.5, PERIOD, 0.75}, 0.5, AWC_SIDES_X, 0, 1 / 1.05, 0.15, 75,
     draw_metagrating, instrument_metagrating, print_first_order, NULL, NO_MIRROR},
    {AWC_TE, {0, 0, 1, 0.5}, 0, 0, AWC_SIDES_ALL, 0.18, 0.5, 30,
     draw_holes, instrument_holes, print_band, NULL, ODD_IN_X},
    {AWC_TE, {0, 0, 1.75, 1.75}, 0.75, 0, AWC_SIDE_X_LOW | AWC_SIDE_Z_LOW, 0.638, 0.3, 65,
     draw_dispersive_ring, instrument_dispersive_ring, print_resonance, NULL, NO_MIRROR},
    {AWC_TE, {-0.08, 0, 0.08, 0.08}, 0.02, 0, AWC_SIDE_Z_LOW, 1.8, 3, 10,
     draw_gold_wire, instrument_gold_wire, print_widths, WIRE, NO_MIRROR},
    {AWC_TE, {-10, -2, 10, 2}, 1, 0, 0, 1 / 1.55, 0.3, 105,
     draw_cut_guide, instrument_cut_guide, print_transmission, CUT, EVEN_IN_Z},
    {AWC_TM, {-3.3, -3.48, 2.8, 3.48}, 0.9, 0, 0, 0.648, 0.2, 28000,
     draw_microring, instrument_microring, print_spectra, NULL, NO_MIRROR},
    {AWC_TE, {-35, -2, 35, 4}, 1, 0, 0, 1 / 1.55, 0.3, 315,
     draw_long_coupler, instrument_long_coupler, print_transmission, NULL, NO_MIRROR},
};
// clang-format on

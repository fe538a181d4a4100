#include "devices.h"

typedef struct drawing {
    device made;
    uint64_t state;
    awc_material core, cladding;
    double width;
    double complex origin, turn; /* that place the device */
} drawing;

static double uniform(drawing *d, double low, double high) {
    return random_real(&d->state, low, high);
}

static void bar(drawing *d, double complex centre, double length, double width,
                awc_material material) {
    const double complex at = d->origin + d->turn * centre;
    OK(awc_geometry_add_rectangle(d->made.geometry, creal(at), cimag(at), length, width,
                                  carg(d->turn), material));
}

static void disc(drawing *d, double complex centre, double radius, awc_material material) {
    const double complex at = d->origin + d->turn * centre;
    OK(awc_geometry_add_circle(d->made.geometry, creal(at), cimag(at), radius, material));
}

static void port(drawing *d, double complex centre, double angle, double width, int modes) {
    const double complex at = d->origin + d->turn * centre;
    d->made.modes[d->made.port_count] = modes;
    d->made.channels += modes;
    d->made.ports[d->made.port_count++] =
        (awc_port){creal(at), cimag(at), angle + carg(d->turn), width};
}

static void guide(drawing *d, double half) {
    bar(d, 0, 2 * half, d->width, d->core);
    port(d, -half, AWC_PI, d->width, 1);
    port(d, half, 0, d->width, 1);
}

static void straight(drawing *d) {
    d->turn = cexp(I * uniform(d, 0, 2 * AWC_PI));
    guide(d, uniform(d, 0.5, 1));
}

static void cut(drawing *d) {
    guide(d, 0.7);
    bar(d, 0, uniform(d, 0.06, 0.3), 1.2 * d->width, d->cladding);
}

static void bend(drawing *d) {
    const double radius = uniform(d, 0.7, 1.3), angle = uniform(d, 0.6, AWC_PI / 2);
    OK(awc_geometry_add_arc(d->made.geometry, creal(d->origin), cimag(d->origin),
                            radius - d->width / 2, radius + d->width / 2, 0, angle, d->core));
    port(d, radius, -AWC_PI / 2, d->width, 1);
    port(d, radius * cexp(I * angle), angle + AWC_PI / 2, d->width, 1);
}

static void splitter(drawing *d) {
    bar(d, -0.2, 0.6, d->width, d->core);
    port(d, -0.5, AWC_PI, d->width, 1);
    for (int sign = -1; sign <= 1; sign += 2) {
        d->turn = cexp(I * sign * uniform(d, 0.6, 0.8));
        bar(d, 0.65, 1.3, d->width, d->core);
        port(d, 1.3, 0, d->width, 1);
    }
}

static void holes(drawing *d) {
    const double pitch = uniform(d, 0.35, 0.5), radius = uniform(d, 0.2, 0.3) * d->width;
    guide(d, 0.9);
    for (int n = -1; n <= 1; n++)
        disc(d, n * pitch, radius, awc_dielectric(1));
}

static void crossing(drawing *d) {
    guide(d, 1);
    d->turn = cexp(I * uniform(d, 1.2, AWC_PI / 2));
    guide(d, 1);
}

/* Its wide end is off the axis, so that the first two modes mix. */
static void taper(drawing *d) {
    const double half = uniform(d, 0.4, 0.8), shift = uniform(d, 0.1, 0.4), wide = 2.4 * d->width;
    const double x = creal(d->origin), z = cimag(d->origin);
    const double corners[][2] = {{x - half, z - d->width / 2},
                                 {x + half, z + shift - wide / 2},
                                 {x + half, z + shift + wide / 2},
                                 {x - half, z + d->width / 2}};
    OK(awc_geometry_add_polygon(d->made.geometry, corners[0], 4, d->core));
    port(d, -half, AWC_PI, d->width, 1);
    port(d, half + I * shift, 0, wide, 2);
}

/* A resonator beside the guide, of a Q of some tens. */
static void resonator(drawing *d) {
    const double radius = uniform(d, 1.1, 1.4) * d->width;
    guide(d, 1);
    disc(d, I * (radius + d->width / 2 + uniform(d, 0.1, 0.2)), radius, d->core);
}

device draw_device(int seed) {
    static void (*const draw[KINDS])(drawing *) = {straight, cut,      bend,  splitter,
                                                   holes,    crossing, taper, resonator};
    drawing d = {.state = 0x9E3779B97F4A7C15U * (uint64_t)(seed + 1), .turn = 1};
    const double core = uniform(&d, 2.6, 3.5), cladding = uniform(&d, 1, 1.5);
    d.core = awc_dielectric(core * core);
    d.cladding = awc_dielectric(cladding * cladding);
    /* Just past the second mode's cut-off, as silicon guides are in 2D. */
    d.width = uniform(&d, 0.8, 1.2) / sqrt(core * core - cladding * cladding);
    d.origin = uniform(&d, -1, 1);
    d.origin += I * uniform(&d, -1, 1);
    d.made.polarization = (seed + seed / KINDS) % 2 ? AWC_TE : AWC_TM;
    for (int k = 0; k < WAVELENGTHS; k++)
        d.made.frequencies[k] = 1 / (1.5 + 0.025 * k);
    OK(awc_geometry_create(NULL, &d.made.geometry));
    OK(awc_geometry_set_background(d.made.geometry, d.cladding));
    draw[seed % KINDS](&d);
    return d.made;
}

awc_sparams *describe(const awc_context *context, const device *of) {
    awc_sparams *sparams = NULL;
    OK(awc_sparams_create(context, of->geometry, of->ports, of->port_count, of->frequencies,
                          WAVELENGTHS, &sparams));
    OK(awc_sparams_set_polarization(sparams, of->polarization));
    for (int p = 0; p < of->port_count; p++)
        OK(awc_sparams_set_modes(sparams, p, of->modes[p]));
    return sparams;
}

double figure(const awc_sparams *sparams, awc_sparams_statistic which) {
    double value = 0;
    OK(awc_sparams_get_statistic(sparams, which, &value));
    return value;
}

answer answer_of(const awc_sparams *sparams) {
    answer read = {0};
    read.channels = (int)figure(sparams, AWC_SPARAMS_CHANNELS);
    read.resolution = figure(sparams, AWC_SPARAMS_RESOLUTION);
    read.entries = WAVELENGTHS * read.channels * read.channels;
    OK(awc_sparams_get_matrix(sparams, (double *)read.s));
    OK(awc_sparams_get_errors(sparams, read.power, read.distance));
    return read;
}

const char *warning_of(const awc_sparams *sparams, awc_warning wanted) {
    int64_t count = 0;
    OK(awc_sparams_count_warnings(sparams, &count));
    for (int64_t i = 0; i < count; i++) {
        awc_warning code;
        const char *message = NULL;
        OK(awc_sparams_get_warning(sparams, i, &code, &message));
        if (code == wanted)
            return message;
    }
    return "";
}

answer solve_device(const device *of, double tolerance) {
    awc_sparams *sparams = describe(NULL, of);
    OK(awc_sparams_solve(sparams, tolerance));
    ck_assert_str_eq(warning_of(sparams, AWC_WARNING_TOLERANCE_MISSED), "");
    const answer found = answer_of(sparams);
    for (int e = 0; e < found.entries; e++)
        ck_assert_double_le(found.power[e], tolerance);
    awc_sparams_destroy(sparams);
    return found;
}

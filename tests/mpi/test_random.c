/* Random simulations give the bits of one process on 2, 3 and 4 ranks, on and off the grid. */
#include "ranks.h"

#include <awc/periodic.h>
#include <awc/radiation.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PROBES = 6, SIDE = 9 };
static const double FREQUENCIES[2] = {0.9, 1.15}, HALF[2] = {2, 1.5};

/* The finest points. While `spacing` is 0 they are not known yet. */
typedef struct lattice {
    double extent[4], spacing[2];
} lattice;

typedef struct trial {
    uint64_t seed;
    lattice points;
} trial;

typedef struct setup {
    uint64_t dice;
    const lattice *points;
    awc_maxwell *maxwell;
    bool te, awaits;
    double time, bump[2];
    awc_source *source;
    awc_probe *probes[PROBES];
    awc_fourier *fourier[2];
    awc_flux *flux[2];
    awc_ldos *ldos;
} setup;

static int roll(setup *s, int count) {
    return (int)random_integer(&s->dice, 0, count - 1);
}

static double between(setup *s, double low, double high) {
    return random_real(&s->dice, low, high);
}

static awc_component component_of(const setup *s, int field) {
    return (awc_component)((2 * field + 1 + 3 * s->te) % 6);
}

static double snap(const setup *s, int axis, double at) {
    const double origin = s->points->extent[axis], spacing = s->points->spacing[axis];
    return spacing > 0 ? origin + round((at - origin) / spacing) * spacing : at;
}

/* A point within a share of the domain, which half of the time is one of the grid's. */
static void place(setup *s, double share, double at[2]) {
    const bool on_grid = roll(s, 2);
    for (int a = 0; a < 2; a++) {
        at[a] = between(s, -share, share) * HALF[a];
        at[a] = on_grid ? snap(s, a, at[a]) : at[a];
    }
}

static void choose_grid(setup *s) {
    awc_maxwell *maxwell = s->maxwell;
    OK(awc_maxwell_set_polarization(maxwell, s->te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_grid(maxwell, roll(s, 4) ? AWC_GRID_TILES : AWC_GRID_FULL));
    if (roll(s, 8) == 0) {
        OK(awc_maxwell_set_tolerance(maxwell, 0.1));
        return;
    }
    OK(awc_maxwell_set_precision(maxwell, (awc_precision)(roll(s, 3) == 0)));
    OK(awc_maxwell_set_order(maxwell, 2 + roll(s, 3)));
    OK(awc_maxwell_set_integrator(maxwell,
                                  roll(s, 5) ? AWC_INTEGRATOR_LEAPFROG : AWC_INTEGRATOR_FOURTH));
    OK(awc_maxwell_set_filter(maxwell, roll(s, 6) ? AWC_FILTER_AUTO : AWC_FILTER_CENTRED));
    OK(awc_maxwell_set_threshold(maxwell, pow(10, between(s, -3, -1)), AWC_SCALE_PEAK));
    if (roll(s, 3) == 0) {
        OK(awc_maxwell_set_resolution(maxwell, between(s, 10, 36)));
        return;
    }
    const int level = 7 + (roll(s, 4) == 0);
    OK(awc_maxwell_set_max_level(maxwell, level));
    OK(awc_maxwell_set_min_level(maxwell, level - roll(s, 4)));
    if (roll(s, 5) == 0)
        OK(awc_maxwell_add_level_region(maxwell, 0.5, -1, 1.5, 0, level - roll(s, 2), level));
}

static void choose_sides(setup *s) {
    unsigned bloch = 0;
    double k[2] = {0, 0};
    for (int a = 0; a < 2; a++) {
        const unsigned both = a ? AWC_SIDES_Z : AWC_SIDES_X;
        const int kind = roll(s, 5);
        if (kind == 0)
            OK(awc_maxwell_set_periodic(s->maxwell, both));
        if (kind == 1) {
            bloch |= both;
            k[a] = between(s, -0.2, 0.2);
        }
        for (int end = 0; end < 2 && kind > 1; end++) {
            const unsigned side = 1U << (2 * a + end);
            const int wall = roll(s, 6);
            OK(wall == 0   ? awc_maxwell_set_conductor(s->maxwell, side)
               : wall == 1 ? awc_maxwell_set_magnetic_wall(s->maxwell, side)
                           : awc_maxwell_set_pml(s->maxwell, side, between(s, 0.3, 0.6)));
        }
    }
    if (bloch)
        OK(awc_maxwell_set_bloch(s->maxwell, bloch, k[0], k[1]));
}

static void add_shape(setup *s, awc_geometry *geometry) {
    static const awc_susceptibility terms[] = {
        {AWC_LORENTZ, 1, 2, 0.1}, {AWC_DRUDE, 1, 2.5, 0.2}, {AWC_DEBYE, 0.7, 1, 0}};
    const int kind = roll(s, 7), shape = roll(s, 4);
    awc_material material = kind == 0 ? awc_conductor() : awc_dielectric(between(s, 1.2, 4));
    material.conductivity = kind == 1 ? 0.5 : material.conductivity;
    material.term_count = kind >= 2 && kind < 5;
    material.terms = material.term_count ? terms + kind - 2 : NULL;
    double at[2];
    place(s, 0.8, at);
    const double size = between(s, 0.15, 0.5), angle = between(s, 0, 3);
    OK(shape == 0
           ? awc_geometry_add_box(geometry, -INFINITY, at[1], INFINITY, at[1] + size, material)
       : shape == 1 ? awc_geometry_add_rectangle(geometry, at[0], at[1], 1, size, angle, material)
                    : awc_geometry_add_circle(geometry, at[0], at[1], size, material));
}

static double bump(double x, double z, void *centre) {
    const double *at = centre;
    return exp(-((x - at[0]) * (x - at[0]) + (z - at[1]) * (z - at[1])) / 0.03);
}

static awc_status add_source(setup *s, awc_geometry *geometry, int kind) {
    static const double profile[8] = {1, 0, 0.5, 0.5, -1, 0, 0, 0.3};
    const awc_component component = component_of(s, roll(s, 3));
    const double angle = between(s, -0.5, 0.5);
    double at[2];
    place(s, 0.7, at);
    const double x = at[0], z = at[1];
    awc_maxwell *maxwell = s->maxwell;
    switch (kind) {
    case 0:
        return awc_maxwell_add_line_source(maxwell, component, x, z, x + angle, z + 0.3,
                                           &s->source);
    case 1:
        return awc_maxwell_add_profile_source(maxwell, component, x, z, x + 0.4, z + 0.3, profile,
                                              2, 2, &s->source);
    case 2:
        return awc_maxwell_add_plane_wave(maxwell, -1.5, -1.1, 1.5, 1.1, angle, &s->source);
    case 3:
        return awc_maxwell_add_plane_wave(maxwell, -9, -1.1, 9, 9, acos(0) + (x > 0) * angle,
                                          &s->source);
    case 4:
        return awc_maxwell_add_gaussian_beam(maxwell, -1.6, -1.4, -1.6, 1.4, -1, 0, angle, 0.6,
                                             &s->source);
    case 5:
        OK(awc_geometry_add_box(geometry, -INFINITY, -0.15, INFINITY, 0.15, awc_dielectric(4)));
        return awc_maxwell_add_mode_source(maxwell, x, -1, x, 1, 0, &s->source);
    default:
        return awc_maxwell_add_point_source(maxwell, component, x, z, &s->source);
    }
}

static void excite(setup *s, awc_geometry *geometry) {
    const int kind = roll(s, 10);
    if (kind >= 8) {
        place(s, 0.9, s->bump);
        OK(awc_maxwell_set_initial_field(s->maxwell, component_of(s, 0), bump, s->bump));
        s->time = between(s, 0.8, 2);
        return;
    }
    OK(add_source(s, geometry, kind));
    const bool pulsed = roll(s, 4);
    OK(pulsed ? awc_source_set_gaussian(s->source, 1, between(s, 2, 4))
              : awc_source_set_continuous(s->source, 1, 1));
    s->time = between(s, 2, 4);
    s->awaits = pulsed && roll(s, 4) == 0;
    if (kind == 7)
        OK(awc_source_add_ldos(s->source, FREQUENCIES, 2, &s->ldos));
}

static void add_monitors(setup *s) {
    double at[2];
    for (int n = 0; n < PROBES; n++) {
        place(s, 0.9, at);
        OK(awc_maxwell_add_probe(s->maxwell, component_of(s, n % 3), at[0], at[1], s->probes + n));
    }
    const double corner[2] = {snap(s, 0, -1), snap(s, 1, -0.8)}, *step = s->points->spacing;
    OK(awc_maxwell_add_fourier(s->maxwell, component_of(s, roll(s, 3)), corner[0], corner[1],
                               corner[0] + 2 * (SIDE - 1) * fmax(step[0], 1e-3),
                               corner[1] + 2 * (SIDE - 1) * fmax(step[1], 1e-3), SIDE, SIDE,
                               FREQUENCIES, 2, s->fourier));
    OK(awc_maxwell_add_fourier(s->maxwell, component_of(s, roll(s, 3)), -1.9, -1.4, 1.8, 1.3, SIDE,
                               SIDE, FREQUENCIES, 2, s->fourier + 1));
    place(s, 0.7, at);
    OK(awc_maxwell_add_flux_line(s->maxwell, -HALF[0], at[1], HALF[0], at[1] + 0.2 * roll(s, 2),
                                 FREQUENCIES, 2, s->flux));
    OK(awc_maxwell_add_flux_box(s->maxwell, corner[0], corner[1], 1.1, 0.9, FREQUENCIES, 2,
                                s->flux + 1));
}

static void describe(setup *s, const awc_context *context, const trial *given) {
    awc_geometry *geometry = NULL;
    *s = (setup){.dice = given->seed, .points = &given->points};
    s->te = roll(s, 2);
    OK(awc_maxwell_create(context, -HALF[0], -HALF[1], HALF[0], HALF[1], &s->maxwell));
    OK(awc_geometry_create(context, &geometry));
    choose_grid(s);
    choose_sides(s);
    for (int n = roll(s, 4); n > 0; n--)
        add_shape(s, geometry);
    excite(s, geometry);
    OK(awc_maxwell_set_geometry(s->maxwell, geometry));
    awc_geometry_destroy(geometry);
    add_monitors(s);
}

static awc_status find_lattice(awc_maxwell *maxwell, lattice *points) {
    const awc_status status = awc_maxwell_get_extent(maxwell, points->extent);
    for (int a = 0; a < 2 && status == AWC_OK; a++)
        OK(awc_maxwell_get_statistic(maxwell, (awc_statistic)(AWC_STAT_SPACING_X + a),
                                     points->spacing + a));
    return status;
}

/* Every point of the grid, and some that lie between them. */
static void read_fields(const setup *s, uint64_t *hash) {
    lattice points = {0};
    OK(find_lattice(s->maxwell, &points));
    const double *box = points.extent;
    const int64_t nx = 1 + lround((box[2] - box[0]) / points.spacing[0]),
                  nz = 1 + lround((box[3] - box[1]) / points.spacing[1]);
    unsigned bloch = 0;
    double *values = calloc((size_t)((nx + 37) * (nz + 41)), sizeof *values), k[2];
    EXPECT(values);
    OK(awc_maxwell_get_bloch(s->maxwell, &bloch, k));
    for (int n = 0; n < (bloch ? 12 : 6); n++) {
        const int64_t x = n % 2 ? 37 : nx, z = n % 2 ? 41 : nz;
        const awc_component component =
            (awc_component)(component_of(s, n / 2 % 3) + n / 6 * AWC_EX_IMAG);
        OK(awc_maxwell_get_field_grid(s->maxwell, component, box[0], box[1], box[2], box[3], x, z,
                                      values, 1, x));
        digest(hash, values, (size_t)(x * z) * sizeof *values);
    }
    free(values);
}

/* Not every reading suits every set-up, but a refusal too must be the same on all ranks. */
static void note(uint64_t *hash, awc_status status, const double *values, int count) {
    digest(hash, &status, sizeof status);
    digest(hash, values, status == AWC_OK ? (size_t)count * sizeof *values : 0);
}

static void read_monitors(const setup *s, uint64_t *hash) {
    double values[2 * SIDE * SIDE];
    for (int n = 0; n < PROBES; n++) {
        int64_t count = 0;
        const double *samples = NULL;
        OK(awc_probe_get_samples(s->probes[n], &count, &samples, values, values + 1));
        digest(hash, samples, (size_t)count * sizeof *samples);
    }
    for (int n = 0; n < 2; n++) {
        OK(awc_fourier_get_field(s->fourier[n], n, values));
        digest(hash, values, sizeof values);
        OK(awc_flux_get_power(s->flux[n], values));
        digest(hash, values, 2 * sizeof *values);
        note(hash, awc_flux_get_far_field(s->flux[n], n, FREQUENCIES, 2, values), values, 4);
    }
    note(hash, awc_flux_get_mode(s->flux[0], 0, values, values + 4), values, 8);
    note(hash, awc_flux_get_order(s->flux[0], 0, values, values + 4), values, 8);
    if (s->ldos)
        note(hash, awc_ldos_get_density(s->ldos, values, values + 2), values, 4);
}

static uint64_t simulate(const awc_context *context, const void *subject, stream *checkpoint) {
    setup s;
    describe(&s, context, subject);
    if (checkpoint->size > 0) {
        OK(awc_maxwell_load(s.maxwell, read_stream, checkpoint));
    } else {
        OK(awc_maxwell_run_until(s.maxwell, 0.7 * s.time));
        OK(awc_maxwell_save(s.maxwell, write_stream, checkpoint));
    }
    OK(awc_maxwell_run_until(s.maxwell, s.time));
    uint64_t hash = 0;
    if (s.awaits) {
        double error = 0;
        OK(awc_maxwell_await_spectra(s.maxwell, 1e-2, 12, &error));
        digest(&hash, &error, sizeof error);
    }
    read_fields(&s, &hash);
    read_monitors(&s, &hash);
    for (int statistic = AWC_STAT_TIME; statistic <= AWC_STAT_UPDATES; statistic++) {
        double value = 0;
        OK(awc_maxwell_get_statistic(s.maxwell, (awc_statistic)statistic, &value));
        digest(&hash, &value, sizeof value);
    }
    int64_t warnings = 0;
    OK(awc_maxwell_count_warnings(s.maxwell, &warnings));
    for (int64_t n = 0; n < warnings; n++) {
        awc_warning code;
        const char *message = NULL;
        OK(awc_maxwell_get_warning(s.maxwell, n, &code, &message));
        digest(&hash, message, strlen(message));
    }
    awc_maxwell_destroy(s.maxwell);
    return hash;
}

/* Whether a process on its own accepts the set-up. If so, this finds its grid. */
static bool starts(trial drawn, lattice *points) {
    setup s;
    describe(&s, NULL, &drawn);
    const bool started = find_lattice(s.maxwell, points) == AWC_OK;
    awc_maxwell_destroy(s.maxwell);
    return started;
}

static void check_simulation(const char *name, uint64_t seed) {
    enum { MOST_DRAWS = 30 };
    for (int n = 0; n < MOST_DRAWS; n++) {
        trial drawn = {.seed = random_bits(&seed)};
        /* The second start has its points on the grid that the first has found. */
        if (starts(drawn, &drawn.points) && starts(drawn, &(lattice){0})) {
            expect_same_bits(name, simulate, &drawn);
            return;
        }
    }
    EXPECT(!"a set-up starts");
}

void run_cases(void) {
    for_random_cases("simulation", 4, check_simulation);
}

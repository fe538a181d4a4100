/* Checkpoints across releases. It is built against an old release, whose library saves each case in
 * mid-flight; the same binary then continues them on today's library, to exact answers.
 * Usage: checkpoints save|continue, in the folder for the files */
#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier): for the Bessel functions */
#include "../../examples/support/exact.h"

#include <awc/awc.h>
#include <awc/io.h>
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double FREQUENCY = 0.5, SIGMA = 0.3;

typedef struct run {
    const struct scenario *scenario;
    awc_maxwell *maxwell;
    awc_geometry *geometry;
    awc_source *source;
    awc_fourier *fourier;
    awc_flux *flux;
    awc_probe *probe;
} run;

typedef struct scenario {
    const char *name;
    void (*describe)(run *self);
    double (*error)(const run *self);
    double saved_at, end, tolerance;
    awc_grid grid;
    awc_polarization polarization;
    const awc_material *material;
} scenario;

static void must(awc_status status) {
    if (status != AWC_OK) {
        fprintf(stderr, "%s\n", awc_error_message());
        exit(EXIT_FAILURE);
    }
}

static awc_component out_of_plane(const run *self) {
    return self->scenario->polarization == AWC_TE ? AWC_HY : AWC_EY;
}

static void create(run *self, double half_x, double half_z) {
    must(awc_maxwell_create(NULL, -half_x, -half_z, half_x, half_z, &self->maxwell));
    must(awc_maxwell_set_grid(self->maxwell, self->scenario->grid));
    must(awc_maxwell_set_polarization(self->maxwell, self->scenario->polarization));
}

static void pulse_and_watch(run *self, double x, double z) {
    must(awc_source_set_gaussian(self->source, FREQUENCY, 0.6));
    must(awc_maxwell_add_fourier(self->maxwell, out_of_plane(self), x, z, x, z, 1, 1, &FREQUENCY, 1,
                                 &self->fourier));
}

static double source_amplitude(const run *self) {
    double value[2];
    must(awc_source_get_spectrum(self->source, &FREQUENCY, 1, value));
    return hypot(value[0], value[1]);
}

static double watched_amplitude(const run *self) {
    double value[2];
    must(awc_fourier_get_field(self->fourier, 0, value));
    return hypot(value[0], value[1]) / source_amplitude(self);
}

static double gaussian(double x, double z, void *user) {
    (void)user;
    return exp(-(x * x + z * z) / (2 * SIGMA * SIGMA));
}

static void describe_pulse(run *self) {
    create(self, 2, 2);
    must(awc_maxwell_set_max_level(self->maxwell, 7));
    must(awc_maxwell_set_initial_field(self->maxwell, out_of_plane(self), gaussian, NULL));
}

static double pulse_error(const run *self) {
    double error = 0;
    for (int i = 0; i < 20; i++) {
        double value = NAN;
        must(awc_maxwell_get_field(self->maxwell, out_of_plane(self), 0.1 * i, -0.075 * i, &value));
        error = fmax(error, fabs(value - exact_pulse(SIGMA, 0.125 * i, self->scenario->end)));
    }
    return error;
}

/* Resolution and PML are the old release's defaults, which a later one would choose otherwise. */
static void describe_point_source(run *self) {
    create(self, 8, 8);
    must(awc_maxwell_add_point_source(self->maxwell, out_of_plane(self), 0.1, 0.2, &self->source));
    pulse_and_watch(self, 3.1, 4.2);
}

static double hankel_error(const run *self) {
    const double k = 2 * M_PI * FREQUENCY;
    return watched_amplitude(self) / (k / 4 * hypot(j0(5 * k), y0(5 * k))) - 1;
}

static void describe_oblique_wave(run *self) {
    create(self, 3, 3);
    must(awc_maxwell_set_resolution(self->maxwell, 10));
    must(awc_maxwell_add_plane_wave(self->maxwell, -2, -2, 2, 2, 0.5, &self->source));
    pulse_and_watch(self, 1.1, 0.7);
}

static double plane_wave_error(const run *self) {
    return watched_amplitude(self) - 1;
}

/* The monitor lies before the wave's box, and sees the reflection alone. */
static void describe_slab(run *self) {
    create(self, 2, 0.2);
    must(awc_maxwell_set_resolution(self->maxwell, 40));
    must(awc_maxwell_set_pml(self->maxwell, AWC_SIDES_X, 1));
    must(awc_maxwell_set_periodic(self->maxwell, AWC_SIDES_Z));
    must(awc_geometry_add_box(self->geometry, 0.51, -INFINITY, 1.01, INFINITY,
                              *self->scenario->material));
    must(awc_maxwell_set_geometry(self->maxwell, self->geometry));
    must(awc_maxwell_add_plane_wave(self->maxwell, -1, -1, 9, 1, 0, &self->source));
    pulse_and_watch(self, -1.6, 0);
}

static double airy_error(const run *self) {
    const awc_material *slab = self->scenario->material;
    const double f = FREQUENCY, k = 2 * M_PI * f;
    double complex permittivity = slab->permittivity + I * slab->conductivity / k;
    for (const awc_susceptibility *t = slab->terms; t && t < slab->terms + slab->term_count; t++) {
        const double square = t->frequency * t->frequency;
        permittivity += t->strength * square /
                        ((t->kind == AWC_LORENTZ ? square : 0) - f * (f + I * t->damping));
    }
    const double complex n = csqrt(permittivity), r = (1 - n) / (1 + n), trip = cexp(I * k * n);
    return watched_amplitude(self) - cabs(r * (1 - trip) / (1 - r * r * trip));
}

static void describe_guide(run *self) {
    create(self, 3, 2.5);
    must(awc_maxwell_set_resolution(self->maxwell, 16));
    must(awc_geometry_set_background(self->geometry, awc_dielectric(2.1)));
    must(awc_geometry_add_box(self->geometry, -INFINITY, -0.22, INFINITY, 0.27, awc_dielectric(8)));
    must(awc_maxwell_set_geometry(self->maxwell, self->geometry));
    must(awc_maxwell_add_mode_source(self->maxwell, -2.5, -2, -2.5, 2, 0, &self->source));
    must(awc_source_set_gaussian(self->source, FREQUENCY, 0.4));
    must(awc_maxwell_add_flux_line(self->maxwell, 2, -2, 2, 2, &FREQUENCY, 1, &self->flux));
}

static double transmission_error(const run *self) {
    double forward[2];
    must(awc_flux_get_mode(self->flux, 0, forward, NULL));
    return pow(hypot(forward[0], forward[1]) / source_amplitude(self), 2) - 1;
}

static void describe_ring(run *self) {
    create(self, 4, 4);
    must(awc_maxwell_set_resolution(self->maxwell, 6));
    must(awc_geometry_add_ring(self->geometry, 0, 0, 1, 2, awc_dielectric(3.4 * 3.4)));
    must(awc_maxwell_set_geometry(self->maxwell, self->geometry));
    must(awc_maxwell_add_point_source(self->maxwell, AWC_EY, 1.1, 0, &self->source));
    must(awc_source_set_gaussian(self->source, 0.17, 0.1));
    must(awc_maxwell_add_probe(self->maxwell, AWC_EY, 1.1, 0, &self->probe));
}

/* Against the root of the ring's Bessel-function determinant. */
static double resonance_error(const run *self) {
    awc_resonance found[8];
    int64_t count = 0;
    double error = 1;
    must(awc_probe_find_resonances(self->probe, 0.13, 0.2, found, 8, &count));
    for (int64_t i = 0; i < count && i < 8; i++)
        error = fmin(error, fabs(found[i].frequency / 0.175779374 - 1));
    return error;
}

#if AWC_VERSION_MINOR >= 2
static void describe_single(run *self) {
    describe_point_source(self);
    must(awc_maxwell_set_precision(self->maxwell, AWC_PRECISION_SINGLE));
}

static void describe_subgrid(run *self) {
    describe_point_source(self);
    must(awc_maxwell_add_subgrid(self->maxwell, 1, 1.5, 1.5, 2, 2));
}

/* Oblique light in a periodic cell makes the fields complex. The substrate runs into the PML. */
static void describe_substrate(run *self) {
    create(self, 2, 0.2);
    must(awc_maxwell_set_resolution(self->maxwell, 40));
    must(awc_maxwell_set_periodic(self->maxwell, AWC_SIDES_Z));
    must(awc_geometry_add_box(self->geometry, 0.51, -INFINITY, INFINITY, INFINITY,
                              *self->scenario->material));
    must(awc_maxwell_set_geometry(self->maxwell, self->geometry));
    must(awc_maxwell_add_plane_wave(self->maxwell, -1, -1, 9, 1, 0.3, &self->source));
    must(awc_source_set_gaussian(self->source, FREQUENCY, 0.3));
    must(awc_maxwell_add_fourier(self->maxwell, AWC_EY, 1, 0, 1, 0, 1, 1, &FREQUENCY, 1,
                                 &self->fourier));
}

static double fresnel_error(const run *self) {
    const double inside = sqrt(self->scenario->material->permittivity - sin(0.3) * sin(0.3));
    return watched_amplitude(self) - 2 * cos(0.3) / (cos(0.3) + inside);
}

static void describe_mirror(run *self) {
    create(self, 2, 0.2);
    must(awc_maxwell_set_resolution(self->maxwell, 40));
    must(awc_maxwell_set_periodic(self->maxwell, AWC_SIDES_Z));
    must(awc_geometry_add_box(self->geometry, 0.51, -INFINITY, 1.01, INFINITY, awc_conductor()));
    must(awc_maxwell_set_geometry(self->maxwell, self->geometry));
    must(awc_maxwell_add_plane_wave(self->maxwell, -1, -1, 9, 1, 0, &self->source));
    pulse_and_watch(self, -1.6, 0);
}

static void fill_mesh(const double *at, double *values, void *user) {
    values[0] = gaussian(at[0], at[1], user);
}

static bool play_mesh(bool saving) {
    awc_mesh *mesh = NULL;
    double integral = 2 * M_PI * SIGMA * SIGMA;
    const double exact = integral;
    must(awc_mesh_create(NULL, 2, (double[]){-4, -4}, (double[]){4, 4}, (int64_t[]){512, 512}, 1, 0,
                         &mesh));
    if (saving) {
        must(awc_mesh_start(mesh, fill_mesh, NULL, SIGMA));
        must(awc_mesh_combine(mesh, 1, (int[]){0}, (double[]){2}, 0, 1));
        must(awc_io_write_mesh_checkpoint("mesh", mesh, 0));
    } else {
        must(awc_io_read_mesh_checkpoint("mesh", mesh, NULL));
        /* A coarser grid takes over the values that lay under the finer tiles. */
        must(awc_mesh_set_threshold(mesh, 1e-3));
        must(awc_mesh_regrid(mesh));
        must(awc_mesh_integrate(mesh, 0, &integral));
        integral /= 2;
        printf("mesh           is off by %.1e, and may be by 1e-03\n", fabs(integral - exact));
    }
    awc_mesh_destroy(mesh);
    return fabs(integral - exact) <= 1e-3;
}

static const awc_material GLASS = {2.25, 0, 0, NULL};
#endif

static const awc_susceptibility TERMS[] = {{AWC_LORENTZ, 1.2, 0.9, 0.2}, {AWC_DRUDE, 1, 0.3, 0.4}};
static const awc_material DISPERSIVE = {2, 0.3, 2, TERMS}, COPPER = {1, 2e7, 0, NULL};

#define TILES AWC_GRID_TILES
#define FULL AWC_GRID_FULL
static const scenario SCENARIOS[] = {
    {"pulse-tiles", describe_pulse, pulse_error, 1.8, 2.6, 3e-4, TILES, AWC_TM, NULL},
    {"pulse-full", describe_pulse, pulse_error, 1.8, 2.6, 1e-3, FULL, AWC_TE, NULL},
    {"pulse-points", describe_pulse, pulse_error, 1.8, 2.6, 2e-3, AWC_GRID_POINTS, AWC_TM, NULL},
    {"defaults", describe_point_source, hankel_error, 12, 35, 2e-3, TILES, AWC_TM, NULL},
    {"oblique-wave", describe_oblique_wave, plane_wave_error, 10, 30, 2e-3, TILES, AWC_TE, NULL},
    {"dispersive-tm", describe_slab, airy_error, 10, 45, 2e-3, TILES, AWC_TM, &DISPERSIVE},
    {"dispersive-te", describe_slab, airy_error, 10, 45, 2e-3, FULL, AWC_TE, &DISPERSIVE},
    {"copper", describe_slab, airy_error, 7, 45, 2e-3, TILES, AWC_TM, &COPPER},
    {"guide-tm", describe_guide, transmission_error, 17, 55, 2e-3, TILES, AWC_TM, NULL},
    {"guide-te", describe_guide, transmission_error, 17, 55, 2e-3, FULL, AWC_TE, NULL},
    {"ring", describe_ring, resonance_error, 150, 300, 1e-3, TILES, AWC_TM, NULL},
#if AWC_VERSION_MINOR >= 2
    {"single", describe_single, hankel_error, 12, 35, 2e-3, TILES, AWC_TE, NULL},
    {"subgrid", describe_subgrid, hankel_error, 12, 35, 2e-3, FULL, AWC_TM, NULL},
    {"bloch", describe_substrate, fresnel_error, 16, 70, 2e-3, TILES, AWC_TM, &GLASS},
    {"conductor", describe_mirror, plane_wave_error, 10, 45, 2e-3, TILES, AWC_TE, NULL},
#endif
};

static bool play(const scenario *one, bool saving) {
    run self = {.scenario = one};
    double error = 0;
    must(awc_geometry_create(NULL, &self.geometry));
    one->describe(&self);
    if (saving) {
        must(awc_maxwell_run_until(self.maxwell, one->saved_at));
        must(awc_io_write_checkpoint(one->name, self.maxwell));
    } else {
        printf("%-14s ", one->name);
        must(awc_io_read_checkpoint(one->name, self.maxwell));
        must(awc_maxwell_run_until(self.maxwell, one->end));
        error = fabs(one->error(&self));
        printf("is off by %.1e, and may be by %.0e\n", error, one->tolerance);
    }
    awc_maxwell_destroy(self.maxwell);
    awc_geometry_destroy(self.geometry);
    return error <= one->tolerance;
}

int main(int argc, char **argv) {
    const bool saving = argc == 2 && strcmp(argv[1], "save") == 0;
    if (!saving && (argc != 2 || strcmp(argv[1], "continue") != 0)) {
        fprintf(stderr, "Usage: checkpoints save|continue\n");
        return 2;
    }
    bool passed = true;
    for (size_t i = 0; i < sizeof SCENARIOS / sizeof *SCENARIOS; i++)
        passed &= play(&SCENARIOS[i], saving);
#if AWC_VERSION_MINOR >= 2
    passed &= play_mesh(saving);
#endif
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

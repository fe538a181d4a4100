/* The checkpoints in tests/data, which every later release must continue to the right answer.
 * Release 0.1.0 wrote those of format 1 and 0.2.0 those of format 2, so nothing may write them
 * again. */
#include "device.h"
#include "exact.h"
#include "tape.h"

#include <complex.h>
#include <stdio.h>

static const double PI = 3.14159265358979323846;

/* Starts `subject` from a stored checkpoint, which was taken at `time`. */
static void open_stored(int format, const char *name, void (*set_up)(device *subject),
                        device *subject, double time) {
    char path[4096];
    const char *folder = getenv("TEST_DATA");
    ck_assert_msg(folder, "TEST_DATA is not set; run this through meson test");
    (void)snprintf(path, sizeof path, "%s/checkpoint-%d-%s.awc", folder, format, name);
    const tape medium = read_tape(path);
    set_up(subject);
    OK(load_from(subject->maxwell, medium));
    ck_assert_double_eq_tol(statistic(subject->maxwell, AWC_STAT_TIME), time, 1e-12);
    free(medium.bytes);
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exact_pulse(PAPER_SIGMA, hypot(x, z), 0);
}

/* A quarter of the TE pulse, in a corner whose conductors mirror the rest. */
static void set_up_pulse(device *subject) {
    OK(awc_maxwell_create(NULL, 0, 0, 1, 1, &subject->maxwell));
    awc_maxwell *maxwell = subject->maxwell;
    OK(awc_maxwell_set_grid(maxwell, (awc_grid)subject->variant));
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    OK(awc_maxwell_set_resolution(maxwell, 20));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.55));
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDE_X_LOW | AWC_SIDE_Z_LOW));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_HY, pulse, NULL));
    if (subject->variant == AWC_GRID_POINTS)
        OK(awc_maxwell_set_time_step(maxwell, 0.008));
}

/* It is saved while it enters the PML, whose lost memory would send an echo back. */
START_TEST(a_stored_pulse_goes_on_to_the_exact_field) {
    const bool points = _i % 2;
    device subject = {.variant = points ? AWC_GRID_POINTS : AWC_GRID_TILES};
    open_stored(1 + _i / 2, points ? "points" : "tiles", set_up_pulse, &subject, 1.1);
    double error = 0;
    for (int stop = 0; stop < 3; stop++) {
        const double time = 1.15 + 0.4 * stop;
        double values[8][8];
        OK(awc_maxwell_run_until(subject.maxwell, time));
        OK(awc_maxwell_get_field_grid(subject.maxwell, AWC_HY, 0, 0, 1, 1, 8, 8, values[0], 1, 8));
        for (int k = 0; k < 8; k++)
            for (int i = 0; i < 8; i++)
                error = fmax(error,
                             fabs(values[k][i] - exact_pulse(PAPER_SIGMA, hypot(i, k) / 7, time)));
    }
    ck_assert_double_lt(error, points ? 1e-3 : 3e-4);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

static const double FREQUENCY = 0.5, PLACE = -0.5;
static const awc_susceptibility TERMS[2] = {{AWC_LORENTZ, 1.5, 0.8, 0.3}, {AWC_DRUDE, 1, 0.4, 0.5}};

/* A plane wave meets a half-space that has every kind of loss and runs into the PML: along x in TM
 * on tiles, or along z in TE on the full grid. The monitors see the reflected wave alone. */
static void set_up_mirror(device *subject) {
    const bool along_z = subject->variant != 0;
#define AT(along, across) along_z ? (across) : (along), along_z ? (along) : (across)
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_box(geometry, AT(0.5, -INFINITY), INFINITY, INFINITY,
                            (awc_material){2, 0.4, 2, TERMS}));
    OK(awc_maxwell_create(NULL, AT(-0.75, 0), AT(1, 0.4), &subject->maxwell));
    awc_maxwell *maxwell = subject->maxwell;
    OK(awc_maxwell_set_grid(maxwell, along_z ? AWC_GRID_FULL : AWC_GRID_TILES));
    OK(awc_maxwell_set_polarization(maxwell, along_z ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_resolution(maxwell, 40));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.75));
    OK(awc_maxwell_set_periodic(maxwell, along_z ? AWC_SIDES_X : AWC_SIDES_Z));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_add_plane_wave(maxwell, AT(-0.125, -1), 2, 2, along_z ? PI / 2 : 0,
                                  &subject->source));
    OK(awc_source_set_gaussian(subject->source, FREQUENCY, 1));
    OK(awc_maxwell_add_probe(maxwell, component_of(subject, 0), AT(PLACE, 0.2), &subject->probe));
    OK(awc_maxwell_add_fourier(maxwell, component_of(subject, 0), AT(PLACE, 0.2), AT(PLACE, 0.2), 1,
                               1, &FREQUENCY, 1, &subject->fourier));
    OK(awc_maxwell_add_flux_line(maxwell, AT(PLACE, 0), AT(PLACE, 0.4), &FREQUENCY, 1,
                                 &subject->flux));
#undef AT
    awc_geometry_destroy(geometry);
}

static double fresnel_reflectance(void) {
    const double f = FREQUENCY;
    double complex permittivity = 2 + I * 0.4 / (2 * PI * f);
    for (const awc_susceptibility *t = TERMS; t < TERMS + 2; t++)
        permittivity +=
            t->strength * pow(t->frequency, 2) /
            ((t->kind == AWC_LORENTZ) * pow(t->frequency, 2) - f * f - I * f * t->damping);
    return pow(cabs((1 - csqrt(permittivity)) / (1 + csqrt(permittivity))), 2);
}

static double complex transform_of(awc_probe *probe) {
    const double *samples = NULL;
    double first = 0, interval = 0;
    double complex sum = 0;
    int64_t count = 0;
    OK(awc_probe_get_samples(probe, &count, &samples, &first, &interval));
    for (int64_t i = 0; i < count; i++)
        sum += samples[i] * cexp(2 * PI * I * FREQUENCY * (first + (double)i * interval));
    return sum * interval;
}

/* It is saved with half of the pulse reflected. */
START_TEST(a_stored_reflection_goes_on_to_fresnels_value) {
    device subject = {.variant = _i % 2 ? GRIDS + AWC_GRID_FULL : 0};
    open_stored(1 + _i / 2, _i % 2 ? "mirror-te" : "mirror-tm", set_up_mirror, &subject, 7);
    OK(awc_maxwell_run_until(subject.maxwell, 25));
    double incident[2], reflected[2], power = 0;
    OK(awc_source_get_spectrum(subject.source, &FREQUENCY, 1, incident));
    OK(awc_fourier_get_field(subject.fourier, 0, reflected));
    OK(awc_flux_get_power(subject.flux, &power));
    const double wanted = fresnel_reflectance() * pow(hypot(incident[0], incident[1]), 2);
    ck_assert_double_eq_tol(pow(hypot(reflected[0], reflected[1]), 2) / wanted, 1, 0.01);
    ck_assert_double_eq_tol(pow(cabs(transform_of(subject.probe)), 2) / wanted, 1, 0.01);
    ck_assert_double_eq_tol(fabs(power) / 0.4 / wanted, 1, 0.01);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_stored_pulse_goes_on_to_the_exact_field, 0, 4);
    tcase_add_loop_test(tests, a_stored_reflection_goes_on_to_fresnels_value, 0, 4);
}

#include "device.h"

static const double FREQUENCIES[2] = {0.9, 1.1};

static awc_grid grid_of(const device *subject) {
    return (awc_grid)(subject->variant % GRIDS);
}

static bool is_te(const device *subject) {
    return subject->variant / GRIDS % 2;
}

awc_component component_of(const device *subject, int number) {
    static const awc_component components[2][3] = {{AWC_EY, AWC_HX, AWC_HZ},
                                                   {AWC_HY, AWC_EX, AWC_EZ}};
    return components[is_te(subject)][number];
}

static double bump(double x, double z, void *user) {
    const double u = ((const device *)user)->unit;
    return exp(-12 * (pow(x / u - 1, 2) + pow(z / u + 0.9, 2)));
}

static double chirp(double time, void *user) {
    const double t = time / ((const device *)user)->unit;
    return pow(sin(t * 2.0943951023931955), 4) * sin((5 + t) * t);
}

static awc_status add_shapes(awc_geometry *geometry, double u, bool lossy) {
    const awc_susceptibility lorentz = {AWC_LORENTZ, 1, 1.5 / u, 0.1 / u},
                             drude = {AWC_DRUDE, 1, 1 / u, 0.2 / u};
    TRY(awc_geometry_add_box(geometry, -INFINITY, -0.2 * u, INFINITY, 0.2 * u, awc_dielectric(4)));
    TRY(awc_geometry_add_circle(geometry, 1.2 * u, -1.1 * u, 0.4 * u,
                                (awc_material){2, lossy * 0.5 / u, lossy, &lorentz}));
    return awc_geometry_add_box(geometry, 1.7 * u, -1.8 * u, INFINITY, -1.3 * u,
                                (awc_material){1.5, 0, lossy, &drude});
}

static awc_status add_geometry(const awc_context *context, const device *subject) {
    awc_geometry *geometry = NULL;
    TRY(awc_geometry_create(context, &geometry));
    awc_status status = add_shapes(geometry, subject->unit, grid_of(subject) != AWC_GRID_POINTS);
    if (status == AWC_OK)
        status = awc_maxwell_set_geometry(subject->maxwell, geometry);
    awc_geometry_destroy(geometry);
    return status;
}

/* What every grid offers. The point source is near the PML, so that its wave soon gets there. */
static awc_status add_currents(device *subject) {
    awc_maxwell *maxwell = subject->maxwell;
    const double u = subject->unit;
    awc_source *line = NULL;
    TRY(awc_maxwell_add_point_source(maxwell, component_of(subject, 0), 1.81 * u, -1.22 * u,
                                     &subject->source));
    TRY(awc_source_set_waveform(subject->source, chirp, 1 / u, 1.5 * u, subject));
    TRY(awc_source_set_amplitude(subject->source, u, 0));
    TRY(awc_maxwell_add_line_source(maxwell, component_of(subject, 1), 0.3 * u, -1.9 * u, 0.5 * u,
                                    -1.7 * u, &line));
    TRY(awc_source_set_gaussian(line, 1 / u, 6 / u));
    return awc_maxwell_add_probe(maxwell, component_of(subject, 2), 1.63 * u, -1.1 * u,
                                 &subject->probe);
}

static awc_status add_waves(device *subject) {
    awc_maxwell *maxwell = subject->maxwell;
    const double u = subject->unit, frequencies[2] = {FREQUENCIES[0] / u, FREQUENCIES[1] / u};
    awc_source *mode = NULL, *wave = NULL;
    TRY(awc_maxwell_add_mode_source(maxwell, -0.5 * u, -0.7 * u, -0.5 * u, 0.7 * u, 0, &mode));
    TRY(awc_source_set_gaussian(mode, 1 / u, 5 / u));
    TRY(awc_source_set_amplitude(mode, sqrt(u), 1));
    TRY(awc_maxwell_add_plane_wave(maxwell, -1.6 * u, 0.9 * u, -1.1 * u, 1.4 * u, 0.4, &wave));
    TRY(awc_source_set_gaussian(wave, 1 / u, 6 / u));
    TRY(awc_maxwell_add_fourier(maxwell, component_of(subject, 1), -1.5 * u, -1.5 * u, 1.6 * u,
                                1.1 * u, 4, 3, frequencies, 2, &subject->fourier));
    return awc_maxwell_add_flux_line(maxwell, -0.3 * u, -0.7 * u, -0.3 * u, 0.7 * u, frequencies, 2,
                                     &subject->flux);
}

awc_status describe(const awc_context *context, device *subject) {
    const bool points = grid_of(subject) == AWC_GRID_POINTS;
    const double u = subject->unit = subject->unit > 0 ? subject->unit : 1;
    TRY(awc_maxwell_create(context, -2 * u, -2 * u, 2 * u, 2 * u, &subject->maxwell));
    awc_maxwell *maxwell = subject->maxwell;
    TRY(awc_maxwell_set_grid(maxwell, grid_of(subject)));
    TRY(awc_maxwell_set_max_level(maxwell, subject->level ? subject->level : 6));
    TRY(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.5 * u));
    TRY(awc_maxwell_set_threshold(maxwell, 3e-3, AWC_SCALE_PEAK));
    if (is_te(subject)) {
        TRY(awc_maxwell_set_polarization(maxwell, AWC_TE));
        TRY(awc_maxwell_set_conductor(maxwell, AWC_SIDE_Z_LOW));
    }
    if (subject->variant >= DRIVEN_VARIANTS) {
        if (!is_te(subject) && !points)
            TRY(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
        return awc_maxwell_set_initial_field(maxwell, component_of(subject, 0), bump, subject);
    }
    if (is_te(subject) && grid_of(subject) == AWC_GRID_FULL)
        TRY(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    TRY(add_geometry(context, subject));
    TRY(add_currents(subject));
    return points ? AWC_OK : add_waves(subject);
}

static void scale(double *values, size_t bytes, double factor) {
    for (size_t i = 0; i < bytes / sizeof *values; i++)
        values[i] *= factor;
}

static awc_status read_monitors(const device *subject, readings *result) {
    const double u = subject->unit, frequencies[2] = {FREQUENCIES[0] / u, FREQUENCIES[1] / u};
    const double *samples = NULL;
    double first = 0, interval = 0;
    int64_t count = 0;
    TRY(awc_probe_get_samples(subject->probe, &count, &samples, &first, &interval));
    for (int64_t i = 0; i < count; i++)
        result->probe[i % 3] += samples[i] * (first + (double)i * interval) / u;
    TRY(awc_source_get_spectrum(subject->source, frequencies, 2, result->spectrum));
    scale(result->spectrum, sizeof result->spectrum, pow(u, -2));
    if (!subject->flux)
        return AWC_OK;
    TRY(awc_fourier_get_field(subject->fourier, 1, result->fourier));
    scale(result->fourier, sizeof result->fourier, 1 / u);
    TRY(awc_flux_get_power(subject->flux, result->power));
    scale(result->power, sizeof result->power, pow(u, -3));
    TRY(awc_flux_get_mode(subject->flux, 0, result->mode, NULL));
    scale(result->mode, sizeof result->mode, pow(u, -1.5));
    return AWC_OK;
}

awc_status read_all(const device *subject, readings *result) {
    awc_maxwell *maxwell = subject->maxwell;
    const double u = subject->unit, edge = 1.97 * u;
    *result = (readings){0};
    TRY(awc_maxwell_get_statistic(maxwell, AWC_STAT_TIME, &result->time));
    TRY(awc_maxwell_get_statistic(maxwell, AWC_STAT_STEPS, &result->steps));
    TRY(awc_maxwell_get_statistic(maxwell, AWC_STAT_POINTS, &result->points));
    for (int c = 0; c < 3; c++)
        TRY(awc_maxwell_get_field_grid(maxwell, component_of(subject, c), -edge, -edge, edge, edge,
                                       9, 9, result->fields[c], 1, 9));
    TRY(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &result->energy));
    result->time /= u;
    result->energy /= u * u;
    return subject->probe ? read_monitors(subject, result) : AWC_OK;
}

awc_status run_device(const awc_context *context, device subject, int64_t steps, readings *result) {
    awc_status status = describe(context, &subject);
    if (status == AWC_OK)
        status = awc_maxwell_step(subject.maxwell, steps);
    if (status == AWC_OK)
        status = read_all(&subject, result);
    awc_maxwell_destroy(subject.maxwell);
    return status;
}

void expect_same(const readings *got, const readings *wanted) {
    ck_assert_double_gt(wanted->energy, 1e-9);
    ck_assert_mem_eq((const void *)got, (const void *)wanted, sizeof *got);
}

awc_context *context_with_threads(int threads) {
    awc_context *context = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, threads));
    return context;
}

int trial_count(int usual) {
    const char *factor = getenv("TEST_EFFORT");
    return usual * (factor ? (int)strtol(factor, NULL, 10) : 1);
}

/* Short runs through every kind of shape, material, source and monitor, and their errors. The
 * other programs here check the physics closely, but are too slow for the sanitizers. */
#include "support.h"

static const awc_susceptibility terms[] = {{AWC_DRUDE, 1, 0.3, 0.1}, {AWC_LORENTZ, 0.5, 0.9, 0.1}};
static const double frequencies[] = {0.35, 0.4};

static double hill(double x, double z, void *user) {
    (void)user;
    return 2 + sin(x) * cos(z);
}

static double burst(double time, void *user) {
    (void)user;
    return sin(PI * time / 3) * sin(2.5 * time);
}

static awc_status add_shapes(awc_geometry *g) {
    const awc_material glass = awc_dielectric(2.25), lossy = {2, 1, 0, NULL},
                       metal = {1, 0.1, 2, terms};
    awc_status status = awc_geometry_add_box(g, -INFINITY, 1.3, INFINITY, 1.8, awc_dielectric(4));
    status = status ? status : awc_geometry_add_rectangle(g, -0.3, -0.9, 0.5, 0.2, 0.4, metal);
    status = status ? status : awc_geometry_add_circle(g, 0.3, -0.8, 0.2, lossy);
    return status ? status : awc_geometry_add_arc(g, 0, -0.9, 0.1, 0.3, 0, 2, glass);
}

typedef struct tour {
    awc_maxwell *maxwell;
    awc_source *sources[4];
    awc_probe *probe;
    awc_fourier *fourier;
    awc_flux *line, *box;
} tour;

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const awc_status status_ = (call);                                                         \
        if (status_ != AWC_OK)                                                                     \
            return status_;                                                                        \
    } while (0)

/* Source n is on if bit n of `mask` is set. */
static awc_status describe(tour *t, const awc_context *context, bool te, unsigned mask) {
    awc_maxwell *m = t->maxwell;
    TRY(awc_maxwell_set_polarization(m, te ? AWC_TE : AWC_TM));
    TRY(awc_maxwell_set_resolution(m, 8));
    TRY(awc_maxwell_set_pml(m, AWC_SIDES_ALL, 1));
    TRY(awc_maxwell_set_threshold(m, 1e-7, AWC_SCALE_PEAK));
    awc_geometry *geometry = NULL;
    TRY(awc_geometry_create(context, &geometry));
    awc_status status = add_shapes(geometry);
    status = status ? status : awc_maxwell_set_geometry(m, geometry);
    awc_geometry_destroy(geometry);
    TRY(status);
    TRY(awc_maxwell_add_point_source(m, te ? AWC_EX : AWC_HZ, 0.11, 0.07, t->sources));
    TRY(awc_source_set_continuous(t->sources[0], 0.3, 2));
    TRY(awc_maxwell_add_line_source(m, out_of_plane(te), -1, 0, -0.7, 0.3, t->sources + 1));
    TRY(awc_source_set_waveform(t->sources[1], burst, 0.4, 3, NULL));
    TRY(awc_maxwell_add_mode_source(m, -1.5, 0.6, -1.5, 2.5, 0, t->sources + 2));
    TRY(awc_source_set_gaussian(t->sources[2], 0.4, 2));
    TRY(awc_maxwell_add_plane_wave(m, -1.2, -1.7, 1.2, 0.4, 0.5, t->sources + 3));
    TRY(awc_source_set_gaussian(t->sources[3], 0.4, 2));
    for (int n = 0; n < 4; n++)
        TRY(awc_source_set_amplitude(t->sources[n], mask >> n & 1, 0.3));
    TRY(awc_maxwell_add_probe(m, te ? AWC_EZ : AWC_HX, 0.4, 0.5, &t->probe));
    TRY(awc_maxwell_add_fourier(m, out_of_plane(te), -1, -1, 1, 1, 3, 2, frequencies, 2,
                                &t->fourier));
    TRY(awc_maxwell_add_flux_line(m, 0, 0.6, 0, 2.5, frequencies, 2, &t->line));
    return awc_maxwell_add_flux_box(m, -1, -1.4, 1, -0.2, frequencies, 2, &t->box);
}

/* Everything that is linear in the sources. */
enum { FIELD = 0, FORWARD = 12, BACKWARD = 16, SAMPLE = 20, RESULTS = 21 };

static awc_status run_and_read(tour *t, double time, double results[RESULTS]) {
    const double *samples = NULL;
    double power[2], spectrum[4];
    int64_t count = 0;
    TRY(awc_maxwell_run_until(t->maxwell, time));
    TRY(awc_fourier_get_field(t->fourier, 1, results + FIELD));
    TRY(awc_flux_get_mode(t->line, 0, results + FORWARD, results + BACKWARD));
    TRY(awc_flux_get_power(t->box, power));
    TRY(awc_source_get_spectrum(t->sources[2], frequencies, 2, spectrum));
    TRY(awc_probe_get_samples(t->probe, &count, &samples, NULL, NULL));
    results[SAMPLE] = samples[count - 1];
    return AWC_OK;
}

static void take_tour(bool te, bool fourth, awc_grid grid, unsigned mask, double results[RESULTS]) {
    tour t = {.maxwell = new_simulation(te, 2, 2, 8, 1)};
    OK(describe(&t, NULL, te, mask));
    OK(awc_maxwell_set_grid(t.maxwell, grid));
    if (fourth)
        OK(awc_maxwell_set_time_step(t.maxwell, 0.015));
    OK(awc_maxwell_set_integrator(t.maxwell, fourth ? AWC_INTEGRATOR_FOURTH : AWC_INTEGRATOR_AUTO));
    OK(run_and_read(&t, 6, results));
    awc_maxwell_destroy(t.maxwell);
}

START_TEST(sources_add_up_and_tiles_agree_with_the_full_grid) {
    double all[RESULTS], sum[RESULTS] = {0};
    take_tour(_i % 2, _i / 2, AWC_GRID_TILES, 15, all);
    for (int n = 0; n < 4; n++) {
        double one[RESULTS], size = 0;
        take_tour(_i % 2, _i / 2, AWC_GRID_FULL, 1U << n, one);
        for (int i = 0; i < RESULTS; i++) {
            sum[i] += one[i];
            size = fmax(size, fabs(one[i]));
        }
        ck_assert_double_gt(size, 0.01);
    }
    for (int i = 0; i < RESULTS; i++)
        ck_assert_double_eq_tol(all[i], sum[i], 1e-5);
}
END_TEST

START_TEST(reading_on_the_way_changes_nothing) {
    double direct[RESULTS], stopped[RESULTS];
    take_tour(_i, false, AWC_GRID_TILES, 15, direct);
    tour t = {.maxwell = new_simulation(_i, 2, 2, 8, 1)};
    OK(describe(&t, NULL, _i, 15));
    for (int n = 1; n <= 7; n++) {
        OK(run_and_read(&t, 6.0 * n / 7, stopped));
        statistic(t.maxwell, AWC_STAT_ENERGY);
    }
    ck_assert_mem_eq(direct, stopped, sizeof direct);
    awc_maxwell_destroy(t.maxwell);
}
END_TEST

static awc_status short_tour(const awc_context *context) {
    tour t = {0};
    double results[RESULTS];
    TRY(awc_maxwell_create(context, -2, -2, 2, 2, &t.maxwell));
    awc_status status = describe(&t, context, true, 15);
    status = status ? status : run_and_read(&t, 0.2, results);
    awc_maxwell_destroy(t.maxwell);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(short_tour);
}
END_TEST

/* Shape n has an excess of 1 in permittivity; returns its area. */
static double add_shape(awc_geometry *g, int n) {
    const awc_material m = awc_dielectric(2);
    const double path[] = {-0.5, -0.5, 0.5, -0.5, 0.5, 0.4}, pixels[] = {1, 3, 2.5, 1.5};
    OK(n == 0   ? awc_geometry_add_rectangle(g, 0, 0.1, 1, 0.3, 0.7, m)
       : n == 1 ? awc_geometry_add_circle(g, 0.1, 0, 0.4, m)
       : n == 2 ? awc_geometry_add_ellipse(g, 0, 0, 0.6, 0.2, 1, m)
       : n == 3 ? awc_geometry_add_ring(g, 0, 0, 0.3, 0.6, m)
       : n == 4 ? awc_geometry_add_arc(g, 0, 0, 0.3, 0.6, 1, 3, m)
       : n == 5 ? awc_geometry_add_polygon(g, path, 3, m)
       : n == 6 ? awc_geometry_add_guide(g, path, 3, 0.2, m)
       : n == 7 ? awc_geometry_add_array(g, -0.4, -0.3, 0.5, 0.4, pixels, 2, 2, 1, 2)
                : awc_geometry_add_profile(g, -0.5, -0.4, 0.5, 0.4, hill, NULL));
    return (double[]){0.3, PI * 0.16, PI * 0.12, PI * 0.27, 0.27, 0.45, 0.38, 0.63, 0.8}[n];
}

static double one(double x, double z, void *user) {
    (void)x, (void)z, (void)user;
    return 1;
}

/* A uniform Ey in a periodic cell stays as it is, and its energy is half the integral of eps. The
 * cell is no whole number of points. */
START_TEST(every_shape_reaches_the_stepper_with_its_area) {
    enum { MOST = 32 };
    awc_maxwell *maxwell = new_simulation(false, 1.03, 0.97, 12, 1);
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    awc_geometry *geometry = new_geometry();
    const double area = add_shape(geometry, _i), cell = 2.06 * 1.94;
    give_geometry(maxwell, geometry);
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, one, NULL));
    OK(awc_maxwell_step(maxwell, 5));
    ck_assert_double_eq_tol(2 * statistic(maxwell, AWC_STAT_ENERGY) - cell, area, 1e-4);

    const double dx = statistic(maxwell, AWC_STAT_SPACING_X),
                 dz = statistic(maxwell, AWC_STAT_SPACING_Z);
    const int64_t nx = llround(2.06 / dx), nz = llround(1.94 / dz);
    ck_assert(nx > 24 && nx <= MOST && nz > 23 && nz <= MOST);
    double permittivity[MOST * MOST], sum = 0;
    OK(awc_maxwell_get_field_grid(maxwell, AWC_EPSILON, -1.03, -0.97, 1.03 - dx, 0.97 - dz, nx, nz,
                                  permittivity, 1, nx));
    for (int64_t i = 0; i < nx * nz; i++)
        sum += permittivity[i] * dx * dz;
    ck_assert_double_eq_tol(sum - cell, area, 1e-4);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Summed over a line through an interface, the field along it sees the mean, and the field across
 * it the harmonic mean. */
START_TEST(the_smoothed_tensor_can_be_read_back) {
    awc_maxwell *maxwell = new_simulation(true, 1, 1, 16, 1);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_polygon(geometry, (double[]){-9, -9, 9, -9, 9, 9}, 3, awc_dielectric(3)));
    give_geometry(maxwell, geometry);
    enum { POINTS = 17 };
    double along = 0, across = 0;
    for (int i = -POINTS / 2; i <= POINTS / 2; i++) {
        const double xx = field_at(maxwell, AWC_EPSILON_XX, i / 16.0, 0),
                     xz = field_at(maxwell, AWC_EPSILON_XZ, i / 16.0, 0);
        ck_assert_double_eq_tol(field_at(maxwell, AWC_EPSILON_ZZ, i / 16.0, 0), xx, 1e-4);
        along += (xx + xz) / POINTS;
        across += 1 / (xx - xz) / POINTS;
    }
    ck_assert_double_eq_tol(along, 2, 1e-4);
    ck_assert_double_eq_tol(1 / across, 1.5, 1e-4);
    ck_assert_double_eq_tol(field_at(maxwell, AWC_EPSILON, 0.5, -0.5), 3, 1e-12);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_wavelength_that_the_grid_cannot_resolve_is_refused) {
    awc_maxwell *maxwell = new_simulation(false, 1, 1, 8, 1);
    give_box(maxwell, -1, -0.15, 1, 0.15, awc_dielectric(3.2 * 3.2));
    add_pulse(maxwell, AWC_EY, 0, 0, 1 / 1.55, 0.2);
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "needs at least 8.6");
    OK(awc_maxwell_set_resolution(maxwell, 9));
    OK(awc_maxwell_start(maxwell));
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(bad_sources_and_monitors_are_refused_at_once) {
    const awc_status bad = AWC_ERROR_ARGUMENT;
    awc_maxwell *m = new_simulation(false, 1, 1, 8, 1);
    awc_source *source = add_pulse(m, AWC_EY, 0, 0, 0.4, 1), *other = NULL;
    awc_flux *flux = NULL;
    awc_fourier *fourier = NULL;
    awc_probe *probe = NULL;
    FAILS(awc_maxwell_add_point_source(m, AWC_EPSILON, 0, 0, &other), bad, "component");
    FAILS(awc_maxwell_add_point_source(m, AWC_EY, NAN, 0, &other), bad, "x is");
    FAILS(awc_maxwell_add_point_source(NULL, AWC_EY, 0, 0, &other), bad, "NULL");
    FAILS(awc_maxwell_add_line_source(m, AWC_EY, 0, 0, 0, 0, &other), bad, "line");
    FAILS(awc_maxwell_add_mode_source(m, 0, -1, 0, 1, -1, &other), bad, "mode");
    FAILS(awc_maxwell_add_plane_wave(m, 0, 0, 1, 1, INFINITY, &other), bad, "angle");
    FAILS(awc_source_set_gaussian(source, 0, 1), bad, "frequency");
    FAILS(awc_source_set_gaussian(source, 1, -1), bad, "bandwidth");
    FAILS(awc_source_set_continuous(source, 1, 0), bad, "ramp");
    FAILS(awc_source_set_waveform(source, NULL, 1, 1, NULL), bad, "waveform");
    FAILS(awc_source_set_amplitude(source, NAN, 0), bad, "amplitude");
    FAILS(awc_maxwell_add_flux_line(m, 0, 0, 0, 1, frequencies, 0, &flux), bad, "count");
    FAILS(awc_maxwell_add_flux_box(m, 0, 0, 1, 1, &(double){NAN}, 1, &flux), bad, "frequenc");
    FAILS(awc_maxwell_add_fourier(m, AWC_EY, 0, 0, 1, 1, 0, 1, frequencies, 1, &fourier), bad,
          "nx");
    ck_assert(!other && !flux && !fourier);

    double values[4];
    int64_t count = 0;
    OK(awc_maxwell_add_flux_box(m, 0, 0, 1, 1, frequencies, 2, &flux));
    OK(awc_maxwell_add_fourier(m, AWC_EY, 0, 0, 0, 0, 1, 1, frequencies, 2, &fourier));
    OK(awc_maxwell_add_probe(m, AWC_EY, 0, 0, &probe));
    OK(awc_maxwell_step(m, 20));
    FAILS(awc_flux_get_mode(flux, 0, values, NULL), bad, "box");
    FAILS(awc_fourier_get_field(fourier, 2, values), bad, "index");
    FAILS(awc_probe_find_resonances(probe, 0.3, 0.5, &(awc_resonance){0}, 1, &count),
          AWC_ERROR_STATE, "sources end at 10");
    FAILS(awc_source_set_gaussian(source, 1, 1), AWC_ERROR_STATE, "start");
    FAILS(awc_maxwell_add_probe(m, AWC_EY, 0, 0, &probe), AWC_ERROR_STATE, "start");
    awc_maxwell_destroy(m);
}
END_TEST

START_TEST(contradictions_are_refused_at_the_start) {
    static const char *const words[] = {
        "no waveform",    "Hy",          "grid reaches", "mode",       "along an axis",
        "one dielectric", "resolves up", "never ends",   "points grid"};
    awc_maxwell *m = new_simulation(false, 2, 2, 8, 1);
    awc_source *source = NULL;
    awc_flux *flux = NULL;
    give_box(m, 0, -0.2, 9, 0.2, awc_dielectric(2));
    OK(_i == 1   ? awc_maxwell_add_point_source(m, AWC_HY, 0, 0, &source)
       : _i == 2 ? awc_maxwell_add_line_source(m, AWC_EY, 0, 0, 50, 0, &source)
       : _i == 3 ? awc_maxwell_add_mode_source(m, 1, -1, 1, 1, 3, &source)
       : _i == 4 ? awc_maxwell_add_plane_wave(m, -1, -1, 9, 1, 0.3, &source)
       : _i == 5 ? awc_maxwell_add_plane_wave(m, -1, -1, 1, 1, 0, &source)
                 : awc_maxwell_add_point_source(m, AWC_EY, 0, 0, &source));
    if (_i > 0)
        OK(awc_source_set_continuous(source, 0.4, 1));
    OK(awc_maxwell_add_flux_box(m, 0, 0, 1, 1, &(double){_i == 6 ? 50 : 0.4}, 1, &flux));
    if (_i == 8)
        OK(awc_maxwell_set_grid(m, AWC_GRID_POINTS));
    FAILS(awc_maxwell_run_until_decayed(m, 1e-3, 1),
          _i == 8 ? AWC_ERROR_UNSUPPORTED : AWC_ERROR_ARGUMENT, words[_i]);
    awc_maxwell_destroy(m);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, sources_add_up_and_tiles_agree_with_the_full_grid, 0, 4);
    tcase_add_loop_test(tests, reading_on_the_way_changes_nothing, 0, 2);
    tcase_add_test(tests, failed_allocations_leak_nothing);
    tcase_add_loop_test(tests, every_shape_reaches_the_stepper_with_its_area, 0, 9);
    tcase_add_test(tests, the_smoothed_tensor_can_be_read_back);
    tcase_add_test(tests, a_wavelength_that_the_grid_cannot_resolve_is_refused);
    tcase_add_test(tests, bad_sources_and_monitors_are_refused_at_once);
    tcase_add_loop_test(tests, contradictions_are_refused_at_the_start, 0, 9);
}

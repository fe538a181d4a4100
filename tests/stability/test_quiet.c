/* Tiles scatter a pulse as the full grid does, and are as quiet after it. DEVICES=200 in the
 * environment runs that many random devices, from number FIRST_DEVICE on. */
#include "devices.h"

#include <complex.h>
#include <stdio.h>

typedef struct energy_log {
    double peak;
    double from, most; /* the highest energy from that time on */
} energy_log;

static int log_energy(awc_maxwell *maxwell, void *user) {
    energy_log *log = user;
    const double energy = statistic(maxwell, AWC_STAT_ENERGY);
    log->peak = fmax(log->peak, energy);
    if (statistic(maxwell, AWC_STAT_TIME) >= log->from)
        log->most = fmax(log->most, energy);
    return 0;
}

/* Returns the highest energy between two times over the peak, and destroys the simulation. */
static double late_energy(awc_maxwell *maxwell, double from, double to) {
    energy_log log = {.from = from};
    OK(awc_maxwell_set_progress(maxwell, log_energy, 100, &log));
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-8, to));
    OK(awc_maxwell_run_until(maxwell, to));
    awc_maxwell_destroy(maxwell);
    return log.most / log.peak;
}

static int from_environment(const char *name, int otherwise) {
    const char *given = getenv(name);
    return given ? (int)strtol(given, NULL, 10) : otherwise;
}

static void expect_quiet(int number, awc_precision precision) {
    const random_device device = draw_device(number);
    awc_maxwell *full = create_device(&device, AWC_GRID_FULL);
    OK(awc_maxwell_set_precision(full, precision));
    light_device(&device, full);
    OK(awc_maxwell_run_until_decayed(full, 1e-10, 2000 * crossing_time(&device)));
    /* A frozen layout cuts the lit guide with level jumps. Their echo is a true guided wave, which
     * the full grid does not have, so it is given a round trip to leave. */
    const double quiet =
        statistic(full, AWC_STAT_TIME) + 2 * device.frozen * crossing_time(&device);
    awc_maxwell_destroy(full);

    awc_maxwell *tiles = create_device(&device, AWC_GRID_TILES);
    OK(awc_maxwell_set_precision(tiles, precision));
    light_device(&device, tiles);
    const double energy = late_energy(tiles, quiet, quiet + 10 * crossing_time(&device));
    (void)printf("device %d: %.1e after %.1f crossings\n", number, energy,
                 quiet / crossing_time(&device));
    (void)fflush(stdout);
    ck_assert_double_lt(energy, 1e-8);
}

START_TEST(a_random_device_falls_quiet) {
    expect_quiet(_i, AWC_PRECISION_DOUBLE);
}
END_TEST

START_TEST(a_random_device_falls_quiet_in_single_precision) {
    expect_quiet(_i, AWC_PRECISION_SINGLE);
}
END_TEST

enum { FREQUENCIES = 5 };

/* The lowest mode's reflection and transmission, over the pulse's band. */
static void scatter(const random_device *device, awc_grid grid, double complex s[2][FREQUENCIES]) {
    double frequencies[FREQUENCIES];
    for (int f = 0; f < FREQUENCIES; f++)
        frequencies[f] = device->frequency * (0.9 + 0.05 * f);
    awc_maxwell *maxwell = create_device(device, grid);
    light_device(device, maxwell);
    awc_flux *ports[2] = {NULL};
    for (int n = 0; n < 2; n++) {
        const double x = n ? device->size[0] : 18;
        OK(awc_maxwell_add_flux_line(maxwell, x, 0, x, device->size[1], frequencies, FREQUENCIES,
                                     ports + n));
    }
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-8, 2000 * crossing_time(device)));
    double complex in[FREQUENCIES];
    OK(awc_flux_get_mode(ports[0], 0, (double *)in, (double *)s[0]));
    OK(awc_flux_get_mode(ports[1], 0, (double *)s[1], NULL));
    for (int f = 0; f < 2 * FREQUENCIES; f++)
        s[f / FREQUENCIES][f % FREQUENCIES] /= in[f % FREQUENCIES];
    awc_maxwell_destroy(maxwell);
}

START_TEST(a_random_device_scatters_as_on_the_full_grid) {
    random_device device = draw_device(_i);
    device.frozen = false; /* that would make it another, coarser grid */
    device.obstacles += device.obstacles == 0;
    double complex full[2][FREQUENCIES], tiles[2][FREQUENCIES];
    scatter(&device, AWC_GRID_FULL, full);
    scatter(&device, AWC_GRID_TILES, tiles);
    double most = 0;
    for (int n = 0; n < 2; n++)
        for (int f = 0; f < FREQUENCIES; f++) {
            const double error = cabs(tiles[n][f] - full[n][f]);
            ck_assert_double_lt(error, 1e-3);
            most = fmax(most, error);
        }
    (void)printf("device %d: amplitudes within %.1e\n", _i, most);
    (void)fflush(stdout);
}
END_TEST

/* A guide along x in an oxide, with a mode pulse that starts at `x`. */
static awc_maxwell *lit_guide(const double box[4], awc_geometry *geometry, double x,
                              double frequency) {
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    OK(awc_maxwell_create(NULL, box[0], box[1], box[2], box[3], &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_add_mode_source(maxwell, x, -1.4, x, 1.4, 0, &source));
    OK(awc_source_set_gaussian(source, frequency, 0.2));
    awc_geometry_destroy(geometry);
    return maxwell;
}

static awc_geometry *guide_in(double cladding, double core, double width) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(cladding)));
    OK(awc_geometry_add_box(geometry, -INFINITY, -width / 2, INFINITY, width / 2,
                            awc_dielectric(core)));
    return geometry;
}

/* The square rings until about t = 400. */
START_TEST(a_square_on_a_guide_leaves_no_noise) {
    awc_geometry *geometry = guide_in(2.25, 12.25, 0.4);
    OK(awc_geometry_add_box(geometry, -0.8, -0.8, 0.8, 0.8, awc_dielectric(12.25)));
    awc_maxwell *maxwell = lit_guide((double[]){-2, -1.4, 1.7, 1.4}, geometry, -1.9, 1 / 1.28);
    OK(awc_maxwell_set_resolution(maxwell, 48));
    ck_assert_double_lt(late_energy(maxwell, 420, 600), 1e-8);
}
END_TEST

START_TEST(a_straight_guide_in_oxide_stays_dark) {
    awc_maxwell *maxwell = lit_guide((double[]){-20, -10, 20, 10},
                                     guide_in(1.44 * 1.44, 3.48 * 3.48, 0.22), -19, 1 / 1.55);
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    OK(awc_maxwell_set_resolution(maxwell, 16));
    ck_assert_double_lt(late_energy(maxwell, 320, 700), 1e-8);
}
END_TEST

START_TEST(a_gold_disc_falls_quiet) {
    awc_material_fit *gold = NULL;
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    OK(awc_material_fit_create_builtin(NULL, "Au", 1e-6, 1 / 1.6, 1 / 0.4, 0, &gold));
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 0.01, 0.02, 0.1, awc_material_fit_get_material(gold)));
    OK(awc_maxwell_create(NULL, -0.5, -0.5, 0.5, 0.5, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
    OK(awc_maxwell_set_resolution(maxwell, 80));
    OK(awc_maxwell_add_point_source(maxwell, _i ? AWC_EX : AWC_HY, -0.3, 0.1, &source));
    OK(awc_source_set_gaussian(source, 1.5, 2));
    awc_geometry_destroy(geometry);
    awc_material_fit_destroy(gold);
    /* The full grid is below 1e-10 by then. */
    ck_assert_double_lt(late_energy(maxwell, 30, 60), 1e-8);
}
END_TEST

void add_tests(TCase *tests) {
    const int first = from_environment("FIRST_DEVICE", 0);
    tcase_add_loop_test(tests, a_random_device_falls_quiet, first,
                        first + from_environment("DEVICES", 9));
    tcase_add_loop_test(tests, a_random_device_falls_quiet_in_single_precision, first,
                        first + from_environment("DEVICES", 4));
    tcase_add_loop_test(tests, a_random_device_scatters_as_on_the_full_grid, first,
                        first + from_environment("DEVICES", 4));
    tcase_add_loop_test(tests, a_gold_disc_falls_quiet, 0, 2);
    tcase_add_test(tests, a_square_on_a_guide_leaves_no_noise);
    tcase_add_test(tests, a_straight_guide_in_oxide_stays_dark);
}

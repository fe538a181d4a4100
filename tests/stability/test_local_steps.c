/* Subgrids and their steps excite nothing. DEVICES=200 in the environment runs that many cases. */
#include "devices.h"

#include <stdio.h>

enum { BURST = 12 };

/* White noise, which reaches every mode of the grids. */
static double noise(double time, void *user) {
    uint64_t seed = (uint64_t)(1e6 * time) + *(const uint64_t *)user;
    return random_real(&seed, -1, 1);
}

static awc_material random_material(uint64_t *seed, awc_susceptibility *pole) {
    const int kind = (int)random_integer(seed, 0, 4);
    const double frequency = random_real(seed, 0.01, 0.1);
    *pole = (awc_susceptibility){kind ? AWC_DRUDE : AWC_LORENTZ, 1, frequency, 0.01 * frequency};
    return (awc_material){random_real(seed, 1, 13), 0, kind < 2, pole};
}

/* A box of about 40 cells. Its sides are walls, periods or PMLs, and bars cross the subgrid. */
static awc_maxwell *random_box(int number, uint64_t *seed) {
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    double size[2];
    for (int a = 0; a < 2; a++)
        size[a] = random_real(seed, 34, 48);
    const double x = size[0] * random_real(seed, 0.15, 0.7);
    const double z = size[1] * random_real(seed, 0.15, 0.7);
    OK(awc_maxwell_create(NULL, 0, 0, size[0], size[1], &maxwell));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_polarization(maxwell, (awc_polarization)(number % 2)));
    OK(awc_maxwell_set_order(maxwell, 4 - number / 2 % 3));
    OK(awc_maxwell_set_resolution(maxwell, 1));
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    if (number % 5 == 2)
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    if (number % 5 >= 3)
        OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 9));
    OK(awc_geometry_create(NULL, &geometry));
    for (int n = 0; n < number % 7 % 4; n++) {
        awc_susceptibility pole;
        const awc_material material = random_material(seed, &pole);
        const double width = random_real(seed, 0.3, 5), angle = random_real(seed, 0, 3);
        OK(awc_geometry_add_rectangle(geometry, x + 3 + n, z + 3, 13, width, angle, material));
    }
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    OK(awc_maxwell_add_subgrid(maxwell, x, z, x + number % 4, z + 1,
                               (int)random_integer(seed, 2, 4)));
    for (int n = 0; n < 3; n++) {
        awc_source *source = NULL;
        OK(awc_maxwell_add_point_source(maxwell, out_of_plane_of(maxwell), x + 4.3 * n, z - 1.1 * n,
                                        &source));
        OK(awc_source_set_waveform(source, noise, 0.05, BURST, seed));
    }
    return maxwell;
}

static double highest_energy(awc_maxwell *maxwell, int64_t steps) {
    double most = 0;
    for (int look = 0; look < 40; look++) {
        OK(awc_maxwell_step(maxwell, steps / 40));
        const double energy = statistic(maxwell, AWC_STAT_ENERGY);
        most = energy > most || isnan(energy) ? energy : most;
    }
    return most;
}

static int from_environment(const char *name, int otherwise) {
    const char *given = getenv(name);
    return given ? (int)strtol(given, NULL, 10) : otherwise;
}

START_TEST(noise_in_a_box_does_not_grow) {
    uint64_t seed = 5200 + (uint64_t)_i;
    const int steps = from_environment("STEPS", 8000);
    awc_maxwell *maxwell = random_box(_i, &seed);
    const double first = highest_energy(maxwell, 200), middle = highest_energy(maxwell, steps / 2),
                 last = highest_energy(maxwell, steps / 2);
    (void)printf("box %d: energy %.1e, then %.1e\n", _i, middle / first, last / first);
    (void)fflush(stdout);
    /* The energy that is read is not quite the one that leapfrog conserves. */
    ck_assert_double_lt(last, 1.1 * middle);
    ck_assert_double_lt(last, first);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The finer stretch of guide reflects a little, as any change does, and that needs a crossing to
 * leave. */
START_TEST(a_random_device_falls_quiet) {
    random_device device = draw_device(_i);
    uint64_t seed = device.seed;
    device.integrator = AWC_INTEGRATOR_LEAPFROG;
    device.frozen = false;
    awc_maxwell *full = create_device(&device, AWC_GRID_FULL);
    light_device(&device, full);
    OK(awc_maxwell_run_until_decayed(full, 1e-10, 2000 * crossing_time(&device)));
    const double quiet = statistic(full, AWC_STAT_TIME) + crossing_time(&device);
    awc_maxwell_destroy(full);

    awc_maxwell *maxwell = create_device(&device, _i % 3 ? AWC_GRID_TILES : AWC_GRID_FULL);
    const double x = random_real(&seed, 0.3, 1) * device.size[0],
                 z = device.centre + random_real(&seed, -10, 5);
    light_device(&device, maxwell);
    OK(awc_maxwell_add_subgrid(maxwell, x - 5, z, x, z + 5, (int)random_integer(&seed, 2, 3)));
    const int64_t steps = (int64_t)(quiet / statistic(maxwell, AWC_STAT_TIME_STEP));
    const double peak = highest_energy(maxwell, steps + 39), late = highest_energy(maxwell, steps);
    (void)printf("device %d: %.1e\n", _i, late / peak);
    (void)fflush(stdout);
    ck_assert_double_lt(late, 1e-8 * peak);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    const int first = from_environment("FIRST_DEVICE", 0);
    tcase_add_loop_test(tests, noise_in_a_box_does_not_grow, first,
                        first + from_environment("DEVICES", 5));
    tcase_add_loop_test(tests, a_random_device_falls_quiet, first,
                        first + from_environment("DEVICES", 3));
}

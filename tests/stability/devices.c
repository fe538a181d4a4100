#include "devices.h"

random_device draw_device(int number) {
    uint64_t seed = 9000 + (uint64_t)number;
    random_device device = {
        .polarization = (awc_polarization)(number % 2),
        .integrator = number % 5 == 4 ? AWC_INTEGRATOR_FOURTH : AWC_INTEGRATOR_LEAPFROG,
        .order = 4 - number / 2 % 3,
        .frozen = number % 7 % 3 == 2,
        .nested = number % 11 % 3 != 0,
    };
    device.size[0] = random_real(&seed, 90, 170);
    device.size[1] = random_real(&seed, 70, 130);
    device.pml = random_real(&seed, 17, 40);
    device.cladding = random_real(&seed, 1, 4);
    device.core = device.cladding * pow(16, random_real(&seed, 0.2, 1));
    const double wavelength = random_real(&seed, 11, 22); /* in the core */
    device.frequency = 1 / (wavelength * sqrt(device.core));
    device.width =
        random_real(&seed, 0.35, 0.6) * wavelength / sqrt(1 - device.cladding / device.core);
    device.centre = random_real(&seed, 0.35, 0.65) * device.size[1];
    device.tilt = random_integer(&seed, 0, 2) ? 0 : random_real(&seed, -0.15, 0.15);
    device.obstacles = (int)random_integer(&seed, 0, 3);
    device.seed = seed;
    return device;
}

/* Small ones, since a resonator would keep its light for longer than a test can wait. */
static void add_obstacle(const random_device *device, awc_geometry *geometry, uint64_t *seed) {
    const double x = random_real(seed, 0.35, 0.9) * device->size[0];
    const double z = device->centre + random_real(seed, -20, 20);
    const double size = random_real(seed, 0.1, 0.45) / (device->frequency * sqrt(device->core));
    const awc_material material = awc_dielectric(random_real(seed, device->cladding, device->core));
    if (random_integer(seed, 0, 1))
        OK(awc_geometry_add_circle(geometry, x, z, size, material));
    else
        OK(awc_geometry_add_rectangle(geometry, x, z, 2 * size, size, random_real(seed, 0, 3),
                                      material));
}

/* One level below the finest, with a fine box that the guide enters and that may reach the PML. */
static void freeze(const random_device *device, awc_maxwell *maxwell, uint64_t *seed) {
    const int finest = (int)ceil(log2(fmax(device->size[0], device->size[1])));
    const double x = random_real(seed, 0.3, 1) * device->size[0];
    const double z = device->centre + random_real(seed, -30, 10);
    OK(awc_maxwell_set_min_level(maxwell, finest - 1));
    OK(awc_maxwell_add_level_region(maxwell, -1e3, -1e3, 1e3, 1e3, finest - 1, finest - 1));
    OK(awc_maxwell_add_level_region(maxwell, x - 20, z, x, z + 20, finest, finest));
}

awc_maxwell *create_device(const random_device *device, awc_grid grid) {
    uint64_t seed = device->seed;
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(device->cladding)));
    /* It bends after the source, and leaves at a right angle to the PML. */
    const double length = device->size[0], end = device->centre + 0.6 * length * device->tilt;
    const double path[] = {
        -1e3, device->centre, 0.3 * length, device->centre, 0.9 * length, end, 1e3, end};
    OK(awc_geometry_add_guide(geometry, path, 4, device->width, awc_dielectric(device->core)));
    for (int n = 0; n < device->obstacles; n++)
        add_obstacle(device, geometry, &seed);
    OK(awc_maxwell_create(NULL, 0, 0, length, device->size[1], &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_grid(maxwell, grid));
    OK(awc_maxwell_set_polarization(maxwell, device->polarization));
    OK(awc_maxwell_set_integrator(maxwell, device->integrator));
    OK(awc_maxwell_set_order(maxwell, device->order));
    OK(awc_maxwell_set_resolution(maxwell, 1));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, device->pml));
    if (device->frozen && grid == AWC_GRID_TILES)
        freeze(device, maxwell, &seed);
    /* Left to itself, the library would give so small a device one level. */
    else if (device->nested)
        OK(awc_maxwell_set_min_level(maxwell, 0));
    awc_geometry_destroy(geometry);
    return maxwell;
}

void light_device(const random_device *device, awc_maxwell *maxwell) {
    awc_source *source = NULL;
    OK(awc_maxwell_add_mode_source(maxwell, 8, 0, 8, device->size[1], 0, &source));
    OK(awc_source_set_gaussian(source, device->frequency, 0.5 * device->frequency));
}

double crossing_time(const random_device *device) {
    return device->size[0] * sqrt(device->core);
}

/* Lets the Python tests call libawc-io.
 *
 *   io-driver rasters zx|xz DATASET FILE...
 *       copies each raster to FILE.npy and any imaginary part to FILE.imag.npy, or prints why not
 *   io-driver series PREFIX GRID POLARIZATION TIME...
 *       appends snapshots of a pulse
 *
 * An empty DATASET is NULL. GRID and POLARIZATION are the numbers of their enumerations. The PREFIX
 * "dark" has no pulse, and "bloch" has Bloch boundaries. */
#include "awc/io.h"
#include "awc/periodic.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(awc_status status) {
    if (status != AWC_OK) {
        fprintf(stderr, "%s\n", awc_error_message());
        exit(1);
    }
}

static void copy_raster(const char *path, const char *dataset, awc_axes axes) {
    awc_raster *raster = NULL;
    const awc_status status = awc_io_read_raster(path, dataset, axes, &raster);
    printf("%d %s\n", (int)status, status == AWC_OK ? "ok" : awc_error_message());
    if (status != AWC_OK)
        return;
    const double *values = NULL, *imaginary = NULL;
    int64_t shape[2];
    char copy[4096];
    snprintf(copy, sizeof copy, "%s.npy", path);
    check(awc_raster_get_complex_values(raster, &values, &imaginary, &shape[1], &shape[0]));
    check(awc_io_write_npy(copy, values, 2, shape, NULL));
    snprintf(copy, sizeof copy, "%s.imag.npy", path);
    if (imaginary)
        check(awc_io_write_npy(copy, imaginary, 2, shape, NULL));
    awc_raster_destroy(raster);
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exp(-((x + 1) * (x + 1) + (z - 0.5) * (z - 0.5)) / (2 * 0.2 * 0.2));
}

static void write_series(const char *prefix, awc_grid grid, awc_polarization polarization,
                         char **times) {
    awc_maxwell *maxwell = NULL;
    awc_geometry *geometry = NULL;
    awc_view *view = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_add_circle(geometry, 2, 1, 0.6, awc_dielectric(2)));
    check(awc_maxwell_create(NULL, -4, -2, 4, 2, &maxwell));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    check(awc_maxwell_set_grid(maxwell, grid));
    check(awc_maxwell_set_polarization(maxwell, polarization));
    check(awc_maxwell_set_max_level(maxwell, 8));
    if (strcmp(prefix, "bloch") == 0)
        check(awc_maxwell_set_bloch(maxwell, AWC_SIDES_Z, 0, 1.0 / 16));
    check(awc_maxwell_set_initial_field(maxwell, polarization == AWC_TM ? AWC_EY : AWC_HY,
                                        strcmp(prefix, "dark") == 0 ? NULL : pulse, NULL));
    check(awc_view_create(&view));
    check(awc_view_set_unit(view, "µm"));
    for (; *times; times++) {
        check(awc_maxwell_run_until(maxwell, strtod(*times, NULL)));
        check(awc_io_append_snapshot(prefix, maxwell, view));
    }
    awc_view_destroy(view);
    awc_geometry_destroy(geometry);
    awc_maxwell_destroy(maxwell);
}

int main(int argc, char **argv) {
    if (argc < 5)
        return 2;
    if (strcmp(argv[1], "series") == 0)
        write_series(argv[2], (awc_grid)(argv[3][0] - '0'), (awc_polarization)(argv[4][0] - '0'),
                     argv + 5);
    else
        for (int i = 4; i < argc; i++)
            copy_raster(argv[i], argv[3][0] ? argv[3] : NULL,
                        argv[2][0] == 'z' ? AWC_AXES_ZX : AWC_AXES_XZ);
    return 0;
}

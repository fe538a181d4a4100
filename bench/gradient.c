/* A mode converter's value and gradient, timed against a forward run without a design. */
#include "support/example.h"

#include <awc/awc.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 160, BAND = 6 };
static const double HALF = 0.8, OXIDE = 2.25, SILICON = 12.25;
static const double WAVELENGTHS[BAND] = {1.265, 1.27, 1.275, 1.285, 1.29, 1.295};

typedef struct converter {
    double resolution, fraction;
    int single;
    awc_design *design;
    double frequencies[BAND];
    awc_flux *in, *out;
} converter;

/* A guide that swells and bends, with holes. gradient_meep.py has the same. */
static double density_at(double x, double z) {
    const double bulge = pow(cos(M_PI * x / (2 * HALF)), 2);
    const double inside = 0.2 + bulge * (0.3 - 0.35 * pow(sin(7 * x) * cos(5 * z), 2)) -
                          fabs(z - 0.2 * bulge * sin(4 * x));
    return 0.5 + 0.5 * tanh(2 * inside);
}

static awc_design *create_design(const char *path) {
    double(*densities)[SIDE] = allocate(SIDE, sizeof *densities);
    FILE *file = path ? fopen(path, "r") : NULL;
    char word[64];
    for (int i = 0; i < SIDE; i++)
        for (int k = 0; k < SIDE; k++) {
            if (path && (!file || fscanf(file, " %63[^,\n],", word) != 1))
                die("%s does not hold %d x %d densities", path, SIDE, SIDE);
            densities[i][k] = path ? strtod(word, NULL)
                                   : density_at(HALF * ((2.0 * i + 1) / SIDE - 1),
                                                HALF * ((2.0 * k + 1) / SIDE - 1));
        }
    if (file)
        (void)fclose(file);
    awc_design *design = NULL;
    check(awc_design_create(NULL, -HALF, -HALF, HALF, HALF, SIDE, SIDE, OXIDE, SILICON, &design));
    check(awc_design_set_densities(design, densities[0], SIDE, 1));
    check(awc_design_set_projection(design, path ? 0 : INFINITY, 0.5));
    free(densities);
    return design;
}

/* Without `gradient`, the design is a plain array. */
static awc_maxwell *describe(converter *device, awc_gradient **gradient) {
    awc_maxwell *maxwell = create_simulation(1, -1.4, -1.1, 1.2, 1.1);
    awc_geometry *geometry = NULL;
    awc_source *source = NULL;
    const double *f = device->frequencies;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_set_background(geometry, awc_dielectric(OXIDE)));
    check(awc_geometry_add_box(geometry, -INFINITY, -0.2, INFINITY, 0.2, awc_dielectric(SILICON)));
    if (!gradient)
        check(awc_geometry_add_design(geometry, device->design));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    if (gradient)
        check(awc_maxwell_add_design(maxwell, device->design, f, BAND, gradient));
    check(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    check(awc_maxwell_set_precision(maxwell, (awc_precision)device->single));
    check(awc_maxwell_set_resolution(maxwell, device->resolution));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.5));
    check(awc_maxwell_add_mode_source(maxwell, -1.35, -1.1, -1.35, 1.1, 0, &source));
    check(awc_source_set_gaussian(source, 1 / 1.28, 0.3));
    check(awc_maxwell_add_flux_line(maxwell, -1.05, -1.1, -1.05, 1.1, f, BAND, &device->in));
    check(awc_maxwell_add_flux_line(maxwell, 1.1, -1.1, 1.1, 1.1, f, BAND, &device->out));
    return maxwell;
}

/* The objective is the sum of the converted less the reflected shares. Returns the time taken. */
static double evaluate(converter *device, double *gradient, double shares[2][BAND]) {
    const double began = wall_clock();
    awc_gradient *handle = NULL;
    awc_maxwell *maxwell = describe(device, gradient ? &handle : NULL);
    double complex in[BAND], back[BAND], out[BAND];
    check(awc_maxwell_run_until_decayed(maxwell, device->fraction, INFINITY));
    check(awc_flux_get_mode(device->in, 0, (double *)in, (double *)back));
    check(awc_flux_get_mode(device->out, 1, (double *)out, NULL));
    for (int f = 0; f < BAND; f++) {
        const double power = pow(cabs(in[f]), 2);
        shares[0][f] = pow(cabs(out[f]), 2) / power;
        shares[1][f] = pow(cabs(back[f]), 2) / power;
        out[f] *= 2 / power;
        back[f] *= -2 / power;
        in[f] *= -2 * (shares[0][f] - shares[1][f]) / power;
    }
    if (gradient) {
        check(awc_flux_add_mode_derivative(device->in, 0, (double *)in, (double *)back));
        check(awc_flux_add_mode_derivative(device->out, 1, (double *)out, NULL));
        check(awc_maxwell_run_adjoint(maxwell, device->fraction, INFINITY));
        check(awc_gradient_get_values(handle, gradient, SIDE, 1));
    }
    awc_maxwell_destroy(maxwell);
    return wall_clock() - began;
}

int main(int argc, char **argv) {
    converter device = {.resolution = 24, .fraction = 1e-7};
    const char *path = NULL;
    int repeats = 3;
    const option options[] = {
        positive_option("--resolution", "R", "points per micrometre", &device.resolution),
        positive_option("--fraction", "F", "of the peak energy to stop at", &device.fraction),
        choice_option("--precision", "double|single", "of the fields", &device.single),
        integer_option("--repeats", "N", "of the timing; 0 only scores", &repeats, 0, 100),
        text_option("--design", "FILE", "160 rows of 160 densities, one row for each x", &path)};
    parse_options(argc, argv, "Prints the converted share at six wavelengths, and the times.",
                  options, COUNT(options));
    for (int f = 0; f < BAND; f++)
        device.frequencies[f] = 1 / WAVELENGTHS[f];
    device.design = create_design(path);
    double *gradient = allocate((size_t)SIDE * SIDE, sizeof *gradient), shares[2][BAND];
    double forward = evaluate(&device, NULL, shares), both = INFINITY, worst[2] = {1, 0};
    for (int n = 0; n < repeats; n++) {
        forward = fmin(forward, evaluate(&device, NULL, shares));
        both = fmin(both, evaluate(&device, gradient, shares));
    }
    for (int f = 0; f < BAND; f++) {
        printf("value=%.8g\n", shares[0][f]);
        worst[0] = fmin(worst[0], shares[0][f]);
        worst[1] = fmax(worst[1], shares[1][f]);
    }
    printf("transmission_db=%.4f reflection_db=%.2f forward=%g seconds=%g\n", 10 * log10(worst[0]),
           10 * log10(worst[1]), forward, both);
    awc_design_destroy(device.design);
    free(gradient);
    return 0;
}

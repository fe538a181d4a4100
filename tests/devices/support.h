/* What the device tests share: short forms of common set-ups, and exact answers. */
#ifndef AWC_TESTS_DEVICES_SUPPORT_H
#define AWC_TESTS_DEVICES_SUPPORT_H

#include "awc/awc.h"
#include "support/reading.h"

#include <complex.h>

#define PI 3.14159265358979323846
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The share of the peak at which the tests' grids adapt, well below the errors that they allow. */
#define THRESHOLD 1e-5

/* A simulation of [-x, x] x [-z, z] on tiles, with a PML all round. */
awc_maxwell *new_simulation(bool te, double x, double z, double resolution, double pml);

awc_geometry *new_geometry(void);

/* Hands a geometry to the simulation, and destroys it. */
void give_geometry(awc_maxwell *maxwell, awc_geometry *geometry);

/* Gives it a geometry of one box. */
void give_box(awc_maxwell *maxwell, double x0, double z0, double x1, double z1,
              awc_material material);

awc_component out_of_plane(bool te);

/* A Gaussian pulse from a point. */
awc_source *add_pulse(awc_maxwell *maxwell, awc_component component, double x, double z,
                      double frequency, double bandwidth);

double field_at(awc_maxwell *maxwell, awc_component component, double x, double z);
double complex spectrum_of(awc_source *source, double frequency);

/* The Hankel function of the first kind. */
double complex hankel(int order, double x);

/* The larger of two errors; NaN wins. */
double worse(double a, double b);

/* Fails unless the error is within its limit. Prints both, so that the log of a run is a table of
 * the accuracy. The name is formatted as by printf. */
void expect_error(double error, double limit, const char *name, ...) AWC_PRINTF(3, 4);

#endif

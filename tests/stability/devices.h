/* Seeded random devices, in units of the finest cell. */
#ifndef AWC_TESTS_STABILITY_DEVICES_H
#define AWC_TESTS_STABILITY_DEVICES_H

#include "awc/awc.h"
#include "support/reading.h"

typedef struct random_device {
    awc_polarization polarization;
    awc_integrator integrator;
    int order;
    double size[2], pml;
    double cladding, core; /* permittivities */
    double frequency;
    double width, centre, tilt; /* of a guide that runs through the PML on both sides */
    int obstacles;
    bool nested;   /* it has levels */
    bool frozen;   /* level regions fix the grid */
    uint64_t seed; /* for the obstacles and the regions */
} random_device;

random_device draw_device(int number);

/* The device without a source or a field. The caller destroys it. */
awc_maxwell *create_device(const random_device *device, awc_grid grid);

/* Sends a pulse down the guide. */
void light_device(const random_device *device, awc_maxwell *maxwell);

/* The time that light in the core takes to cross the domain. */
double crossing_time(const random_device *device);

#endif

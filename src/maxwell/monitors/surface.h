/* A flux monitor at one frequency, as the currents that radiate what leaves it. */
#ifndef AWC_MAXWELL_MONITORS_SURFACE_H
#define AWC_MAXWELL_MONITORS_SURFACE_H

#include "maxwell/monitors/monitors.h"
#include "wavelet/filters.h"

#include <complex.h>

/* A quadrature point. Its values are real, fixed combinations of the monitor's transforms. */
typedef struct awc_element {
    double at[2], normal[2];
    double complex u, v; /* times the length; v is over the admittance, so a leaving wave has u */
    /* u is the sum of these weights times the transforms from a point on, and v likewise. */
    int64_t first;
    double weights[2 * AWC_MAX_ORDER];
} awc_element;

typedef struct awc_surface {
    const awc_spectrum *spectrum;
    int64_t index; /* of the frequency */
    double wavenumber, admittance;
    int periodic; /* the axis whose period the monitor spans, or -1 */
    int64_t count;
    awc_element *elements; /* mirror images in walls included; to be freed also after a failure */
} awc_surface;

/* Refuses a monitor that far fields cannot be had from, and warns of a doubtful one. */
awc_status awc_surface_create(awc_spectrum *spectrum, int64_t index, awc_surface *surface);

/* How far a point lies outside a box or in front of a line. Past a wall, that is its image's. */
double awc_surface_clearance(const awc_surface *surface, const double point[2]);

#endif

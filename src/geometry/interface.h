/* Finding the interfaces round a point, in the frame's coordinates. Periods and mirrors go on past
 * the grid, and pixels have interfaces as shapes do. */
#ifndef AWC_GEOMETRY_INTERFACE_H
#define AWC_GEOMETRY_INTERFACE_H

#include "geometry/scene.h"

#include <complex.h>

typedef struct awc_search {
    const awc_scene *scene;
    double omega;      /* at which permittivities are taken */
    double resolution; /* a length; a thinner film may be missed */
    bool metals_only;  /* an interface counts only if the permittivity changes its sign there */
} awc_search;

typedef struct awc_interface {
    double distance;
    double normal[2];          /* towards the point */
    double complex own, other; /* the permittivities at the point, and behind the interface */
} awc_interface;

double complex awc_search_permittivity(const awc_search *search, const double point[2]);

/* How far it is along a unit vector to the next interface, or infinity if that is past `reach`.
 * The place at that distance lies just behind it. */
double awc_search_ray(const awc_search *search, const double from[2], const double direction[2],
                      double reach);

/* Returns whether there is one within `reach`. */
bool awc_search_nearest(const awc_search *search, const double point[2], double reach,
                        awc_interface *nearest);

#endif

/* The errors that surfaces add to those of the bulk: of skin depths, of small bodies, and of points
 * beside an interface. One estimate gives both the resolution and the warnings. */
#ifndef AWC_MAXWELL_SURFACE_ERROR_H
#define AWC_MAXWELL_SURFACE_ERROR_H

#include "maxwell/simulation.h"

/* The least resolution, from `least` on, at which they stay within a relative error, or within the
 * usual one for 0. What only a huge grid would mend is left to the warnings. `scene` may be on any
 * grid, and the simulation has sources. */
double awc_surface_resolution(const awc_maxwell *maxwell, const awc_scene *scene, double error,
                              double least);

/* The thickness that the tolerance asks of a PML which a metal's edge runs into, or 0. */
double awc_plasmon_pml(const awc_maxwell *maxwell);

/* Warns of what exceeds that error by far on the simulation's own grid. */
void awc_review_surfaces(const awc_maxwell *maxwell, double error);

#endif

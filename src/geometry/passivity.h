/* Whether terms of either sign add up to a material without gain. */
#ifndef AWC_GEOMETRY_PASSIVITY_H
#define AWC_GEOMETRY_PASSIVITY_H

#include "geometry/shape.h"

/* Fails, naming the frequency, if the medium has gain.
 *
 * Published fits with a negative strength are often passive only where they were fitted: that of
 * crystalline silicon in the visible has a little gain in the infrared. So a slight gain far below
 * all resonances is let through, and left to a warning. */
awc_status awc_medium_check_passive(const awc_geometry *geometry, const awc_medium *medium);

/* Widens the bounds on gain to cover the medium's. */
void awc_medium_bound_gain(const awc_geometry *geometry, const awc_medium *medium,
                           awc_scene_bounds *bounds);

bool awc_medium_has_negative_term(const awc_geometry *geometry, const awc_medium *medium);

#endif

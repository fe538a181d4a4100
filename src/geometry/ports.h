/* Which ends of guides are ports. */
#ifndef AWC_GEOMETRY_PORTS_H
#define AWC_GEOMETRY_PORTS_H

#include "geometry/ends.h"

/* The ends at which light could leave a device, clockwise: its ports, and those that are doubtful.
 * The caller frees the items, also after a failure. */
awc_status awc_find_open_ends(const awc_context *context, const awc_geometry *geometry,
                              awc_guide_ends *ends);

#endif

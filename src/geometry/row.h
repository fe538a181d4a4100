/* One grid line of a scene, as a scene of its own. */
#ifndef AWC_GEOMETRY_ROW_H
#define AWC_GEOMETRY_ROW_H

#include "geometry/conductors.h"

/* A scene of AWC_PATCH_SIDE grid lines, all of which have the materials of the line of `scene`
 * whose index along `across` is `index`. `scene` must outlive it. */
awc_status awc_scene_create_row(const awc_scene *scene, int across, int64_t index, awc_scene **row);

/* The same for perfect conductors. `row` is zeroed, and to be released also after a failure. */
awc_status awc_conductors_create_row(const awc_conductors *conductors, int across, int64_t index,
                                     awc_conductors *row);

#endif

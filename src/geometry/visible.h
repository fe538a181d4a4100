/* What the layers of a scene leave in sight of each other. */
#ifndef AWC_GEOMETRY_VISIBLE_H
#define AWC_GEOMETRY_VISIBLE_H

#include "geometry/layout.h"

enum { AWC_MAX_VISIBLE_PARTS = 32 };

/* Fills the scene's `layer_ranks`, once its layers have their tree. */
awc_status awc_scene_rank_nodes(awc_scene *scene);

/* The parts of a layer's edge that are left when those well inside a higher layer are cut away.
 * A part may still be hidden, and may end anywhere under a higher layer. Returns their number. */
int awc_edge_visible_parts(const awc_scene *scene, const awc_layer *layer, const awc_edge *edge,
                           awc_edge parts[AWC_MAX_VISIBLE_PARTS]);

#endif

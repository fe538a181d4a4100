/* Halos at mirrors and uneven periods, which are most of the halos of a small cell. */
#ifndef AWC_FOREST_FOLD_H
#define AWC_FOREST_FOLD_H

#include "forest/forest.h"

/* A quicker awc_node_halo() for planes whose values all lie on their own level, as they are or with
 * the other sign. It returns false for any others. Past the reach of the tile's points, `line` gets
 * finite values without meaning. */
bool awc_node_fold_halo(const awc_forest *forest, const awc_node *node, int slot, int axis,
                        const void *line[3], awc_plane room[3]);

#endif

/* Going through the tiles of all ranks in key order, without any rank holding their list. */
#ifndef AWC_FOREST_RANKS_WALK_H
#define AWC_FOREST_RANKS_WALK_H

#include "forest/forest.h"

/* Returns true to stop. */
typedef bool (*awc_walk_fn)(awc_node *node, void *user);

/* Visits every rank's part of a list, on every rank; false if any rank's visit stopped. On a forest
 * that is spread it shows copies of the nodes, whose links lead nowhere. With `state` those are
 * whole records, with the blocks of the state alone. */
bool awc_forest_walk(const awc_forest *forest, awc_node_list list, bool state, awc_walk_fn visit,
                     void *user);

/* A record to load another rank's tile into, with blocks for its state. It lasts until a walk. */
awc_node *awc_forest_stand_in(const awc_forest *forest);

#endif

/* Turning the wanted set into the grid: creating and dropping tiles, and linking them. */
#ifndef AWC_FOREST_REBUILD_H
#define AWC_FOREST_REBUILD_H

#include "forest/forest.h"

/* New tiles are fresh and zero. A failure leaves the old grid. Afterwards the wanted set must be
 * cleared before it is used again. */
awc_status awc_forest_rebuild(awc_forest *forest);

/* The same in steps. The list that the first makes is for one of the others; after a failure, for
 * the last. */
awc_status awc_forest_create_wanted(awc_forest *forest, awc_node_list *list);
void awc_forest_adopt(awc_forest *forest, awc_node_list list);
void awc_forest_discard(awc_forest *forest, awc_node_list list);

/* Predicts the state of the fresh tiles from their parents, which must be up to date. */
void awc_forest_fill_fresh(awc_forest *forest);

#endif

/* A single tile: its life, its blocks and its extent. */
#ifndef AWC_FOREST_NODE_H
#define AWC_FOREST_NODE_H

#include "forest/forest.h"

/* The tile is fresh, and not yet linked. */
awc_status awc_node_create(awc_forest *forest, awc_place place, awc_node **node);
void awc_node_destroy(awc_forest *forest, awc_node *node);

/* Gives a slot a block of zeros, unless it has a block. */
awc_status awc_node_add_block(awc_forest *forest, awc_node *node, int slot);

/* Zeroes a block's points outside the grid, and on the mirrors where `slot` is odd, unless that is
 * -1. */
void awc_node_clip(const awc_forest *forest, const awc_node *node, int slot, void *values);

/* Copies the orthants that no child covers, and counts their points inside the grid. */
void awc_node_copy_own(const awc_forest *forest, const awc_node *node, void *to, const void *from);
int awc_node_own_points(const awc_forest *forest, const awc_node *node);

#endif

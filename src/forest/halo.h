/* All traffic between tiles: halos, reads of any part of a level, prediction and injection. */
#ifndef AWC_FOREST_HALO_H
#define AWC_FOREST_HALO_H

#include "forest/forest.h"

/* Sets `line` to a slot's block with the blocks before and after it along `axis`. Of those, only
 * the strips within the reach hold values. `room` has space for three blocks. */
void awc_node_halo(const awc_forest *forest, const awc_node *node, int slot, int axis,
                   const void *line[3], void *room);

/* Predicts the points within `width` of a tile, which is even and at most 8, in the absent tile
 * that lies `step` from it. Along x it always takes 8. The tile's parent must not be near a fold.
 */
void awc_node_predict_near(const awc_forest *forest, const awc_node *node, int slot,
                           const int step[3], int width, void *out);

/* Copies up to 16 points a side of a level, anywhere, into `out` with a block's strides. */
void awc_forest_read(const awc_forest *forest, int slot, int shift, const int64_t *first,
                     const int *count, void *out);

/* The same for AWC_REAL_PART or AWC_IMAGINARY_PART. A real forest ignores `part`. */
void awc_forest_read_part(const awc_forest *forest, int64_t part, int slot, int shift,
                          const int64_t *first, const int *count, void *out);

/* Predicts a whole block from the level below. */
void awc_forest_predict(const awc_forest *forest, int slot, awc_place place, void *out);

/* Copies a slot's even points to the parent, which must exist, if that has the block. */
void awc_node_inject(const awc_forest *forest, const awc_node *node, int slot);

/* The same for all the state, if there is a parent. */
void awc_node_inject_state(const awc_forest *forest, const awc_node *node);

#endif

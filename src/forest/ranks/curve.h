/* The space-filling curve along which tiles are dealt out: Morton's, through their first corners.
 * So a tile lies with its first child, and few tiles have a parent on another rank. */
#ifndef AWC_FOREST_RANKS_CURVE_H
#define AWC_FOREST_RANKS_CURVE_H

#include "forest/place.h"

typedef struct awc_curve_item {
    uint64_t position, cost;
} awc_curve_item;

uint64_t awc_curve_position(int dimension, awc_place place);

/* Rank r has the positions from starts[r] up to the next rank's start, and starts[0] is 0. */
int awc_curve_owner(const uint64_t *starts, int ranks, uint64_t position);

/* Sorts a stretch of the curve, which follows a cost of `before` out of `total`, and sets the
 * starts that fall in it so that all ranks get the same cost. It leaves the others. */
void awc_curve_split(awc_curve_item *items, int64_t count, uint64_t before, uint64_t total,
                     int ranks, uint64_t *starts);

#endif

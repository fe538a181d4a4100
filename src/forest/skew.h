/* Blocking in time: many sweeps in one pass over a complete level that is too large for the cache.
 *
 * The tiles with one index along an axis are a slab. Each sweep follows the one before it a slab
 * behind, on tiles that are still in the cache, so memory is read once for all of them. A sweep may
 * read what the one before wrote on a tile and its neighbours, and must write nothing else. */
#ifndef AWC_FOREST_SKEW_H
#define AWC_FOREST_SKEW_H

#include "forest/forest.h"

enum { AWC_MOST_SKEWED = 16 };

/* One tile's part in sweep number `sweep`, and the tiles that this thread meets next and soon. */
typedef struct awc_skewed_turn {
    int sweep, axis; /* along which the pass moves */
    const awc_node *node, *next, *soon;
} awc_skewed_turn;

typedef void (*awc_skewed_fn)(const void *job, const awc_skewed_turn *turn);

/* How many sweeps a pass should take: an even number, or 0 where passes would not pay. */
int awc_skew_depth(const awc_forest *forest);

/* Takes up to that many sweeps on all threads. */
void awc_skew_sweeps(awc_forest *forest, int sweeps, awc_skewed_fn take, const void *job);

#endif

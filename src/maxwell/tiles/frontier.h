/* Following the wave on a grid of one level, which only has to tell lit tiles from dark ones. */
#ifndef AWC_MAXWELL_TILES_FRONTIER_H
#define AWC_MAXWELL_TILES_FRONTIER_H

#include "maxwell/tiles/tiles.h"

/* The most surveys that a dark tile outlives. */
enum { AWC_MAX_REPRIEVE = 2 };

/* The field below which a place counts as dark, on any grid. */
double awc_tiles_cutoff(const awc_tiles *grid);

/* Adds the tiles that the wave is about to enter, and now and then drops those that it has left. */
awc_status awc_tiles_move_frontier(awc_tiles *grid, double time);

#endif

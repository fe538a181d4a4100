/* What a tile's fields call for. */
#ifndef AWC_MAXWELL_TILES_JUDGE_H
#define AWC_MAXWELL_TILES_JUDGE_H

#include "maxwell/tiles/tile.h"

/* The error, as a share of the peak, that is worth a warning if a level is withheld. */
#define AWC_PRESSING 0.02

/* The threshold, in the units of the fields. */
double awc_tiles_threshold(const awc_tiles *grid);
/* The size of detail that calls for a level. */
double awc_tiles_tolerance(const awc_tiles *grid);
/* Sets the magnitudes, and leaves the tile's part of the peak in its node's `partial`. */
void awc_tile_measure(const awc_tiles *grid, awc_tile *tile);
double awc_tiles_path(const awc_tiles *grid, double time);
/* The largest detail of u on a tile, over that of a checkerboard of height 1. */
double awc_tile_roughness(const awc_tiles *grid, const awc_tile *tile);
/* Marks the squares of a measured tile. `path` points to what awc_tiles_path() gave. */
void awc_tile_judge(const awc_tiles *grid, awc_tile *tile, const void *path);

#endif

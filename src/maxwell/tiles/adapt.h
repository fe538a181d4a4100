/* Choosing the grid, at the start and as the wave moves. */
#ifndef AWC_MAXWELL_TILES_ADAPT_H
#define AWC_MAXWELL_TILES_ADAPT_H

#include "maxwell/tiles/tile.h"

enum { AWC_BUFFER = 8 }; /* cells that a level reaches past what calls for it */
/* Sets `wanted` to what the present fields call for. */
awc_status awc_tiles_choose(awc_tiles *grid, double time);
awc_status awc_tiles_adapt(void *engine, double time, double time_step);

/* initial.c */
awc_status awc_tiles_initialize(awc_tiles *grid);

/* statics.c */
/* Whether a regrid at `time` is the first in a new period of the longest wave. A period is taken to
 * span `looks` regrids at least. */
bool awc_tiles_period_ends(const awc_tiles *grid, double time, double looks);
/* Whether no static field can be physical. */
bool awc_tiles_clears_statics(const awc_tiles *grid);
/* For a tile that was just measured. A resting one must come at every regrid. */
void awc_tile_clear_static(const awc_tiles *grid, awc_tile *tile, bool period_ends);
/* For all tiles, after a regrid at `time`. */
void awc_tiles_clear_statics(awc_tiles *grid, double time);

/* caps.c: warns after a regrid */
void awc_tiles_review_caps(const awc_tiles *grid);

#endif

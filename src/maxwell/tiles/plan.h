/* The tiles that the description calls for, whatever the fields are. */
#ifndef AWC_MAXWELL_TILES_PLAN_H
#define AWC_MAXWELL_TILES_PLAN_H

#include "maxwell/tiles/tiles.h"

awc_status awc_tiles_list_forced(awc_tiles *grid);

/* Whether the regions allow a tile's level at its place. */
bool awc_tiles_allow(const awc_tiles *grid, awc_place place);

/* Fails if the memory limit cannot hold this many tiles. */
awc_status awc_tiles_check_size(const awc_tiles *grid, double tiles);

/* Wants what regions, conductors and active sources call for. */
awc_status awc_tiles_want_pinned(awc_tiles *grid);

#endif

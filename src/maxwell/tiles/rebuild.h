/* Maxwell's side of the forest. */
#ifndef AWC_MAXWELL_TILES_REBUILD_H
#define AWC_MAXWELL_TILES_REBUILD_H

#include "maxwell/tiles/tiles.h"

/* Describes the model's grid to the forest, and opens that. */
awc_status awc_tiles_open_forest(awc_tiles *grid);

/* awc_forest_rebuild(), with a new schedule. */
awc_status awc_tiles_rebuild(awc_tiles *grid);

#endif

/* What the dual pair needs at a conducting side. */
#ifndef AWC_MAXWELL_TILES_WALL_H
#define AWC_MAXWELL_TILES_WALL_H

#include "maxwell/tiles/tile.h"

/* Completes a derivative along `axis` that was taken on mirrored values and scaled. */
void awc_tile_close_walls(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                          const awc_halo *halo, double scale, double *rate);
/* Takes the pattern `ripple` of the stencils out of u. */
void awc_tile_remove_ripple(const awc_tiles *grid, const awc_tile *tile, double *u);

#endif

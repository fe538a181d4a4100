/* What the dual pair needs at a conductor beyond mirrored halos; see stencils.c. A model with
 * metal closes its walls as it does that. */
#ifndef AWC_MAXWELL_TILES_WALL_H
#define AWC_MAXWELL_TILES_WALL_H

#include "maxwell/tiles/tile.h"

/* Sets the walls' part of grid->taps. */
void awc_tiles_set_up_walls(awc_tiles *grid);

/* Completes a derivative along `axis` that has its mirrored line. Its `extra` may come to lie in
 * `room`. */
void awc_tile_close_walls(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                          awc_derivative *derivative, awc_plane *room);

/* Takes the pattern `ripple` out of u. */
void awc_tile_remove_ripple(const awc_tiles *grid, const awc_tile *tile, awc_plane *u);

#endif

/* A tile's part in perfect conductors of any shape. */
#ifndef AWC_MAXWELL_TILES_CONDUCTORS_H
#define AWC_MAXWELL_TILES_CONDUCTORS_H

#include "maxwell/tiles/tile.h"

void awc_tile_find_metal(const awc_tiles *grid, awc_tile *tile);
/* Takes what conductors hide out of the tile's smoothed materials. */
void awc_tile_shield(const awc_tiles *grid, const awc_tile *tile, awc_patch *patch);
/* Whether px and pz differ in weight at a point, so that mixing them would not conserve energy. */
bool awc_tile_is_lopsided(const awc_tile *tile, int point);
/* Replaces a derivative along `axis` at the points that have rows of their own. It comes to point
 * to `sums` and `points`. */
void awc_tile_apply_rows(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                         awc_derivative *derivative, awc_plane *sums, awc_plane_bits points);
/* Lets a field decay over the time h, in a tile that `absorbs`. */
void awc_tile_absorb(const awc_tiles *grid, const awc_tile *tile, double h, awc_plane *values);
/* Scales an energy density by the open shares of the cells. */
void awc_tile_weigh_density(const awc_tiles *grid, const awc_tile *tile, double *density);
awc_status awc_tiles_want_metal(awc_tiles *grid);

#endif

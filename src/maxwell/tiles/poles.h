/* The poles of a tile. */
#ifndef AWC_MAXWELL_TILES_POLES_H
#define AWC_MAXWELL_TILES_POLES_H

#include "kernels/poles.h"
#include "maxwell/tiles/tile.h"

/* Gives a tile the rest of a pole's blocks, once it has the strengths. */
awc_status awc_tile_add_pole(awc_tiles *grid, awc_tile *tile, int pole);
/* Whether it holds the edge of a Drude metal in TE. */
bool awc_tile_has_plasmons(const awc_tiles *grid, const awc_tile *tile);
/* A dispersive tile's part in the sweep of E, which loses its currents, and of H. */
void awc_tile_advance_charges(const awc_tiles *grid, const awc_tile *tile, double h,
                              const awc_current_sink *sink);
void awc_tile_advance_currents(const awc_tiles *grid, const awc_tile *tile, double h);
/* That of Debye poles, before and after the update of E, which must use the inverse in `kept`. */
void awc_tile_begin_relaxation(const awc_tiles *grid, const awc_tile *tile, double h,
                               awc_plane *const e[2], awc_plane *const rate[2],
                               awc_relaxation *kept);
void awc_tile_end_relaxation(const awc_tiles *grid, const awc_tile *tile, double h,
                             awc_plane *const e[2], const awc_relaxation *kept);

#endif

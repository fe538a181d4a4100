/* How tiles hold their values: in which precision, and in which units.
 *
 * A float has too little range for a pole's charge in square metres, so blocks, and all that the
 * kernels are given, are in units of the grid's own. Both are powers of two, and round nothing. */
#ifndef AWC_MAXWELL_TILES_VALUES_H
#define AWC_MAXWELL_TILES_VALUES_H

#include "maxwell/tiles/tiles.h"

#define AWC_ZERO_PLANE ((const awc_plane *)(const void *)awc_zero_block)

/* One value of a plane or row, as it is stored. The kernels `widen` and `narrow` convert many. */
static inline double awc_value(const awc_tiles *grid, const void *values, int at) {
    return grid->model->single ? ((const float *)values)[at] : ((const double *)values)[at];
}

static inline void awc_set_value(const awc_tiles *grid, void *values, int at, double value) {
    if (grid->model->single)
        ((float *)values)[at] = (float)value;
    else
        ((double *)values)[at] = value;
}

static inline void awc_zero_plane(const awc_tiles *grid, awc_plane *plane) {
    memset(plane, 0, grid->forest.blocks.size);
}

/* Picks the kernels and the unit of length, and gives the kernels their stencils. */
void awc_tiles_choose_kernels(awc_tiles *grid);

/* Sets the unit of the fields from their rough size, before any is stored. */
void awc_tiles_choose_field_unit(awc_tiles *grid, double size);

/* What a stored 1 means in the caller's units, in a slot of the state or of a pole's strength. */
double awc_slot_unit(const awc_tiles *grid, int slot);

#endif

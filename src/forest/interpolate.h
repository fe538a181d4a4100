/* Values between the points. Positions lie inside the grid, in finest cells from point 0. */
#ifndef AWC_FOREST_INTERPOLATE_H
#define AWC_FOREST_INTERPOLATE_H

#include "forest/forest.h"

/* The finest level with a tile at a position, or -1 where the values are zero or another rank's. */
int awc_forest_shift_at(const awc_forest *forest, const double *position);

/* Interpolates on a level, from 2N points along each axis. */
double awc_forest_interpolate(const awc_forest *forest, int slot, int shift,
                              const double *position);
double awc_forest_interpolate_part(const awc_forest *forest, int64_t part, int slot, int shift,
                                   const double *position);

#endif

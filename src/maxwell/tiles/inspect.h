/* Reading the tiles. These are calls of awc_engine. */
#ifndef AWC_MAXWELL_TILES_INSPECT_H
#define AWC_MAXWELL_TILES_INSPECT_H

#include "maxwell/engine.h"

awc_status awc_tiles_sample(void *engine, int field, int64_t count, const double (*positions)[2],
                            double *values);
awc_status awc_tiles_energy(void *engine, bool stored, double *energy);
double awc_tiles_largest_u(void *engine);
bool awc_tiles_is_finite(void *engine);
bool awc_tiles_is_still(void *engine);
bool awc_tiles_visit_points(void *engine, awc_point_fn visit, void *user);
bool awc_tiles_visit_tiles(void *engine, awc_tile_fn visit, void *user);

#endif

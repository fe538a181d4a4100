/* Dissipation beside level jumps. */
#ifndef AWC_MAXWELL_TILES_DISSIPATE_H
#define AWC_MAXWELL_TILES_DISSIPATE_H

#include "maxwell/tiles/tiles.h"

/* Comes before the step that awc_tiles_dissipate() ends, and holds the work blocks until then. */
void awc_tiles_prepare_dissipation(awc_tiles *grid, double time_step);
void awc_tiles_dissipate(void *engine, double time_step);

#endif

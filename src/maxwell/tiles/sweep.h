/* Advancing the fields. These are calls of awc_engine. */
#ifndef AWC_MAXWELL_TILES_SWEEP_H
#define AWC_MAXWELL_TILES_SWEEP_H

#include "maxwell/tiles/tiles.h"

void awc_tiles_stage(void *engine, double length_p, double length_u);
void awc_tiles_sweep(void *engine, awc_group group, double length);

/* Chooses what each turn prefetches, once the schedule is ordered. */
void awc_tiles_plan_prefetches(awc_tiles *grid);

#endif

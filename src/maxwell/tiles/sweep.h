/* Advancing the fields. These are calls of awc_engine. */
#ifndef AWC_MAXWELL_TILES_SWEEP_H
#define AWC_MAXWELL_TILES_SWEEP_H

#include "maxwell/tiles/tiles.h"

void awc_tiles_stage(void *engine, double length_p, double length_u);
void awc_tiles_sweep(void *engine, awc_group group, double length);

/* A sweep to be taken later. */
typedef struct awc_sweep {
    awc_group group;
    double length;
    bool driven;          /* one of the group's drives is active */
    const double *drives; /* the values of the driven points, or NULL for the present ones */
} awc_sweep;

awc_sweep awc_tiles_describe_sweep(const awc_tiles *grid, awc_group group, double length);

/* Takes whole stages in one pass; see forest/skew.h. */
void awc_tiles_take_sweeps(awc_tiles *grid, const awc_sweep *sweeps, int count);

/* Chooses what each turn prefetches, once the schedule is ordered. */
void awc_tiles_plan_prefetches(awc_tiles *grid);

#endif

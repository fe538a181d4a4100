/* The tile engine's state: Maxwell's equations on a forest of tiles (forest/forest.h). The full
 * grid is its coarsest level, complete.
 *
 * Every point is advanced by the finest tile that holds it. A sweep reads one group of fields and
 * writes the other, so its tiles may be taken in any order, on any thread. */
#ifndef AWC_MAXWELL_TILES_TILES_H
#define AWC_MAXWELL_TILES_TILES_H

#include "forest/schedule.h"
#include "maxwell/model.h"

/* One point of a drive. */
typedef struct awc_drive_point {
    uint64_t key; /* of its tile */
    const awc_drive *drive;
    int64_t item;
    int point;
    int run; /* how many points of its drive the tile has from this one on */
} awc_drive_point;

/* The model's stencils in the precision of the kernels. */
typedef struct awc_taps {
    awc_plane_row derivative[2], dissipation, detail, ripple;
    awc_wall_weights wall[2][2][2]; /* [axis][side][group] */
} awc_taps;

typedef struct awc_tiles {
    awc_forest forest;
    awc_schedule schedule;
    const awc_model *model;
    const awc_context *context;
    const struct awc_stencil_kernels *kernels;
    const struct awc_medium_kernels *pointwise;
    const struct awc_pole_kernels *poles;
    const awc_scene_bounds *bounds;
    double length_unit, field_unit; /* of what is stored; see values.h */
    awc_taps taps;

    awc_patch *patch;
    awc_drive_point *driven; /* in key order */
    int64_t driven_count;
    struct awc_backlog *backlog; /* NULL unless stages are postponed */
    uint64_t *forced;            /* keys that regions call for */
    int64_t forced_count, forced_capacity;

    double peak;                           /* the largest magnitude so far */
    double strongest;                      /* on one level: the same since the latest survey */
    double regrid_time;                    /* of the latest look at the details */
    int step_shift;                        /* the level that a free step is made for */
    double step_shift_time;                /* when that level was last present */
    double unfiltered[AWC_MAX_DEPTH + 1];  /* time since each level's latest dissipation */
    double dissipation[AWC_MAX_DEPTH + 1]; /* each level's weight in the present step, or 0 */
} awc_tiles;

static inline double awc_tiles_spacing(const awc_tiles *grid, int axis, int shift) {
    return grid->model->axis[axis].spacing * (double)((int64_t)1 << shift);
}

#endif

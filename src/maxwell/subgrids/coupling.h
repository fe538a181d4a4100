/* The terms that pass the field between a subgrid and the main grid.
 *
 * With v = sin(theta) w on the subgrid and V = cos(theta) w on the main grid, the product rule
 * turns any derivative of the field w into
 *
 *     sin(theta) w' = v' - theta' V,    cos(theta) w' = V' + theta' v.
 *
 * So each grid runs as if it were alone, driven by the other across the ramps. V is interpolated to
 * the subgrid, and v comes back by the transpose. The two terms are then skew, and conserve the sum
 * of the grids' energies whatever the materials are: unlike a level jump, this needs no filter, and
 * may cross a guide. What the grids disagree on goes into the other combination of v and V, which
 * the subgrid's PML absorbs. */
#ifndef AWC_MAXWELL_SUBGRIDS_COUPLING_H
#define AWC_MAXWELL_SUBGRIDS_COUPLING_H

#include "kernels/resample.h"
#include "maxwell/subgrids/extent.h"
#include "maxwell/tiles/window.h"

enum { AWC_MAIN, AWC_FINE };

/* The factors along an axis that multiply the interpolation. */
typedef enum awc_factor { AWC_ONE, AWC_RAMP, AWC_SLOPE, AWC_FACTORS } awc_factor;

/* A point of a source's drive in the main grid's window. */
typedef struct awc_shared_point {
    const awc_drive *drive;
    int64_t item, offset;
    double cosine;
} awc_shared_point;

typedef struct awc_coupler {
    const awc_context *context;
    const struct awc_resample_kernels *kernels;
    awc_tiles *grids[2];
    awc_window windows[2];
    /* [to][axis][factor][whether the field is p along that axis, which a wall mirrors otherwise] */
    awc_sparse_matrix matrices[2][2][AWC_FACTORS][2];
    awc_shared_point *shared;
    int64_t shared_count;

    double *values[2][2], *rates[2][2]; /* [grid][component] */
    double *sines,
        *spread; /* on the subgrid, if there are shared points: sin(theta), and a drive */
    double *room[2];
    int64_t bytes;
} awc_coupler;

/* `first` is what awc_extent_lay_out() gave. Release it also after a failure. */
awc_status awc_coupler_set_up(awc_coupler *coupler, const awc_extent *extent,
                              const int64_t first[2], awc_tiles *main_grid, awc_tiles *fine_grid);
void awc_coupler_release(awc_coupler *coupler);

/* Whether a source is still on in the window. */
bool awc_coupler_is_driven(const awc_coupler *coupler);

/* Gives one group on each grid the terms from the other, over that grid's length. The other group
 * must be at one instant on both. The subgrid takes its share of the sources off the main grid. It
 * leaves what it read in `values`. */
void awc_coupler_kick(awc_coupler *coupler, awc_group group, const double lengths[2]);

#endif

/* The running integrals of one patch. Cells add to them in the order of the grid, so that a point
 * gets the same bits in whichever patch it is asked for. */
#ifndef AWC_GEOMETRY_SUMS_H
#define AWC_GEOMETRY_SUMS_H

#include "geometry/layout.h"
#include "geometry/sharpen.h"

/* Cell (i, k) adds to entries [k .. k + 5][i .. i + 5], and point (0, 0) is entry [FIRST][FIRST].
 * The entries round the patch feed the sharpening, and spare the loops their bounds checks. */
enum {
    AWC_RIM = 2 * AWC_SMOOTHING_REACH - 1,
    AWC_FIRST = AWC_SMOOTHING_REACH + AWC_REACH - 1,
    AWC_SUM_SIDE = AWC_CELL_SIDE + AWC_TAPS - 1
};
_Static_assert(AWC_SMOOTHING_REACH == AWC_REACH + AWC_SHARPEN_REACH, "the two stages add up");

/* Normals that agree less than this fade to no direction, as at a square corner. */
#define AWC_FULL_AGREEMENT 0.7

typedef struct awc_cell_fills {
    awc_fill at[AWC_CELL_SIDE][AWC_CELL_SIDE]; /* [z][x] */
} awc_cell_fills;

/* What lies under the kernel. */
typedef struct awc_mean_line {
    double mean[2][AWC_SUM_SIDE]; /* of the permittivity, and of its inverse */
    double least[AWC_SUM_SIDE], largest[AWC_SUM_SIDE];
} awc_mean_line;

typedef struct awc_sum_row {
    awc_mean_line line;
    double normal[3][AWC_SUM_SIDE]; /* xx, xz and zz of n n^T, over the interfaces nearby */
    double along[AWC_SUM_SIDE], across[AWC_SUM_SIDE]; /* the inverse permittivity at them */
    double turn[AWC_SUM_SIDE];                        /* see awc_sharpening */
    const awc_layer *sampled[AWC_SUM_SIDE];           /* the profile whose value `sample` holds */
    double sample[AWC_SUM_SIDE];
} awc_sum_row;

typedef struct awc_sums {
    const awc_scene *scene;
    awc_patch *patch;
    double first[2], stride; /* in finest cells */
    int count[2];
    int cell[2]; /* the one being added */
    awc_sum_row rows[AWC_SUM_SIDE];
} awc_sums;

/* The integrals of the kernels of a cell's taps over a part of it, as [z tap][x tap]. */
typedef struct awc_weights {
    double taps[AWC_TAPS][AWC_TAPS];
    double area; /* in cells */
} awc_weights;

/* The finest-grid index at which a cell starts. */
static inline double awc_cell_start(const awc_sums *sums, int axis, int cell) {
    return sums->first[axis] + (cell - AWC_SMOOTHING_REACH) * sums->stride;
}

/* Whether anything is averaged over boxes of one cell, and so needs the cells in quarters. */
static inline bool awc_sums_need_boxes(const awc_sums *sums) {
    return sums->scene->bounds.pole_count > 0 || sums->scene->bounds.max_conductivity > 0;
}

/* Adds to the box average of the cell's corner `corner`, which is 0 or 1 on each axis. */
void awc_sums_add_box(awc_sums *sums, awc_fill fill, const int corner[2], double area);

/* Adds a cell that holds more than one material. */
void awc_sums_add_mixed(awc_sums *sums);

/* Adds a share of a fill's conductivity to a point of a patch of `rows` rows. */
void awc_patch_add_losses(awc_fill fill, double share, int index, int rows, awc_patch *patch);

/* Turns the integrals into the patch's inverse permittivities. */
void awc_sums_finish(const awc_sums *sums);

enum { AWC_MEANS_SIDE = AWC_PATCH_SIDE + 2 * AWC_SHARPEN_REACH };

/* A patch of a design's zone that starts at a multiple of its side. Pixels are slow to smooth, and
 * a gradient needs them for both runs and then in reverse, so the results are kept. */
typedef struct awc_zone_patch {
    bool filled, conducts, dispersive;
    double inverse[3][AWC_PATCH_POINTS], conductivity[AWC_PATCH_POINTS]; /* as in awc_patch */
    double along[AWC_PATCH_POINTS], across[AWC_PATCH_POINTS];
    double means[AWC_MEANS_SIDE][AWC_MEANS_SIDE][2]; /* [z][x][A, B], with the sharpening's rim */
} awc_zone_patch;

static inline int64_t awc_zone_patches(const awc_design_zone *zone, int axis) {
    return zone->high[axis] / AWC_PATCH_SIDE - zone->low[axis] / AWC_PATCH_SIDE + 1;
}

/* The patch that holds a point of a zone. `room` is to work in. */
const awc_zone_patch *awc_scene_zone_patch(awc_scene *scene, const awc_design_zone *zone,
                                           const int64_t point[2], awc_patch *room);

#endif

/* The running integrals of one patch. Cells add to them in the order of the grid, so that a point
 * gets the same bits in whichever patch it is asked for. */
#ifndef AWC_GEOMETRY_SUMS_H
#define AWC_GEOMETRY_SUMS_H

#include "geometry/layout.h"

/* Cell (i, k) adds to entries [k .. k + 5][i .. i + 5], and point (0, 0) is entry [5][5]. The rim
 * spares the loops their bounds checks. */
enum {
    AWC_RIM = AWC_TAPS - 1,
    AWC_CELL_SIDE = AWC_PATCH_SIDE + AWC_RIM,
    AWC_SUM_SIDE = AWC_CELL_SIDE + AWC_RIM
};

typedef struct awc_sum_row {
    double mean[AWC_SUM_SIDE], inverse[AWC_SUM_SIDE]; /* of the permittivity, under the kernel */
    double box_mean[AWC_SUM_SIDE], box_inverse[AWC_SUM_SIDE];
    double least[AWC_SUM_SIDE], largest[AWC_SUM_SIDE];
    double normal[3][AWC_SUM_SIDE];         /* xx, xz and zz of n n^T, over the interfaces nearby */
    const awc_layer *sampled[AWC_SUM_SIDE]; /* the profile whose value `sample` holds */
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
    return sums->first[axis] + (cell - AWC_REACH) * sums->stride;
}

void awc_sums_clear(awc_sums *sums);

void awc_sums_add_kernel(awc_sums *sums, awc_fill fill, const awc_weights *weights);

/* Adds to the box average of the cell's corner `corner`, which is 0 or 1 on each axis. */
void awc_sums_add_box(awc_sums *sums, awc_fill fill, const int corner[2], double area);

/* Adds a piece of interface at `at`, from 0 to 1 across the cell. */
void awc_sums_add_normal(awc_sums *sums, const double at[2], const double tensor[3]);

/* Adds a cell that holds more than one material. */
void awc_sums_add_mixed(awc_sums *sums);

/* Adds a share of a fill's conductivity to a point of a patch of `rows` rows. */
void awc_patch_add_losses(awc_fill fill, double share, int index, int rows, awc_patch *patch);

/* Turns the integrals into the patch's inverse permittivities. */
void awc_sums_finish(const awc_sums *sums);

#endif

/* Perfect conductors on the finest grid; docs/method.md derives the scheme.
 *
 * A link joins two neighbouring points, and p is a weighted mean of the slopes of u on the links of
 * its grid line. With W the weights of p and m the masses of u,
 *
 *     dp/dt = G u,   m du/dt = -G' W p,
 *
 * which conserves m u^2 + W p^2 whatever G is. Near a surface G has short rows that end there. They
 * are made once, for the blocks of 16 x 16 points along it. While a model has metal, the conductors
 * at the ends of its grid are treated as metal too. */
#ifndef AWC_MAXWELL_METAL_METAL_H
#define AWC_MAXWELL_METAL_METAL_H

#include "geometry/conductors.h"
#include "kernels/tile.h"
#include "maxwell/model.h"

/* Blocks exist wherever a surface is within this many cells. Rows differ from the plain stencil up
 * to twice its reach from one, and the rest keeps level jumps and their dissipation away. */
enum { AWC_METAL_MARGIN = AWC_TILE + 2 * AWC_MAX_REACH };

/* Reading near a surface takes a square of this many points a side. */
enum { AWC_FIT_SIDE = 6, AWC_FIT_POINTS = AWC_FIT_SIDE * AWC_FIT_SIDE };

typedef struct awc_metal_point {
    double weight[AWC_FIELDS]; /* m and W, in cells; where one is 0, its field is too */
    /* To the next point along each axis. In TE the open share of the face between their cells, and
     * in TM the length up to the next point or the surface. */
    double link[2];
    double anchor[2]; /* from the point to an open place that stands for its u */
    double offset[2]; /* from the point to where px and pz lie along their axes */
    double spare;     /* the mass beyond what the time step needs; negative if it lacks some */
    double asked;     /* while mass is lent: the share of `spare` that borrowers ask for */
    /* The first points of a grid line that leaves a surface and runs on clear count 1, 2, ... from
     * a low end and -1, -2, ... from a high one; others have 0. In TE the surface is also flat and
     * square to the line, and lies `surface` from the point. */
    double surface[2];
    int8_t from_end[2];
    bool joined; /* its cell lies along a flat surface, and is part of the one before it */
    bool cut;    /* a surface may be within a cell of it */
} awc_metal_point;

/* One row of a derivative, in place of the stencil's. Its taps follow those of the row before. */
typedef struct awc_metal_row {
    int16_t point, taps;
} awc_metal_row;

typedef struct awc_metal_tap {
    double weight;
    int16_t block, point; /* the first is 0, 1 or 2 for below, the same and above */
} awc_metal_tap;

typedef struct awc_metal_rows {
    int64_t first, count, first_tap;
} awc_metal_rows;

typedef struct awc_metal_block {
    int64_t index[2];          /* of its first point, over 16 */
    awc_metal_rows rows[2][2]; /* [group][axis] */
    awc_metal_point *points;
} awc_metal_block;

/* Which points of the square round a position can be seen from it. */
typedef struct awc_metal_view {
    double position[2];
    uint64_t seen; /* a bit for each, and one more that marks the entry as filled */
} awc_metal_view;

typedef struct awc_metal {
    const awc_model *model;
    awc_conductors conductors;
    awc_metal_block *blocks; /* sorted by z, then x */
    awc_metal_point *points;
    awc_metal_row *rows;
    awc_metal_tap *taps;
    awc_metal_view *views; /* a cache, since monitors read the same places at every step */
    int64_t block_count, block_capacity, row_count, row_capacity, tap_count, tap_capacity;
    int64_t view_count;
    bool bends_in_pml[2]; /* some surface in the PML of an axis does not run along that axis */
} awc_metal;

/* The order of the blocks. */
static inline int awc_metal_compare_indices(const int64_t a[2], const int64_t b[2]) {
    const int axis = a[1] != b[1];
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

/* choice.c */
/* Sets model->metal if some shape counts as a perfect conductor at the sources' top frequency,
 * which is 0 without any, and warns of conductivities that the grid cannot do justice to. */
awc_status awc_metal_choose(awc_model *model, const awc_geometry *geometry,
                            const awc_scene_frame *frame, double frequency);
/* Refuses a plane wave whose box, given by its low and high corners, has a face on a conductor. */
awc_status awc_metal_check_faces(const awc_model *model, const double corners[2][2]);

/* blocks.c */
/* Builds everything from the conductors. */
awc_status awc_metal_build(awc_metal *metal);
void awc_metal_destroy(awc_metal *metal);
int64_t awc_metal_bytes(const awc_metal *metal);

/* lookup.c */
/* NULL far from every surface. */
const awc_metal_block *awc_metal_find_block(const awc_metal *metal, const int64_t index[2]);
/* The point at any index, across periods; NULL if no block holds it. */
awc_metal_point *awc_metal_find(const awc_metal *metal, const int64_t index[2]);
/* Its values, also where there is no block. Past a PML the last point repeats. */
const awc_metal_point *awc_metal_read(const awc_metal *metal, const int64_t index[2]);
/* Calls `visit` on the points of all blocks that lie in the grid. */
typedef void (*awc_metal_visit)(const awc_metal *metal, const int64_t index[2],
                                awc_metal_point *point);
void awc_metal_each(const awc_metal *metal, awc_metal_visit visit);

/* cells.c: sets the masses, links, anchors and ends that the geometry gives */
void awc_metal_cut_cells(const awc_metal *metal);

/* rows.c: sets the rest, and moves mass to the points that need it */
awc_status awc_metal_make_rows(awc_metal *metal);

/* fit.c */
/* Whether the interpolation at a position in finest cells would reach a surface. If so, this gives
 * the weights to use instead, by rows from the point `first` on. In a conductor they are 0. It
 * writes to a cache, so only one thread may call it. */
bool awc_metal_fit(const awc_metal *metal, int field, const double position[2], int64_t first[2],
                   double weights[AWC_FIT_POINTS]);
/* `weights` interpolate between `count` evenly spaced positions on a line, at the index `at`. If a
 * conductor parts those, they are replaced by weights from the same side. `metal` may be NULL. */
void awc_metal_confine(const awc_metal *metal, const double (*positions)[2], int count, double at,
                       double *weights);

#endif

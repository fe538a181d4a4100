/* The points grid: the adaptive wavelet collocation method of Li, Hiremath, Rieder and Freude.
 *
 * The names of the masks are the paper's. u is stepped on Mask0, which the threshold chooses. p is
 * stepped on Mask1, which adds the stencils that u's update reads. Mask2 adds those that p's update
 * reads, and u is interpolated onto it. Adapting interpolates everything from the previous Mask0.
 */
#ifndef AWC_MAXWELL_POINTS_POINTS_H
#define AWC_MAXWELL_POINTS_POINTS_H

#include "kernels/points.h"
#include "mask/pyramid.h"
#include "maxwell/engine.h"

/* What is stepped: the fields, then the PML's memory of each group's derivative along each axis.
 * The PML's psi is sigma times that memory, which unlike psi is as smooth as the fields, and so
 * can follow the grid by interpolation. */
enum { AWC_UNKNOWNS = AWC_FIELDS + 4 };

static inline int awc_memory_of(awc_group group, int axis) {
    return AWC_FIELDS + 2 * (int)group + axis;
}

static inline int awc_axis_of_memory(int memory) {
    return (memory - AWC_FIELDS) % 2;
}

static inline awc_group awc_group_of_unknown(int unknown) {
    return unknown < AWC_FIELDS ? awc_group_of(unknown) : (awc_group)((unknown - AWC_FIELDS) / 2);
}

/* The points that one group is stepped on. Arrays on them are in the mask's order. */
typedef struct awc_point_set {
    awc_mask *mask;
    awc_subset subset;
    int64_t length;        /* of those arrays, with their padding of zeros */
    double *absorption[2]; /* the PML's sigma along each axis */
} awc_point_set;

/* The inverse permittivity, on the set of the group that holds E. */
typedef struct awc_point_medium {
    double scale;       /* times the entries, or times the identity if they are NULL */
    double *inverse[3]; /* as in awc_patch */
    double *smoothed;   /* the same by slot, kept because smoothing is slow */
} awc_point_medium;

/* All that changes with Mask0. */
typedef struct awc_point_grid {
    awc_point_set set[2]; /* by group: Mask0 and Mask1 */
    awc_pyramid pyramid;  /* of Mask2 */
    awc_point_medium medium;
    double *state; /* the unknowns, one after another, and then the other arrays on the sets */
    int64_t state_length;
    double *unknown[AWC_UNKNOWNS];
    double *slope[2]; /* room for the derivative along each axis, on either set */
    int64_t *driven;  /* the numbers of the drives' points, one drive after another */
    int finest;       /* level of Mask0, counted from the coarsest */
    int64_t bytes;
} awc_point_grid;

typedef struct awc_points {
    const awc_model *model;
    /* The same with a conductor behind each PML. Zeros there would be a jump, with details on
     * every level. It serves for what happens at the ends, not for the absorption. */
    awc_model walled;
    const struct awc_point_kernels *kernels;
    awc_wavelet plan;
    awc_point_grid *grid;
    int shown;         /* the field that the pyramid holds on all of Mask2, or -1 */
    double adapted_at; /* the time of the latest look at the details */
    double peak;
    double *held;
    int64_t held_capacity;
} awc_points;

static inline awc_group awc_electric_group(const awc_model *model) {
    return model->te ? AWC_GROUP_P : AWC_GROUP_U;
}

static inline awc_point_set *awc_set_of(awc_point_grid *grid, int unknown) {
    return &grid->set[awc_group_of_unknown(unknown)];
}

static inline bool awc_has_pml(const awc_model *model, int axis) {
    return model->axis[axis].end[0] == AWC_END_PML || model->axis[axis].end[1] == AWC_END_PML;
}

/* grid.c */

/* Builds Mask1, Mask2 and zero fields on a closed Mask0, which it takes over in any case. */
awc_status awc_point_grid_create(const awc_points *points, awc_mask *mask0, awc_point_grid **grid);
void awc_point_grid_destroy(const awc_context *context, awc_point_grid *grid);

/* Fails if a grid on this mask would pass the memory limit for certain. */
awc_status awc_points_check_mask(const awc_points *points, const awc_mask *mask);

/* Puts an unknown on a grid's pyramid, with its symmetry in the walls. */
void awc_points_load(awc_points *points, awc_point_grid *grid, int unknown);

/* medium.c */

/* How many arrays the medium needs: 0 if it is uniform. */
int awc_medium_entries(const awc_model *model);

/* Fills in a new grid's absorption and medium, with what it can reuse of the present grid's. */
awc_status awc_points_fill_medium(const awc_points *points, awc_point_grid *grid);

/* initial.c */

awc_status awc_points_start(awc_points *points);

/* adapt.c */

/* The least magnitude of a significant coefficient. */
double awc_points_threshold(const awc_points *points);

/* Turns the significant points into a Mask0. */
awc_status awc_points_extend_mask(const awc_points *points, awc_mask *mask);

awc_status awc_points_regrid(awc_points *points);
awc_status awc_points_adapt(void *engine, double time, double time_step);

/* update.c */

/* Puts a field on the pyramid, interpolated to all of Mask2. */
void awc_points_show(awc_points *points, int field);

void awc_points_sweep(void *engine, awc_group group, double length);

/* inspect.c */

awc_status awc_points_sample(void *engine, int field, int64_t count, const double (*positions)[2],
                             double *values);
awc_status awc_points_energy(void *engine, bool stored, double *energy);
bool awc_points_visit(void *engine, awc_point_fn visit, void *user);

#endif

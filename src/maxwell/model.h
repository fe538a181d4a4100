/* A simulation with every default resolved: what the engines work from.
 *
 * Both polarisations are one system, in an out-of-plane field u and a rotated in-plane field p:
 *
 *     TM:  eps du/dt = div p + f,   dp/dt = grad u + f           u = Ey, px = -Hz, pz = Hx
 *     TE:  du/dt = div p + f,       dp/dt = M (grad u + f)       u = Hy, px = Ez, pz = -Ex
 *
 * f is the drives, and M the inverse permittivity in p's axes: Mxx = inverse_zz,
 * Mzz = inverse_xx, Mxz = -inverse_xz. Axis 0 is x and axis 1 is z. */
#ifndef AWC_MAXWELL_MODEL_H
#define AWC_MAXWELL_MODEL_H

#include "awc/maxwell.h"
#include "core/context.h"
#include "geometry/scene.h"
#include "maxwell/stencils.h"

enum { AWC_U, AWC_PX, AWC_PZ, AWC_FIELDS };

/* Where it says so, a field's number plus AWC_IMAGINARY stands for its imaginary part. */
enum { AWC_IMAGINARY = AWC_FIELDS, AWC_FIELD_PARTS = 2 * AWC_FIELDS };

#define AWC_NOT_FINITE "the field is no longer finite; check the amplitudes of fields and sources"

/* The two halves of the splitting. Each advances with the other frozen. */
typedef enum awc_group { AWC_GROUP_U, AWC_GROUP_P } awc_group;

typedef enum awc_end { AWC_END_PML, AWC_END_CONDUCTOR, AWC_END_PERIODIC } awc_end;

/* How a PML departs from a plain cubic, for which all of this is zero; see pml.h. */
typedef struct awc_pml_profile {
    double lead;   /* the inner part of its thickness, where dispersion fades and sigma is 0 */
    double growth; /* kappa sigma is strength d^3 exp(growth (d - 1)) at the depth d */
    double real_time, real_power; /* kappa is 1 + real_time d^real_power kappa sigma */
    double shift;                 /* added to the model's */
    bool plain_entry;             /* alpha is no higher there */
    bool undamped;                /* no edge of a dispersive material runs through it */
} awc_pml_profile;

/* Finest-grid point i lies at origin + i spacing. Points run from 0 to cells - 1, and to `cells`
 * if the high end is a conductor; fields are zero past a PML. A conductor lies on its end point.
 * `cells` is a multiple of the coarsest level's stride. */
typedef struct awc_axis {
    double origin, spacing;
    int64_t cells;
    awc_end end[2];
    bool magnetic[2];    /* the conductor there is a magnetic one */
    double edge[2];      /* of the domain proper */
    double thickness[2]; /* over which the PML's absorption rises */
    double strength[2];  /* the absorption there */
    awc_pml_profile profile[2];
} awc_axis;

/* One component at t = 0, as the caller gave it. */
typedef struct awc_initial {
    awc_field_fn function;
    void *user;
    double *values; /* x runs fastest */
    int64_t count[2];
} awc_initial;

typedef struct awc_region {
    double low[2], high[2];
    int lowest, highest;
} awc_region;

/* A box that is to have `factor` times the resolution. */
typedef struct awc_subgrid_request {
    double low[2], high[2];
    int factor;
} awc_subgrid_request;

/* Terms f for one field at distinct finest-grid points. The front refreshes `values` before each
 * sweep of that field. An active drive needs its points on the grid at the finest level; once it
 * is inactive it stays so, and is ignored. */
typedef struct awc_drive {
    int field;
    bool imaginary; /* it drives that part */
    bool active;
    int64_t count;
    int64_t (*index)[2];
    double *values;
} awc_drive;

typedef struct awc_model {
    awc_context context;
    bool unshared; /* each rank has the whole grid */
    awc_grid grid;
    bool te, dual, fourth;
    bool single;         /* the tiles hold floats */
    double driven_field; /* roughly how strong the sources make the field, or 0 */
    int order;
    awc_stencils stencils;
    int min_level, max_level; /* level j has every 2^(max_level - j)-th finest point */
    awc_axis axis[2];
    bool bloch[2];         /* a periodic axis has a phase, so the fields are complex */
    double wave_vector[2]; /* in cycles per unit length */
    double pml_shift;      /* the least alpha; see pml.h */
    double threshold;
    bool relative; /* to the largest magnitude so far */
    /* Of the fields, or 0 if they may have a static part. */
    double longest_period;
    double ringing_time;    /* a field that outlasts it may fill a spectrum, however weak; or 0 */
    double frequency_error; /* with a tolerance, the share by which the grid shifts resonances */
    double briefest_pulse;  /* the `duration` of the sources' emission */
    bool free_levels; /* the caller has named none, so the finest may take the others' place */
    /* The run began in format 1, and fields that met a smoothed conductor do not fit a cut one. */
    bool smoothed_conductors;
    /* It began before format 3: points are plain beside interfaces, and so are the ends of grid
     * lines on conductors. */
    bool old_surfaces;
    int64_t memory_limit;
    awc_scene_band band;
    awc_scene *scene;                            /* without the perfect conductors */
    struct awc_metal *metal;                     /* NULL if there are none */
    const awc_initial *initial[AWC_FIELD_PARTS]; /* NULL where zero */
    int64_t scan[2][2]; /* [axis][first, last]: the finest points where initial fields can be */
    const awc_region *regions;
    int64_t region_count;
    const awc_subgrid_request *subgrids;
    int64_t subgrid_count;
    const struct awc_geometry *geometry; /* for their scenes */
    double step;                         /* that they divide */
    awc_drive *drives;
    int64_t drive_count;
    struct awc_warnings *warnings; /* see warnings.h */
} awc_model;

/* 2 if the fields are complex. */
static inline int awc_model_parts(const awc_model *model) {
    return 1 + (model->bloch[0] || model->bloch[1]);
}

static inline bool awc_model_has_initial(const awc_model *model) {
    for (int field = 0; field < AWC_FIELD_PARTS; field++)
        if (model->initial[field])
            return true;
    return false;
}

static inline bool awc_model_is_driven(const awc_model *model) {
    for (int64_t d = 0; d < model->drive_count; d++)
        if (model->drives[d].active)
            return true;
    return false;
}

static inline awc_group awc_group_of(int field) {
    return field == AWC_U ? AWC_GROUP_U : AWC_GROUP_P;
}

/* On one level, Gaussian pulses are followed down to the threshold only, and not far below it. */
static inline bool awc_model_drops_at_threshold(const awc_model *model) {
    return model->grid == AWC_GRID_TILES && model->min_level == model->max_level &&
           model->longest_period > 0;
}

/* In a PML, poles are damped by this many times sigma, or the backward waves of a metal film would
 * grow there; TM has no such waves. Where the material runs straight through, currents along the
 * PML's axis carry no power that way and are spared, so a film stays as opaque as it is. */
static inline double awc_pole_pml_loss(const awc_model *model) {
    return model->te ? 4 : 0;
}

static inline bool awc_model_is_electric(const awc_model *model, awc_group group) {
    return model->te == (group == AWC_GROUP_P);
}

static inline bool awc_ends_are_closed(const awc_end end[2]) {
    return end[0] != AWC_END_PML && end[1] != AWC_END_PML;
}

/* How many points an axis has, `shift` levels below the finest. */
static inline int64_t awc_axis_points(const awc_axis *axis, int shift) {
    return (axis->cells >> shift) + (axis->end[1] == AWC_END_CONDUCTOR);
}

/* Whether a field changes sign in a conductor at an end of `axis`, and so is zero on it. */
bool awc_model_is_odd(const awc_model *model, int field, int axis, int side);

/* Maps `*index`, on the level `shift` below the finest, to the stored point that holds its value,
 * and returns the factor between them: 1, -1, or 0 past a PML. */
int awc_model_fold(const awc_model *model, int field, int axis, int shift, int64_t *index);

/* Fills values[k * count[0] + i] with the initial field at the finest-grid points
 * first + stride (i, k), zero outside `scan`. `field` may be an imaginary part. Fails on a value
 * that is not finite. */
awc_status awc_model_initial(const awc_model *model, int field, const int64_t first[2],
                             int64_t stride, const int count[2], double *values);

/* What a scene needs to know of the grid. */
awc_scene_frame awc_model_frame(const awc_model *model);

/* Gives a drive room for its points. */
awc_status awc_drive_allocate(const awc_context *context, awc_drive *drive, int64_t count);

/* Fails with AWC_ERROR_LIMIT if a grid of this many bytes is not allowed. */
awc_status awc_model_check_memory(const awc_model *model, double bytes);

#endif

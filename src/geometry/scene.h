/* A geometry prepared for one cell: indexed, immutable, and able to smooth itself onto a grid.
 * Axis 0 is x and axis 1 is z. Rates and frequencies are angular. */
#ifndef AWC_GEOMETRY_SCENE_H
#define AWC_GEOMETRY_SCENE_H

#include "awc/core.h"

#include <stdbool.h>

enum { AWC_MAX_POLES = 16, AWC_PATCH_SIDE = 16, AWC_PATCH_POINTS = 256 };

struct awc_geometry;
typedef struct awc_scene awc_scene;

/* What the smoothing kernel sees past an end of the grid. */
typedef enum awc_scene_end { AWC_SCENE_OPEN, AWC_SCENE_MIRROR, AWC_SCENE_PERIODIC } awc_scene_end;

typedef struct awc_scene_frame {
    double origin[2], spacing[2]; /* of the finest grid, PML included */
    int64_t cells[2];
    awc_scene_end end[2][2]; /* [axis][low, high] */
    bool tensor;             /* TE, whose electric field lies in the plane */
} awc_scene_frame;

/* Adds strength / (omega^2 - w^2 - i gamma w) to the permittivity. Drude poles have omega 0. */
typedef struct awc_pole {
    double omega, gamma;
} awc_pole;

/* What holds for every patch of a scene, at any spacing. The time step rests on it. */
typedef struct awc_scene_bounds {
    bool uniform;            /* one material everywhere */
    bool has_callback;       /* smoothing runs user code, so only the calling thread may do it */
    double min_permittivity; /* no smoothed value or tensor eigenvalue is lower */
    double max_conductivity;
    double max_strength; /* of all poles at one point together */
    int pole_count;      /* distinct (omega, gamma) pairs */
    awc_pole poles[AWC_MAX_POLES];
} awc_scene_bounds;

/* Smoothed materials on up to 16 x 16 points; point (i, k) is at index 16 k + i. */
typedef struct awc_patch {
    bool uniform;      /* all points are alike and isotropic; only index 0 is filled */
    bool conducts;     /* else `conductivity` is not filled */
    unsigned has_pole; /* bit p: `strength[p]` is filled */
    /* The inverse of the instantaneous permittivity. TM fills [0]. TE fills xx, xz and zz. */
    double inverse[3][AWC_PATCH_POINTS];
    double conductivity[AWC_PATCH_POINTS];            /* J = conductivity E; never negative */
    double strength[AWC_MAX_POLES][AWC_PATCH_POINTS]; /* never negative */
    /* In TE, a field that crosses the edge of a dispersive material is not the same inside it as
     * on average. With P the poles' mean polarization, they feel A E - B P, and add A P to D. A and
     * B are symmetric, given as xx, xz and zz, and filled in TE if there are poles and the patch is
     * not uniform; elsewhere they are 1 and 0. */
    double coupling[3][AWC_PATCH_POINTS], screening[3][AWC_PATCH_POINTS];
} awc_patch;

/* A deep copy, in `context`. */
awc_status awc_geometry_clone(const awc_context *context, const struct awc_geometry *geometry,
                              struct awc_geometry **copy);

/* Feeds everything that the user gave, callbacks' addresses apart, to `take` in a fixed order. */
void awc_geometry_digest(const struct awc_geometry *geometry,
                         void (*take)(double value, void *user), void *user);

/* `geometry` must outlive the scene; NULL is vacuum. A permittivity callback is checked here. */
awc_status awc_scene_create(const awc_context *context, const struct awc_geometry *geometry,
                            const awc_scene_frame *frame, awc_scene **scene);
void awc_scene_destroy(awc_scene *scene);

const awc_scene_bounds *awc_scene_get_bounds(const awc_scene *scene);

/* The largest |refractive index| among the scene's materials at angular frequency omega, leaving
 * out those that let no wave through there. */
double awc_scene_max_index(const awc_scene *scene, double omega);

/* Smooths count[0] x count[1] points, `stride` finest cells apart, from finest-grid index `first`.
 * It cannot fail, and a point's values do not depend on the patch that it is asked for in. */
void awc_scene_smooth(awc_scene *scene, const int64_t first[2], int64_t stride, const int count[2],
                      awc_patch *patch);

#endif

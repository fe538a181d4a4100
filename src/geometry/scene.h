/* A geometry prepared for one cell: indexed, immutable, and able to smooth itself onto a grid.
 * Axis 0 is x and axis 1 is z. Rates and frequencies are angular. */
#ifndef AWC_GEOMETRY_SCENE_H
#define AWC_GEOMETRY_SCENE_H

#include "awc/core.h"

#include <stdbool.h>
#include <stddef.h>

enum { AWC_MAX_POLES = 64, AWC_PATCH_SIDE = 16, AWC_PATCH_POINTS = 256 };

/* A point's values depend on what lies within this many cells of it. */
enum { AWC_SMOOTHING_REACH = 5, AWC_CELL_SIDE = AWC_PATCH_SIDE + 2 * AWC_SMOOTHING_REACH - 1 };

struct awc_geometry;
typedef struct awc_scene awc_scene;

/* What the smoothing kernel sees past an end of the grid. */
typedef enum awc_scene_end { AWC_SCENE_OPEN, AWC_SCENE_MIRROR, AWC_SCENE_PERIODIC } awc_scene_end;

/* The frequencies that matter, each as the two ends of a range. */
typedef struct awc_scene_band {
    double watched[2]; /* where accuracy counts; with 0, poles get the plain mean over a cell */
    double excited[2]; /* outside these a material need not be right; 0 if that is not known */
} awc_scene_band;

typedef struct awc_scene_frame {
    double origin[2], spacing[2]; /* of the finest grid, PML included */
    int64_t cells[2];
    awc_scene_end end[2][2]; /* [axis][low, high] */
    bool tensor;             /* TE, whose electric field lies in the plane */
    bool shares_poles;       /* among media also in TE, as checkpoints before format 3 have them */
    awc_scene_band band;
} awc_scene_frame;

/* Adds strength / (omega^2 - w^2 - i gamma w) to the permittivity. Drude poles have omega 0.
 * So do Debye poles, which add strength / (gamma - i w). */
typedef struct awc_pole {
    double omega, gamma;
    bool debye;
} awc_pole;

/* What holds for every patch of a scene, at any spacing. The time step rests on it. */
typedef struct awc_scene_bounds {
    bool uniform;            /* one material everywhere */
    bool has_callback;       /* smoothing runs user code, so only the calling thread may do it */
    double min_permittivity; /* no smoothed value or tensor eigenvalue is lower */
    double max_conductivity;
    double max_strength;   /* of all Drude and Lorentz poles at one point together */
    double max_relaxation; /* the fastest rate at which Debye poles settle */
    /* Of the slight gain that is allowed: the highest rate of growth, where, and where it ends. */
    double gain_rate, gain_omega, gain_limit;
    int pole_count; /* distinct ones */
    awc_pole poles[AWC_MAX_POLES];
    /* The poles of a medium feel one field, so media that share a pole form a group. A group has
     * the number of its first pole, and `by_group` lists the poles group by group. */
    int group[AWC_MAX_POLES], by_group[AWC_MAX_POLES];
} awc_scene_bounds;

/* The most dispersive media that are told apart at a point, and in a quarter of a cell. */
enum { AWC_MAX_MIXED = 8, AWC_QUARTER_MEDIA = 3, AWC_QUARTER_SIDE = 2 * AWC_CELL_SIDE };

/* How a group of poles meets the field across an edge; see awc_patch. */
typedef struct awc_coupling {
    int group;
    double coupling, screening, relaxation;
} awc_coupling;

/* The groups at a point. Those that it does not list have 1, 0 and 1. */
typedef struct awc_pole_edge {
    int count;
    awc_coupling groups[AWC_MAX_MIXED];
} awc_pole_edge;

static inline const awc_coupling *awc_edge_coupling(const awc_pole_edge *edge, int group) {
    for (int i = 0; i < edge->count; i++)
        if (edge->groups[i].group == group)
            return edge->groups + i;
    return NULL;
}

/* The integrals over a quarter of a cell that mixture.c works from. */
typedef struct awc_quarter {
    double mean, inverse; /* of the permittivity */
    const struct awc_layer *layer[AWC_QUARTER_MEDIA];
    double area[AWC_QUARTER_MEDIA];
} awc_quarter;

/* Smoothed materials on up to 16 x 16 points; point (i, k) is at index 16 k + i. */
typedef struct awc_patch {
    bool uniform;      /* all points are alike and isotropic; only index 0 is filled */
    bool conducts;     /* else `conductivity` is not filled */
    uint64_t has_pole; /* bit p: `strength[p]` is filled */
    /* The inverse of the instantaneous permittivity. TM fills [0]. TE fills xx, xz and zz. */
    double inverse[3][AWC_PATCH_POINTS];
    double mean[AWC_PATCH_POINTS]; /* the permittivity under the kernel, before any sharpening */
    double conductivity[AWC_PATCH_POINTS];            /* J = conductivity E; never negative */
    double strength[AWC_MAX_POLES][AWC_PATCH_POINTS]; /* of the signs that the terms have */
    /* In TE, a field that crosses the edge of a dispersive material is not the same inside it as
     * on average. Let N be n n^T, given as xx, xz and zz, P_g the polarization of group g, and
     * A_g = 1 + (coupling_g - 1) N. The group's Drude and Lorentz poles add A_g P_g to D, and feel
     *
     *     A_g E + N (coupling_g across (sum of coupling_k P_k) - screening_g P_g).
     *
     * Its Debye poles feel E, and their strengths are times 1 + (relaxation_g - 1) N. These are
     * filled in TE if there are poles and the patch is not uniform. */
    double normal[3][AWC_PATCH_POINTS], across[AWC_PATCH_POINTS];
    awc_pole_edge edge[AWC_PATCH_POINTS];
    awc_quarter quarters[AWC_QUARTER_SIDE][AWC_QUARTER_SIDE]; /* room to work in */
    /* A bit for each cell with a metal in it, or a strong relaxation. */
    uint32_t metal_cells[AWC_CELL_SIDE], lossy_cells[AWC_CELL_SIDE];
} awc_patch;

/* The finest-grid points whose values depend on a design's pixels. The normals there come from the
 * slopes of the means, since those of pixels have no derivative where the pixels are alike. */
typedef struct awc_design_zone {
    struct awc_design_zone *next;
    int64_t low[2], high[2];
    struct awc_zone_patch *patches; /* those that it meets, by rows; the scene owns them */
} awc_design_zone;

static inline int64_t awc_zone_points(const awc_design_zone *zone, int axis) {
    return zone->high[axis] - zone->low[axis] + 1;
}

/* Sets the zone of a box, given as [low, high][axis] in finest cells, and links it to the scene,
 * which it must outlive. */
awc_status awc_scene_add_zone(awc_scene *scene, const double box[2][2], awc_design_zone *zone);
bool awc_scene_has_zone(const awc_scene *scene, const awc_design_zone *zone);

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

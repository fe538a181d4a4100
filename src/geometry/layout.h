/* A scene's contents, and what lies where in it. */
#ifndef AWC_GEOMETRY_LAYOUT_H
#define AWC_GEOMETRY_LAYOUT_H

#include "geometry/dispersion.h"
#include "geometry/kernel.h"
#include "geometry/shape.h"

/* The share of a cell within which an edge counts as lying on its side. */
#define AWC_GRAZE 1e-9

/* A shape, or one of its periodic copies. */
typedef struct awc_layer {
    awc_box box;
    const awc_shape *shape;
    double shift[2];
    int64_t rank;   /* higher ones cover lower ones */
    double largest; /* instantaneous permittivity */
    awc_dispersive dispersive;
} awc_layer;

struct awc_scene {
    awc_context context;
    const awc_geometry *geometry;
    awc_scene_frame frame;
    awc_box grid;
    awc_scene_bounds bounds;
    awc_pole_fit fits[AWC_MAX_POLES];
    bool has_arrays;
    awc_layer ground; /* under all `layers` */
    awc_layer *layers;
    awc_edge *edges; /* without most of what higher layers hide */
    awc_box *layer_nodes, *edge_nodes;
    int64_t *layer_ranks; /* the highest under each of `layer_nodes` */
    int64_t layer_count, edge_count;
    awc_kernel kernel;
    awc_design_zone *zones;
};

/* One material. The permittivity of a profile is left at 0, as each grid point samples its own.
 * That of a dispersive medium is its reference. */
typedef struct awc_fill {
    const awc_layer *layer;
    double permittivity;
    double pixel_conductivity; /* 0 outside lossy arrays */
} awc_fill;

/* A stretch of one axis of the endless grid, folded into the frame. */
typedef struct awc_interval {
    double low, high; /* in the frame's coordinates */
    double start;     /* the one of these that the stretch starts at */
    double sign;      /* -1 where a mirror reverses it */
    double end;       /* the finest-grid index at which it ends */
} awc_interval;

/* The stretch from the finest-grid index `from` to `to`, or to the first fold before that. */
awc_interval awc_scene_fold(const awc_scene *scene, int axis, double from, double to);

const awc_layer *awc_scene_layer_at(const awc_scene *scene, const double point[2]);

double awc_layer_permittivity(const awc_scene *scene, const awc_layer *layer,
                              const double point[2]);

awc_fill awc_layer_fill(const awc_scene *scene, const awc_layer *layer, const double point[2]);

/* The first and last pixel of an array that a box overlaps along an axis. */
void awc_layer_pixels(const awc_layer *layer, const awc_box *box, int axis, int64_t range[2]);

/* A profile at a grid point, given by finest-grid indices. */
double awc_scene_sample(const awc_scene *scene, const awc_layer *layer, const double index[2]);

/* `box` with room for the edges that graze it. */
awc_box awc_scene_widen(const awc_scene *scene, awc_box box);

/* The material that fills a box of finest-grid indices. Its layer is NULL if there may be more. */
awc_fill awc_scene_classify(const awc_scene *scene, const awc_box *indices);

#endif

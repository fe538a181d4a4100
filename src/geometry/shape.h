/* What a geometry holds. Every shape is one or two closed outlines, and fills what they wind round.
 */
#ifndef AWC_GEOMETRY_SHAPE_H
#define AWC_GEOMETRY_SHAPE_H

#include "awc/geometry.h"
#include "core/context.h"
#include "geometry/edge.h"
#include "geometry/scene.h"

#include <complex.h>

/* Stands in for an infinite coordinate. Products of two still fit a double. */
#define AWC_FAR 1e100

typedef struct awc_term {
    awc_pole pole;
    double strength;
} awc_term;

/* A material, an array or a profile. The `first_` fields index the geometry's pools. */
typedef struct awc_medium {
    double permittivity, conductivity;
    int64_t first_term, term_count;
    int64_t first_pixel, pixels[2]; /* 0 pixels unless it is an array */
    double max_pixel_conductivity;  /* if above 0, the pixels' conductivities follow their values */
    awc_permittivity_fn profile;
    void *user;
} awc_medium;

typedef struct awc_shape {
    awc_box box;
    bool fills_box;
    int64_t first_edge, edge_count; /* the tree over them starts at node 2 first_edge */
    int64_t first_outline;          /* its edge count; the rest are one more outline */
    awc_medium medium;
} awc_shape;

struct awc_geometry {
    awc_context context;
    awc_shape background;
    awc_shape *shapes;
    awc_edge *edges;
    awc_box *nodes;
    awc_term *terms;
    double *numbers; /* the arguments of every shape, as they were given */
    struct awc_pool_sizes {
        int64_t shapes, edges, nodes, terms, numbers;
    } count, capacity;
};

/* `geometry`, or vacuum for NULL. */
const awc_geometry *awc_geometry_or_vacuum(const awc_geometry *geometry);

/* Checks a material, and appends its terms to the geometry's. */
awc_status awc_medium_store(awc_geometry *geometry, awc_material material, awc_medium *medium);

static inline bool awc_poles_are_equal(awc_pole a, awc_pole b) {
    return a.omega == b.omega && a.gamma == b.gamma && a.debye == b.debye;
}

/* Whether both are one uniform material. Arrays and profiles equal nothing. */
bool awc_media_are_equal(const awc_geometry *geometry, const awc_medium *a, const awc_medium *b);

/* What a pole of unit strength adds to the permittivity at the angular frequency omega. */
double complex awc_pole_response(awc_pole pole, double omega);

/* What conductivity and terms add to the permittivity at the angular frequency omega. */
double complex awc_medium_response(const awc_geometry *geometry, const awc_medium *medium,
                                   double omega);

bool awc_shape_contains(const awc_geometry *geometry, const awc_shape *shape,
                        const double point[2]);

/* The topmost shape at a point, or the background. */
const awc_shape *awc_shape_at(const awc_geometry *geometry, const double point[2]);

/* The instantaneous permittivity at the point of the shape's box nearest to `point`. */
double awc_shape_permittivity(const awc_geometry *geometry, const awc_shape *shape,
                              const double point[2]);

/* The conductivity of an array's nearest pixel, and 0 in any other shape. */
double awc_shape_pixel_conductivity(const awc_geometry *geometry, const awc_shape *shape,
                                    const double point[2]);

/* The permittivity, with an error for what a profile must not return. */
awc_status awc_shape_sample(const awc_geometry *geometry, const awc_shape *shape,
                            const double point[2], double *permittivity);

/* For arrays: the nearest pixel to a coordinate, where a pixel starts, and its value. */
int64_t awc_pixel_index(const awc_shape *shape, int axis, double coordinate);
double awc_pixel_start(const awc_shape *shape, int axis, int64_t index);

static inline double awc_pixel_value(const awc_geometry *geometry, const awc_shape *shape,
                                     int64_t i, int64_t k) {
    return geometry->numbers[shape->medium.first_pixel + k * shape->medium.pixels[0] + i];
}

static inline double awc_pixel_conductivity(const awc_geometry *geometry, const awc_shape *shape,
                                            int64_t i, int64_t k) {
    return shape->medium.max_pixel_conductivity > 0
               ? awc_pixel_value(geometry, shape, i, k + shape->medium.pixels[1])
               : 0;
}

#endif

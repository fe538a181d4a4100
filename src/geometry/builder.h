/* Draws one shape into a geometry. After a failure the calls do nothing, and awc_builder_finish
 * takes back what was drawn. */
#ifndef AWC_GEOMETRY_BUILDER_H
#define AWC_GEOMETRY_BUILDER_H

#include "geometry/shape.h"

/* These are part of a geometry's digest, so they keep their numbers. */
typedef enum awc_shape_kind {
    AWC_SHAPE_BOX,
    AWC_SHAPE_RECTANGLE,
    AWC_SHAPE_ELLIPSE,
    AWC_SHAPE_ARC,
    AWC_SHAPE_POLYGON,
    AWC_SHAPE_GUIDE,
    AWC_SHAPE_ARRAY,
    AWC_SHAPE_PROFILE
} awc_shape_kind;

typedef struct awc_builder {
    awc_geometry *geometry;
    awc_status status;
    struct awc_pool_sizes before;
    awc_shape shape;
    bool down;
    double start[2], at[2];
} awc_builder;

awc_builder awc_builder_begin(awc_geometry *geometry, awc_shape_kind kind, awc_material material);

/* Keeps arguments in the geometry's `numbers`. */
void awc_builder_record(awc_builder *builder, const double *numbers, int64_t count);

/* The first point after awc_builder_begin or awc_builder_close starts an outline. */
void awc_builder_line_to(awc_builder *builder, double x, double z);

/* Goes straight to the point t0 of an ellipse, and along it to t1, at most 2 pi away. */
void awc_builder_curve(awc_builder *builder, const awc_edge *ellipse, double t0, double t1);

void awc_builder_close(awc_builder *builder);
awc_status awc_builder_finish(awc_builder *builder);

/* Checks `count` points, of which there must be `least`. */
awc_status awc_check_points(const char *name, const double *points, int64_t count, int least);

awc_status awc_check_length(const char *name, double value);

#endif

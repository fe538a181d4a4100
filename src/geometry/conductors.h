/* The shapes of a geometry that no field enters, and where they are on a grid.
 *
 * Positions are in finest cells from the frame's origin. Periods are folded, and a mirror at an end
 * of the frame is one more conductor. */
#ifndef AWC_GEOMETRY_CONDUCTORS_H
#define AWC_GEOMETRY_CONDUCTORS_H

#include "awc/geometry.h"
#include "geometry/scene.h"
#include "geometry/tree.h"

struct awc_shape;

enum { AWC_MAX_GAPS = 16 };

/* A sheet whose conductivity times thickness is less passes over 1 % of the field. */
#define AWC_OPAQUE_SHEET 200.0

typedef struct awc_conductors {
    awc_geometry *all;    /* in which the perfect ones have the conductivity AWC_FAR */
    awc_geometry *others; /* without them */
    awc_scene *scene;     /* of `all` */
} awc_conductors;

typedef enum awc_cover { AWC_COVER_NONE, AWC_COVER_PART, AWC_COVER_ALL } awc_cover;

/* The open stretches of a segment, in shares of its length. */
typedef struct awc_gaps {
    int count;
    double at[AWC_MAX_GAPS][2];
} awc_gaps;

typedef bool (*awc_shape_test)(const awc_geometry *geometry, const struct awc_shape *shape,
                               const void *user);

/* Twice the area over the perimeter, which is the width of a strip; a box's shorter side. */
double awc_shape_thickness(const awc_geometry *geometry, const struct awc_shape *shape);

/* Fills a zeroed struct, which is to be released also after a failure. */
awc_status awc_conductors_split(const awc_context *context, const awc_geometry *geometry,
                                const awc_scene_frame *frame, awc_shape_test is_perfect,
                                const void *user, awc_conductors *conductors);
void awc_conductors_release(awc_conductors *conductors);

bool awc_conductors_contain(const awc_conductors *conductors, const double position[2]);

/* It may answer AWC_COVER_PART for a box that only holds a hidden edge. */
awc_cover awc_conductors_cover(const awc_conductors *conductors, awc_box positions);

void awc_conductors_find_gaps(const awc_conductors *conductors, const double from[2],
                              const double to[2], awc_gaps *gaps);

/* The share of the way from `from` to `to` that comes before any conductor, however thin. */
double awc_conductors_free_path(const awc_conductors *conductors, const double from[2],
                                const double to[2]);

/* Takes what conductors hide out of one point of a patch of `rows` rows, which is not uniform.
 * `scene` is that of the other shapes, and `position` is open. */
void awc_conductors_shield(const awc_conductors *conductors, const awc_scene *scene,
                           const double position[2], int index, int rows, awc_patch *patch);

#endif

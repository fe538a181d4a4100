/* The materials along a straight segment. */
#ifndef AWC_GEOMETRY_SECTION_H
#define AWC_GEOMETRY_SECTION_H

#include "geometry/shape.h"

/* A stretch of one material or one profile, in distances from the segment's start. */
typedef struct awc_stretch {
    double start, end;
    const awc_shape *shape;
    double sample; /* a place at which `shape` has the material */
} awc_stretch;

typedef struct awc_section {
    const awc_geometry *geometry;
    double from[2], direction[2], length;
    awc_stretch *stretches; /* the caller frees them, also after a failure */
    int64_t count;
} awc_section;

awc_status awc_section_cut(const awc_context *context, const awc_geometry *geometry,
                           const double from[2], const double to[2], awc_section *section);

static inline void awc_section_point(const awc_section *section, double distance, double point[2]) {
    point[0] = section->from[0] + distance * section->direction[0];
    point[1] = section->from[1] + distance * section->direction[1];
}

#endif

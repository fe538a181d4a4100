/* Smoothing whole grids, and an independent model of the kernel. */
#ifndef AWC_TESTS_GEOMETRY_SUPPORT_H
#define AWC_TESTS_GEOMETRY_SUPPORT_H

#include "awc/geometry.h"
#include "core/status.h"
#include "geometry/scene.h"
#include "support/testing.h"

/* The grid has the points 0 to SIDE - 1 on each axis. */
enum { SIDE = 32 };

typedef struct smoothed_point {
    double xx, xz, zz; /* of the inverse permittivity */
    double conductivity, strength;
    double mean; /* of the permittivity under the kernel */
} smoothed_point;

typedef struct smoothed {
    awc_scene_bounds bounds;
    smoothed_point at[SIDE][SIDE]; /* [z][x] */
} smoothed;

awc_geometry *new_geometry(void);

/* SIDE cells of size 1 from the origin, with open ends. */
awc_scene_frame unit_frame(bool tensor);

/* A point of a patch, with the strengths of its poles summed. */
smoothed_point point_of_patch(const awc_patch *patch, bool tensor, int i, int k);

/* Smooths SIDE x SIDE points, and destroys the geometry. */
void smooth_all(awc_geometry *geometry, awc_scene_frame frame, int64_t stride, smoothed *result);

void assert_alike(const smoothed *a, const smoothed *b, double tolerance);

/* The quintic B-spline, and its integral from minus infinity. */
double kernel_value(double x);
double kernel_integral(double x);

#endif

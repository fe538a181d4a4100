/* What makes a scene hard for a grid: contrast, and thin features. */
#ifndef AWC_GEOMETRY_DIFFICULTY_H
#define AWC_GEOMETRY_DIFFICULTY_H

#include "geometry/scene.h"
#include "geometry/tree.h"

#include <complex.h>

/* 1 - least / largest real permittivity at the angular frequency omega, from 0 in one material to
 * 1 beside a metal. */
double awc_scene_contrast(const awc_scene *scene, double omega);

/* A shape of a scene, or its background. */
typedef struct awc_body {
    double complex index;
    bool dispersive;
    awc_box box; /* within the grid */
    double centre[2];
    double thickness, length; /* of the whole shape */
} awc_body;

/* Body 0 is the background. Returns false past the last one. */
bool awc_scene_get_body(const awc_scene *scene, int64_t number, double omega, awc_body *body);

/* Whether it and all that touches it are layers that run through the whole grid along an axis. */
bool awc_body_is_layered(const awc_scene *scene, const awc_body *body);

/* The largest |(a - b) / (a + b)| of its permittivity a and that of what touches it. It is large
 * where the plasmons of their interface resonate. */
double awc_body_resonance(const awc_scene *scene, const awc_body *body, double omega);

/* How many times finer than elsewhere the grid is at a point. */
typedef struct awc_fineness {
    double (*at)(const double point[2], const void *user);
    const void *user;
} awc_fineness;

/* Whether much of some shape's outline borders on a layer or gap thinner than `width` over the
 * fineness, and if so where. Good conductors may be as thin as they like. */
bool awc_scene_find_thin(const awc_scene *scene, double omega, double width, awc_fineness fineness,
                         double point[2]);

/* The same for the metals' surfaces alone. */
bool awc_scene_find_thin_at_metal(const awc_scene *scene, double omega, double width,
                                  awc_fineness fineness, double point[2]);

/* Whether the material before a perfect conductor's surface gives way to another within `depth`
 * behind it, and if so where. `beneath` is `whole` without those conductors. */
bool awc_scene_find_hidden(const awc_scene *whole, const awc_scene *beneath, double omega,
                           double depth, double point[2]);

#endif

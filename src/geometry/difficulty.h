/* What makes a scene hard for a grid: contrast, and thin features. */
#ifndef AWC_GEOMETRY_DIFFICULTY_H
#define AWC_GEOMETRY_DIFFICULTY_H

#include "geometry/scene.h"

/* 1 - least / largest real permittivity at the angular frequency omega, from 0 in one material to
 * 1 beside a metal. */
double awc_scene_contrast(const awc_scene *scene, double omega);

/* How many times finer than elsewhere the grid is at a point. */
typedef struct awc_fineness {
    double (*at)(const double point[2], const void *user);
    const void *user;
} awc_fineness;

/* Whether much of some shape's outline borders on a layer or gap thinner than `width` over the
 * fineness, and if so where. Good conductors may be as thin as they like. */
bool awc_scene_find_thin(const awc_scene *scene, double omega, double width, awc_fineness fineness,
                         double point[2]);

/* Whether the material before a perfect conductor's surface gives way to another within `depth`
 * behind it, and if so where. `beneath` is `whole` without those conductors. */
bool awc_scene_find_hidden(const awc_scene *whole, const awc_scene *beneath, double omega,
                           double depth, double point[2]);

#endif

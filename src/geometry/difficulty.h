/* What makes a scene hard for a grid: contrast, and thin features. */
#ifndef AWC_GEOMETRY_DIFFICULTY_H
#define AWC_GEOMETRY_DIFFICULTY_H

#include "geometry/scene.h"

/* 1 - least / largest real permittivity at the angular frequency omega, from 0 in one material to
 * 1 beside a metal. */
double awc_scene_contrast(const awc_scene *scene, double omega);

/* Whether much of some shape's outline borders on a layer or gap thinner than `width`, and if so
 * where. Good conductors may be as thin as they like. */
bool awc_scene_find_thin(const awc_scene *scene, double omega, double width, double point[2]);

#endif

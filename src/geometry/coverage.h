/* How much of a scene lies near interfaces. */
#ifndef AWC_GEOMETRY_COVERAGE_H
#define AWC_GEOMETRY_COVERAGE_H

#include "geometry/scene.h"

/* Roughly the share of the grid that bands of this width along all outlines would cover. An array
 * of pixels counts whole. */
double awc_scene_coverage(const awc_scene *scene, double width);

#endif

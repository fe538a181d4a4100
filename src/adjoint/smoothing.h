/* The smoothing in reverse: from derivatives by the grid's inverse permittivity to those by a
 * design's pixels. */
#ifndef AWC_ADJOINT_SMOOTHING_H
#define AWC_ADJOINT_SMOOTHING_H

#include "adjoint/design.h"

/* Gives the derivatives by the inverse permittivity at a point, from its value. Both are as in
 * awc_patch, and the entry xz stands for both of its places. */
typedef void (*awc_sensitivity_fn)(const int64_t index[2], const double inverse[3],
                                   double conductivity, double by[3], const void *data);

/* Sets `by_projected` of the design's mapped pixels. */
awc_status awc_smoothing_reverse(const awc_context *context, awc_scene *scene,
                                 const awc_design_zone *zone, const awc_design *design,
                                 awc_sensitivity_fn sensitivity, const void *data,
                                 awc_design_pixel *pixels);

#endif

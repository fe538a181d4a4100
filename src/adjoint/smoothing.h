/* The smoothing in reverse: from derivatives by the grid's inverse permittivity to those by a
 * design's pixels. */
#ifndef AWC_ADJOINT_SMOOTHING_H
#define AWC_ADJOINT_SMOOTHING_H

#include "adjoint/design.h"

#include <complex.h>

/* The objective's derivatives by the inverse permittivity. */
typedef struct awc_sensitivity {
    int64_t count;
    const double *frequencies;
    /* Gives them at a point for frequency m, from the value there without the conductivity. Both
     * are as in awc_patch, and the entry xz stands for both of its places. A change d moves the
     * objective by Re(by . d). */
    void (*find)(const int64_t index[2], int64_t m, const double complex inverse[3],
                 double conductivity, double complex by[3], const void *data);
    const void *data;
} awc_sensitivity;

/* Sets `by_projected` of the design's mapped pixels. */
awc_status awc_smoothing_reverse(const awc_context *context, awc_scene *scene,
                                 const awc_design_zone *zone, const awc_design *design,
                                 const awc_sensitivity *sensitivity, awc_design_pixel *pixels);

#endif

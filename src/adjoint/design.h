/* A design, and the way from its densities to the projected ones and back. Arrays over the pixels
 * have x running fastest. */
#ifndef AWC_ADJOINT_DESIGN_H
#define AWC_ADJOINT_DESIGN_H

#include "awc/design.h"
#include "core/context.h"
#include "maxwell/span.h"

struct awc_design {
    awc_context context;
    awc_span box;
    int64_t count[2];
    double permittivity[2];
    double radius, steepness, threshold;
    bool periodic[2];
    double *densities; /* in the allocation that holds the design */
};

static inline int64_t awc_design_pixels(const awc_design *design) {
    return design->count[0] * design->count[1];
}

static inline double awc_design_pitch(const awc_design *design, int a) {
    return (design->box.at[1][a] - design->box.at[0][a]) / (double)design->count[a];
}

static inline double awc_design_permittivity(const awc_design *design, double projected) {
    return design->permittivity[0] +
           projected * (design->permittivity[1] - design->permittivity[0]);
}

/* Copies an array over the pixels to the caller's. */
void awc_design_export(const awc_design *design, const double *from, double *to, int64_t stride_x,
                       int64_t stride_z);

/* A pixel on the way. The square is that of the filtered density's slope. */
typedef struct awc_design_pixel {
    double filtered, slope[2], projected;
    double with_filtered, with_square; /* how the projected density changes */
    /* An objective's partial derivatives, which start as 0. */
    double by_projected, by_filtered, by_square;
} awc_design_pixel;

/* mapping.c */
/* The caller frees `*pixels`, also after a failure. */
awc_status awc_design_map(const awc_design *design, awc_design_pixel **pixels);
/* From the partial derivatives to the gradient by the densities. */
awc_status awc_design_reverse(const awc_design *design, const awc_design_pixel *pixels,
                              double *gradient);

#endif

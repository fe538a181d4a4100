/* The point-by-point part of a step on the points grid. Arrays are padded to a multiple of 8. */
#ifndef AWC_KERNELS_POINTS_H
#define AWC_KERNELS_POINTS_H

#include "kernels/dispatch.h"

struct awc_point_kernels {
    /* Takes the PML's term, absorption times memory, off a derivative. The memory advances by
     * `length` under d(memory)/dt = slope - (absorption + shift) memory, by the trapezoidal rule.
     */
    void (*stretch)(int64_t count, double length, double shift, const double *absorption,
                    double *memory, double *slope);

    /* field += scale factor slope, where a NULL factor is 1. */
    void (*advance)(int64_t count, double scale, const double *factor, const double *slope,
                    double *field);

    /* The largest magnitude, or NaN if there is one. */
    double (*peak)(int64_t count, const double *field);
};

AWC_DECLARE_KERNELS(awc_point_kernels)

#endif

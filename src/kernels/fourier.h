/* Running Fourier transforms of many points. */
#ifndef AWC_KERNELS_FOURIER_H
#define AWC_KERNELS_FOURIER_H

#include "kernels/dispatch.h"

enum { AWC_FOURIER_PADDING = 8 };

struct awc_fourier_kernels {
    /* Adds `rows` rows of samples, each times its complex phasor, to a row of real parts and the
     * row of imaginary parts that follows it. Rows are `width` long, a multiple of the padding.
     * They are added in turn, so the sums do not depend on how they are split between calls. */
    void (*accumulate)(double *sums, const double *samples, int64_t width, int rows,
                       const double (*phasors)[2]);
};

AWC_DECLARE_KERNELS(awc_fourier_kernels)

#endif

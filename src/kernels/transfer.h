/* Kernels that move values between the planes of tiles, on one level or from one to the next. They
 * are all that the forest knows of the type of a value. */
#ifndef AWC_KERNELS_TRANSFER_H
#define AWC_KERNELS_TRANSFER_H

#include "kernels/dispatch.h"
#include "kernels/plane.h"

/* Consecutive points of a read that come from one tile, in one direction and with one sign. */
typedef struct awc_point_run {
    int64_t tile;
    int from, step, to, length, sign;
} awc_point_run;

/* Fills the part of `out` from first[] up to last[]; along x these are multiples of 8, and along
 * the next axis even. A midpoint is the sum of weights[t] times the two values t + 1/2 from it. */
typedef void (*awc_refine_fn)(void *out, const void *const *from, const double *weights,
                              const int *first, const int *last);

struct awc_transfer_kernels {
    size_t element; /* the bytes of a value, at most those of a double */

    /* [N - 2]: refines the middle one of 3 x 3 quadrants, each 8 x 8 with rows 16 apart. */
    awc_refine_fn predict[3];
    /* [N - 2]: finds the plane in the middle of 2N others. */
    awc_refine_fn bisect[3];

    /* Writes a plane's even points into a quadrant. */
    void (*inject)(void *quadrant, const void *plane);

    /* Copies the rectangle that two runs span, times `sign`. */
    void (*copy)(void *out, const void *plane, const awc_point_run *columns,
                 const awc_point_run *rows, int sign);
    /* Copies the quadrants whose bits are set; quadrant (i, k) is bit 2k + i. */
    void (*copy_quadrants)(void *out, const void *plane, unsigned quadrants);
    /* Converts the first count[0] x count[1] values of a plane. */
    void (*widen)(double *out, const void *plane, const int *count);
};

AWC_DECLARE_KERNELS_IN_BOTH_PRECISIONS(awc_transfer_kernels)

#endif

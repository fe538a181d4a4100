/* Kernels on blocks of 16 x 16 doubles, x running fastest. */
#ifndef AWC_KERNELS_TILE_H
#define AWC_KERNELS_TILE_H

#include "kernels/dispatch.h"
#include "kernels/plane.h"

enum {
    AWC_SQUARES = 16,
    AWC_MAX_REACH = 6, /* of a stencil, 2N - 2 */
    AWC_MAX_TAPS = 2 * AWC_MAX_REACH + 1
};

typedef enum awc_symmetry { AWC_ASYMMETRIC, AWC_ODD, AWC_EVEN } awc_symmetry;

/* out = base + scale * (taps applied along one axis). `line` is the block with its low and high
 * neighbours; taps[AWC_MAX_REACH] is the centre. `base` may be `out`. The block `ahead` is
 * prefetched on the way. */
typedef void (*awc_stencil_fn)(double *out, const double *base, const double *const line[3],
                               const double *taps, double scale, const double *ahead);

struct awc_stencil_kernels {
    awc_stencil_fn apply[3][3][2]; /* [N - 2][symmetry][axis] */

    /* Sums `count` rows of a block with weights. */
    void (*combine)(double *row, const double *block, const double *weights, int count);

    /* Sets squares[4k + i] to the largest magnitude that any of `count` blocks has in its square
     * (i, k) of 4 x 4 points, and returns the largest of all. NaN counts as the largest. */
    double (*measure)(double squares[AWC_SQUARES], const double *const *blocks, int count);
};

/* One derivative's PML on a tile. */
typedef struct awc_stretch {
    double *memory;
    const double *sigma, *alpha; /* along the derivative's axis */
    const double *ahead;         /* a block to prefetch */
} awc_stretch;

/* Pointwise parts of an update over a time h. `rate` is the right-hand side being assembled. */
struct awc_medium_kernels {
    /* out = base + scale * (the mean of a derivative in the PML), while its memory advances. */
    void (*stretch[2])(double *out, const double *base, double scale, const double *derivative,
                       const awc_stretch *pml, double h); /* [axis] */

    /* out += scale a, and out += scale a b */
    void (*add)(double *out, double scale, const double *a);
    void (*add_product)(double *out, double scale, const double *a, const double *b);

    /* p += h M rate, with M given as xx, xz and zz. */
    void (*add_tensor)(double *const p[2], double h, double *const m[3], double *const rate[2]);

    /* The same two with a conductivity: de/dt = m (rate - conductivity e). */
    void (*conduct)(double *e, double h, const double *m, const double *rate,
                    const double *conductivity);
    void (*conduct_tensor)(double *const e[2], double h, double *const m[3], double *const rate[2],
                           const double *conductivity);
};

AWC_DECLARE_KERNELS(awc_stencil_kernels)
AWC_DECLARE_KERNELS(awc_medium_kernels)

#endif

/* Kernels of the public mesh, on planes of 16 x 16 doubles and on padded copies of them. */
#ifndef AWC_KERNELS_MESH_H
#define AWC_KERNELS_MESH_H

#include "kernels/dispatch.h"
#include "kernels/plane.h"

/* A row of a tile with 4 points on both sides. */
enum { AWC_WIDE_ROW = AWC_TILE + 8 };

/* A symmetric or antisymmetric stencil: taps[t] weighs the point t steps on, for t up to N. */
typedef struct awc_central {
    double taps[5];
    int odd;
} awc_central;

struct awc_mesh_kernels {
    /* Copies a box of a block into an array with other strides. */
    void (*copy_box)(double *to, const int64_t strides[3], const double *from, const int count[3]);

    /* [N - 2]: out = keep * out + the stencil, taken in steps of `step` in an array whose rows are
     * `row` apart. With a `keep` of 0, `out` is not read. */
    void (*central[3])(double *out, double keep, const double *in, int64_t row, int64_t step,
                       const awc_central *stencil);

    /* The weighted sum of 1 to 16 arrays, of a multiple of 64 values. `out` may be one of them. */
    void (*combine)(double *out, const double *const *in, const double *weights, int terms,
                    int length);

    /* Raises most[k][i] to `scale` times the magnitudes in column i of rows 4k to 4k + 3. NaN
     * counts as the largest. */
    void (*raise)(double most[4][AWC_TILE], const double *plane, double scale);

    /* Adds `count` rows of AWC_WIDE_ROW values, `stride` apart, to `sums` with weights. A `power`
     * of 1 takes their magnitudes, and 2 their squares. */
    void (*add_rows)(double *sums, const double *first, int64_t stride, const double *weights,
                     int count, int power);
};

AWC_DECLARE_KERNELS(awc_mesh_kernels)

#endif

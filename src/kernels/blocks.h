/* Kernels on arrays of 8 x 8 blocks of doubles, axis 0 fastest, with one bit for each point. */
#ifndef AWC_KERNELS_BLOCKS_H
#define AWC_KERNELS_BLOCKS_H

#include "kernels/dispatch.h"

#include <stdbool.h>

typedef struct awc_links {
    int64_t parent;     /* where the even points are on the coarser level, in doubles, or 0 */
    int32_t near[2][2]; /* [axis][before, after]: slots */
    bool plain[2];      /* whether passes along an axis are for the kernels to do */
} awc_links;

/* The slots of one level. */
typedef struct awc_slots {
    const awc_links *links;
    int64_t first, end;
} awc_slots;

typedef struct awc_pass {
    int axis;
    bool odd;    /* which points `lift` changes */
    bool second; /* which derivative `differentiate` takes */
    double keep, gain;
    double taps[6]; /* times the gain, and zero past the last */
    const double *from;
    double *to;
    const uint64_t *only; /* by slot: the points to change, or NULL for all */
} awc_pass;

typedef void (*awc_pass_fn)(awc_slots span, const awc_pass *pass);

struct awc_block_kernels {
    /* Every other point becomes keep f(0) + the sum of taps[i] (f(2i+1) + f(-2i-1)). The rest are
     * copied. With `only`, it must work in place. */
    awc_pass_fn lift;

    /* The points of `only`, and no others, get the sum of taps[i] (f(i+1) - f(-i-1)), or for
     * the second derivative of taps[i] (f(i+1) + f(-i-1) - 2 f(0)). */
    awc_pass_fn differentiate;

    /* Copies the even points of `from` to their places on the coarser level of `to`. */
    void (*raise)(awc_slots span, const double *from, double *to);

    /* Gives the even points their values on the coarser level, less `gains` unless it is NULL. */
    void (*lower)(awc_slots span, double *values, const double *gains);

    /* Zeroes the points that are neither even nor in `kept`, or with NULL the even ones. */
    void (*clear)(awc_slots span, const uint64_t *kept, double *values);

    /* Copies some points of one block. */
    void (*merge)(uint64_t bits, const double *from, double *to);

    /* Between blocks and a list of their points in `bits`. Unpacking zeroes the others. */
    void (*pack)(int64_t slots, const uint64_t *bits, const double *blocks, double *list);
    void (*unpack)(int64_t slots, const uint64_t *bits, const double *list, double *blocks);

    /* From one block's list to another, with zeros for new points. It may write `room` values. */
    void (*repack)(uint64_t had, const double *from, uint64_t has, double *to, int64_t room);
};

AWC_DECLARE_KERNELS(awc_block_kernels)

#endif

/* Where values on masks are worked on: 64 doubles for every block of a closed mask, on all levels.
 *
 * Whole blocks go through the vector kernels. The points outside a mask get meaningless values on
 * the way, which its closure keeps from reaching those inside. */
#ifndef AWC_MASK_PYRAMID_H
#define AWC_MASK_PYRAMID_H

#include "kernels/blocks.h"
#include "mask/closure.h"

/* Blocks are numbered by level and then by place, like a mask's points. Slot 0 stays zero, and
 * stands for every block that is missing. */
typedef struct awc_pyramid {
    awc_mask cover;
    int64_t first[AWC_MAX_LEVELS + 2]; /* slot of each level */
    int finest;                        /* level that has blocks */
    int64_t slots;
    awc_links *links;
    uint64_t *valid;  /* by slot: the points of the mask on any level, if lifting <= order */
    uint64_t *chosen; /* by slot: room for the points of a pass */
    double *values, *scratch;
    /* Whether the zero boundaries of a plane are mirrors instead, which lie on end points that all
     * grids share. Their stencils need no other points. Set it before awc_pyramid_init(). */
    bool mirrored;
    double parity[2]; /* the factor of the function in `values` in each axis's mirrors */
    const struct awc_block_kernels *kernels;
} awc_pyramid;

/* A part of a pyramid's mask, as bits by slot. */
typedef struct awc_subset {
    uint64_t *own;     /* its points, each on its own level */
    uint64_t *density; /* each on its density level */
} awc_subset;

/* Makes the pyramid for the closure of `mask`. Start from zeros, and release after a failure too.
 */
awc_status awc_pyramid_init(awc_pyramid *pyramid, const awc_mask *mask);
void awc_pyramid_release(awc_pyramid *pyramid);

/* `density` may be NULL for a subset that takes no derivatives. Start from zeros here too. */
awc_status awc_subset_init(awc_subset *subset, const awc_pyramid *pyramid, const awc_mask *mask,
                           const awc_mask *density);
void awc_subset_release(awc_subset *subset, const awc_context *context);

static inline const awc_block *awc_pyramid_block(const awc_pyramid *pyramid, int level,
                                                 int64_t slot) {
    return &pyramid->cover.level[level].blocks[slot - pyramid->first[level]];
}

static inline int64_t awc_pyramid_slot(const awc_pyramid *pyramid, int level, const int32_t at[3]) {
    const awc_bitmap *bitmap = &pyramid->cover.level[level];
    const awc_block *block = awc_bitmap_find(bitmap, at);
    return block ? pyramid->first[level] + (block - bitmap->blocks) : 0;
}

/* Fills the pyramid from an array in the order of the subset's mask, and with zeros elsewhere. */
void awc_pyramid_load(awc_pyramid *pyramid, const awc_subset *subset, const double *values);
void awc_pyramid_store(const awc_pyramid *pyramid, const awc_subset *subset, double *values);

/* Turns the values on a closed subset into coefficients, which are zero off it. */
void awc_pyramid_forward(awc_pyramid *pyramid, const awc_subset *subset);

/* Turns coefficients into values on the whole mask. */
void awc_pyramid_inverse(awc_pyramid *pyramid);

/* Keeps the values on `known` and predicts those on the rest of `wanted`. Both are closed. */
void awc_pyramid_predict(awc_pyramid *pyramid, const awc_subset *known, const awc_subset *wanted);

/* Repeats each value on the finer levels, where stencils look for it. */
void awc_pyramid_repeat(awc_pyramid *pyramid);

/* The first or second derivative on a subset, from values on its extension. */
void awc_pyramid_derivative(awc_pyramid *pyramid, const awc_subset *subset, int axis, bool second,
                            double spacing, double *result);

/* Writes 64 values for the block in a slot. */
typedef void (*awc_block_fn)(int level, int64_t slot, double *values, void *user);

/* Gives each point of a subset the value that `fill` has for it on its density level. */
void awc_pyramid_tabulate(awc_pyramid *pyramid, const awc_subset *subset, awc_block_fn fill,
                          void *user, double *result);

#endif

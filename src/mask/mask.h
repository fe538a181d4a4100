/* The mask's contents: a bitmap for each level, in the indices of that level's grid.
 *
 * A point counts on its own level only. A finer level may repeat it, and those of a closed mask
 * repeat all that their stencils read, so their blocks are the ones that a transform needs. */
#ifndef AWC_MASK_MASK_H
#define AWC_MASK_MASK_H

#include "awc/mask.h"
#include "core/status.h"
#include "mask/rule.h"

struct awc_mask {
    awc_wavelet plan;
    awc_bitmap level[AWC_MAX_LEVELS + 1];
    int64_t count;
    bool closed;                   /* known to be, with its repeats in place */
    bool numbered;                 /* blocks are sorted, and `offset` numbers their first points */
    struct awc_prepared *prepared; /* for transforms and derivatives, or NULL */
};

static inline const awc_context *awc_mask_context(const awc_mask *mask) {
    return &mask->plan.context;
}

/* The bits of a block that count on its level. */
static inline uint64_t awc_block_own(const awc_block *block, int level) {
    return level == 0 ? block->bits : block->bits & ~awc_bits_even(block);
}

/* Walks over a mask's points, in order if it is numbered. Start from {.mask = mask}. */
typedef struct awc_cursor {
    const awc_mask *mask;
    int level;
    int64_t next_block;
    uint64_t rest;
    int64_t index[AWC_MAX_DIMENSION]; /* on the finest grid */
} awc_cursor;

bool awc_cursor_next(awc_cursor *cursor);

/* Frees what the mask points to, and leaves it empty. */
void awc_mask_release(awc_mask *mask);

void awc_prepared_destroy(const awc_context *context, struct awc_prepared *prepared);

/* Recounts, and forgets what was derived, after the bitmaps have been written to. */
void awc_mask_settle(awc_mask *mask);

/* A change that can fail is made to a draft, which starts as a copy of the mask. Committing
 * releases the draft, makes it the mask if `status` is AWC_OK, and returns `status`. */
awc_status awc_mask_draft(const awc_mask *mask, awc_mask *draft);
awc_status awc_mask_commit(awc_mask *mask, awc_mask *draft, awc_status status);

void awc_mask_number(awc_mask *mask);

awc_status awc_mask_check_alike(const awc_mask *mask, const awc_mask *other);

/* A point of the finest grid as a block of its own level, which is returned. */
int awc_mask_locate(const awc_mask *mask, const int64_t *index, awc_block *block);

/* Adds a box of one grid, both corners included, as repeats that awc_mask_raise() must follow. */
awc_status awc_mask_add_box(awc_mask *mask, int level, const int64_t low[AWC_MAX_DIMENSION],
                            const int64_t high[AWC_MAX_DIMENSION]);
awc_status awc_mask_add_grid(awc_mask *mask, int level);

/* Adds the repeats on a level above 0 to the next coarser one. */
awc_status awc_mask_raise(awc_mask *mask, int level);
awc_status awc_mask_raise_all(awc_mask *mask);

/* Adds to a level of `reached` the stencils at the points on that level of `from`. */
static inline awc_status awc_mask_spread(const awc_mask *from, awc_rule_kind kind, int level,
                                         int axis, awc_mask *reached) {
    const awc_rule rule = awc_rule_of(&from->plan, kind, level, axis);
    return awc_rule_spread(awc_mask_context(reached), &rule, &from->level[level],
                           &reached->level[level]);
}

/* Creates the density levels: bitmaps in which each of the mask's points is on its density level
 * and no other. They are kept in a mask, whose count means nothing. */
awc_status awc_mask_density(const awc_mask *mask, awc_mask **density);

/* Creates a mask's extension by the derivative stencils at those levels. */
awc_status awc_mask_extension(const awc_mask *mask, const awc_mask *density, awc_mask **extension);

int64_t awc_mask_blocks(const awc_mask *mask);

#endif

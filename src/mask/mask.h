/* The mask's contents: a bitmap for each level, in the indices of that level's grid.
 *
 * A point counts on its own level only. A finer level may repeat it, and those of a closed mask
 * repeat all that their stencils read, so their blocks are the ones that a transform needs.
 *
 * Each file of this folder uses only earlier ones: bitmap, rule, mask, algebra, select, zone,
 * closure, pyramid, transform, sparse, regrid. */
#ifndef AWC_MASK_MASK_H
#define AWC_MASK_MASK_H

#include "awc/mask.h"
#include "core/status.h"
#include "mask/bitmap.h"
#include "wavelet/plan.h"

struct awc_mask {
    awc_wavelet plan;
    awc_bitmap level[AWC_MAX_LEVELS + 1];
    int64_t count;
    bool closed;                  /* known to be, with its repeats in place */
    bool numbered;                /* blocks are sorted, and `offset` numbers their first points */
    struct awc_mask_cache *cache; /* for transforms and derivatives, or NULL; any change drops it */
    void (*destroy_cache)(const awc_context *context, struct awc_mask_cache *cache);
    double *values; /* lent by the latest regrid, or NULL; other changes leave them */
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

/* Recounts, and forgets what was derived, after the bitmaps have been written to. */
void awc_mask_changed(awc_mask *mask);

/* A change that can fail is made to a draft, which starts as a copy of the mask. Committing
 * releases the draft, makes it the mask if `status` is AWC_OK, and returns `status`. */
awc_status awc_mask_draft(const awc_mask *mask, awc_mask *draft);
awc_status awc_mask_commit(awc_mask *mask, awc_mask *draft, awc_status status);

void awc_mask_number(awc_mask *mask);

awc_status awc_mask_check_alike(const awc_mask *mask, const awc_mask *other);

/* A point of the finest grid as a block of its own level, which is returned. */
int awc_mask_locate(const awc_mask *mask, const int64_t *index, awc_block *block);

int64_t awc_mask_blocks(const awc_mask *mask);

#endif

/* The nested grids that a mask lives on, and their stencils as they apply to blocks. */
#ifndef AWC_MASK_LATTICE_H
#define AWC_MASK_LATTICE_H

#include "mask/bitmap.h"
#include "wavelet/plan.h"

/* A plan, some of whose zero boundaries may be mirrors that lie on the end points. */
typedef struct awc_lattice {
    awc_wavelet plan;
    bool mirror[AWC_MAX_DIMENSION][2];
} awc_lattice;

typedef enum awc_rule_kind {
    AWC_RULE_PREDICT,    /* at odd points */
    AWC_RULE_UPDATE,     /* at even points */
    AWC_RULE_DERIVATIVE, /* at all points */
    AWC_RULE_NEIGHBOURS, /* at odd points: the two beside them */
    AWC_RULE_INFLUENCE   /* at odd points: those whose update reads them */
} awc_rule_kind;

/* One kind of stencil along one axis of one grid. */
typedef struct awc_rule {
    awc_rule_kind kind;
    int axis;
    awc_line line;
    bool mirror[2];
    int reach, step; /* away from the ends, the taps are at +-1, +-(1 + step), ... +-reach */
} awc_rule;

static inline int64_t awc_lattice_count(const awc_lattice *lattice, int level, int axis) {
    return awc_plan_line(&lattice->plan, axis, level).count;
}

awc_rule awc_lattice_rule(const awc_lattice *lattice, awc_rule_kind kind, int level, int axis);

/* The bits of a block at which the rule has a stencil, if they are on the grid. */
uint64_t awc_rule_targets(const awc_rule *rule, const awc_block *block);

/* Whether all of a block's stencils have the plain form and stay within the blocks beside it,
 * where points off the grid count as zero. */
bool awc_rule_is_plain(const awc_rule *rule, const awc_block *block);

/* The stencil at an index, for a function that mirrors multiply by `parity`. */
void awc_rule_stencil(const awc_rule *rule, int64_t index, double parity, awc_stencil *stencil);

/* Adds to `reached` the points of the stencils at the points of `from`. They may be the same
 * bitmap, unless the rule is the derivative. */
awc_status awc_rule_spread(const awc_context *context, const awc_rule *rule, const awc_bitmap *from,
                           awc_bitmap *reached);

#endif

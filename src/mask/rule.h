/* The stencils of a plan, as they apply to blocks. */
#ifndef AWC_MASK_RULE_H
#define AWC_MASK_RULE_H

#include "mask/bitmap.h"
#include "wavelet/plan.h"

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
    bool second; /* of a derivative, whose points serve for both */
    int axis;
    awc_line line;
    int reach, step; /* away from the ends, the taps are at +-1, +-(1 + step), ... +-reach */
} awc_rule;

static inline int64_t awc_grid_size(const awc_wavelet *plan, int level, int axis) {
    return awc_plan_line(plan, axis, level).count;
}

awc_rule awc_rule_of(const awc_wavelet *plan, awc_rule_kind kind, int level, int axis);

/* The bits of a block at which the rule has a stencil, if they are on the grid. */
uint64_t awc_rule_targets(const awc_rule *rule, const awc_block *block);

/* Whether all of a block's stencils have the plain form and stay within the blocks beside it,
 * where points off the grid count as zero. */
bool awc_rule_is_plain(const awc_rule *rule, const awc_block *block);

void awc_rule_stencil(const awc_rule *rule, int64_t index, awc_stencil *stencil);

/* Adds to `reached` the points of the stencils at the points of `from`. They may be the same
 * bitmap, unless the rule is the derivative. */
awc_status awc_rule_spread(const awc_context *context, const awc_rule *rule, const awc_bitmap *from,
                           awc_bitmap *reached);

#endif

/* What stencils need of a mask. */
#ifndef AWC_MASK_CLOSURE_H
#define AWC_MASK_CLOSURE_H

#include "mask/rule.h"
#include "mask/zone.h"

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

#endif

/* Adding boxes of points to a mask. */
#ifndef AWC_MASK_ZONE_H
#define AWC_MASK_ZONE_H

#include "mask/mask.h"

/* Adds a box of one grid, both corners included, as repeats that awc_mask_raise() must follow. */
awc_status awc_mask_add_box(awc_mask *mask, int level, const int64_t low[AWC_MAX_DIMENSION],
                            const int64_t high[AWC_MAX_DIMENSION]);
awc_status awc_mask_add_grid(awc_mask *mask, int level);

/* Adds the repeats on a level above 0 to the next coarser one. */
awc_status awc_mask_raise(awc_mask *mask, int level);
awc_status awc_mask_raise_all(awc_mask *mask);

#endif

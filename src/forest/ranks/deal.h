/* Dealing out the wanted set by cost. */
#ifndef AWC_FOREST_RANKS_DEAL_H
#define AWC_FOREST_RANKS_DEAL_H

#include "forest/ranks/partition.h"

/* Unites the ranks' wanted sets, and leaves each with the tiles that it will own and their ghosts.
 * If `*changed`, awc_forest_migrate() makes that the grid. Collective; a forest that is not spread
 * always counts as changed. */
awc_status awc_forest_deal(awc_forest *forest, bool *changed);

/* Counts the tiles that any rank wants, by their shift. Collective. */
awc_status awc_forest_count_wanted(awc_forest *forest, uint64_t counts[AWC_MAX_DEPTH + 1]);

#endif

/* Keeping the ghosts up to date. All these are collective, cannot fail, and do nothing on a forest
 * that is not spread. */
#ifndef AWC_FOREST_RANKS_EXCHANGE_H
#define AWC_FOREST_RANKS_EXCHANGE_H

#include "forest/ranks/partition.h"

#define AWC_ALL_STATE ((awc_slots){0, -1})
/* Not blocks, but the carried part of the records. */
#define AWC_RECORDS ((awc_slots){0, 0})

enum { AWC_ANY_LEVEL = -1 };

/* Copies from the owners to the ghosts, on one level or on all. */
void awc_forest_share(const awc_forest *forest, awc_slots slots, int shift);

/* Completes an injection from every tile of a level, where their parents are on other ranks. */
void awc_forest_lift(const awc_forest *forest, awc_slots slots, int shift);

/* Follows a change to the active tiles in which the rims have injected. */
void awc_forest_publish(const awc_forest *forest, awc_slots slots);

/* awc_forest_share() on all levels in two halves, for a forest that is spread. In between, nothing
 * else may be exchanged. */
void awc_forest_start_sharing(const awc_forest *forest, awc_slots slots);
void awc_forest_finish_sharing(const awc_forest *forest, awc_slots slots);

#endif

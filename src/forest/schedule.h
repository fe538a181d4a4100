/* The order of the tiles' turns in a stage of two phases, each of which reads what the other
 * writes.
 *
 * A large grid is bound by memory, so a stage makes one pass over it, as a wavefront: the leading
 * phase advances row by row, and the trailing one follows a row behind, on tiles that are still in
 * the cache. In three dimensions a layer of tiles takes the place of a row. */
#ifndef AWC_FOREST_SCHEDULE_H
#define AWC_FOREST_SCHEDULE_H

#include "forest/balance.h"
#include "forest/forest.h"

typedef enum awc_stage_phase { AWC_TRAILING, AWC_LEADING } awc_stage_phase;

/* One phase on one tile. */
typedef struct awc_turn {
    awc_node *node;
    awc_stage_phase phase;
    int64_t position;  /* by which turns are sorted */
    int64_t needs;     /* a trailing turn follows the leading ones from this position to its own */
    int64_t before[2]; /* the cost of each phase's earlier turns */
    const awc_node *next; /* in the same phase, or the same tile at the end */
    const void *ahead[2]; /* for the client: blocks to prefetch */
} awc_turn;

/* It starts zeroed. */
typedef struct awc_schedule {
    awc_turn *turns; /* two for each active tile, and one more for the total cost */
    int64_t count, capacity;
    awc_balance balance;
} awc_schedule;

/* Makes room for the wanted set, before a rebuild. */
awc_status awc_schedule_reserve(const awc_forest *forest, awc_schedule *schedule);
void awc_schedule_release(const awc_forest *forest, awc_schedule *schedule);

/* Orders the active tiles' turns, after a rebuild. */
void awc_schedule_order(const awc_forest *forest, awc_schedule *schedule);

/* No turn after this position depends on a leading turn at `position` or before it. */
int64_t awc_schedule_last_waiting(const awc_forest *forest, int64_t position);

/* Where a share of the balance starts, by the cost of the phases with these bits. */
const awc_turn *awc_schedule_share(const awc_schedule *schedule, unsigned phases, int share);

#endif

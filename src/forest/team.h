/* Sharing lists of tiles among threads, and gathering their results. */
#ifndef AWC_FOREST_TEAM_H
#define AWC_FOREST_TEAM_H

#include "forest/forest.h"

typedef void (*awc_node_task)(const awc_forest *forest, awc_node *node, const void *data);

/* How many threads to use for this many tiles; at least 1. */
int awc_forest_threads(const awc_forest *forest, int64_t tiles);

/* Runs a task on each tile of a list, in any order, with subnormals flushed. */
void awc_forest_each(awc_forest *forest, awc_node_list list, awc_node_task task, const void *data);

/* The same, where thread t gets the data `t * stride` bytes on, for t below the context's count. */
void awc_forest_each_apart(awc_forest *forest, awc_node_list list, awc_node_task task,
                           const void *data, size_t stride);

/* The larger of two magnitudes; NaN wins. */
static inline double awc_larger(double a, double b) {
    return b > a || b != b ? b : a;
}

/* Of the tiles' `partial`. They are taken in key order, whoever computed them, over all ranks. */
double awc_forest_sum(const awc_forest *forest, awc_node_list list);
double awc_forest_largest(const awc_forest *forest, awc_node_list list);

#endif

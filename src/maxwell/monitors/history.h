/* The latest samples of some signals, in bounded memory, and sketches that stand for many signals.
 */
#ifndef AWC_MAXWELL_MONITORS_HISTORY_H
#define AWC_MAXWELL_MONITORS_HISTORY_H

#include "analysis/dense.h"
#include "core/archive.h"

typedef struct awc_history {
    awc_matrix samples; /* a row for each instant, the oldest first */
    int64_t capacity;   /* in rows */
    int64_t spacing;    /* steps between rows */
    int64_t latest;     /* the step of the last row */
} awc_history;

/* The capacity that never holds fewer than `rows` rows, once it has had them. */
int64_t awc_history_capacity(int64_t rows);

awc_status awc_history_create(const awc_context *context, int64_t rows, int64_t width,
                              int64_t spacing, awc_history *history);
void awc_history_destroy(const awc_context *context, awc_history *history);

/* A zeroed row for `step`. After a gap the history starts afresh. */
double *awc_history_append(awc_history *history, int64_t step);

/* The step of the oldest row. */
int64_t awc_history_start(const awc_history *history);

/* The rows of the steps from `from` to before `to`, and the step of the first. */
awc_matrix awc_history_between(const awc_history *history, int64_t from, int64_t to,
                               int64_t *first);

/* `now` is the present step. */
void awc_history_archive(awc_history *history, int64_t now, awc_archive *archive);

/* Adds each value, with a fixed random sign, to one of `width` sums, a power of two. Their sum of
 * squares is then about that of the values. */
void awc_sketch(const double *values, int64_t count, double *sums, int width);

#endif

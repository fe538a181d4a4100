/* The runs of one grid: sharing them among the threads, and the matrix that they give. */
#ifndef AWC_SPARAMS_SWEEP_H
#define AWC_SPARAMS_SWEEP_H

#include "sparams/run.h"

typedef struct awc_sweep {
    const awc_plan *plan;
    awc_grid_plan grid;
    double expected_time; /* of a run, to tell progress by */
    /* Called on the calling thread, with the share that is done; true cancels. */
    bool (*report)(double share, void *user);
    void *user;
    char *outcomes; /* one for each of the plan's runs, each of awc_outcome_size() */
} awc_sweep;

static inline awc_outcome *awc_sweep_outcome(const awc_sweep *sweep, int64_t run) {
    return (awc_outcome *)(sweep->outcomes + (size_t)run * awc_outcome_size(sweep->plan));
}

/* Makes the runs, and leaves failures in their outcomes.
 * Ranks each take a range and then exchange the outcomes: all that follows is a function of
 * those alone, so they agree on every status and decision. */
void awc_sweep_run(const awc_sweep *sweep);

/* Forms the matrices from all the outcomes, or returns their first failure. */
awc_status awc_sweep_finish(const awc_sweep *sweep, double complex *s);

#endif

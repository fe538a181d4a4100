/* One simulation: a pulse into one channel, and the waves that then pass every port. */
#ifndef AWC_SPARAMS_RUN_H
#define AWC_SPARAMS_RUN_H

#include "maxwell/warnings.h"
#include "sparams/plan.h"

/* All that a run gives. It holds no pointer, so it can be sent to another process as bytes. */
typedef struct awc_outcome {
    awc_status status;
    char message[512]; /* of a failure */
    awc_warnings warnings;
    double time, updates;
    double truncation; /* the amplitudes' error from stopping at that time */
    /* [channel][in, out][frequency], on the ports' planes */
    double complex waves[];
} awc_outcome;

static inline size_t awc_outcome_size(const awc_plan *plan) {
    return sizeof(awc_outcome) + 2 * sizeof(double complex) * (size_t)plan->channel_count *
                                     (size_t)plan->device->frequency_count;
}

/* The simulation without its monitors. */
awc_status awc_run_describe(const awc_context *context, const awc_plan *plan,
                            const awc_grid_plan *grid, int64_t channel, awc_maxwell **maxwell);

/* Fills a zeroed `outcome`, with any failure. Its bits do not depend on the context's threads. */
void awc_run_channel(const awc_context *context, const awc_plan *plan, const awc_grid_plan *grid,
                     int64_t channel, awc_progress_fn progress, void *user, awc_outcome *outcome);

#endif

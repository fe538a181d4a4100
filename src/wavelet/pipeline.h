/* Several dependent sweeps over a sequence of items, fused into one pass through memory. */
#ifndef AWC_WAVELET_PIPELINE_H
#define AWC_WAVELET_PIPELINE_H

#include <stdint.h>

/* Work on the even items (parity 0) or the odd ones. No two calls at once get the same `part`. */
typedef struct awc_stage {
    int parity;
    void (*run)(const void *job, int64_t item, int part);
} awc_stage;

/* A stage may depend on the earlier stages at items up to `reach` away, also round the ends.
 * Within `reach` of an end it may depend on them anywhere. */
typedef struct awc_pipeline {
    const awc_stage *stages;
    int stage_count;
    int64_t items, reach;
    int parts; /* how many threads may share the items */
    const void *job;
} awc_pipeline;

/* Has the effect of running each stage on all its items before the next. */
void awc_pipeline_run(const awc_pipeline *pipeline);

#endif

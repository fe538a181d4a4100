/* Each part of the items is swept once, every stage trailing `reach` behind the one before, so
 * that it finds its data in cache. A stage must also keep that much further from the part's ends,
 * where the neighbours are not ready. These seams are closed afterwards, a stage at a time. */
#include "wavelet/pipeline.h"
#include "core/parallel.h"

typedef struct pipeline_round {
    const awc_pipeline *pipeline;
    int stage;
} pipeline_round;

static void run_item(const awc_pipeline *pipeline, int stage, int64_t item, int part) {
    if (item % 2 == pipeline->stages[stage].parity)
        pipeline->stages[stage].run(pipeline->job, item, part);
}

static void sweep(const awc_pipeline *pipeline, int64_t first, int64_t end, int part) {
    for (int64_t front = first; front < end; front++)
        for (int stage = 0; stage < pipeline->stage_count; stage++) {
            const int64_t lag = stage * pipeline->reach;
            if (front - lag >= first + lag)
                run_item(pipeline, stage, front - lag, part);
        }
}

static void close_seams(const awc_pipeline *pipeline, int stage, int64_t first, int64_t end,
                        int part) {
    const int64_t lag = stage * pipeline->reach;
    int64_t item = first;
    for (; item < first + lag && item < end - lag; item++)
        run_item(pipeline, stage, item, part);
    for (item = item > end - lag ? item : end - lag; item < end; item++)
        run_item(pipeline, stage, item, part);
}

static void run_round(void *job, int thread, int team) {
    const pipeline_round *round = job;
    const awc_pipeline *pipeline = round->pipeline;
    for (int part = thread; part < pipeline->parts; part += team) {
        const int64_t first = awc_share(pipeline->items, part, pipeline->parts);
        const int64_t end = awc_share(pipeline->items, part + 1, pipeline->parts);
        if (round->stage == 0)
            sweep(pipeline, first, end, part);
        else
            close_seams(pipeline, round->stage, first, end, part);
    }
}

void awc_pipeline_run(const awc_pipeline *pipeline) {
    for (pipeline_round round = {pipeline, 0}; round.stage < pipeline->stage_count; round.stage++)
        awc_parallel(pipeline->parts, false, run_round, &round);
}

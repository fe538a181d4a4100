/* Sharing lists of tiles among threads. */
#include "core/parallel.h"
#include "maxwell/tiles/tiles.h"

/* With fewer, waking a thread costs more than it saves. */
enum { TILES_PER_THREAD = 24 };

typedef struct each_job {
    const awc_tiles *grid;
    awc_tile_list list;
    awc_tile_task task;
    const void *data;
} each_job;

int awc_tiles_threads(const awc_tiles *grid, int64_t tiles) {
    const int64_t useful = tiles / TILES_PER_THREAD;
    return useful < grid->context->threads ? (int)useful : grid->context->threads;
}

static void run_share(void *data, int thread, int team) {
    const each_job *job = data;
    const int64_t end = awc_share(job->list.count, thread + 1, team);
    for (int64_t i = awc_share(job->list.count, thread, team); i < end; i++)
        job->task(job->grid, job->list.tiles[i], job->data);
}

void awc_tiles_each(const awc_tiles *grid, awc_tile_list list, awc_tile_task task,
                    const void *data) {
    each_job job = {grid, list, task, data};
    awc_parallel(awc_tiles_threads(grid, list.count), true, run_share, &job);
}

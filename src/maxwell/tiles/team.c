/* Sharing lists of tiles among threads. */
#include "core/governor.h"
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
    if (useful < 2 || grid->context->threads == 1 || awc_governor_is_resting(&grid->governor))
        return 1;
    return useful < grid->context->threads ? (int)useful : grid->context->threads;
}

void awc_tiles_run(awc_tiles *grid, int threads, awc_task_fn task, void *job) {
    awc_parallel_governed(&grid->governor, threads, task, job);
}

static void run_share(void *data, int thread, int team) {
    const each_job *job = data;
    const int64_t end = awc_share(job->list.count, thread + 1, team);
    for (int64_t i = awc_share(job->list.count, thread, team); i < end; i++)
        job->task(job->grid, job->list.tiles[i], job->data);
}

void awc_tiles_each(awc_tiles *grid, awc_tile_list list, awc_tile_task task, const void *data) {
    each_job job = {grid, list, task, data};
    awc_tiles_run(grid, awc_tiles_threads(grid, list.count), run_share, &job);
}

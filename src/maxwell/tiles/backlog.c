#include "maxwell/tiles/backlog.h"
#include "core/memory.h"
#include "forest/skew.h"
#include "maxwell/tiles/sweep.h"

struct awc_backlog {
    int count, capacity;
    awc_sweep sweeps[AWC_MOST_SKEWED];
    double drives[]; /* for each stage, a value for each driven point */
};

awc_status awc_tiles_open_backlog(awc_tiles *grid) {
    const int capacity = grid->model->grid == AWC_GRID_FULL ? awc_skew_depth(&grid->forest) : 0;
    if (capacity == 0)
        return AWC_OK;
    const size_t drives = (size_t)(capacity / 2 * grid->driven_count) * sizeof(double);
    grid->backlog = awc_alloc(grid->context, 1, sizeof *grid->backlog + drives);
    if (!grid->backlog)
        return AWC_ERROR_MEMORY;
    grid->backlog->capacity = capacity;
    return AWC_OK;
}

void awc_tiles_postpone(void *engine, double length_p, double length_u) {
    awc_tiles *grid = engine;
    struct awc_backlog *backlog = grid->backlog;
    if (!backlog) {
        awc_tiles_stage(grid, length_p, length_u);
        return;
    }
    double *drives = backlog->drives + backlog->count / 2 * grid->driven_count;
    awc_sweep *stage = backlog->sweeps + backlog->count;
    stage[0] = awc_tiles_describe_sweep(grid, AWC_GROUP_P, length_p);
    stage[1] = awc_tiles_describe_sweep(grid, AWC_GROUP_U, length_u);
    stage[0].drives = stage[1].drives = drives;
    for (int64_t i = 0; i < grid->driven_count && (stage[0].driven || stage[1].driven); i++) {
        const awc_drive *drive = grid->driven[i].drive;
        drives[i] = drive->active ? drive->values[grid->driven[i].item] : 0;
    }
    backlog->count += 2;
    if (backlog->count == backlog->capacity)
        awc_tiles_catch_up(grid);
}

void awc_tiles_catch_up(void *engine) {
    awc_tiles *grid = engine;
    struct awc_backlog *backlog = grid->backlog;
    if (!backlog || backlog->count == 0)
        return;
    awc_tiles_take_sweeps(grid, backlog->sweeps, backlog->count);
    backlog->count = 0;
}

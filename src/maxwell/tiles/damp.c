/* Damping beside level jumps, without which the grid-scale waves that they reflect would grow. */
#include "maxwell/tiles/tiles.h"

#include <math.h>

/* The rate, per cell of travel, at which the shortest wave along one axis decays. */
static const double RATE = 0.4;
/* A level is damped once it has gone this many of its cells without, but never by more than the
 * cap: from 1 on, the checkerboard would grow. */
static const double INTERVAL = 1, MAX_WEIGHT = 0.75;

typedef struct damp_job {
    int field;
    double weight[AWC_MAX_DEPTH + 1][2]; /* [shift][axis] */
} damp_job;

static void smooth(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const damp_job *job = data;
    const double *weight = job->weight[tile->place.shift];
    double *work = tile->block[AWC_SLOT_WORK];
    awc_halo halo;
    for (int axis = 0; axis < 2; axis++) {
        awc_tile_halo(grid, tile, job->field, axis, &halo);
        grid->kernels->apply[grid->model->order - 2][AWC_EVEN][axis](
            work, axis ? work : tile->block[job->field], halo.line, grid->model->stencils.damping,
            -weight[axis], work);
    }
    awc_tile_clip(grid, tile, job->field, work);
}

static void commit(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const damp_job *job = data;
    awc_tile_copy_own(tile, tile->block[job->field], tile->block[AWC_SLOT_WORK]);
    if (tile->rim)
        awc_tile_inject(grid, tile, job->field);
}

/* The damped tiles on the levels up to `shift`, which end the list. */
static awc_tile_list finer_part(awc_tile_list list, int shift) {
    while (list.count > 0 && list.tiles[0]->place.shift > shift) {
        list.tiles++;
        list.count--;
    }
    return list;
}

void awc_tiles_damp(void *engine, double time_step) {
    awc_tiles *grid = engine;
    if (grid->damped.count == 0)
        return;
    damp_job job;
    int due = -1;
    for (int shift = 0; shift <= grid->depth; shift++) {
        const double spacing[2] = {awc_tiles_spacing(grid, 0, shift),
                                   awc_tiles_spacing(grid, 1, shift)};
        grid->undamped[shift] += time_step;
        if (due < shift - 1 || grid->undamped[shift] < INTERVAL * fmin(spacing[0], spacing[1]))
            continue;
        for (int axis = 0; axis < 2; axis++)
            job.weight[shift][axis] =
                fmin(MAX_WEIGHT, RATE * grid->undamped[shift] / spacing[axis]);
        grid->undamped[shift] = 0;
        due = shift;
    }
    const awc_tile_list list = finer_part(grid->damped, due);
    for (job.field = 0; job.field < AWC_FIELDS && list.count > 0; job.field++) {
        awc_tiles_each(grid, list, smooth, &job);
        awc_tiles_each(grid, list, commit, &job);
    }
}

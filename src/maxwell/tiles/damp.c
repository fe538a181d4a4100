/* Damping beside level jumps, without which the grid-scale waves that they reflect would grow. */
#include "maxwell/tiles/tiles.h"

#include <math.h>

/* The rate, per cell of travel, at which the shortest wave along one axis decays. */
static const double RATE = 0.4;
/* A level is damped once it has gone this many of its cells without, but never by more than the
 * cap: from 1 on, the checkerboard would grow. */
static const double INTERVAL = 1, MAX_WEIGHT = 0.75;

typedef struct damp_job {
    int slot;
    double weight[AWC_MAX_DEPTH + 1][2]; /* [shift][axis] */
} damp_job;

static void smooth(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const damp_job *job = data;
    const double *weight = job->weight[tile->place.shift];
    double *work = tile->block[AWC_SLOT_WORK];
    awc_halo halo;
    if (!tile->block[job->slot])
        return;
    for (int axis = 0; axis < 2; axis++) {
        awc_tile_halo(grid, tile, job->slot, axis, &halo);
        grid->kernels->apply[grid->model->order - 2][AWC_EVEN][axis](
            work, axis ? work : tile->block[job->slot], halo.line, grid->model->stencils.damping,
            -weight[axis], work);
    }
    awc_tile_clip(grid, tile, awc_slot_field(grid, job->slot), work);
}

static void commit(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const damp_job *job = data;
    if (!tile->block[job->slot])
        return;
    awc_tile_copy_own(tile, tile->block[job->slot], tile->block[AWC_SLOT_WORK]);
    if (tile->rim)
        awc_tile_inject(grid, tile, job->slot);
}

/* A sweep passes only the fields on to the parents, so the PML's memory has to catch up. */
static void share_memory(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    for (int slot = AWC_SLOT_MEMORY; slot < AWC_SLOT_WORK && tile->rim; slot++)
        awc_tile_inject(grid, tile, slot);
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
    if (list.count == 0)
        return;
    /* Damping the fields without the PML's memory would be unstable where sigma is large. */
    if (grid->damps_pml)
        awc_tiles_each(grid, grid->damped, share_memory, NULL);
    for (job.slot = 0; job.slot < (grid->damps_pml ? AWC_SLOT_WORK : AWC_FIELDS); job.slot++) {
        awc_tiles_each(grid, list, smooth, &job);
        awc_tiles_each(grid, list, commit, &job);
    }
}

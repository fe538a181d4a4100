/* One half of the splitting on every active tile. */
#include "core/parallel.h"
#include "maxwell/tiles/tiles.h"

#include <string.h>

typedef struct sweep_job {
    const awc_tiles *grid;
    awc_group group;
    double h;
    const awc_stencil_fn *derive; /* by axis */
    const double *taps;
    int first, fields; /* that the group advances */
    bool electric;     /* they are E */
} sweep_job;

typedef struct sweep_room {
    awc_halo halo;
    _Alignas(64) double rate[2][AWC_BLOCK], own[2][AWC_BLOCK];
    const double *ahead[2]; /* what the next tile will miss most */
} sweep_room;

/* The field whose derivative along `axis` the group needs. */
static int derived(const sweep_job *job, int axis) {
    return job->group == AWC_GROUP_P ? AWC_U : AWC_PX + axis;
}

static void advance_plain(const sweep_job *job, const awc_tile *tile, double *const out[2],
                          sweep_room *room) {
    const double gain = job->electric ? job->h * tile->inverse : job->h;
    for (int axis = 0; axis < 2; axis++) {
        double *to = out[axis % job->fields];
        awc_tile_halo(job->grid, tile, derived(job, axis), axis, &room->halo);
        job->derive[axis](to, to, room->halo.line, job->taps,
                          gain / awc_tiles_spacing(job->grid, axis, tile->place.shift),
                          room->ahead[axis]);
    }
}

static void differentiate(const sweep_job *job, const awc_tile *tile, int axis, const double *base,
                          double *rate, sweep_room *room) {
    const awc_tiles *grid = job->grid;
    awc_tile_halo(grid, tile, derived(job, axis), axis, &room->halo);
    job->derive[axis](rate, base, room->halo.line, job->taps,
                      1 / awc_tiles_spacing(grid, axis, tile->place.shift), room->ahead[axis]);
    if (tile->near_fold)
        awc_tile_close_walls(grid, tile, job->group, axis, &room->halo, rate);
    double *memory = tile->block[AWC_SLOT_MEMORY + 2 * job->group + axis];
    if (memory)
        grid->pointwise->stretch(rate, memory, tile->sigma[axis], tile->alpha[axis], axis, job->h);
}

/* Sets the rates to grad u, or the first of them to div p. */
static void take_derivatives(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    const bool stretched[2] = {tile->block[AWC_SLOT_MEMORY], tile->block[AWC_SLOT_MEMORY + 1]};
    if (job->group == AWC_GROUP_U && !(stretched[0] && stretched[1])) {
        /* The stretched derivative goes first, so that the other can be summed onto it. */
        differentiate(job, tile, stretched[1], awc_zero_block, room->rate[0], room);
        differentiate(job, tile, !stretched[1], room->rate[0], room->rate[0], room);
        return;
    }
    for (int axis = 0; axis < 2; axis++)
        differentiate(job, tile, axis, awc_zero_block, room->rate[axis], room);
    if (job->group == AWC_GROUP_U)
        job->grid->pointwise->add(room->rate[0], 1, room->rate[1]);
}

static void add_drives(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    for (int64_t i = tile->first_term; i < tile->last_term; i++) {
        const awc_term *term = job->grid->terms + i;
        if (term->drive->active && awc_group_of(term->drive->field) == job->group)
            room->rate[term->drive->field - job->first][term->point] +=
                term->drive->values[term->item];
    }
}

/* A pole's charge advances with E and its current with H, so each half stays exactly solvable. */
static void advance_poles(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    if (job->electric)
        awc_tile_advance_charges(job->grid, tile, job->h,
                                 (double *[]){room->rate[0], room->rate[1]});
    else
        awc_tile_advance_currents(job->grid, tile, job->h);
}

static void apply_material(const sweep_job *job, const awc_tile *tile, double *const out[2],
                           sweep_room *room) {
    const struct awc_medium_kernels *kernels = job->grid->pointwise;
    double *const *inverse = tile->block + AWC_SLOT_INVERSE;
    double *const rate[2] = {room->rate[0], room->rate[1]};
    const double *conductivity = tile->block[AWC_SLOT_CONDUCTIVITY];
    if (!job->electric || !inverse[0]) {
        for (int c = 0; c < job->fields; c++)
            kernels->add(out[c], job->electric ? job->h * tile->inverse : job->h, rate[c]);
    } else if (job->fields == 1 && conductivity) {
        kernels->conduct(out[0], job->h, inverse[0], rate[0], conductivity);
    } else if (job->fields == 1) {
        kernels->add_product(out[0], job->h, inverse[0], rate[0]);
    } else if (conductivity) {
        kernels->conduct_tensor(out, job->h, inverse, rate, conductivity);
    } else {
        kernels->add_tensor(out, job->h, inverse, rate);
    }
}

static void advance_general(const sweep_job *job, const awc_tile *tile, double *const out[2],
                            sweep_room *room) {
    take_derivatives(job, tile, room);
    add_drives(job, tile, room);
    if (tile->dispersive)
        advance_poles(job, tile, room);
    for (int c = 0; c < job->fields && tile->near_fold; c++)
        awc_tile_clip(job->grid, tile, job->first + c, room->rate[c]);
    apply_material(job, tile, out, room);
    if (tile->near_fold && job->group == AWC_GROUP_U)
        awc_tile_tie_walls(job->grid, tile, out[0]);
}

static void advance(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    double *out[2] = {NULL, NULL};
    for (int c = 0; c < job->fields; c++) {
        out[c] = tile->block[job->first + c];
        /* Children write to their quadrants meanwhile, so such a tile works on a copy. */
        if (tile->children) {
            awc_tile_copy_own(tile, memset(room->own[c], 0, sizeof room->own[c]), out[c]);
            out[c] = room->own[c];
        }
    }
    if (tile->plain)
        advance_plain(job, tile, out, room);
    else
        advance_general(job, tile, out, room);
    for (int c = 0; c < job->fields; c++) {
        if (tile->clipped)
            awc_tile_clip(job->grid, tile, job->first + c, out[c]);
        if (tile->children)
            awc_tile_copy_own(tile, tile->block[job->first + c], out[c]);
        if (tile->rim)
            awc_tile_inject(job->grid, tile, job->first + c);
    }
}

/* The first active tile of a thread, for shares of equal cost. */
static int64_t share_start(const awc_tiles *grid, int thread, int team) {
    const int64_t before = awc_share(grid->cost[grid->active.count], thread, team);
    int64_t low = 0, high = grid->active.count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (grid->cost[middle] < before)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void sweep_share(void *data, int thread, int team) {
    const sweep_job *job = data;
    awc_tile *const *tiles = job->grid->active.tiles;
    const int64_t first = share_start(job->grid, thread, team),
                  end = share_start(job->grid, thread + 1, team);
    sweep_room room;
    /* The two groups go opposite ways, so each starts on what the other left in the cache. */
    const int step = job->group == AWC_GROUP_P ? 1 : -1;
    for (int64_t left = end - first, i = step > 0 ? first : end - 1; left > 0; left--, i += step) {
        const awc_tile *next = tiles[left > 1 ? i + step : i];
        room.ahead[0] = next->block[AWC_PX];
        room.ahead[1] = next->block[job->group == AWC_GROUP_P ? AWC_PZ : AWC_U];
        advance(job, tiles[i], &room);
    }
}

void awc_tiles_sweep(void *engine, awc_group group, double length) {
    const awc_tiles *grid = engine;
    const awc_model *model = grid->model;
    sweep_job job = {
        .grid = grid,
        .group = group,
        .h = length,
        .derive = grid->kernels->apply[model->order - 2][model->dual ? AWC_ASYMMETRIC : AWC_ODD],
        .taps = grid->model->stencils.derivative[group],
        .first = group == AWC_GROUP_P ? AWC_PX : AWC_U,
        .fields = group == AWC_GROUP_P ? 2 : 1,
        .electric = model->te == (group == AWC_GROUP_P),
    };
    awc_parallel(awc_tiles_threads(grid, grid->active.count), true, sweep_share, &job);
}

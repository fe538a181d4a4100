/* One half of the splitting on every active tile. */
#include "core/clock.h"
#include "maxwell/tiles/tiles.h"

#include <string.h>

typedef struct sweep_job {
    const awc_tiles *grid;
    awc_group group;
    double h;
    const awc_stencil_fn *derive; /* by axis */
    const double *taps;
    double density[2]; /* finest points per unit length */
    int first, fields; /* that the group advances */
    bool electric;     /* they are E */
} sweep_job;

typedef struct sweep_room {
    awc_halo halo;
    _Alignas(64) double rate[2][AWC_BLOCK], own[2][AWC_BLOCK], derivative[AWC_BLOCK];
    awc_relaxation relaxation;
    const awc_turn *turn;
} sweep_room;

/* The field whose derivative along `axis` the group needs. */
static int derived(const sweep_job *job, int axis) {
    return job->group == AWC_GROUP_P ? AWC_U : AWC_PX + axis;
}

/* out = base + scale * (the derivative along `axis`, as the PML and the walls leave it). */
static void differentiate(const sweep_job *job, const awc_tile *tile, int axis, double *out,
                          const double *base, double scale, sweep_room *room) {
    const awc_tiles *grid = job->grid;
    const int slot = AWC_SLOT_MEMORY + 2 * (int)job->group + axis;
    double *memory = tile->block[slot];
    const bool apart = memory || tile->has_rows;
    double *to = apart ? room->derivative : out;
    const double gain =
        (apart ? 1 : scale) * job->density[axis] / (double)((int64_t)1 << tile->place.shift);
    awc_tile_halo(grid, tile, derived(job, axis), axis, &room->halo);
    job->derive[axis](to, apart ? awc_zero_block : base, room->halo.line, job->taps, gain,
                      room->turn->ahead[axis]);
    if (tile->near_fold)
        awc_tile_close_walls(grid, tile, job->group, axis, &room->halo, gain, to);
    if (tile->has_rows)
        awc_tile_apply_rows(grid, tile, job->group, axis, &room->halo, gain, to);
    if (memory) {
        const double *ahead = room->turn->next->block[slot];
        const awc_layer layer = {memory, tile->sigma[axis], tile->alpha[axis],
                                 ahead ? ahead : memory};
        grid->pointwise->stretch[axis](out, base, scale, to, &layer, job->h);
    } else if (apart) {
        if (out != base)
            memcpy(out, base, AWC_BLOCK * sizeof *out);
        grid->pointwise->add(out, scale, to);
    }
}

static void advance_plain(const sweep_job *job, const awc_tile *tile, double *const out[2],
                          sweep_room *room) {
    for (int axis = 0; axis < 2; axis++) {
        double *to = out[job->fields > 1 && axis];
        differentiate(job, tile, axis, to, to, job->electric ? job->h * tile->inverse : job->h,
                      room);
    }
}

/* Sets the rates to grad u, or the first of them to div p. */
static void take_derivatives(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    double *const first = room->rate[0];
    differentiate(job, tile, 0, first, awc_zero_block, 1, room);
    differentiate(job, tile, 1, room->rate[job->fields - 1],
                  job->fields > 1 ? awc_zero_block : first, 1, room);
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
static void advance_poles(const sweep_job *job, const awc_tile *tile, double *const out[2],
                          sweep_room *room) {
    double *const rate[2] = {room->rate[0], room->rate[1]};
    if (job->electric)
        awc_tile_advance_charges(job->grid, tile, job->h, rate);
    else
        awc_tile_advance_currents(job->grid, tile, job->h);
    if (job->electric && tile->relaxes)
        awc_tile_begin_relaxation(job->grid, tile, job->h, out, rate, &room->relaxation);
}

static void apply_material(const sweep_job *job, const awc_tile *tile, double *const out[2],
                           sweep_room *room) {
    const struct awc_medium_kernels *kernels = job->grid->pointwise;
    double *const relaxed[3] = {room->relaxation.inverse[0], room->relaxation.inverse[1],
                                room->relaxation.inverse[2]};
    double *const *inverse = tile->relaxes ? relaxed : tile->block + AWC_SLOT_INVERSE;
    double *const rate[2] = {room->rate[0], room->rate[1]};
    const double *conductivity = tile->block[AWC_SLOT_CONDUCTIVITY];
    if (!job->electric || !inverse[0]) {
        for (int c = 0; c < job->fields; c++)
            kernels->add(out[c], job->electric ? job->h * tile->inverse : job->h, room->rate[c]);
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
        advance_poles(job, tile, out, room);
    for (int c = 0; c < job->fields && tile->near_fold; c++)
        awc_tile_clip(job->grid, tile, job->first + c, room->rate[c]);
    apply_material(job, tile, out, room);
    if (job->electric && tile->relaxes)
        awc_tile_end_relaxation(job->grid, tile, job->h, out, &room->relaxation);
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
    if (tile->plain[job->group])
        advance_plain(job, tile, out, room);
    else
        advance_general(job, tile, out, room);
    for (int c = 0; c < job->fields; c++) {
        if (tile->absorbs)
            awc_tile_absorb(job->grid, tile, job->h, out[c]);
        if (tile->clipped)
            awc_tile_clip(job->grid, tile, job->first + c, out[c]);
        if (tile->children)
            awc_tile_copy_own(tile, tile->block[job->first + c], out[c]);
        if (tile->rim)
            awc_tile_inject(job->grid, tile, job->first + c);
    }
}

static sweep_job job_for(const awc_tiles *grid, awc_group group, double length) {
    const awc_model *model = grid->model;
    return (sweep_job){
        .grid = grid,
        .group = group,
        .h = length,
        .derive = grid->kernels->apply[model->order - 2][model->dual ? AWC_ASYMMETRIC : AWC_ODD],
        .taps = model->stencils.derivative[group],
        .density = {1 / model->axis[0].spacing, 1 / model->axis[1].spacing},
        .first = group == AWC_GROUP_P ? AWC_PX : AWC_U,
        .fields = group == AWC_GROUP_P ? 2 : 1,
        .electric = awc_model_is_electric(model, group),
    };
}

enum { BOTH_GROUPS = 3, LOOK_AHEAD = 4, ROWS_PER_THREAD = 12 };

typedef struct pass {
    sweep_job jobs[2]; /* [group] */
    unsigned groups;   /* a bit for each that advances */
    bool waited;       /* it is for the turns of u that needed another thread's turns of p */
    awc_balance *balance;
} pass;

static void fetch_record(const awc_tile *tile) {
    for (size_t at = 0; at < offsetof(awc_tile, tally); at += 64)
        __builtin_prefetch((const char *)tile + at);
    __builtin_prefetch(tile->block);
    __builtin_prefetch(tile->block + AWC_SLOT_CONDUCTIVITY);
}

/* Of the turns that waited, this takes every other one, starting with number `half`. */
static void take_share(const pass *work, int share, int half) {
    const awc_tiles *grid = work->jobs[0].grid;
    const awc_turn *turn = awc_tiles_share(grid, work->groups, share),
                   *end = awc_tiles_share(grid, work->groups, share + 1);
    const int64_t foreign =
        work->groups == BOTH_GROUPS && turn > grid->turns ? turn[-1].position : -1;
    const int64_t last = work->waited ? awc_tiles_last_waiting(grid, foreign) : INT64_MAX;
    sweep_room room;
    for (; turn < end && turn->position <= last; turn++) {
        const bool waits = turn->group == AWC_GROUP_U && turn->needs <= foreign;
        if (!(work->groups >> turn->group & 1) || waits != work->waited || (waits && half++ % 2))
            continue;
        if (end - turn > LOOK_AHEAD)
            fetch_record(turn[LOOK_AHEAD].tile);
        room.turn = turn;
        advance(work->jobs + turn->group, turn->tile, &room);
    }
}

/* The shares are fixed beforehand, since two passes must agree on them whatever team they get. */
static void take_shares(void *data, int thread, int team) {
    const pass *work = data;
    for (int share = thread; share < work->balance->shares && !work->waited; share += team) {
        const double began = work->balance->shares > 1 ? awc_seconds() : 0;
        take_share(work, share, 0);
        work->balance->seconds[share] = work->balance->shares > 1 ? awc_seconds() - began : 0;
    }
    /* The threads on both sides of a border split the turns that waited there. */
    for (int share = thread; share < work->balance->shares && work->waited; share += team) {
        if (share > 0)
            take_share(work, share, 0);
        if (share + 1 < work->balance->shares)
            take_share(work, share + 1, 1);
    }
}

static void run_pass(awc_tiles *grid, pass work, int threads) {
    work.balance = &grid->balance;
    awc_balance_divide(work.balance, threads);
    awc_tiles_run(grid, threads, take_shares, &work);
    work.waited = true;
    if (threads > 1 && work.groups == BOTH_GROUPS)
        awc_tiles_run(grid, threads, take_shares, &work);
    awc_balance_learn(work.balance);
}

void awc_tiles_sweep(void *engine, awc_group group, double length) {
    awc_tiles *grid = engine;
    const sweep_job job = job_for(grid, group, length);
    run_pass(grid, (pass){.jobs = {job, job}, .groups = 1U << group},
             awc_tiles_threads(grid, grid->active.count));
}

void awc_tiles_stage(void *engine, double length_p, double length_u) {
    awc_tiles *grid = engine;
    const int threads = awc_tiles_threads(grid, grid->active.count);
    const awc_tile_list finest = grid->level[grid->finest];
    /* With few rows to a thread, most turns of u would wait, and on some threads only. */
    if (threads > 1 &&
        finest.tiles[finest.count - 1]->place.index[1] - finest.tiles[0]->place.index[1] <
            ROWS_PER_THREAD * (int64_t)threads) {
        awc_tiles_sweep(grid, AWC_GROUP_P, length_p);
        awc_tiles_sweep(grid, AWC_GROUP_U, length_u);
        return;
    }
    const pass work = {.jobs = {[AWC_GROUP_P] = job_for(grid, AWC_GROUP_P, length_p),
                                [AWC_GROUP_U] = job_for(grid, AWC_GROUP_U, length_u)},
                       .groups = BOTH_GROUPS};
    run_pass(grid, work, threads);
}

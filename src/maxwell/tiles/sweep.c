/* One half of the splitting on every active tile. */
#include "maxwell/tiles/sweep.h"
#include "forest/halo.h"
#include "forest/node.h"
#include "forest/wavefront.h"
#include "maxwell/tiles/conductors.h"
#include "maxwell/tiles/poles.h"
#include "maxwell/tiles/tile.h"
#include "maxwell/tiles/wall.h"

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
        (apart ? 1 : scale) * job->density[axis] / (double)((int64_t)1 << tile->node.place.shift);
    awc_tile_halo(grid, tile, derived(job, axis), axis, &room->halo);
    job->derive[axis](to, apart ? awc_zero_block : base, room->halo.line, job->taps, gain,
                      room->turn->ahead[axis]);
    if (tile->node.near_fold)
        awc_tile_close_walls(grid, tile, job->group, axis, &room->halo, gain, to);
    if (tile->has_rows)
        awc_tile_apply_rows(grid, tile, job->group, axis, &room->halo, gain, to);
    if (memory) {
        const double *ahead = ((const awc_tile *)room->turn->next)->block[slot];
        const awc_stretch pml = {memory, tile->sigma[axis], tile->alpha[axis],
                                 ahead ? ahead : memory};
        grid->pointwise->stretch[axis](out, base, scale, to, &pml, job->h);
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
    for (int64_t i = tile->first_driven; i < tile->last_driven; i++) {
        const awc_drive_point *driven = job->grid->driven + i;
        if (driven->drive->active && awc_group_of(driven->drive->field) == job->group)
            room->rate[driven->drive->field - job->first][driven->point] +=
                driven->drive->values[driven->item];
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
    for (int c = 0; c < job->fields && tile->node.near_fold; c++)
        awc_tile_clip(job->grid, tile, job->first + c, room->rate[c]);
    apply_material(job, tile, out, room);
    if (job->electric && tile->relaxes)
        awc_tile_end_relaxation(job->grid, tile, job->h, out, &room->relaxation);
    if (tile->node.near_fold && job->group == AWC_GROUP_U)
        awc_tile_remove_ripple(job->grid, tile, out[0]);
}

static void advance(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    double *out[2] = {NULL, NULL};
    for (int c = 0; c < job->fields; c++) {
        out[c] = tile->block[job->first + c];
        /* Children write to their quadrants meanwhile, so such a tile works on a copy. */
        if (tile->node.children) {
            awc_node_copy_own(&job->grid->forest, &tile->node,
                              memset(room->own[c], 0, sizeof room->own[c]), out[c]);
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
        if (tile->node.clipped || tile->enclosed)
            awc_tile_clip(job->grid, tile, job->first + c, out[c]);
        if (tile->node.children)
            awc_node_copy_own(&job->grid->forest, &tile->node, tile->block[job->first + c], out[c]);
        if (tile->node.rim)
            awc_node_inject(&job->grid->forest, &tile->node, job->first + c);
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

/* p leads, and u trails. */
_Static_assert((int)AWC_GROUP_P == (int)AWC_LEADING && (int)AWC_GROUP_U == (int)AWC_TRAILING,
               "a group's number is its phase");

/* The parts of a record that every sweep reads. */
static void fetch_record(const awc_tile *tile) {
    for (size_t at = 0; at < offsetof(awc_node, near) + 9 * sizeof(awc_node *); at += 64)
        __builtin_prefetch((const char *)tile + at);
    __builtin_prefetch(&tile->has_rows);
    __builtin_prefetch(&tile->last_driven);
    __builtin_prefetch(tile->block);
    __builtin_prefetch(tile->block + AWC_SLOT_CONDUCTIVITY);
}

static void take_turn(const void *jobs, const awc_turn *turn, const awc_node *soon) {
    sweep_room room;
    if (soon)
        fetch_record((const awc_tile *)soon);
    room.turn = turn;
    advance((const sweep_job *)jobs + turn->phase, (const awc_tile *)turn->node, &room);
}

void awc_tiles_sweep(void *engine, awc_group group, double length) {
    awc_tiles *grid = engine;
    const sweep_job job = job_for(grid, group, length), jobs[2] = {job, job};
    awc_wavefront_sweep(&grid->forest, &grid->schedule, (awc_stage_phase)group, take_turn, jobs);
}

void awc_tiles_stage(void *engine, double length_p, double length_u) {
    awc_tiles *grid = engine;
    const sweep_job jobs[2] = {[AWC_GROUP_P] = job_for(grid, AWC_GROUP_P, length_p),
                               [AWC_GROUP_U] = job_for(grid, AWC_GROUP_U, length_u)};
    awc_wavefront_stage(&grid->forest, &grid->schedule, take_turn, jobs);
}

/* Each turn fetches half of what the next turn of p will miss. */
void awc_tiles_plan_prefetches(awc_tiles *grid) {
    awc_turn *const first = grid->schedule.turns;
    const awc_tile *coming = NULL;
    for (awc_turn *turn = first + grid->schedule.count; turn-- > first;) {
        const awc_tile *own = (const awc_tile *)turn->node, *tile = coming ? coming : own,
                       *above = (const awc_tile *)tile->node.near[awc_near_along(1, 1)];
        const bool p = turn->phase == AWC_LEADING;
        turn->ahead[0] = p ? tile->block[AWC_PX] : (above ? above : tile)->block[AWC_U];
        turn->ahead[1] = p ? tile->block[AWC_PZ] : tile->block[AWC_U];
        coming = p ? own : coming;
    }
}

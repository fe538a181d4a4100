/* One half of the splitting on every active tile. */
#include "maxwell/tiles/sweep.h"
#include "forest/node.h"
#include "forest/skew.h"
#include "forest/wavefront.h"
#include "maxwell/tiles/conductors.h"
#include "maxwell/tiles/poles.h"
#include "maxwell/tiles/tile.h"
#include "maxwell/tiles/wall.h"

/* Lengths are in the grid's own unit. */
typedef struct sweep_job {
    const awc_tiles *grid;
    awc_group group;
    double h;
    void (*update)(const awc_update *update);
    double density[2]; /* finest points per unit length */
    int first, fields; /* that the group advances */
    bool electric;     /* they are E */
    bool driven;
    const double *drives; /* both as in awc_sweep */
} sweep_job;

typedef struct sweep_room {
    awc_update update;
    awc_plane_bits replaced[2];
    awc_plane halo[2][3], extra[2], rate[2], own[2];
    awc_relaxation relaxation;
} sweep_room;

static int memory_slot(const sweep_job *job, int axis) {
    return AWC_SLOT_MEMORY + 2 * (int)job->group + axis;
}

/* The derivative along `axis` that the group needs, as the PML and the walls leave it. */
static inline void describe_derivative(const sweep_job *job, const awc_tile *tile, int axis,
                                       sweep_room *room) {
    const awc_tiles *grid = job->grid;
    awc_derivative *along = room->update.along + axis;
    along->gain = job->density[axis] * tile->fineness;
    along->extra = NULL;
    along->replaced = NULL;
    along->memory = tile->block[memory_slot(job, axis)];
    along->rates = tile->rates + axis;
    awc_tile_halo(grid, tile, job->group == AWC_GROUP_P ? AWC_U : AWC_PX + axis, axis, along->line,
                  room->halo[axis]);
    if (tile->node.near_fold)
        awc_tile_close_walls(grid, tile, job->group, axis, along, room->extra + axis);
    if (tile->has_rows)
        awc_tile_apply_rows(grid, tile, job->group, axis, along, room->extra + axis,
                            room->replaced[axis]);
}

/* Adds what the next tile's turn needs besides its fields. */
static inline void list_prefetches(const sweep_job *job, const awc_tile *next, awc_update *update) {
    int count = update->ahead_count;
    for (int axis = 0; axis < 2; axis++) {
        update->ahead[count] = next->block[memory_slot(job, axis)];
        count += update->ahead[count] != NULL;
    }
    for (int n = 0; n < 2 * job->fields - 1 && job->electric && next->block[AWC_SLOT_INVERSE]; n++)
        update->ahead[count++] = next->block[AWC_SLOT_INVERSE + n];
    update->ahead_count = count;
}

/* The constant in front of the rates, unless they meet a block of the inverse permittivity. */
static double constant_factor(const sweep_job *job, const awc_tile *tile) {
    return job->electric && !tile->block[AWC_SLOT_INVERSE] ? job->h * tile->inverse : job->h;
}

static void advance_in_one_pass(const sweep_job *job, const awc_tile *tile, awc_plane *const out[2],
                                awc_update *update) {
    for (int c = 0; c < 2; c++) {
        update->base[c] = update->out[c] = out[c];
        update->count[c] = tile->node.count[c];
    }
    update->scale = constant_factor(job, tile);
    update->inverse =
        job->electric && tile->block[AWC_SLOT_INVERSE] ? tile->block + AWC_SLOT_INVERSE : NULL;
    job->update(update);
    if (job->electric && tile->dispersive)
        awc_tile_advance_charges(job->grid, tile, job->h,
                                 &(awc_current_sink){out, update->scale, update->inverse});
}

/* Sets the rates to grad u, or the first of them to div p. */
static void take_derivatives(const sweep_job *job, sweep_room *room) {
    awc_update *update = &room->update;
    for (int c = 0; c < 2; c++) {
        update->base[c] = AWC_ZERO_PLANE;
        update->out[c] = c < job->fields ? room->rate + c : NULL;
        update->count[c] = AWC_TILE;
    }
    update->scale = 1;
    update->inverse = NULL;
    job->update(update);
}

static void add_drives(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    const awc_tiles *grid = job->grid;
    const double scale = grid->length_unit / grid->field_unit;
    const bool single = grid->model->single;
    for (int64_t i = tile->first_driven; i < tile->last_driven; i += grid->driven[i].run) {
        const awc_drive_point *points = grid->driven + i;
        const awc_drive *drive = points->drive;
        if (awc_group_of(drive->field) != job->group || !(job->drives || drive->active))
            continue;
        awc_plane *rate = room->rate + drive->field - job->first;
        const double *kept = job->drives ? job->drives + i : NULL, *present = drive->values;
        for (int n = 0, run = points->run; n < run; n++) {
            const double value = scale * (kept ? kept[n] : present[points[n].item]);
            if (single)
                rate->floats[points[n].point] += (float)value;
            else
                rate->doubles[points[n].point] += value;
        }
    }
}

static void apply_material(const sweep_job *job, const awc_tile *tile, awc_plane *const out[2],
                           sweep_room *room) {
    const struct awc_medium_kernels *kernels = job->grid->pointwise;
    awc_plane *const relaxed[3] = {room->relaxation.inverse, room->relaxation.inverse + 1,
                                   room->relaxation.inverse + 2};
    awc_plane *const *inverse = tile->relaxes ? relaxed : tile->block + AWC_SLOT_INVERSE;
    awc_plane *const rate[2] = {room->rate, room->rate + 1};
    const awc_plane *conductivity = tile->block[AWC_SLOT_CONDUCTIVITY];
    if (!job->electric || !inverse[0]) {
        for (int c = 0; c < job->fields; c++)
            kernels->add(out[c], constant_factor(job, tile), room->rate + c);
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

/* For drives, and for losses that need the whole rate before the material acts. */
static void advance_by_rates(const sweep_job *job, const awc_tile *tile, awc_plane *const out[2],
                             sweep_room *room) {
    const awc_tiles *grid = job->grid;
    awc_plane *const rate[2] = {room->rate, room->rate + 1};
    take_derivatives(job, room);
    if (job->driven)
        add_drives(job, tile, room);
    if (job->electric && tile->dispersive)
        awc_tile_advance_charges(grid, tile, job->h, &(awc_current_sink){rate, 1, NULL});
    if (job->electric && tile->relaxes)
        awc_tile_begin_relaxation(grid, tile, job->h, out, rate, &room->relaxation);
    apply_material(job, tile, out, room);
    if (job->electric && tile->relaxes)
        awc_tile_end_relaxation(grid, tile, job->h, out, &room->relaxation);
}

static void finish(const sweep_job *job, const awc_tile *tile, int field, awc_plane *values) {
    const awc_tiles *grid = job->grid;
    if (tile->node.near_fold && field == AWC_U)
        awc_tile_remove_ripple(grid, tile, values);
    if (tile->absorbs)
        awc_tile_absorb(grid, tile, job->h, values);
    if (tile->enclosed >> field & 1)
        awc_tile_clip(grid, tile, field, values);
    if (tile->node.children)
        awc_node_copy_own(&grid->forest, &tile->node, tile->block[field], values);
    if (tile->node.rim)
        awc_node_inject(&grid->forest, &tile->node, field);
}

static void advance(const sweep_job *job, const awc_tile *tile, sweep_room *room) {
    awc_plane *out[2] = {tile->block[job->first], job->fields > 1 ? tile->block[AWC_PZ] : NULL};
    /* Children write to their quadrants meanwhile, so such a tile works on a copy. */
    for (int c = 0; c < (job->fields > 1 ? 2 : 1) && tile->node.children; c++) {
        awc_zero_plane(job->grid, room->own + c);
        awc_node_copy_own(&job->grid->forest, &tile->node, room->own + c, out[c]);
        out[c] = room->own + c;
    }
    room->update.taps = job->grid->taps.derivative + job->group;
    room->update.h = job->h;
    describe_derivative(job, tile, 0, room);
    describe_derivative(job, tile, 1, room);
    if ((job->electric && (tile->relaxes || tile->block[AWC_SLOT_CONDUCTIVITY])) ||
        (job->driven && tile->first_driven < tile->last_driven))
        advance_by_rates(job, tile, out, room);
    else
        advance_in_one_pass(job, tile, out, &room->update);
    /* A pole's charge advances with E and its current with H, so each half stays exactly solvable.
     */
    if (!job->electric && tile->dispersive)
        awc_tile_advance_currents(job->grid, tile, job->h);
    if (tile->node.near_fold || tile->absorbs || tile->enclosed || tile->node.children ||
        tile->node.rim)
        for (int c = 0; c < 2 && out[c]; c++)
            finish(job, tile, job->first + c, out[c]);
}

static bool is_driven(const awc_model *model, awc_group group) {
    for (const awc_drive *drive = model->drives; drive < model->drives + model->drive_count;
         drive++)
        if (drive->active && drive->count > 0 && awc_group_of(drive->field) == group)
            return true;
    return false;
}

awc_sweep awc_tiles_describe_sweep(const awc_tiles *grid, awc_group group, double length) {
    return (awc_sweep){group, length, grid->driven_count > 0 && is_driven(grid->model, group),
                       NULL};
}

static sweep_job job_for(const awc_tiles *grid, awc_sweep sweep) {
    const awc_group group = sweep.group;
    const awc_model *model = grid->model;
    const double unit = grid->length_unit;
    return (sweep_job){
        .grid = grid,
        .group = group,
        .h = sweep.length / unit,
        .update = grid->kernels->update[model->order - 2][model->dual ? AWC_ASYMMETRIC : AWC_ODD],
        .density = {unit / model->axis[0].spacing, unit / model->axis[1].spacing},
        .first = group == AWC_GROUP_P ? AWC_PX : AWC_U,
        .fields = group == AWC_GROUP_P ? 2 : 1,
        .electric = awc_model_is_electric(model, group),
        .driven = sweep.driven,
        .drives = sweep.drives,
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
    const sweep_job *job = (const sweep_job *)jobs + turn->phase;
    room.update.ahead[0] = turn->ahead[0];
    room.update.ahead[1] = turn->ahead[1];
    room.update.ahead_count = 2;
    list_prefetches(job, (const awc_tile *)turn->next, &room.update);
    advance(job, (const awc_tile *)turn->node, &room);
}

void awc_tiles_sweep(void *engine, awc_group group, double length) {
    awc_tiles *grid = engine;
    const sweep_job job = job_for(grid, awc_tiles_describe_sweep(grid, group, length)),
                    jobs[2] = {job, job};
    awc_wavefront_sweep(&grid->forest, &grid->schedule, (awc_stage_phase)group, take_turn, jobs);
}

void awc_tiles_stage(void *engine, double length_p, double length_u) {
    const awc_sweep stage[2] = {awc_tiles_describe_sweep(engine, AWC_GROUP_P, length_p),
                                awc_tiles_describe_sweep(engine, AWC_GROUP_U, length_u)};
    awc_tiles_take_sweeps(engine, stage, 2);
}

static void take_skewed_turn(const void *jobs, const awc_skewed_turn *turn) {
    sweep_room room;
    const sweep_job *job = (const sweep_job *)jobs + turn->sweep;
    const awc_tile *next = (const awc_tile *)turn->next;
    awc_update *update = &room.update;
    fetch_record((const awc_tile *)turn->soon);
    update->ahead_count = 0;
    for (int c = 0; c < job->fields; c++)
        update->ahead[update->ahead_count++] = next->block[job->first + c];
    /* The first sweep also reads the slab ahead, which nothing has touched yet. */
    if (turn->sweep == 0) {
        const int forward = awc_near_along(turn->axis, 1);
        if (turn->soon->near[forward])
            fetch_record((const awc_tile *)turn->soon->near[forward]);
        if (next->node.near[forward])
            update->ahead[update->ahead_count++] =
                ((const awc_tile *)next->node.near[forward])->block[AWC_U];
    }
    list_prefetches(job, next, update);
    advance(job, (const awc_tile *)turn->node, &room);
}

void awc_tiles_take_sweeps(awc_tiles *grid, const awc_sweep *sweeps, int count) {
    sweep_job jobs[AWC_MOST_SKEWED];
    /* A single stage's jobs go by phase. */
    for (int n = 0; n < count; n++)
        jobs[count > 2 ? n : (int)sweeps[n].group] = job_for(grid, sweeps[n]);
    if (count > 2)
        awc_skew_sweeps(&grid->forest, count, take_skewed_turn, jobs);
    else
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

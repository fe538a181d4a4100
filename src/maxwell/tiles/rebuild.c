#include "forest/rebuild.h"
#include "core/status.h"
#include "forest/ranks/deal.h"
#include "forest/ranks/migrate.h"
#include "forest/schedule.h"
#include "maxwell/tiles/plan.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/sweep.h"
#include "maxwell/tiles/tile.h"

static awc_status create(void *grid, awc_node *node) {
    return awc_tile_set_up(grid, (awc_tile *)node);
}

static awc_status check_size(const void *grid, int64_t tiles) {
    return awc_tiles_check_size(grid, (double)tiles);
}

static bool allows(const void *grid, awc_place place) {
    return awc_tiles_allow(grid, place);
}

static int cost(const void *client, const awc_node *node) {
    const awc_tiles *grid = client;
    const awc_tile *tile = (const awc_tile *)node;
    int sum =
        10 + tile->dispersive + 2 * (node->near_fold || tile->first_driven < tile->last_driven);
    for (int slot = AWC_SLOT_MEMORY; slot < grid->forest.slots; slot++)
        sum += tile->block[slot] != NULL;
    return sum;
}

static void clip(const void *client, awc_node *node, int slot) {
    const awc_tiles *grid = client;
    awc_tile *tile = (awc_tile *)node;
    awc_tile_clip(grid, tile, awc_slot_field(grid->model, slot), tile->block[slot]);
}

static const awc_forest_hooks HOOKS = {
    .create = create, .check_size = check_size, .allows = allows, .cost = cost, .clip = clip};

static awc_forest_axis axis_of(const awc_axis *axis) {
    static const awc_beyond beyond[] = {[AWC_END_PML] = AWC_BEYOND_ZERO,
                                        [AWC_END_CONDUCTOR] = AWC_BEYOND_MIRROR,
                                        [AWC_END_PERIODIC] = AWC_BEYOND_PERIOD};
    return (awc_forest_axis){axis->cells, {beyond[axis->end[0]], beyond[axis->end[1]]}};
}

awc_status awc_tiles_open_forest(awc_tiles *grid) {
    const awc_model *model = grid->model;
    awc_forest *forest = &grid->forest;
    *forest = (awc_forest){.context = grid->context,
                           .kernels = awc_transfer_kernels_in(model->context.isa, model->single),
                           .hooks = &HOOKS,
                           .client = grid,
                           .dimension = 2,
                           .axis = {axis_of(model->axis), axis_of(model->axis + 1)},
                           .depth = model->max_level - model->min_level,
                           .order = model->order,
                           .reach = 2 * model->order - 2,
                           .slots = AWC_SLOT_POLES + AWC_POLE_SLOTS * grid->bounds->pole_count,
                           .record_size = offsetof(awc_tile, block)};
    for (int a = 0; a < 2; a++) {
        forest->bloch[a] = model->bloch[a];
        forest->phase[a] = 2 * AWC_PI * model->wave_vector[a] * model->axis[a].spacing *
                           (double)model->axis[a].cells;
    }
    AWC_TRY(awc_forest_open(forest));
    for (int slot = 0; slot < forest->slots; slot++) {
        const int field = awc_slot_field(grid->model, slot);
        forest->slot[slot].state = field >= 0;
        for (int n = 0; n < 4; n++)
            forest->slot[slot].odd[n / 2][n % 2] = awc_model_is_odd(model, field, n / 2, n % 2);
    }
    return AWC_OK;
}

awc_status awc_tiles_rebuild(awc_tiles *grid) {
    bool changed = false;
    AWC_TRY(awc_forest_deal(&grid->forest, &changed));
    if (!changed)
        return AWC_OK;
    AWC_TRY(awc_forest_agree(&grid->forest, awc_schedule_reserve(&grid->forest, &grid->schedule)));
    AWC_TRY(awc_forest_migrate(&grid->forest));
    awc_schedule_order(&grid->forest, &grid->schedule);
    awc_tiles_plan_prefetches(grid);
    return AWC_OK;
}

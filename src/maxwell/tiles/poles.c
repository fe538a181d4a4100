/* The poles of a tile: their blocks, and their part in the sweeps. awc_patch has the equations. */
#include "maxwell/tiles/poles.h"
#include "core/status.h"
#include "forest/node.h"
#include "maxwell/tiles/tile.h"

#include <math.h>

static const double ROUNDING = 1e-6;

_Static_assert((int)AWC_MAX_POLES <= (int)AWC_TILE_POLES, "one tile may hold every pole");

static awc_plane *const *blocks_of(const awc_tile *tile, int pole) {
    return tile->block + AWC_SLOT_POLES + AWC_POLE_SLOTS * pole;
}

static awc_status add_block(awc_tiles *grid, awc_tile *tile, int pole, int part) {
    return awc_node_add_block(&grid->forest, &tile->node,
                              AWC_SLOT_POLES + AWC_POLE_SLOTS * pole + part);
}

/* A group's blocks lie with its first pole, whether or not the tile has that. */
static awc_status add_couplings(awc_tiles *grid, awc_tile *tile, int group, bool debye) {
    awc_plane *const *block = blocks_of(tile, group);
    if (block[debye ? AWC_POLE_RELAXATION : AWC_POLE_COUPLING])
        return AWC_OK;
    AWC_TRY(add_block(grid, tile, group, debye ? AWC_POLE_RELAXATION : AWC_POLE_COUPLING));
    if (!debye)
        AWC_TRY(add_block(grid, tile, group, AWC_POLE_SCREENING));
    static const awc_coupling parallel = {.coupling = 1, .relaxation = 1};
    for (int i = 0; i < AWC_BLOCK; i++) {
        const bool inside =
            i % AWC_TILE < tile->node.count[0] && i / AWC_TILE < tile->node.count[1];
        const awc_coupling *found = inside ? awc_edge_coupling(grid->patch->edge + i, group) : NULL;
        found = found ? found : &parallel;
        if (debye) {
            awc_set_value(grid, block[AWC_POLE_RELAXATION], i, found->relaxation);
        } else {
            awc_set_value(grid, block[AWC_POLE_COUPLING], i, found->coupling);
            awc_set_value(grid, block[AWC_POLE_SCREENING], i, found->screening);
        }
    }
    return AWC_OK;
}

/* Whether `values` change along an axis anywhere in that axis's PML. */
static bool varies_in_pml(const awc_tiles *grid, const awc_tile *tile, int axis,
                          const awc_plane *block) {
    double values[AWC_BLOCK];
    grid->pointwise->widen(values, block, 1);
    const int along = axis ? AWC_TILE : 1, across = axis ? 1 : AWC_TILE;
    for (int i = 1; i < tile->node.count[axis]; i++) {
        const bool absorbs = awc_tile_line_in_pml(grid, tile, axis, i - 1) ||
                             awc_tile_line_in_pml(grid, tile, axis, i);
        for (int k = 0; k < tile->node.count[1 - axis] && absorbs; k++) {
            const double *at = values + i * along + k * across;
            if (fabs(at[0] - at[-along]) > ROUNDING * fabs(at[0]))
                return true;
        }
    }
    return false;
}

awc_status awc_tile_add_pole(awc_tiles *grid, awc_tile *tile, int pole) {
    const awc_pole *added = grid->bounds->poles + pole;
    const bool edge = tile->block[AWC_SLOT_ACROSS];
    for (int c = 0; c <= grid->model->te; c++) {
        if (!added->debye)
            AWC_TRY(add_block(grid, tile, pole, AWC_POLE_CURRENT + c));
        if (added->debye || added->omega > 0 || edge)
            AWC_TRY(add_block(grid, tile, pole, AWC_POLE_CHARGE + c));
    }
    for (int axis = 0; axis < 2; axis++)
        tile->varies[axis] |=
            varies_in_pml(grid, tile, axis, blocks_of(tile, pole)[AWC_POLE_STRENGTH]);
    tile->relaxes |= added->debye;
    tile->dispersive = true;
    tile->uniform = grid->patch->uniform && tile->node.count[0] == AWC_TILE;
    return edge ? add_couplings(grid, tile, grid->bounds->group[pole], added->debye) : AWC_OK;
}

bool awc_tile_has_plasmons(const awc_tiles *grid, const awc_tile *tile) {
    for (int p = 0; p < grid->bounds->pole_count && tile->block[AWC_SLOT_ACROSS]; p++)
        if (blocks_of(tile, p)[AWC_POLE_STRENGTH] && grid->bounds->poles[p].omega == 0 &&
            !grid->bounds->poles[p].debye)
            return true;
    return false;
}

static void list_poles(const awc_tiles *grid, const awc_tile *tile, bool debye, awc_pole_set *set) {
    const awc_scene_bounds *bounds = grid->bounds;
    set->components = 1 + grid->model->te;
    set->count = 0;
    set->rows = tile->node.count[1];
    set->uniform = tile->uniform;
    set->across = tile->block[AWC_SLOT_ACROSS];
    for (int entry = 0; entry < 3; entry++)
        set->normal[entry] = tile->block[AWC_SLOT_NORMAL + entry];
    for (int n = 0; n < bounds->pole_count; n++) {
        const int p = bounds->by_group[n];
        awc_plane *const *block = blocks_of(tile, p), *const *group =
                                                          blocks_of(tile, bounds->group[p]);
        if (block[AWC_POLE_STRENGTH] && bounds->poles[p].debye == debye)
            set->poles[set->count++] = (awc_pole_blocks){
                .current = {block[AWC_POLE_CURRENT], block[AWC_POLE_CURRENT + 1]},
                .charge = {block[AWC_POLE_CHARGE], block[AWC_POLE_CHARGE + 1]},
                .strength = block[AWC_POLE_STRENGTH],
                .coupling = group[debye ? AWC_POLE_RELAXATION : AWC_POLE_COUPLING],
                .screening = group[AWC_POLE_SCREENING],
                .omega = grid->length_unit * bounds->poles[p].omega,
                .gamma = grid->length_unit * bounds->poles[p].gamma};
    }
}

void awc_tile_advance_charges(const awc_tiles *grid, const awc_tile *tile, double h,
                              const awc_current_sink *sink) {
    awc_pole_set set;
    list_poles(grid, tile, false, &set);
    if (set.count > 0)
        grid->poles->charges(&set, h, sink);
}

void awc_tile_advance_currents(const awc_tiles *grid, const awc_tile *tile, double h) {
    awc_pole_set set;
    list_poles(grid, tile, false, &set);
    /* Component c of p is the part of E that crosses axis c. */
    const double loss[2] = {tile->damps[0] * awc_pole_pml_loss(grid->model),
                            tile->damps[1] * awc_pole_pml_loss(grid->model)};
    const awc_pole_pml pml = {
        tile->rates, {{loss[0], tile->varies[1] * loss[1]}, {tile->varies[0] * loss[0], loss[1]}}};
    if (set.count > 0)
        grid->poles->currents(&set, h, tile->block + (grid->model->te ? AWC_PX : AWC_U),
                              loss[0] + loss[1] > 0 && awc_tile_in_pml(tile) ? &pml : NULL);
}

void awc_tile_begin_relaxation(const awc_tiles *grid, const awc_tile *tile, double h,
                               awc_plane *const e[2], awc_plane *const rate[2],
                               awc_relaxation *kept) {
    awc_pole_set set;
    list_poles(grid, tile, true, &set);
    grid->poles->begin_relaxation(&set, h, e, tile->block + AWC_SLOT_INVERSE, rate, kept);
}

void awc_tile_end_relaxation(const awc_tiles *grid, const awc_tile *tile, double h,
                             awc_plane *const e[2], const awc_relaxation *kept) {
    awc_pole_set set;
    list_poles(grid, tile, true, &set);
    grid->poles->end_relaxation(&set, h, e, kept);
}

/* A single tile: its blocks, its material and its place at the edge of the grid. */
#include "core/status.h"
#include "maxwell/metal/metal.h"
#include "maxwell/tiles/tiles.h"

#include <math.h>
#include <string.h>

_Alignas(64) const double awc_zero_block[AWC_BLOCK] = {0};

/* A fourth difference above this share of the value marks an interface. */
static const double SHARPNESS = 0.02;

static int along(int axis) {
    return axis == 0 ? 1 : AWC_TILE;
}

static awc_status add_block(awc_tiles *grid, awc_tile *tile, int slot) {
    tile->block[slot] = awc_pool_take(grid->context, &grid->blocks);
    return tile->block[slot] ? AWC_OK : AWC_ERROR_MEMORY;
}

static void set_extent(const awc_tiles *grid, awc_tile *tile) {
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = grid->model->axis + a;
        const int64_t points = awc_axis_points(axis, tile->place.shift),
                      first = tile->place.index[a] * AWC_TILE;
        const bool uneven = axis->end[0] == AWC_END_PERIODIC && points % AWC_TILE != 0;
        const bool low_wall = axis->end[0] == AWC_END_CONDUCTOR,
                   high_wall = axis->end[1] == AWC_END_CONDUCTOR;
        tile->count[a] = points - first < AWC_TILE ? (int)(points - first) : AWC_TILE;
        tile->clipped |= tile->count[a] < AWC_TILE || (low_wall && first == 0) ||
                         (high_wall && first + AWC_TILE == points);
        tile->near_fold |= ((low_wall || uneven) && first == 0) ||
                           ((high_wall || uneven) && points - first <= 2 * AWC_TILE);
    }
}

static awc_status add_pml(awc_tiles *grid, awc_tile *tile) {
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = grid->model->axis + a;
        const int64_t first = tile->place.index[a] * AWC_TILE,
                      stride = (int64_t)1 << tile->place.shift;
        for (int i = 0; i < 4; i++)
            tile->weight[a][i] = 1;
        if (awc_axis_damping(axis, (double)(first * stride)) == 0 &&
            awc_axis_damping(axis, (double)((first + tile->count[a] - 1) * stride)) == 0)
            continue;
        for (int i = 0; i < tile->count[a]; i++) {
            const double position = (double)((first + i) * stride);
            tile->sigma[a][i] = awc_axis_damping(axis, position);
            tile->alpha[a][i] = grid->model->pml_shift + awc_axis_entry_shift(axis, position);
        }
        for (int i = 0; i < AWC_TILE; i += 4)
            tile->weight[a][i / 4] =
                exp(-fmin(awc_axis_absorption(axis, (double)((first + i) * stride)),
                          awc_axis_absorption(axis, (double)((first + i + 3) * stride))));
        for (int group = 0; group < 2; group++)
            AWC_TRY(add_block(grid, tile, AWC_SLOT_MEMORY + 2 * group + a));
    }
    return AWC_OK;
}

/* Marks the squares where `values` bends sharply for the size `floor` + |value|. */
static void find_interfaces(awc_tile *tile, const double *values, double floor) {
    for (int a = 0; a < 2; a++) {
        const ptrdiff_t step = along(a);
        for (int line = 0; line < tile->count[1 - a]; line++)
            for (int i = 2; i < tile->count[a] - 2; i++) {
                const int at = line * along(1 - a) + i * along(a);
                const double *v = values + at;
                const double bend =
                    v[-2 * step] + v[2 * step] - 4 * (v[-step] + v[step]) + 6 * v[0];
                if (fabs(bend) > SHARPNESS * (floor + fabs(v[0])))
                    tile->sharp |=
                        (awc_squares)(1U << (at / (4 * AWC_TILE) * 4 + at % AWC_TILE / 4));
            }
    }
}

/* Points outside the grid get `outside`, which keeps the updates there finite. */
static awc_status add_coefficient(awc_tiles *grid, awc_tile *tile, int slot, const double *values,
                                  double outside) {
    AWC_TRY(add_block(grid, tile, slot));
    const bool uniform = grid->patch->uniform;
    for (int i = 0; i < AWC_BLOCK; i++) {
        const bool inside = i % AWC_TILE < tile->count[0] && i / AWC_TILE < tile->count[1];
        tile->block[slot][i] = inside ? values[uniform ? 0 : i] : outside;
    }
    return AWC_OK;
}

static awc_status add_tensor(awc_tiles *grid, awc_tile *tile, int slot,
                             const double (*values)[AWC_PATCH_POINTS]) {
    const bool uniform = grid->patch->uniform;
    AWC_TRY(add_coefficient(grid, tile, slot, values[uniform ? 0 : 2], 1));
    AWC_TRY(add_coefficient(grid, tile, slot + 1, uniform ? awc_zero_block : values[1], 0));
    AWC_TRY(add_coefficient(grid, tile, slot + 2, values[0], 1));
    /* A tilted tensor carries waves that a PML amplifies, so there it keeps its diagonal only. */
    double *mixed = tile->block[slot + 1];
    for (int i = 0; i < AWC_BLOCK; i++)
        mixed[i] = tile->sigma[0][i % AWC_TILE] + tile->sigma[1][i / AWC_TILE] > 0 ||
                           awc_tile_is_lopsided(tile, i)
                       ? 0
                       : -mixed[i];
    return AWC_OK;
}

static awc_status add_pole(awc_tiles *grid, awc_tile *tile, int pole) {
    const int slot = AWC_SLOT_POLES + AWC_POLE_SLOTS * pole;
    AWC_TRY(add_coefficient(grid, tile, slot + AWC_POLE_STRENGTH, grid->patch->strength[pole], 0));
    find_interfaces(tile, tile->block[slot + AWC_POLE_STRENGTH], 0);
    return awc_tile_add_pole(grid, tile, pole);
}

static bool relaxes(const awc_tiles *grid) {
    for (int pole = 0; pole < grid->bounds->pole_count; pole++)
        if (grid->patch->has_pole >> pole & 1 && grid->bounds->poles[pole].debye)
            return true;
    return false;
}

static awc_status add_material(awc_tiles *grid, awc_tile *tile) {
    const int64_t stride = (int64_t)1 << tile->place.shift;
    const int64_t first[2] = {tile->place.index[0] * AWC_TILE * stride,
                              tile->place.index[1] * AWC_TILE * stride};
    const awc_patch *patch = grid->patch;
    awc_scene_smooth(grid->model->scene, first, stride, tile->count, grid->patch);
    awc_tile_shield(grid, tile, grid->patch);
    tile->inverse = patch->inverse[0][0];
    if (!patch->uniform || patch->conducts || relaxes(grid)) {
        AWC_TRY(grid->model->te
                    ? add_tensor(grid, tile, AWC_SLOT_INVERSE, patch->inverse)
                    : add_coefficient(grid, tile, AWC_SLOT_INVERSE, patch->inverse[0], 1));
        find_interfaces(tile, tile->block[AWC_SLOT_INVERSE], 0);
    }
    if (patch->conducts) {
        AWC_TRY(add_coefficient(grid, tile, AWC_SLOT_CONDUCTIVITY, patch->conductivity, 0));
        find_interfaces(tile, tile->block[AWC_SLOT_CONDUCTIVITY], 0);
    }
    if (grid->model->te && patch->has_pole && !patch->uniform) {
        AWC_TRY(add_tensor(grid, tile, AWC_SLOT_NORMAL, patch->normal));
        AWC_TRY(add_coefficient(grid, tile, AWC_SLOT_ACROSS, patch->across, 0));
    }
    for (int pole = 0; pole < grid->bounds->pole_count; pole++)
        if (patch->has_pole >> pole & 1)
            AWC_TRY(add_pole(grid, tile, pole));
    return AWC_OK;
}

/* The first term whose key is not below `key`. */
static int64_t find_term(const awc_tiles *grid, uint64_t key) {
    int64_t low = 0, high = grid->term_count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (grid->terms[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static awc_status furnish(awc_tiles *grid, awc_tile *tile) {
    set_extent(grid, tile);
    tile->first_term = find_term(grid, awc_place_key(tile->place));
    tile->last_term = find_term(grid, awc_place_key(tile->place) + 1);
    tile->fresh = true;
    for (int field = 0; field < AWC_FIELDS; field++)
        AWC_TRY(add_block(grid, tile, field));
    if (grid->depth > 0)
        AWC_TRY(add_block(grid, tile, AWC_SLOT_WORK));
    AWC_TRY(add_pml(grid, tile));
    awc_tile_find_metal(grid, tile);
    AWC_TRY(add_material(grid, tile));
    const bool simple =
        !tile->near_fold && !tile->dispersive && tile->first_term == tile->last_term;
    for (int group = 0; group < 2; group++)
        tile->plain[group] = simple && !(awc_model_is_electric(grid->model, (awc_group)group) &&
                                         tile->block[AWC_SLOT_INVERSE]);
    return awc_model_check_memory(grid->model, (double)awc_tiles_bytes(grid));
}

awc_status awc_tile_create(awc_tiles *grid, awc_place place, awc_tile **tile) {
    awc_tile *created = awc_pool_take(grid->context, &grid->records);
    if (!created)
        return AWC_ERROR_MEMORY;
    created->place = place;
    const awc_status status = furnish(grid, created);
    if (status == AWC_OK)
        *tile = created;
    else
        awc_tile_destroy(grid, created);
    return status;
}

void awc_tile_destroy(awc_tiles *grid, awc_tile *tile) {
    for (int slot = grid->slots - 1; slot >= 0; slot--)
        awc_pool_give(&grid->blocks, tile->block[slot]);
    awc_pool_give(&grid->records, tile);
}

int64_t awc_tiles_bytes(const awc_tiles *grid) {
    return grid->blocks.used * (int64_t)grid->blocks.size +
           grid->records.used * (int64_t)grid->records.size + awc_metal_bytes(grid->model->metal);
}

static void zero_lines(double *values, int axis, int first, int end) {
    if (axis == 1)
        memset(values + first * AWC_TILE, 0, (size_t)(end - first) * AWC_TILE * sizeof *values);
    for (int k = 0; k < AWC_TILE && axis == 0 && first < end; k++)
        memset(values + k * AWC_TILE + first, 0, (size_t)(end - first) * sizeof *values);
}

void awc_tile_clip(const awc_tiles *grid, const awc_tile *tile, int field, double *values) {
    if (tile->enclosed && field >= 0)
        awc_tile_clip_metal(tile, field, values);
    for (int a = 0; a < 2 && tile->clipped; a++) {
        const awc_axis *axis = grid->model->axis + a;
        const bool odd = !grid->model->metal && awc_model_is_odd(grid->model, field, a);
        const int64_t index = tile->place.index[a];
        if (odd && axis->end[0] == AWC_END_CONDUCTOR && index == 0)
            zero_lines(values, a, 0, 1);
        const bool on_wall = odd && axis->end[1] == AWC_END_CONDUCTOR &&
                             index == awc_tiles_along(grid, a, tile->place.shift) - 1;
        zero_lines(values, a, tile->count[a] - on_wall, AWC_TILE);
    }
}

void awc_tile_copy_own(const awc_tile *tile, double *to, const double *from) {
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        if (tile->children >> quadrant & 1)
            continue;
        for (int k = 0, at = awc_quadrant_offset(quadrant); k < AWC_HALF; k++, at += AWC_TILE)
            memcpy(to + at, from + at, AWC_HALF * sizeof *to);
    }
}

#include "maxwell/tiles/tile.h"
#include "core/status.h"
#include "forest/node.h"
#include "forest/team.h"
#include "geometry/fade.h"
#include "maxwell/metal/metal.h"
#include "maxwell/pml.h"
#include "maxwell/tiles/conductors.h"
#include "maxwell/tiles/poles.h"

#include <math.h>

/* A fourth difference above this share of the value marks an interface. */
static const double SHARPNESS = 0.02;

/* A float must hold the square of a conductivity. No field gets past one this high anyway. */
static const double MOST_IN_SINGLE = 1e15;

static awc_status add_block(awc_tiles *grid, awc_tile *tile, int slot) {
    return awc_node_add_block(&grid->forest, &tile->node, slot);
}

static awc_status add_pml(awc_tiles *grid, awc_tile *tile) {
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = grid->model->axis + a;
        const int64_t first = tile->node.place.index[a] * AWC_TILE,
                      stride = (int64_t)1 << tile->node.place.shift;
        for (int i = 0; i < 4; i++)
            tile->weight[a][i] = 1;
        if (!awc_pml_absorbs(grid->model, a, (double)(first * stride)) &&
            !awc_pml_absorbs(grid->model, a, (double)((first + tile->node.count[a] - 1) * stride)))
            continue;
        for (int i = 0; i < tile->node.count[a]; i++) {
            const double position = (double)((first + i) * stride);
            const awc_stretch stretch = awc_pml_stretch(grid->model, a, position);
            awc_set_value(grid, &tile->rates[a].sigma, i, grid->length_unit * stretch.sigma);
            awc_set_value(grid, &tile->rates[a].alpha, i, grid->length_unit * stretch.alpha);
            awc_set_value(grid, &tile->rates[a].squeeze, i, 1 / stretch.kappa);
            tile->damps[a] |=
                stretch.sigma > 0 && !axis->profile[awc_axis_side(axis, position)].undamped;
        }
        for (int i = 0; i < AWC_TILE; i += 4)
            tile->weight[a][i / 4] = fmax(awc_pml_weight(axis, (double)((first + i) * stride)),
                                          awc_pml_weight(axis, (double)((first + i + 3) * stride)));
        for (int group = 0; group < 2; group++)
            AWC_TRY(add_block(grid, tile, AWC_SLOT_MEMORY + 2 * group + a));
    }
    return AWC_OK;
}

/* Marks the squares where `values` bends sharply for the size `floor` + |value|. */
static void find_interfaces(const awc_tiles *grid, awc_tile *tile, int slot, double floor) {
    double values[AWC_BLOCK];
    grid->pointwise->widen(values, tile->block[slot], 1);
    for (int a = 0; a < 2; a++) {
        const ptrdiff_t step = awc_block_stride(a);
        for (int line = 0; line < tile->node.count[1 - a]; line++)
            for (int i = 2; i < tile->node.count[a] - 2; i++) {
                const int at = line * awc_block_stride(1 - a) + i * awc_block_stride(a);
                const double *v = values + at;
                const double bend =
                    v[-2 * step] + v[2 * step] - 4 * (v[-step] + v[step]) + 6 * v[0];
                if (fabs(bend) > SHARPNESS * (floor + fabs(v[0])))
                    tile->sharp |=
                        (awc_squares)(1U << (at / (4 * AWC_TILE) * 4 + at % AWC_TILE / 4));
            }
    }
}

/* Stores `scale` times the patch's values. Points outside the grid get `outside`, which keeps the
 * updates there finite. */
static awc_status add_coefficient(awc_tiles *grid, awc_tile *tile, int slot, const double *values,
                                  double scale, double outside) {
    AWC_TRY(add_block(grid, tile, slot));
    const bool uniform = grid->patch->uniform;
    const double most = grid->model->single ? MOST_IN_SINGLE : INFINITY;
    double scaled[AWC_BLOCK];
    for (int i = 0; i < AWC_BLOCK; i++) {
        const bool inside =
            i % AWC_TILE < tile->node.count[0] && i / AWC_TILE < tile->node.count[1];
        const double value = inside ? scale * values[uniform ? 0 : i] : outside;
        scaled[i] = value > most ? most : value;
    }
    grid->pointwise->narrow(tile->block[slot], scaled, 1);
    return AWC_OK;
}

static awc_status add_tensor(awc_tiles *grid, awc_tile *tile, int slot,
                             const double (*values)[AWC_PATCH_POINTS]) {
    const bool uniform = grid->patch->uniform;
    AWC_TRY(add_coefficient(grid, tile, slot, values[uniform ? 0 : 2], 1, 1));
    AWC_TRY(add_coefficient(grid, tile, slot + 1, uniform ? awc_zero_block : values[1], -1, 0));
    AWC_TRY(add_coefficient(grid, tile, slot + 2, values[0], 1, 1));
    /* A tilted tensor carries waves that a PML amplifies, so there it keeps its diagonal only. */
    for (int i = 0; i < AWC_BLOCK; i++)
        if (awc_tile_line_in_pml(grid, tile, 0, i % AWC_TILE) ||
            awc_tile_line_in_pml(grid, tile, 1, i / AWC_TILE) || awc_tile_is_lopsided(tile, i))
            awc_set_value(grid, tile->block[slot + 1], i, 0);
    /* Nor may a component that a wall holds at zero drive the other. */
    for (int field = AWC_PX; field <= AWC_PZ; field++)
        awc_tile_clip(grid, tile, field, tile->block[slot + 1]);
    return AWC_OK;
}

static awc_status add_pole(awc_tiles *grid, awc_tile *tile, int pole) {
    const int slot = AWC_SLOT_POLES + AWC_POLE_SLOTS * pole;
    AWC_TRY(add_coefficient(grid, tile, slot + AWC_POLE_STRENGTH, grid->patch->strength[pole],
                            1 / awc_slot_unit(grid, slot + AWC_POLE_STRENGTH), 0));
    find_interfaces(grid, tile, slot + AWC_POLE_STRENGTH, 0);
    return awc_tile_add_pole(grid, tile, pole);
}

static bool relaxes(const awc_tiles *grid) {
    for (int pole = 0; pole < grid->bounds->pole_count; pole++)
        if (grid->patch->has_pole >> pole & 1 && grid->bounds->poles[pole].debye)
            return true;
    return false;
}

static void fade_poles(const awc_tiles *grid, awc_tile *tile, const int64_t first[2],
                       int64_t stride) {
    const awc_model *model = grid->model;
    double kept[2][AWC_TILE];
    bool fades = false;
    for (int a = 0; a < 2; a++)
        for (int i = 0; i < tile->node.count[a]; i++) {
            kept[a][i] = awc_pml_dispersion(model->axis + a, (double)(first[a] + i * stride));
            fades |= kept[a][i] < 1;
        }
    if (!fades)
        return;
    awc_patch_fade(grid->bounds, (model->band.watched[0] + model->band.watched[1]) / 2,
                   tile->node.count, kept, grid->patch);
    /* To the other axis's PML, fading poles are an edge like any other. */
    tile->damps[0] = tile->damps[1] = true;
}

static awc_status add_material(awc_tiles *grid, awc_tile *tile) {
    const int64_t stride = (int64_t)1 << tile->node.place.shift;
    const int64_t first[2] = {tile->node.place.index[0] * AWC_TILE * stride,
                              tile->node.place.index[1] * AWC_TILE * stride};
    const awc_patch *patch = grid->patch;
    awc_scene_smooth(grid->model->scene, first, stride, tile->node.count, grid->patch);
    awc_tile_shield(grid, tile, grid->patch);
    if (patch->has_pole)
        fade_poles(grid, tile, first, stride);
    tile->inverse = patch->inverse[0][0];
    if (!patch->uniform || patch->conducts || relaxes(grid)) {
        AWC_TRY(grid->model->te
                    ? add_tensor(grid, tile, AWC_SLOT_INVERSE, patch->inverse)
                    : add_coefficient(grid, tile, AWC_SLOT_INVERSE, patch->inverse[0], 1, 1));
        find_interfaces(grid, tile, AWC_SLOT_INVERSE, 0);
    }
    if (patch->conducts) {
        AWC_TRY(add_coefficient(grid, tile, AWC_SLOT_CONDUCTIVITY, patch->conductivity,
                                grid->length_unit, 0));
        find_interfaces(grid, tile, AWC_SLOT_CONDUCTIVITY, 0);
    }
    if (grid->model->te && patch->has_pole && !patch->uniform) {
        AWC_TRY(add_tensor(grid, tile, AWC_SLOT_NORMAL, patch->normal));
        AWC_TRY(add_coefficient(grid, tile, AWC_SLOT_ACROSS, patch->across, 1, 0));
    }
    for (int pole = 0; pole < grid->bounds->pole_count; pole++)
        if (patch->has_pole >> pole & 1)
            AWC_TRY(add_pole(grid, tile, pole));
    return AWC_OK;
}

/* The first driven point whose key is not below `key`. */
static int64_t find_driven(const awc_tiles *grid, uint64_t key) {
    int64_t low = 0, high = grid->driven_count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (grid->driven[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Closes the points outside the grid and on its walls, which are those that the forest clips. */
static void close_edges(const awc_tiles *grid, awc_tile *tile) {
    for (int field = 0; field < AWC_FIELDS && tile->node.clipped; field++) {
        awc_plane ones;
        for (int i = 0; i < AWC_BLOCK; i++)
            awc_set_value(grid, &ones, i, 1);
        awc_node_clip(&grid->forest, &tile->node, grid->model->metal ? -1 : field, &ones);
        for (int i = 0; i < AWC_BLOCK; i++)
            if (awc_value(grid, &ones, i) == 0)
                awc_tile_close_point(tile, field, i);
    }
}

awc_status awc_tile_set_up(awc_tiles *grid, awc_tile *tile) {
    tile->fineness = ldexp(1, -tile->node.place.shift);
    tile->first_driven = find_driven(grid, awc_forest_key(&grid->forest, tile->node.place));
    tile->last_driven = find_driven(grid, awc_forest_key(&grid->forest, tile->node.place) + 1);
    for (int field = 0; field < AWC_FIELDS; field++)
        AWC_TRY(add_block(grid, tile, field));
    if (grid->forest.depth > 0)
        AWC_TRY(add_block(grid, tile, AWC_SLOT_WORK));
    AWC_TRY(add_pml(grid, tile));
    close_edges(grid, tile);
    awc_tile_find_metal(grid, tile);
    AWC_TRY(add_material(grid, tile));
    return awc_model_check_memory(grid->model, (double)awc_tiles_bytes(grid));
}

int64_t awc_tiles_bytes(const awc_tiles *grid) {
    return awc_forest_bytes(&grid->forest) + awc_metal_bytes(grid->model->metal);
}

void awc_tile_clip(const awc_tiles *grid, const awc_tile *tile, int field, awc_plane *values) {
    if (field < 0)
        awc_node_clip(&grid->forest, &tile->node, -1, values);
    else if (tile->enclosed >> field & 1)
        grid->pointwise->clear(values, tile->closed[field]);
}

void awc_tile_filter(const awc_tiles *grid, const awc_tile *tile, int field,
                     const awc_plane_row *taps, double scale, const awc_plane *base,
                     awc_plane *const out[2]) {
    awc_plane room[2][3];
    awc_update update;
    for (int a = 0; a < 2; a++) {
        update.along[a] = (awc_derivative){.gain = 1};
        awc_tile_halo(grid, tile, field, a, update.along[a].line, room[a]);
        update.out[a] = out[a];
        update.base[a] = base;
        update.count[a] = AWC_TILE;
    }
    update.taps = taps;
    update.scale = scale;
    update.inverse = NULL;
    update.ahead_count = 0;
    grid->kernels->update[grid->model->order - 2][AWC_EVEN](&update);
}

typedef struct tile_job {
    awc_tile_task task;
    const void *data;
} tile_job;

static void run_task(const awc_forest *forest, awc_node *node, const void *data) {
    const tile_job *job = data;
    job->task(forest->client, (awc_tile *)node, job->data);
}

void awc_tiles_each(awc_tiles *grid, awc_node_list list, awc_tile_task task, const void *data) {
    awc_forest_each(&grid->forest, list, run_task, &(tile_job){task, data});
}

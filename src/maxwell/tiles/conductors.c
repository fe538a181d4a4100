/* A tile's part in perfect conductors. Their surfaces keep the finest level, so a coarser tile only
 * has to stay zero inside them. */
#include "maxwell/tiles/conductors.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "maxwell/metal/metal.h"
#include "maxwell/tiles/tile.h"

/* A PML is matched only to surfaces that run straight through it. Others can trap waves that it
 * amplifies, so then the fields also decay, at this share of its sigma. */
static const double PML_LOSS = 0.15;

static void close_interior(const awc_metal *metal, awc_tile *tile) {
    const double stride = (double)((int64_t)1 << tile->node.place.shift);
    awc_box box;
    for (int a = 0; a < 2; a++) {
        box.low[a] = (double)(tile->node.place.index[a] * AWC_TILE) * stride;
        box.high[a] = box.low[a] + (AWC_TILE - 1) * stride;
    }
    const awc_cover cover = awc_conductors_cover(&metal->conductors, box);
    for (int k = 0; k < AWC_TILE && cover != AWC_COVER_NONE; k++)
        for (int i = 0; i < AWC_TILE; i++) {
            const double position[2] = {box.low[0] + i * stride, box.low[1] + k * stride};
            if (cover == AWC_COVER_ALL || awc_conductors_contain(&metal->conductors, position))
                for (int field = 0; field < AWC_FIELDS; field++)
                    awc_tile_close_point(tile, field, k * AWC_TILE + i);
        }
}

void awc_tile_find_metal(const awc_tiles *grid, awc_tile *tile) {
    const awc_metal *metal = grid->model->metal;
    if (!metal)
        return;
    for (int a = 0; a < 2; a++)
        tile->absorbs |= metal->bends_in_pml[a] && tile->block[AWC_SLOT_MEMORY + a];
    tile->metal =
        tile->node.place.shift == 0 ? awc_metal_find_block(metal, tile->node.place.index) : NULL;
    if (!tile->metal) {
        close_interior(metal, tile);
        return;
    }
    for (int n = 0; n < AWC_BLOCK; n++)
        for (int field = 0; field < AWC_FIELDS; field++)
            if (tile->metal->points[n].weight[field] == 0)
                awc_tile_close_point(tile, field, n);
    for (int n = 0; n < 4; n++)
        tile->has_rows |= tile->metal->rows[n / 2][n % 2].count > 0;
}

void awc_tile_shield(const awc_tiles *grid, const awc_tile *tile, awc_patch *patch) {
    for (int n = 0; n < AWC_BLOCK && tile->metal && !patch->uniform; n++) {
        const awc_metal_point *point = tile->metal->points + n;
        const int64_t i = tile->node.place.index[0] * AWC_TILE + n % AWC_TILE,
                      k = tile->node.place.index[1] * AWC_TILE + n / AWC_TILE;
        if (point->weight[AWC_U] > 0)
            awc_conductors_shield(
                &grid->model->metal->conductors, grid->model->scene,
                (double[]){(double)i + point->anchor[0], (double)k + point->anchor[1]}, n,
                tile->node.count[1], patch);
    }
}

bool awc_tile_is_lopsided(const awc_tile *tile, int point) {
    const double *weight = tile->metal ? tile->metal->points[point].weight : NULL;
    return weight && (weight[AWC_PX] != weight[AWC_PZ] || weight[AWC_PX] == 0);
}

void awc_tile_apply_rows(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                         awc_derivative *derivative, awc_plane *sums, awc_plane_bits points) {
    const awc_metal *metal = grid->model->metal;
    const awc_metal_rows *rows = &tile->metal->rows[group][axis];
    const awc_metal_tap *tap = metal->taps + rows->first_tap;
    awc_zero_plane(grid, sums);
    memset(points, 0, sizeof(awc_plane_bits));
    for (int64_t r = rows->first; r < rows->first + rows->count; r++) {
        const int point = metal->rows[r].point;
        double sum = 0;
        for (const awc_metal_tap *end = tap + metal->rows[r].taps; tap < end; tap++)
            sum += tap->weight * awc_value(grid, derivative->line[tap->block], tap->point);
        awc_set_value(grid, sums, point, sum);
        points[point / AWC_TILE] |= (uint16_t)(1U << point % AWC_TILE);
    }
    derivative->extra = sums;
    derivative->replaced = points;
}

void awc_tile_absorb(const awc_tiles *grid, const awc_tile *tile, double h, awc_plane *values) {
    const bool *bends = grid->model->metal->bends_in_pml;
    grid->pointwise->absorb(values, tile->rates,
                            (double[]){bends[0] * PML_LOSS * h, bends[1] * PML_LOSS * h});
}

void awc_tile_weigh_density(const awc_tiles *grid, const awc_tile *tile, double *density) {
    awc_plane *const *m = tile->block + AWC_SLOT_INVERSE;
    const bool te = grid->model->te;
    for (int n = 0; n < AWC_BLOCK && tile->metal; n++) {
        const double *weight = tile->metal->points[n].weight;
        /* Where the weights of px and pz differ, the tensor is diagonal. */
        const double u = awc_value(grid, tile->block[AWC_U], n),
                     px = awc_value(grid, tile->block[AWC_PX], n);
        const double inverse = m[0] ? awc_value(grid, m[0], n) : tile->inverse;
        const double of_u = u * u / (te ? 1 : inverse), of_px = px * px / (te ? inverse : 1);
        density[n] = weight[AWC_U] * of_u + weight[AWC_PX] * of_px +
                     weight[AWC_PZ] * (density[n] - of_u - of_px);
        /* The integral halves the points on a wall, as their weights already do. */
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = grid->model->axis + a;
            const int64_t at =
                tile->node.place.index[a] * AWC_TILE + (a ? n / AWC_TILE : n % AWC_TILE);
            if (at == axis->cells || (at == 0 && axis->end[0] == AWC_END_CONDUCTOR))
                density[n] *= 2;
        }
    }
}

awc_status awc_tiles_want_metal(awc_tiles *grid) {
    const awc_metal *metal = grid->model->metal;
    for (int64_t b = 0; metal && b < metal->block_count; b++)
        AWC_TRY(awc_forest_want(
            &grid->forest, (awc_place){0, {metal->blocks[b].index[0], metal->blocks[b].index[1]}}));
    return AWC_OK;
}

/* The energy on the tiles. */
#include "forest/halo.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "forest/team.h"
#include "maxwell/tiles/conductors.h"
#include "maxwell/tiles/inspect.h"
#include "maxwell/tiles/tile.h"

/* Leaves out what the charges of an edge exchange with each other. */
static void add_poles(const awc_tiles *grid, const awc_tile *tile, double *restrict density) {
    _Alignas(64) double strength[AWC_BLOCK], values[AWC_BLOCK];
    for (int p = 0; p < grid->bounds->pole_count; p++) {
        awc_plane *const *block = tile->block + AWC_SLOT_POLES + AWC_POLE_SLOTS * p;
        if (!block[AWC_POLE_CURRENT])
            continue;
        grid->pointwise->widen(strength, block[AWC_POLE_STRENGTH], 1);
        for (int part = 0; part < AWC_POLE_STRENGTH; part++) {
            if (!block[part])
                continue;
            grid->pointwise->widen(
                values, block[part],
                part < AWC_POLE_CHARGE ? 1 : grid->length_unit * grid->bounds->poles[p].omega);
            for (int i = 0; i < AWC_BLOCK; i++)
                density[i] += strength[i] * values[i] * values[i];
        }
    }
}

static void undo_squeeze(const awc_tiles *grid, const awc_tile *tile, double *density) {
    for (int a = 0; a < 2; a++)
        for (int line = 0; line < tile->node.count[a] && tile->block[AWC_SLOT_MEMORY + a]; line++) {
            const double kappa = 1 / awc_value(grid, &tile->rates[a].squeeze, line);
            for (int i = 0; i < AWC_TILE; i++)
                density[line * awc_block_stride(a) + i * awc_block_stride(1 - a)] *= kappa;
        }
}

/* Twice the energy density, in the unit of the stored fields. */
static void find_density(const awc_tiles *grid, const awc_tile *tile, bool stored,
                         double *restrict density) {
    _Alignas(64) double fields[AWC_FIELDS][AWC_BLOCK], m[3][AWC_BLOCK];
    awc_plane *const *inverse = tile->block + AWC_SLOT_INVERSE;
    for (int n = 0; n < 3; n++) {
        grid->pointwise->widen(fields[n], tile->block[n], 1);
        if (inverse[n])
            grid->pointwise->widen(m[n], inverse[n], 1);
    }
    const double *u = fields[AWC_U], *px = fields[AWC_PX], *pz = fields[AWC_PZ];
    const bool te = grid->model->te;
    const double eps_u = te ? 1 : 1 / tile->inverse, eps_p = te ? 1 / tile->inverse : 1;
    if (!inverse[0])
        for (int i = 0; i < AWC_BLOCK; i++)
            density[i] = eps_u * u[i] * u[i] + eps_p * (px[i] * px[i] + pz[i] * pz[i]);
    else if (!te)
        for (int i = 0; i < AWC_BLOCK; i++)
            density[i] = u[i] * u[i] / m[0][i] + px[i] * px[i] + pz[i] * pz[i];
    else
        for (int i = 0; i < AWC_BLOCK; i++)
            density[i] = u[i] * u[i] + (m[2][i] * px[i] * px[i] - 2 * m[1][i] * px[i] * pz[i] +
                                        m[0][i] * pz[i] * pz[i]) /
                                           (m[0][i] * m[2][i] - m[1][i] * m[1][i]);
    awc_tile_weigh_density(grid, tile, density);
    if (stored) {
        add_poles(grid, tile, density);
        undo_squeeze(grid, tile, density);
    }
}

/* The trapezoidal rule over a tile. */
static double integrate(const awc_tiles *grid, const awc_tile *tile, const double *values) {
    double weights[2][AWC_TILE] = {{0}}, columns[AWC_TILE] = {0}, sum = 0;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = grid->model->axis + a;
        for (int i = 0; i < tile->node.count[a]; i++) {
            const int64_t point = tile->node.place.index[a] * AWC_TILE + i;
            const bool on_wall = point == axis->cells >> tile->node.place.shift ||
                                 (point == 0 && axis->end[0] == AWC_END_CONDUCTOR);
            weights[a][i] =
                awc_tiles_spacing(grid, a, tile->node.place.shift) * (on_wall ? 0.5 : 1);
        }
    }
    for (int k = 0; k < AWC_TILE; k++)
        for (int i = 0; i < AWC_TILE; i++)
            columns[i] += weights[1][k] * values[k * AWC_TILE + i];
    for (int i = 0; i < AWC_TILE; i++)
        sum += weights[0][i] * columns[i];
    return sum;
}

/* Leaves the density in the work blocks, each point's from the finest tile that holds it. */
static void store_density(const awc_tiles *grid, awc_tile *tile, const void *stored) {
    _Alignas(64) double density[AWC_BLOCK];
    find_density(grid, tile, *(const bool *)stored, density);
    awc_plane narrow;
    grid->pointwise->narrow(&narrow, density, 1);
    awc_node_copy_own(&grid->forest, &tile->node, tile->block[AWC_SLOT_WORK], &narrow);
    if (tile->node.parent)
        awc_node_inject(&grid->forest, &tile->node, AWC_SLOT_WORK);
}

/* The coarsest level's integral plus that of each level's details. A sum over the active points
 * would be wrong by half a cell along every level jump. */
static void integrate_details(const awc_tiles *grid, awc_tile *tile, const void *stored) {
    _Alignas(64) double density[AWC_BLOCK];
    if (tile->block[AWC_SLOT_WORK])
        grid->pointwise->widen(density, tile->block[AWC_SLOT_WORK], 1);
    else
        find_density(grid, tile, *(const bool *)stored, density);
    tile->node.partial = integrate(grid, tile, density);
    if (tile->node.parent) {
        awc_plane predicted;
        awc_forest_predict(&grid->forest, AWC_SLOT_WORK, tile->node.place, &predicted);
        grid->pointwise->widen(density, &predicted, 1);
        tile->node.partial -= integrate(grid, tile, density);
    }
}

awc_status awc_tiles_energy(void *engine, bool stored, double *energy) {
    awc_tiles *grid = engine;
    for (int shift = grid->forest.finest; shift <= grid->forest.depth && grid->forest.depth > 0;
         shift++) {
        awc_tiles_each(grid, grid->forest.level[shift], store_density, &stored);
        awc_forest_lift(&grid->forest, (awc_slots){AWC_SLOT_WORK, 1}, shift);
    }
    awc_forest_share(&grid->forest, (awc_slots){AWC_SLOT_WORK, 1}, AWC_ANY_LEVEL);
    awc_tiles_each(grid, grid->forest.all, integrate_details, &stored);
    *energy =
        grid->field_unit * grid->field_unit * awc_forest_sum(&grid->forest, grid->forest.all) / 2;
    return AWC_OK;
}

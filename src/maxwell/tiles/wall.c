/* What the dual pair needs at a conductor beyond mirrored halos; see stencils.c. A model with
 * metal closes its walls as it does that. */
#include "maxwell/tiles/wall.h"
#include "maxwell/tiles/tile.h"

/* Adds to the rate's lines nearest one wall, which may lie in a neighbouring tile. */
static void close_side(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                       int side, const awc_halo *halo, double scale, double *rate) {
    const int inward = side ? -1 : 1, along = axis ? AWC_TILE : 1, across = axis ? 1 : AWC_TILE;
    const int64_t wall = side * (grid->model->axis[axis].cells >> tile->node.place.shift) -
                         tile->node.place.index[axis] * AWC_TILE;
    if (wall < 0 || wall - grid->forest.reach + 1 >= AWC_TILE)
        return;
    _Alignas(64) double lines[AWC_MAX_REACH + 1][AWC_TILE], sums[AWC_TILE];
    for (int j = 0; j <= grid->forest.reach; j++) {
        const int line = AWC_TILE + (int)wall + inward * j;
        const double *from = halo->line[line / AWC_TILE] + line % AWC_TILE * along;
        for (int n = 0; n < AWC_TILE; n++)
            lines[j][n] = from[n * across];
    }
    for (int i = 0, line = (int)wall; i < grid->forest.reach; i++, line += inward) {
        if (line < 0 || line >= AWC_TILE)
            continue;
        grid->kernels->combine(sums, lines[0], grid->model->stencils.wall[group][i],
                               grid->forest.reach + 1);
        for (int n = 0; n < AWC_TILE; n++)
            rate[line * along + n * across] += scale * sums[n];
    }
}

void awc_tile_close_walls(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                          const awc_halo *halo, double scale, double *rate) {
    for (int side = 0; side < 2 && grid->model->dual && !grid->model->metal; side++)
        if (grid->model->axis[axis].end[side] == AWC_END_CONDUCTOR)
            close_side(grid, tile, group, axis, side, halo, scale, rate);
}

static void remove_from_line(const awc_tiles *grid, double *u, int along) {
    const double *ripple = grid->model->stencils.ripple;
    double excess = ripple[0] * u[0] / 2;
    for (int j = 1; j <= grid->forest.reach; j++)
        excess += ripple[j] * u[j * along];
    for (int j = 0; j <= grid->forest.reach; j++)
        u[j * along] -= ripple[j] * excess;
}

void awc_tile_remove_ripple(const awc_tiles *grid, const awc_tile *tile, double *u) {
    for (int axis = 0; axis < 2 && grid->model->dual && grid->model->te && !grid->model->metal;
         axis++) {
        if (tile->node.place.index[axis] > 0 || grid->model->axis[axis].end[0] != AWC_END_CONDUCTOR)
            continue;
        for (int n = 0; n < AWC_TILE; n++)
            remove_from_line(grid, u + n * (axis ? 1 : AWC_TILE), axis ? AWC_TILE : 1);
    }
}

#include "maxwell/tiles/wall.h"

#include <math.h>

void awc_tiles_set_up_walls(awc_tiles *grid) {
    const awc_stencils *stencils = &grid->model->stencils;
    const int reach = 2 * grid->model->order - 2;
    for (int j = 0; j <= reach; j++) {
        awc_set_value(grid, &grid->taps.ripple, j, stencils->ripple[j]);
        for (int n = 0; n < 8; n++) {
            const int axis = n / 4, side = n / 2 % 2, group = n % 2;
            for (int i = 0; i < reach; i++)
                awc_set_value(grid, grid->taps.wall[axis][side][group].weights[j],
                              AWC_TILE + (side ? reach - 1 - i : i),
                              stencils->wall[grid->model->axis[axis].magnetic[side]][group][i][j]);
        }
    }
}

/* The lines nearest a wall may lie in a neighbouring tile. */
void awc_tile_close_walls(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                          awc_derivative *derivative, awc_plane *room) {
    const awc_axis *along = grid->model->axis + axis;
    const int reach = grid->forest.reach;
    for (int side = 0; side < 2 && grid->model->dual && !grid->model->metal; side++) {
        const int64_t wall = side * (along->cells >> tile->node.place.shift) -
                             tile->node.place.index[axis] * AWC_TILE,
                      first = side ? wall - reach + 1 : wall;
        if (along->end[side] != AWC_END_CONDUCTOR || wall < 0 || first >= AWC_TILE)
            continue;
        grid->pointwise->close_wall[axis](room, derivative->extra ? room : AWC_ZERO_PLANE,
                                          derivative->line, (int)wall, side ? -1 : 1, reach + 1,
                                          (int)first, &grid->taps.wall[axis][side][group]);
        derivative->extra = room;
    }
}

/* In TM the energy weighs u by the permittivity, so the projection must too, or it could add some.
 * Returns the sum of what it took from the first `lines` lines. */
static double project_weighted(const awc_tiles *grid, const awc_plane *inverse, int axis, int lines,
                               awc_plane *u) {
    const double *ripple = grid->model->stencils.ripple;
    double taken = 0;
    for (int line = 0; line < lines; line++) {
        const int first = line * awc_block_stride(1 - axis), step = awc_block_stride(axis);
        double excess = 0, norm = 0, change[AWC_MAX_REACH + 1];
        for (int j = 0; j <= grid->forest.reach; j++) {
            const double weight = j ? ripple[j] : ripple[j] / 2;
            change[j] = ripple[j] * awc_value(grid, inverse, first + j * step);
            excess += weight * awc_value(grid, u, first + j * step);
            norm += weight * change[j];
        }
        const double share = excess / norm;
        for (int j = 0, at = first; j <= grid->forest.reach; j++, at += step)
            awc_set_value(grid, u, at, awc_value(grid, u, at) - change[j] * share);
        taken += fabs(excess);
    }
    return taken;
}

/* Where two walls meet, their weighted projections do not commute. Taken in turn they converge to
 * the joint one, as which alone they conserve energy. */
static void project_corner(const awc_tiles *grid, const awc_plane *inverse, awc_plane *u) {
    enum { MOST_ROUNDS = 400 };
    const int lines = grid->forest.reach + 1;
    double size = 0;
    for (int n = 0; n < lines * lines; n++)
        size += fabs(awc_value(grid, u, n / lines * AWC_TILE + n % lines));
    for (int round = 0; round < MOST_ROUNDS; round++)
        if (!(project_weighted(grid, inverse, round % 2, lines, u) >
              (grid->model->single ? 1e-7 : 1e-12) * size))
            return;
}

void awc_tile_remove_ripple(const awc_tiles *grid, const awc_tile *tile, awc_plane *u) {
    const awc_model *model = grid->model;
    const awc_plane *inverse = model->te ? NULL : tile->block[AWC_SLOT_INVERSE];
    int walls = 0;
    for (int axis = 0; axis < 2 && model->dual && !model->metal; axis++) {
        if (tile->node.place.index[axis] > 0 || model->axis[axis].end[0] != AWC_END_CONDUCTOR ||
            awc_model_is_odd(model, AWC_U, axis, 0))
            continue;
        if (inverse)
            (void)project_weighted(grid, inverse, axis, AWC_TILE, u);
        else
            grid->pointwise->project[axis](u, &grid->taps.ripple, grid->forest.reach + 1);
        walls++;
    }
    if (inverse && walls == 2)
        project_corner(grid, inverse, u);
}

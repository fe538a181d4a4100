#include "maxwell/tiles/wall.h"

void awc_tiles_set_up_walls(awc_tiles *grid) {
    const awc_stencils *stencils = &grid->model->stencils;
    const int reach = 2 * grid->model->order - 2;
    for (int j = 0; j <= reach; j++) {
        awc_set_value(grid, &grid->taps.ripple, j, stencils->ripple[j]);
        for (int n = 0; n < 8; n++) {
            const int axis = n / 4, side = n / 2 % 2, group = n % 2;
            for (int i = 0; i < reach; i++)
                awc_set_value(grid, grid->taps.wall[axis][side][group].weights[j],
                              AWC_TILE + (side ? reach - 1 - i : i), stencils->wall[group][i][j]);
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

void awc_tile_remove_ripple(const awc_tiles *grid, const awc_tile *tile, awc_plane *u) {
    const awc_model *model = grid->model;
    for (int axis = 0; axis < 2 && model->dual && model->te && !model->metal; axis++)
        if (tile->node.place.index[axis] == 0 && model->axis[axis].end[0] == AWC_END_CONDUCTOR)
            grid->pointwise->project[axis](u, &grid->taps.ripple, grid->forest.reach + 1);
}

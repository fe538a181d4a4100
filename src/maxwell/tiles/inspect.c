/* Reading the tiles: interpolation, energy, and the grid itself. */
#include "maxwell/tiles/inspect.h"
#include "forest/halo.h"
#include "forest/interpolate.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "forest/ranks/walk.h"
#include "forest/team.h"
#include "maxwell/metal/metal.h"
#include "maxwell/tiles/conductors.h"
#include "maxwell/tiles/judge.h"
#include "maxwell/tiles/tile.h"

#include <math.h>

static bool sample_near_metal(const awc_tiles *grid, int64_t part, int field,
                              const double position[2], double *sum) {
    int64_t first[2];
    double weights[AWC_FIT_POINTS];
    awc_plane values;
    if (!awc_metal_fit(grid->model->metal, field, position, first, weights))
        return false;
    awc_forest_read_part(&grid->forest, part, field, 0, first, (int[]){AWC_FIT_SIDE, AWC_FIT_SIDE},
                         &values);
    for (int n = 0; n < AWC_FIT_POINTS; n++)
        *sum +=
            weights[n] * awc_value(grid, &values, n / AWC_FIT_SIDE * AWC_TILE + n % AWC_FIT_SIDE);
    return true;
}

static double sample(const awc_tiles *grid, int64_t part, int field, const double position[2]) {
    const int shift = awc_forest_shift_at(&grid->forest, position);
    if (shift < 0)
        return 0;
    double sum = 0;
    if (grid->model->metal && sample_near_metal(grid, part, field, position, &sum))
        return sum;
    return awc_forest_interpolate_part(&grid->forest, part, field, shift, position);
}

/* The latest tile of the finest level that was looked for. */
typedef struct finest_tile {
    awc_place place;
    const awc_plane *values; /* NULL if this rank owns none there */
} finest_tile;

/* Reads a position that is a point of the finest level, which is far quicker than interpolating. */
static bool read_point(const awc_tiles *grid, int field, const double position[2],
                       finest_tile *tile, double *value) {
    const int64_t x = (int64_t)position[0], z = (int64_t)position[1];
    const awc_model *model = grid->model;
    if ((double)x != position[0] || (double)z != position[1] || model->metal || x < 0 || z < 0 ||
        x >= model->axis[0].cells || z >= model->axis[1].cells)
        return false;
    if (x / AWC_TILE != tile->place.index[0] || z / AWC_TILE != tile->place.index[1]) {
        tile->place.index[0] = x / AWC_TILE;
        tile->place.index[1] = z / AWC_TILE;
        const awc_node *node = awc_forest_find(&grid->forest, tile->place);
        tile->values = node && !node->ghost ? awc_node_values(&grid->forest, node, field) : NULL;
    }
    if (tile->values)
        *value = awc_value(grid, tile->values, (int)(z % AWC_TILE * AWC_TILE + x % AWC_TILE));
    return tile->values != NULL;
}

awc_status awc_tiles_sample(void *engine, int field, int64_t count, const double (*positions)[2],
                            double *values) {
    const awc_tiles *grid = engine;
    const int64_t part = field >= AWC_IMAGINARY ? AWC_IMAGINARY_PART : AWC_REAL_PART;
    finest_tile tile = {{0, {-1, -1, part}}, NULL};
    for (int64_t i = 0; i < count; i++)
        if (!read_point(grid, field % AWC_FIELDS, positions[i], &tile, values + i))
            values[i] = sample(grid, part, field % AWC_FIELDS, positions[i]);
    awc_forest_merge(&grid->forest, values, count);
    for (int64_t i = 0; i < count; i++)
        values[i] *= grid->field_unit;
    return AWC_OK;
}

static void measure_u(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    double squares[AWC_SQUARES];
    tile->node.partial =
        grid->pointwise->measure(squares, tile->block + AWC_U, 1, grid->field_unit);
}

double awc_tiles_largest_u(void *engine) {
    awc_tiles *grid = engine;
    awc_tiles_each(grid, grid->forest.active, measure_u, NULL);
    return awc_forest_largest(&grid->forest, grid->forest.active);
}

bool awc_tiles_is_finite(void *engine) {
    return isfinite(awc_tiles_largest_u(engine));
}

bool awc_tiles_is_still(void *engine) {
    awc_tiles *grid = engine;
    return grid->model->grid == AWC_GRID_TILES &&
           awc_tiles_largest_u(grid) <= awc_tiles_tolerance(grid);
}

static double coordinate(const awc_tiles *grid, const awc_node *node, int a, int offset) {
    const awc_axis *axis = grid->model->axis + a;
    const int64_t cell = (node->place.index[a] * AWC_TILE + offset) << node->place.shift;
    return axis->origin + (double)(cell < axis->cells ? cell : axis->cells) * axis->spacing;
}

typedef struct visitor {
    const awc_tiles *grid;
    awc_point_fn point;
    awc_tile_fn tile;
    void *user;
} visitor;

static bool show_points(awc_node *node, void *data) {
    const visitor *to = data;
    const awc_tiles *grid = to->grid;
    for (int k = 0; k < node->count[1] && !awc_place_is_imaginary(node->place); k++)
        for (int i = 0; i < node->count[0]; i++)
            if (!(node->children >> (k / AWC_HALF * 2 + i / AWC_HALF) & 1) &&
                to->point(coordinate(grid, node, 0, i), coordinate(grid, node, 1, k),
                          grid->model->max_level - node->place.shift, to->user))
                return true;
    return false;
}

bool awc_tiles_visit_points(void *engine, awc_point_fn visit, void *user) {
    const awc_tiles *grid = engine;
    return awc_forest_walk(&grid->forest, grid->forest.active, false, show_points,
                           &(visitor){grid, visit, NULL, user});
}

static bool show_tile(awc_node *node, void *data) {
    const visitor *to = data;
    const awc_tiles *grid = to->grid;
    return !awc_place_is_imaginary(node->place) &&
           to->tile(coordinate(grid, node, 0, 0), coordinate(grid, node, 1, 0),
                    coordinate(grid, node, 0, AWC_TILE), coordinate(grid, node, 1, AWC_TILE),
                    grid->model->max_level - node->place.shift, to->user);
}

bool awc_tiles_visit_tiles(void *engine, awc_tile_fn visit, void *user) {
    const awc_tiles *grid = engine;
    return awc_forest_walk(&grid->forest, grid->forest.all, false, show_tile,
                           &(visitor){grid, NULL, visit, user});
}

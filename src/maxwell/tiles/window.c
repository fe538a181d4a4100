#include "maxwell/tiles/window.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "forest/rebuild.h"
#include "forest/team.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/tile.h"
#include "maxwell/tiles/wall.h"

static int64_t tile_count(const awc_window *window) {
    return window->count[0] * window->count[1];
}

static awc_place place_of(const awc_window *window, int64_t n) {
    return (awc_place){
        0, {window->first[0] + n / window->count[1], window->first[1] + n % window->count[1]}};
}

static awc_tile *tile_of(const awc_tiles *grid, const awc_window *window, int64_t n) {
    return (awc_tile *)awc_forest_find(&grid->forest, place_of(window, n));
}

awc_status awc_tiles_pin_window(awc_tiles *grid, const awc_window *window) {
    awc_forest *forest = &grid->forest;
    if (grid->model->grid == AWC_GRID_FULL)
        return AWC_OK;
    const int64_t rim = forest->depth > 0;
    const awc_window pinned = {{window->first[0] - rim, window->first[1] - rim},
                               {window->count[0] + 2 * rim, window->count[1] + 2 * rim}};
    AWC_TRY(awc_reserve(grid->context, &grid->forced, &grid->forced_capacity,
                        grid->forced_count + tile_count(&pinned), sizeof *grid->forced));
    awc_forest_want_nothing(forest);
    for (int64_t n = 0; n < tile_count(&pinned); n++) {
        awc_place place = place_of(&pinned, n);
        if (!awc_forest_wrap(forest, &place))
            continue;
        grid->forced[grid->forced_count++] = awc_forest_key(forest, place);
        AWC_TRY(awc_forest_want(forest, place));
    }
    for (int64_t i = 0; i < forest->all.count; i++)
        AWC_TRY(awc_forest_want(forest, forest->all.nodes[i]->place));
    if (!awc_forest_wants_change(forest))
        return AWC_OK;
    AWC_TRY(awc_tiles_rebuild(grid));
    awc_forest_fill_fresh(forest);
    return AWC_OK;
}

void awc_tiles_read_window(const awc_tiles *grid, const awc_window *window, int field,
                           double *values) {
    for (int64_t n = 0; n < tile_count(window); n++)
        grid->pointwise->widen(values + n * AWC_BLOCK, tile_of(grid, window, n)->block[field],
                               grid->field_unit);
}

/* A kick takes no time, so losses and poles have no part in it. */
static void kick(const awc_tiles *grid, const awc_tile *tile, awc_group group, awc_plane *rate) {
    const int first = group == AWC_GROUP_P ? AWC_PX : AWC_U, fields = group == AWC_GROUP_P ? 2 : 1;
    awc_plane *const *out = tile->block + first, *const *inverse = tile->block + AWC_SLOT_INVERSE;
    const bool electric = awc_model_is_electric(grid->model, group);
    for (int c = 0; c < fields && tile->node.near_fold; c++)
        awc_tile_clip(grid, tile, first + c, rate + c);
    if (!electric || !inverse[0])
        for (int c = 0; c < fields; c++)
            grid->pointwise->add(out[c], electric ? tile->inverse : 1, rate + c);
    else if (fields == 1)
        grid->pointwise->add_product(out[0], 1, inverse[0], rate);
    else
        grid->pointwise->add_tensor(out, 1, inverse, (awc_plane *const[]){rate, rate + 1});
    if (tile->node.near_fold && group == AWC_GROUP_U)
        awc_tile_remove_ripple(grid, tile, out[0]);
    for (int c = 0; c < fields && tile->node.near_fold; c++)
        awc_tile_clip(grid, tile, first + c, out[c]);
}

void awc_tiles_kick_window(const awc_tiles *grid, const awc_window *window, awc_group group,
                           double *const rates[2], double length) {
    for (int64_t n = 0; n < tile_count(window); n++) {
        awc_plane rate[2];
        for (int c = 0; c <= (group == AWC_GROUP_P); c++)
            grid->pointwise->narrow(rate + c, rates[c] + n * AWC_BLOCK, length / grid->field_unit);
        kick(grid, tile_of(grid, window, n), group, rate);
    }
}

double awc_tiles_measure_window(const awc_tiles *grid, const awc_window *window) {
    double most = 0, squares[AWC_SQUARES];
    for (int64_t n = 0; n < tile_count(window); n++)
        most = awc_larger(most, grid->pointwise->measure(squares, tile_of(grid, window, n)->block,
                                                         AWC_FIELDS, grid->field_unit));
    return most;
}

void awc_tiles_clear_window(const awc_tiles *grid, const awc_window *window) {
    for (int64_t n = 0; n < tile_count(window); n++) {
        const awc_tile *tile = tile_of(grid, window, n);
        for (int slot = 0; slot < grid->forest.slots; slot++)
            if (tile->block[slot] && grid->forest.slot[slot].state)
                awc_zero_plane(grid, tile->block[slot]);
    }
}

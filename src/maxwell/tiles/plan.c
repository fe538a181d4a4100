/* The set of tiles that the grid should have: nesting, regions and sources. */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/tiles/tiles.h"

#include <math.h>

static const double LEAST_TILE_BYTES = AWC_FIELDS * AWC_BLOCK * sizeof(double);

bool awc_tiles_wrap(const awc_tiles *grid, awc_place *place) {
    for (int a = 0; a < 2; a++) {
        const int64_t along = awc_tiles_along(grid, a, place->shift);
        if (place->index[a] >= 0 && place->index[a] < along)
            continue;
        if (grid->model->axis[a].end[0] != AWC_END_PERIODIC)
            return false;
        place->index[a] = (place->index[a] % along + along) % along;
    }
    return true;
}

// NOLINTBEGIN(misc-no-recursion): the depth is a few calls for each level

/* A last tile that is cut short by a conductor or a period is too narrow to serve as a margin, so
 * it comes and goes with the tiles beside it. */
static awc_status want_partners(awc_tiles *grid, awc_place place, int a) {
    const awc_axis *axis = grid->model->axis + a;
    const int64_t last = awc_tiles_along(grid, a, place.shift) - 1;
    const int64_t partners[3] = {last, last > 0 ? last - 1 : 0,
                                 axis->end[1] == AWC_END_PERIODIC ? 0 : last};
    if (axis->end[1] == AWC_END_PML || awc_axis_points(axis, place.shift) % AWC_TILE == 0 ||
        (place.index[a] < partners[1] && place.index[a] != partners[2]))
        return AWC_OK;
    for (int i = 0; i < 3; i++) {
        place.index[a] = partners[i];
        AWC_TRY(awc_tiles_want(grid, place));
    }
    return AWC_OK;
}

static awc_status want_margin(awc_tiles *grid, awc_place parent) {
    AWC_TRY(awc_tiles_want(grid, parent));
    awc_map_entry *entry = awc_map_slot(&grid->wanted, awc_place_key(parent));
    if (entry->refined)
        return AWC_OK;
    entry->refined = true;
    for (int n = 0; n < 9; n++) {
        awc_place place = {parent.shift,
                           {parent.index[0] + n % 3 - 1, parent.index[1] + n / 3 - 1}};
        if (awc_tiles_wrap(grid, &place))
            AWC_TRY(awc_tiles_want(grid, place));
    }
    return AWC_OK;
}

awc_status awc_tiles_want(awc_tiles *grid, awc_place place) {
    const int64_t before = grid->wanted.count;
    awc_map_entry *entry = NULL;
    AWC_TRY(awc_map_insert(grid->context, &grid->wanted, awc_place_key(place), &entry));
    if (grid->wanted.count == before)
        return AWC_OK;
    entry->tile = awc_map_find(&grid->map, place);
    if (!entry->tile)
        AWC_TRY(awc_model_check_memory(grid->model, LEAST_TILE_BYTES * (double)grid->wanted.count));
    for (int a = 0; a < 2; a++)
        AWC_TRY(want_partners(grid, place, a));
    return place.shift < grid->depth ? want_margin(grid, awc_place_parent(place)) : AWC_OK;
}
// NOLINTEND(misc-no-recursion)

/* The last region that holds the middle of a tile, or -1. */
static int64_t ruling_region(const awc_tiles *grid, awc_place place) {
    const awc_model *model = grid->model;
    for (int64_t r = model->region_count - 1; r >= 0; r--) {
        bool inside = true;
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = model->axis + a;
            const double cell = ldexp(((double)place.index[a] + 0.5) * AWC_TILE, place.shift);
            /* A region that reaches the domain's edge goes on through the PML. */
            const double middle =
                fmin(fmax(axis->origin + cell * axis->spacing, axis->edge[0]), axis->edge[1]);
            inside &= middle >= model->regions[r].low[a] && middle <= model->regions[r].high[a];
        }
        if (inside)
            return r;
    }
    return -1;
}

static bool is_allowed(const awc_tiles *grid, awc_place place) {
    const int64_t r = place.shift < grid->depth ? ruling_region(grid, place) : -1;
    return r < 0 || grid->model->max_level - place.shift <= grid->model->regions[r].highest;
}

static int64_t tile_of(int64_t point) {
    return point >= 0 ? point / AWC_TILE : -((AWC_TILE - 1 - point) / AWC_TILE);
}

awc_status awc_tiles_want_box(awc_tiles *grid, int shift, const int64_t first[2],
                              const int64_t last[2], bool keep) {
    for (int64_t k = tile_of(first[1]); k <= tile_of(last[1]); k++)
        for (int64_t i = tile_of(first[0]); i <= tile_of(last[0]); i++) {
            awc_place place = {shift, {i, k}};
            if (!awc_tiles_wrap(grid, &place))
                continue;
            while (!is_allowed(grid, place))
                place = awc_place_parent(place);
            if (!keep || awc_map_find(&grid->map, place))
                AWC_TRY(awc_tiles_want(grid, place));
        }
    return AWC_OK;
}

/* The tiles along an axis that a region meets; none if first > last. */
static void find_range(const awc_tiles *grid, const awc_region *region, int a, int shift,
                       int64_t range[2]) {
    const awc_axis *axis = grid->model->axis + a;
    const double width = AWC_TILE * awc_tiles_spacing(grid, a, shift),
                 along = (double)awc_tiles_along(grid, a, shift);
    const double first =
        region->low[a] <= axis->edge[0] ? 0 : floor((region->low[a] - axis->origin) / width + 1e-9);
    const double end = region->high[a] >= axis->edge[1]
                           ? along
                           : ceil((region->high[a] - axis->origin) / width - 1e-9);
    range[0] = (int64_t)fmin(first, along);
    range[1] = (int64_t)fmax(end, 0) - 1;
}

static awc_status list_region(awc_tiles *grid, int64_t r) {
    const awc_model *model = grid->model;
    const awc_region *region = model->regions + r;
    const int level = region->lowest < model->max_level ? region->lowest : model->max_level;
    const int shift = level > model->min_level ? model->max_level - level : grid->depth;
    int64_t x[2], z[2];
    find_range(grid, region, 0, shift, x);
    find_range(grid, region, 1, shift, z);
    AWC_TRY(awc_model_check_memory(model, LEAST_TILE_BYTES * (double)(x[1] - x[0] + 1) *
                                              (double)(z[1] - z[0] + 1)));
    for (int64_t k = z[0]; k <= z[1]; k++)
        for (int64_t i = x[0]; i <= x[1]; i++) {
            const awc_place place = {shift, {i, k}};
            const int64_t ruling = ruling_region(grid, place);
            if (ruling > r && model->regions[ruling].lowest < level)
                continue;
            AWC_TRY(awc_reserve(grid->context, &grid->forced, &grid->forced_capacity,
                                grid->forced_count + 1, sizeof *grid->forced));
            grid->forced[grid->forced_count++] = awc_place_key(place);
        }
    return AWC_OK;
}

awc_status awc_tiles_list_forced(awc_tiles *grid) {
    for (int64_t r = 0; r < grid->model->region_count; r++)
        if (grid->model->regions[r].lowest >= grid->model->min_level)
            AWC_TRY(list_region(grid, r));
    return AWC_OK;
}

static awc_status want_everything(awc_tiles *grid) {
    const int64_t along[2] = {awc_tiles_along(grid, 0, 0), awc_tiles_along(grid, 1, 0)};
    AWC_TRY(awc_model_check_memory(grid->model,
                                   LEAST_TILE_BYTES * (double)along[0] * (double)along[1]));
    for (int64_t k = 0; k < along[1]; k++)
        for (int64_t i = 0; i < along[0]; i++)
            AWC_TRY(awc_tiles_want(grid, (awc_place){0, {i, k}}));
    return AWC_OK;
}

awc_status awc_tiles_want_pinned(awc_tiles *grid) {
    if (grid->model->grid == AWC_GRID_FULL)
        return want_everything(grid);
    AWC_TRY(awc_tiles_want_metal(grid));
    for (int64_t i = 0; i < grid->forced_count; i++)
        AWC_TRY(awc_tiles_want(grid, awc_key_place(grid->forced[i])));
    /* With its neighbours, which keeps the damped rim off a source's near field. */
    uint64_t pinned = 0;
    for (const awc_term *term = grid->terms; term < grid->terms + grid->term_count; term++)
        if (term->drive->active && term->key != pinned) {
            pinned = term->key;
            AWC_TRY(want_margin(grid, awc_key_place(pinned)));
        }
    return AWC_OK;
}

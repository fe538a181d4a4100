/* Following the wave: measuring details, choosing the next grid, and carrying the fields over.
 *
 * A tile decides for the level above it. Its 2N-th differences give, to leading order, the wavelet
 * details that level would hold, so a level is there before it is needed and the finest one is
 * never analysed. */
#include "core/status.h"
#include "maxwell/tiles/tiles.h"

#include <math.h>

/* A detail bounds the error of interpolating once, but a wave gathers about as much again in phase
 * error for each cell that it crosses. So details are multiplied by the cells that the wave can
 * have crossed, and by this many at least. */
static const double LEAST_CELLS = 16;
/* What exists stays until its details fall to this share of those that would create it. */
static const double HYSTERESIS = 0.5;

typedef double column_maxima[4][AWC_TILE];

double awc_tiles_tolerance(const awc_tiles *grid) {
    const awc_model *model = grid->model;
    return model->threshold * (model->relative ? grid->peak : 1) / LEAST_CELLS;
}

/* The larger of two magnitudes; NaN wins. */
static double larger(double a, double b) {
    return b > a || b != b ? b : a;
}

static void reduce_to_squares(column_maxima columns, double squares[16]) {
    for (int s = 0; s < 16; s++) {
        const double *four = columns[s / 4] + s % 4 * 4;
        squares[s] = larger(larger(four[0], four[1]), larger(four[2], four[3]));
    }
}

static void measure_values(const awc_tiles *grid, const awc_tile *tile, double squares[16]) {
    column_maxima columns = {{0}};
    for (int field = 0; field < AWC_FIELDS; field++)
        grid->kernels->measure(columns, tile->block[field]);
    reduce_to_squares(columns, squares);
}

static void measure_details(const awc_tiles *grid, const awc_tile *tile, awc_group group,
                            double squares[16]) {
    column_maxima columns = {{0}};
    awc_halo halo;
    _Alignas(64) double details[AWC_BLOCK];
    for (int field = 0; field < AWC_FIELDS; field++)
        for (int axis = 0; axis < 2 && awc_group_of(field) == group; axis++) {
            awc_tile_halo(grid, tile, field, axis, &halo);
            grid->kernels->apply[grid->model->order - 2][AWC_EVEN][axis](
                details, awc_zero_block, halo.line, grid->model->stencils.detail, 1, details);
            awc_tile_clip(grid, tile, -1, details);
            grid->kernels->measure(columns, details);
        }
    reduce_to_squares(columns, squares);
}

/* Brings the parent up to date, and notes the tile's largest value. */
static void settle(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    for (int slot = 0; slot < grid->slots && tile->parent; slot++)
        if (tile->parent->block[slot] && awc_slot_field(grid, slot) >= 0)
            awc_tile_inject(grid, tile, slot);
    double values[16];
    measure_values(grid, tile, values);
    tile->tally = 0;
    for (int s = 0; s < 16; s++)
        tile->tally = larger(tile->tally, values[s]);
}

/* An error made inside the PML fades on its way back to the domain, so it matters less. */
static void weigh_pml(const awc_tiles *grid, const awc_tile *tile, int a, double weights[4]) {
    for (int i = 0; i < 4; i++) {
        const double first =
            ldexp((double)(tile->place.index[a] * AWC_TILE + (int64_t)4 * i), tile->place.shift);
        const awc_axis *axis = grid->model->axis + a;
        weights[i] =
            !tile->block[AWC_SLOT_MEMORY + a]
                ? 1
                : exp(-fmin(awc_axis_absorption(axis, first),
                            awc_axis_absorption(axis, first + ldexp(3, tile->place.shift))));
    }
}

/* How far the wave can have travelled. A resonator would take that to any length, and every tile
 * to the finest level, so it stops at one crossing of the domain. */
static double path_length(const awc_tiles *grid, double time) {
    const awc_axis *axis = grid->model->axis;
    return fmin(time, hypot(axis[0].edge[1] - axis[0].edge[0], axis[1].edge[1] - axis[1].edge[0]));
}

static void judge(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const double tolerance = awc_tiles_tolerance(grid), path = *(const double *)data;
    const double gain =
        fmax(1, path / (LEAST_CELLS * awc_tiles_spacing(grid, 0, tile->place.shift)));
    double details[2][16] = {{0}}, values[16] = {0}, weights[2][4];
    for (int group = 0; group < 2 && tile->place.shift > 0; group++)
        measure_details(grid, tile, (awc_group)group, details[group]);
    if (tile->place.shift == grid->depth || tile->sharp)
        measure_values(grid, tile, values);
    for (int a = 0; a < 2; a++)
        weigh_pml(grid, tile, a, weights[a]);
    tile->hot = tile->warm = tile->occupied = tile->lingering = 0;
    for (int s = 0; s < 16; s++) {
        const double weight = weights[0][s % 4] * weights[1][s / 4], value = weight * values[s];
        /* What travels shows in u. Only p has static parts, and those gather no phase error. */
        double detail = weight * larger((weight == 1 ? gain : 1) * details[AWC_GROUP_U][s],
                                        details[AWC_GROUP_P][s]);
        /* An interface roughens any wave that reaches it, sooner than a regrid could respond. */
        if (tile->sharp >> s & 1)
            detail = larger(detail, value / LEAST_CELLS);
        tile->hot |= (awc_squares)((detail > tolerance) << s);
        tile->warm |= (awc_squares)((detail > HYSTERESIS * tolerance) << s);
        tile->occupied |= (awc_squares)((value > tolerance) << s);
        tile->lingering |= (awc_squares)((value > HYSTERESIS * tolerance) << s);
    }
}

/* A set of tiles near a given one or its children: bit 8k + i is i - 2 along x and k - 2 along z
 * from the first of those. */
typedef uint64_t vicinity;

/* The tiles, `finer` levels above a tile, within the buffer of any of its `squares`. */
static vicinity buffered(awc_squares squares, int finer) {
    /* The buffer is half a tile, so all squares in half of a wanted tile want the same. */
    const int side = 2 >> finer, count = 4 / side;
    const unsigned group = finer ? 0x1 : 0x33;
    vicinity tiles = 0;
    for (int k = 0; k < count && squares; k++)
        for (int i = 0; i < count; i++)
            if (squares & group << (4 * k + i) * side)
                tiles |= (vicinity)0x303 << ((k + 3) / 2 * 8 + (i + 3) / 2);
    return tiles;
}

/* The same for the next level. Damping would eat a field where an interface bends it, so those
 * squares get a further ring of tiles to be the rim. */
static vicinity refined(const awc_tile *tile, awc_squares squares) {
    vicinity ring = buffered(squares & tile->sharp, 1);
    ring |= ring << 1 | ring >> 1;
    return ring | ring << 8 | ring >> 8 | buffered(squares, 1);
}

/* Wants the tiles of `created`, and those of `kept` that exist. */
static awc_status want_vicinity(awc_tiles *grid, const awc_tile *tile, int finer, vicinity created,
                                vicinity kept) {
    for (vicinity left = created | kept; left; left &= left - 1) {
        const int t = __builtin_ctzll(left);
        const int64_t point[2] = {((tile->place.index[0] << finer) + t % 8 - 2) * AWC_TILE,
                                  ((tile->place.index[1] << finer) + t / 8 - 2) * AWC_TILE};
        AWC_TRY(
            awc_tiles_want_box(grid, tile->place.shift - finer, point, point, !(created >> t & 1)));
    }
    return AWC_OK;
}

awc_status awc_tiles_choose(awc_tiles *grid, double time) {
    const double path = path_length(grid, time);
    const awc_tile_list judged = {grid->all.tiles,
                                  grid->all.count - (grid->depth > 0 ? grid->level[0].count : 0)};
    awc_tiles_each(grid, judged, judge, &path);
    awc_map_clear(&grid->wanted);
    AWC_TRY(awc_tiles_want_pinned(grid));
    for (int64_t i = 0; i < judged.count; i++) {
        const awc_tile *tile = judged.tiles[i];
        if (tile->place.shift > 0)
            AWC_TRY(
                want_vicinity(grid, tile, 1, refined(tile, tile->hot), refined(tile, tile->warm)));
        if (tile->place.shift == grid->depth)
            AWC_TRY(want_vicinity(grid, tile, 0, buffered(tile->occupied, 0),
                                  buffered(tile->lingering, 0)));
    }
    return AWC_OK;
}

static bool has_changed(const awc_tiles *grid) {
    for (int64_t i = 0; i < grid->wanted.capacity; i++)
        if (grid->wanted.entries[i].key && !grid->wanted.entries[i].tile)
            return true;
    return grid->wanted.count != grid->map.count;
}

static void fill_if_fresh(const awc_tiles *grid, awc_tile *tile, const void *unused) {
    (void)unused;
    for (int slot = 0; slot < grid->slots && tile->fresh && tile->parent; slot++)
        if (tile->block[slot] && awc_slot_field(grid, slot) >= 0) {
            awc_tiles_predict(grid, slot, tile->place, tile->block[slot]);
            awc_tile_clip(grid, tile, awc_slot_field(grid, slot), tile->block[slot]);
        }
    tile->fresh = false;
}

static awc_status regrid(awc_tiles *grid, double time) {
    for (int shift = grid->finest; shift <= grid->depth; shift++)
        awc_tiles_each(grid, grid->level[shift], settle, NULL);
    double peak = grid->peak;
    for (int64_t i = 0; i < grid->all.count; i++)
        peak = larger(peak, grid->all.tiles[i]->tally);
    if (!isfinite(peak))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    grid->peak = peak;
    AWC_TRY(awc_tiles_choose(grid, time));
    if (!has_changed(grid))
        return AWC_OK;
    AWC_TRY(awc_tiles_rebuild(grid));
    for (int shift = grid->depth; shift >= grid->finest; shift--)
        awc_tiles_each(grid, grid->level[shift], fill_if_fresh, NULL);
    return AWC_OK;
}

awc_status awc_tiles_adapt(void *engine, double time, double time_step) {
    awc_tiles *grid = engine;
    const double least = grid->bounds->min_permittivity;
    /* Smoothing alone takes the bound down to about a third, without making any wave faster. */
    const double speed = 1 / sqrt(fmax(least, fmin(1, 3 * least)));
    const double buffer = AWC_BUFFER * fmin(awc_tiles_spacing(grid, 0, grid->finest),
                                            awc_tiles_spacing(grid, 1, grid->finest));
    if (grid->model->grid == AWC_GRID_FULL ||
        speed * (time + time_step - grid->regrid_time) <= buffer)
        return AWC_OK;
    AWC_TRY(regrid(grid, time));
    grid->regrid_time = time;
    return AWC_OK;
}

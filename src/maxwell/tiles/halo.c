/* All traffic between tiles: halos, reads of any block of a level, and injection. */
#include "maxwell/tiles/tiles.h"

#include <string.h>

static const double *values_of(const awc_tile *tile, int slot) {
    return tile && tile->block[slot] ? tile->block[slot] : awc_zero_block;
}

/* Consecutive points of a read that come from one tile, in one direction and with one sign. */
typedef struct run {
    int64_t tile;
    int from, step, to, length, sign;
} run;

static int find_runs(const awc_tiles *grid, int field, int axis, int shift, int64_t first,
                     int count, run *runs) {
    const int64_t points = awc_axis_points(grid->model->axis + axis, shift);
    int found = 0;
    for (int i = 0; i < count;) {
        int64_t index = first + i;
        if (index >= 0 && index < points) {
            const int from = (int)(index % AWC_TILE);
            int length = count - i < AWC_TILE - from ? count - i : AWC_TILE - from;
            if (length > points - index)
                length = (int)(points - index);
            runs[found++] = (run){index / AWC_TILE, from, 1, i, length, 1};
            i += length;
            continue;
        }
        const int sign = awc_model_fold(grid->model, field, axis, shift, &index);
        const run next = {index / AWC_TILE, (int)(index % AWC_TILE), 1, i++, 1, sign};
        run *last = found ? runs + found - 1 : NULL;
        if (last && last->length == 1 && next.from == last->from - 1)
            last->step = -1;
        if (last && last->tile == next.tile && last->sign == sign &&
            (sign == 0 || next.from == last->from + last->step * last->length))
            last->length++;
        else
            runs[found++] = next;
    }
    return found;
}

static void copy_runs(double *restrict out, const double *restrict block, const run *x,
                      const run *z) {
    const double sign = x->sign * z->sign;
    const ptrdiff_t down = (ptrdiff_t)z->step * AWC_TILE;
    const double *from = block + z->from * AWC_TILE + x->from;
    double *to = out + z->to * AWC_TILE + x->to;
    /* Whole rows and whole columns have a constant length, and so compile to far quicker loops. */
    if (x->length == AWC_TILE && x->step == 1)
        for (int k = 0; k < z->length; k++)
            for (int i = 0; i < AWC_TILE; i++)
                to[k * AWC_TILE + i] = sign * from[k * down + i];
    else if (z->length == AWC_TILE && z->step == 1)
        for (int i = 0; i < x->length; i++)
            for (int k = 0; k < AWC_BLOCK; k += AWC_TILE)
                to[k + i] = sign * from[k + i * x->step];
    else
        for (int k = 0; k < z->length; k++)
            for (int i = 0; i < x->length; i++)
                to[k * AWC_TILE + i] = sign * from[k * down + i * x->step];
}

/* The recursion ends at the coarsest level, and after one step wherever the levels nest. */
// NOLINTBEGIN(misc-no-recursion)
void awc_tiles_read(const awc_tiles *grid, int slot, int shift, const int64_t first[2],
                    const int count[2], double *out) {
    run runs[2][AWC_TILE];
    int found[2];
    for (int a = 0; a < 2; a++)
        found[a] =
            find_runs(grid, awc_slot_field(grid, slot), a, shift, first[a], count[a], runs[a]);
    for (const run *z = runs[1]; z < runs[1] + found[1]; z++)
        for (const run *x = runs[0]; x < runs[0] + found[0]; x++) {
            _Alignas(64) double predicted[AWC_BLOCK];
            const awc_place place = {shift, {x->tile, z->tile}};
            const bool inside = x->sign && z->sign;
            const awc_tile *tile = inside ? awc_map_find(&grid->map, place) : NULL;
            const double *block = values_of(tile, slot);
            if (inside && !tile && shift < grid->depth) {
                awc_tiles_predict(grid, slot, place, predicted);
                block = predicted;
            }
            copy_runs(out, block, x, z);
        }
}

void awc_tiles_predict(const awc_tiles *grid, int slot, awc_place place, double *out) {
    /* The parent's quadrant with a margin of 4 is one block, which overlaps 3 x 3 quadrants. */
    enum { MARGIN = 4, PADDING = MARGIN * AWC_TILE + AWC_HALF };
    static const int start[2] = {0, 0}, whole[2] = {AWC_TILE, AWC_TILE};
    _Alignas(64) double room[PADDING + AWC_BLOCK + AWC_HALF];
    double *coarse = room + PADDING;
    const int64_t first[2] = {place.index[0] * AWC_HALF - MARGIN,
                              place.index[1] * AWC_HALF - MARGIN};
    awc_tiles_read(grid, slot, place.shift + 1, first, whole, coarse);
    const double *quadrants[9];
    for (int q = 0; q < 9; q++)
        quadrants[q] = coarse + (q / 3 * AWC_HALF - MARGIN) * AWC_TILE + q % 3 * AWC_HALF - MARGIN;
    grid->kernels->predict[grid->model->order - 2](out, quadrants, start, whole);
}
// NOLINTEND(misc-no-recursion)

/* Predicts the strip beside a tile straight from the tiles round its parent. */
static void predict_strip(const awc_tiles *grid, const awc_tile *tile, int field, int axis,
                          int side, double *out) {
    /* Counted in quadrants from the corner of those 3 x 3 tiles. */
    int corner[2] = {1 + (int)(tile->place.index[0] & 1), 1 + (int)(tile->place.index[1] & 1)};
    corner[axis] += side ? 1 : -1;
    const double *quadrants[9];
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < 3; i++) {
            const int x = corner[0] + i, z = corner[1] + k;
            const awc_tile *coarse = tile->parent->near[(z >> 1) * 3 + (x >> 1)];
            quadrants[3 * k + i] =
                values_of(coarse, field) + awc_quadrant_offset((z & 1) * 2 + (x & 1));
        }
    const int width = axis == 0 ? AWC_HALF : grid->reach;
    int first[2] = {0, 0}, last[2] = {AWC_TILE, AWC_TILE};
    if (side)
        last[axis] = width;
    else
        first[axis] = AWC_TILE - width;
    grid->kernels->predict[grid->model->order - 2](out, quadrants, first, last);
}

/* Reads `width` lines across `axis`, from `offset` in the block `step` tiles along it. */
static void read_strip(const awc_tiles *grid, const awc_tile *tile, int field, int axis, int step,
                       int offset, int width, double *out) {
    int64_t first[2] = {tile->place.index[0] * AWC_TILE, tile->place.index[1] * AWC_TILE};
    int count[2] = {AWC_TILE, AWC_TILE};
    first[axis] += step * AWC_TILE + offset;
    count[axis] = width;
    awc_tiles_read(grid, field, tile->place.shift, first, count,
                   out + (axis ? offset * AWC_TILE : offset));
}

void awc_tile_halo(const awc_tiles *grid, const awc_tile *tile, int field, int axis,
                   awc_halo *halo) {
    halo->line[1] = tile->block[field];
    for (int side = 0; side < 2; side++) {
        const int step = 2 * side - 1;
        double *room = halo->room[1 + step];
        halo->line[1 + step] = room;
        switch (tile->border[axis][side]) {
        case AWC_BORDER_TILE:
            halo->line[1 + step] = values_of(tile->near[AWC_SELF + step * (axis ? 3 : 1)], field);
            break;
        case AWC_BORDER_PREDICTED:
            predict_strip(grid, tile, field, axis, side, room);
            break;
        case AWC_BORDER_FOLDED:
            read_strip(grid, tile, field, axis, step, side ? 0 : AWC_TILE - grid->reach,
                       grid->reach, room);
            break;
        default:
            halo->line[1 + step] = awc_zero_block;
        }
    }
    if (tile->count[axis] < AWC_TILE && tile->border[axis][1] == AWC_BORDER_FOLDED) {
        read_strip(grid, tile, field, axis, 0, 0, AWC_TILE, halo->room[1]);
        halo->line[1] = halo->room[1];
    }
}

void awc_tile_inject(const awc_tiles *grid, const awc_tile *tile, int slot) {
    double *coarse = tile->parent->block[slot];
    if (coarse)
        grid->kernels->inject(coarse + awc_quadrant_offset(awc_place_quadrant(tile->place)),
                              tile->block[slot] ? tile->block[slot] : awc_zero_block);
}

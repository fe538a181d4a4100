#include "forest/halo.h"

#include <math.h>

/* A function with this keeps its large buffer off the stack of two-dimensional callers. */
#define OWN_FRAME __attribute__((noinline))

enum { STACK = AWC_TILE * AWC_BLOCK };

static int find_runs(const awc_forest *forest, int slot, int axis, int shift, int64_t first,
                     int count, awc_point_run *runs) {
    const int64_t points = awc_forest_points(forest, axis, shift);
    int found = 0;
    for (int i = 0; i < count;) {
        int64_t index = first + i;
        if (index >= 0 && index < points) {
            const int from = (int)(index % AWC_TILE);
            int length = count - i < AWC_TILE - from ? count - i : AWC_TILE - from;
            if (length > points - index)
                length = (int)(points - index);
            runs[found++] = (awc_point_run){index / AWC_TILE, from, 1, i, length, 1};
            i += length;
            continue;
        }
        const int sign = awc_forest_fold(forest, slot, axis, shift, &index);
        const awc_point_run next = {index / AWC_TILE, (int)(index % AWC_TILE), 1, i++, 1, sign};
        awc_point_run *last = found ? runs + found - 1 : NULL;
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

/* Copies the box that a run along each axis spans. */
static void copy_box(const awc_forest *forest, char *out, const char *block,
                     const awc_point_run *const box[3]) {
    const awc_point_run *up = box[2];
    for (int k = 0; k < up->length; k++)
        forest->kernels->copy(out + awc_forest_offset(forest, (up->to + k) * AWC_BLOCK),
                              block +
                                  awc_forest_offset(forest, (up->from + k * up->step) * AWC_BLOCK),
                              box[0], box[1], box[0]->sign * box[1]->sign * up->sign);
}

/* Each coarse plane is refined in itself, and the odd planes are the midpoints between those. */
OWN_FRAME static void refine_stack(const awc_forest *forest, char *out,
                                   const void *const octants[27], const int first[3],
                                   const int last[3]) {
    _Alignas(64) double room[AWC_HALF][AWC_BLOCK];
    const int order = forest->order, from = AWC_HALF + first[2] / 2, to = AWC_HALF + last[2] / 2;
    const void *planes[3 * AWC_HALF];
    for (int k = from + 1 - order, spare = 0; k < to + order; k++) {
        const void *quadrants[9];
        for (int q = 0; q < 9; q++)
            quadrants[q] = (const char *)octants[k / AWC_HALF * 9 + q] +
                           awc_forest_offset(forest, k % AWC_HALF * AWC_BLOCK);
        void *plane = room[spare];
        if (k >= from && k < to)
            plane = out + awc_forest_offset(forest, 2 * (k - AWC_HALF) * AWC_BLOCK);
        else
            spare++;
        forest->kernels->predict[order - 2](plane, quadrants, forest->midpoint, first, last);
        planes[k] = plane;
    }
    for (int k = from; k < to; k++)
        forest->kernels->bisect[order - 2](
            out + awc_forest_offset(forest, (2 * (k - AWC_HALF) + 1) * AWC_BLOCK),
            planes + k + 1 - order, forest->midpoint, first, last);
}

/* Refines the middle one of 3 orthants a side into the part of `out` from first[] up to last[]. */
static void refine(const awc_forest *forest, void *out, const void *const *orthants,
                   const int first[3], const int last[3]) {
    if (forest->dimension == 2)
        forest->kernels->predict[forest->order - 2](out, orthants, forest->midpoint, first, last);
    else
        refine_stack(forest, out, orthants, first, last);
}

/* The recursion ends at the coarsest level, and after one step wherever the levels nest. */
// NOLINTBEGIN(misc-no-recursion)

/* The parent's orthant with a margin of 4 is one block, which overlaps 3 orthants a side. They
 * start before it, so `room` has padding. */
enum { MARGIN = 4, PLANE_PADDING = MARGIN * AWC_TILE + AWC_HALF };

static void predict_through(const awc_forest *forest, int slot, awc_place place, char *coarse,
                            void *out) {
    static const int start[3] = {0, 0, 0}, whole[3] = {AWC_TILE, AWC_TILE, AWC_TILE};
    int64_t first[3];
    for (int a = 0; a < 3; a++)
        first[a] = place.index[a] * AWC_HALF - MARGIN;
    awc_forest_read_part(forest, place.index[2], slot, place.shift + 1, first, whole, coarse);
    const void *orthants[AWC_MAX_NEAR];
    for (int n = 0; n < awc_forest_near_count(forest); n++) {
        const int plane = forest->dimension == 2 ? 0 : n / 9 * AWC_HALF - MARGIN,
                  row = n / 3 % 3 * AWC_HALF - MARGIN, column = n % 3 * AWC_HALF - MARGIN;
        orthants[n] =
            coarse + awc_forest_offset(forest, plane * AWC_BLOCK + row * AWC_TILE + column);
    }
    refine(forest, out, orthants, start, whole);
}

OWN_FRAME static void predict_stack(const awc_forest *forest, int slot, awc_place place,
                                    void *out) {
    _Alignas(64) double room[MARGIN * AWC_BLOCK + PLANE_PADDING + STACK + AWC_HALF];
    predict_through(forest, slot, place, (char *)(room + MARGIN * AWC_BLOCK + PLANE_PADDING), out);
}

void awc_forest_predict(const awc_forest *forest, int slot, awc_place place, void *out) {
    _Alignas(64) double room[PLANE_PADDING + AWC_BLOCK + AWC_HALF];
    if (forest->dimension == 2)
        predict_through(forest, slot, place, (char *)(room + PLANE_PADDING), out);
    else
        predict_stack(forest, slot, place, out);
}

OWN_FRAME static void read_predicted_stack(const awc_forest *forest, int slot, awc_place place,
                                           const awc_point_run *const box[3], void *out) {
    _Alignas(64) double predicted[STACK];
    awc_forest_predict(forest, slot, place, predicted);
    copy_box(forest, out, (const char *)predicted, box);
}

static void read_box(const awc_forest *forest, int slot, int shift,
                     const awc_point_run *const box[3], void *out) {
    const awc_place place = {shift, {box[0]->tile, box[1]->tile, box[2]->tile}};
    const bool inside = box[0]->sign && box[1]->sign && box[2]->sign;
    const awc_node *node = inside ? awc_forest_find(forest, place) : NULL;
    if (!inside || node || shift == forest->depth) {
        copy_box(forest, out, awc_node_values(forest, node, slot), box);
    } else if (forest->dimension == 2) {
        _Alignas(64) double predicted[AWC_BLOCK];
        awc_forest_predict(forest, slot, place, predicted);
        copy_box(forest, out, (const char *)predicted, box);
    } else {
        read_predicted_stack(forest, slot, place, box, out);
    }
}

/* Overwrites the points of a read that lie past given ends. */
static void read_outside(const awc_forest *forest, int slot, int shift, const int64_t *first,
                         const int *count, char *out) {
    for (int n = 0; n < 2 * forest->dimension; n++) {
        const int axis = n / 2, side = n % 2;
        const int64_t past =
            side ? first[axis] + count[axis] - awc_forest_points(forest, axis, shift)
                 : -first[axis];
        if (forest->axis[axis].beyond[side] != AWC_BEYOND_GIVEN || past <= 0)
            continue;
        int64_t corner[3] = {0, 0, 0};
        int size[3] = {1, 1, 1};
        memcpy(corner, first, (size_t)forest->dimension * sizeof *first);
        memcpy(size, count, (size_t)forest->dimension * sizeof *count);
        size[axis] = past < count[axis] ? (int)past : count[axis];
        const int skipped = side * (count[axis] - size[axis]);
        corner[axis] += skipped;
        forest->hooks->outside(forest->client, slot, shift, corner, size,
                               out + awc_forest_offset(forest, skipped * awc_block_stride(axis)));
    }
}

/* Takes no notice of Bloch phases. */
static void read_folded(const awc_forest *forest, int64_t part, int slot, int shift,
                        const int64_t *first, const int *count, void *out) {
    awc_point_run runs[3][AWC_TILE];
    int found[3] = {0, 0, 1};
    runs[2][0] = (awc_point_run){.tile = part, .step = 1, .length = 1, .sign = 1};
    for (int a = 0; a < forest->dimension; a++)
        found[a] = find_runs(forest, slot, a, shift, first[a], count[a], runs[a]);
    for (int k = 0; k < found[2]; k++)
        for (int j = 0; j < found[1]; j++)
            for (int i = 0; i < found[0]; i++)
                read_box(forest, slot, shift,
                         (const awc_point_run *[]){runs[0] + i, runs[1] + j, runs[2] + k}, out);
    if (forest->hooks->outside)
        read_outside(forest, slot, shift, first, count, out);
}

/* out = c own + s other, on a rectangle of a plane. */
static void mix(const awc_forest *forest, void *out, double c, const void *own, double s,
                const void *other, const int count[2]) {
    /* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): runs cover the rectangle */
    for (int k = 0; k < count[1]; k++)
        if (forest->element == sizeof(float))
            for (int i = k * AWC_TILE; i < k * AWC_TILE + count[0]; i++)
                ((float *)out)[i] =
                    (float)(c * ((const float *)own)[i] + s * ((const float *)other)[i]);
        else
            for (int i = k * AWC_TILE; i < k * AWC_TILE + count[0]; i++)
                ((double *)out)[i] = c * ((const double *)own)[i] + s * ((const double *)other)[i];
    /* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */
}

/* Cuts `*count` points from `first` on short at the next Bloch seam, and returns the number of the
 * period that they lie in. */
static int64_t find_period(const awc_forest *forest, int axis, int shift, int64_t first,
                           int *count) {
    const int64_t cells = forest->axis[axis].cells >> shift;
    if (!forest->bloch[axis])
        return 0;
    const int64_t period = first >= 0 ? first / cells : -((cells - 1 - first) / cells);
    if (first + *count > (period + 1) * cells)
        *count = (int)((period + 1) * cells - first);
    return period;
}

/* Reads a rectangle that lies in one period, whose values are the stored ones turned by a phase.
 * It goes to `out` from `column` on. Only the state has a phase. */
OWN_FRAME static void read_turned(const awc_forest *forest, int64_t part, int slot, int shift,
                                  const int64_t first[2], const int count[2],
                                  const int64_t period[2], int column, char *out) {
    _Alignas(64) double own[AWC_BLOCK], other[AWC_BLOCK];
    int64_t stored[2];
    double phase = 0;
    for (int a = 0; a < 2; a++) {
        stored[a] = first[a] - period[a] * (forest->axis[a].cells >> shift);
        phase += forest->slot[slot].state * (double)period[a] * forest->phase[a];
    }
    /* The kernels may touch whole rows, so they must not start in the middle of one. */
    const bool direct = phase == 0 && column == 0;
    read_folded(forest, part, slot, shift, stored, count, direct ? (void *)out : own);
    if (direct)
        return;
    if (phase != 0)
        read_folded(forest, AWC_IMAGINARY_PART - part, slot, shift, stored, count, other);
    mix(forest, out + awc_forest_offset(forest, column), cos(phase), own,
        part == AWC_REAL_PART ? -sin(phase) : sin(phase), phase != 0 ? other : own, count);
}

void awc_forest_read_part(const awc_forest *forest, int64_t part, int slot, int shift,
                          const int64_t *first, const int *count, void *out) {
    if (!awc_forest_is_complex(forest)) {
        read_folded(forest, AWC_REAL_PART, slot, shift, first, count, out);
        return;
    }
    int64_t period[2];
    int size[2];
    for (int k = 0; k < count[1]; k += size[1]) {
        size[1] = count[1] - k;
        period[1] = find_period(forest, 1, shift, first[1] + k, size + 1);
        for (int i = 0; i < count[0]; i += size[0]) {
            size[0] = count[0] - i;
            period[0] = find_period(forest, 0, shift, first[0] + i, size);
            read_turned(forest, part, slot, shift, (int64_t[]){first[0] + i, first[1] + k}, size,
                        period, i, (char *)out + awc_forest_offset(forest, k * AWC_TILE));
        }
    }
}
// NOLINTEND(misc-no-recursion)

void awc_forest_read(const awc_forest *forest, int slot, int shift, const int64_t *first,
                     const int *count, void *out) {
    awc_forest_read_part(forest, AWC_REAL_PART, slot, shift, first, count, out);
}

/* The values come straight from the tiles round the parent. */
void awc_node_predict_near(const awc_forest *forest, const awc_node *node, int slot,
                           const int step[3], int width, void *out) {
    int corner[3]; /* counted in orthants from the corner of those tiles */
    int first[3], last[3];
    for (int a = 0; a < 3; a++) {
        const int thickness = a == 0 ? AWC_HALF : width;
        corner[a] = a < forest->dimension ? 1 + (int)(node->place.index[a] & 1) + step[a] : 2;
        first[a] = step[a] < 0 ? AWC_TILE - thickness : 0;
        last[a] = step[a] > 0 ? thickness : AWC_TILE;
    }
    const void *orthants[AWC_MAX_NEAR], **next = orthants;
    for (int z = corner[2]; z < corner[2] + (forest->dimension == 2 ? 1 : 3); z++)
        for (int y = corner[1]; y < corner[1] + 3; y++)
            for (int x = corner[0]; x < corner[0] + 3; x++) {
                const awc_node *coarse =
                    node->parent->near[awc_near_number((x >> 1) - 1, (y >> 1) - 1, (z >> 1) - 1)];
                const int orthant = (x & 1) | (y & 1) << 1 | (z & 1) << 2;
                *next++ = (const char *)awc_node_values(forest, coarse, slot) +
                          awc_forest_offset(forest, awc_orthant_offset(orthant));
            }
    refine(forest, out, orthants, first, last);
}

/* Reads `width` layers across `axis`, from `offset` in the block `step` tiles along it. */
static void read_strip(const awc_forest *forest, const awc_node *node, int slot, int axis, int step,
                       int offset, int width, char *out) {
    int64_t first[3];
    int count[3] = {AWC_TILE, AWC_TILE, AWC_TILE};
    for (int a = 0; a < 3; a++)
        first[a] = node->place.index[a] * AWC_TILE;
    first[axis] += step * AWC_TILE + offset;
    count[axis] = width;
    awc_forest_read_part(forest, node->place.index[2], slot, node->place.shift, first, count,
                         out + awc_forest_offset(forest, offset * awc_block_stride(axis)));
}

/* The halo where some of it has to be made. */
OWN_FRAME static void make_halo(const awc_forest *forest, const awc_node *node, int slot, int axis,
                                const void *line[3], char *room) {
    for (int side = 0; side < 2; side++) {
        int step[3] = {0, 0, 0};
        step[axis] = 2 * side - 1;
        char *strip = room + (size_t)(2 * side) * forest->blocks.size;
        if (node->border[axis][side] == AWC_BORDER_PREDICTED)
            awc_node_predict_near(forest, node, slot, step, forest->reach, strip);
        else if (node->border[axis][side] == AWC_BORDER_FOLDED)
            read_strip(forest, node, slot, axis, step[axis], side ? 0 : AWC_TILE - forest->reach,
                       forest->reach, strip);
        else
            continue;
        line[2 * side] = strip;
    }
    if (node->count[axis] < AWC_TILE && node->border[axis][1] == AWC_BORDER_FOLDED) {
        read_strip(forest, node, slot, axis, 0, 0, AWC_TILE, room + forest->blocks.size);
        line[1] = room + forest->blocks.size;
    }
}

void awc_node_halo(const awc_forest *forest, const awc_node *node, int slot, int axis,
                   const void *line[3], void *room) {
    line[0] = awc_node_values(forest, node->near[awc_near_along(axis, -1)], slot);
    line[1] = awc_node_values(forest, node, slot);
    line[2] = awc_node_values(forest, node->near[awc_near_along(axis, 1)], slot);
    if (node->border[axis][0] > AWC_BORDER_TILE || node->border[axis][1] > AWC_BORDER_TILE)
        make_halo(forest, node, slot, axis, line, room);
}

void awc_node_inject(const awc_forest *forest, const awc_node *node, int slot) {
    char *coarse = awc_node_block(forest, node->parent, slot);
    const char *fine = awc_node_values(forest, node, slot);
    const int first = awc_orthant_offset(awc_place_orthant(node->place));
    for (int k = 0; k < (forest->dimension == 2 ? 1 : AWC_HALF) && coarse; k++)
        forest->kernels->inject(coarse + awc_forest_offset(forest, first + k * AWC_BLOCK),
                                fine + awc_forest_offset(forest, 2 * k * AWC_BLOCK));
}

void awc_node_inject_state(const awc_forest *forest, const awc_node *node) {
    for (int slot = 0; slot < forest->slots && node->parent; slot++)
        if (forest->slot[slot].state)
            awc_node_inject(forest, node, slot);
}

/* The rows of the gradient and its transpose near conductors, and the masses that they need.
 *
 * On a grid line with the links a and the slopes g of u on them,
 *
 *     W[i] p[i] = (a[i - 1] g[i - 1] + a[i] g[i]) / 2 + H[i] - H[i - 1],
 *
 * where H[i] is a sum of differences of g. For any such H, both the gradient and its transpose are
 * exact on a linear u. So H can be the plain stencil's wherever its links are all alike, and a
 * single difference elsewhere. That is of second order, and the phase of a reflection pays for it.
 * So where a line runs clear up to a surface, H stays the plain stencil's, on extrapolated slopes.
 */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/metal/metal.h"

#include <math.h>
#include <stdlib.h>

enum {
    REACH = AWC_MAX_REACH,
    RIM = 2 * REACH + 1, /* of a line, beyond its block */
    LINE = AWC_TILE + 2 * RIM,
    SHORT_ZONE = 3, /* H is short at least this many links from an uneven one */
    BOUND_ZONE = 3, /* and the mass is bounded from the rows up to this many */
    LENDERS = 3,    /* points in each direction that give mass to a small cell */
    LOAN_ROUNDS = 4
};

/* The weight of the single difference, in TM and TE. 1/6 would be of third order. Less is gentler
 * on the shortest waves, which leaves the mass to spare that TE needs. False waves stay above omega
 * spacing = 8 times this. */
static const double SHORT_WEIGHT[2] = {0.1, 0.08};
/* The same for the first two H of a clear line, as [te][high end]; and in TE, the weight that its
 * first link gains for each cell by which the surface is nearer than END_DEPTH. They cancel the
 * third-order error in the phase of a reflection, without a frequency above the plain stencil's. */
static const double END_WEIGHT[2][2] = {{0.15, 0.175}, {0.15, 0.155}};
static const double END_GAIN = 0.33, END_DEPTH = 0.95;
static const double ROUNDING = 1e-12;

typedef struct line {
    const awc_model *model;
    int reach;
    bool live[LINE + 1];
    int from_end[LINE + 1];
    double depth[LINE + 1]; /* of the surface behind such a point */
    double link[LINE];
    /* W, and W times the row of G from REACH before the point on. */
    double weight[LINE], row[LINE][AWC_MAX_TAPS], offset[LINE];
} line;

/* Whether the links from `first` to `last` join live points, and are alike. */
static bool is_even(const line *l, int first, int last) {
    for (int i = first; i <= last; i++)
        if (!l->live[i] || !l->live[i + 1] || fabs(l->link[i] - l->link[first]) > ROUNDING)
            return false;
    return l->link[first] > 0;
}

/* Adds `factor` times the slope on link j to row i. */
static void add_slope(line *l, int i, int j, double factor) {
    if (factor == 0)
        return;
    const double length = l->model->te ? 1 : l->link[j];
    l->row[i][REACH + j + 1 - i] += l->live[j + 1] * factor / length;
    l->row[i][REACH + j - i] -= l->live[j] * factor / length;
    l->offset[i] += factor * (l->live[j] ? j - i + length / 2 : j + 1 - i - length / 2);
}

/* The part of link j that goes to the p at its high end. In TM, a point in a conductor lends its p
 * to the link above it alone, so that the two sides of a sheet stay apart. */
static double high_part(const line *l, int j) {
    return l->model->te ? l->link[j] / 2 : l->live[j + 1] * fmin(l->link[j], 1) / 2;
}

/* Adds `factor` times the slope on link j + t to row i, where H[j] lies on a clear line. Past its
 * end the slopes go on as those of its first two links do. */
static void add_continued_slope(line *l, int i, int j, int t, double factor) {
    const int count = l->from_end[j + 1], step = count > 0 ? 1 : -1,
              first = count > 0 ? j + 2 - count : j - count - 1,
              past = count == 0 ? 0 : step * (first - j - t);
    add_slope(l, i, past > 0 ? first : j + t, factor * (past > 0 ? 1 + past : 1));
    if (past > 0)
        add_slope(l, i, first + step, -factor * past);
}

/* Adds H[j] with a sign to row i. */
static void add_differences(line *l, int i, int j, double sign) {
    const int zone = l->reach - 1 > SHORT_ZONE ? l->reach - 1 : SHORT_ZONE;
    const int te = l->model->te, count = l->from_end[j + 1];
    if (count ? abs(count) <= 2 + te : !is_even(l, j - zone, j + zone)) {
        const double weight = sign * (count ? END_WEIGHT[te][count < 0] : SHORT_WEIGHT[te]) *
                              l->live[j + 1] *
                              fmin(fmin(l->link[j], l->link[j + 1]), te ? INFINITY : 1);
        add_slope(l, i, j, weight);
        add_slope(l, i, j + 1, -weight);
        return;
    }
    /* Summing the stencil once gives its weights on slopes, and once more those of H. */
    const double *taps = l->model->stencils.derivative[AWC_GROUP_P] + REACH;
    double on_slope = 0, sum = 0;
    for (int t = l->reach - 1; t > -l->reach; t--) {
        on_slope += taps[t + 1];
        sum += on_slope - (t == 0 || t == -1 ? 0.5 : 0);
        add_continued_slope(l, i, j, t, sign * l->link[j] * sum);
    }
}

/* Reads line n of a block along an axis, and makes the rows that bear on its points. */
static void make_line(const awc_metal *metal, const awc_metal_block *block, int axis, int n,
                      line *l) {
    *l = (line){.model = metal->model, .reach = 2 * metal->model->order - 2};
    int64_t index[2];
    index[!axis] = block->index[!axis] * AWC_TILE + n;
    for (int i = 0; i <= LINE; i++) {
        index[axis] = block->index[axis] * AWC_TILE + i - RIM;
        const awc_metal_point *point = awc_metal_read(metal, index);
        l->live[i] = point->weight[AWC_U] > 0;
        l->from_end[i] = (int)point->from_end[axis];
        l->depth[i] = fabs(point->surface[axis]);
        if (i < LINE)
            l->link[i] = point->link[axis];
    }
    for (int i = RIM - l->reach; i < RIM + AWC_TILE + l->reach; i++) {
        const double gain = l->model->te * END_GAIN * (END_DEPTH - l->depth[i]),
                     below = high_part(l, i - 1) + (l->from_end[i] == -1) * gain * l->link[i - 1],
                     above =
                         l->link[i] - high_part(l, i) + (l->from_end[i] == 1) * gain * l->link[i];
        l->weight[i] = below + above;
        add_slope(l, i, i - 1, below);
        add_slope(l, i, i, above);
        add_differences(l, i, i, 1);
        add_differences(l, i, i - 1, -1);
    }
}

/* The mass that keeps this line's frequencies at point j below the plain stencil's largest. Near an
 * uneven link it is Gershgorin's bound on G'WG. */
static double needed_mass(const line *l, int j) {
    const int count = abs(l->from_end[j]);
    if (count > 1 || (count == 1 && l->model->te))
        return l->link[j - (l->from_end[j] < 0)] * (count > 1 ? 1 : l->depth[j] + 0.5);
    if (is_even(l, j - BOUND_ZONE, j + BOUND_ZONE - 1))
        return l->link[j];
    double stiffness[4 * REACH + 1] = {0}, sum = 0;
    for (int i = j - l->reach; i <= j + l->reach; i++)
        for (int t = 0; t < AWC_MAX_TAPS && l->weight[i] > 0; t++)
            stiffness[REACH + i - j + t] += l->row[i][REACH + j - i] * l->row[i][t] / l->weight[i];
    for (int t = 0; t <= 4 * REACH; t++)
        sum += fabs(stiffness[t]);
    const double symbol = l->model->stencils.largest_symbol;
    return sum / (symbol * symbol);
}

static int point_of(int axis, int n, int i) {
    return axis ? i * AWC_TILE + n : n * AWC_TILE + i;
}

static int points_along(const awc_metal *metal, const awc_metal_block *block, int axis) {
    const int64_t left =
        awc_axis_points(metal->model->axis + axis, 0) - block->index[axis] * AWC_TILE;
    return left < AWC_TILE ? (int)left : AWC_TILE;
}

static void weigh_block(const awc_metal *metal, const awc_metal_block *block, int axis) {
    const double ratio = metal->model->axis[axis].spacing / metal->model->axis[!axis].spacing;
    const double share = 1 / (1 + ratio * ratio); /* of this axis in the largest frequency */
    for (int n = 0; n < points_along(metal, block, !axis); n++) {
        line l;
        make_line(metal, block, axis, n, &l);
        for (int i = 0; i < points_along(metal, block, axis); i++) {
            awc_metal_point *point = block->points + point_of(axis, n, i);
            const double weight = point->weight[AWC_PX + axis] = l.weight[RIM + i];
            point->offset[axis] = weight > 0 ? l.offset[RIM + i] / weight : 0;
            point->spare += share * (point->weight[AWC_U] - needed_mass(&l, RIM + i));
        }
    }
}

/* The points with mass to spare that open links join to a point, along both axes. */
static int find_lenders(const awc_metal *metal, const int64_t index[2],
                        awc_metal_point *lenders[4 * LENDERS]) {
    int count = 0;
    for (int n = 0; n < 4; n++) {
        const int axis = n / 2, step = n % 2 ? 1 : -1;
        int64_t at[2] = {index[0], index[1]};
        const awc_metal_point *last = awc_metal_find(metal, at);
        for (int i = 0; i < LENDERS; i++) {
            at[axis] += step;
            awc_metal_point *next = awc_metal_find(metal, at);
            if (!next || (step > 0 ? last : next)->link[axis] == 0)
                break;
            if (next->spare > ROUNDING)
                lenders[count++] = next;
            last = next;
        }
    }
    return count;
}

/* A small cell would shorten the time step, so it gets the mass that it needs. In TM, u is nearly 0
 * there and does not feel that. In TE it would move the surface, so the neighbours give it up. */
static void add_mass(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    (void)metal, (void)index;
    if (point->spare < -ROUNDING && point->weight[AWC_U] > 0)
        point->weight[AWC_U] -= point->spare;
    else
        point->spare = fmax(point->spare, 0);
}

/* All borrowers ask before any is served, so that the order of the points does not matter. */
static void ask_for_mass(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    awc_metal_point *lenders[4 * LENDERS];
    const int count = point->spare < 0 ? find_lenders(metal, index, lenders) : 0;
    double offered = 0;
    for (int i = 0; i < count; i++)
        offered += lenders[i]->spare;
    if (count > 0)
        point->asked = fmin(1, -point->spare / offered);
    for (int i = 0; i < count; i++)
        lenders[i]->asked += point->asked;
}

static void count_loans(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    if (point->spare >= 0)
        return;
    awc_metal_point *lenders[4 * LENDERS];
    const int count = find_lenders(metal, index, lenders);
    for (int i = 0; i < count; i++)
        point->spare += lenders[i]->spare * point->asked / fmax(1, lenders[i]->asked);
    point->spare = fmin(point->spare, 0);
}

static void lend_mass(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    (void)metal, (void)index;
    const double loan = fmax(point->spare, 0) * fmin(1, point->asked);
    point->spare -= loan;
    point->weight[AWC_U] -= loan;
    point->asked = 0;
}

/* Stores the row of point i on line n, unless it is the plain stencil. */
static awc_status store_row(awc_metal *metal, awc_group group, int axis, int n, int i,
                            const double taps[AWC_MAX_TAPS]) {
    const awc_context *context = &metal->model->context;
    bool plain = true;
    for (int t = 0; t < AWC_MAX_TAPS; t++)
        plain &= fabs(taps[t] - metal->model->stencils.derivative[group][t]) < ROUNDING;
    if (plain)
        return AWC_OK;
    AWC_TRY(awc_reserve(context, &metal->rows, &metal->row_capacity, metal->row_count + 1,
                        sizeof *metal->rows));
    AWC_TRY(awc_reserve(context, &metal->taps, &metal->tap_capacity,
                        metal->tap_count + AWC_MAX_TAPS, sizeof *metal->taps));
    awc_metal_row *row = metal->rows + metal->row_count++;
    *row = (awc_metal_row){.point = (int16_t)point_of(axis, n, i)};
    for (int t = 0; t < AWC_MAX_TAPS; t++) {
        const int at = AWC_TILE + i + t - REACH;
        if (taps[t] == 0)
            continue;
        metal->taps[metal->tap_count++] = (awc_metal_tap){
            taps[t], (int16_t)(at / AWC_TILE), (int16_t)point_of(axis, n, at % AWC_TILE)};
        row->taps++;
    }
    return AWC_OK;
}

static awc_status store_rows(awc_metal *metal, awc_metal_block *block, awc_group group, int axis) {
    awc_metal_rows *rows = &block->rows[group][axis];
    *rows = (awc_metal_rows){.first = metal->row_count, .first_tap = metal->tap_count};
    for (int n = 0; n < points_along(metal, block, !axis); n++) {
        line l;
        make_line(metal, block, axis, n, &l);
        for (int i = 0; i < points_along(metal, block, axis); i++) {
            const int field = group == AWC_GROUP_U ? AWC_U : AWC_PX + axis;
            const double weight = block->points[point_of(axis, n, i)].weight[field];
            double taps[AWC_MAX_TAPS];
            if (weight == 0)
                continue;
            for (int t = -REACH; t <= REACH; t++)
                taps[REACH + t] = (group == AWC_GROUP_P ? l.row[RIM + i][REACH + t]
                                                        : -l.row[RIM + i + t][REACH - t]) /
                                  weight;
            AWC_TRY(store_row(metal, group, axis, n, i, taps));
        }
    }
    rows->count = metal->row_count - rows->first;
    return AWC_OK;
}

awc_status awc_metal_make_rows(awc_metal *metal) {
    for (int64_t b = 0; b < metal->block_count; b++)
        for (int axis = 0; axis < 2; axis++)
            weigh_block(metal, metal->blocks + b, axis);
    awc_metal_each(metal, add_mass);
    for (int round = 0; round < LOAN_ROUNDS && metal->model->te; round++) {
        awc_metal_each(metal, ask_for_mass);
        awc_metal_each(metal, count_loans);
        awc_metal_each(metal, lend_mass);
    }
    for (int64_t b = 0; b < metal->block_count; b++)
        for (int n = 0; n < 4; n++)
            AWC_TRY(store_rows(metal, metal->blocks + b, (awc_group)(n / 2), n % 2));
    return AWC_OK;
}

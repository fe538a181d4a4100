#include "geometry/means.h"

#include <math.h>
#include <string.h>

/* The first entry that has all of its cells. */
enum { OUTER = AWC_FIRST - AWC_SHARPEN_REACH };

/* The mean of 1 / eps is cut off at this share of the least nearby, which keeps it positive. */
static const double LEAST_INVERSE = 0.2;

/* Carries the normals as far as the sharpening goes, with little say where there are nearer ones.
 */
static const double NORMAL_FILTER[2 * AWC_SHARPEN_REACH + 1] = {0.0025, 0.05, 1, 0.05, 0.0025};

static int end_of(const awc_sums *sums, int axis) {
    return AWC_FIRST + sums->count[axis] + AWC_SHARPEN_REACH;
}

static void clear_line(awc_mean_line *line) {
    for (int i = 0; i < AWC_SUM_SIDE; i++) {
        line->mean[0][i] = line->mean[1][i] = line->largest[i] = 0;
        line->least[i] = INFINITY;
    }
}

/* Adds `from`, moved along by `shift` and with a weight, to the entries OUTER to end - 1. */
static void add_line(awc_mean_line *restrict to, const awc_mean_line *restrict from, int shift,
                     double weight, int end) {
    for (int i = OUTER; i < end; i++) {
        to->mean[0][i] += weight * from->mean[0][i - shift];
        to->mean[1][i] += weight * from->mean[1][i - shift];
        to->least[i] = awc_lesser(to->least[i], from->least[i - shift]);
        to->largest[i] = awc_greater(to->largest[i], from->largest[i - shift]);
    }
}

/* The kernel is a product, so whole cells are summed along x and then along z. */
void awc_means_start(awc_sums *sums, const awc_cell_fills *fills) {
    const double *whole = sums->scene->kernel.integral[AWC_KERNEL_STEPS];
    for (int k = 0; k < sums->count[1] + AWC_RIM + AWC_TAPS - 1; k++) {
        awc_sum_row *row = &sums->rows[k];
        clear_line(&row->line);
        memset(row->normal, 0, sizeof row->normal);
        memset(row->sampled, 0, sizeof row->sampled);
    }
    for (int k = 0; k < sums->count[1] + AWC_RIM; k++) {
        awc_mean_line cells, summed;
        clear_line(&cells);
        clear_line(&summed);
        for (int i = 0; i < sums->count[0] + AWC_RIM; i++) {
            const double value = fills->at[k][i].permittivity;
            if (value > 0) {
                cells.mean[0][i] = cells.least[i] = cells.largest[i] = value;
                cells.mean[1][i] = 1 / value;
            }
        }
        for (int tap = 0; tap < AWC_TAPS; tap++)
            add_line(&summed, &cells, tap, whole[tap], end_of(sums, 0));
        for (int tap = 0; tap < AWC_TAPS; tap++)
            add_line(&sums->rows[k + tap].line, &summed, 0, whole[tap], end_of(sums, 0));
    }
}

static inline void add_to_line(awc_mean_line *restrict line, int first, int count,
                               const double *restrict weights, double value) {
    const double inverse = 1 / value;
    for (int i = 0; i < count; i++) {
        line->mean[0][first + i] += weights[i] * value;
        line->mean[1][first + i] += weights[i] * inverse;
        line->least[first + i] = awc_lesser(line->least[first + i], value);
        line->largest[first + i] = awc_greater(line->largest[first + i], value);
    }
}

static double sample_at(awc_sums *sums, const awc_layer *layer, int i, int k) {
    awc_sum_row *row = &sums->rows[k];
    if (row->sampled[i] != layer) {
        const double index[2] = {sums->first[0] + (i - AWC_FIRST) * sums->stride,
                                 sums->first[1] + (k - AWC_FIRST) * sums->stride};
        row->sampled[i] = layer;
        row->sample[i] = awc_scene_sample(sums->scene, layer, index);
    }
    return row->sample[i];
}

void awc_means_add(awc_sums *sums, awc_fill fill, const awc_weights *weights) {
    const int i = sums->cell[0];
    for (int b = 0; b < AWC_TAPS; b++) {
        const int k = sums->cell[1] + b;
        if (k < OUTER || k >= end_of(sums, 1))
            continue;
        if (fill.permittivity > 0) {
            add_to_line(&sums->rows[k].line, i, AWC_TAPS, weights->taps[b], fill.permittivity);
            continue;
        }
        for (int a = 0; a < AWC_TAPS; a++)
            if (i + a >= OUTER && i + a < end_of(sums, 0))
                add_to_line(&sums->rows[k].line, i + a, 1, &weights->taps[b][a],
                            sample_at(sums, fill.layer, i + a, k));
    }
}

void awc_means_add_normal(awc_sums *sums, const double at[2], const double tensor[3]) {
    double bell[2][AWC_TAPS];
    for (int axis = 0; axis < 2; axis++)
        awc_kernel_read(sums->scene->kernel.value, at[axis], bell[axis]);
    for (int b = 0; b < AWC_TAPS; b++)
        for (int entry = 0; entry < 3; entry++) {
            double *row = sums->rows[sums->cell[1] + b].normal[entry] + sums->cell[0];
            for (int a = 0; a < AWC_TAPS; a++)
                row[a] += bell[1][b] * tensor[entry] * bell[0][a];
        }
}

static void spread_normals(awc_sums *sums, int entry) {
    double lines[AWC_SUM_SIDE][AWC_PATCH_SIDE] = {{0}};
    for (int k = OUTER; k < end_of(sums, 1); k++)
        for (int n = 0; n <= 2 * AWC_SHARPEN_REACH; n++)
            for (int i = 0; i < AWC_PATCH_SIDE; i++)
                lines[k][i] += NORMAL_FILTER[n] * sums->rows[k].normal[entry][OUTER + i + n];
    for (int k = 0; k < sums->count[1]; k++) {
        double *row = sums->rows[AWC_FIRST + k].normal[entry] + AWC_FIRST;
        memset(row, 0, sizeof *lines);
        for (int n = 0; n <= 2 * AWC_SHARPEN_REACH; n++)
            for (int i = 0; i < AWC_PATCH_SIDE; i++)
                row[i] += NORMAL_FILTER[n] * lines[OUTER + k + n][i];
    }
}

/* The sharpening's work on a patch. Along a straight edge that follows the grid, and inside one
 * material, points repeat their neighbours, and are copied. Masks have a bit for each entry. */
typedef struct workspace {
    uint32_t mixed[AWC_SUM_SIDE];      /* the kernel saw more than one permittivity */
    uint32_t repeats[2][AWC_SUM_SIDE]; /* the means are those of the entry before, by axis */
    double logs[AWC_SUM_SIDE][AWC_SUM_SIDE][2];
    awc_sharpening points[3][AWC_SUM_SIDE]; /* of the last three rows */
} workspace;

static bool are_equal(const awc_mean_line *a, int i, const awc_mean_line *b, int j) {
    return a->mean[0][i] == b->mean[0][j] && a->mean[1][i] == b->mean[1][j];
}

static void take_logs(awc_sums *sums, int k, workspace *work) {
    awc_mean_line *line = &sums->rows[k].line;
    work->mixed[k] = work->repeats[0][k] = work->repeats[1][k] = 0;
    for (int i = OUTER; i < end_of(sums, 0); i++) {
        /* Rounding must not take a mean out of its range: that could be far below its terms. */
        line->mean[0][i] = awc_clamp(line->mean[0][i], line->least[i], line->largest[i]);
        line->mean[1][i] = awc_clamp(line->mean[1][i], 1 / line->largest[i], 1 / line->least[i]);
        const bool as_left = i > OUTER && are_equal(line, i, line, i - 1);
        const bool as_below = k > OUTER && are_equal(line, i, &sums->rows[k - 1].line, i);
        work->mixed[k] |= (uint32_t)(line->least[i] != line->largest[i]) << i;
        work->repeats[0][k] |= (uint32_t)as_left << i;
        work->repeats[1][k] |= (uint32_t)as_below << i;
        for (int which = 0; which < 2; which++)
            work->logs[k][i][which] = as_left    ? work->logs[k][i - 1][which]
                                      : as_below ? work->logs[k - 1][i][which]
                                                 : log(line->mean[which][i]);
    }
}

static bool all_repeat(const workspace *work, int axis, int i, int k) {
    const uint32_t *rows = work->repeats[axis] + k;
    return ((rows[-1] & rows[0] & rows[1]) >> (i - 1) & 7) == 7;
}

static void sharpen_row(const awc_sums *sums, int k, workspace *work) {
    const awc_mean_line *line = &sums->rows[k].line;
    awc_sharpening *points = work->points[k % 3];
    for (int i = OUTER + 1; i < end_of(sums, 0) - 1; i++) {
        if (all_repeat(work, 0, i, k)) {
            points[i] = points[i - 1];
        } else if (all_repeat(work, 1, i, k)) {
            points[i] = work->points[(k - 1) % 3][i];
        } else {
            awc_log_means logs;
            for (int n = 0; n < 9; n++)
                for (int which = 0; which < 2; which++)
                    logs.at[which][n / 3][n % 3] = work->logs[k + n / 3 - 1][i + n % 3 - 1][which];
            points[i] = awc_sharpening_at(sums->scene->frame.tensor,
                                          (double[]){line->mean[0][i], line->mean[1][i]}, &logs);
        }
    }
}

static bool is_designed(const awc_sums *sums, int i, int k) {
    const double x = sums->first[0] + (i - AWC_FIRST) * sums->stride,
                 z = sums->first[1] + (k - AWC_FIRST) * sums->stride;
    for (const awc_design_zone *zone = sums->scene->zones; zone; zone = zone->next)
        if (x >= (double)zone->low[0] && x <= (double)zone->high[0] && z >= (double)zone->low[1] &&
            z <= (double)zone->high[1])
            return true;
    return false;
}

static void finish_row(awc_sums *sums, int k, const workspace *work) {
    awc_sum_row *row = &sums->rows[k];
    const double floor = sums->scene->bounds.min_permittivity;
    uint32_t mixed = 0;
    for (int n = -AWC_SHARPEN_REACH; n <= AWC_SHARPEN_REACH; n++)
        mixed |= work->mixed[k + n];
    for (int i = AWC_FIRST; i < AWC_FIRST + sums->count[0]; i++) {
        row->along[i] = row->across[i] = row->line.mean[1][i];
        row->turn[i] = 0;
        /* One material stays exact, and a profile keeps its sample, which has no blur to undo. */
        if (!(mixed >> (i - AWC_SHARPEN_REACH) & ((2U << 2 * AWC_SHARPEN_REACH) - 1)))
            continue;
        const awc_sharpening *const near[3] = {work->points[(k - 1) % 3] + i - 1,
                                               work->points[k % 3] + i - 1,
                                               work->points[(k + 1) % 3] + i - 1};
        row->along[i] = row->across[i] =
            1 / awc_greater(awc_sharpened(near, 0), awc_greater(floor, row->line.least[i] / 3));
        if (!sums->scene->frame.tensor)
            continue;
        row->across[i] =
            awc_clamp(awc_sharpened(near, 1), LEAST_INVERSE / row->line.largest[i], 1 / floor);
        row->turn[i] = near[1][1].turn;
        if (!is_designed(sums, i, k))
            continue;
        double normal[3];
        awc_slope_normal(near, normal);
        for (int entry = 0; entry < 3; entry++)
            row->normal[entry][i] = normal[entry];
    }
}

void awc_means_finish(awc_sums *sums) {
    _Static_assert(AWC_SUM_SIDE <= 32, "a row's entries must fit the bits of a mask");
    workspace work = {0};
    for (int entry = 0; entry < 3 && sums->scene->frame.tensor; entry++)
        spread_normals(sums, entry);
    for (int k = OUTER; k < end_of(sums, 1); k++) {
        take_logs(sums, k, &work);
        if (k >= OUTER + 2)
            sharpen_row(sums, k - 1, &work);
        if (k >= OUTER + 4)
            finish_row(sums, k - 2, &work);
    }
}

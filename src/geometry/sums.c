#include "geometry/mixture.h"

#include <math.h>
#include <string.h>

/* The standard deviation, in cells, of the Gaussian under which normals are averaged. */
#define NORMAL_SPREAD 0.6

/* Normals that agree less than this fade to no direction, as at a square corner. */
#define FULL_AGREEMENT 0.7

void awc_sums_clear(awc_sums *sums) {
    const int rows = sums->count[1] + 2 * AWC_RIM;
    memset(sums->rows, 0, (size_t)rows * sizeof *sums->rows);
    for (int k = 0; k < rows; k++)
        for (int i = 0; i < AWC_SUM_SIDE; i++)
            sums->rows[k].least[i] = INFINITY;
    if (sums->scene->bounds.pole_count > 0)
        awc_mixture_clear(sums);
}

static bool is_wanted(const awc_sums *sums, int i, int k) {
    return i >= AWC_RIM && i < AWC_RIM + sums->count[0] && k >= AWC_RIM &&
           k < AWC_RIM + sums->count[1];
}

static double permittivity_for(awc_sums *sums, awc_fill fill, int i, int k) {
    awc_sum_row *row = &sums->rows[k];
    if (fill.permittivity > 0)
        return fill.permittivity;
    if (row->sampled[i] != fill.layer) {
        const double index[2] = {sums->first[0] + (i - AWC_RIM) * sums->stride,
                                 sums->first[1] + (k - AWC_RIM) * sums->stride};
        row->sampled[i] = fill.layer;
        row->sample[i] = awc_scene_sample(sums->scene, fill.layer, index);
    }
    return row->sample[i];
}

static inline void add_to_row(awc_sum_row *restrict row, int first, int count,
                              const double *restrict weights, double value) {
    const double inverse = 1 / value;
    for (int i = 0; i < count; i++) {
        row->mean[first + i] += weights[i] * value;
        row->inverse[first + i] += weights[i] * inverse;
        row->least[first + i] = awc_lesser(row->least[first + i], value);
        row->largest[first + i] = awc_greater(row->largest[first + i], value);
    }
}

void awc_sums_add_kernel(awc_sums *sums, awc_fill fill, const awc_weights *weights) {
    const int i = sums->cell[0];
    for (int b = 0; b < AWC_TAPS; b++) {
        const int k = sums->cell[1] + b;
        if (!is_wanted(sums, AWC_RIM, k))
            continue;
        if (fill.permittivity > 0) {
            add_to_row(&sums->rows[k], i, AWC_TAPS, weights->taps[b], fill.permittivity);
            continue;
        }
        for (int a = 0; a < AWC_TAPS; a++)
            if (is_wanted(sums, i + a, k))
                add_to_row(&sums->rows[k], i + a, 1, &weights->taps[b][a],
                           permittivity_for(sums, fill, i + a, k));
    }
}

void awc_patch_add_losses(awc_fill fill, double share, int index, int rows, awc_patch *patch) {
    const size_t bytes = (size_t)rows * AWC_PATCH_SIDE * sizeof(double);
    const awc_medium *medium = &fill.layer->shape->medium;
    const double conductivity = medium->conductivity + fill.pixel_conductivity;
    if (conductivity > 0) {
        if (!patch->conducts)
            memset(patch->conductivity, 0, bytes);
        patch->conducts = true;
        patch->conductivity[index] += share * conductivity;
    }
}

void awc_sums_add_box(awc_sums *sums, awc_fill fill, const int corner[2], double area) {
    const int i = sums->cell[0] + AWC_REACH - 1 + corner[0];
    const int k = sums->cell[1] + AWC_REACH - 1 + corner[1];
    if (sums->scene->bounds.pole_count > 0)
        awc_mixture_add(sums, fill, corner, area);
    if (!is_wanted(sums, i, k))
        return;
    const double value = permittivity_for(sums, fill, i, k);
    sums->rows[k].box_mean[i] += area * value;
    sums->rows[k].box_inverse[i] += area / value;
    awc_patch_add_losses(fill, area, (k - AWC_RIM) * AWC_PATCH_SIDE + i - AWC_RIM, AWC_PATCH_SIDE,
                         sums->patch);
}

void awc_sums_add_normal(awc_sums *sums, const double at[2], const double tensor[3]) {
    double bell[2][AWC_TAPS];
    for (int axis = 0; axis < 2; axis++)
        for (int tap = 0; tap < AWC_TAPS; tap++) {
            const double distance = (at[axis] - (tap - AWC_REACH + 1)) / NORMAL_SPREAD;
            bell[axis][tap] = exp(-0.5 * distance * distance);
        }
    for (int b = 0; b < AWC_TAPS; b++)
        for (int entry = 0; entry < 3; entry++) {
            double *row = sums->rows[sums->cell[1] + b].normal[entry] + sums->cell[0];
            for (int a = 0; a < AWC_TAPS; a++)
                row[a] += bell[1][b] * tensor[entry] * bell[0][a];
        }
}

/* The inverse permittivity along an interface and across it. */
static void average(const awc_sum_row *row, int i, double floor, double *along, double *across) {
    const double least = row->least[i];
    const double largest = row->largest[i];
    if (least == largest) {
        *along = *across = 1 / least;
        return;
    }
    /* The box's share depends on the contrast alone. All points beside an interface thus share one
     * kernel, which leaves the interface where it is; cutting off the dip would move it. */
    const double keep =
        awc_lesser(1, (1 - AWC_LEAST_SHARE) * least / (AWC_UNDERSHOOT * (largest - least)));
    const double mean = keep * row->mean[i] + (1 - keep) * row->box_mean[i];
    const double inverse = keep * row->inverse[i] + (1 - keep) * row->box_inverse[i];
    /* Inner corners and thin gaps undershoot from two sides. */
    *along = 1 / awc_greater(mean, awc_greater(floor, AWC_LEAST_SHARE * least));
    *across = awc_clamp(inverse, AWC_LEAST_SHARE / largest, 1 / floor);
}

/* across n n^T + along (1 - n n^T), where n n^T = (1 + [cos 2a, sin 2a; sin 2a, -cos 2a]) / 2. */
static void store_tensor(const awc_sum_row *row, int i, double along, double across,
                         double (*tensor)[AWC_PATCH_POINTS], int index) {
    const double trace = row->normal[0][i] + row->normal[2][i];
    double cosine = 0;
    double sine = 0;
    if (trace > 0 && along != across) {
        cosine = (row->normal[0][i] - row->normal[2][i]) / trace;
        sine = 2 * row->normal[1][i] / trace;
        const double length = awc_greater(sqrt(cosine * cosine + sine * sine), FULL_AGREEMENT);
        cosine /= length;
        sine /= length;
    }
    const double half = 0.5 * (across - along);
    tensor[0][index] = along + half * (1 + cosine);
    tensor[1][index] = half * sine;
    tensor[2][index] = along + half * (1 - cosine);
}

void awc_sums_finish(const awc_sums *sums) {
    const awc_scene *scene = sums->scene;
    for (int k = 0; k < sums->count[1]; k++)
        for (int i = 0; i < sums->count[0]; i++) {
            const awc_sum_row *row = &sums->rows[AWC_RIM + k];
            const int index = k * AWC_PATCH_SIDE + i;
            double along = 0;
            double across = 0;
            average(row, AWC_RIM + i, scene->bounds.min_permittivity, &along, &across);
            if (scene->bounds.pole_count > 0)
                awc_mixture_finish(sums, i, k, &along, &across);
            if (scene->frame.tensor)
                store_tensor(row, AWC_RIM + i, along, across, sums->patch->inverse, index);
            else
                sums->patch->inverse[0][index] = along;
            if (scene->frame.tensor && scene->bounds.pole_count > 0)
                store_tensor(row, AWC_RIM + i, 0, 1, sums->patch->normal, index);
        }
}

#include "geometry/mixture.h"

#include <math.h>
#include <string.h>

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
    const int i = sums->cell[0] - AWC_SMOOTHING_REACH + corner[0];
    const int k = sums->cell[1] - AWC_SMOOTHING_REACH + corner[1];
    if (sums->scene->bounds.pole_count > 0)
        awc_mixture_add(sums, fill, corner, area);
    if (i >= 0 && i < sums->count[0] && k >= 0 && k < sums->count[1])
        awc_patch_add_losses(fill, area, k * AWC_PATCH_SIDE + i, AWC_PATCH_SIDE, sums->patch);
}

/* across n n^T + along (1 - n n^T), where n n^T = (1 + [cos 2a, sin 2a; sin 2a, -cos 2a]) / 2. */
static void store_tensor(const awc_sum_row *row, int i, double along, double across,
                         double (*tensor)[AWC_PATCH_POINTS], int index) {
    const double trace = row->normal[0][i] + row->normal[2][i];
    double cosine = 0;
    double sine = 0;
    if (trace > 0 && along != across) {
        const double c = (row->normal[0][i] - row->normal[2][i]) / trace;
        const double s = 2 * row->normal[1][i] / trace, turn = row->turn[i];
        const double length =
            sqrt(awc_greater(c * c + s * s, AWC_FULL_AGREEMENT * AWC_FULL_AGREEMENT) *
                 (1 + turn * turn));
        cosine = (c - turn * s) / length;
        sine = (s + turn * c) / length;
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
            const awc_sum_row *row = &sums->rows[AWC_FIRST + k];
            const int index = k * AWC_PATCH_SIDE + i;
            double along = row->along[AWC_FIRST + i], across = row->across[AWC_FIRST + i];
            sums->patch->mean[index] = row->line.mean[0][AWC_FIRST + i];
            if (scene->bounds.pole_count > 0)
                awc_mixture_finish(sums, i, k, &along, &across);
            if (scene->frame.tensor)
                store_tensor(row, AWC_FIRST + i, along, across, sums->patch->inverse, index);
            else
                sums->patch->inverse[0][index] = along;
            if (scene->frame.tensor && scene->bounds.pole_count > 0)
                store_tensor(row, AWC_FIRST + i, 0, 1, sums->patch->normal, index);
        }
}

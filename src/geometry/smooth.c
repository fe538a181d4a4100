/* Smoothing a patch: cells of one material are found by halving, and only the rest integrated. */
#include "geometry/means.h"
#include "geometry/mixture.h"

#include <string.h>

/* Cells low[axis] to high[axis] - 1. */
typedef struct cell_range {
    int low[2], high[2];
} cell_range;

static awc_fill fill_of_cells(const awc_sums *sums, cell_range range) {
    awc_box indices;
    for (int axis = 0; axis < 2; axis++) {
        indices.low[axis] = awc_cell_start(sums, axis, range.low[axis]);
        indices.high[axis] = awc_cell_start(sums, axis, range.high[axis]);
    }
    return awc_scene_classify(sums->scene, &indices);
}

/* `fill` is that of the whole range. */
static void classify(const awc_sums *sums, cell_range range, awc_fill fill, awc_cell_fills *fills) {
    const int size[2] = {range.high[0] - range.low[0], range.high[1] - range.low[1]};
    if (fill.layer || size[0] * size[1] == 1) {
        for (int k = range.low[1]; k < range.high[1]; k++)
            for (int i = range.low[0]; i < range.high[0]; i++)
                fills->at[k][i] = fill;
        return;
    }
    const int axis = size[1] >= size[0];
    cell_range halves[2] = {range, range};
    halves[0].high[axis] = halves[1].low[axis] = range.low[axis] + size[axis] / 2;
    for (int i = 0; i < 2; i++)
        classify(sums, halves[i], fill_of_cells(sums, halves[i]), fills);
}

static void add_cells(awc_sums *sums, cell_range all) {
    awc_cell_fills fills;
    classify(sums, all, (awc_fill){0}, &fills);
    awc_means_start(sums, &fills);
    if (sums->scene->bounds.pole_count > 0)
        awc_mixture_clear(sums);
    const double *whole = sums->scene->kernel.integral[AWC_KERNEL_STEPS];
    awc_weights weights;
    for (int b = 0; b < AWC_TAPS; b++)
        for (int a = 0; a < AWC_TAPS; a++)
            weights.taps[b][a] = whole[b] * whole[a];
    for (int k = 0; k < all.high[1]; k++)
        for (int i = 0; i < all.high[0]; i++) {
            sums->cell[0] = i;
            sums->cell[1] = k;
            const awc_fill fill = fills.at[k][i];
            if (!fill.layer) {
                awc_sums_add_mixed(sums);
                continue;
            }
            if (fill.permittivity == 0)
                awc_means_add(sums, fill, &weights);
            for (int corner = 0; corner < 4 && awc_sums_need_boxes(sums); corner++)
                awc_sums_add_box(sums, fill, (int[]){corner % 2, corner / 2}, 0.25);
        }
}

static void store_isotropic(double permittivity, int index, awc_patch *patch) {
    patch->inverse[0][index] = patch->inverse[2][index] = 1 / permittivity;
    patch->inverse[1][index] = 0;
    patch->mean[index] = permittivity;
}

static void store_uniform(const awc_scene *scene, awc_fill fill, awc_patch *patch) {
    patch->uniform = true;
    const bool dispersive = fill.layer->shape->medium.term_count > 0;
    store_isotropic(dispersive ? fill.layer->dispersive.instant : fill.permittivity, 0, patch);
    patch->mean[0] = fill.permittivity;
    awc_patch_add_poles(scene, fill.layer, 1, 0, 1, patch);
    /* In quarters, as the four cells round a point add them, to round in the same way. */
    for (int corner = 0; corner < 4; corner++)
        awc_patch_add_losses(fill, 0.25, 0, 1, patch);
}

static void sample_profile(const awc_sums *sums, const awc_layer *layer) {
    for (int k = 0; k < sums->count[1]; k++)
        for (int i = 0; i < sums->count[0]; i++) {
            const double index[2] = {sums->first[0] + i * sums->stride,
                                     sums->first[1] + k * sums->stride};
            store_isotropic(awc_scene_sample(sums->scene, layer, index), k * AWC_PATCH_SIDE + i,
                            sums->patch);
        }
}

static bool all_equal(const double *values, const int count[2], double value) {
    for (int k = 0; k < count[1]; k++)
        for (int i = 0; i < count[0]; i++)
            if (values[k * AWC_PATCH_SIDE + i] != value)
                return false;
    return true;
}

/* Hidden edges and flat profiles leave a patch uniform after all. */
static bool is_uniform(const awc_patch *patch, const int count[2], bool tensor) {
    bool alike = all_equal(patch->inverse[0], count, patch->inverse[0][0]);
    if (tensor)
        alike = alike && all_equal(patch->inverse[1], count, 0) &&
                all_equal(patch->inverse[2], count, patch->inverse[0][0]);
    if (patch->conducts)
        alike = alike && all_equal(patch->conductivity, count, patch->conductivity[0]);
    for (int pole = 0; pole < AWC_MAX_POLES; pole++)
        if (patch->has_pole >> pole & 1)
            alike = alike && all_equal(patch->strength[pole], count, patch->strength[pole][0]);
    return alike;
}

/* Leaves the rows alone: most patches never touch them. Returns the cells under the patch. */
static cell_range begin(awc_scene *scene, const int64_t first[2], int64_t stride,
                        const int count[2], awc_sums *sums, awc_patch *patch) {
    sums->scene = scene;
    sums->patch = patch;
    sums->stride = (double)stride;
    for (int axis = 0; axis < 2; axis++) {
        sums->first[axis] = (double)first[axis];
        sums->count[axis] = count[axis];
    }
    patch->conducts = false;
    patch->has_pole = 0;
    return (cell_range){{0, 0}, {count[0] + AWC_RIM, count[1] + AWC_RIM}};
}

static void integrate(awc_sums *sums, cell_range all) {
    add_cells(sums, all);
    awc_means_finish(sums);
    awc_sums_finish(sums);
}

static void keep_patch(const awc_sums *sums, awc_zone_patch *kept) {
    const awc_patch *patch = sums->patch;
    kept->filled = true;
    kept->conducts = patch->conducts;
    kept->dispersive = patch->has_pole != 0;
    memcpy(kept->inverse, patch->inverse, sizeof kept->inverse);
    memcpy(kept->conductivity, patch->conductivity, sizeof kept->conductivity);
    for (int k = 0; k < AWC_PATCH_SIDE; k++) {
        const awc_sum_row *row = sums->rows + AWC_FIRST + k;
        for (int i = 0; i < AWC_PATCH_SIDE; i++) {
            kept->along[k * AWC_PATCH_SIDE + i] = row->along[AWC_FIRST + i];
            kept->across[k * AWC_PATCH_SIDE + i] = row->across[AWC_FIRST + i];
        }
    }
    const int outer = AWC_FIRST - AWC_SHARPEN_REACH;
    for (int k = 0; k < AWC_MEANS_SIDE; k++)
        for (int i = 0; i < AWC_MEANS_SIDE; i++)
            for (int which = 0; which < 2; which++)
                kept->means[k][i][which] = sums->rows[outer + k].line.mean[which][outer + i];
}

const awc_zone_patch *awc_scene_zone_patch(awc_scene *scene, const awc_design_zone *zone,
                                           const int64_t point[2], awc_patch *room) {
    int64_t first[2], place[2];
    for (int axis = 0; axis < 2; axis++) {
        first[axis] = point[axis] - point[axis] % AWC_PATCH_SIDE;
        place[axis] = point[axis] / AWC_PATCH_SIDE - zone->low[axis] / AWC_PATCH_SIDE;
    }
    awc_zone_patch *kept = zone->patches + place[1] * awc_zone_patches(zone, 0) + place[0];
    if (!kept->filled) {
        awc_sums sums;
        integrate(&sums,
                  begin(scene, first, 1, (int[]){AWC_PATCH_SIDE, AWC_PATCH_SIDE}, &sums, room));
        keep_patch(&sums, kept);
    }
    return kept;
}

/* Fills a patch of the finest grid from what a zone keeps, if it is such a one. */
static bool recall(awc_scene *scene, const int64_t first[2], const int count[2], awc_patch *patch) {
    for (const awc_design_zone *zone = scene->zones; zone; zone = zone->next) {
        bool meets = scene->bounds.pole_count == 0;
        for (int axis = 0; axis < 2; axis++)
            meets = meets && first[axis] % AWC_PATCH_SIDE == 0 && count[axis] == AWC_PATCH_SIDE &&
                    first[axis] <= zone->high[axis] && first[axis] + count[axis] > zone->low[axis];
        if (!meets)
            continue;
        const awc_zone_patch *kept = awc_scene_zone_patch(scene, zone, first, patch);
        patch->conducts = kept->conducts;
        memcpy(patch->inverse, kept->inverse, sizeof kept->inverse);
        memcpy(patch->conductivity, kept->conductivity, sizeof kept->conductivity);
        for (int n = 0; n < AWC_PATCH_POINTS; n++)
            patch->mean[n] = kept->means[n / AWC_PATCH_SIDE + AWC_SHARPEN_REACH]
                                        [n % AWC_PATCH_SIDE + AWC_SHARPEN_REACH][0];
        return true;
    }
    return false;
}

void awc_scene_smooth(awc_scene *scene, const int64_t first[2], int64_t stride, const int count[2],
                      awc_patch *patch) {
    awc_sums sums;
    const cell_range all = begin(scene, first, stride, count, &sums, patch);
    const awc_fill fill = scene->bounds.uniform
                              ? (awc_fill){&scene->ground, scene->ground.largest, 0}
                              : fill_of_cells(&sums, all);
    if (fill.layer && fill.permittivity > 0) {
        store_uniform(scene, fill, patch);
        return;
    }
    if (fill.layer)
        sample_profile(&sums, fill.layer);
    else if (stride > 1 || !recall(scene, first, count, patch))
        integrate(&sums, all);
    patch->uniform = is_uniform(patch, count, scene->frame.tensor);
}

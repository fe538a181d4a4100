#include "support.h"

awc_geometry *new_geometry(void) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    return geometry;
}

awc_scene_frame unit_frame(bool tensor) {
    return (awc_scene_frame){.spacing = {1, 1}, .cells = {SIDE, SIDE}, .tensor = tensor};
}

smoothed_point point_of_patch(const awc_patch *patch, bool tensor, int i, int k) {
    const int index = patch->uniform ? 0 : k * AWC_PATCH_SIDE + i;
    smoothed_point point = {patch->inverse[0][index], tensor ? patch->inverse[1][index] : 0,
                            patch->inverse[tensor ? 2 : 0][index],
                            patch->conducts ? patch->conductivity[index] : 0, 0};
    for (int pole = 0; pole < AWC_MAX_POLES; pole++)
        point.strength += patch->has_pole >> pole & 1 ? patch->strength[pole][index] : 0;
    return point;
}

void smooth_all(awc_geometry *geometry, awc_scene_frame frame, int64_t stride, smoothed *result) {
    awc_scene *scene = NULL;
    OK(awc_scene_create(NULL, geometry, &frame, &scene));
    result->bounds = *awc_scene_get_bounds(scene);
    awc_patch patch;
    for (int z = 0; z < SIDE; z += 16)
        for (int x = 0; x < SIDE; x += 16) {
            awc_scene_smooth(scene, (int64_t[]){x * stride, z * stride}, stride, (int[]){16, 16},
                             &patch);
            for (int i = 0; i < AWC_PATCH_POINTS; i++)
                result->at[z + i / 16][x + i % 16] =
                    point_of_patch(&patch, frame.tensor, i % 16, i / 16);
        }
    awc_scene_destroy(scene);
    awc_geometry_destroy(geometry);
}

void assert_alike(const smoothed *a, const smoothed *b, double tolerance) {
    for (int i = 0; i < SIDE * SIDE; i++) {
        const smoothed_point *p = &a->at[i / SIDE][i % SIDE];
        const smoothed_point *q = &b->at[i / SIDE][i % SIDE];
        const double gap = fabs(p->xx - q->xx) + fabs(p->xz - q->xz) + fabs(p->zz - q->zz) +
                           fabs(p->conductivity - q->conductivity);
        if (!(gap <= tolerance))
            ck_abort_msg("point (%d, %d) differs by %g", i % SIDE, i / SIDE, gap);
    }
}

enum { STEPS = 1 << 13, CENTRE = 4 * STEPS };

static double values[2 * CENTRE + 1];
static double integrals[2 * CENTRE + 1];

/* From the refinement equation, not by subdivision as in the library. */
static void tabulate(void) {
    static const double mask[] = {-1, 0, 9, 16, 9, 0, -1};
    values[CENTRE] = 1;
    for (int gap = STEPS / 2; gap > 0; gap /= 2)
        for (int i = gap - 3 * STEPS; i < 3 * STEPS; i += 2 * gap)
            for (int k = -3; k <= 3; k++)
                if (abs(2 * i - k * STEPS) < 3 * STEPS)
                    values[CENTRE + i] += mask[k + 3] / 16 * values[CENTRE + 2 * i - k * STEPS];
    for (int i = 1; i <= 2 * CENTRE; i++)
        integrals[i] = integrals[i - 1] + (values[i - 1] + values[i]) / (2 * STEPS);
}

static double look_up(const double *table, double x) {
    if (values[CENTRE] == 0)
        tabulate();
    const double position = CENTRE + STEPS * (fabs(x) < 3 ? x : copysign(3, x));
    const int index = (int)position;
    return table[index] + (position - index) * (table[index + 1] - table[index]);
}

double kernel_value(double x) {
    return look_up(values, x);
}

double kernel_integral(double x) {
    return look_up(integrals, x);
}

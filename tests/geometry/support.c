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
    smoothed_point point = {patch->inverse[0][index],
                            tensor ? patch->inverse[1][index] : 0,
                            patch->inverse[tensor ? 2 : 0][index],
                            patch->conducts ? patch->conductivity[index] : 0,
                            0,
                            patch->mean[index]};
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

/* By truncated powers, not by recursion as in the library. */
static double truncated_powers(double x, int degree) {
    static const double weights[] = {1, -6, 15};
    double sum = 0;
    for (int knot = 0; knot < 3; knot++) {
        const double d = fmax(0, 3 - knot - fabs(x));
        sum += weights[knot] * d * d * d * d * d / 120 * (degree == 6 ? d / 6 : 1);
    }
    return sum;
}

double kernel_value(double x) {
    return truncated_powers(x, 5);
}

double kernel_integral(double x) {
    return x < 0 ? truncated_powers(x, 6) : 1 - truncated_powers(x, 6);
}

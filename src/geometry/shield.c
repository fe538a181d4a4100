/* Smoothing knows nothing of conductors, and so mixes in what lies under and behind them. A point
 * that sees just one material on its own side gets that one instead. */
#include "geometry/conductors.h"
#include "geometry/sums.h"

/* In cells: how far an arm stops short of a surface, which may also be an edge of a dielectric. */
static const double CLEARANCE = 1e-4;

/* The open stretch through a position along an axis, up to `reach` each way. */
static awc_box find_arm(const awc_conductors *conductors, const double position[2], int axis,
                        double reach) {
    awc_box arm = awc_box_at(position);
    for (int side = 0; side < 2; side++) {
        double end[2] = {position[0], position[1]};
        const double length = side ? reach : -reach;
        end[axis] += length;
        (side ? arm.high : arm.low)[axis] +=
            length * awc_conductors_free_path(conductors, position, end);
    }
    return arm;
}

/* The one material that a point sees, if a conductor is within the kernel's reach of it. */
static awc_fill fill_in_sight(const awc_conductors *conductors, const awc_scene *scene,
                              double position[2]) {
    /* The point may lie on a surface, so it first moves to the middle of its open cell. */
    for (int a = 0; a < 2; a++) {
        const awc_box arm = find_arm(conductors, position, a, 0.5);
        position[a] = awc_box_centre(&arm, a);
    }
    awc_fill fills[2];
    bool shielded = false;
    for (int a = 0; a < 2; a++) {
        awc_box arm = find_arm(conductors, position, a, AWC_REACH);
        shielded |= arm.high[a] - arm.low[a] < 2 * AWC_REACH - CLEARANCE;
        arm.low[a] += CLEARANCE;
        arm.high[a] -= CLEARANCE;
        arm.high[!a] += CLEARANCE / 16;
        fills[a] = awc_scene_classify(scene, &arm);
    }
    const bool alike =
        fills[0].layer == fills[1].layer && fills[0].permittivity == fills[1].permittivity;
    return shielded && alike ? fills[0] : (awc_fill){0};
}

static void set_point(const awc_scene *scene, awc_fill fill, int index, int rows,
                      awc_patch *patch) {
    const bool dispersive = fill.layer->shape->medium.term_count > 0;
    const double inverse = 1 / (dispersive ? fill.layer->dispersive.instant : fill.permittivity);
    for (int c = 0; c < 3; c++) {
        patch->inverse[c][index] = c == 1 ? 0 : inverse;
        patch->normal[c][index] = 0;
    }
    patch->across[index] = inverse;
    patch->edge[index].count = 0;
    patch->conductivity[index] = 0;
    for (int pole = 0; pole < scene->bounds.pole_count; pole++)
        patch->strength[pole][index] = 0;
    awc_patch_add_poles(scene, fill.layer, 1, index, rows, patch);
    awc_patch_add_losses(fill, 1, index, rows, patch);
}

void awc_conductors_shield(const awc_conductors *conductors, const awc_scene *scene,
                           const double position[2], int index, int rows, awc_patch *patch) {
    const awc_box kernel = {{position[0] - AWC_REACH, position[1] - AWC_REACH},
                            {position[0] + AWC_REACH, position[1] + AWC_REACH}};
    if (awc_conductors_cover(conductors, kernel) != AWC_COVER_PART)
        return;
    const awc_fill fill = fill_in_sight(conductors, scene, (double[]){position[0], position[1]});
    if (fill.layer && fill.permittivity > 0)
        set_point(scene, fill, index, rows, patch);
}

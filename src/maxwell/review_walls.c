/* Noticing an interface that runs so near a wall that the wall's closure spoils its smoothing. */
#include "maxwell/review.h"

enum { PLACES = 64 };
/* The ratio of permittivities, and the share of the wall, from which on that costs about 1 %. */
static const double CONTRAST = 1.5, SHARE = 0.25;

static double permittivity_at(const awc_geometry *geometry, const double point[2]) {
    double value = 1;
    (void)awc_geometry_get_permittivity(geometry, point[0], point[1], INFINITY, &value, NULL);
    return value;
}

static void review_wall(const awc_maxwell *maxwell, int a, int side) {
    const awc_axis *axis = maxwell->model.axis + a, *along = maxwell->model.axis + 1 - a;
    const double inward = (side ? -1 : 1) * axis->spacing, reach = 2 * maxwell->model.order - 2;
    int count = 0;
    for (int n = 0; n < PLACES; n++) {
        double near[2], far[2];
        near[1 - a] = far[1 - a] =
            along->edge[0] + (along->edge[1] - along->edge[0]) * (n + 0.5) / PLACES;
        near[a] = axis->edge[side] + 0.1 * inward;
        far[a] = axis->edge[side] + reach * inward;
        count += fabs(log(permittivity_at(maxwell->settings.geometry, near) /
                          permittivity_at(maxwell->settings.geometry, far))) > log(CONTRAST);
    }
    if (count > SHARE * PLACES)
        awc_warn(&maxwell->model, AWC_WARNING_FEATURE_UNRESOLVED,
                 "an interface runs along the conductor at %c = %g, within %.0f cells of it, which "
                 "costs accuracy in TE; raise the resolution, or if the wall is a mirror plane, "
                 "simulate both halves",
                 "xz"[a], axis -> edge[side], reach);
}

/* In TM, and where u is odd, the field is too smooth or too weak there to suffer. */
void awc_review_walls(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    for (int n = 0; n < 4 && model->te && model->dual && maxwell->settings.geometry; n++)
        if (model->axis[n / 2].end[n % 2] == AWC_END_CONDUCTOR &&
            !model->axis[n / 2].magnetic[n % 2])
            review_wall(maxwell, n / 2, n % 2);
}

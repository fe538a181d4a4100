#include "geometry/fade.h"

#include "geometry/layout.h"

#include <math.h>

bool awc_geometry_has_terms(const awc_geometry *geometry) {
    return geometry && geometry->count.terms > 0;
}

static awc_dispersive_edge edge_of(const awc_scene *scene, const awc_layer *layer, double omega) {
    const awc_medium *medium = &layer->shape->medium;
    if (medium->term_count == 0 || layer->dispersive.strength == 0)
        return AWC_NO_DISPERSIVE_EDGE;
    const double real = layer->largest + creal(awc_medium_response(scene->geometry, medium, omega));
    return real >= scene->bounds.min_permittivity ? AWC_TRANSPARENT_EDGE : AWC_OPAQUE_EDGE;
}

bool awc_scene_is_filled(const awc_scene *scene, const double box[2][2]) {
    return awc_scene_classify(scene, &(awc_box){{box[0][0], box[0][1]}, {box[1][0], box[1][1]}})
        .layer;
}

awc_dispersive_edge awc_scene_dispersive_edge(const awc_scene *scene, const double box[2][2],
                                              double omega) {
    awc_box place;
    for (int a = 0; a < 2; a++) {
        place.low[a] = scene->frame.origin[a] + box[0][a] * scene->frame.spacing[a];
        place.high[a] = scene->frame.origin[a] + box[1][a] * scene->frame.spacing[a];
    }
    if (scene->bounds.pole_count == 0 || awc_scene_is_filled(scene, box))
        return AWC_NO_DISPERSIVE_EDGE;
    awc_dispersive_edge found = edge_of(scene, &scene->ground, omega);
    for (const awc_layer *layer = scene->layers; layer < scene->layers + scene->layer_count;
         layer++)
        if (awc_boxes_touch(&layer->box, &place) && edge_of(scene, layer, omega) > found)
            found = edge_of(scene, layer, omega);
    return found;
}

static bool fades(const awc_scene_bounds *bounds, const awc_patch *patch, int pole) {
    return patch->has_pole >> pole & 1 && !bounds->poles[pole].debye;
}

/* What the terms at a point add to the permittivity with `kept` of their strengths, for a field of
 * which the share `normal` crosses the edge. awc_patch has the equations. */
static double added(const awc_scene_bounds *bounds, const awc_patch *patch, int index, double omega,
                    double normal, double kept) {
    double complex direct = 0, mixed = 0, coupled = 0;
    for (int group = 0; group < bounds->pole_count; group++) {
        double complex chi = 0;
        for (int p = group; p < bounds->pole_count; p++)
            if (bounds->group[p] == group && fades(bounds, patch, p))
                chi +=
                    kept * patch->strength[p][index] * awc_pole_response(bounds->poles[p], omega);
        const awc_coupling *found =
            normal > 0 ? awc_edge_coupling(patch->edge + index, group) : NULL;
        const awc_coupling c = found ? *found : (awc_coupling){group, 1, 0, 1};
        const double share = 1 + (c.coupling - 1) * normal;
        chi /= 1 + normal * c.screening * chi;
        direct += share * share * chi;
        mixed += share * c.coupling * chi;
        coupled += c.coupling * c.coupling * chi;
    }
    const double across = normal > 0 ? normal * patch->across[index] : 0;
    return creal(direct + across * mixed * mixed / (1 - across * coupled));
}

/* Returns whether the point has changed. */
static bool fade_point(const awc_scene_bounds *bounds, double omega, int index, double kept,
                       awc_patch *patch) {
    double inverse[2];
    for (int c = 0; c < 2; c++) {
        const double normal = patch->uniform ? 0 : patch->normal[2 * c][index],
                     instant = 1 / patch->inverse[2 * c][index],
                     whole = instant + added(bounds, patch, index, omega, normal, 1);
        if (!(whole >= bounds->min_permittivity && isfinite(whole)))
            return false;
        inverse[c] = 1 / fmax(bounds->min_permittivity,
                              whole - added(bounds, patch, index, omega, normal, kept));
    }
    /* The tensor's tilt shrinks with its diagonal, so that it stays positive. */
    patch->inverse[1][index] *=
        fmin(1, fmin(inverse[0] / patch->inverse[0][index], inverse[1] / patch->inverse[2][index]));
    patch->inverse[0][index] = inverse[0];
    patch->inverse[2][index] = inverse[1];
    for (int p = 0; p < bounds->pole_count; p++)
        if (fades(bounds, patch, p))
            patch->strength[p][index] *= kept;
    return true;
}

static void spread(awc_patch *patch) {
    patch->uniform = false;
    for (int i = 0; i < AWC_PATCH_POINTS; i++) {
        patch->inverse[0][i] = patch->inverse[2][i] = patch->inverse[0][0];
        patch->inverse[1][i] = patch->across[i] = 0;
        patch->normal[0][i] = patch->normal[1][i] = patch->normal[2][i] = 0;
        patch->edge[i].count = 0;
        if (patch->conducts)
            patch->conductivity[i] = patch->conductivity[0];
        for (int p = 0; p < AWC_MAX_POLES; p++)
            if (patch->has_pole >> p & 1)
                patch->strength[p][i] = patch->strength[p][0];
    }
}

static void drop_spent_poles(const awc_scene_bounds *bounds, const int count[2], awc_patch *patch) {
    for (int p = 0; p < bounds->pole_count; p++) {
        bool spent = fades(bounds, patch, p);
        for (int k = 0; k < count[1] && spent; k++)
            for (int i = 0; i < count[0]; i++)
                spent = spent && patch->strength[p][k * AWC_PATCH_SIDE + i] == 0;
        patch->has_pole &= ~((uint64_t)spent << p);
    }
}

void awc_patch_fade(const awc_scene_bounds *bounds, double omega, const int count[2],
                    double kept[2][AWC_PATCH_SIDE], awc_patch *patch) {
    static const int one[2] = {1, 1};
    if (patch->uniform) {
        double most[2] = {0, 0};
        for (int a = 0; a < 2; a++)
            for (int i = 0; i < count[a]; i++)
                most[a] = fmax(most[a], kept[a][i]);
        const bool gone = most[0] * most[1] == 0;
        patch->inverse[1][0] = 0;
        patch->inverse[2][0] = patch->inverse[0][0];
        if (!fade_point(bounds, omega, 0, gone ? 0 : 1, patch))
            return;
        if (gone) {
            drop_spent_poles(bounds, one, patch);
            return;
        }
        spread(patch);
    }
    for (int k = 0; k < count[1]; k++)
        for (int i = 0; i < count[0]; i++)
            if (kept[0][i] * kept[1][k] < 1)
                (void)fade_point(bounds, omega, k * AWC_PATCH_SIDE + i, kept[0][i] * kept[1][k],
                                 patch);
    drop_spent_poles(bounds, count, patch);
}

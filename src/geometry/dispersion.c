#include "geometry/dispersion.h"

#include "core/status.h"
#include "geometry/layout.h"
#include "geometry/passivity.h"

#include <math.h>
#include <string.h>

enum { BAND_SAMPLES = 33 };

/* How far a fitted pole may stray in the watched range: as a share of its response, and of its
 * loss. In the rest of the excited range it may stray this many times as far. */
static const double FIT_ERROR = 5e-5, FIT_LOSS_ERROR = 0.01, UNWATCHED_SLACK = 3;
/* A fitted pole stays this many times above the band. */
static const double FIT_CLEARANCE = 3;
/* A lossless term that varies by less than this share of the permittivity is a constant. */
static const double NEGLIGIBLE = 1e-5;
/* Room below the least instantaneous permittivity for what the kernel adds to a cell's mean. */
static const double INSTANT_MARGIN = 0.9;

static awc_layer *layer_of(awc_scene *scene, int64_t i) {
    return i < 0 ? &scene->ground : &scene->layers[i];
}

static const awc_term *terms_of(const awc_scene *scene, const awc_medium *medium) {
    return scene->geometry->terms + medium->first_term;
}

/* Of a medium's term; the pole count if it is not there. */
static int pole_index(const awc_scene *scene, const awc_medium *medium, awc_pole pole) {
    const awc_pole_fit *fit = scene->fits;
    while (fit < scene->fits + scene->bounds.pole_count &&
           !(awc_poles_are_equal(fit->given, pole) &&
             (!fit->owner || awc_media_are_equal(scene->geometry, fit->owner, medium))))
        fit++;
    return (int)(fit - scene->fits);
}

static double centre_of(const awc_scene_band *band) {
    return 0.5 * (band->watched[0] + band->watched[1]);
}

/* Across an edge in TE each medium has a field of its own, which a pole that they shared could not
 * follow. Nearly all fits of glasses and slabs have the same one, an undamped Drude term. */
static bool keeps_media_apart(awc_scene *scene) {
    const awc_medium *media[AWC_MAX_POLES];
    int64_t count = 0, terms = 0;
    for (int64_t i = -1; i < scene->layer_count; i++) {
        const awc_medium *medium = &layer_of(scene, i)->shape->medium;
        int64_t known = 0;
        while (known < count && !awc_media_are_equal(scene->geometry, media[known], medium))
            known++;
        if (known < count || medium->term_count == 0)
            continue;
        terms += medium->term_count;
        if (terms > AWC_MAX_POLES)
            return false;
        media[count++] = medium;
    }
    return scene->frame.tensor && !scene->frame.shares_poles && centre_of(&scene->frame.band) > 0;
}

static double band_sample(const double range[2], int n) {
    return range[0] + (range[1] - range[0]) * n / (BAND_SAMPLES - 1);
}

static void join_groups(awc_scene_bounds *bounds, int one, int other) {
    const int kept = one < other ? one : other, gone = one + other - kept;
    for (int p = 0; p < bounds->pole_count; p++)
        bounds->group[p] = bounds->group[p] == gone ? kept : bounds->group[p];
}

/* `weight` gathers each pole's largest strength over the permittivity that it adds to. */
static awc_status list_poles(awc_scene *scene, const awc_medium *medium, bool apart,
                             double *weight) {
    awc_scene_bounds *bounds = &scene->bounds;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *terms = terms_of(scene, medium);
        const int index = pole_index(scene, medium, terms[i].pole);
        if (index == AWC_MAX_POLES)
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "the materials have more than %d different terms; only terms that "
                            "differ in nothing but strength count as one",
                            AWC_MAX_POLES);
        if (index == bounds->pole_count) {
            scene->fits[index] = (awc_pole_fit){terms[i].pole, 1, 0, apart ? medium : NULL};
            bounds->poles[index] = terms[i].pole;
            bounds->group[bounds->pole_count++] = centre_of(&scene->frame.band) > 0 ? index : 0;
        }
        join_groups(bounds, bounds->group[index],
                    bounds->group[pole_index(scene, medium, terms->pole)]);
        weight[index] = fmax(weight[index], fabs(terms[i].strength) / medium->permittivity);
    }
    return AWC_OK;
}

static bool is_constant(awc_pole pole, double weight, const awc_scene_band *band) {
    const double complex low = awc_pole_response(pole, band->excited[0]),
                         high = awc_pole_response(pole, band->excited[1]);
    const bool clear = FIT_CLEARANCE * pole.omega < band->excited[0] ||
                       pole.omega > FIT_CLEARANCE * band->excited[1];
    return pole.gamma == 0 && clear && weight * cabs(high - low) < NEGLIGIBLE &&
           weight * creal(low) > -NEGLIGIBLE;
}

static bool fits(const awc_pole_fit *fit, awc_pole pole, const double range[2], double slack) {
    for (int n = 0; n < BAND_SAMPLES; n++) {
        const double omega = band_sample(range, n);
        const double complex exact = awc_pole_response(fit->given, omega),
                             error =
                                 fit->offset + fit->gain * awc_pole_response(pole, omega) - exact;
        if (!(cabs(error) <= slack * FIT_ERROR * cabs(exact) &&
              fabs(cimag(error)) <= slack * FIT_LOSS_ERROR * cimag(exact)))
            return false;
    }
    return true;
}

/* A pole far above the band shortens the step for nothing. One that is r times nearer in omega^2,
 * with 1 / r^2 of the strength, has the same slope and loss, and a constant makes up the value. */
static void fit_pole(awc_pole_fit *fit, awc_pole *pole, double weight, const awc_scene_band *band) {
    const awc_pole given = fit->given;
    const double value = creal(awc_pole_response(given, centre_of(band)));
    if (is_constant(given, weight, band)) {
        *fit = (awc_pole_fit){given, 0, value, fit->owner};
        pole->omega = 0;
        return;
    }
    const double square = centre_of(band) * centre_of(band);
    for (int n = 1; given.omega > FIT_CLEARANCE * band->excited[1]; n++) {
        const double ratio = exp2(0.25 * n), gain = 1 / (ratio * ratio);
        awc_pole nearer = given;
        nearer.omega = sqrt(square + (given.omega * given.omega - square) / ratio);
        const awc_pole_fit trial = {
            given, gain, value - gain * creal(awc_pole_response(nearer, centre_of(band))),
            fit->owner};
        if (nearer.omega < FIT_CLEARANCE * band->excited[1] || trial.offset < 0 ||
            !fits(&trial, nearer, band->watched, 1) ||
            !fits(&trial, nearer, band->excited, UNWATCHED_SLACK))
            return;
        *fit = trial;
        *pole = nearer;
    }
}

/* What the fitted Debye terms add at omega, or the others. */
static double complex response_of(const awc_scene *scene, const awc_medium *medium, bool debye,
                                  double omega) {
    double complex sum = 0;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = terms_of(scene, medium) + i;
        const int p = pole_index(scene, medium, term->pole);
        if (term->pole.debye == debye && scene->fits[p].gain > 0)
            sum += term->strength * scene->fits[p].gain *
                   awc_pole_response(scene->bounds.poles[p], omega);
    }
    return sum;
}

/* Any reference gives second order. The value at the centre is taken if it is nearer the truth
 * than the instantaneous one is over most of the band, which may hold weak, narrow lines. */
static void choose_reference(const awc_scene *scene, const awc_medium *medium, awc_dispersive *to) {
    const awc_scene_band *band = &scene->frame.band;
    const double lift = creal(response_of(scene, medium, false, centre_of(band)));
    int nearer = 0, negative = 0;
    for (int n = 0; n < BAND_SAMPLES; n++) {
        const double complex added =
            response_of(scene, medium, false, band_sample(band->watched, n));
        nearer += cabs(added - lift) < cabs(added);
        negative += to->instant + creal(added) < 0;
    }
    to->metal = negative > 1;
    if (!to->metal && lift > 0 && 4 * nearer > 3 * BAND_SAMPLES)
        to->unrelaxed += lift;
    to->relaxation = response_of(scene, medium, true, centre_of(band));
    to->reference = to->unrelaxed + creal(to->relaxation);
}

static void describe(awc_scene *scene, const awc_medium *medium, awc_dispersive *to) {
    awc_scene_bounds *bounds = &scene->bounds;
    double at_rest = 0, relaxing = 0, fastest = 0;
    to->instant = medium->permittivity;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = terms_of(scene, medium) + i;
        const int p = pole_index(scene, medium, term->pole);
        const double strength = term->strength * scene->fits[p].gain,
                     omega = bounds->poles[p].omega;
        to->instant += term->strength * scene->fits[p].offset;
        to->group = bounds->group[p];
        if (term->pole.debye) {
            relaxing += fabs(strength);
            fastest = fmax(fastest, term->pole.gamma);
        } else if (strength != 0) {
            to->strength += fabs(strength);
            at_rest += omega > 0 ? strength / (omega * omega) : INFINITY;
        }
    }
    to->unrelaxed = to->reference = to->instant;
    to->inverse_static = 1 / (to->instant + fmax(at_rest, 0));
    to->indivisible = awc_medium_has_negative_term(scene->geometry, medium) &&
                      (relaxing > 0 || medium->conductivity > 0);
    if (centre_of(&scene->frame.band) > 0 && !to->indivisible)
        choose_reference(scene, medium, to);
    if (awc_medium_has_negative_term(scene->geometry, medium))
        awc_medium_bound_gain(scene->geometry, medium, bounds);
    bounds->max_strength = fmax(bounds->max_strength, to->strength);
    bounds->max_relaxation = fmax(bounds->max_relaxation, fastest + relaxing / to->instant);
}

awc_status awc_scene_survey_poles(awc_scene *scene) {
    double weight[AWC_MAX_POLES] = {0};
    const bool apart = keeps_media_apart(scene);
    bool fit = scene->frame.band.excited[1] > 0;
    for (int64_t i = -1; i < scene->layer_count; i++) {
        const awc_medium *medium = &layer_of(scene, i)->shape->medium;
        AWC_TRY(list_poles(scene, medium, apart, weight));
        /* Moving a pole might uncover the gain of a negative one. */
        fit &= !awc_medium_has_negative_term(scene->geometry, medium);
    }
    for (int group = 0, n = 0; group < scene->bounds.pole_count; group++)
        for (int p = group; p < scene->bounds.pole_count; p++)
            if (scene->bounds.group[p] == group)
                scene->bounds.by_group[n++] = p;
    for (int p = 0; p < scene->bounds.pole_count && fit; p++)
        fit_pole(scene->fits + p, scene->bounds.poles + p, weight[p], &scene->frame.band);
    for (int64_t i = -1; i < scene->layer_count; i++) {
        awc_layer *layer = layer_of(scene, i);
        if (layer->shape->medium.term_count > 0)
            describe(scene, &layer->shape->medium, &layer->dispersive);
    }
    return AWC_OK;
}

void awc_scene_bound_instant(awc_scene *scene) {
    const double margin = scene->bounds.uniform ? 1 : INSTANT_MARGIN;
    for (int64_t i = -1; i < scene->layer_count; i++) {
        const awc_dispersive *medium = &layer_of(scene, i)->dispersive;
        if (medium->reference > medium->instant)
            scene->bounds.min_permittivity =
                fmin(scene->bounds.min_permittivity, margin * medium->instant);
    }
}

void awc_patch_add_poles(const awc_scene *scene, const awc_layer *layer, double share, int index,
                         int rows, awc_patch *patch) {
    const awc_medium *medium = &layer->shape->medium;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = terms_of(scene, medium) + i;
        const int pole = pole_index(scene, medium, term->pole);
        if (scene->fits[pole].gain == 0)
            continue;
        if (!(patch->has_pole >> pole & 1))
            memset(patch->strength[pole], 0, (size_t)rows * AWC_PATCH_SIDE * sizeof(double));
        patch->has_pole |= (uint64_t)1 << pole;
        patch->strength[pole][index] += share * (scene->fits[pole].gain * term->strength);
    }
}

bool awc_patch_read_point(const awc_patch *patch, bool tensor, int index, awc_patch_point *point) {
    const bool edge = tensor && !patch->uniform && patch->has_pole;
    bool any = false;
    index = patch->uniform ? 0 : index;
    point->conductivity = patch->conducts ? patch->conductivity[index] : 0;
    for (int p = 0; p < AWC_MAX_POLES; p++) {
        point->strength[p] = patch->has_pole >> p & 1 ? patch->strength[p][index] : 0;
        any |= point->strength[p] != 0;
    }
    point->across = edge ? patch->across[index] : 0;
    point->edge = edge ? patch->edge[index] : (awc_pole_edge){0};
    return any;
}

double complex awc_point_permittivity(const awc_scene_bounds *bounds, const awc_patch_point *point,
                                      bool across, double omega) {
    double complex instant = 1 / point->inverse[across] + I * (point->conductivity / omega),
                   coupled = 0;
    for (int group = 0; group < bounds->pole_count; group++) {
        const awc_coupling *found = across ? awc_edge_coupling(&point->edge, group) : NULL;
        const awc_coupling c = found ? *found : (awc_coupling){group, 1, 0, 1};
        double complex chi = 0;
        for (int p = group; p < bounds->pole_count; p++) {
            const awc_pole *pole = bounds->poles + p;
            if (bounds->group[p] != group || point->strength[p] == 0)
                continue;
            if (pole->debye)
                instant += c.relaxation * point->strength[p] / (pole->gamma - I * omega);
            else
                chi += point->strength[p] /
                       (pole->omega * pole->omega - omega * omega - I * (pole->gamma * omega));
        }
        coupled += c.coupling * c.coupling * chi / (1 + c.screening * chi);
    }
    return instant + coupled / (1 - (across ? point->across : 0) * coupled);
}

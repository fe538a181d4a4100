/* The factors are about the largest that tests/hunts/surfaces.py meets at fixed resolutions. */
#include "maxwell/surface_error.h"
#include "geometry/difficulty.h"
#include "maxwell/band.h"
#include "maxwell/review.h"
#include "maxwell/sources/distance.h"
#include "maxwell/subgrids/request.h"
#include "maxwell/warnings.h"

/* For a caller who names no error, and the multiple of the error that is warned of. */
static const double USUAL_ERROR = 0.015, WARNED = 2;
/* The resolution rises by this factor at a time, and only up to these cells along the domain. */
static const double STEP = 1.05, MOST_CELLS = 2048;

/* These go with the square of the spacing over a length. For the skin depth they are for TM, for
 * layers in TE, and for other shapes in TE. */
static const double OF_SKIN[3] = {0.1, 0.17, 0.3};
/* In TE: for a film, coat or gap at a metal; for a metal's radius,
 * which grows beyond this resonance of its plasmons; and for a dielectric's length. */
static const double OF_FILM = 0.12, OF_RADIUS = 0.15, MILD_RESONANCE = 5, OF_LENGTH = 0.15;
/* The same for a curved metal's absorption in TE, as a share of itself: by the skin depth, and by
 * the radius of a wire from this index on. Beyond so many cells to either it falls too slowly to
 * pay, and counts as a share of the extinction only. */
static const double OF_ABSORPTION = 0.8, OF_SMALL_ABSORPTION = 6, DENSE_METAL = 5, AMPLE_CELLS = 12;
/* The same for a perfect conductor's length; and with the cube of the phase over a cell, for its
 * reflection without and with cut cells. */
static const double OF_CONDUCTOR = 0.6, OF_REFLECTION[2] = {0.15, 1};

/* In cells: false plasmons reach this far from a metal, and nothing matters beyond the second. */
static const double FALSE_PLASMONS = 7.9, REACH = 16;
/* In cells: the near field of a source that has taps settles this far from it. */
static const double TAPS_REACH = 14;
/* The error within either, and beyond a metal's the factor of (spacing / distance)^2. */
static const double OF_PLASMONS = 0.1, OF_DISTANCE = 0.25;
/* Beside other interfaces: the kink of a field costs these times the phase and the turn of the
 * normal over a cell. That falls by exp(-RINGING) with each cell. */
static const double OF_PHASE = 0.15, OF_TURN = 0.3, RINGING = 0.7;
/* What the jump of E costs where it is read within the smoothing's lobes, and clear of them. */
static const double OF_JUMP = 0.8, OF_FAR_JUMP = 0.02;

/* A permittivity beyond this keeps the field out, and conductors have rules of their own. */
static const double AS_GOOD_AS_PERFECT = 1e6;

typedef struct survey {
    const awc_maxwell *maxwell;
    const awc_scene *scene;
    double spacing, wanted;
    bool asked;     /* the caller named the error */
    double band[2]; /* angular */
} survey;

/* The worst case of one cause. */
typedef struct finding {
    double error, point[2], length;
} finding;

typedef finding (*cause)(const survey *s);

static void note(finding *worst, double error, const double point[2], double length) {
    if (error > worst->error)
        *worst = (finding){error, {point[0], point[1]}, length};
}

static double square(double x) {
    return x * x;
}

static double spacing_on(const survey *s, const awc_body *body) {
    return s->spacing / fmin(awc_subgrid_factor(body->box.low, &s->maxwell->model),
                             awc_subgrid_factor(body->box.high, &s->maxwell->model));
}

/* A mere conductivity has warnings of its own, and may be as good as perfect. */
static bool has_skin(const survey *s, const awc_body *body) {
    const bool opaque = cimag(body->index) >= 0.5 * creal(body->index);
    return opaque && isfinite(cabs(body->index)) &&
           (body->dispersive || (s->asked && cabs(body->index) * s->wanted < 4));
}

static bool counts_absorption(const awc_body *body, double cells) {
    return creal(body->index) > 0 && cells < AMPLE_CELLS;
}

static finding skin_error(const survey *s) {
    const bool te = s->maxwell->model.te;
    finding worst = {0};
    awc_body body;
    for (int n = 0; n < 3; n++) {
        const double omega = s->band[0] + (s->band[1] - s->band[0]) * n / 2;
        for (int64_t i = 0; awc_scene_get_body(s->scene, i, omega, &body); i++) {
            if (!has_skin(s, &body))
                continue;
            const double depth = 1 / (omega * cabs(body.index)),
                         cells = depth / spacing_on(s, &body);
            const bool curved = te && !awc_body_is_layered(s->scene, &body),
                       absorbs = curved && counts_absorption(&body, cells);
            note(&worst, (absorbs ? OF_ABSORPTION : OF_SKIN[te + curved]) / square(cells),
                 body.centre, depth);
        }
    }
    return worst;
}

static double conductor_error(const survey *s, const awc_body *body, double index) {
    const bool cut = s->maxwell->model.te && !awc_body_is_layered(s->scene, body);
    return fmax(OF_CONDUCTOR * square(s->spacing / body->length),
                OF_REFLECTION[cut] * pow(s->band[1] * index * s->spacing, 3));
}

/* The field inside a small wire falls with its permittivity, and what the edge adds does not. */
static double metal_error(const survey *s, const awc_body *body) {
    const double cells = body->thickness / spacing_on(s, body),
                 absorption =
                     OF_SMALL_ABSORPTION * pow(fmin(cabs(body->index) / DENSE_METAL, 1), 4);
    if (body->length >= 4 * body->thickness)
        return 0;
    const double resonance = fmax(awc_body_resonance(s->scene, body, s->band[0]),
                                  awc_body_resonance(s->scene, body, s->band[1]));
    return fmax(OF_RADIUS * fmax(1, resonance / MILD_RESONANCE),
                counts_absorption(body, cells) * absorption) /
           square(cells);
}

/* It only tells whether the error is above that wanted, and above that warned of. */
static void note_films(const survey *s, finding *worst) {
    const awc_fineness fineness = {awc_subgrid_factor, &s->maxwell->model};
    awc_body all;
    (void)awc_scene_get_body(s->scene, 0, s->band[0], &all);
    /* The false plasmons of two curved surfaces must not meet. */
    const double least = awc_body_is_layered(s->scene, &all) ? 0 : FALSE_PLASMONS;
    for (int n = 0; n < 2; n++) {
        const double error = STEP * s->wanted * (n ? WARNED : 1);
        double point[2];
        if (awc_scene_find_thin_at_metal(s->scene, (s->band[0] + s->band[1]) / 2,
                                         s->spacing * fmax(sqrt(OF_FILM / error), least / (1 + n)),
                                         fineness, point))
            note(worst, error, point, 0);
    }
}

/* Other warnings know of conductors and dielectrics that are too small for the usual error. */
static finding size_error(const survey *s) {
    const bool te = s->maxwell->model.te;
    const double index = awc_scene_max_index(s->scene, s->band[1]);
    finding worst = {0};
    awc_body body;
    for (int64_t i = 0; awc_scene_get_body(s->scene, i, s->band[0], &body); i++)
        if (te && body.dispersive && has_skin(s, &body))
            note(&worst, metal_error(s, &body), body.centre, 0);
        else if (s->asked && square(cabs(body.index)) > AS_GOOD_AS_PERFECT)
            note(&worst, conductor_error(s, &body, index), body.centre, 0);
        else if (s->asked && te)
            note(&worst, OF_LENGTH * square(spacing_on(s, &body) / body.length), body.centre, 0);
    if (te && s->asked && awc_scene_get_bounds(s->scene)->pole_count > 0)
        note_films(s, &worst);
    return worst;
}

/* The angle by which the normal turns over a cell. */
static double turn_at(const awc_site *site) {
    const double *n = site->nearest.normal, h = site->spacing;
    const double beside[2] = {site->point[0] - n[1] * h, site->point[1] + n[0] * h};
    awc_interface next;
    if (!awc_search_nearest(&site->search, beside, site->nearest.distance + 2 * h, &next))
        return 0;
    return fabs(n[0] * next.normal[1] - n[1] * next.normal[0]);
}

/* For the power of a source; a field that is read has half of it. */
static double interface_error(const survey *s, const awc_site *site, int field) {
    const bool te = s->maxwell->model.te;
    const double own = cabs(site->nearest.own), other = cabs(site->nearest.other),
                 contrast =
                     fmin(1, cabs(site->nearest.own - site->nearest.other) / fmax(own, other)),
                 cells = site->nearest.distance / site->spacing,
                 phase = site->search.omega * sqrt(fmax(own, other)) * site->spacing,
                 across = te && field != AWC_U ? fabs(site->nearest.normal[field == AWC_PX]) : 0,
                 strength = te ? (field == AWC_U ? 0.5 : 1) : (field == AWC_U ? 0 : 0.2);
    const double kink = strength * contrast *
                        (OF_PHASE * (1 - across / 2) * phase + OF_TURN * turn_at(site)) *
                        exp(-RINGING * fmax(cells - 1, 0));
    const double clearance = awc_has_taps(s->maxwell) ? site->clearance / site->spacing : cells;
    const double jump =
        clearance < AWC_CLEAR_CELLS - 1
            ? OF_JUMP * exp(-RINGING / 2 * clearance)
            : OF_FAR_JUMP * phase * exp(-RINGING * fmax(cells - AWC_CLEAR_CELLS, 0));
    return kink + across * square(contrast) * jump;
}

static void note_point(const survey *s, awc_point_kind kind, awc_component component,
                       const double point[2], finding *worst) {
    const awc_model *model = &s->maxwell->model;
    const double spacing = s->spacing / awc_point_fineness(model, kind, point),
                 share = kind == AWC_POINT_READ ? 0.5 : 1;
    awc_site site;
    if (!awc_site_find(s->scene, (s->band[0] + s->band[1]) / 2, spacing, point, REACH * spacing,
                       &site))
        return;
    if (cabs(site.nearest.other) < AS_GOOD_AS_PERFECT)
        note(worst, share * interface_error(s, &site, awc_component_field(component)), point,
             site.nearest.distance);
    site.search.metals_only = true;
    if (!model->te || !awc_search_nearest(&site.search, point, REACH * spacing, &site.nearest))
        return;
    /* A smooth wave drives them less than a point does. */
    const double cells = site.nearest.distance / spacing,
                 reach = kind == AWC_POINT_READ ? FALSE_PLASMONS / 2 : FALSE_PLASMONS;
    note(worst, cells < reach ? OF_PLASMONS : share * OF_DISTANCE / square(cells), point,
         site.nearest.distance);
}

static bool is_point(const awc_spectrum *spectrum) {
    return spectrum->kind == AWC_SPECTRUM_GRID && !spectrum->zone && !spectrum->at_source &&
           spectrum->count[0] * spectrum->count[1] == 1;
}

/* Taps stand for a source only from outside, as its own points do. */
static void note_crowding(const survey *s, const awc_source *source, finding *worst) {
    const double *point = source->span.at[0];
    bool crowded = false;
    for (const awc_spectrum *spectrum = s->maxwell->spectra; spectrum; spectrum = spectrum->next) {
        crowded |= is_point(spectrum) && awc_source_point_distance(source, spectrum->span.at[0]) <
                                             TAPS_REACH * s->spacing;
        for (int n = 0; n < awc_spectrum_count_lines(spectrum); n++) {
            const awc_span line = awc_spectrum_line(&spectrum->span, spectrum->kind, n);
            crowded |= awc_source_distance(source, &line) < (AWC_CLEAR_CELLS + 1) * s->spacing;
        }
    }
    awc_site site;
    if (crowded && awc_has_taps(s->maxwell) &&
        awc_site_find(s->scene, (s->band[0] + s->band[1]) / 2, s->spacing, point,
                      AWC_CLEAR_CELLS * s->spacing, &site) &&
        (source->component != AWC_HY || awc_site_is_beside_metal(&site)))
        note(worst, OF_PLASMONS, point, site.nearest.distance);
}

/* A source that only rings a resonance, and a probe that hears it, may lie anywhere. */
static finding point_error(const survey *s) {
    const awc_maxwell *maxwell = s->maxwell;
    finding worst = {0};
    for (const awc_source *source = maxwell->sources; source && maxwell->spectra;
         source = source->next)
        if (source->kind == AWC_SOURCE_POINT) {
            note_point(s, AWC_POINT_SOURCE, source->component, source->span.at[0], &worst);
            note_crowding(s, source, &worst);
        }
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        if (is_point(spectrum))
            note_point(s, AWC_POINT_READ, spectrum->component, spectrum->span.at[0], &worst);
    return worst;
}

static survey begin(const awc_maxwell *maxwell, const awc_scene *scene, double error) {
    survey s = {maxwell, scene, 0, error > 0 ? error : USUAL_ERROR, error > 0, {0, 0}};
    awc_find_watched_band(maxwell, s.band);
    return s;
}

static double resolve(survey s, cause estimate, double least, double most) {
    for (int n = 0; least * pow(STEP, n) <= most; n++) {
        const double resolution = least * pow(STEP, n);
        s.spacing = 1 / resolution;
        if (estimate(&s).error <= s.wanted)
            return resolution;
    }
    s.spacing = 1 / most;
    return estimate(&s).error <= WARNED * s.wanted ? most : least;
}

double awc_surface_resolution(const awc_maxwell *maxwell, const awc_scene *scene, double error,
                              double least) {
    const survey s = begin(maxwell, scene, error);
    const double(*box)[2] = maxwell->settings.domain.at;
    const double most =
        fmax(2 * least, MOST_CELLS / fmax(box[1][0] - box[0][0], box[1][1] - box[0][1]));
    const double for_bodies = resolve(s, size_error, resolve(s, skin_error, least, most), most);
    return s.asked ? resolve(s, point_error, for_bodies, most) : for_bodies;
}

/* The poles are damped there, so plasmons meet no match, only a slope that must be gentle. */
double awc_plasmon_pml(const awc_maxwell *maxwell) {
    static const double WAVELENGTHS = 0.05;
    const double tolerance = maxwell->settings.tolerance;
    return tolerance > 0 ? WAVELENGTHS / sqrt(tolerance) * 2 /
                               (maxwell->emission.low + maxwell->emission.high)
                         : 0;
}

/* The resolution that the remedy names, however high. */
static double remedy(const survey *s, cause estimate) {
    return resolve(*s, estimate, 1 / s->spacing, 1e4 / s->spacing);
}

void awc_review_surfaces(const awc_maxwell *maxwell, double error) {
    const awc_model *model = &maxwell->model;
    survey s = begin(maxwell, model->scene, error);
    s.spacing = fmax(model->axis[0].spacing, model->axis[1].spacing);
    finding found = skin_error(&s);
    if (found.error > WARNED * s.wanted)
        awc_warn(
            model, AWC_WARNING_SKIN_DEPTH,
            "the material at (%.4g, %.4g) has a skin depth of %.2g, or %.2g spacings, too few "
            "for the grid to follow; set a resolution of about %.3g, give it a subgrid, or use "
            "a perfect conductor if its loss does not matter",
            found.point[0], found.point[1], found.length, found.length / s.spacing,
            remedy(&s, skin_error));
    survey whole = s;
    whole.scene = awc_whole_scene(model);
    found = size_error(&whole);
    if (found.error > WARNED * s.wanted)
        awc_warn(model, AWC_WARNING_FEATURE_UNRESOLVED,
                 "the shape at (%.4g, %.4g) spans too few spacings of %.2g, which may cost %.0e of "
                 "what it scatters or absorbs; set a resolution of about %.3g",
                 found.point[0], found.point[1], s.spacing, found.error,
                 remedy(&whole, size_error));
    found = point_error(&s);
    if (found.error > WARNED * s.wanted)
        awc_warn(model, AWC_WARNING_NEAR_SURFACE,
                 "the source or monitor at (%.4g, %.4g) is %.2g from a surface, or %.2g spacings, "
                 "too near for the grid to give the field there; raise the resolution until eight "
                 "cells lie between them",
                 found.point[0], found.point[1], found.length, found.length / s.spacing);
}

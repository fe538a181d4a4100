/* With its rims, filters and regrids, a point on a grid of several levels costs nearly twice what
 * it does on one. So levels pay only if much of the lit area can be coarse. */
#include "maxwell/levels.h"
#include "geometry/coverage.h"

#include <math.h>

/* A grid with fewer tiles along it is all source, margin and rim. */
static const double LEAST_TILES = 16;
/* The next level must be able to carry a wave with this share of the peak. */
static const double LEAST_CARRIED = 0.01;
/* A lit interface keeps a band of the finest level that is this many tiles wide, and the light
 * keeps near interfaces, so those bands may cover only this share of the grid. */
static const double BAND_TILES = 4, MOST_COVERAGE = 0.2;

bool awc_levels_suit_waves(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const awc_axis *axis = model->axis;
    if (fmax((double)axis[0].cells, (double)axis[1].cells) < LEAST_TILES * AWC_TILE)
        return false;
    /* What judge.c would find for a wave in vacuum that has crossed the domain: a detail is about
     * a third of this power of the sine. */
    const double spacing = 2 * fmax(axis[0].spacing, axis[1].spacing);
    const double path = hypot(axis[0].edge[1] - axis[0].edge[0], axis[1].edge[1] - axis[1].edge[0]);
    const double sine = sin(AWC_PI * fmin(0.5, maxwell->emission.high * spacing));
    const double error = pow(sine, 2 * model->order) / 3 * path / spacing;
    return !model->relative || LEAST_CARRIED * error <= model->threshold;
}

bool awc_levels_suit_scene(const awc_model *model, const awc_scene *scene) {
    return awc_scene_coverage(scene, BAND_TILES * AWC_TILE * model->axis[0].spacing) <=
           MOST_COVERAGE;
}

bool awc_light_fills_grid(const awc_maxwell *maxwell) {
    static const double MOST_POINTS = 0x1p18;
    const awc_model *model = &maxwell->model;
    const awc_axis *axis = model->axis;
    /* A pulse is on for four durations, and a guide slows it by up to three. */
    const bool shorter =
        maxwell->settings.tolerance > 0 &&
        3 * awc_span_length(&maxwell->settings.domain) < 4 * maxwell->emission.duration;
    return maxwell->spectra && model->free_levels && maxwell->settings.threshold == 0 &&
           model->min_level == model->max_level &&
           (shorter || awc_ends_are_closed(axis[0].end) || awc_ends_are_closed(axis[1].end)) &&
           (double)axis[0].cells * (double)axis[1].cells <= MOST_POINTS;
}

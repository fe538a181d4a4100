#include "maxwell/band.h"

#include "maxwell/monitors/monitors.h"
#include "maxwell/warnings.h"

#include <float.h>
#include <math.h>

/* A Gaussian spectrum falls to a hundredth this much further out than to a tenth. */
static const double WIDENING = 1.42;
/* With nothing else to go by, the band is that of the waves with this many points in vacuum. */
static const double FEWEST_POINTS = 24, MOST_POINTS = 192;
/* The band's low end is at least this share of its high one. */
static const double LOWEST = 1e-3;
/* Growth by exp(this) lifts what leaks out of a source's band to where it matters. */
static const double GROWTH = 5;

static void include_monitors(const awc_maxwell *maxwell, double range[2]) {
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        for (int64_t f = 0; f < spectrum->frequency_count; f++) {
            range[0] = fmin(range[0], spectrum->frequencies[f]);
            range[1] = fmax(range[1], spectrum->frequencies[f]);
        }
}

void awc_choose_band(awc_maxwell *maxwell) {
    const awc_emission *emission = &maxwell->emission;
    const double middle = 0.5 * (emission->low + emission->high),
                 half = 0.5 * WIDENING * (emission->high - emission->low);
    bool exclusive = emission->high > 0;
    for (int c = 0; c < AWC_COMPONENTS; c++)
        exclusive &= !maxwell->settings.initial[c].function && !maxwell->settings.initial[c].values;
    double watched[2] = {INFINITY, 0}, range[2] = {INFINITY, 0};
    include_monitors(maxwell, watched);
    if (emission->high > 0) {
        range[0] = middle - half;
        range[1] = middle + half;
    } else if (!(watched[1] > 0)) {
        range[0] = 1 / (MOST_POINTS * maxwell->model.axis[0].spacing);
        range[1] = 1 / (FEWEST_POINTS * maxwell->model.axis[0].spacing);
    }
    include_monitors(maxwell, range);
    const double *core = watched[1] > 0 ? watched : range;
    maxwell->model.band = (awc_scene_band){.low = 2 * AWC_PI * fmax(range[0], LOWEST * range[1]),
                                           .centre = AWC_PI * (core[0] + core[1]),
                                           .high = 2 * AWC_PI * range[1],
                                           .exclusive = exclusive};
}

void awc_archive_band(awc_scene_band *band, awc_archive *archive) {
    if (archive->version < 2) {
        *band = (awc_scene_band){0};
        return;
    }
    awc_archive_real(archive, &band->high, 0, DBL_MAX);
    awc_archive_real(archive, &band->centre, 0, band->high);
    awc_archive_real(archive, &band->low, 0, band->high);
    awc_archive_flag(archive, &band->exclusive);
}

void awc_review_gain(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const awc_scene_bounds *bounds = awc_scene_get_bounds(model->scene);
    if (bounds->gain_rate == 0)
        return;
    if (bounds->gain_rate * maxwell->run.time > GROWTH)
        awc_warn(model, AWC_WARNING_MATERIAL_GAIN,
                 "a material's negative term gives it gain near frequency %.3g, where trapped "
                 "fields may have grown by exp(%.3g); end the run sooner, or use a fit that is "
                 "passive there",
                 bounds->gain_omega / (2 * AWC_PI), bounds->gain_rate * maxwell->run.time);
    double lowest[2] = {INFINITY, 0};
    include_monitors(maxwell, lowest);
    if (maxwell->sources)
        lowest[0] = fmin(lowest[0], 0.5 * (maxwell->emission.low + maxwell->emission.high));
    if (2 * AWC_PI * lowest[0] < bounds->gain_limit)
        awc_warn(model, AWC_WARNING_MATERIAL_GAIN,
                 "a material's negative term gives it gain below frequency %.3g, and a source or "
                 "monitor is at %.3g; use a fit that is meant for that band",
                 bounds->gain_limit / (2 * AWC_PI), lowest[0]);
}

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

static void set_angular(const double range[2], double angular[2]) {
    angular[0] = 2 * AWC_PI * fmax(range[0], LOWEST * range[1]);
    angular[1] = 2 * AWC_PI * range[1];
}

void awc_find_watched_band(const awc_maxwell *maxwell, double angular[2]) {
    const awc_emission *emission = &maxwell->emission;
    double watched[2] = {INFINITY, 0};
    if (emission->high > 0 && (maxwell->probes || !maxwell->spectra)) {
        watched[0] = emission->low;
        watched[1] = emission->high;
    }
    include_monitors(maxwell, watched);
    if (!(watched[1] > 0)) {
        watched[0] = 1 / (MOST_POINTS * maxwell->model.axis[0].spacing);
        watched[1] = 1 / (FEWEST_POINTS * maxwell->model.axis[0].spacing);
    }
    set_angular(watched, angular);
}

void awc_choose_band(awc_maxwell *maxwell) {
    const awc_emission *emission = &maxwell->emission;
    awc_scene_band *band = &maxwell->model.band;
    awc_find_watched_band(maxwell, band->watched);
    if (!(emission->high > 0) || awc_has_initial_field(&maxwell->settings))
        return;
    const double margin = 0.5 * (WIDENING - 1) * (emission->high - emission->low);
    double excited[2] = {emission->low - margin, emission->high + margin};
    include_monitors(maxwell, excited);
    set_angular(excited, band->excited);
}

static void archive_range(double range[2], awc_archive *archive) {
    awc_archive_real(archive, range, 0, DBL_MAX);
    awc_archive_real(archive, range + 1, range[0], DBL_MAX);
}

void awc_archive_band(awc_scene_band *band, awc_archive *archive) {
    if (archive->version < 2) {
        *band = (awc_scene_band){0};
        return;
    }
    archive_range(band->watched, archive);
    archive_range(band->excited, archive);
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

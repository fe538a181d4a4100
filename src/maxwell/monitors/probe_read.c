/* Reading a probe: its samples, and the resonances in them. */
#include "core/traps.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

#include <complex.h>

awc_status awc_probe_get_samples(awc_probe *probe, int64_t *count, const double **samples,
                                 double *first_time, double *interval) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(probe);
    AWC_REQUIRE_POINTER(count);
    AWC_REQUIRE_POINTER(samples);
    AWC_TRY(awc_maxwell_start(probe->owner));
    awc_review_probe(probe);
    *count = probe->count;
    *samples = probe->samples;
    if (first_time)
        *first_time = awc_probe_is_staggered(probe) ? probe->owner->run.step / 2 : 0;
    if (interval)
        *interval = probe->owner->run.step;
    return AWC_OK;
}

/* Leapfrog rings at the complex W where continuous time would at (2 / dt) sin(W dt / 2). */
static void undo_leapfrog(awc_resonance *resonance, double step) {
    const double complex stepped = resonance->frequency * (1 - I / (2 * resonance->quality));
    const double complex frequency = csin(AWC_PI * step * stepped) / (AWC_PI * step);
    resonance->frequency = creal(frequency);
    if (cimag(frequency) != 0)
        resonance->quality = -creal(frequency) / (2 * cimag(frequency));
}

awc_status awc_probe_find_resonances(awc_probe *probe, double min_frequency, double max_frequency,
                                     awc_resonance *resonances, int64_t capacity, int64_t *count) {
    AWC_HOLD_TRAPS;
    enum { LEAST_SAMPLES = 16 };
    AWC_REQUIRE_POINTER(probe);
    AWC_REQUIRE(min_frequency >= 0 && max_frequency > min_frequency,
                "the band is from %g to %g; it must rise, from 0 or more", min_frequency,
                max_frequency);
    const awc_maxwell *maxwell = probe->owner;
    AWC_TRY(awc_maxwell_start(probe->owner));
    const double step = maxwell->run.step, skipped = ceil(awc_sources_end(maxwell) / step);
    if (skipped + LEAST_SAMPLES > (double)probe->count)
        return AWC_FAIL(
            AWC_ERROR_STATE,
            "the run is at time %g and its sources end at %g; resonances need a stretch after that",
            maxwell->run.time, awc_sources_end(maxwell));
    double low = 0, high = 0;
    AWC_TRY(awc_stepped_frequency(maxwell, min_frequency, &low));
    AWC_TRY(awc_stepped_frequency(maxwell, max_frequency, &high));
    AWC_TRY(awc_resonance_fit(&maxwell->model.context, probe->samples + (int64_t)skipped,
                              probe->count - (int64_t)skipped, step, low / (2 * AWC_PI),
                              high / (2 * AWC_PI), resonances, capacity, count));
    for (int64_t i = 0; i < *count && !maxwell->model.fourth; i++)
        undo_leapfrog(resonances + i, step);
    return AWC_OK;
}

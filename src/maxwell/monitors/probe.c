/* Probes, and the resonances in what they record. */
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

#include <complex.h>

awc_status awc_maxwell_add_probe(awc_maxwell *maxwell, awc_component component, double x, double z,
                                 awc_probe **probe) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    AWC_REQUIRE_FINITE(x);
    AWC_REQUIRE_FINITE(z);
    AWC_REQUIRE_POINTER(probe);
    awc_probe *added = awc_alloc(&maxwell->model.context, 1, sizeof *added);
    if (!added)
        return AWC_ERROR_MEMORY;
    *added = (awc_probe){.owner = maxwell, .component = component, .point = {x, z}};
    awc_probe **last = &maxwell->probes;
    while (*last)
        last = &(*last)->next;
    *probe = *last = added;
    return AWC_OK;
}

awc_status awc_probes_start(awc_maxwell *maxwell) {
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        AWC_TRY(awc_check_component(&maxwell->model, probe->component));
        AWC_TRY(awc_locate(&maxwell->model, "a probe", probe->point, probe->position));
    }
    return AWC_OK;
}

/* Leapfrog has p between the steps, so its first sample comes with the first step. */
static bool is_staggered(const awc_probe *probe) {
    return !probe->owner->model.fourth && awc_component_field(probe->component) != AWC_U;
}

static int64_t samples_due(const awc_probe *probe) {
    return probe->owner->run.steps + !is_staggered(probe);
}

static awc_status make_room(awc_probe *probe, int64_t count) {
    return awc_reserve(&probe->owner->model.context, &probe->samples, &probe->capacity, count,
                       sizeof *probe->samples);
}

awc_status awc_probes_record(awc_maxwell *maxwell) {
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        AWC_TRY(make_room(probe, probe->count + 1));
        if (probe->count == samples_due(probe))
            continue;
        double *sample = probe->samples + probe->count;
        AWC_TRY(maxwell->ops->sample(maxwell->engine, awc_component_field(probe->component), 1,
                                     (const double(*)[2]) & probe->position, sample));
        *sample *= awc_component_sign(probe->component);
        probe->count++;
    }
    return AWC_OK;
}

awc_status awc_probes_archive(awc_maxwell *maxwell, awc_archive *archive) {
    enum { STRETCH = 4096 };
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        const int64_t due = samples_due(probe);
        awc_archive_integer(archive, &probe->count, due > 0 ? due - 1 : 0, due);
        /* Room is made as the samples arrive, so that a false count cannot claim any. */
        for (int64_t first = 0; first < probe->count && archive->status == AWC_OK;
             first += STRETCH) {
            const int64_t length = probe->count - first < STRETCH ? probe->count - first : STRETCH;
            AWC_TRY(make_room(probe, first + length));
            awc_archive_doubles(archive, probe->samples + first, length);
        }
    }
    return archive->status;
}

void awc_probes_stop(awc_maxwell *maxwell) {
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        awc_free(&maxwell->model.context, probe->samples);
        probe->samples = NULL;
        probe->count = probe->capacity = 0;
    }
}

void awc_probes_destroy(awc_maxwell *maxwell) {
    while (maxwell->probes) {
        awc_probe *probe = maxwell->probes;
        maxwell->probes = probe->next;
        awc_free(&maxwell->model.context, probe);
    }
}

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
        *first_time = is_staggered(probe) ? probe->owner->run.step / 2 : 0;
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

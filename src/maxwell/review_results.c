/* The warnings that arise as results are read. */
#include "maxwell/monitors/ringdown.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"
#include "maxwell/tolerance.h"

/* The share of a spectrum that may be missing. */
static const double MISSING = 1e-2;
/* Cutting off a field of this share of a weak result, at another frequency, spoils about that. */
static const double RINGING = 0.1;
/* Results below this many thresholds are in doubt. */
static const double FLOOR = 1;
/* And so are those below this many, where fields of half a threshold are dropped. */
static const double NEAR_CUTOFF = 4;

/* What rounding usually leaves, as a share of its floor. */
static const double USUAL_ROUNDING = 0.03;

static awc_census census_of(const awc_maxwell *maxwell) {
    awc_census census;
    maxwell->ops->census(maxwell->engine, &census);
    return census;
}

double awc_least_field(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const double noise = USUAL_ROUNDING * awc_rounding_floor(maxwell);
    if (model->grid == AWC_GRID_FULL)
        return noise;
    return fmax(noise, FLOOR * model->threshold * (model->relative ? census_of(maxwell).peak : 1));
}

/* The least result that does not suffer much from what the grid drops. */
static double least_result(const awc_maxwell *maxwell) {
    return awc_least_field(maxwell) *
           (awc_model_drops_at_threshold(&maxwell->model) ? NEAR_CUTOFF : 1);
}

/* How long the pulse lasts whose transform a spectrum holds. An initial field is over at once. */
static double pulse_duration(const awc_spectrum *spectrum) {
    if (spectrum->owner->sources)
        return spectrum->owner->emission.duration;
    double highest = 0;
    for (int64_t f = 0; f < spectrum->frequency_count; f++)
        highest = fmax(highest, spectrum->frequencies[f]);
    return highest > 0 ? 1 / highest : spectrum->owner->run.step;
}

/* The field that is left, over the peak of the weakest pulse. A standing wave passes through zero,
 * so the last periodic look counts too. */
static double share_left(awc_maxwell *maxwell) {
    awc_progress *run = &maxwell->run;
    if (run->read_at != run->steps + 1) {
        run->read_field = maxwell->ops->largest_u(maxwell->engine);
        run->read_at = run->steps + 1;
    }
    const double left = fmax(run->read_field, run->recent_field);
    const double peak = fmax(fmax(run->peak_field, census_of(maxwell).peak), left) *
                        (maxwell->sources ? maxwell->emission.weakest : 1);
    return left > 0 && left > awc_least_field(maxwell) && peak > 0 ? fmin(1, left / peak) : 0;
}

bool awc_review_completion(const awc_maxwell *maxwell) {
    const awc_ringdown *ringdown = maxwell->ringdown;
    awc_withdraw_warning(&maxwell->model, AWC_WARNING_NOT_DECAYED);
    if (ringdown->error <= ringdown->tolerance)
        return true;
    awc_warn(&maxwell->model, AWC_WARNING_NOT_DECAYED,
             "the spectra were completed at the time %g with an estimated error of %.1e, above the "
             "tolerance of %.1e; allow more time, or lower the threshold if time was left",
             maxwell->run.time, ringdown->error, ringdown->tolerance);
    return false;
}

/* What is left would add its amplitude times its decay time to a transform. The mean rate since the
 * sources ended stands in for the rate to come. */
static bool review_decay(const awc_spectrum *spectrum) {
    awc_maxwell *maxwell = spectrum->owner;
    if (spectrum->completed)
        return awc_review_completion(maxwell);
    const awc_model *model = &maxwell->model;
    const double time = maxwell->run.time, end = awc_sources_end(maxwell);
    const double left = share_left(maxwell);
    const double decay_time = left > 0 ? fmax(0, time - end) / fmax(1, -log(left)) : 0;
    /* The warning speaks of the latest reading, so a run can be watched as it converges. */
    awc_withdraw_warning(model, AWC_WARNING_NOT_DECAYED);
    if (time < end && (isfinite(end) || left > MISSING || maxwell->run.steps == 0))
        awc_warn(model, AWC_WARNING_NOT_DECAYED,
                 "a spectrum was read at the time %g, while a source was still on, so it is that "
                 "of a signal cut short; use a pulse, and run until it has decayed",
                 time);
    else if (left * (1 + decay_time / pulse_duration(spectrum)) > MISSING)
        awc_warn(model, AWC_WARNING_NOT_DECAYED,
                 "a spectrum was read at the time %g, before the field had decayed: %.1e of its "
                 "peak was left; run longer, or until a smaller fraction of the energy is left",
                 time, left);
    return !awc_has_warned(model, AWC_WARNING_NOT_DECAYED);
}

static double largest_transform(const awc_spectrum *spectrum, int64_t f) {
    const double *sums = awc_spectrum_sums(spectrum, f, 0);
    double most = 0;
    for (int64_t i = 0; i < spectrum->points; i++)
        most = fmax(most, fabs(sums[i]) + fabs(sums[spectrum->width + i]));
    return most;
}

/* The largest out-of-plane field on a monitor now, from a few hundred of its points. */
static double field_on(const awc_spectrum *spectrum) {
    const awc_maxwell *maxwell = spectrum->owner;
    double most = 0;
    for (int64_t i = 0; i < spectrum->points; i += 1 + spectrum->points / 256) {
        double value = 0;
        if (maxwell->ops->sample(maxwell->engine, AWC_U, 1,
                                 (const double(*)[2])spectrum->positions + i, &value) == AWC_OK)
            most = fmax(most, fabs(value));
    }
    return most;
}

void awc_review_spectrum(const awc_spectrum *spectrum, int64_t first, int64_t count) {
    const awc_maxwell *maxwell = spectrum->owner;
    const awc_emission *emission = &maxwell->emission;
    const double least = awc_least_field(maxwell);
    if (!review_decay(spectrum))
        return;
    const double left = spectrum->completed ? 0 : field_on(spectrum);
    for (int64_t f = first; f < first + count; f++) {
        const double frequency = spectrum->frequencies[f];
        awc_review_tolerance(spectrum, f);
        /* Outside the band, what the threshold drops is as weak as what the sources emit. */
        if (maxwell->sources && (frequency < emission->low || frequency > emission->high))
            continue;
        const double amplitude = 2 * largest_transform(spectrum, f) / pulse_duration(spectrum);
        /* As a share of the incident power, such a result is within the tolerance. */
        if (maxwell->settings.tolerance > 0 && awc_has_incident_power(maxwell) &&
            maxwell->settings.threshold == 0)
            continue;
        if (!awc_review_rounding(maxwell, "monitor", spectrum->span.at[0], amplitude))
            continue;
        if (amplitude < least_result(maxwell))
            awc_warn(&maxwell->model, AWC_WARNING_THRESHOLD_FLOOR,
                     "at the frequency %g the monitor at (%g, %g) saw a field of %.1e, and the "
                     "threshold drops fields of %.1e; lower the threshold, or use the full grid",
                     frequency, spectrum->span.at[0][0], spectrum->span.at[0][1], amplitude, least);
        else if (left > least && left > RINGING * amplitude && amplitude > 0)
            awc_warn(&maxwell->model, AWC_WARNING_NOT_DECAYED,
                     "at the frequency %g the monitor at (%g, %g) saw a field of only %.1e, and "
                     "one of %.1e was still on it at the time %g; run longer",
                     frequency, spectrum->span.at[0][0], spectrum->span.at[0][1], amplitude, left,
                     maxwell->run.time);
    }
}

void awc_review_probe(const awc_probe *probe) {
    const awc_maxwell *maxwell = probe->owner;
    const awc_progress *run = &maxwell->run;
    const double least = least_result(maxwell);
    /* Until the field has gone, the wave may be on its way. */
    if (run->time < awc_sources_end(maxwell) || run->recent_field >= MISSING * run->peak_field)
        return;
    const double enough = fmax(least, awc_rounding_floor(maxwell));
    double most = 0;
    for (int64_t i = 0; i < probe->count && most < enough; i++)
        most = fmax(most, fabs(probe->samples[i]));
    if (awc_review_rounding(maxwell, "probe", probe->point, most) && most < least)
        awc_warn(&maxwell->model, AWC_WARNING_THRESHOLD_FLOOR,
                 "the probe at (%g, %g) saw a field of %.1e at most, and the threshold drops "
                 "fields of %.1e; lower the threshold, or use the full grid",
                 probe->point[0], probe->point[1], most, awc_least_field(maxwell));
}

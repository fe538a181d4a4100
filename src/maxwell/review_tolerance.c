/* The warning that a result is too sensitive for the tolerance.
 *
 * The grid's error acts like a small one in frequency. So with a tolerance each monitor also takes
 * its transforms that far off, and the two are compared. */
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"
#include "maxwell/tolerance.h"

/* The grid's error is mostly a good deal below its model's. */
static const double LEEWAY = 3;

static double share_of_sources(const awc_maxwell *maxwell, double frequency) {
    double most = 0;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        most = fmax(most, awc_waveform_share(&source->waveform, frequency));
    return most;
}

static double complex sum_at(const awc_spectrum *spectrum, int64_t f, int64_t point) {
    const double *sums = awc_spectrum_sums(spectrum, f, 0);
    return sums[point] + sums[spectrum->width + point] * I;
}

/* The change in power, as a share of the incident one or else of the monitor's own. A delay is no
 * change. */
static double find_change(const awc_spectrum *spectrum, int64_t f, double shift) {
    const awc_maxwell *maxwell = spectrum->owner;
    const int64_t twin = spectrum->frequency_count + f;
    const double frequency = spectrum->frequencies[f], share = share_of_sources(maxwell, frequency),
                 gain = share / share_of_sources(maxwell, frequency * (1 - shift));
    double complex overlap = 0;
    double own = 0, other = 0, largest = 0;
    for (int64_t i = 0; i < spectrum->points; i++) {
        const double complex a = sum_at(spectrum, f, i), b = gain * sum_at(spectrum, twin, i);
        overlap += conj(a) * b;
        own += creal(conj(a) * a);
        other += creal(conj(b) * b);
        largest = fmax(largest, cabs(a));
    }
    const double incident = maxwell->emission.strongest * maxwell->emission.duration / 2 * share *
                            spectrum->parts,
                 weight = awc_has_incident_power(maxwell) ? fmin(1, pow(largest / incident, 2)) : 1;
    return own > 0 ? 2 * weight * sqrt(fmax(0, own + other - 2 * cabs(overlap)) / own) : 0;
}

void awc_review_tolerance(const awc_spectrum *spectrum, int64_t f) {
    const awc_model *model = &spectrum->owner->model;
    if (spectrum->transforms == spectrum->frequency_count ||
        awc_has_warned(model, AWC_WARNING_TOLERANCE_MISSED))
        return;
    const double tolerance = spectrum->owner->settings.tolerance,
                 change = find_change(spectrum, f, model->frequency_error);
    if (change > LEEWAY * tolerance)
        awc_warn(model, AWC_WARNING_TOLERANCE_MISSED,
                 "at the frequency %g the field at (%g, %g) changes so fast with frequency, as on "
                 "a resonance, that the grid's shift of about %.0e of it may move results by %.0e; "
                 "allow for that shift, or set a resolution above %.3g",
                 spectrum->frequencies[f], spectrum->span.at[0][0], spectrum->span.at[0][1],
                 model->frequency_error, change,
                 sqrt(change / tolerance) / fmax(model->axis[0].spacing, model->axis[1].spacing));
}

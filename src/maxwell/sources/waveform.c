/* Waveforms: setting them, and their values. */
#include "core/traps.h"
#include "maxwell/sources/sources.h"

#include <complex.h>

/* A Gaussian starts and ends this many widths from its peak. */
static const double CUTOFF = 5;

double awc_waveform_end(const awc_waveform *waveform) {
    return waveform->shape == AWC_WAVEFORM_CONTINUOUS ? INFINITY : waveform->duration;
}

double awc_gaussian_width(const awc_waveform *waveform) {
    return waveform->duration / (2 * CUTOFF);
}

/* The pulse whose spectrum is exp(-v² / 2) times a polynomial in v, x widths from its peak.
 * A factor v^n there is a factor (-i)^n He_n(x) here. */
static double shaped_pulse(const double *coefficients, int count, double x, double angle) {
    double complex sum = 0, turn = 1;
    double hermite = 1, before = 0;
    for (int n = 0; n < count; n++) {
        sum += coefficients[n] * turn * hermite;
        const double next = x * hermite - n * before;
        before = hermite;
        hermite = next;
        turn *= -I;
    }
    return exp(-x * x / 2) * (creal(sum) * cos(angle) + cimag(sum) * sin(angle));
}

/* The derivative of a pulse that vanishes at both ends, so that its integral is zero. */
static double gaussian(const awc_waveform *waveform, double time) {
    const double width = awc_gaussian_width(waveform), x = time / width - CUTOFF;
    const double envelope = exp(-x * x / 2), angle = waveform->omega * width * x + waveform->phase;
    if (waveform->terms > 0)
        return shaped_pulse(waveform->shaping, waveform->terms, x, angle);
    return (envelope - exp(-CUTOFF * CUTOFF / 2)) * cos(angle) -
           x * envelope * sin(angle) / (waveform->omega * width);
}

/* Rises from 0 to 1 with three derivatives that vanish at both ends. */
static double rise(double x) {
    return x < 1 ? x * x * x * x * (35 + x * (-84 + x * (70 - 20 * x))) : 1;
}

double awc_waveform_at(const awc_waveform *waveform, double time) {
    if (time < 0 || time > awc_waveform_end(waveform))
        return 0;
    if (waveform->shape == AWC_WAVEFORM_GAUSSIAN)
        return waveform->amplitude * gaussian(waveform, time);
    if (waveform->shape == AWC_WAVEFORM_CONTINUOUS)
        return waveform->amplitude * rise(time / waveform->duration) *
               cos(waveform->omega * time + waveform->phase);
    double value = 0;
    AWC_WITH_CALLERS_TRAPS(value = waveform->function(time, waveform->user));
    return waveform->amplitude * value;
}

double complex awc_waveform_analytic(const awc_waveform *waveform, double time) {
    const double real = awc_waveform_at(waveform, time);
    if (waveform->shape == AWC_WAVEFORM_CALLBACK)
        return real;
    awc_waveform ahead = *waveform;
    ahead.phase += AWC_PI / 2;
    return real + awc_waveform_at(&ahead, time) * I;
}

double complex awc_source_signal(const awc_source *source, double time) {
    return awc_model_parts(&source->owner->model) == 1 || source->wave
               ? awc_waveform_at(&source->waveform, time)
               : awc_waveform_analytic(&source->waveform, time);
}

double awc_waveform_band(const awc_waveform *waveform) {
    return waveform->shape == AWC_WAVEFORM_GAUSSIAN
               ? waveform->omega + 6 * 2 * CUTOFF / waveform->duration
               : INFINITY;
}

double awc_waveform_share(const awc_waveform *waveform, double frequency) {
    if (waveform->shape != AWC_WAVEFORM_GAUSSIAN)
        return 1;
    const double x = AWC_PI * (frequency - waveform->frequency) * waveform->duration / CUTOFF;
    return frequency / waveform->frequency * exp(-x * x / 2);
}

static awc_status set_shape(awc_source *source, awc_waveform_shape shape, double frequency,
                            double duration) {
    AWC_REQUIRE(source, "source is NULL; a source is needed");
    AWC_TRY(awc_check_describing(source->owner));
    AWC_REQUIRE_POSITIVE(frequency);
    source->waveform.shape = shape;
    source->waveform.frequency = frequency;
    source->waveform.duration = duration;
    return AWC_OK;
}

awc_status awc_source_set_gaussian(awc_source *source, double frequency, double bandwidth) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POSITIVE(bandwidth);
    AWC_REQUIRE(isfinite(2 * CUTOFF / bandwidth), "bandwidth is %g; such a pulse never ends",
                bandwidth);
    return set_shape(source, AWC_WAVEFORM_GAUSSIAN, frequency, 2 * CUTOFF / bandwidth);
}

awc_status awc_source_set_continuous(awc_source *source, double frequency, double ramp) {
    AWC_REQUIRE_POSITIVE(ramp);
    return set_shape(source, AWC_WAVEFORM_CONTINUOUS, frequency, ramp);
}

awc_status awc_source_set_waveform(awc_source *source, awc_waveform_fn waveform, double frequency,
                                   double end_time, void *user) {
    AWC_REQUIRE_POINTER(waveform);
    AWC_REQUIRE(end_time > 0, "end_time is %g; it must be above 0", end_time);
    AWC_TRY(set_shape(source, AWC_WAVEFORM_CALLBACK, frequency, end_time));
    source->waveform.function = waveform;
    source->waveform.user = user;
    return AWC_OK;
}

awc_status awc_source_set_amplitude(awc_source *source, double amplitude, double phase) {
    AWC_REQUIRE_POINTER(source);
    AWC_TRY(awc_check_describing(source->owner));
    AWC_REQUIRE_FINITE(amplitude);
    AWC_REQUIRE_FINITE(phase);
    source->waveform.amplitude = amplitude;
    source->waveform.phase = phase;
    return AWC_OK;
}

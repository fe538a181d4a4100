/* The spectrum of what a source has emitted. */
#include "core/traps.h"
#include "maxwell/sources/sources.h"

/* Adds a stretch of samples, `step` apart from `time` on, to one frequency's sum. */
static void transform(const double complex *samples, int count, double time, double step,
                      double omega, double sum[2]) {
    const double c = cos(omega * step), s = sin(omega * step);
    double real = 0, imaginary = 0;
    for (int n = count - 1; n >= 0; n--) {
        const double turned = real * c - imaginary * s + creal(samples[n]);
        imaginary = real * s + imaginary * c + cimag(samples[n]);
        real = turned;
    }
    sum[0] += step * (real * cos(omega * time) - imaginary * sin(omega * time));
    sum[1] += step * (real * sin(omega * time) + imaginary * cos(omega * time));
}

awc_status awc_source_get_spectrum(awc_source *source, const double *frequencies, int64_t count,
                                   double *spectrum) {
    AWC_HOLD_TRAPS;
    enum { STRETCH = 512 };
    AWC_REQUIRE_POINTER(source);
    AWC_REQUIRE_POINTER(spectrum);
    AWC_TRY(awc_check_frequencies(count, frequencies));
    awc_maxwell *maxwell = source->owner;
    AWC_TRY(awc_maxwell_start(maxwell));
    double omega = 0;
    for (int64_t f = 0; f < count; f++)
        AWC_TRY(awc_stepped_frequency(maxwell, frequencies[f], &omega));
    for (int64_t f = 0; f < 2 * count; f++)
        spectrum[f] = 0;
    const double step = maxwell->run.step;
    const int64_t steps =
        (int64_t)fmin((double)maxwell->run.steps, awc_waveform_end(&source->waveform) / step + 1);
    for (int64_t first = 0; first < steps; first += STRETCH) {
        const int length = steps - first < STRETCH ? (int)(steps - first) : STRETCH;
        double complex samples[STRETCH];
        const awc_reentry found = awc_enter(maxwell);
        for (int n = 0; n < length; n++)
            samples[n] = awc_source_signal(source, ((double)(first + n) + 0.5) * step);
        maxwell->reentry = found;
        for (int64_t f = 0; f < count; f++) {
            AWC_TRY(awc_stepped_frequency(maxwell, frequencies[f], &omega));
            transform(samples, length, ((double)first + 0.5) * step, step, omega, spectrum + 2 * f);
        }
    }
    return AWC_OK;
}

/* A band is shifted to frequency 0, filtered and thinned out, which leaves every exponential an
 * exponential, and then fitted. A band with more in it than one pencil can hold is halved. */
#include "awc/resonance.h"
#include "core/traps.h"

#include "analysis/pencil.h"
#include "core/memory.h"
#include "core/status.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    OVERSAMPLING = 3,  /* the thinned signal's rate over the band's width */
    FILTER_SPAN = 18,  /* in thinned samples; with the window below it stops all but 1e-8 */
    LEAST_LENGTH = 160 /* a signal is not thinned to less, so that the filter costs little of it */
};
#define WINDOW_SHAPE 18.0

/* Terms below this share of the signal's root mean square could have leaked through the filter. */
#define SILENCE 3e-8

/* A band is halved while the fit leaves more than this share of that root mean square. */
#define EXPLAINED 5e-6

/* A term is spurious if its error passes this share of its line's width. */
#define SPURIOUS 0.1

/* Two terms are blurred if they drift apart by less than this many radians over the signal, and by
 * less than this multiple of their errors. */
#define BLURRED_DRIFT 0.25
#define BLURRED_ERRORS 1000

/* Time counts the caller's samples, and frequencies are in cycles for each of them. */
typedef struct band_signal {
    const struct band_signal *parent;
    double complex *values;
    int64_t count;
    double interval, centre; /* the values are those of the signal times exp(-2 pi i centre t) */
    double complex *taps;    /* value n is the sum of taps[j] times the parent's value n step + j */
    int64_t step, tap_count;
} band_signal;

typedef struct fit_job {
    awc_context context;
    double mean_square;
    awc_resonance *found;
    int64_t count, capacity;
} fit_job;

typedef struct band {
    double low, high;
    double fastest; /* terms that decay faster were taken from a wider band */
} band;

static double complex turn(double cycles) {
    return cexp(2 * AWC_PI * I * (cycles - round(cycles)));
}

/* A windowed sinc, cut off at half the thinned rate so that noise stays white. */
static void design_filter(band_signal *signal, double shift) {
    const double middle = 0.5 * (double)(signal->tap_count - 1);
    for (int64_t j = 0; j < signal->tap_count; j++) {
        const double offset = (double)j - middle;
        const double x = AWC_PI * offset / (double)signal->step;
        const double edge = offset / (middle + 1);
        const double window = exp(WINDOW_SHAPE * (sqrt(1 - edge * edge) - 1));
        signal->taps[j] =
            (x == 0 ? 1 : sin(x) / x) * window / (double)signal->step * turn(-shift * (double)j);
    }
}

/* Written out, since C's complex product stops to look for infinities. */
static double complex dot(const double complex *a, const double complex *b, int64_t count) {
    double real = 0;
    double imaginary = 0;
    for (int64_t j = 0; j < count; j++) {
        real += creal(a[j]) * creal(b[j]) - cimag(a[j]) * cimag(b[j]);
        imaginary += creal(a[j]) * cimag(b[j]) + cimag(a[j]) * creal(b[j]);
    }
    return real + I * imaginary;
}

/* The caller frees the values, which the taps follow in one block. */
static awc_status thin_out(const fit_job *job, const band_signal *parent, band range,
                           band_signal *signal) {
    const double room = 1 / (OVERSAMPLING * (range.high - range.low) * parent->interval);
    const int64_t step = (int64_t)fmax(1, fmin(room, (double)parent->count / LEAST_LENGTH));
    *signal = (band_signal){.parent = parent,
                            .interval = parent->interval * (double)step,
                            .centre = 0.5 * (range.low + range.high),
                            .step = step,
                            .tap_count = step > 1 ? FILTER_SPAN * step + 1 : 1};
    signal->count = (parent->count - signal->tap_count) / step + 1;
    signal->values =
        awc_alloc(&job->context, signal->count + signal->tap_count, sizeof *signal->values);
    if (!signal->values)
        return AWC_ERROR_MEMORY;
    signal->taps = signal->values + signal->count;
    const double shift = (signal->centre - parent->centre) * parent->interval;
    design_filter(signal, shift);
    for (int64_t n = 0; n < signal->count; n++)
        signal->values[n] = turn(-shift * (double)(n * step)) *
                            dot(signal->taps, parent->values + n * step, signal->tap_count);
    return AWC_OK;
}

/* What all the filters so far have multiplied exp(rate t) by. */
static double complex gain_of(const band_signal *signal, double complex rate) {
    double complex gain = 1;
    for (; signal->parent; signal = signal->parent) {
        const band_signal *parent = signal->parent;
        const double complex z = cexp((rate - 2 * AWC_PI * I * parent->centre) * parent->interval);
        double complex sum = 0;
        for (int64_t j = signal->tap_count - 1; j >= 0; j--)
            sum = sum * z + signal->taps[j];
        gain *= sum;
    }
    return gain;
}

static awc_status keep_term(fit_job *job, const band_signal *signal, const awc_exponential *term,
                            band range, double slowest) {
    const double complex rate = term->rate / signal->interval + 2 * AWC_PI * I * signal->centre;
    const double frequency = cimag(rate) / (2 * AWC_PI);
    const double decay = -creal(rate);
    const double width = fmax(fabs(creal(term->rate)), 1 / (double)signal->count);
    /* A term on the border of two halves must be found by one at least; twins are merged later. */
    const double slack = 0.01 / ((double)signal->count * signal->interval);
    if (frequency < range.low - slack || frequency > range.high + slack || decay < slowest ||
        decay > range.fastest || !(term->error < SPURIOUS * width) ||
        cimag(rate) < fmax(fabs(decay), 10 * term->error / signal->interval))
        return AWC_OK;
    const double complex amplitude = 2 * term->amplitude / gain_of(signal, rate);
    if (!isnormal(cabs(amplitude)))
        return AWC_OK;
    AWC_TRY(awc_reserve(&job->context, &job->found, &job->capacity, job->count + 1,
                        sizeof *job->found));
    job->found[job->count++] =
        (awc_resonance){.frequency = frequency,
                        .quality = decay == 0 ? INFINITY : AWC_PI * frequency / decay,
                        .amplitude = cabs(amplitude),
                        .phase = carg(amplitude),
                        .error = term->error / signal->interval / cabs(rate)};
    return AWC_OK;
}

static bool are_blurred(const awc_exponential *a, const awc_exponential *b, int64_t count) {
    const double gap = cabs(a->rate - b->rate);
    return gap * (double)count < BLURRED_DRIFT && gap < BLURRED_ERRORS * (a->error + b->error);
}

/* A grid splits a degenerate pair of modes by a hair. The fit then trades one's decay against the
 * other's, but their sum and its slope are well determined, so the pair becomes one term. */
static void merge_blurred(awc_pencil *pencil, int64_t count) {
    for (int i = 0; i < pencil->count; i++)
        for (int j = pencil->count - 1; j > i; j--) {
            awc_exponential *a = pencil->terms + i, *b = pencil->terms + j;
            const double complex sum = a->amplitude + b->amplitude, gap = b->rate - a->rate;
            /* A pair that cancels is a beat, which no single term describes. */
            if (!are_blurred(a, b, count) ||
                cabs(sum) <= 0.5 * fmax(cabs(a->amplitude), cabs(b->amplitude)))
                continue;
            const double lesser = fmin(cabs(a->amplitude), cabs(b->amplitude)) / cabs(sum);
            *a = (awc_exponential){.rate = a->rate + gap * b->amplitude / sum,
                                   .amplitude = sum,
                                   .error = hypot(fmin(a->error, b->error), lesser * cabs(gap))};
            *b = pencil->terms[--pencil->count];
        }
}

static awc_status search_band(fit_job *job, const band_signal *parent, band range);

static awc_status fit_band(fit_job *job, const band_signal *signal, band range) {
    awc_pencil pencil;
    AWC_TRY(awc_pencil_fit(&job->context, signal->values, (int)signal->count,
                           SILENCE * SILENCE * job->mean_square, &pencil));
    merge_blurred(&pencil, signal->count);
    const bool halve = pencil.unexplained > EXPLAINED * EXPLAINED * job->mean_square &&
                       signal->count >= 2 * (int64_t)LEAST_LENGTH;
    /* The halves' longer filters would swallow the terms that die early, so those are kept here. */
    const double slowest = halve ? 1 / (FILTER_SPAN * signal->interval) : -INFINITY;
    const int64_t before = job->count;
    for (int i = 0; i < pencil.count; i++)
        AWC_TRY(keep_term(job, signal, &pencil.terms[i], range, slowest));
    if (!halve)
        return AWC_OK;
    const double middle = 0.5 * (range.low + range.high);
    const double fastest = job->count > before ? slowest : range.fastest;
    AWC_TRY(search_band(job, signal, (band){range.low, middle, fastest}));
    return search_band(job, signal, (band){middle, range.high, fastest});
}

static awc_status search_band(fit_job *job, const band_signal *parent, band range) {
    band_signal signal;
    AWC_TRY(thin_out(job, parent, range, &signal));
    const awc_status status = fit_band(job, &signal, range);
    awc_free(&job->context, signal.values);
    return status;
}

static int compare(double a, double b) {
    return (a > b) - (a < b);
}

static int by_frequency(const void *a, const void *b) {
    return compare(((const awc_resonance *)a)->frequency, ((const awc_resonance *)b)->frequency);
}

static int strongest_first(const void *a, const void *b) {
    return compare(((const awc_resonance *)b)->amplitude, ((const awc_resonance *)a)->amplitude);
}

static double complex complex_frequency(const awc_resonance *term) {
    return term->frequency * (1 - 0.5 * I / term->quality);
}

/* Drops what lies outside the band, and the worse of two finds of one term. */
static int64_t weed(awc_resonance *terms, int64_t count, double low, double high) {
    qsort(terms, (size_t)count, sizeof *terms, by_frequency);
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++) {
        const awc_resonance term = terms[i];
        if (term.frequency < low || term.frequency > high)
            continue;
        awc_resonance *last = kept ? &terms[kept - 1] : NULL;
        if (!last || cabs(complex_frequency(&term) - complex_frequency(last)) >
                         term.frequency * (5 * (term.error + last->error) + 1e-12))
            terms[kept++] = term;
        else if (term.error < last->error)
            *last = term;
    }
    return kept;
}

static awc_status find_peak(const double *samples, int64_t count, double *peak) {
    *peak = 0;
    for (int64_t n = 0; n < count; n++) {
        AWC_REQUIRE(isfinite(samples[n]), "samples[%" PRId64 "] is %g; it must be finite", n,
                    samples[n]);
        *peak = fabs(samples[n]) > *peak ? fabs(samples[n]) : *peak;
    }
    return AWC_OK;
}

/* Fits the samples over their peak, so that their size cannot overflow a square. */
static awc_status search(fit_job *job, const double *samples, int64_t count, double peak,
                         band range) {
    band_signal whole = {.count = count, .interval = 1};
    whole.values = awc_alloc(&job->context, count, sizeof *whole.values);
    if (!whole.values)
        return AWC_ERROR_MEMORY;
    for (int64_t n = 0; n < count; n++) {
        const double value = fabs(samples[n]) / peak > 1e-30 ? samples[n] / peak : 0;
        whole.values[n] = value;
        job->mean_square += value * value / (double)count;
    }
    const awc_status status = search_band(job, &whole, range);
    awc_free(&job->context, whole.values);
    return status;
}

awc_status awc_resonance_fit(const awc_context *context, const double *samples,
                             int64_t sample_count, double interval, double min_frequency,
                             double max_frequency, awc_resonance *resonances, int64_t capacity,
                             int64_t *count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(samples);
    AWC_REQUIRE_POINTER(resonances);
    AWC_REQUIRE_POINTER(count);
    AWC_REQUIRE_RANGE(sample_count, 16, INT32_MAX);
    AWC_REQUIRE_RANGE(capacity, 1, INT64_MAX);
    AWC_REQUIRE_POSITIVE(interval);
    const band range = {min_frequency * interval, max_frequency * interval, INFINITY};
    AWC_REQUIRE(
        min_frequency >= 0 && min_frequency < max_frequency && range.high <= 0.5 + 1e-12,
        "the band is %g to %g; it must rise, from 0 or more to at most 1 / (2 interval) = %g",
        min_frequency, max_frequency, 0.5 / interval);
    double peak = 0;
    AWC_TRY(find_peak(samples, sample_count, &peak));
    AWC_TRY(awc_lapack_available());
    fit_job job = {.context = awc_context_resolve(context)};
    const awc_status status = peak > 0 ? search(&job, samples, sample_count, peak, range) : AWC_OK;
    if (status == AWC_OK)
        *count = job.count ? weed(job.found, job.count, range.low, range.high) : 0;
    if (status == AWC_OK && *count > capacity) {
        qsort(job.found, (size_t)*count, sizeof *job.found, strongest_first);
        qsort(job.found, (size_t)capacity, sizeof *job.found, by_frequency);
        *count = capacity;
    }
    for (int64_t i = 0; status == AWC_OK && i < *count; i++) {
        resonances[i] = job.found[i];
        resonances[i].frequency /= interval;
        resonances[i].amplitude *= peak;
    }
    awc_free(&job.context, job.found);
    return status;
}

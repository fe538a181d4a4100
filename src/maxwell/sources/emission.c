/* Splitting waveforms into pulses, and measuring the band and strength of each. */
#include "core/memory.h"
#include "maxwell/sources/sources.h"

#include <complex.h>

enum {
    PER_PERIOD = 32, /* samples */
    BLOCK = 64,      /* samples that give one value of the envelope */
    LEAST_SAMPLES = 512,
    MOST_SAMPLES = 1 << 16
};
/* Pulses are separate if the envelope between them is this far below both. */
static const double GAP = 1e-2;
/* What lies this far below its waveform's peak is the rounding of a tail. */
static const double FAINTEST = 1e-9;
/* A Gaussian's spectrum has a tenth and half of its peak this many bandwidths from its middle. */
static const double TENTH = 0.3415, HALF = 0.1874;

typedef struct pulse {
    double strength;         /* the field that it radiates, roughly */
    double start, peak, end; /* times */
    double low, half, high;  /* frequencies: a tenth, half, and a tenth again */
    double duration;
} pulse;

typedef struct pulse_list {
    const awc_context *context;
    pulse *items;
    int64_t count, capacity;
} pulse_list;

static awc_status append(pulse_list *list, pulse item) {
    AWC_TRY(awc_reserve(list->context, &list->items, &list->capacity, list->count + 1,
                        sizeof *list->items));
    list->items[list->count++] = item;
    return AWC_OK;
}

/* The field a wavelength away, for a waveform of 1. */
static double radiated(const awc_source *source) {
    const double f = source->waveform.frequency;
    if (source->kind == AWC_SOURCE_POINT)
        return f / 2;
    if (source->kind == AWC_SOURCE_LINE)
        return fmin(1, f * awc_span_length(&source->span)) / 2;
    if (source->kind == AWC_SOURCE_PROFILE) {
        double field = source->largest * f / 2;
        for (int a = 0; a < 2; a++) {
            const double extent = source->span.at[1][a] - source->span.at[0][a];
            field *= extent > 0 ? fmin(extent, 1 / f) : 1;
        }
        return field;
    }
    return source->kind == AWC_SOURCE_MODE ? sqrt(f) : 1;
}

/* The discrete Fourier transform in place, of a power of two values. */
static void transform(double complex *values, int count) {
    for (int i = 1, j = 0; i < count; i++) {
        int bit = count / 2;
        for (; j & bit; bit /= 2)
            j ^= bit;
        j ^= bit;
        if (i < j) {
            const double complex kept = values[i];
            values[i] = values[j];
            values[j] = kept;
        }
    }
    for (int half = 1; half < count; half *= 2)
        for (int k = 0; k < half; k++) {
            const double complex turn = cexp(I * AWC_PI * k / half);
            for (int i = k; i < count; i += 2 * half) {
                const double complex turned = turn * values[i + half];
                values[i + half] = values[i] - turned;
                values[i] += turned;
            }
        }
}

/* A waveform's values, over their largest magnitude. */
typedef struct trace {
    double *samples;
    int count;
    double interval, strength, frequency;
} trace;

static awc_status add_sampled_pulse(pulse_list *list, const trace *of, int first, int end) {
    int size = LEAST_SAMPLES, top = first;
    while (size < 2 * (end - first))
        size *= 2;
    for (int n = first; n < end; n++)
        top = fabs(of->samples[n]) > fabs(of->samples[top]) ? n : top;
    const double height = fabs(of->samples[top]), bin = 1 / (size * of->interval);
    if (height < FAINTEST)
        return AWC_OK;
    double complex *spectrum = awc_alloc(list->context, size, sizeof *spectrum);
    if (!spectrum)
        return AWC_ERROR_MEMORY;
    for (int n = first; n < end; n++)
        spectrum[n - first] = of->samples[n] / height;
    transform(spectrum, size);
    double most = 0;
    for (int k = 0; k <= size / 2; k++)
        most = fmax(most, cabs(spectrum[k]));
    pulse found = {.strength = height * of->strength,
                   .start = first * of->interval,
                   .peak = top * of->interval,
                   .end = end * of->interval,
                   .duration = 2 * most * of->interval};
    for (int k = size / 2; k >= 0; k--) {
        const double share = cabs(spectrum[k]) / most;
        found.high = share >= 0.1 ? fmax(found.high, (k + 0.5) * bin) : found.high;
        found.low = share >= 0.1 ? k * bin : found.low;
        found.half = share >= 0.5 ? k * bin : found.half;
    }
    /* A waveform with a mean has no longest wave, but a small source radiates little of those. */
    found.half = fmax(found.half, fmin(of->frequency, found.high) / 4);
    awc_free(list->context, spectrum);
    return append(list, found);
}

static awc_status split(pulse_list *list, const trace *of) {
    int first = 0, dip = 0;
    double highest = 0, lowest = 0; /* since `first`, and since that highest */
    for (int block = 0; block < of->count; block += BLOCK) {
        double envelope = 0;
        for (int n = block; n < block + BLOCK && n < of->count; n++)
            envelope = fmax(envelope, fabs(of->samples[n]));
        const bool parted = lowest < GAP * fmin(highest, envelope);
        if (parted) {
            AWC_TRY(add_sampled_pulse(list, of, first, dip));
            first = dip;
        }
        if (parted || envelope > highest)
            highest = lowest = envelope;
        if (envelope < lowest) {
            lowest = envelope;
            dip = block + BLOCK / 2;
        }
    }
    return add_sampled_pulse(list, of, first, of->count);
}

/* `pace` is a frequency that the waveform does not pass by much. */
static awc_status add_sampled(pulse_list *list, const awc_source *source, double pace) {
    awc_waveform waveform = source->waveform;
    waveform.omega = 2 * AWC_PI * waveform.frequency;
    waveform.amplitude = 1; /* so that muting a source changes neither the grid nor the PML */
    trace of = {.interval = fmin(1 / (PER_PERIOD * pace), waveform.duration / (2 * BLOCK)),
                .frequency = pace};
    if (!(of.interval > 0))
        return AWC_OK;
    of.count = (int)fmin(MOST_SAMPLES, waveform.duration / of.interval);
    of.samples = awc_alloc(list->context, of.count, sizeof *of.samples);
    if (!of.samples)
        return AWC_ERROR_MEMORY;
    double most = 0;
    for (int n = 0; n < of.count; n++) {
        const double value = awc_waveform_at(&waveform, (n + 0.5) * of.interval);
        of.samples[n] = isfinite(value) ? value : 0; /* the run reports it, if it gets that far */
        most = fmax(most, fabs(of.samples[n]));
    }
    for (int n = 0; n < of.count && most > 0; n++)
        of.samples[n] /= most;
    of.strength = most * fabs(source->waveform.amplitude) * radiated(source);
    const awc_status status = split(list, &of);
    awc_free(list->context, of.samples);
    return status;
}

static awc_status add_pulses(pulse_list *list, const awc_source *source) {
    const awc_waveform *waveform = &source->waveform;
    const double f = waveform->frequency, end = awc_waveform_end(waveform);
    const double bandwidth = waveform->shape == AWC_WAVEFORM_GAUSSIAN ? 10 / end : 0;
    const int64_t before = list->count;
    /* A Gaussian of a few cycles is far from symmetric about its frequency. */
    if (waveform->shape == AWC_WAVEFORM_CALLBACK || bandwidth > f)
        AWC_TRY(add_sampled(list, source, fmax(f, bandwidth / 4)));
    if (list->count > before)
        return AWC_OK;
    const bool silent = waveform->shape == AWC_WAVEFORM_CALLBACK || bandwidth > f;
    return append(list,
                  (pulse){.strength = silent ? 0 : fabs(waveform->amplitude) * radiated(source),
                          .peak = bandwidth > 0 ? end / 2 : waveform->duration,
                          .end = end,
                          .low = fmax(0, f - TENTH * bandwidth),
                          .half = fmax(f - HALF * bandwidth, f / 4),
                          .high = f + TENTH * bandwidth,
                          .duration = bandwidth > 0 ? sqrt(2 * AWC_PI) / bandwidth : end});
}

static awc_emission summarize(const pulse_list *list) {
    const pulse *lead = list->items, *const end = list->items + list->count;
    for (const pulse *p = lead; p < end; p++)
        lead = p->strength > lead->strength ? p : lead;
    awc_emission all = {lead->low, lead->high, 0, lead->duration, 1, lead->strength};
    for (const pulse *p = list->items; p < end; p++) {
        all.low = fmin(all.low, p->low);
        all.high = fmax(all.high, p->high);
        all.longest = fmax(all.longest, 1 / p->half);
        all.duration = fmin(all.duration, p->duration);
        const double middle = (p->low + p->high) / 2;
        const bool in_beam = p->peak >= lead->start && p->peak <= lead->end &&
                             middle >= lead->low && middle <= lead->high;
        if (!in_beam && p->strength > 0 && isfinite(lead->strength))
            all.weakest = fmin(all.weakest, p->strength / lead->strength);
    }
    return all;
}

awc_status awc_find_emission(const awc_maxwell *maxwell, awc_emission *emission) {
    pulse_list list = {.context = &maxwell->model.context};
    awc_status status = AWC_OK;
    for (const awc_source *s = maxwell->sources; s && status == AWC_OK; s = s->next)
        if (s->waveform.shape != AWC_WAVEFORM_UNSET)
            status = add_pulses(&list, s);
    *emission = list.count > 0 ? summarize(&list) : (awc_emission){0};
    awc_free(list.context, list.items);
    return status;
}

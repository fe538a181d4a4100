/* Running Fourier transforms: taking samples, and adding them to the sums.
 *
 * With thousands of frequencies the sums outgrow the cache, so samples wait until they fill a
 * batch. Sample n always takes row n % batch and the same phasor, so that a batch which is cut
 * short, by reading or saving, gives the same bits. */
#include "kernels/fourier.h"
#include "maxwell/monitors/ringdown.h"

#include <string.h>

static double *row_of(const awc_spectrum *spectrum, int channel, int row) {
    return spectrum->samples +
           (channel * spectrum->batch + row) * spectrum->parts * spectrum->width;
}

/* A design has Ex and Ez whatever the polarisation, and in TM they stand for Ey. */
static awc_component component_of(const awc_spectrum *spectrum) {
    return spectrum->zone && !spectrum->owner->model.te ? AWC_EY : spectrum->component;
}

static int field_of(const awc_spectrum *spectrum, int channel) {
    return spectrum->line_count ? (channel ? AWC_PX : AWC_U)
                                : awc_component_field(component_of(spectrum));
}

bool awc_is_staggered(const awc_spectrum *spectrum, int channel) {
    return field_of(spectrum, channel) != AWC_U && !spectrum->owner->model.fourth;
}

static void multiply(double product[2], const double a[2], const double b[2]) {
    product[0] = a[0] * b[0] - a[1] * b[1];
    product[1] = a[0] * b[1] + a[1] * b[0];
}

/* By doubling, so that the products do not wait for each other. Fills up to a power of two. */
static void fill_phasors(double angle, const double turn[2], int count, double (*phasors)[2]) {
    double power[2] = {turn[0], turn[1]};
    phasors[0][0] = cos(angle);
    phasors[0][1] = sin(angle);
    for (int done = 1; done < count; done *= 2) {
        const double factor[2] = {power[0], power[1]};
        for (int row = 0; row < done; row++)
            multiply(phasors[done + row], (double[]){phasors[row][0], phasors[row][1]}, factor);
        multiply(power, factor, factor);
    }
}

/* The row of a sample's imaginary parts follows that of its real ones, and takes i times its
 * phasor. */
static void interleave(int count, double (*phasors)[2]) {
    for (int64_t row = count - 1; row >= 0; row--) {
        const double real = phasors[row][0], imaginary = phasors[row][1];
        phasors[2 * row][0] = phasors[2 * row + 1][1] = real;
        phasors[2 * row][1] = imaginary;
        phasors[2 * row + 1][0] = -imaginary;
    }
}

static void add_rows(awc_spectrum *spectrum, int channel) {
    const struct awc_fourier_kernels *kernels =
        awc_fourier_kernels_for(spectrum->owner->model.context.isa);
    const int end = (int)(spectrum->latest % spectrum->batch) + 1, first = end - spectrum->waiting;
    const double start = ((double)((spectrum->latest + 1 - end) * spectrum->every) -
                          0.5 * awc_is_staggered(spectrum, channel)) *
                         spectrum->owner->run.step;
    double phasors[2 * AWC_MAX_BATCH][2];
    for (int64_t f = 0; f < spectrum->transforms; f++) {
        fill_phasors(spectrum->omegas[f] * start, spectrum->turns[f], end, phasors);
        if (spectrum->parts == 2)
            interleave(end, phasors);
        kernels->accumulate(awc_spectrum_sums(spectrum, f, channel),
                            row_of(spectrum, channel, first), spectrum->width,
                            spectrum->parts * spectrum->waiting,
                            (const double(*)[2])phasors + spectrum->parts * first);
    }
}

void awc_spectrum_flush(awc_spectrum *spectrum) {
    for (int channel = 0; channel < spectrum->channels && spectrum->waiting > 0; channel++)
        add_rows(spectrum, channel);
    spectrum->waiting = 0;
}

/* Adds `factor` times a field to `count` points of a row. */
static awc_status gather(const awc_spectrum *spectrum, double *row, int field, double factor,
                         int64_t first, int64_t count) {
    const awc_maxwell *maxwell = spectrum->owner;
    double *values = row_of(spectrum, spectrum->channels, 0);
    if (factor == 0)
        return AWC_OK;
    AWC_TRY(maxwell->ops->sample(maxwell->engine, field, count,
                                 (const double(*)[2])spectrum->positions + first, values));
    for (int64_t i = 0; i < count; i++)
        row[first + i] += factor * values[i];
    return AWC_OK;
}

static awc_status take_row(const awc_spectrum *spectrum, int channel, int part, double *row) {
    const awc_progress *run = &spectrum->owner->run;
    /* The trapezoidal rule from t = 0, or the midpoint rule for leapfrog's p. */
    const double weight = run->step * (run->steps > 0 ? (double)spectrum->every
                                       : awc_is_staggered(spectrum, channel) ? 0
                                                                             : 0.5);
    memset(row, 0, (size_t)spectrum->points * sizeof *row);
    if (channel == 0) {
        const double factor =
            spectrum->line_count ? weight : weight * awc_component_sign(component_of(spectrum));
        AWC_TRY(gather(spectrum, row, part * AWC_IMAGINARY + field_of(spectrum, 0), factor, 0,
                       spectrum->points));
        return awc_taps_read(spectrum->owner, &spectrum->taps, part, factor, row);
    }
    for (int n = 0; n < spectrum->line_count; n++) {
        double normal[2];
        awc_span_normal(&spectrum->lines[n].span, normal);
        for (int a = 0; a < 2; a++)
            AWC_TRY(gather(spectrum, row, part * AWC_IMAGINARY + AWC_PX + a, -weight * normal[a],
                           spectrum->lines[n].first, spectrum->lines[n].count));
    }
    return AWC_OK;
}

static awc_status take_sample(awc_spectrum *spectrum) {
    const int64_t number = spectrum->owner->run.steps / spectrum->every;
    const int row = (int)(number % spectrum->batch);
    if (number != spectrum->latest + 1) /* one was lost to a failure */
        awc_spectrum_flush(spectrum);
    for (int channel = 0; channel < spectrum->channels; channel++)
        for (int part = 0; part < spectrum->parts; part++)
            AWC_TRY(take_row(spectrum, channel, part,
                             row_of(spectrum, channel, row) + part * spectrum->width));
    awc_ringdown_keep(spectrum, (const double *[]){row_of(spectrum, 0, row),
                                                   row_of(spectrum, spectrum->channels - 1, row)});
    spectrum->latest = number;
    spectrum->waiting++;
    if (row == spectrum->batch - 1)
        awc_spectrum_flush(spectrum);
    return AWC_OK;
}

awc_status awc_spectra_record(awc_maxwell *maxwell) {
    AWC_TRY(awc_ringdown_record(maxwell));
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        if (maxwell->run.steps % spectrum->every == 0)
            AWC_TRY(take_sample(spectrum));
    return AWC_OK;
}

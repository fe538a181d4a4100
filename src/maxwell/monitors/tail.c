/* From poles to the rest of a transform. */
#include "core/status.h"
#include "maxwell/monitors/ringdown.h"

#include <string.h>

awc_status awc_fit_amplitudes(awc_algebra *algebra, const awc_fit *fit, const awc_history *history,
                              awc_matrix *amplitudes) {
    int64_t first = 0;
    const awc_matrix samples = awc_history_between(history, fit->from, fit->to, &first);
    awc_matrix basis;
    AWC_TRY(awc_sample_poles(algebra, &fit->poles, (double)(first - fit->from),
                             (double)history->spacing, samples.rows, &basis));
    return awc_regress(algebra, basis, samples, amplitudes);
}

awc_status awc_fit_residual(awc_algebra *algebra, const awc_fit *fit, const awc_history *history,
                            awc_matrix amplitudes, int64_t from, awc_matrix *residual) {
    int64_t first = 0;
    const awc_matrix samples = awc_history_between(history, from, history->latest + 1, &first);
    const int64_t even = samples.rows + samples.rows % 2;
    awc_matrix basis, by_time;
    AWC_TRY(awc_sample_poles(algebra, &fit->poles, (double)(first - fit->from),
                             (double)history->spacing, even, &basis));
    AWC_TRY(awc_transpose(algebra, basis, even, &by_time));
    AWC_TRY(awc_matrix_create(algebra, even, samples.width, residual));
    awc_add_product(algebra, *residual, by_time, amplitudes);
    residual->rows = samples.rows;
    for (int64_t i = 0; i < samples.rows * samples.width; i++)
        residual->at[i] = samples.at[i] - residual->at[i];
    return AWC_OK;
}

static int64_t next_sample(const awc_spectrum *spectrum) {
    return (spectrum->owner->run.steps / spectrum->every + 1) * spectrum->every;
}

awc_status awc_tail_prepare(awc_algebra *algebra, const awc_fit *fit, const awc_spectrum *spectrum,
                            const awc_history *history, awc_tail *tail) {
    tail->spectrum = spectrum;
    for (int j = 0; j < fit->poles.count; j++) {
        const double complex rate = fit->poles.rates[j];
        const double complex next = cexp(rate * (double)(next_sample(spectrum) - fit->from));
        tail->next[j] = awc_squared(next) > 1e-60 ? next : 0;
        tail->factor[j] = cexp(rate * (double)spectrum->every);
    }
    return awc_fit_amplitudes(algebra, fit, history, &tail->amplitudes);
}

/* first (1 + ratio + ratio^2 + ...), kept finite on a lossless pole. */
static double complex series(double complex first, double complex ratio) {
    return awc_times(first, conj(1 - ratio)) * (1 / (awc_squared(1 - ratio) + 1e-40));
}

void awc_tail_sum(awc_algebra *algebra, const awc_tail *tail, int64_t frequency, double *sums) {
    const double *parts = tail->spectrum->turns[frequency];
    const double complex turn = parts[0] + parts[1] * I;
    double weights[2 * AWC_MAX_RANK][2];
    for (int64_t j = 0; j < tail->amplitudes.rows / 2; j++) {
        /* The real and imaginary parts of an oscillation, from it and its conjugate. */
        const double complex own = series(tail->next[j], awc_times(tail->factor[j], turn)),
                             mirror = series(conj(tail->next[j]),
                                             awc_times(conj(tail->factor[j]), turn));
        weights[2 * j][0] = creal(own + mirror) / 2;
        weights[2 * j][1] = cimag(own + mirror) / 2;
        weights[2 * j + 1][0] = cimag(own - mirror) / 2;
        weights[2 * j + 1][1] = creal(mirror - own) / 2;
    }
    algebra->work += AWC_SCALAR_WORK * 12 * (double)tail->amplitudes.rows;
    memset(sums, 0, 2 * (size_t)tail->amplitudes.width * sizeof *sums);
    awc_combine_rows(algebra, sums, tail->amplitudes, (const double(*)[2])weights);
}

double complex awc_tail_phase(const awc_spectrum *spectrum, int64_t frequency, int channel) {
    const double step = (double)next_sample(spectrum) - 0.5 * awc_is_staggered(spectrum, channel);
    return cexp(I * (spectrum->omegas[frequency] * step * spectrum->owner->run.step));
}

static awc_status complete(awc_algebra *algebra, const awc_fit *fit, awc_spectrum *spectrum) {
    const int64_t width = spectrum->width;
    awc_tail tail;
    awc_matrix rest;
    AWC_TRY(awc_tail_prepare(algebra, fit, spectrum, &spectrum->history, &tail));
    AWC_TRY(awc_matrix_create(algebra, 2, tail.amplitudes.width, &rest));
    awc_spectrum_flush(spectrum);
    memcpy(spectrum->completed, spectrum->sums,
           (size_t)(awc_spectrum_rows(spectrum) * width) * sizeof(double));
    for (int64_t f = 0; f < spectrum->transforms; f++) {
        awc_tail_sum(algebra, &tail, f, rest.at);
        for (int n = 0; n < spectrum->parts * spectrum->channels; n++) {
            const int channel = n % spectrum->channels;
            const double complex phase =
                awc_tail_phase(spectrum, f, channel) * (n < spectrum->channels ? 1 : I);
            const double *real = rest.at + n * width, *imaginary = real + rest.width;
            double *sums = awc_spectrum_sums(spectrum, f, channel);
            for (int64_t i = 0; i < spectrum->points; i++) {
                sums[i] += creal(phase) * real[i] - cimag(phase) * imaginary[i];
                sums[width + i] += cimag(phase) * real[i] + creal(phase) * imaginary[i];
            }
        }
    }
    return AWC_OK;
}

awc_status awc_complete_spectra(awc_algebra *algebra, awc_maxwell *maxwell, const awc_fit *fit) {
    awc_status status = awc_ringdown_make_room(maxwell);
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum && status == AWC_OK;
         spectrum = spectrum->next) {
        status = complete(algebra, fit, spectrum);
        awc_algebra_clear(algebra);
    }
    if (status != AWC_OK)
        awc_ringdown_drop(maxwell);
    return status;
}

/* The handle of a fitted material, and how good a fit the data allow. */
#include "analysis/material_fit.h"

#include "analysis/oscillators.h"
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* With no tolerance, the closest that a fit is taken. */
static const double FINEST = 1e-5, FINEST_LOSS_SHARE = 1e-3;

/* Errors as shares of the index. A poor one is warned of and the worst refused, unless they are a
 * few scatters at most; a bad one is always warned of. Published data of metals such as titanium
 * stray 3 % from any causal material. */
static const double POOR_SHARE = 0.005, BAD_SHARE = 0.02, WORST_SHARE = 0.1, SCATTERS = 3;

/* The factor between the fit's loss and the data's that is warned of. */
static const double POOR_LOSS = 1.5;

enum { FUNCTION_SAMPLES = 128, STENCIL = 5, WARNINGS = 3, MESSAGE_SIZE = 320 };

struct awc_material_fit {
    awc_context context;
    awc_oscillators sum; /* with frequencies over `top` */
    double top, rms, largest, scatter;
    awc_susceptibility terms[AWC_MAX_OSCILLATORS];
    int warning_count;
    awc_warning codes[WARNINGS];
    char messages[WARNINGS][MESSAGE_SIZE];
};

/* Returns the room for its message. */
static char *add_warning(awc_material_fit *fit, awc_warning code) {
    fit->codes[fit->warning_count] = code;
    return fit->messages[fit->warning_count++];
}

/* It also sorts samples, which start with their frequency. */
static int compare_numbers(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The fourth divided difference, which ignores a cubic, scaled so that it keeps the size of noise.
 */
static double roughness(const awc_index_sample *five) {
    double complex sum = 0;
    double squares = 0;
    for (int i = 0; i < STENCIL; i++) {
        double weight = 1;
        for (int j = 0; j < STENCIL; j++)
            weight /= j == i ? 1 : five[i].frequency - five[j].frequency;
        sum += weight * five[i].index;
        squares += weight * weight;
    }
    return cabs(sum) / sqrt(squares);
}

/* Rounding to the last printed digit leaves an error that may look smooth over a few rows. */
static double rounding_error(const awc_index_sample *samples, int64_t count) {
    for (int digits = 2; digits <= 6; digits++) {
        const double scale = pow(10, digits);
        int64_t whole = 0;
        while (whole < count && fabs(remainder(creal(samples[whole].index) * scale, 1)) < 1e-7)
            whole++;
        if (whole == count)
            return 1 / (scale * sqrt(12));
    }
    return 0;
}

/* The median keeps a few sharp features from counting as noise. */
static awc_status find_scatter(awc_material_fit *fit, const awc_index_sample *samples,
                               int64_t count) {
    const int64_t places = count - STENCIL + 1;
    if (places < 1)
        return AWC_OK;
    double *sizes = awc_alloc(&fit->context, places, sizeof *sizes), squares = 0;
    if (!sizes)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < places; i++) {
        sizes[i] = roughness(samples + i);
        squares += sizes[i] * sizes[i];
    }
    qsort(sizes, (size_t)places, sizeof *sizes, compare_numbers);
    fit->scatter = fmin(sqrt(squares / (double)places), 3 * sizes[places / 2]);
    fit->scatter = fmax(fit->scatter, rounding_error(samples, count));
    awc_free(&fit->context, sizes);
    return AWC_OK;
}

static awc_status take_samples(awc_material_fit *fit, awc_index_sample *samples,
                               const double *frequencies, const double *n, const double *k,
                               int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        const bool lacks_k = k && isnan(k[i]);
        const double loss = k && !lacks_k ? k[i] : 0;
        AWC_REQUIRE(frequencies[i] >= 1e-50 && frequencies[i] <= 1e50,
                    "frequencies[%" PRId64 "] is %g; it must be from 1e-50 to 1e50", i,
                    frequencies[i]);
        AWC_REQUIRE(n[i] >= 0 && n[i] <= 1e9 && loss >= 0 && loss <= 1e9,
                    "at wavelength %g, n is %g and k is %g; both must be from 0 to 1e9, as a "
                    "material cannot give gain",
                    1 / frequencies[i], n[i], loss);
        samples[i] = (awc_index_sample){frequencies[i], n[i] + I * loss, lacks_k};
    }
    qsort(samples, (size_t)count, sizeof *samples, compare_numbers);
    fit->top = samples[count - 1].frequency;
    AWC_REQUIRE(fit->top <= 1e9 * samples->frequency,
                "the frequencies run from %g to %g; they must lie within a factor of 1e9",
                samples->frequency, fit->top);
    for (int64_t i = 0; i < count; i++) {
        samples[i].frequency /= fit->top;
        AWC_REQUIRE(i == 0 || samples[i].frequency > samples[i - 1].frequency,
                    "the frequency %g occurs twice; each must be given once",
                    samples[i].frequency * fit->top);
    }
    return AWC_OK;
}

/* An unknown k is taken from the nearest sample before or else after it, since a jump to 0 would
 * cost terms. */
static void fill_in_loss(awc_index_sample *samples, int64_t count) {
    int64_t known = 0;
    while (known + 1 < count && samples[known].lacks_k)
        known++;
    for (int64_t i = 0; i < count; i++) {
        known = samples[i].lacks_k ? known : i;
        samples[i].index = creal(samples[i].index) + I * cimag(samples[known].index);
    }
}

static void review_loss(awc_material_fit *fit, const awc_index_sample *samples, int64_t count) {
    int64_t worst = 0, first = count, last = 0;
    if (awc_oscillators_loss_ratio(&fit->sum, samples, count, &worst) > POOR_LOSS) {
        const awc_index_sample *at = &samples[worst];
        const double complex got = awc_oscillators_index(&fit->sum, at->frequency);
        snprintf(add_warning(fit, AWC_WARNING_FIT_LOSS), MESSAGE_SIZE,
                 "the fitted loss is not the data's: at wavelength %.4g the fit has n = %.4g and "
                 "k = %.2g, and the data n = %.4g and k = %.2g. Fit a narrower band, or one "
                 "wavelength, where absorption matters",
                 1 / (at->frequency * fit->top), creal(got), fabs(cimag(got)), creal(at->index),
                 cimag(at->index));
    }
    for (int64_t i = 0; i < count; i++)
        if (samples[i].lacks_k) {
            first = first < i ? first : i;
            last = i;
        }
    if (first < count)
        snprintf(add_warning(fit, AWC_WARNING_LOSS_UNKNOWN), MESSAGE_SIZE,
                 "the data give n but no k at wavelengths from %.4g to %.4g, so k is taken as %.2g "
                 "there; use other data if absorption matters",
                 1 / (samples[last].frequency * fit->top),
                 1 / (samples[first].frequency * fit->top), cimag(samples[first].index));
}

static void list_terms(awc_material_fit *fit) {
    for (int t = 0; t < fit->sum.count; t++) {
        const double strength = fit->sum.terms[t].strength, *rates = fit->sum.terms[t].rates;
        /* Free electrons are given by their plasma frequency. */
        fit->terms[t] = rates[0] > 0
                            ? (awc_susceptibility){AWC_LORENTZ, strength / (rates[0] * rates[0]),
                                                   rates[0] * fit->top, rates[1] * fit->top}
                            : (awc_susceptibility){AWC_DRUDE, 1, sqrt(strength) * fit->top,
                                                   rates[1] * fit->top};
    }
}

static awc_status fit_samples(awc_material_fit *fit, awc_index_sample *samples, int64_t count,
                              double tolerance) {
    fill_in_loss(samples, count);
    AWC_TRY(find_scatter(fit, samples, count));
    double complex mean = 0;
    for (int64_t i = 0; i < count; i++)
        mean += samples[i].index / (double)count;
    const double goal =
        tolerance > 0 ? tolerance : fmax(fit->scatter, FINEST + FINEST_LOSS_SHARE * cimag(mean));
    AWC_TRY(awc_oscillators_fit(&fit->context, samples, count, goal, &fit->sum));
    fit->rms = awc_oscillators_error(&fit->sum, samples, count);
    for (int64_t i = 0; i < count; i++)
        fit->largest = fmax(fit->largest, awc_oscillators_error(&fit->sum, samples + i, 1));
    const double allowed =
        tolerance > 0 ? tolerance : fmax(WORST_SHARE * cabs(mean), SCATTERS * fit->scatter);
    if (!(fit->rms <= allowed))
        return AWC_FAIL(AWC_ERROR_NUMERIC,
                        "the closest passive fit that was found misses the index by %.3g, where "
                        "%.3g is allowed and the data scatter by %.2g; narrow the band or give a "
                        "larger tolerance",
                        fit->rms, allowed, fit->scatter);
    const double excused = fmin(SCATTERS * fit->scatter, BAD_SHARE * cabs(mean));
    if (tolerance == 0 && fit->rms > fmax(POOR_SHARE * cabs(mean), excused))
        snprintf(add_warning(fit, AWC_WARNING_FIT_ERROR), MESSAGE_SIZE,
                 "the closest passive fit that was found misses the index by %.2g, or %.1f %%, and "
                 "by up to %.2g, while the data scatter by %.2g; narrow the band, or accept that "
                 "with a tolerance",
                 fit->rms, 100 * fit->rms / cabs(mean), fit->largest, fit->scatter);
    review_loss(fit, samples, count);
    list_terms(fit);
    return AWC_OK;
}

awc_status awc_material_fit_create(const awc_context *context, const double *frequencies,
                                   const double *n, const double *k, int64_t count,
                                   double tolerance, awc_material_fit **fit) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(frequencies);
    AWC_REQUIRE_POINTER(n);
    AWC_REQUIRE_RANGE(count, 1, INT32_MAX);
    AWC_REQUIRE(tolerance >= 0 && isfinite(tolerance),
                "tolerance is %g; it must be above 0, or 0 for the data's own scatter", tolerance);
    AWC_REQUIRE_POINTER(fit);
    const awc_context own = awc_context_resolve(context);
    awc_material_fit *made = awc_alloc(&own, 1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    made->context = own;
    awc_index_sample *samples = awc_alloc(&own, count, sizeof *samples);
    awc_status status =
        samples ? take_samples(made, samples, frequencies, n, k, count) : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = fit_samples(made, samples, count, tolerance);
    awc_free(&own, samples);
    if (status == AWC_OK)
        *fit = made;
    else
        awc_material_fit_destroy(made);
    return status;
}

awc_status awc_material_check_band(double low, double high) {
    AWC_REQUIRE(low > 0 && low <= high && isfinite(high),
                "the band is from %g to %g; these frequencies must be finite, above 0 and in order",
                low, high);
    return AWC_OK;
}

awc_status awc_material_fit_function(const awc_context *context, awc_index_fn index,
                                     const void *subject, double low, double high, double tolerance,
                                     awc_material_fit **fit) {
    double frequencies[FUNCTION_SAMPLES], n[FUNCTION_SAMPLES], k[FUNCTION_SAMPLES];
    const int count = high > (1 + 1e-9) * low ? FUNCTION_SAMPLES : 1;
    for (int i = 0; i < count; i++) {
        double complex value = 0;
        frequencies[i] = low * pow(high / low, i / (FUNCTION_SAMPLES - 1.0));
        AWC_TRY(index(frequencies[i], subject, &value));
        n[i] = creal(value);
        k[i] = cimag(value);
    }
    return awc_material_fit_create(context, frequencies, n, k, count, tolerance, fit);
}

void awc_material_fit_destroy(awc_material_fit *fit) {
    if (fit)
        awc_free(&fit->context, fit);
}

awc_material awc_material_fit_get_material(const awc_material_fit *fit) {
    return fit ? (awc_material){fit->sum.permittivity, 0, fit->sum.count, fit->terms}
               : awc_dielectric(NAN);
}

awc_status awc_material_fit_get_index(const awc_material_fit *fit, double frequency, double *n,
                                      double *k) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(fit);
    AWC_REQUIRE_POSITIVE(frequency);
    AWC_REQUIRE_POINTER(n);
    const double complex index = awc_oscillators_index(&fit->sum, frequency / fit->top);
    if (!isfinite(cabs(index)))
        return AWC_FAIL(AWC_ERROR_NUMERIC, "the index is infinite at frequency %g", frequency);
    *n = creal(index);
    if (k)
        *k = fabs(cimag(index));
    return AWC_OK;
}

awc_status awc_material_fit_get_errors(const awc_material_fit *fit, double *rms, double *largest,
                                       double *scatter) {
    AWC_REQUIRE_POINTER(fit);
    if (rms)
        *rms = fit->rms;
    if (largest)
        *largest = fit->largest;
    if (scatter)
        *scatter = fit->scatter;
    return AWC_OK;
}

awc_status awc_material_fit_count_warnings(const awc_material_fit *fit, int64_t *count) {
    AWC_REQUIRE_POINTER(fit);
    AWC_REQUIRE_POINTER(count);
    *count = fit->warning_count;
    return AWC_OK;
}

awc_status awc_material_fit_get_warning(const awc_material_fit *fit, int64_t index,
                                        awc_warning *code, const char **message) {
    AWC_REQUIRE_POINTER(fit);
    AWC_REQUIRE_RANGE(index, 0, fit->warning_count - 1);
    if (code)
        *code = fit->codes[index];
    if (message)
        *message = fit->messages[index];
    return AWC_OK;
}

/* Fitting eps(f) = permittivity + sum of strength / (frequency^2 - f^2 - i f damping) to indices.
 *
 * With no strength below 0 the sum is passive whatever the data. Oscillators are added one at a
 * time, and after each all are moved by variable projection (Golub and Pereyra, with Kaufman's
 * Jacobian): the strengths are linear, so only frequencies and dampings are searched for. */
#ifndef AWC_ANALYSIS_OSCILLATORS_H
#define AWC_ANALYSIS_OSCILLATORS_H

#include "core/context.h"

#include <complex.h>
#include <stdbool.h>

enum { AWC_MAX_OSCILLATORS = 12 };

typedef struct awc_index_sample {
    double frequency;
    double complex index;
    bool lacks_k; /* so that its k is only a stand-in */
} awc_index_sample;

typedef struct awc_oscillators {
    double permittivity;
    int count;
    struct awc_oscillator {
        double strength;
        double rates[2]; /* its frequency, 0 for free electrons, and its damping */
    } terms[AWC_MAX_OSCILLATORS];
} awc_oscillators;

double complex awc_oscillators_index(const awc_oscillators *sum, double frequency);

/* The root mean square of the errors in the index. */
double awc_oscillators_error(const awc_oscillators *sum, const awc_index_sample *samples,
                             int64_t count);

/* The largest factor, 1 or more, between the fit's loss nk and a sample's. `worst` may be NULL. */
double awc_oscillators_loss_ratio(const awc_oscillators *sum, const awc_index_sample *samples,
                                  int64_t count, int64_t *worst);

/* Takes as few as bring the error to `goal` and the loss near the samples', or else as many as
 * help. Frequencies rise to 1. */
awc_status awc_oscillators_fit(const awc_context *context, const awc_index_sample *samples,
                               int64_t count, double goal, awc_oscillators *sum);

#endif

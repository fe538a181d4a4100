/* The monitors' results in reverse. Each function takes an objective's derivatives by a result, as
 * awc/adjoint.h has them, and adds to the g for which dJ = Re(sum of g d(transform)). These are
 * laid out as [frequency][channel][point]. The simulation has started. */
#ifndef AWC_MAXWELL_MONITORS_TRANSPOSE_H
#define AWC_MAXWELL_MONITORS_TRANSPOSE_H

#include "maxwell/monitors/monitors.h"

#include <complex.h>

static inline int64_t awc_transposed_row(const awc_spectrum *spectrum) {
    return spectrum->channels * spectrum->points;
}

/* NULL stands for zeros. */
static inline double complex awc_conjugate_pair(const double *pairs, int64_t i) {
    return pairs ? pairs[2 * i] - pairs[2 * i + 1] * I : 0;
}

static inline bool awc_all_zero(const double complex *values, int64_t count) {
    while (count > 0 && values[count - 1] == 0)
        count--;
    return count == 0;
}

typedef struct awc_waves_transpose {
    const double *forward, *backward;
    double complex *out;
} awc_waves_transpose;

/* The factor of the integral that channel 0 or 1 enters, if waves are their sum and difference. */
static inline double complex awc_waves_factor(const awc_waves_transpose *by, int64_t f,
                                              int channel) {
    return awc_conjugate_pair(by->forward, f) +
           (channel ? -1 : 1) * awc_conjugate_pair(by->backward, f);
}

typedef awc_status (*awc_waves_transpose_fn)(awc_flux *flux, int number,
                                             const awc_waves_transpose *by);

/* flux.c */
awc_status awc_flux_transpose_mode(awc_flux *flux, int mode, const awc_waves_transpose *by);
void awc_flux_transpose_power(awc_flux *flux, const double *derivative, double complex *out);

/* orders.c */
awc_status awc_flux_transpose_order(awc_flux *flux, int order, const awc_waves_transpose *by);

/* Of far fields at angles, or else of a component at points. */
typedef struct awc_far_transpose {
    const double *angles, *points;
    awc_component component;
    int64_t count;
    const double *derivative;
} awc_far_transpose;

/* far_field.c: `out` is for the one frequency. */
awc_status awc_flux_transpose_far(awc_flux *flux, int64_t index, const awc_far_transpose *by,
                                  double complex *out);

#endif

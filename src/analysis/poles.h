/* The damped oscillations that many real signals share, by dynamic mode decomposition.
 *
 * All signals at a few instants make one state. While only resonances ring, the states span few
 * dimensions, and one matrix takes each to the next; its eigenvalues are the poles. Unlike a fit to
 * one signal, this tells the two halves of a split resonance apart by their shapes, long before
 * they have beaten. The two parts of a complex signal are simply two signals. */
#ifndef AWC_ANALYSIS_POLES_H
#define AWC_ANALYSIS_POLES_H

#include "analysis/dense.h"

enum { AWC_MAX_RANK = 192 };

/* Each stands for the real and the imaginary part of exp(rate t). None grows. */
typedef struct awc_poles {
    int count;
    double complex rates[AWC_MAX_RANK];
} awc_poles;

/* Sums of squares over one instant's signals. */
typedef struct awc_floors {
    double silence; /* what is weaker is left out */
    double noise;   /* what is weaker is left out if it looks like noise */
} awc_floors;

/* `signals` has a row for each of 8 or more instants, `interval` apart. */
awc_status awc_find_poles(awc_algebra *algebra, awc_matrix signals, double interval,
                          awc_floors floors, awc_poles *poles);

/* Makes two rows for each pole, with its values at `count` times from `first` on. */
awc_status awc_sample_poles(awc_algebra *algebra, const awc_poles *poles, double first,
                            double interval, int64_t count, awc_matrix *basis);

/* Without the care for infinities that makes the operator slow. */
static inline double complex awc_times(double complex a, double complex b) {
    return (creal(a) * creal(b) - cimag(a) * cimag(b)) +
           (creal(a) * cimag(b) + cimag(a) * creal(b)) * I;
}

static inline double awc_squared(double complex a) {
    return creal(a) * creal(a) + cimag(a) * cimag(a);
}

#endif

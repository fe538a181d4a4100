/* The matrix pencil method: a sequence as a sum of amplitude exp(rate n). */
#ifndef AWC_ANALYSIS_PENCIL_H
#define AWC_ANALYSIS_PENCIL_H

#include "analysis/lapack.h"

typedef struct awc_exponential {
    double complex rate, amplitude;
    double error; /* of the rate */
} awc_exponential;

typedef struct awc_pencil {
    int count;
    awc_exponential terms[AWC_MAX_COLUMNS];
    double unexplained; /* the mean square of what is left */
} awc_pencil;

/* Needs 16 values or more. Terms with a mean square below `silence` are left out. */
awc_status awc_pencil_fit(const awc_context *context, const double complex *values, int count,
                          double silence, awc_pencil *pencil);

#endif

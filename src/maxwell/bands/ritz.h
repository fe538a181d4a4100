/* The eigenvalues of a Hermitian operator A on the span of some sequences of vectors, in each of
 * which A v[n] = (v[n - 1] + v[n + 1]) / 2. Their inner products are all that this takes. */
#ifndef AWC_MAXWELL_BANDS_RITZ_H
#define AWC_MAXWELL_BANDS_RITZ_H

#include "core/context.h"
#include "maxwell/bands/watch.h"

#include <complex.h>

/* Vector n of sequence s has the number n * `sequences` + s. */
typedef struct awc_krylov {
    int sequences, length;
    const double complex *products; /* [i * vectors + j]: conj(vector i) . vector j */
} awc_krylov;

typedef struct awc_ritz_value {
    double value;
    double residual; /* the square of |A y - value y|, for its unit vector y */
} awc_ritz_value;

/* Gives the `count` largest, falling. The k-th is never above the operator's own k-th. Those that
 * the span is too small for are -1, with an infinite residual. */
awc_status awc_find_ritz_values(const awc_context *context, const awc_watch *watch,
                                const awc_krylov *space, int count, awc_ritz_value *values);

#endif

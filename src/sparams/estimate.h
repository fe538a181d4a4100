/* The limit of a sequence of S-matrices on ever finer grids, and how far off it may be. */
#ifndef AWC_SPARAMS_ESTIMATE_H
#define AWC_SPARAMS_ESTIMATE_H

#include <complex.h>
#include <stdint.h>

enum { AWC_KEPT_GRIDS = 3 };

typedef struct awc_sequence {
    int64_t channels, frequencies;
    int grids;                         /* so far */
    double complex *s[AWC_KEPT_GRIDS]; /* the finest first */
    double floor;                      /* an error of the amplitudes that refining does not show */
} awc_sequence;

typedef struct awc_estimate {
    double complex *s;
    double *power, *distance; /* the errors of |S|² and of S */
    double worst;             /* of `power` */
} awc_estimate;

void awc_estimate_limit(const awc_sequence *sequence, awc_estimate *estimate);

#endif

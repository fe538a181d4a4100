/* The row loops of the dense transforms and derivatives. */
#ifndef AWC_KERNELS_DENSE_H
#define AWC_KERNELS_DENSE_H

#include "kernels/dispatch.h"

enum { AWC_MAX_TERMS = 17 };

/* A weighted sum of the values at fixed offsets in memory from a point. */
typedef struct awc_terms {
    int count;
    int64_t offset[AWC_MAX_TERMS];
    double weight[AWC_MAX_TERMS];
} awc_terms;

/* A lifting step: `own` times a point, plus weight[k] times each of the two points 2k + 1 away. */
typedef struct awc_lift {
    int order;
    double own, weight[4];
} awc_lift;

/* A run of points to read, and where their results go, which may be the same place. */
typedef struct awc_run {
    double *to;
    const double *from;
    int64_t to_stride, from_stride, length;
} awc_run;

struct awc_dense_kernels {
    /* Sums at least one term at each point of the run. */
    void (*combine)(const awc_terms *terms, const awc_run *run);
    /* Lifts each point of a run whose `from_stride` is twice that of its line. With a `to_stride`
     * of 2 from a contiguous line, the double after each result is rewritten unchanged. */
    void (*lift)(const awc_lift *lift, const awc_run *run);
    /* Zeroes magnitudes below `threshold`, and returns how many values were not below it. */
    int64_t (*threshold)(double *values, int64_t stride, int64_t length, double threshold);
};

AWC_DECLARE_KERNELS(awc_dense_kernels)

#endif

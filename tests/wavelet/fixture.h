/* Random plans and arrays for the tests of the dense toolbox. */
#ifndef AWC_TESTS_WAVELET_FIXTURE_H
#define AWC_TESTS_WAVELET_FIXTURE_H

#include "support/testing.h"
#include "wavelet/plan.h"

/* A plan with the same boundary on every axis. */
awc_wavelet *make_plan(int dimension, const int64_t *sizes, int levels, int order, int lifting,
                       awc_boundary boundary);

/* A plan of about `points` at the most, with everything else drawn at random. */
awc_wavelet *random_plan(uint64_t *seed, int64_t points);

int64_t count_points(const awc_wavelet *plan);

/* The indices of a point, from its place in C order; and that order's stride along an axis. */
void unravel(const awc_wavelet *plan, int64_t point, int64_t index[3]);
int64_t c_stride(const awc_wavelet *plan, int axis);

/* Arrays in C order, which the caller frees. Random values lie between -1 and 1. */
double *zeros(const awc_wavelet *plan);
double *random_values(const awc_wavelet *plan, uint64_t *seed);
double *duplicate(const awc_wavelet *plan, const double *values);

/* The factor by which each coefficient counts against a threshold. It fails unless that is 1 away
 * from the far ends of one-sided axes of irregular size, and at least 1 everywhere. */
double *gains_of(const awc_wavelet *plan);

double largest_difference(const awc_wavelet *plan, const double *a, const double *b);

/* A stencil applied along one axis, at a point of an array in C order. */
double apply_stencil(const awc_wavelet *plan, const awc_stencil *stencil, int axis,
                     const double *values, int64_t point);

/* A copy of an array with its axes in random order and direction, and NaN in random gaps. */
typedef struct scattered {
    double *block, *data;
    int64_t length, strides[3];
} scattered;

scattered scatter_values(const awc_wavelet *plan, const double *values, uint64_t *seed);

/* Copies it back into C order, checks that the gaps are untouched, and frees it. */
void gather_values(const awc_wavelet *plan, scattered *array, double *values);

#endif

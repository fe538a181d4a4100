/* Random masks, and the dense flags in C order that the tests model them by. */
#ifndef AWC_TESTS_MASK_MASKS_H
#define AWC_TESTS_MASK_MASKS_H

#include "awc/sparse.h"
#include "wavelet/fixture.h"

/* Zeroed memory, which the caller frees. */
void *items(int64_t count, size_t size);

/* Up to `most` points, spread over all levels. The caller destroys the mask. */
awc_mask *random_mask(const awc_wavelet *plan, uint64_t *seed, int64_t most);

/* The caller frees these. */
unsigned char *flags_of(const awc_wavelet *plan, const awc_mask *mask);
double *values_on(awc_mask *mask, const double *dense);

/* Checks that a mask holds just the flagged points. */
void expect_points(const awc_wavelet *plan, const awc_mask *mask, const unsigned char *flags);

int64_t ravel(const awc_wavelet *plan, const int64_t index[3]);
int level_of(const awc_wavelet *plan, const int64_t index[3]);

#endif

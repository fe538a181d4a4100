/* Kernels that apply a sparse matrix along one axis of planes of doubles. */
#ifndef AWC_KERNELS_RESAMPLE_H
#define AWC_KERNELS_RESAMPLE_H

#include "kernels/dispatch.h"
#include "kernels/plane.h"

#include <stdint.h>

typedef struct awc_matrix_entry {
    int64_t column;
    double weight;
} awc_matrix_entry;

/* Row r has the entries from start[r] up to start[r + 1]. */
typedef struct awc_sparse_matrix {
    int64_t rows, columns;
    int64_t *start;
    awc_matrix_entry *entries;
} awc_sparse_matrix;

/* With `add`, each adds its result to `out`. */
struct awc_resample_kernels {
    /* Multiplies a column of planes, as rows of 16 values, by the matrix. */
    void (*multiply)(double *out, const awc_sparse_matrix *matrix, const double *in, bool add);
    void (*transpose)(double *out, const double *plane, bool add);
};

AWC_DECLARE_KERNELS(awc_resample_kernels)

#endif

/* Real dense linear algebra for fits made during a run. Their outcome decides when the run stops,
 * so they cannot use LAPACK, which is optional and whose bits may depend on its own threads. */
#ifndef AWC_ANALYSIS_DENSE_H
#define AWC_ANALYSIS_DENSE_H

#include "core/context.h"

#include <complex.h>
#include <stdbool.h>

/* Stored by rows. A right-hand factor's width is padded with awc_padded(). */
typedef struct awc_matrix {
    double *at;
    int64_t rows, width;
} awc_matrix;

/* Makes matrices that are freed together, and counts the work done on them. */
typedef struct awc_algebra {
    const awc_context *context;
    struct awc_algebra_block *blocks;
    double work; /* in multiply-adds of the vector kernel */
} awc_algebra;

/* What a scalar multiply-add counts as. */
enum { AWC_SCALAR_WORK = 6 };

static inline double *awc_row(awc_matrix matrix, int64_t row) {
    return matrix.at + row * matrix.width;
}

static inline awc_matrix awc_rows(awc_matrix matrix, int64_t first, int64_t count) {
    return (awc_matrix){awc_row(matrix, first), count, matrix.width};
}

int64_t awc_padded(int64_t width);

/* Zeroed, with its width padded. */
awc_status awc_matrix_create(awc_algebra *algebra, int64_t rows, int64_t width, awc_matrix *matrix);

/* Frees every matrix made so far. */
void awc_algebra_clear(awc_algebra *algebra);

/* Adds the rows of `right`, each times a pair of weights, to the two rows at `sums`. */
void awc_combine_rows(awc_algebra *algebra, double *sums, awc_matrix right,
                      const double (*weights)[2]);

/* Adds left times right to `sums`. The rows of `left` are even in number. */
void awc_add_product(awc_algebra *algebra, awc_matrix sums, awc_matrix left, awc_matrix right);

/* Of the first `columns` columns. */
awc_status awc_transpose(awc_algebra *algebra, awc_matrix matrix, int64_t columns,
                         awc_matrix *transposed);

/* Least squares: makes the `weights` with which the rows of `basis`, an even number, best give each
 * column of `values`. A faint ridge copes with rows that depend on each other. */
awc_status awc_regress(awc_algebra *algebra, awc_matrix basis, awc_matrix values,
                       awc_matrix *weights);

/* The eigenvalues of a square matrix, which is overwritten. Of a conjugate pair it gives the one
 * above the real axis. Returns how many it gave, or 0 if the iteration failed. */
int awc_real_eigenvalues(awc_algebra *algebra, awc_matrix matrix, double complex *values);

#endif

#include "analysis/dense.h"

#include "core/memory.h"
#include "core/status.h"
#include "kernels/fourier.h"

#include <math.h>

/* Of each diagonal entry of the normal equations: just above their rounding. */
static const double RIDGE = 1e-13;

struct awc_algebra_block {
    struct awc_algebra_block *next;
    _Alignas(64) double values[];
};

int64_t awc_padded(int64_t width) {
    return (width + AWC_FOURIER_PADDING - 1) / AWC_FOURIER_PADDING * AWC_FOURIER_PADDING;
}

awc_status awc_matrix_create(awc_algebra *algebra, int64_t rows, int64_t width,
                             awc_matrix *matrix) {
    const int64_t count = rows * awc_padded(width);
    struct awc_algebra_block *block = awc_alloc(
        algebra->context, count + (int64_t)(sizeof *block / sizeof(double)), sizeof(double));
    if (!block)
        return AWC_ERROR_MEMORY;
    block->next = algebra->blocks;
    algebra->blocks = block;
    algebra->work += AWC_SCALAR_WORK * (double)count;
    *matrix = (awc_matrix){block->values, rows, awc_padded(width)};
    return AWC_OK;
}

void awc_algebra_clear(awc_algebra *algebra) {
    while (algebra->blocks) {
        struct awc_algebra_block *block = algebra->blocks;
        algebra->blocks = block->next;
        awc_free(algebra->context, block);
    }
}

void awc_combine_rows(awc_algebra *algebra, double *sums, awc_matrix right,
                      const double (*weights)[2]) {
    enum { BATCH = 32 }; /* rows that the cache follows at once */
    const struct awc_fourier_kernels *kernels = awc_fourier_kernels_for(algebra->context->isa);
    for (int64_t first = 0; first < right.rows; first += BATCH)
        kernels->accumulate(sums, awc_row(right, first), right.width,
                            (int)(right.rows - first < BATCH ? right.rows - first : BATCH),
                            weights + first);
    algebra->work += 2 * (double)right.rows * (double)right.width;
}

void awc_add_product(awc_algebra *algebra, awc_matrix sums, awc_matrix left, awc_matrix right) {
    enum { BATCH = 32 };
    double weights[BATCH][2];
    for (int64_t first = 0; first < right.rows; first += BATCH) {
        const int64_t count = right.rows - first < BATCH ? right.rows - first : BATCH;
        for (int64_t i = 0; i < left.rows; i += 2) {
            for (int64_t k = 0; k < count; k++) {
                weights[k][0] = awc_row(left, i)[first + k];
                weights[k][1] = awc_row(left, i + 1)[first + k];
            }
            awc_combine_rows(algebra, awc_row(sums, i), awc_rows(right, first, count),
                             (const double(*)[2])weights);
        }
    }
}

awc_status awc_transpose(awc_algebra *algebra, awc_matrix matrix, int64_t columns,
                         awc_matrix *transposed) {
    AWC_TRY(awc_matrix_create(algebra, columns, matrix.rows, transposed));
    for (int64_t i = 0; i < matrix.rows; i++)
        for (int64_t j = 0; j < columns; j++)
            awc_row(*transposed, j)[i] = awc_row(matrix, i)[j];
    return AWC_OK;
}

static void subtract(double *restrict from, double factor, const double *restrict row,
                     int64_t count) {
    for (int64_t i = 0; i < count; i++)
        from[i] -= factor * row[i];
}

/* Gaussian elimination of a positive semidefinite system. An unknown that the others leave no
 * room for becomes 0. */
static void solve(awc_matrix gram, awc_matrix sides, double *least) {
    const int64_t order = gram.rows;
    for (int64_t j = 0; j < order; j++) {
        least[j] = RIDGE * awc_row(gram, j)[j];
        awc_row(gram, j)[j] += least[j];
    }
    for (int64_t j = 0; j < order; j++) {
        double *row = awc_row(gram, j);
        row[j] = row[j] > least[j] / 2 ? 1 / row[j] : 0;
        for (int64_t i = j + 1; i < order; i++) {
            subtract(awc_row(gram, i) + i, row[i] * row[j], row + i, order - i);
            subtract(awc_row(sides, i), row[i] * row[j], awc_row(sides, j), sides.width);
        }
    }
    for (int64_t j = order - 1; j >= 0; j--) {
        const double *row = awc_row(gram, j);
        for (int64_t i = j + 1; i < order; i++)
            subtract(awc_row(sides, j), row[i], awc_row(sides, i), sides.width);
        for (int64_t i = 0; i < sides.width; i++)
            awc_row(sides, j)[i] *= row[j];
    }
}

awc_status awc_regress(awc_algebra *algebra, awc_matrix basis, awc_matrix values,
                       awc_matrix *weights) {
    awc_matrix transposed, gram, least;
    AWC_TRY(awc_transpose(algebra, basis, values.rows, &transposed));
    AWC_TRY(awc_matrix_create(algebra, basis.rows, basis.rows, &gram));
    AWC_TRY(awc_matrix_create(algebra, 1, basis.rows, &least));
    AWC_TRY(awc_matrix_create(algebra, basis.rows, values.width, weights));
    awc_add_product(algebra, gram, basis, transposed);
    awc_add_product(algebra, *weights, basis, values);
    solve(gram, *weights, least.at);
    const double order = (double)basis.rows;
    algebra->work += AWC_SCALAR_WORK * order * order * (order / 6 + (double)values.width) / 2;
    return AWC_OK;
}

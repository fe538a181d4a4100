/* The dense linear algebra of the resonance fit. Matrices are stored by columns. */
#ifndef AWC_ANALYSIS_LAPACK_H
#define AWC_ANALYSIS_LAPACK_H

#include "core/context.h"

#include <complex.h>

enum { AWC_MAX_COLUMNS = 64 };

/* Each gives AWC_ERROR_NUMERIC for input that is not finite, which LAPACK would exit on, and
 * overwrites its matrix. Orders and column counts are from 1 to AWC_MAX_COLUMNS. */

/* Leaves the eigenvectors in `matrix`, by rising eigenvalue. */
awc_status awc_hermitian_eigen(int order, double complex *matrix, double *values);

awc_status awc_eigenvalues(int order, double complex *matrix, double complex *values);

/* Leaves the solutions in the first rows of `sides`, and their residuals, rotated, below. */
awc_status awc_least_squares(int rows, int columns, double complex *matrix, int side_count,
                             double complex *sides);

/* AWC_ERROR_UNSUPPORTED in a build without LAPACK, as from all of the above. */
awc_status awc_lapack_available(void);

#endif

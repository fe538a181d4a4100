#include "analysis/lapack.h"

#include "core/status.h"

#include <math.h>

#ifdef AWC_HAVE_LAPACK

/* Fortran passes the length of each string after the other arguments. */
void zheev_(const char *job, const char *half, const int *order, double complex *matrix,
            const int *leading, double *values, double complex *work, const int *work_size,
            double *real_work, int *info, size_t job_length, size_t half_length);
void zgeev_(const char *left_job, const char *right_job, const int *order, double complex *matrix,
            const int *leading, double complex *values, double complex *left,
            const int *left_leading, double complex *right, const int *right_leading,
            double complex *work, const int *work_size, double *real_work, int *info,
            size_t left_length, size_t right_length);
void zgels_(const char *transpose, const int *rows, const int *columns, const int *side_count,
            double complex *matrix, const int *leading, double complex *sides,
            const int *sides_leading, double complex *work, const int *work_size, int *info,
            size_t transpose_length);

enum { WORK_SIZE = 4 * AWC_MAX_COLUMNS };

static awc_status check_finite(const double complex *values, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        if (!isfinite(creal(values[i])) || !isfinite(cimag(values[i])))
            return AWC_FAIL(AWC_ERROR_NUMERIC, "the resonance fit met a value that is not finite");
    return AWC_OK;
}

static awc_status outcome(const char *routine, int info) {
    return info ? AWC_FAIL(AWC_ERROR_NUMERIC, "the resonance fit failed: %s returned %d", routine,
                           info)
                : AWC_OK;
}

awc_status awc_hermitian_eigen(int order, double complex *matrix, double *values) {
    AWC_TRY(check_finite(matrix, (int64_t)order * order));
    double complex work[WORK_SIZE];
    double real_work[WORK_SIZE];
    int info = 0;
    zheev_("V", "U", &order, matrix, &order, values, work, &(int){WORK_SIZE}, real_work, &info, 1,
           1);
    return outcome("zheev", info);
}

awc_status awc_eigenvalues(int order, double complex *matrix, double complex *values) {
    AWC_TRY(check_finite(matrix, (int64_t)order * order));
    double complex work[WORK_SIZE];
    double complex unused = 0;
    double real_work[WORK_SIZE];
    int info = 0;
    zgeev_("N", "N", &order, matrix, &order, values, &unused, &order, &unused, &order, work,
           &(int){WORK_SIZE}, real_work, &info, 1, 1);
    return outcome("zgeev", info);
}

awc_status awc_least_squares(int rows, int columns, double complex *matrix, int side_count,
                             double complex *sides) {
    AWC_TRY(check_finite(matrix, (int64_t)rows * columns));
    AWC_TRY(check_finite(sides, (int64_t)rows * side_count));
    double complex work[WORK_SIZE];
    int info = 0;
    zgels_("N", &rows, &columns, &side_count, matrix, &rows, sides, &rows, work, &(int){WORK_SIZE},
           &info, 1);
    return outcome("zgels", info);
}

awc_status awc_lapack_available(void) {
    return AWC_OK;
}

#else

awc_status awc_lapack_available(void) {
    return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "fitting resonances needs LAPACK, which this build of "
                                           "libawc lacks; configure it with -Dlapack=enabled");
}

awc_status awc_hermitian_eigen(int order, double complex *matrix, double *values) {
    (void)order, (void)matrix, (void)values;
    return awc_lapack_available();
}

awc_status awc_eigenvalues(int order, double complex *matrix, double complex *values) {
    (void)order, (void)matrix, (void)values;
    return awc_lapack_available();
}

awc_status awc_least_squares(int rows, int columns, double complex *matrix, int side_count,
                             double complex *sides) {
    (void)rows, (void)columns, (void)matrix, (void)side_count, (void)sides;
    return awc_lapack_available();
}

#endif

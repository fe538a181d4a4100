#include "analysis/pencil.h"

#include "core/memory.h"
#include "core/status.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MAX_LAGS = AWC_MAX_COLUMNS, SQUARE = MAX_LAGS * MAX_LAGS };

/* Of the matrix that amplitudes are fitted with. A larger problem is left unexplained. */
enum { MAX_ENTRIES = 1 << 22 };

/* An eigenvalue counts as signal above this multiple of the noise's lower ones. */
#define NOISE_MARGIN 100.0

/* Rounding in the Gram matrix hides eigenvalues below this share of the largest. */
#define ROUNDING 3e-15

typedef struct workspace {
    double complex vectors[SQUARE], early[SQUARE], late[SQUARE], shift[SQUARE];
} workspace;

static double square_of(double complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* The upper half of the sum of w w^H over all windows w of `lags` values. Neighbours on a diagonal
 * differ by two terms. Long doubles keep a long signal's weak terms above the rounding. */
static void fill_gram(const double complex *values, int count, int lags, double complex *gram) {
    const int windows = count - lags + 1;
    for (int offset = 0; offset < lags; offset++) {
        long double complex sum = 0;
        for (int n = 0; n < windows; n++)
            sum += values[n] * conj(values[n + offset]);
        for (int i = 0; i + offset < lags; i++) {
            if (i > 0) {
                sum += values[windows + i - 1] * conj(values[windows + i - 1 + offset]);
                sum -= values[i - 1] * conj(values[i - 1 + offset]);
            }
            gram[(i + offset) * lags + i] = (double complex)sum;
        }
    }
}

/* The signal's subspace maps onto itself under a shift by one sample, with the eigenvalues
 * exp(rate). This solves for that map on `rows` rows of the basis. */
static awc_status find_rates(workspace *work, const double complex *basis, int lags, int rows,
                             int rank, double complex *rates) {
    for (int j = 0; j < rank; j++)
        for (int i = 0; i < rows; i++) {
            work->early[j * rows + i] = basis[j * lags + i];
            work->late[j * rows + i] = basis[j * lags + i + 1];
        }
    AWC_TRY(awc_least_squares(rows, rank, work->early, rank, work->late));
    for (int j = 0; j < rank; j++)
        for (int i = 0; i < rank; i++)
            work->shift[j * rank + i] = work->late[j * rows + i];
    AWC_TRY(awc_eigenvalues(rank, work->shift, rates));
    for (int j = 0; j < rank; j++)
        rates[j] = cabs(rates[j]) > 1e-20 ? clog(rates[j]) : -46 - j;
    return AWC_OK;
}

/* exp(rate n) over its largest value. It stops short of subnormals, which are slow. */
static void fill_column(double complex rate, int count, double complex *column) {
    const int step = creal(rate) > 0 ? -1 : 1;
    const double complex factor = cexp(step * rate);
    double complex value = 1;
    for (int n = step > 0 ? 0 : count - 1; n >= 0 && n < count; n += step) {
        column[n] = value;
        value = square_of(value) > 1e-60 ? value * factor : 0;
    }
}

/* The Cramer-Rao bound on the rate of a lone term, for noise of mean square 1. */
static double rate_spread(double complex rate, double complex peak, int count) {
    const double fall = exp(-2 * fabs(creal(rate)));
    double moments[3] = {0};
    double weight = 1;
    for (int n = 0; n < count && weight > 1e-30; n++) {
        moments[0] += weight;
        moments[1] += weight * n;
        moments[2] += weight * n * n;
        weight *= fall;
    }
    return 1 / (cabs(peak) * sqrt(moments[2] - moments[1] * moments[1] / moments[0]));
}

static awc_status fit_amplitudes(const double complex *values, int count, double complex *columns,
                                 awc_pencil *pencil) {
    double complex *side = columns + (int64_t)pencil->count * count;
    memcpy(side, values, (size_t)count * sizeof *values);
    for (int j = 0; j < pencil->count; j++)
        fill_column(pencil->terms[j].rate, count, columns + (int64_t)j * count);
    AWC_TRY(awc_least_squares(count, pencil->count, columns, 1, side));
    double residual = 0;
    for (int n = pencil->count; n < count; n++)
        residual += square_of(side[n]);
    pencil->unexplained = residual / count;
    const double noise = sqrt(residual / (count - 2 * pencil->count));
    for (int j = 0; j < pencil->count; j++) {
        awc_exponential *term = &pencil->terms[j];
        term->amplitude = side[j] * (creal(term->rate) > 0 ? cexp(-term->rate * (count - 1)) : 1);
        term->error = hypot(term->error, noise * rate_spread(term->rate, side[j], count));
    }
    return AWC_OK;
}

/* A true term stays put when the pencil is made shorter, and a spurious one moves. */
static awc_status find_terms(workspace *work, int lags, int rank, awc_pencil *pencil) {
    const double complex *basis = work->vectors + (ptrdiff_t)(lags - rank) * lags;
    double complex rates[MAX_LAGS];
    double complex again[MAX_LAGS];
    AWC_TRY(find_rates(work, basis, lags, lags - 1, rank, rates));
    AWC_TRY(find_rates(work, basis, lags, lags - 2 - (lags - 2 - rank) / 4, rank, again));
    for (int j = 0; j < rank; j++) {
        double nearest = INFINITY;
        for (int i = 0; i < rank; i++)
            nearest = fmin(nearest, cabs(rates[j] - again[i]));
        pencil->terms[j] = (awc_exponential){.rate = rates[j], .error = nearest};
    }
    pencil->count = rank;
    return AWC_OK;
}

static awc_status analyse(workspace *work, const double complex *values, int count, double silence,
                          awc_pencil *pencil) {
    const int lags = 2 * count / 5 < MAX_LAGS ? 2 * count / 5 + 1 : MAX_LAGS;
    double powers[MAX_LAGS];
    fill_gram(values, count, lags, work->vectors);
    AWC_TRY(awc_hermitian_eigen(lags, work->vectors, powers));
    const double hidden = fmax(ROUNDING * powers[lags - 1], silence * lags * (count - lags + 1));
    const double least = fmax(hidden, NOISE_MARGIN * powers[lags / 8]);
    int rank = 0;
    while (rank < lags - 2 && powers[lags - 1 - rank] > least)
        rank++;
    const bool affordable = (int64_t)rank * count <= MAX_ENTRIES;
    return rank > 0 && affordable ? find_terms(work, lags, rank, pencil) : AWC_OK;
}

static awc_status add_amplitudes(const awc_context *context, const double complex *values,
                                 int count, awc_pencil *pencil) {
    double complex *columns =
        awc_alloc(context, (int64_t)(pencil->count + 1) * count, sizeof *columns);
    const awc_status status =
        columns ? fit_amplitudes(values, count, columns, pencil) : AWC_ERROR_MEMORY;
    awc_free(context, columns);
    return status;
}

awc_status awc_pencil_fit(const awc_context *context, const double complex *values, int count,
                          double silence, awc_pencil *pencil) {
    *pencil = (awc_pencil){0};
    for (int n = 0; n < count; n++)
        pencil->unexplained += square_of(values[n]) / count;
    workspace *work = awc_alloc(context, 1, sizeof *work);
    awc_status status = work ? analyse(work, values, count, silence, pencil) : AWC_ERROR_MEMORY;
    awc_free(context, work);
    if (status == AWC_OK && pencil->count > 0)
        status = add_amplitudes(context, values, count, pencil);
    if (status != AWC_ERROR_NUMERIC)
        return status;
    /* A singular pencil, as of a lone spike, means that the values are no sum of exponentials. */
    pencil->count = 0;
    return AWC_OK;
}

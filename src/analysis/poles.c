#include "analysis/poles.h"

#include "core/status.h"

#include <math.h>
#include <string.h>

enum { DELAYS = 4, PLATEAU = 48 };

/* Noise spreads over many axes, so PLATEAU of them take less than this factor off its square.
 * They are kept, since the axes before them are single noisy states, which they mend. */
static const double FLAT = 4;

/* Rounding in the inner products hides what has less than this share of the largest square. */
static const double ROUNDING = 1e-14;

/* A column for each state, with room below for its coordinates. The second instant gives a standing
 * wave its phase, and the later ones tell apart modes that the signals see alike. */
static awc_status stack_states(awc_algebra *algebra, awc_matrix signals, int64_t *count,
                               awc_matrix *states) {
    const int64_t delays[DELAYS] = {0, 1, 2 + signals.rows / 24, 3 + signals.rows / 10};
    *count = signals.rows - delays[DELAYS - 1];
    AWC_TRY(awc_matrix_create(algebra, DELAYS * signals.width + AWC_MAX_RANK + 2, *count, states));
    for (int d = 0; d < DELAYS; d++)
        for (int64_t j = 0; j < signals.width; j++)
            for (int64_t n = 0; n < *count; n++)
                awc_row(*states, d * signals.width + j)[n] = awc_row(signals, n + delays[d])[j];
    return AWC_OK;
}

static int64_t largest_of(const double *values, int64_t count) {
    int64_t at = 0;
    for (int64_t n = 1; n < count; n++)
        at = values[n] > values[at] ? n : at;
    return at;
}

/* Cholesky's method with pivoting, on the states' inner products, which are formed as needed. Each
 * round takes the state that is least explained as a new axis, and appends a row with all states'
 * coordinates along it. */
static awc_status find_coordinates(awc_algebra *algebra, awc_matrix states, int64_t count,
                                   awc_floors floors, awc_matrix *coordinates) {
    const int64_t size = states.rows - AWC_MAX_RANK - 2;
    /* With as many axes as states, anything would fit. */
    const int64_t most = (int64_t)fmin(AWC_MAX_RANK, 0.6 * (double)count) / 2 * 2;
    awc_matrix unexplained, room;
    AWC_TRY(awc_matrix_create(algebra, 1, count, &unexplained));
    AWC_TRY(awc_matrix_create(algebra, 1, 2 * states.rows, &room));
    double *left = unexplained.at, (*weights)[2] = (double(*)[2])room.at;
    for (int64_t j = 0; j < size; j++)
        for (int64_t n = 0; n < count; n++)
            left[n] += awc_row(states, j)[n] * awc_row(states, j)[n];
    const double least = fmax(DELAYS * floors.silence, ROUNDING * left[largest_of(left, count)]);
    double squares[AWC_MAX_RANK];
    int64_t rank = 0;
    for (; rank < most; rank++) {
        const int64_t pivot = largest_of(left, count - 1);
        /* An oscillation needs its second axis. */
        if (!(left[pivot] > (rank % 2 ? least / 16 : least)))
            break;
        squares[rank] = left[pivot];
        if (rank >= PLATEAU && rank % 2 == 0 &&
            squares[rank - PLATEAU] < fmin(DELAYS * floors.noise, FLAT * squares[rank]))
            break;
        const double scale = 1 / sqrt(left[pivot]);
        for (int64_t j = 0; j < size + rank; j++)
            weights[j][0] = (j < size ? scale : -scale) * awc_row(states, j)[pivot];
        double *row = awc_row(states, size + rank);
        awc_combine_rows(algebra, row, awc_rows(states, 0, size + rank),
                         (const double(*)[2])weights);
        for (int64_t n = 0; n < count; n++)
            left[n] -= row[n] * row[n];
    }
    *coordinates = awc_rows(states, size, rank);
    return AWC_OK;
}

/* Rows of one length balance the matrix whose eigenvalues are sought. */
static void normalize_rows(awc_matrix matrix) {
    for (int64_t j = 0; j < matrix.rows; j++) {
        double *row = awc_row(matrix, j), sum = 0;
        for (int64_t n = 0; n < matrix.width; n++)
            sum += row[n] * row[n];
        const double scale = sum > 0 ? 1 / sqrt(sum) : 0;
        for (int64_t n = 0; n < matrix.width; n++)
            row[n] *= scale;
    }
}

awc_status awc_find_poles(awc_algebra *algebra, awc_matrix signals, double interval,
                          awc_floors floors, awc_poles *poles) {
    awc_matrix states, coordinates, by_state, step;
    int64_t count = 0;
    poles->count = 0;
    AWC_TRY(stack_states(algebra, signals, &count, &states));
    AWC_TRY(find_coordinates(algebra, states, count, floors, &coordinates));
    const int64_t rank = coordinates.rows;
    if (rank == 0)
        return AWC_OK;
    normalize_rows(coordinates);
    coordinates.rows += rank % 2; /* a row of zeros */
    AWC_TRY(awc_transpose(algebra, coordinates, count, &by_state));
    AWC_TRY(awc_regress(algebra, coordinates, awc_rows(by_state, 1, count - 1), &step));
    poles->count = awc_real_eigenvalues(algebra, awc_rows(step, 0, rank), poles->rates);
    for (int j = 0; j < poles->count; j++) {
        const double complex factor = poles->rates[j];
        /* A pole that grows is one of noise, or all but lossless. */
        const double decay = fmin(fabs(log(cabs(factor))), 20);
        poles->rates[j] = (-decay + I * fabs(carg(factor))) / interval;
    }
    return AWC_OK;
}

awc_status awc_sample_poles(awc_algebra *algebra, const awc_poles *poles, double first,
                            double interval, int64_t count, awc_matrix *basis) {
    AWC_TRY(awc_matrix_create(algebra, 2 * (int64_t)poles->count, count, basis));
    for (int64_t j = 0; j < poles->count; j++) {
        const double complex factor = cexp(poles->rates[j] * interval);
        double complex value = cexp(poles->rates[j] * first);
        /* It stops short of subnormals, which are slow. */
        for (int64_t n = 0; n < count && awc_squared(value) > 1e-60; n++) {
            awc_row(*basis, 2 * j)[n] = creal(value);
            awc_row(*basis, 2 * j + 1)[n] = cimag(value);
            value = awc_times(value, factor);
        }
    }
    algebra->work += AWC_SCALAR_WORK * 8.0 * poles->count * (double)count;
    return AWC_OK;
}

#include "maxwell/bands/ritz.h"
#include "analysis/poles.h"
#include "core/memory.h"

#include <math.h>

/* Directions with less than this share of the longest vector's square are rounding. */
static const double FAINTEST = 1e-12;
enum { MOST_SWEEPS = 40, ROWS_PER_REPORT = 32 };

typedef struct projection {
    const awc_krylov *space;
    const awc_watch *watch;
    int size; /* of the vectors that have both neighbours, and of a row below */
    int rank;
    int *pivots;
    /* Rows: orthonormal vectors as sums of the pivots; Cholesky's factor; and A between the former.
     */
    double complex *basis, *factor, *matrix, *work;
} projection;

/* The product of A^left times inner vector i with A^right times inner vector j, for powers 0 or 1.
 */
static double complex product(const awc_krylov *space, int i, int left, int j, int right) {
    const int step = space->sequences, vectors = step * space->length;
    double complex sum = 0;
    for (int a = 1 - left; a <= 1 + left; a += 2)
        for (int b = 1 - right; b <= 1 + right; b += 2)
            sum += space->products[(int64_t)(i + a * step) * vectors + j + b * step];
    return sum / ((1 + left) * (1 + right));
}

static double complex *row_of(const projection *p, double complex *matrix, int row) {
    return matrix + (int64_t)row * p->size;
}

static void add_row(double complex *sum, double complex factor, const double complex *row,
                    int count) {
    for (int i = 0; i < count; i++)
        sum[i] += awc_times(factor, row[i]);
}

static awc_status report(const projection *p, int row) {
    return (row + 1) % ROWS_PER_REPORT ? AWC_OK : awc_watch_tell(p->watch, NULL);
}

/* Gram-Schmidt, always on the vector that has most left. */
static awc_status orthonormalize(projection *p) {
    double complex *left = p->work;
    double longest = 0;
    for (int i = 0; i < p->size; i++) {
        left[i] = product(p->space, i, 0, i, 0);
        longest = fmax(longest, creal(left[i]));
    }
    for (p->rank = 0; p->rank < p->size; p->rank++) {
        int best = 0;
        for (int i = 1; i < p->size; i++)
            best = creal(left[i]) > creal(left[best]) ? i : best;
        if (!(creal(left[best]) > FAINTEST * longest))
            break;
        AWC_TRY(report(p, p->rank));
        const double scale = 1 / sqrt(creal(left[best]));
        double complex *factor = row_of(p, p->factor, p->rank),
                       *basis = row_of(p, p->basis, p->rank);
        for (int i = 0; i < p->size; i++)
            factor[i] = scale * product(p->space, best, 0, i, 0);
        basis[p->rank] = scale;
        for (int r = 0; r < p->rank; r++) {
            const double complex along = -scale * row_of(p, p->factor, r)[best];
            add_row(factor, conj(along), row_of(p, p->factor, r), p->size);
            add_row(basis, along, row_of(p, p->basis, r), r + 1);
        }
        for (int i = 0; i < p->size; i++)
            left[i] -= awc_squared(factor[i]);
        left[best] = 0;
        p->pivots[p->rank] = best;
    }
    return AWC_OK;
}

/* Sets the work row to the products of A^left y with A^right times each pivot. */
static void multiply(const projection *p, const double complex *y, int left, int right) {
    for (int j = 0; j < p->rank; j++) {
        p->work[j] = 0;
        for (int i = 0; i < p->rank; i++)
            p->work[j] +=
                awc_times(conj(y[i]), product(p->space, p->pivots[i], left, p->pivots[j], right));
    }
}

static double complex finish(const projection *p, const double complex *y) {
    double complex sum = 0;
    for (int j = 0; j < p->rank; j++)
        sum += awc_times(p->work[j], y[j]);
    return sum;
}

static awc_status project(const projection *p) {
    for (int r = 0; r < p->rank; r++) {
        AWC_TRY(report(p, r));
        multiply(p, row_of(p, p->basis, r), 0, 1);
        for (int c = r; c < p->rank; c++) {
            const double complex entry = finish(p, row_of(p, p->basis, c));
            row_of(p, p->matrix, r)[c] = c == r ? creal(entry) : entry;
            row_of(p, p->matrix, c)[r] = c == r ? creal(entry) : conj(entry);
        }
    }
    return AWC_OK;
}

static void turn_rows(double complex *a, double complex *b, int count, double c, double complex s) {
    for (int i = 0; i < count; i++) {
        const double complex first = a[i];
        a[i] = c * first - awc_times(s, b[i]);
        b[i] = c * b[i] + awc_times(conj(s), first);
    }
}

/* Jacobi's rotation, which clears entry (i, j). */
static void rotate(const projection *p, int i, int j) {
    double complex *a = row_of(p, p->matrix, i), *b = row_of(p, p->matrix, j);
    const double size = sqrt(awc_squared(a[j])), first = creal(a[i]), second = creal(b[j]);
    const double ratio = (second - first) / (2 * size),
                 tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio)),
                 c = 1 / sqrt(1 + tangent * tangent);
    const double complex s = a[j] * (c * tangent / size);
    turn_rows(a, b, p->rank, c, s);
    turn_rows(row_of(p, p->basis, i), row_of(p, p->basis, j), p->rank, c, conj(s));
    a[i] = first - tangent * size;
    b[j] = second + tangent * size;
    a[j] = b[i] = 0;
    for (int r = 0; r < p->rank; r++) {
        row_of(p, p->matrix, r)[i] = conj(a[r]);
        row_of(p, p->matrix, r)[j] = conj(b[r]);
    }
}

static awc_status diagonalize(const projection *p) {
    bool turned = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && turned; sweep++) {
        turned = false;
        for (int i = 0; i < p->rank; i++) {
            AWC_TRY(report(p, i));
            for (int j = i + 1; j < p->rank; j++)
                if (awc_squared(row_of(p, p->matrix, i)[j]) > 1e-22) {
                    rotate(p, i, j);
                    turned = true;
                }
        }
    }
    return AWC_OK;
}

/* Takes the largest that is left. Its value is worked out afresh, free of the faint directions'
 * rounding. */
static awc_ritz_value take_largest(const projection *p) {
    int best = 0;
    for (int r = 1; r < p->rank; r++)
        if (creal(row_of(p, p->matrix, r)[r]) > creal(row_of(p, p->matrix, best)[best]))
            best = r;
    row_of(p, p->matrix, best)[best] = -INFINITY;
    const double complex *y = row_of(p, p->basis, best);
    double moments[3];
    for (int n = 0; n < 3; n++) {
        multiply(p, y, n > 1, n > 0);
        moments[n] = creal(finish(p, y));
    }
    const double value = moments[1] / moments[0];
    return (awc_ritz_value){value, fabs(moments[2] / moments[0] - value * value)};
}

awc_status awc_find_ritz_values(const awc_context *context, const awc_watch *watch,
                                const awc_krylov *space, int count, awc_ritz_value *values) {
    projection p = {.space = space, .watch = watch, .size = space->sequences * (space->length - 2)};
    const int64_t square = (int64_t)p.size * p.size;
    p.basis = awc_alloc(context, 3 * square + 2 * (int64_t)p.size, sizeof *p.basis);
    if (!p.basis)
        return AWC_ERROR_MEMORY;
    p.factor = p.basis + square;
    p.matrix = p.factor + square;
    p.work = p.matrix + square;
    p.pivots = (int *)(p.work + p.size);
    awc_status status = orthonormalize(&p);
    if (status == AWC_OK)
        status = project(&p);
    if (status == AWC_OK)
        status = diagonalize(&p);
    for (int k = 0; k < count && status == AWC_OK; k++) {
        const awc_ritz_value next = k < p.rank ? take_largest(&p) : (awc_ritz_value){-1, INFINITY};
        int at = k;
        for (; at > 0 && values[at - 1].value < next.value; at--)
            values[at] = values[at - 1];
        values[at] = next;
    }
    awc_free(context, p.basis);
    return status;
}

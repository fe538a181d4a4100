/* Eigenvalues of a real matrix: Hessenberg form, and then Francis's double-shift QR iteration. */
#include "analysis/dense.h"

#include <float.h>
#include <math.h>

/* To Hessenberg form, by elimination with pivoting. */
static void reduce(awc_matrix a) {
    const int order = (int)a.rows;
    for (int m = 1; m + 1 < order; m++) {
        int pivot = m;
        for (int i = m + 1; i < order; i++)
            pivot = fabs(awc_row(a, i)[m - 1]) > fabs(awc_row(a, pivot)[m - 1]) ? i : pivot;
        for (int j = 0; j < order; j++) {
            const double entry = awc_row(a, m)[j];
            awc_row(a, m)[j] = awc_row(a, pivot)[j];
            awc_row(a, pivot)[j] = entry;
        }
        for (int i = 0; i < order; i++) {
            const double entry = awc_row(a, i)[m];
            awc_row(a, i)[m] = awc_row(a, i)[pivot];
            awc_row(a, i)[pivot] = entry;
        }
        for (int i = m + 1; i < order && awc_row(a, m)[m - 1] != 0; i++) {
            const double factor = awc_row(a, i)[m - 1] / awc_row(a, m)[m - 1];
            awc_row(a, i)[m - 1] = 0;
            for (int j = m; j < order; j++)
                awc_row(a, i)[j] -= factor * awc_row(a, m)[j];
            for (int j = 0; j < order; j++)
                awc_row(a, j)[m] += factor * awc_row(a, j)[i];
        }
    }
}

/* Applies, within the block from `low` to `high`, the reflection of rows and columns k to k + 2
 * that turns `x` into a multiple of (1, 0, 0). */
static void reflect(awc_matrix a, int low, int high, int k, const double x[3]) {
    const double norm = copysign(sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]), x[0]);
    if (norm == 0)
        return;
    const double v1 = x[1] / (x[0] + norm), v2 = x[2] / (x[0] + norm), scale = 1 + x[0] / norm;
    const int third = k + 2 <= high ? k + 2 : k + 1; /* v2 is 0 at the block's end */
    double *top = awc_row(a, k), *middle = awc_row(a, k + 1), *bottom = awc_row(a, third);
    for (int j = k > low ? k - 1 : low; j <= high; j++) {
        const double sum = scale * (top[j] + v1 * middle[j] + v2 * bottom[j]);
        top[j] -= sum;
        middle[j] -= sum * v1;
        bottom[j] -= sum * v2;
    }
    for (int i = low; i <= high && i <= k + 3; i++) {
        double *row = awc_row(a, i);
        const double sum = scale * (row[k] + v1 * row[k + 1] + v2 * row[third]);
        row[k] -= sum;
        row[k + 1] -= sum * v1;
        row[third] -= sum * v2;
    }
}

/* One step on a block of order 3 or more, with two shifts of the given sum and product. */
static void chase_bulge(awc_matrix a, int low, int high, double sum, double product) {
    const double *top = awc_row(a, low) + low, *next = awc_row(a, low + 1) + low;
    reflect(a, low, high, low,
            (double[]){top[0] * (top[0] - sum) + top[1] * next[0] + product,
                       next[0] * (top[0] + next[1] - sum), next[0] * awc_row(a, low + 2)[low + 1]});
    for (int k = low + 1; k < high; k++) {
        const bool last = k + 1 == high;
        reflect(a, low, high, k,
                (double[]){awc_row(a, k)[k - 1], awc_row(a, k + 1)[k - 1],
                           last ? 0 : awc_row(a, k + 2)[k - 1]});
        awc_row(a, k + 1)[k - 1] = awc_row(a, last ? k + 1 : k + 2)[k - 1] = 0;
    }
}

/* Where the unreduced block that ends at `high` begins. */
static int split(awc_matrix a, int high) {
    for (int low = high; low > 0; low--) {
        double *row = awc_row(a, low);
        if (fabs(row[low - 1]) <=
            DBL_EPSILON * (fabs(row[low]) + fabs(awc_row(a, low - 1)[low - 1]))) {
            row[low - 1] = 0;
            return low;
        }
    }
    return 0;
}

int awc_real_eigenvalues(awc_algebra *algebra, awc_matrix matrix, double complex *values) {
    enum { MOST_STEPS = 100, STALLED = 10 };
    algebra->work += AWC_SCALAR_WORK * 5 * pow((double)matrix.rows, 3);
    reduce(matrix);
    int count = 0, steps = 0;
    for (int high = (int)matrix.rows - 1; high >= 0;) {
        const int low = split(matrix, high);
        const double *last = awc_row(matrix, high) + high;
        if (low == high) {
            values[count++] = last[0];
            high--, steps = 0;
            continue;
        }
        const double *before = last - matrix.width;
        const double sum = before[-1] + last[0],
                     product = before[-1] * last[0] - before[0] * last[-1];
        if (low == high - 1) {
            const double square = pow((before[-1] - last[0]) / 2, 2) + before[0] * last[-1];
            values[count++] = sum / 2 + csqrt(square);
            if (square >= 0)
                values[count++] = sum / 2 - sqrt(square);
            high -= 2, steps = 0;
        } else if (++steps > MOST_STEPS) {
            return 0;
        } else if (steps % STALLED == 0) { /* any other shifts break a cycle */
            const double shift = last[0] + fabs(last[-1]) + fabs(before[-2]);
            chase_bulge(matrix, low, high, 1.5 * shift, shift * shift);
        } else {
            chase_bulge(matrix, low, high, sum, product);
        }
    }
    return count;
}

#include "geometry/sharpen.h"

#include <math.h>

/* Squared slopes of the logarithms below this have no direction to speak of. */
static const double LEAST_SLOPE = 0.05;

/* The shape of the means round a point, in terms that the grid's symmetries leave alone. */
typedef struct shape {
    double features[AWC_FEATURES];
    double corner; /* 0 where all slopes are parallel, and up to 1 */
    double skew;   /* the sine of four times their angle, which is 0 unless they make stairs */
} shape;

/* Sets three features of one logarithm, and adds xx, xz and zz of its slopes' mean square. */
static void describe_mean(const double v[3][3], double *features, double slopes[3]) {
    double squares = 0, corners = 0;
    for (int k = -1; k <= 1; k += 2)
        for (int i = -1; i <= 1; i += 2) {
            const double diagonal = v[1 + k][1 + i] - v[1][1], across = v[1][1 + i] - v[1 + k][1];
            const double x = i * (diagonal + across) / 4, z = k * (diagonal - across) / 4;
            slopes[0] += x * x;
            slopes[1] += x * z;
            slopes[2] += z * z;
            squares += x * x + z * z;
            corners += diagonal;
        }
    features[0] = (v[1][0] + v[1][2]) + (v[0][1] + v[2][1]) - 4 * v[1][1];
    features[1] = corners - 2 * features[0];
    features[2] = log(1 + 4 * squares) / 2;
}

static shape describe(const awc_log_means *logs) {
    shape found;
    double slopes[3] = {0};
    describe_mean(logs->at[0], found.features, slopes);
    describe_mean(logs->at[1], found.features + 3, slopes);
    const double trace = slopes[0] + slopes[2] + LEAST_SLOPE, scale = 4 / (trace * trace);
    const double mixing = logs->at[0][1][1] + logs->at[1][1][1]; /* 0 inside one material */
    found.corner = scale * (slopes[0] * slopes[2] - slopes[1] * slopes[1]);
    found.skew = scale * slopes[1] * (slopes[0] - slopes[2]);
    found.features[6] = mixing;
    found.features[7] = found.corner;
    found.features[8] = scale * slopes[1] * slopes[1];
    found.features[9] = log(1 + 8 * fabs(mixing)) / 2;
    return found;
}

static void evaluate(const awc_sharpening_fit *fit, const double *features, double *terms) {
    double sums[AWC_SIGMOIDS];
    for (int s = 0; s < AWC_SIGMOIDS; s++) {
        sums[s] = fit->bias[s];
        for (int f = 0; f < AWC_FEATURES; f++)
            sums[s] += features[f] * fit->input[f][s];
    }
    for (int t = 0; t < AWC_FIT_TERMS; t++)
        terms[t] = fit->constant[t];
    for (int s = 0; s < AWC_SIGMOIDS; s++) {
        const double sigmoid = sums[s] / sqrt(1 + sums[s] * sums[s]);
        for (int t = 0; t < AWC_FIT_TERMS; t++)
            terms[t] += sigmoid * fit->output[s][t];
    }
}

awc_sharpening awc_sharpening_at(bool te, const double means[2], const awc_log_means *logs) {
    const shape found = describe(logs);
    double terms[AWC_FIT_TERMS];
    evaluate(awc_sharpening_fits + te, found.features, terms);
    awc_sharpening point = {.turn = found.skew * terms[AWC_FIT_TURN]};
    for (int which = 0; which < 2; which++) {
        point.laplacian[which] = means[which] * (terms[AWC_FIT_LAPLACIAN + which] - 0.25);
        point.cross[which] = means[which] * terms[AWC_FIT_CROSS + which];
        point.own[which] = means[which] * (1 + found.corner * terms[AWC_FIT_CORNER + which] +
                                           found.skew * found.skew * terms[AWC_FIT_STAIRS + which]);
    }
    return point;
}

double awc_sharpened(const awc_sharpening *const rows[3], int which) {
    static const double second[3] = {1, -2, 1};
    double sum = rows[1][1].own[which];
    for (int k = 0; k < 3; k++) {
        sum += second[k] * (rows[k][1].laplacian[which] + rows[1][k].laplacian[which]);
        for (int i = 0; i < 3; i++)
            sum += second[k] * second[i] * rows[k][i].cross[which];
    }
    return sum;
}

double awc_least_share(double contrast) {
    const double weak = 1 - 0.062 * (contrast - 1), strong = 0.75 * sqrt(sqrt(20 / contrast));
    return fmax(weak, fmax(fmin(0.75, strong), 1.0 / 3));
}

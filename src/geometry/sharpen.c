#include "geometry/sharpen.h"
#include "geometry/neural_network.h"

#include <math.h>

/* The network's outputs: q, r, and the two parts of s, each for a and for b; and the turn. */
enum { LAPLACIAN = 0, CROSS = 2, CORNER = 4, STAIRS = 6, TURN = 8 };

/* Squared slopes of the logarithms below this have no direction to speak of. */
static const double LEAST_SLOPE = 0.05;

/* The same for a normal, which has to stay true further out from an edge. */
static const double FAINTEST_SLOPE = 1e-4;
/* Gives a normal to a point whose neighbours alone have slopes. */
static const double SLOPE_FILTER[3] = {0.05, 1, 0.05};
static const double SECOND[3] = {1, -2, 1};

/* The shape of the means round a point, in terms that the grid's symmetries leave alone. */
typedef struct shape {
    double features[AWC_FEATURES], slopes[3];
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
    shape found = {0};
    double *slopes = found.slopes;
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

awc_sharpening awc_sharpening_at(bool te, const double means[2], const awc_log_means *logs) {
    const shape found = describe(logs);
    double sums[AWC_HIDDEN_UNITS], outputs[AWC_OUTPUTS];
    awc_neural_evaluate(awc_neural_networks + te, found.features, sums, outputs);
    awc_sharpening point = {.turn = found.skew * outputs[TURN],
                            .slopes = {found.slopes[0], found.slopes[1], found.slopes[2]}};
    for (int which = 0; which < 2; which++) {
        point.laplacian[which] = means[which] * (outputs[LAPLACIAN + which] - 0.25);
        point.cross[which] = means[which] * outputs[CROSS + which];
        point.own[which] = means[which] * (1 + found.corner * outputs[CORNER + which] +
                                           found.skew * found.skew * outputs[STAIRS + which]);
    }
    return point;
}

double awc_sharpened(const awc_sharpening *const rows[3], int which) {
    double sum = rows[1][1].own[which];
    for (int k = 0; k < 3; k++) {
        sum += SECOND[k] * (rows[k][1].laplacian[which] + rows[1][k].laplacian[which]);
        for (int i = 0; i < 3; i++)
            sum += SECOND[k] * SECOND[i] * rows[k][i].cross[which];
    }
    return sum;
}

void awc_slope_normal(const awc_sharpening *const rows[3], double normal[3]) {
    for (int entry = 0; entry < 3; entry++) {
        normal[entry] = entry == 1 ? 0 : FAINTEST_SLOPE;
        for (int k = 0; k < 3; k++)
            for (int i = 0; i < 3; i++)
                normal[entry] += SLOPE_FILTER[k] * SLOPE_FILTER[i] * rows[k][i].slopes[entry];
    }
}

void awc_slope_normal_reverse(const double by[3], awc_sharpening *const by_rows[3]) {
    for (int entry = 0; entry < 3; entry++)
        for (int k = 0; k < 3; k++)
            for (int i = 0; i < 3; i++)
                by_rows[k][i].slopes[entry] += SLOPE_FILTER[k] * SLOPE_FILTER[i] * by[entry];
}

void awc_sharpened_reverse(double by, int which, awc_sharpening *const by_rows[3]) {
    by_rows[1][1].own[which] += by;
    for (int k = 0; k < 3; k++) {
        by_rows[k][1].laplacian[which] += SECOND[k] * by;
        by_rows[1][k].laplacian[which] += SECOND[k] * by;
        for (int i = 0; i < 3; i++)
            by_rows[k][i].cross[which] += SECOND[k] * SECOND[i] * by;
    }
}

static void reverse_mean(const double v[3][3], const double *features, const double *by_features,
                         const double by_slopes[3], double by[3][3]) {
    const double by_squares = 2 * by_features[2] * exp(-2 * features[2]),
                 by_neighbour = by_features[0] - 2 * by_features[1];
    for (int k = -1; k <= 1; k += 2)
        for (int i = -1; i <= 1; i += 2) {
            const double diagonal = v[1 + k][1 + i] - v[1][1], across = v[1][1 + i] - v[1 + k][1];
            const double x = i * (diagonal + across) / 4, z = k * (diagonal - across) / 4;
            const double by_x = i * (2 * x * (by_slopes[0] + by_squares) + z * by_slopes[1]) / 4,
                         by_z = k * (2 * z * (by_slopes[2] + by_squares) + x * by_slopes[1]) / 4;
            by[1 + k][1 + i] += by_x + by_z + by_features[1];
            by[1][1] -= by_x + by_z + by_features[1] + by_neighbour;
            by[1][1 + i] += by_neighbour / 2 + (by_x - by_z);
            by[1 + k][1] += by_neighbour / 2 - (by_x - by_z);
        }
}

static void reverse_shape(const awc_log_means *logs, const shape *found, const shape *by,
                          awc_log_means *by_logs) {
    const double *slopes = found->slopes, *features = found->features;
    const double trace = slopes[0] + slopes[2] + LEAST_SLOPE, scale = 4 / (trace * trace),
                 by_corner = by->corner + by->features[7];
    const double by_trace =
        -2 / trace *
        (by_corner * found->corner + by->skew * found->skew + by->features[8] * features[8]);
    const double by_slopes[3] = {
        by->slopes[0] + by_trace + scale * (by_corner * slopes[2] + by->skew * slopes[1]),
        by->slopes[1] + scale * (2 * (by->features[8] - by_corner) * slopes[1] +
                                 by->skew * (slopes[0] - slopes[2])),
        by->slopes[2] + by_trace + scale * (by_corner * slopes[0] - by->skew * slopes[1])};
    reverse_mean(logs->at[0], features, by->features, by_slopes, by_logs->at[0]);
    reverse_mean(logs->at[1], features + 3, by->features + 3, by_slopes, by_logs->at[1]);
    for (int which = 0; which < 2; which++)
        by_logs->at[which][1][1] += by->features[6] + 4 * by->features[9] / (1 + 8 * features[6]);
}

void awc_sharpening_reverse(bool te, const double means[2], const awc_log_means *logs,
                            const awc_sharpening *by, awc_log_means *by_logs) {
    const awc_neural_network *network = awc_neural_networks + te;
    const shape found = describe(logs);
    double sums[AWC_HIDDEN_UNITS], outputs[AWC_OUTPUTS], by_outputs[AWC_OUTPUTS];
    awc_neural_evaluate(network, found.features, sums, outputs);
    shape by_shape = {.slopes = {by->slopes[0], by->slopes[1], by->slopes[2]},
                      .skew = by->turn * outputs[TURN]};
    by_outputs[TURN] = by->turn * found.skew;
    *by_logs = (awc_log_means){0};
    for (int which = 0; which < 2; which++) {
        const double by_own = by->own[which] * means[which];
        by_outputs[LAPLACIAN + which] = by->laplacian[which] * means[which];
        by_outputs[CROSS + which] = by->cross[which] * means[which];
        by_outputs[CORNER + which] = by_own * found.corner;
        by_outputs[STAIRS + which] = by_own * found.skew * found.skew;
        by_shape.corner += by_own * outputs[CORNER + which];
        by_shape.skew += 2 * by_own * found.skew * outputs[STAIRS + which];
        by_logs->at[which][1][1] = by_own - 0.25 * by_outputs[LAPLACIAN + which];
        for (int t = which; t < TURN; t += 2)
            by_logs->at[which][1][1] += by_outputs[t] * outputs[t];
    }
    awc_neural_reverse(network, sums, by_outputs, by_shape.features);
    reverse_shape(logs, &found, &by_shape, by_logs);
}

double awc_least_share(double contrast) {
    const double weak = 1 - 0.062 * (contrast - 1), strong = 0.75 * sqrt(sqrt(20 / contrast));
    return fmax(weak, fmax(fmin(0.75, strong), 1.0 / 3));
}

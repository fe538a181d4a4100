/* No order of convergence is assumed: bulk, interfaces and corners each have their own, and where a
 * shape falls between grid points adds noise. The last two changes give a rate instead. If it held
 * from here on, the changes to come would sum to rate / (1 - rate) times the last.
 *
 * Magnitudes are treated apart from S itself, since a long device's phases converge long after its
 * powers have. The constants are those that tests/sparams/test_promise.c bears out. */
#include "sparams/estimate.h"

#include <math.h>
#include <stdbool.h>

/* The error is at least this many times the last change. */
static const double SAFETY = 2;
/* The last change may be small by luck, so it counts as at least this share of the one before. */
static const double MEMORY = 0.45;
/* A slower rate is taken for noise, and the extrapolation never reaches further than the other. */
static const double SLOWEST = 0.75, BOLDEST = 0.55;
/* The cosine between the two changes above which they are one trend. */
static const double ALIGNED = 0.9;
/* Entries weaker than this count alike in the rate. */
static const double WEAK = 0.1;

typedef struct view {
    const awc_sequence *of;
    bool magnitudes;
} view;

/* All materials are reciprocal. An error in the gain of one port's monitor enters S_ij and S_ji
 * with opposite signs, so their mean is better than either. */
static double complex entry(view v, int grid, int64_t e) {
    const int64_t n = v.of->channels, i = e / n % n, j = e % n;
    const double complex mean = (v.of->s[grid][e] + v.of->s[grid][e + (j - i) * (n - 1)]) / 2;
    return v.magnitudes ? cabs(mean) : mean;
}

static double complex change(view v, int grid, int64_t e) {
    return entry(v, grid, e) - entry(v, grid + 1, e);
}

/* Multiples of the last change. */
typedef struct trend {
    double extrapolation, error;
} trend;

static trend find_trend(view v, int64_t entries) {
    double last = 0, before = 0, both = 0;
    for (int64_t e = 0; e < entries; e++) {
        const double weight = v.magnitudes ? fmax(cabs(entry(v, 0, e)), WEAK) : 1;
        const double complex a = weight * change(v, 0, e), b = weight * change(v, 1, e);
        last += creal(a * conj(a));
        before += creal(b * conj(b));
        both += creal(a * conj(b));
    }
    const double rate = before > 0 ? fmin(sqrt(last / before), SLOWEST) : SLOWEST;
    const double used =
        rate < SLOWEST && both > ALIGNED * sqrt(last * before) ? fmin(rate, BOLDEST) : 0;
    return (trend){used / (1 - used), fmax(SAFETY, rate / (1 - rate))};
}

static double recent_change(view v, int64_t e) {
    return fmax(cabs(change(v, 0, e)), MEMORY * cabs(change(v, 1, e)));
}

/* A change passes through zero at some frequencies where the error does not, so each is raised to
 * its root mean square over the band. That leaves the largest as it is. */
static void find_errors(view v, trend along, double *errors) {
    const int64_t pairs = v.of->channels * v.of->channels, count = v.of->frequencies;
    for (int64_t pair = 0; pair < pairs; pair++) {
        double squares = 0;
        for (int64_t e = pair; e < count * pairs; e += pairs)
            squares += pow(recent_change(v, e), 2);
        for (int64_t e = pair; e < count * pairs; e += pairs)
            errors[e] = along.error * fmax(recent_change(v, e), sqrt(squares / (double)count)) +
                        v.of->floor;
    }
}

/* Power that a column gains is an error, whatever the grids agree on. */
static void cover_gain(awc_estimate *estimate, int64_t n, int64_t matrix, int64_t column) {
    const double complex *s = estimate->s + matrix * n * n;
    double *errors = estimate->power + matrix * n * n, sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += pow(cabs(s[i * n + column]), 2);
    for (int64_t i = 0; i < n && sum > 1; i++) {
        const double excess = SAFETY * (sum - 1) / sum * pow(cabs(s[i * n + column]), 2);
        errors[i * n + column] = errors[column * n + i] = fmax(errors[i * n + column], excess);
    }
}

void awc_estimate_limit(const awc_sequence *sequence, awc_estimate *estimate) {
    const int64_t n = sequence->channels, entries = sequence->frequencies * n * n;
    const view sizes = {sequence, true}, values = {sequence, false};
    if (sequence->grids < AWC_KEPT_GRIDS) {
        for (int64_t e = 0; e < entries; e++) {
            estimate->s[e] = entry(values, 0, e);
            estimate->worst = estimate->power[e] = estimate->distance[e] = INFINITY;
        }
        return;
    }
    const trend of_sizes = find_trend(sizes, entries), of_values = find_trend(values, entries);
    find_errors(sizes, of_sizes, estimate->power);
    find_errors(values, of_values, estimate->distance);
    for (int64_t e = 0; e < entries; e++) {
        const double size =
            fmax(0, creal(entry(sizes, 0, e) + of_sizes.extrapolation * change(sizes, 0, e)));
        const double complex value =
            entry(values, 0, e) + of_values.extrapolation * change(values, 0, e);
        const double error = estimate->power[e];
        estimate->s[e] = size * cexp(I * carg(value));
        estimate->power[e] = error * (2 * size + error);
        estimate->distance[e] = fmax(estimate->distance[e], error);
    }
    for (int64_t c = 0; c < sequence->frequencies * n; c++)
        cover_gain(estimate, n, c / n, c % n);
    estimate->worst = 0;
    for (int64_t e = 0; e < entries; e++)
        estimate->worst = fmax(estimate->worst, estimate->power[e]);
}

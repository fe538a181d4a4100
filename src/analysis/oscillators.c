#include "analysis/oscillators.h"

#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_SAMPLES = 256, /* longer tables are thinned for the search, but not for its verdict */
    MAX_LINEAR = AWC_MAX_OSCILLATORS + 1,
    MAX_RATES = 2 * AWC_MAX_OSCILLATORS,
    MAX_STEPS = 100,
    PATIENCE = 5, /* terms in a row that hardly help, before the search ends */
    TRIAL_FREQUENCIES = 32,
    TRIAL_DAMPINGS = 5
};

/* Where oscillators may lie. A high one or a low constant shortens the time step, and a sharp one
 * near the band rings for long after a pulse. So the second limits are tried only if the first miss
 * the goal. */
typedef struct limits {
    double highest;   /* frequency and damping, over the top of the band */
    double clearance; /* the factor by which a sharp oscillator stays outside the band */
    double width;     /* the least damping over frequency of any other */
    double constant;  /* the least, over the lowest eps' in the band */
} limits;

static const limits LIMITS[] = {{4, 1.5, 0.05, 0.4}, {12, 1.03, 0, 0}};

/* More terms, or wider limits, must cut the error to this share to be kept. */
static const double WORTHWHILE = 0.9;

/* A faint loss still matters over a long guide, so k is fitted to a share of its peak. If that
 * leaves the loss off by a factor somewhere, each k is fitted to a share of itself. */
static const double LOSS_SHARES[] = {0.05, 0.25}, CLOSE_LOSS = 1.25;

/* This k takes 1e-4 of the power in 10,000 wavelengths, so a smaller one is as good as 0. */
static const double NO_LOSS = 1e-9;

/* Complex values stand for pairs of real rows. */
typedef double complex column[MAX_SAMPLES];

typedef struct search {
    int count;
    double f[MAX_SAMPLES], goal, loss_share, peak;
    bool by_ratio;
    double loss_weights[MAX_SAMPLES];
    bool lossless;
    limits limits;
    column scale;  /* dn / d eps */
    double floor;  /* of the constant */
    column wanted; /* of eps - floor */
    /* What the latest solve() left: orthonormal columns, and the part of `wanted` outside them. */
    column basis[MAX_LINEAR], residual;
    int rank;
    column slopes[MAX_RATES], trial;
} search;

static double complex line_shape(const double rates[2], double f) {
    const double real = rates[0] * rates[0] - f * f, imaginary = f * rates[1];
    return (real + I * imaginary) / (real * real + imaginary * imaginary);
}

double complex awc_oscillators_index(const awc_oscillators *sum, double frequency) {
    double complex eps = sum->permittivity;
    for (int t = 0; t < sum->count; t++)
        eps += sum->terms[t].strength * line_shape(sum->terms[t].rates, frequency);
    return csqrt(eps);
}

static double loss_weight(const search *s, double k) {
    if (!s || s->lossless)
        return 1;
    const double scale = s->by_ratio ? k + NO_LOSS : fmax(s->peak, 1e-4 * s->goal / s->loss_share);
    return fmax(s->goal / (s->loss_share * scale), 1);
}

/* Without a search, the errors of k count as those of n do. */
static double weighted_error(const search *s, const awc_oscillators *sum,
                             const awc_index_sample *samples, int64_t count) {
    double squares = 0;
    for (int64_t i = 0; i < count; i++) {
        const double complex index = samples[i].index;
        const double complex miss = awc_oscillators_index(sum, samples[i].frequency) - index;
        squares += pow(creal(miss), 2) + pow(loss_weight(s, cimag(index)) * cimag(miss), 2);
    }
    return sqrt(squares / (double)count);
}

double awc_oscillators_error(const awc_oscillators *sum, const awc_index_sample *samples,
                             int64_t count) {
    return weighted_error(NULL, sum, samples, count);
}

double awc_oscillators_loss_ratio(const awc_oscillators *sum, const awc_index_sample *samples,
                                  int64_t count, int64_t *worst) {
    double most = 1;
    for (int64_t i = 0; i < count; i++) {
        const double complex given = samples[i].index,
                             fitted = awc_oscillators_index(sum, samples[i].frequency);
        const double least = NO_LOSS * fmax(creal(given), 1);
        const double ratio =
            (creal(fitted) * fabs(cimag(fitted)) + least) / (creal(given) * cimag(given) + least);
        if (samples[i].lacks_k || fmax(ratio, 1 / ratio) <= most)
            continue;
        most = fmax(ratio, 1 / ratio);
        if (worst)
            *worst = i;
    }
    return most;
}

static double complex row_of(const search *s, int i, double complex change_in_eps) {
    const double complex change = change_in_eps * s->scale[i];
    return creal(change) + I * (s->loss_weights[i] * cimag(change));
}

static double dot(const search *s, const column a, const column b) {
    double sum = 0;
    for (int i = 0; i < s->count; i++)
        sum += creal(a[i]) * creal(b[i]) + cimag(a[i]) * cimag(b[i]);
    return sum;
}

/* Takes the basis out of `values`, and notes how much of each column there was. */
static void project(const search *s, column values, double parts[MAX_LINEAR]) {
    for (int j = 0; j < s->rank; j++) {
        parts[j] = dot(s, s->basis[j], values);
        for (int i = 0; i < s->count; i++)
            values[i] -= parts[j] * s->basis[j][i];
    }
}

/* Fills in an oscillator's column, or the constant's for NULL, and projects it. Returns the length
 * that is left, or 0 if that is only rounding. */
static double new_column(const search *s, const double *rates, column values,
                         double parts[MAX_LINEAR]) {
    for (int i = 0; i < s->count; i++)
        values[i] = row_of(s, i, rates ? line_shape(rates, s->f[i]) : 1);
    const double before = dot(s, values, values);
    project(s, values, parts);
    const double after = dot(s, values, values);
    return after > 1e-14 * before ? sqrt(after) : 0;
}

/* Least squares for the constant, in place 0, and the strengths that are not `barred`. */
static void solve_freely(search *s, const awc_oscillators *sum, const bool *barred,
                         double weights[MAX_LINEAR]) {
    double triangle[MAX_LINEAR][MAX_LINEAR], parts[MAX_LINEAR] = {0};
    int places[MAX_LINEAR] = {0};
    s->rank = 0;
    for (int t = 0; t <= sum->count; t++) {
        double complex *values = s->basis[s->rank];
        const double *rates = t ? sum->terms[t - 1].rates : NULL;
        const double length = barred[t] ? 0 : new_column(s, rates, values, triangle[s->rank]);
        weights[t] = 0;
        if (length == 0)
            continue;
        for (int i = 0; i < s->count; i++)
            values[i] /= length;
        triangle[s->rank][s->rank] = length;
        places[s->rank++] = t;
    }
    memcpy(s->residual, s->wanted, sizeof s->residual);
    project(s, s->residual, parts);
    for (int j = s->rank - 1; j >= 0; j--) {
        for (int later = j + 1; later < s->rank; later++)
            parts[j] -= triangle[later][j] * weights[places[later]];
        weights[places[j]] = parts[j] / triangle[j][j];
    }
}

/* Sets the strengths, barring those that come out negative. Returns the sum of squares. */
static double solve(search *s, awc_oscillators *sum) {
    bool barred[MAX_LINEAR] = {false};
    double weights[MAX_LINEAR] = {0};
    for (int worst = 0; worst >= 0;) {
        solve_freely(s, sum, barred, weights);
        worst = -1;
        for (int t = 0; t <= sum->count; t++)
            worst = weights[t] < (worst < 0 ? 0 : weights[worst]) ? t : worst;
        if (worst >= 0)
            barred[worst] = true;
    }
    sum->permittivity = s->floor + weights[0];
    for (int t = 0; t < sum->count; t++)
        sum->terms[t].strength = weights[t + 1];
    return dot(s, s->residual, s->residual);
}

/* An oscillator in the band spans two gaps between samples, or it would ripple unseen. */
static void confine(const search *s, double rates[2]) {
    const double below = s->f[0] / s->limits.clearance, above = s->limits.clearance;
    rates[0] = fmin(rates[0], s->limits.highest);
    rates[1] = fmin(rates[1], s->limits.highest);
    if (rates[0] <= below || rates[0] >= above)
        return;
    if (s->lossless) {
        rates[0] = rates[0] * rates[0] < below * above ? below : above;
        return;
    }
    int next = 1;
    while (next + 1 < s->count && s->f[next] < rates[0])
        next++;
    const double gap = s->count > 1 ? s->f[next] - s->f[next - 1] : 1;
    rates[1] = fmax(rates[1], fmax(2 * gap, s->limits.width * rates[0]));
}

/* The normal equations for the logarithms of the rates, so that a rate of 0 stays so. A rate that
 * presses against its limit is held. */
static void linearise(search *s, const awc_oscillators *sum, double normal[][MAX_RATES + 1]) {
    const int size = 2 * sum->count;
    for (int p = 0; p < size; p++) {
        const struct awc_oscillator *term = &sum->terms[p / 2];
        const double rate = term->rates[p % 2];
        for (int i = 0; i < s->count; i++) {
            const double complex shape = line_shape(term->rates, s->f[i]);
            s->slopes[p][i] = row_of(
                s, i, term->strength * shape * shape * rate * (p % 2 ? I * s->f[i] : -2 * rate));
        }
        double parts[MAX_LINEAR], nudged[2] = {term->rates[0], term->rates[1]};
        project(s, s->slopes[p], parts);
        nudged[p % 2] *= 1 + copysign(1e-6, dot(s, s->slopes[p], s->residual));
        confine(s, nudged);
        if (fabs(nudged[p % 2] - rate) < 1e-7 * rate)
            memset(s->slopes[p], 0, sizeof s->slopes[p]);
        normal[p][MAX_RATES] = dot(s, s->slopes[p], s->residual);
        for (int q = 0; q <= p; q++)
            normal[p][q] = normal[q][p] = dot(s, s->slopes[p], s->slopes[q]);
    }
}

/* One step of Levenberg's method. The matrix is positive definite, so it needs no pivots. */
static void take_step(const search *s, double normal[][MAX_RATES + 1], double restraint,
                      awc_oscillators *sum) {
    const int size = 2 * sum->count;
    double a[MAX_RATES][MAX_RATES + 1];
    memcpy(a, normal, sizeof a);
    for (int p = 0; p < size; p++)
        a[p][p] += restraint;
    for (int p = 0; p < size; p++) {
        for (int q = 0; q < size; q++) {
            const double factor = q == p ? 0 : a[q][p] / a[p][p];
            for (int j = p; j <= MAX_RATES; j++)
                a[q][j] -= factor * a[p][j];
        }
    }
    for (int p = 0; p < size; p++)
        sum->terms[p / 2].rates[p % 2] *= exp(fmax(-1, fmin(1, a[p][MAX_RATES] / a[p][p])));
    for (int t = 0; t < sum->count; t++)
        confine(s, sum->terms[t].rates);
}

/* Moves the oscillators, drops those left without strength, and returns the sum of squares. */
static double refine(search *s, awc_oscillators *sum) {
    double normal[MAX_RATES][MAX_RATES + 1] = {{0}}, squares = solve(s, sum), caution = 1;
    linearise(s, sum, normal);
    for (int step = 0, idle = 0; step < MAX_STEPS && idle < 3 && caution < 1e6; step++) {
        awc_oscillators moved = *sum;
        take_step(s, normal, caution * squares, &moved);
        const double reached = solve(s, &moved);
        caution *= reached < squares ? 0.3 : 5;
        if (!(reached < squares))
            continue;
        idle = reached > 0.998 * squares ? idle + 1 : 0;
        squares = reached;
        *sum = moved;
        linearise(s, sum, normal);
    }
    int kept = 0;
    for (int t = 0; t < sum->count; t++)
        if (sum->terms[t].strength > 0)
            sum->terms[kept++] = sum->terms[t];
    sum->count = kept;
    return squares;
}

/* Of trial oscillators with frequencies between two ends, finds the one that would take most from
 * the residual. Returns false if none would with a positive strength. */
static bool propose(search *s, const double ends[2], double best[2]) {
    double most = 0, parts[MAX_LINEAR];
    const int frequencies = ends[0] < ends[1] ? TRIAL_FREQUENCIES : 1;
    for (int i = 0; i < frequencies; i++) {
        const double f = i ? ends[0] * pow(ends[1] / ends[0], i / (frequencies - 1.0)) : ends[0];
        for (int j = 0; j < (s->lossless ? 1 : TRIAL_DAMPINGS); j++) {
            /* The sharpest is for a loss that is faint beside the dispersion. */
            const double width = s->lossless ? 0
                                 : j         ? pow(4, j - 3)
                                             : 1e-3 / loss_weight(s, s->peak);
            double rates[2] = {f, width * fmax(f, s->f[0])};
            confine(s, rates);
            const double length = new_column(s, rates, s->trial, parts);
            const double gain = length > 0 ? dot(s, s->trial, s->residual) / length : 0;
            if (gain > most) {
                most = gain;
                memcpy(best, rates, sizeof rates);
            }
        }
    }
    return most > 0;
}

/* Tries free electrons, and an oscillator below, in and above the band. */
static bool add_oscillator(search *s, awc_oscillators *sum) {
    const double zones[][2] = {
        {0, 0}, {s->f[0] / 8, s->f[0]}, {s->f[0], 1}, {1, s->limits.highest}};
    awc_oscillators best = *sum;
    const double before = solve(s, sum);
    double least = before;
    for (int zone = 0; zone < 4; zone++) {
        awc_oscillators trial = *sum;
        solve(s, &trial);
        if (!propose(s, zones[zone], trial.terms[trial.count++].rates))
            continue;
        const double squares = refine(s, &trial);
        if (squares < least) {
            least = squares;
            best = trial;
        }
    }
    *sum = best;
    return least < before;
}

static void prepare(search *s, const awc_index_sample *samples, int64_t count, limits within) {
    double lowest = INFINITY;
    s->peak = 0;
    for (int64_t i = 0; i < count; i++) {
        s->peak = fmax(s->peak, cimag(samples[i].index));
        lowest = fmin(lowest, creal(samples[i].index * samples[i].index));
    }
    s->limits = within;
    s->floor = fmax(1, within.constant * lowest);
    s->lossless = s->peak == 0;
    s->count = count < MAX_SAMPLES ? (int)count : MAX_SAMPLES;
    for (int i = 0; i < s->count; i++) {
        const awc_index_sample *sample = &samples[i ? i * (count - 1) / (s->count - 1) : 0];
        const double complex index = sample->index;
        s->f[i] = sample->frequency;
        s->scale[i] = 0.5 / (cabs(index) > 0.01 ? index : 0.01);
        s->loss_weights[i] = loss_weight(s, cimag(index));
        s->wanted[i] = row_of(s, i, index * index - s->floor);
    }
}

static awc_oscillators grow(search *s, const awc_index_sample *samples, int64_t count) {
    double least = INFINITY;
    awc_oscillators best = {.permittivity = 1};
    for (int pass = 0; pass < 2 && least > s->goal; pass++) {
        awc_oscillators grown = {0};
        prepare(s, samples, count, LIMITS[pass]);
        solve(s, &grown);
        double before = INFINITY;
        for (int round = 0, idle = 0; round < 2 * AWC_MAX_OSCILLATORS; round++) {
            const double error = weighted_error(s, &grown, samples, count);
            if (error <= s->goal || error < WORTHWHILE * least) {
                least = error;
                best = grown;
            }
            idle = error < WORTHWHILE * before ? 0 : idle + 1;
            before = error;
            if (least <= s->goal || idle == PATIENCE || grown.count == AWC_MAX_OSCILLATORS ||
                !add_oscillator(s, &grown))
                break;
        }
    }
    return best;
}

/* The tails of a strong absorption may not let k fall as far as it does. Weights by ratio would
 * then spoil all the rest in vain, so such a fit must keep the index and halve the miss in ln k. */
awc_status awc_oscillators_fit(const awc_context *context, const awc_index_sample *samples,
                               int64_t count, double goal, awc_oscillators *sum) {
    search *s = awc_alloc(context, 1, sizeof *s);
    if (!s)
        return AWC_ERROR_MEMORY;
    s->goal = goal;
    s->loss_share = LOSS_SHARES[0];
    *sum = grow(s, samples, count);
    const double error = awc_oscillators_error(sum, samples, count);
    const double allowed = error <= goal ? goal : CLOSE_LOSS * error;
    double ratio = awc_oscillators_loss_ratio(sum, samples, count, NULL);
    s->by_ratio = true;
    for (int i = 0; i < 2 && ratio > CLOSE_LOSS; i++) {
        s->loss_share = LOSS_SHARES[i];
        const awc_oscillators other = grow(s, samples, count);
        const double reached = awc_oscillators_loss_ratio(&other, samples, count, NULL);
        if (reached < sqrt(ratio) && awc_oscillators_error(&other, samples, count) <= allowed) {
            *sum = other;
            ratio = reached;
        }
    }
    awc_free(context, s);
    return AWC_OK;
}

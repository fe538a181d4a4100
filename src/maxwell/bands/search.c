/* Readings of a ringing cell, an interval T apart, are a Krylov sequence of cos(omega T), in which
 * the pulse has left the low modes only. Ritz values never lie below the bands, so none is
 * invented, and their residuals show when they have arrived. One run cannot tell degenerate modes
 * apart, so there are always more runs than modes at any one frequency. */
#include "maxwell/bands/search.h"
#include "core/memory.h"
#include "maxwell/bands/ritz.h"

#include <string.h>

enum { FIRST_RUNS = 3, MOST_RUNS = 24, MOST_TRIES = 8 };
/* Of the squared residual, which is about the error of a value times the gap to the next. */
static const double CONVERGED = 1e-8;
/* Bands closer than this share of `top` count as one frequency. */
static const double CLUSTER = 4e-3;
/* Bands up to this many times `top` are excited well enough. */
static const double REACH = 1.3;

typedef struct search {
    awc_crystal *crystal;
    int count;
    awc_maxwell *runs[MOST_RUNS];
    int run_count;
    int taken[MOST_RUNS], length; /* readings of each run, and how many are wanted */
    int64_t size;                 /* of a reading */
    struct reading {
        double *values;
        double complex *products; /* with itself and those before it in this list */
        int run, number;
    } * readings;
    int64_t reading_count, reading_capacity;
    awc_ritz_value ritz[AWC_MOST_BANDS + MOST_RUNS];
} search;

static double complex inner_product(const double *a, const double *b, int64_t size) {
    double straight[2] = {0, 0}, crossed[2] = {0, 0};
    for (int64_t i = 0; i < size; i += 2)
        for (int part = 0; part < 2; part++) {
            straight[part] += a[i + part] * b[i + part];
            crossed[part] += a[i + part] * b[i + 1 - part];
        }
    return straight[0] + straight[1] + (crossed[0] - crossed[1]) * I;
}

static awc_status take_reading(search *s, int run) {
    const awc_context *context = &s->crystal->context;
    AWC_TRY(awc_watch_tell(&s->crystal->watch, NULL));
    AWC_TRY(awc_reserve(context, &s->readings, &s->reading_capacity, s->reading_count + 1,
                        sizeof *s->readings));
    double *values = awc_alloc(context, s->size + 2 * (s->reading_count + 1), sizeof *values);
    if (!values)
        return AWC_ERROR_MEMORY;
    struct reading *added = s->readings + s->reading_count++;
    *added = (struct reading){values, (double complex *)(values + s->size), run, s->taken[run]++};
    AWC_TRY(awc_cell_read(s->crystal, s->runs[run], values));
    for (int64_t i = 0; i < s->reading_count; i++)
        added->products[i] = inner_product(s->readings[i].values, values, s->size);
    return AWC_OK;
}

static awc_status add_run(search *s) {
    if (s->run_count == MOST_RUNS)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "%d or more bands have nearly one frequency, which is too many to tell "
                        "apart; use a smaller cell",
                        MOST_RUNS);
    AWC_TRY(awc_watch_tell(&s->crystal->watch, NULL));
    const int number = s->run_count++;
    AWC_TRY(awc_cell_start(s->crystal, number, s->runs + number));
    s->size = awc_cell_length(s->crystal, s->runs[0]);
    return number == 0 ? awc_cell_check(s->crystal, s->runs[0]) : AWC_OK;
}

static awc_status update_ritz_values(search *s) {
    for (int run = 0; run < s->run_count; run++)
        while (s->taken[run] < s->length)
            AWC_TRY(take_reading(s, run));
    const int64_t total = s->reading_count;
    double complex *products = awc_alloc(&s->crystal->context, total * total, sizeof *products);
    if (!products)
        return AWC_ERROR_MEMORY;
    for (const struct reading *b = s->readings; b < s->readings + total; b++)
        for (const struct reading *a = s->readings; a <= b; a++) {
            const int64_t i = a->number * s->run_count + a->run,
                          j = b->number * s->run_count + b->run;
            products[i * total + j] = b->products[a - s->readings];
            products[j * total + i] = conj(products[i * total + j]);
        }
    const awc_status status = awc_find_ritz_values(&s->crystal->context, &s->crystal->watch,
                                                   &(awc_krylov){s->run_count, s->length, products},
                                                   s->count + s->run_count, s->ritz);
    awc_free(&s->crystal->context, products);
    return status;
}

/* Free of leapfrog's error. */
static double frequency_of(const search *s, int band) {
    const double turn = acos(fmax(-1, fmin(1, s->ritz[band].value))) /
                        (double)awc_cell_interval(s->crystal, s->runs[0]);
    return sin(turn / 2) / (AWC_PI * s->runs[0]->run.step);
}

static bool has_converged(const search *s) {
    for (int band = 0; band < s->count; band++)
        if (!(s->ritz[band].residual <= CONVERGED))
            return false;
    return true;
}

static bool may_hide_a_band(const search *s) {
    for (int band = 0; band < s->count - 1; band++)
        if (frequency_of(s, band + s->run_count - 1) - frequency_of(s, band) <
            CLUSTER * s->crystal->top)
            return true;
    return false;
}

/* `*found` stays false if the bands are out of the pulse's reach, or do not converge. */
static awc_status converge(search *s, bool *found) {
    const int first_size = 24 + 3 * s->count;
    do
        AWC_TRY(add_run(s));
    while (s->run_count < FIRST_RUNS + s->count / 16);
    s->length = 2 + first_size / s->run_count;
    for (const int longest = 6 * s->length; s->length <= longest;) {
        AWC_TRY(update_ritz_values(s));
        const bool converged = has_converged(s);
        if (frequency_of(s, s->count - 1) > REACH * s->crystal->top)
            return AWC_OK;
        if (may_hide_a_band(s)) {
            AWC_TRY(add_run(s));
        } else if (converged) {
            *found = true;
            return AWC_OK;
        } else {
            s->length += s->length / 4;
        }
    }
    return AWC_OK;
}

static void release(const search *s) {
    for (int run = 0; run < s->run_count; run++)
        awc_maxwell_destroy(s->runs[run]);
    for (int64_t i = 0; i < s->reading_count; i++)
        awc_free(&s->crystal->context, s->readings[i].values);
    awc_free(&s->crystal->context, s->readings);
}

awc_status awc_search_bands(awc_crystal *crystal, int count, double *frequencies) {
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        search s = {.crystal = crystal, .count = count};
        bool found = false;
        const awc_status status = converge(&s, &found);
        for (int band = 0; band < count && found; band++)
            frequencies[band] = frequency_of(&s, band);
        release(&s);
        if (status != AWC_OK || found)
            return status;
        crystal->top *= REACH;
        crystal->resolution *= REACH;
    }
    return AWC_FAIL(AWC_ERROR_NUMERIC,
                    "%d bands were not found below the frequency %g; the cell must have room "
                    "between its conductors",
                    count, crystal->top);
}

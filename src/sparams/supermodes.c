#include "sparams/supermodes.h"
#include "analysis/mode.h"
#include "core/memory.h"
#include "core/status.h"
#include "geometry/kernel.h"

#include <math.h>
#include <string.h>

/* Gauss's rule takes pieces of this many vacuum wavelengths. */
static const double PIECE = 0.1;
enum { MOST_ITERATIONS = 50 };

typedef struct work {
    const awc_device *device;
    const awc_port_line *lines;
    awc_port_line *line;
    int64_t index, n, nodes;
    double distance;
    awc_mode_solver *solver;
    /* At the nodes: their places along the line and weights, and room for their places in a lead.
     * `fields` has u and v of each channel's own mode, and then of a supermode. */
    double *places, *weights, *shifted, *fields;
    double *overlaps, *gram, *next; /* n × n */
    double *strengths, *lags;       /* n */
} work;

static awc_status cut(const awc_device *device, const awc_lead *lead, const double ends[2],
                      double distance, awc_mode_solver **solver) {
    double from[2], to[2];
    awc_lead_point(lead, distance, ends[0], from);
    awc_lead_point(lead, distance, ends[1], to);
    return awc_mode_solver_create(&device->context, device->geometry, device->te, from, to, solver);
}

awc_status awc_port_line_guides(const awc_device *device, const awc_port_line *line,
                                double distance, bool *guides) {
    awc_mode_solver *solver = NULL;
    awc_status status = cut(device, &line->lead, line->ends, distance, &solver);
    *guides = true;
    for (int k = 0; k < 2 && status == AWC_OK; k++) {
        awc_mode mode = {0};
        status = awc_mode_find(solver, 2 * AWC_PI * device->band[k], line->lead.modes - 1, &mode);
        *guides &= mode.n_eff > 0;
    }
    awc_mode_solver_destroy(solver);
    return status;
}

static awc_status find_own(awc_mode_solver *solver, int64_t port, double frequency, int number,
                           awc_mode *mode) {
    AWC_TRY(awc_mode_find(solver, 2 * AWC_PI * frequency, number, mode));
    AWC_REQUIRE(mode->n_eff > 0,
                "port %" PRId64 " does not guide mode %d at the wavelength %g; ask for fewer modes "
                "or shorter wavelengths, or check the materials",
                port, number, 1 / frequency);
    return AWC_OK;
}

static awc_status solve_alone(work *w, double frequency, int64_t k) {
    awc_port_line *line = w->line;
    for (int m = line->lead.modes - 1; m >= 0; m--) {
        awc_mode mode = {0};
        AWC_TRY(find_own(w->solver, w->index, frequency, m, &mode));
        line->tails = fmax(line->tails, mode.tails);
        line->numbers[k * w->n + m] = m;
        line->beta[k * w->n + m] = 2 * AWC_PI * frequency * mode.n_eff;
        line->weights[(k * w->n + m) * w->n + m] = 1;
    }
    return AWC_OK;
}

/* Counts the nodes, and places them if there is room. No piece spans an interface. */
static void place_nodes(work *w, const double *interfaces, int64_t count) {
    w->nodes = 0;
    for (int64_t i = 0; i <= count; i++) {
        const double start = i ? interfaces[i - 1] : 0;
        const double end = i < count ? interfaces[i] : w->line->ends[1] - w->line->ends[0];
        const int64_t pieces = 1 + (int64_t)((end - start) * w->device->band[1] / PIECE);
        const double step = (end - start) / (double)pieces;
        for (int64_t node = 0; node < pieces * AWC_GAUSS_POINTS && w->places; node++) {
            const int64_t piece = node / AWC_GAUSS_POINTS;
            const double from = start + step * (double)piece;
            w->places[w->nodes + node] = awc_gauss_node((int)(node % AWC_GAUSS_POINTS), from,
                                                        from + step, w->weights + w->nodes + node);
        }
        w->nodes += pieces * AWC_GAUSS_POINTS;
    }
}

static awc_status prepare(work *w) {
    const awc_context *context = &w->device->context;
    double from[2], to[2], *interfaces = NULL;
    int64_t count = 0;
    awc_lead_point(&w->line->lead, w->distance, w->line->ends[0], from);
    awc_lead_point(&w->line->lead, w->distance, w->line->ends[1], to);
    AWC_TRY(awc_mode_interfaces(context, w->device->geometry, from, to, &interfaces, &count));
    place_nodes(w, interfaces, count);
    const int64_t n = w->n;
    w->places = awc_alloc(context, (2 * n + 5) * w->nodes + (3 * n + 2) * n, sizeof(double));
    if (w->places) {
        w->weights = w->places + w->nodes;
        w->shifted = w->weights + w->nodes;
        w->fields = w->shifted + w->nodes;
        w->overlaps = w->fields + (2 * n + 2) * w->nodes;
        w->gram = w->overlaps + n * n;
        w->next = w->gram + n * n;
        w->strengths = w->next + n * n;
        w->lags = w->strengths + n;
        place_nodes(w, interfaces, count);
    }
    awc_free(context, interfaces);
    return w->places ? AWC_OK : AWC_ERROR_MEMORY;
}

/* The forward amplitude of one of `fields` in another, as a monitor reads it. */
static double overlap(const work *w, int64_t first, int64_t second) {
    const double *a = w->fields + 2 * first * w->nodes, *b = w->fields + 2 * second * w->nodes;
    double sum = 0;
    for (int64_t i = 0; i < w->nodes; i++)
        sum += w->weights[i] * (a[i] * b[w->nodes + i] + b[i] * a[w->nodes + i]) / 2;
    return sum;
}

/* The modes that a lead would have without its neighbours, from channel `row` on. */
static awc_status sample_lead(work *w, int64_t p, double frequency, int64_t row) {
    const awc_lead *lead = w->device->leads + p;
    const double complex place = awc_lead_place(&w->line->lead, lead->centre);
    for (int64_t i = 0; i < w->nodes; i++)
        w->shifted[i] = w->places[i] + w->line->ends[0] - cimag(place) - w->lines[p].own[0];
    awc_mode_solver *solver = NULL;
    awc_status status = cut(w->device, lead, w->lines[p].own, w->distance, &solver);
    for (int m = 0; m < lead->modes && status == AWC_OK; m++, row++) {
        double *u = w->fields + 2 * row * w->nodes;
        status = find_own(solver, p, frequency, m, &(awc_mode){0});
        if (status != AWC_OK)
            break;
        awc_mode_sample(solver, w->nodes, w->shifted, u, u + w->nodes);
        const double norm = sqrt(overlap(w, row, row));
        for (int64_t i = 0; i < 2 * w->nodes; i++)
            u[i] /= norm;
        w->lags[row] = -creal(place);
    }
    awc_mode_solver_destroy(solver);
    return status;
}

/* Keeps the n supermodes that hold most of the channels. They need not be the first, since a wide
 * guide's higher modes may come before a narrow one's. */
static awc_status pick_supermodes(work *w, double frequency, int *numbers, double *beta) {
    const int64_t n = w->n;
    double *u = w->fields + 2 * n * w->nodes, *column = w->next, left = (double)n;
    memset(w->strengths, 0, (size_t)n * sizeof *w->strengths);
    for (int number = 0;; number++) {
        int64_t weakest = 0;
        for (int64_t j = 1; j < n; j++)
            weakest = w->strengths[j] < w->strengths[weakest] ? j : weakest;
        if (number >= n && left <= w->strengths[weakest])
            return AWC_OK;
        awc_mode mode = {0};
        AWC_TRY(awc_mode_find(w->solver, 2 * AWC_PI * frequency, number, &mode));
        if (mode.n_eff == 0)
            return number < n ? awc_mode_refuse(w->solver, number) : AWC_OK;
        awc_mode_sample(w->solver, w->nodes, w->places, u, u + w->nodes);
        double strength = 0;
        for (int64_t c = 0; c < n; c++) {
            column[c] = overlap(w, c, n);
            strength += column[c] * column[c];
        }
        left -= strength;
        const int64_t j = number < n ? number : weakest;
        if (strength < w->strengths[j])
            continue;
        w->strengths[j] = strength;
        numbers[j] = number;
        beta[j] = 2 * AWC_PI * frequency * mode.n_eff;
        for (int64_t c = 0; c < n; c++)
            w->overlaps[c * n + j] = column[c];
        w->line->tails = fmax(w->line->tails, fmin(strength, 1) * mode.tails);
    }
}

/* The orthogonal matrix nearest to the overlaps, by the iteration T ← (3 − T Tᵀ) T / 2 of Newton
 * and Schulz. It converges from singular values below √3, and these are at most √n. */
static void orthogonalize(work *w, double *t) {
    const int64_t n = w->n;
    for (int64_t e = 0; e < n * n; e++)
        t[e] = w->overlaps[e] / sqrt((double)n);
    double defect = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS && defect > 1e-8; iteration++) {
        defect = 0;
        for (int64_t e = 0; e < n * n; e++) {
            w->gram[e] = e / n == e % n;
            for (int64_t j = 0; j < n; j++)
                w->gram[e] -= t[e / n * n + j] * t[e % n * n + j];
            defect = fmax(defect, fabs(w->gram[e]));
        }
        for (int64_t e = 0; e < n * n; e++) {
            w->next[e] = t[e];
            for (int64_t c = 0; c < n; c++)
                w->next[e] += w->gram[e / n * n + c] * t[c * n + e % n] / 2;
        }
        memcpy(t, w->next, (size_t)(n * n) * sizeof *t);
    }
}

static awc_status solve_together(work *w, double frequency, int64_t k) {
    const int64_t n = w->n;
    awc_port_line *line = w->line;
    for (int64_t p = 0, row = 0; p < w->device->lead_count; p++)
        if (w->lines[p].shared == w->index) {
            AWC_TRY(sample_lead(w, p, frequency, row));
            row += w->device->leads[p].modes;
        }
    double *beta = line->beta + k * n, *t = line->weights + k * n * n;
    AWC_TRY(pick_supermodes(w, frequency, line->numbers + k * n, beta));
    orthogonalize(w, t);
    for (int64_t c = 0; c < n; c++) {
        double likeness = 0, mean = 0, spread = 0;
        for (int64_t j = 0; j < n; j++) {
            likeness += t[c * n + j] * w->overlaps[c * n + j];
            mean += pow(t[c * n + j], 2) * beta[j];
        }
        for (int64_t j = 0; j < n; j++)
            spread += pow(t[c * n + j] * (beta[j] - mean), 2);
        line->delays[k * n + c] = mean * w->lags[c];
        /* A lead whose port lies further back couples on the way, at the rate of that spread. */
        line->overlap = fmax(line->overlap, fabs(1 - likeness) + sqrt(spread) * w->lags[c]);
    }
    return AWC_OK;
}

void awc_port_line_free(const awc_context *context, awc_port_line *line) {
    awc_free(context, line->numbers);
    awc_free(context, line->beta);
    line->numbers = NULL;
    line->beta = NULL;
}

awc_status awc_port_line_solve(const awc_device *device, awc_port_line *lines, int64_t index,
                               double distance, const double *frequencies, int64_t count) {
    awc_port_line *line = lines + index;
    const int64_t n = line->lead.modes;
    const bool alone = n == device->leads[index].modes;
    awc_port_line_free(&device->context, line);
    line->numbers = awc_alloc(&device->context, count * n, sizeof *line->numbers);
    line->beta = awc_alloc(&device->context, count * n * (n + 2), sizeof *line->beta);
    if (!line->numbers || !line->beta)
        return AWC_ERROR_MEMORY;
    line->delays = line->beta + count * n;
    line->weights = line->delays + count * n;
    line->tails = line->overlap = 0;
    work w = {device, lines, line, index, n, .distance = distance};
    awc_status status = cut(device, &line->lead, line->ends, distance, &w.solver);
    if (status == AWC_OK && !alone)
        status = prepare(&w);
    for (int64_t k = 0; k < count && status == AWC_OK; k++)
        status = alone ? solve_alone(&w, frequencies[k], k) : solve_together(&w, frequencies[k], k);
    awc_mode_solver_destroy(w.solver);
    awc_free(&device->context, w.places);
    return status;
}

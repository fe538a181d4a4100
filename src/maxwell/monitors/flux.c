/* Power and mode amplitudes from the transforms along lines. */
#include "analysis/mode.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/metal/metal.h"
#include "maxwell/monitors/transpose.h"
#include "maxwell/quadrature.h"
#include "maxwell/review.h"
#include "maxwell/review_modes.h"
#include "wavelet/filters.h"

#include <stdlib.h>
#include <string.h>

/* Both fields on a line that ends square on a wall go on past it, as their mirror images times
 * this. It is 0 at any other end. */
static int parity_at(const awc_spectrum *spectrum, int n, int end) {
    const awc_model *model = &spectrum->owner->model;
    const awc_mode_end wall = awc_span_wall(model, &spectrum->lines[n].span, end);
    return wall == AWC_MODE_OPEN ? 0 : (wall == AWC_MODE_ELECTRIC_WALL) == model->te ? 1 : -1;
}

/* The trapezoidal rule, which is exact for resolved waves, with Gregory's sixth-order ends. At a
 * wall it needs none, and they would magnify the kink at an interface nearby. */
static double node_weight(int64_t i, int64_t count, const bool walls[2]) {
    static const double ends[] = {95.0 / 288, 317.0 / 240, 23.0 / 30, 793.0 / 720, 157.0 / 160};
    const bool high = i >= count - 1 - i;
    const int64_t from_end = high ? count - 1 - i : i;
    if (walls[high])
        return from_end == 0 ? 0.5 : 1;
    return from_end < 5 ? ends[from_end] : 1;
}

enum { WINDOW = 2 * AWC_MAX_ORDER };

/* A node's weight in the integral, spread over the monitor's points round it. A TE profile jumps at
 * interfaces, so the smooth transforms are interpolated to its Gauss points. */
typedef struct node_taps {
    int64_t first;
    double weights[WINDOW];
} node_taps;

/* For a node at `position`, counted in the points of line n. With `flow` the taps are for the
 * product of the two fields. */
static node_taps find_taps(const awc_spectrum *spectrum, int n, double position, double weight,
                           bool flow) {
    const double centred = floor(position) - AWC_MAX_ORDER + 1,
                 first = fmax(0, fmin(centred, (double)(spectrum->lines[n].count - WINDOW)));
    node_taps taps = {.first = spectrum->lines[n].first + (int64_t)first};
    const int parity = centred == first ? 0 : parity_at(spectrum, n, centred > first),
              beyond = parity ? (int)(centred - first) : 0;
    double plain[WINDOW];
    awc_filter_lagrange(WINDOW, position - first - beyond, plain);
    for (int j = 0; j < WINDOW; j++) {
        const int at = j + beyond, image = at < WINDOW ? abs(at) : 2 * (WINDOW - 1) - at;
        taps.weights[image] += plain[j] * (image == at || flow ? 1 : parity);
    }
    awc_metal_confine(spectrum->owner->model.metal,
                      (const double(*)[2])spectrum->positions + taps.first, WINDOW,
                      position - first, taps.weights);
    for (int j = 0; j < WINDOW; j++)
        taps.weights[j] *= weight;
    return taps;
}

static double flow_at(const awc_spectrum *spectrum, int64_t f, int64_t i) {
    const double *u = awc_spectrum_sums(spectrum, f, 0), *v = awc_spectrum_sums(spectrum, f, 1);
    return u[i] * v[i] + u[spectrum->width + i] * v[spectrum->width + i];
}

static double interval_of(const awc_spectrum *spectrum, int n) {
    return awc_span_length(&spectrum->lines[n].span) / (double)(spectrum->lines[n].count - 1);
}

/* Either the power, or its transpose. */
typedef struct flow_sink {
    double *power;
    const double *derivative;
    double complex *transposed;
} flow_sink;

static void add_flow(const awc_spectrum *spectrum, int64_t f, int64_t i, double weight,
                     const flow_sink *sink) {
    if (!sink->transposed) {
        sink->power[f] += weight * flow_at(spectrum, f, i);
        return;
    }
    for (int channel = 0; channel < 2; channel++) {
        const double *other = awc_spectrum_sums(spectrum, f, 1 - channel);
        sink->transposed[(2 * f + channel) * spectrum->points + i] +=
            weight * sink->derivative[f] * (other[i] - other[spectrum->width + i] * I);
    }
}

static void add_line(const awc_spectrum *spectrum, int n, const flow_sink *sink) {
    const int64_t count = spectrum->lines[n].count;
    const double interval = interval_of(spectrum, n);
    const bool walls[2] = {parity_at(spectrum, n, 0) != 0, parity_at(spectrum, n, 1) != 0};
    for (int64_t f = 0; f < spectrum->frequency_count; f++)
        for (int64_t i = 0; i < count; i++)
            add_flow(spectrum, f, spectrum->lines[n].first + i,
                     interval * node_weight(i, count, walls), sink);
}

/* The flow may jump to 0 at a conductor, so this takes two Gauss points in each open stretch. */
static void add_open_stretches(const awc_spectrum *spectrum, int n, const flow_sink *sink) {
    double(*positions)[2] = spectrum->positions + spectrum->lines[n].first;
    for (int64_t i = 0; i + 1 < spectrum->lines[n].count; i++) {
        awc_gaps gaps;
        awc_conductors_find_gaps(&spectrum->owner->model.metal->conductors, positions[i],
                                 positions[i + 1], &gaps);
        for (int node = 0; node < 2 * gaps.count; node++) {
            const double *gap = gaps.at[node / 2], half = (gap[1] - gap[0]) / 2;
            const double position =
                (double)i + gap[0] + half * (1 + (node % 2 - 0.5) * 2 / sqrt(3));
            const node_taps taps =
                find_taps(spectrum, n, position, half * interval_of(spectrum, n), true);
            for (int64_t f = 0; f < spectrum->frequency_count; f++)
                for (int j = 0; j < WINDOW; j++)
                    add_flow(spectrum, f, taps.first + j, taps.weights[j], sink);
        }
    }
}

static void add_lines(const awc_spectrum *spectrum, const flow_sink *sink) {
    for (int n = 0; n < spectrum->line_count; n++)
        (spectrum->owner->model.metal ? add_open_stretches : add_line)(spectrum, n, sink);
}

void awc_flux_transpose_power(awc_flux *flux, const double *derivative, double complex *out) {
    awc_spectrum_flush(&flux->spectrum);
    add_lines(&flux->spectrum, &(flow_sink){NULL, derivative, out});
}

awc_status awc_flux_get_power(awc_flux *flux, double *power) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_POINTER(power);
    const awc_spectrum *spectrum = &flux->spectrum;
    AWC_TRY(awc_maxwell_start(spectrum->owner));
    awc_spectrum_flush(&flux->spectrum);
    awc_review_spectrum(spectrum, 0, spectrum->frequency_count);
    memset(power, 0, (size_t)spectrum->frequency_count * sizeof *power);
    add_lines(spectrum, &(flow_sink){.power = power});
    return AWC_OK;
}

/* What reading a mode needs at every frequency. */
typedef struct projection {
    awc_quadrature nodes;
    node_taps *taps;
    awc_mode_solver *solver;
    double *amplitudes;                   /* the forward ones, and then the backward ones */
    const awc_waves_transpose *transpose; /* wanted besides, or NULL */
} projection;

static awc_status prepare(const awc_spectrum *spectrum, projection *work) {
    const awc_model *model = &spectrum->owner->model;
    const awc_geometry *geometry = spectrum->owner->settings.geometry;
    const awc_span *line = &spectrum->span;
    AWC_TRY(awc_quadrature_create(model, geometry, line, &work->nodes));
    work->taps = awc_alloc(&model->context, work->nodes.count, sizeof *work->taps);
    work->amplitudes = awc_alloc(&model->context, 4 * spectrum->frequency_count, sizeof(double));
    if (!work->taps || !work->amplitudes)
        return AWC_ERROR_MEMORY;
    const double per_length = (double)(spectrum->points - 1) / awc_span_length(line);
    for (int64_t i = 0; i < work->nodes.count; i++)
        work->taps[i] = find_taps(spectrum, 0, work->nodes.distance[i] * per_length,
                                  work->nodes.weight[i], false);
    return awc_span_mode_solver(model, geometry, line, &work->solver);
}

/* The integral of one part of a transform times a profile. */
static double overlap(const projection *work, const double *sums, const double *profile) {
    double parts[WINDOW] = {0}, total = 0;
    for (int64_t i = 0; i < work->nodes.count; i++)
        for (int j = 0; j < WINDOW; j++)
            parts[j] += profile[i] * work->taps[i].weights[j] * sums[work->taps[i].first + j];
    for (int j = 0; j < WINDOW; j++)
        total += parts[j];
    return total;
}

static void transpose_overlaps(const awc_spectrum *spectrum, int64_t f, const projection *work) {
    for (int channel = 0; channel < 2; channel++) {
        const double *profile = channel ? work->nodes.u : work->nodes.v;
        const double complex factor = awc_waves_factor(work->transpose, f, channel) / 2;
        double complex *out = work->transpose->out + (2 * f + channel) * spectrum->points;
        for (int64_t i = 0; i < work->nodes.count; i++)
            for (int j = 0; j < WINDOW; j++)
                out[work->taps[i].first + j] += factor * (profile[i] * work->taps[i].weights[j]);
    }
}

static void project(const awc_spectrum *spectrum, int64_t f, const projection *work) {
    const awc_quadrature *nodes = &work->nodes;
    awc_mode_sample(work->solver, nodes->count, nodes->distance, nodes->u, nodes->v);
    if (work->transpose)
        transpose_overlaps(spectrum, f, work);
    for (int part = 0; part < 2; part++) {
        const int64_t offset = part * spectrum->width;
        const double of_u = overlap(work, awc_spectrum_sums(spectrum, f, 0) + offset, nodes->v),
                     of_v = overlap(work, awc_spectrum_sums(spectrum, f, 1) + offset, nodes->u);
        work->amplitudes[2 * f + part] = (of_u + of_v) / 2;
        work->amplitudes[2 * (spectrum->frequency_count + f) + part] = (of_u - of_v) / 2;
    }
}

static awc_status find_amplitudes(const awc_spectrum *spectrum, int number, projection *work) {
    const awc_model *model = &spectrum->owner->model;
    const awc_span *line = &spectrum->span;
    AWC_TRY(prepare(spectrum, work));
    int64_t unguided = 0;
    double highest_unguided = 0, widest = 0, tails = 0;
    for (int64_t f = 0; f < spectrum->frequency_count; f++) {
        const double frequency = spectrum->frequencies[f];
        awc_mode mode = {0};
        AWC_TRY(awc_mode_find(work->solver, 2 * AWC_PI * frequency, number, &mode));
        if (mode.n_eff == 0) {
            unguided++;
            highest_unguided = fmax(highest_unguided, frequency);
            continue;
        }
        project(spectrum, f, work);
        widest = mode.tails > tails ? frequency : widest;
        tails = fmax(tails, mode.tails);
    }
    if (unguided == spectrum->frequency_count)
        return awc_mode_refuse(work->solver, number);
    if (unguided > 0)
        awc_warn(
            model, AWC_WARNING_MODE_BELOW_CUTOFF,
            "mode %d is not guided between (%g, %g) and (%g, %g) at %" PRId64 " of the "
            "monitor's frequencies, the highest being %g, so its amplitudes there are 0; leave "
            "those out, or read the flux for them",
            number, line->at[0][0], line->at[0][1], line->at[1][0], line->at[1][1], unguided,
            highest_unguided);
    awc_review_tails(model, "flux line", line, number, widest, tails);
    return AWC_OK;
}

static awc_status read_mode(awc_flux *flux, int mode, double *forward, double *backward,
                            const awc_waves_transpose *transpose) {
    AWC_REQUIRE_RANGE(mode, 0, INT32_MAX);
    const awc_spectrum *spectrum = &flux->spectrum;
    AWC_REQUIRE(spectrum->kind == AWC_SPECTRUM_LINE,
                "flux is a box; mode amplitudes need a line across a guide");
    AWC_TRY(awc_maxwell_start(spectrum->owner));
    awc_spectrum_flush(&flux->spectrum);
    awc_review_spectrum(spectrum, 0, spectrum->frequency_count);
    const awc_model *model = &spectrum->owner->model;
    const int64_t length = 2 * spectrum->frequency_count;
    projection work = {.transpose = transpose};
    const awc_status status = find_amplitudes(spectrum, mode, &work);
    if (status == AWC_OK && forward)
        memcpy(forward, work.amplitudes, (size_t)length * sizeof *forward);
    if (status == AWC_OK && backward)
        memcpy(backward, work.amplitudes + length, (size_t)length * sizeof *backward);
    awc_mode_solver_destroy(work.solver);
    awc_free(&model->context, work.amplitudes);
    awc_free(&model->context, work.taps);
    awc_free(&model->context, work.nodes.distance);
    return status;
}

awc_status awc_flux_get_mode(awc_flux *flux, int mode, double *forward, double *backward) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    return read_mode(flux, mode, forward, backward, NULL);
}

awc_status awc_flux_transpose_mode(awc_flux *flux, int mode, const awc_waves_transpose *by) {
    return read_mode(flux, mode, NULL, NULL, by);
}

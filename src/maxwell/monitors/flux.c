/* Power and mode amplitudes from the transforms along lines. */
#include "analysis/mode.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/review.h"
#include "wavelet/filters.h"

#include <string.h>

/* The trapezoidal rule, which is exact for resolved waves, with Gregory's sixth-order ends. */
static double node_weight(int64_t i, int64_t count) {
    static const double ends[] = {95.0 / 288, 317.0 / 240, 23.0 / 30, 793.0 / 720, 157.0 / 160};
    const int64_t from_end = i < count - 1 - i ? i : count - 1 - i;
    return from_end < 5 ? ends[from_end] : 1;
}

awc_status awc_flux_get_power(awc_flux *flux, double *power) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_POINTER(power);
    const awc_spectrum *spectrum = &flux->spectrum;
    AWC_TRY(awc_maxwell_start(spectrum->owner));
    awc_spectrum_flush(&flux->spectrum);
    awc_review_spectrum(spectrum, 0, spectrum->frequency_count);
    for (int64_t f = 0; f < spectrum->frequency_count; f++) {
        power[f] = 0;
        for (int n = 0; n < spectrum->line_count; n++) {
            const int64_t count = spectrum->lines[n].count, imaginary = spectrum->width;
            const double *u = awc_spectrum_sums(spectrum, f, 0) + spectrum->lines[n].first,
                         *v = awc_spectrum_sums(spectrum, f, 1) + spectrum->lines[n].first;
            const double interval = awc_span_length(&spectrum->lines[n].span) / (double)(count - 1);
            for (int64_t i = 0; i < count; i++)
                power[f] += interval * node_weight(i, count) *
                            (u[i] * v[i] + u[imaginary + i] * v[imaginary + i]);
        }
    }
    return AWC_OK;
}

/* Sets overlap[channel] to the integral of that channel times the mode's other profile. A TE
 * profile jumps at interfaces, so the smooth transforms are interpolated to its Gauss points. */
static void find_overlaps(const awc_spectrum *spectrum, int64_t f, const awc_quadrature *nodes,
                          double overlap[2][2]) {
    enum { WINDOW = 2 * AWC_MAX_ORDER };
    const double per_length = (double)(spectrum->points - 1) / awc_span_length(&spectrum->span);
    for (int64_t i = 0; i < nodes->count; i++) {
        const double position = nodes->distance[i] * per_length;
        const int64_t first = (int64_t)fmax(
            0, fmin(floor(position) - AWC_MAX_ORDER + 1, (double)(spectrum->points - WINDOW)));
        double weights[WINDOW];
        awc_filter_lagrange(WINDOW, position - (double)first, weights);
        for (int n = 0; n < 4; n++) {
            const int channel = n / 2, part = n % 2;
            const double *sums =
                awc_spectrum_sums(spectrum, f, channel) + part * spectrum->width + first;
            double value = 0;
            for (int j = 0; j < WINDOW; j++)
                value += weights[j] * sums[j];
            overlap[channel][part] += nodes->weight[i] * (channel ? nodes->u : nodes->v)[i] * value;
        }
    }
}

/* Writes the forward amplitudes, and then the backward ones. */
static awc_status find_amplitudes(const awc_spectrum *spectrum, int mode,
                                  const awc_quadrature *nodes, double *amplitudes) {
    const awc_maxwell *maxwell = spectrum->owner;
    for (int64_t f = 0; f < spectrum->frequency_count; f++) {
        double index = 0, overlap[2][2] = {{0}};
        AWC_TRY(awc_mode_profile(&maxwell->model.context, maxwell->settings.geometry,
                                 maxwell->model.te, spectrum->span.at[0], spectrum->span.at[1],
                                 2 * AWC_PI * spectrum->frequencies[f], mode, nodes->count,
                                 nodes->distance, nodes->u, nodes->v, &index));
        find_overlaps(spectrum, f, nodes, overlap);
        for (int part = 0; part < 2; part++) {
            amplitudes[2 * f + part] = (overlap[0][part] + overlap[1][part]) / 2;
            amplitudes[2 * (spectrum->frequency_count + f) + part] =
                (overlap[0][part] - overlap[1][part]) / 2;
        }
    }
    return AWC_OK;
}

awc_status awc_flux_get_mode(awc_flux *flux, int mode, double *forward, double *backward) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_RANGE(mode, 0, INT32_MAX);
    const awc_spectrum *spectrum = &flux->spectrum;
    AWC_REQUIRE(spectrum->kind == AWC_SPECTRUM_LINE,
                "flux is a box; mode amplitudes need a line across a guide");
    AWC_TRY(awc_maxwell_start(spectrum->owner));
    awc_spectrum_flush(&flux->spectrum);
    awc_review_spectrum(spectrum, 0, spectrum->frequency_count);
    const awc_model *model = &spectrum->owner->model;
    const int64_t length = 2 * spectrum->frequency_count;
    awc_quadrature nodes;
    AWC_TRY(
        awc_quadrature_create(model, spectrum->owner->settings.geometry, &spectrum->span, &nodes));
    double *amplitudes = awc_alloc(&model->context, 2 * length, sizeof *amplitudes);
    const awc_status status =
        amplitudes ? find_amplitudes(spectrum, mode, &nodes, amplitudes) : AWC_ERROR_MEMORY;
    if (status == AWC_OK && forward)
        memcpy(forward, amplitudes, (size_t)length * sizeof *forward);
    if (status == AWC_OK && backward)
        memcpy(backward, amplitudes + length, (size_t)length * sizeof *backward);
    awc_free(&model->context, amplitudes);
    awc_free(&model->context, nodes.distance);
    return status;
}

/* Diffraction orders from the transforms along a period.
 *
 * In one material each order is two plane waves, with v = Y u forwards and v = -Y u backwards. */
#include "analysis/poles.h"
#include "awc/periodic.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/bloch.h"
#include "maxwell/monitors/transpose.h"
#include "maxwell/review.h"

#include <string.h>

typedef struct period {
    const awc_spectrum *spectrum;
    const awc_model *model;
    int along;
    double length, at; /* the latter along the other axis */
} period;

static awc_status find_period(const awc_spectrum *spectrum, period *line) {
    const awc_model *model = &spectrum->owner->model;
    const double(*ends)[2] = spectrum->span.at;
    const int a = fabs(ends[1][1] - ends[0][1]) > fabs(ends[1][0] - ends[0][0]);
    const awc_axis *axis = model->axis + a;
    *line = (period){spectrum, model, a, axis->edge[1] - axis->edge[0], ends[0][1 - a]};
    AWC_REQUIRE(spectrum->kind == AWC_SPECTRUM_LINE && axis->end[0] == AWC_END_PERIODIC &&
                    fabs(ends[1][1 - a] - line->at) <= 1e-3 * axis->spacing &&
                    fabs(fabs(ends[1][a] - ends[0][a]) - line->length) <= 2e-3 * axis->spacing,
                "flux reaches from (%g, %g) to (%g, %g); diffraction orders need a line along a "
                "periodic axis, from one end of the domain to the other",
                ends[0][0], ends[0][1], ends[1][0], ends[1][1]);
    return awc_check_uniform_period(spectrum->owner, "the flux line", a, line->at);
}

/* In cycles per unit length. */
static double wavenumber_of(const period *line, double order) {
    return line->model->wave_vector[line->along] + order / line->length;
}

/* An order's part of a transform. The rule is exact, since the integrand is periodic. */
static double complex coefficient(const period *line, int64_t f, int channel, double order) {
    const awc_spectrum *spectrum = line->spectrum;
    const int64_t intervals = spectrum->points - 1;
    const double from = spectrum->span.at[0][line->along], to = spectrum->span.at[1][line->along],
                 rate = -2 * AWC_PI * wavenumber_of(line, order);
    const double *sums = awc_spectrum_sums(spectrum, f, channel);
    const double complex turn = cexp(I * rate * (to - from) / (double)intervals);
    double complex sum = 0;
    for (int64_t i = intervals - 1; i >= 0; i--)
        sum = awc_times(sum, turn) + sums[i] + sums[spectrum->width + i] * I;
    return sum * cexp(I * rate * from) / (double)intervals;
}

static void transpose_coefficient(const period *line, int64_t f, int channel, double order,
                                  double complex factor, const awc_waves_transpose *by) {
    const awc_spectrum *spectrum = line->spectrum;
    const int64_t intervals = spectrum->points - 1;
    factor *= awc_waves_factor(by, f, channel) / (double)intervals;
    for (int64_t i = 0; i < intervals; i++) {
        double point[2];
        awc_span_along(&spectrum->span, (double)i / (double)intervals, point);
        by->out[(2 * f + channel) * spectrum->points + i] +=
            factor * cexp(-2 * AWC_PI * wavenumber_of(line, order) * point[line->along] * I);
    }
}

/* Writes the forward amplitudes, and then the backward ones. `by` may be NULL. */
static awc_status find_amplitudes(const period *line, int order, double complex *amplitudes,
                                  const awc_waves_transpose *by) {
    const awc_spectrum *spectrum = line->spectrum;
    const double k = wavenumber_of(line, order);
    for (int64_t f = 0; f < spectrum->frequency_count; f++) {
        const double frequency = spectrum->frequencies[f];
        double complex permittivity = 0;
        if (frequency == 0)
            continue;
        AWC_TRY(awc_period_permittivity(spectrum->owner, line->along, line->at, frequency,
                                        &permittivity));
        const double complex normal = permittivity - k * k / (frequency * frequency);
        if (creal(normal) <= 0)
            continue;
        const double complex admittance = csqrt(normal) / (line->model->te ? permittivity : 1),
                             u = coefficient(line, f, 0, order),
                             v = coefficient(line, f, 1, order) / admittance;
        const double scale = sqrt(creal(admittance) * line->length) / 2;
        amplitudes[f] = scale * (u + v);
        amplitudes[spectrum->frequency_count + f] = scale * (u - v);
        for (int channel = 0; channel < 2 && by; channel++)
            transpose_coefficient(line, f, channel, order, channel ? scale / admittance : scale,
                                  by);
    }
    return AWC_OK;
}

static awc_status read_order(awc_flux *flux, int order, double *forward, double *backward,
                             const awc_waves_transpose *by) {
    awc_spectrum *spectrum = &flux->spectrum;
    const int64_t count = spectrum->frequency_count;
    period line;
    AWC_TRY(awc_maxwell_start(spectrum->owner));
    const awc_reentry found = awc_enter(spectrum->owner);
    double complex *amplitudes =
        awc_alloc(&spectrum->owner->model.context, 2 * count, sizeof *amplitudes);
    awc_status status = amplitudes ? find_period(spectrum, &line) : AWC_ERROR_MEMORY;
    if (status == AWC_OK) {
        awc_spectrum_flush(spectrum);
        awc_review_spectrum(spectrum, 0, count);
        status = find_amplitudes(&line, order, amplitudes, by);
    }
    if (status == AWC_OK && forward)
        memcpy(forward, amplitudes, (size_t)count * sizeof *amplitudes);
    if (status == AWC_OK && backward)
        memcpy(backward, amplitudes + count, (size_t)count * sizeof *amplitudes);
    awc_free(&spectrum->owner->model.context, amplitudes);
    spectrum->owner->reentry = found;
    return status;
}

awc_status awc_flux_get_order(awc_flux *flux, int order, double *forward, double *backward) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    return read_order(flux, order, forward, backward, NULL);
}

awc_status awc_flux_transpose_order(awc_flux *flux, int order, const awc_waves_transpose *by) {
    return read_order(flux, order, NULL, NULL, by);
}

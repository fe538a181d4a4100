/* Collecting an objective's derivatives on the monitors' transforms. */
#include "adjoint/region.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/medium.h"
#include "maxwell/monitors/transpose.h"

static awc_status check_finite(const char *name, const double *values, int64_t count) {
    for (int64_t i = 0; values && i < count; i++)
        AWC_REQUIRE(isfinite(values[i]), "%s[%" PRId64 "] is %g; it must be finite", name, i,
                    values[i]);
    return AWC_OK;
}

/* Gives zeroed room for the derivatives at `count` frequencies. With `clear`, the result rests on
 * the material along the monitor. */
static awc_status begin(const awc_spectrum *spectrum, bool clear, int64_t count,
                        double complex **room) {
    awc_maxwell *maxwell = spectrum->owner;
    if (!awc_first_design(maxwell->spectra))
        return AWC_FAIL(AWC_ERROR_STATE, "the simulation has no design; add one before it starts");
    AWC_TRY(awc_maxwell_start(maxwell));
    for (int n = 0; n < spectrum->line_count && clear; n++) {
        double middle[2];
        awc_span_along(&spectrum->lines[n].span, 0.5, middle);
        /* A box's face on a wall cancels with its image. */
        if (spectrum->kind != AWC_SPECTRUM_BOX || !awc_is_on_closed_side(&maxwell->model, middle))
            AWC_TRY(awc_check_clear_of_designs(maxwell, "the flux line", &spectrum->lines[n].span));
    }
    *room = awc_alloc(&maxwell->model.context, count * awc_transposed_row(spectrum), sizeof **room);
    return *room ? AWC_OK : AWC_ERROR_MEMORY;
}

static awc_status keep(awc_spectrum *spectrum, int64_t first, int64_t count,
                       const double complex *room) {
    const awc_maxwell *maxwell = spectrum->owner;
    const int64_t row = awc_transposed_row(spectrum);
    for (int64_t f = 0; f < count; f++)
        for (const awc_gradient *g = awc_first_design(maxwell->spectra); g; g = awc_next_design(g))
            AWC_REQUIRE(awc_all_zero(room + f * row, row) ||
                            awc_find_frequency(g->monitors[0], spectrum->frequencies[first + f]) >=
                                0,
                        "the derivative is not 0 at the frequency %.12g, which a design was not "
                        "given; add the design with that frequency too",
                        spectrum->frequencies[first + f]);
    if (!spectrum->derivatives)
        spectrum->derivatives =
            awc_alloc(&maxwell->model.context, spectrum->frequency_count * row, sizeof *room);
    if (!spectrum->derivatives)
        return AWC_ERROR_MEMORY;
    for (int64_t n = 0; n < count * row; n++)
        spectrum->derivatives[first * row + n] += room[n];
    return AWC_OK;
}

/* Adds the room to the monitor's derivatives if all went well, and frees it. */
static awc_status finish(awc_spectrum *spectrum, awc_status status, int64_t first, int64_t count,
                         double complex *room) {
    if (status == AWC_OK)
        status = keep(spectrum, first, count, room);
    awc_free(&spectrum->owner->model.context, room);
    return status;
}

static awc_status add_waves(awc_flux *flux, awc_waves_transpose_fn transpose, int number,
                            const double *forward, const double *backward) {
    const int64_t count = flux->spectrum.frequency_count;
    double complex *room = NULL;
    AWC_TRY(check_finite("forward", forward, 2 * count));
    AWC_TRY(check_finite("backward", backward, 2 * count));
    AWC_TRY(begin(&flux->spectrum, true, count, &room));
    const awc_status status =
        transpose(flux, number, &(awc_waves_transpose){forward, backward, room});
    return finish(&flux->spectrum, status, 0, count, room);
}

awc_status awc_flux_add_mode_derivative(awc_flux *flux, int mode, const double *forward,
                                        const double *backward) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    return add_waves(flux, awc_flux_transpose_mode, mode, forward, backward);
}

awc_status awc_flux_add_order_derivative(awc_flux *flux, int order, const double *forward,
                                         const double *backward) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    return add_waves(flux, awc_flux_transpose_order, order, forward, backward);
}

awc_status awc_flux_add_power_derivative(awc_flux *flux, const double *derivative) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_POINTER(derivative);
    const int64_t count = flux->spectrum.frequency_count;
    double complex *room = NULL;
    AWC_TRY(check_finite("derivative", derivative, count));
    AWC_TRY(begin(&flux->spectrum, false, count, &room));
    awc_flux_transpose_power(flux, derivative, room);
    return finish(&flux->spectrum, AWC_OK, 0, count, room);
}

static awc_status add_radiation(awc_flux *flux, int64_t index, const awc_far_transpose *request) {
    const int64_t count = request->count;
    double complex *room = NULL;
    AWC_REQUIRE_RANGE(count, 0, INT32_MAX);
    AWC_TRY(check_finite("derivative", request->derivative, 2 * count));
    AWC_TRY(begin(&flux->spectrum, true, 1, &room));
    return finish(&flux->spectrum, awc_flux_transpose_far(flux, index, request, room), index, 1,
                  room);
}

awc_status awc_flux_add_far_field_derivative(awc_flux *flux, int64_t index, const double *angles,
                                             int64_t count, const double *derivative) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_POINTER(angles);
    AWC_REQUIRE_POINTER(derivative);
    return add_radiation(
        flux, index,
        &(awc_far_transpose){.angles = angles, .count = count, .derivative = derivative});
}

awc_status awc_flux_add_field_derivative(awc_flux *flux, awc_component component, int64_t index,
                                         const double *points, int64_t count,
                                         const double *derivative) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_POINTER(points);
    AWC_REQUIRE_POINTER(derivative);
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    return add_radiation(flux, index,
                         &(awc_far_transpose){NULL, points, component, count, derivative});
}

awc_status awc_fourier_add_field_derivative(awc_fourier *fourier, int64_t index,
                                            const double *derivative) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(fourier);
    AWC_REQUIRE_POINTER(derivative);
    awc_spectrum *spectrum = &fourier->spectrum;
    double complex *room = NULL;
    AWC_REQUIRE_RANGE(index, 0, spectrum->frequency_count - 1);
    AWC_TRY(check_finite("derivative", derivative, 2 * spectrum->count[0] * spectrum->count[1]));
    AWC_TRY(begin(spectrum, false, 1, &room));
    for (int64_t i = 0; i < spectrum->points; i++)
        room[i] = awc_conjugate_pair(derivative, i);
    return finish(spectrum, AWC_OK, index, 1, room);
}

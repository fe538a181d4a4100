/* The local density of states, from the power -Re(F conj(W)) that a point current of the transform
 * W gives to the field F at its own place. The monitor is a Fourier monitor of that one point. */
#include "awc/radiation.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/medium.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

/* Below this share of a pulse's peak, its spectrum is too weak to divide by. */
static const double FAINTEST = 1e-3;

struct awc_ldos {
    awc_spectrum spectrum;
};

awc_status awc_source_add_ldos(awc_source *source, const double *frequencies, int64_t count,
                               awc_ldos **ldos) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(source);
    AWC_REQUIRE_POINTER(ldos);
    AWC_REQUIRE(source->kind == AWC_SOURCE_POINT,
                "source is not a point source; the density of states needs one");
    AWC_TRY(awc_check_frequencies(count, frequencies));
    for (int64_t f = 0; f < count; f++)
        AWC_REQUIRE(frequencies[f] > 0, "frequencies[%" PRId64 "] is 0; it must be above 0", f);
    const double *at = source->span.at[0];
    awc_fourier *fourier = NULL;
    AWC_TRY(awc_maxwell_add_fourier(source->owner, source->component, at[0], at[1], at[0], at[1], 1,
                                    1, frequencies, count, &fourier));
    fourier->spectrum.at_source = true;
    *ldos = (awc_ldos *)fourier;
    return AWC_OK;
}

/* A wall that a source lies on is a plane of symmetry, where the source meets its own image. The
 * whole has it only once. */
static double copies_of(const awc_model *model, const double point[2]) {
    double copies = 1;
    for (int n = 0; n < 4; n++) {
        const awc_axis *axis = model->axis + n / 2;
        if (axis->end[n % 2] == AWC_END_CONDUCTOR &&
            fabs(point[n / 2] - axis->edge[n % 2]) <= 1e-3 * axis->spacing)
            copies *= 2;
    }
    return copies;
}

/* Replaces each value of the source's spectrum by the density and the enhancement. */
static awc_status find_densities(awc_spectrum *spectrum, double (*values)[2]) {
    const awc_source *source = spectrum->owner->sources;
    const bool across = awc_component_field(source->component) == AWC_U;
    const double copies = copies_of(&spectrum->owner->model, source->span.at[0]);
    awc_spectrum_flush(spectrum);
    awc_review_spectrum(spectrum, 0, spectrum->frequency_count);
    for (int64_t f = 0; f < spectrum->frequency_count; f++) {
        const double frequency = spectrum->frequencies[f],
                     *sums = awc_spectrum_sums(spectrum, f, 0);
        const double complex sent = copies * (values[f][0] + values[f][1] * I),
                             field = sums[0] + sums[spectrum->width] * I;
        double permittivity = 1;
        AWC_TRY(awc_lossless_permittivity(spectrum->owner, "the source of a density of states",
                                          source->span.at[0], frequency, &permittivity));
        if (sent == 0)
            return AWC_FAIL(AWC_ERROR_STATE,
                            "the source has emitted nothing at the frequency %g; run it first",
                            frequency);
        if (awc_waveform_share(&source->waveform, frequency) < FAINTEST)
            awc_warn(&spectrum->owner->model, AWC_WARNING_THRESHOLD_FLOOR,
                     "the source emits next to nothing at the frequency %g, so the density of "
                     "states there is noise; widen its band",
                     frequency);
        values[f][0] =
            -2 / AWC_PI * (source->component <= AWC_EZ ? permittivity : 1) * creal(field / sent);
        values[f][1] = values[f][0] / (permittivity * frequency * (across ? 1 : 0.5));
    }
    return AWC_OK;
}

awc_status awc_ldos_get_density(awc_ldos *ldos, double *density, double *enhancement) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(ldos);
    awc_spectrum *spectrum = &ldos->spectrum;
    awc_maxwell *maxwell = spectrum->owner;
    const int64_t count = spectrum->frequency_count;
    AWC_TRY(awc_maxwell_start(maxwell));
    AWC_REQUIRE(!maxwell->sources->next && !awc_model_has_initial(&maxwell->model),
                "the simulation has a second source or an initial field; the density of states "
                "needs the field of its own source alone");
    double(*values)[2] = awc_alloc(&maxwell->model.context, count, sizeof *values);
    if (!values)
        return AWC_ERROR_MEMORY;
    awc_status status =
        awc_source_get_spectrum(maxwell->sources, spectrum->frequencies, count, *values);
    const awc_reentry found = awc_enter(maxwell);
    if (status == AWC_OK)
        status = find_densities(spectrum, values);
    maxwell->reentry = found;
    for (int64_t f = 0; f < count && status == AWC_OK; f++) {
        if (density)
            density[f] = values[f][0];
        if (enhancement)
            enhancement[f] = values[f][1];
    }
    awc_free(&maxwell->model.context, values);
    return status;
}

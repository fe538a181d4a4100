/* Reading a Fourier field. */
#include "core/traps.h"
#include "maxwell/monitors/ringdown.h"
#include "maxwell/review.h"

awc_status awc_fourier_get_field(awc_fourier *fourier, int64_t index, double *values) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(fourier);
    AWC_REQUIRE_POINTER(values);
    awc_spectrum *spectrum = &fourier->spectrum;
    AWC_REQUIRE_RANGE(index, 0, spectrum->frequency_count - 1);
    AWC_TRY(awc_maxwell_start(spectrum->owner));
    awc_spectrum_flush(spectrum);
    awc_review_spectrum(spectrum, index, 1);
    const double *sums = awc_spectrum_sums(spectrum, index, 0);
    for (int64_t i = 0; i < spectrum->points; i++) {
        values[2 * i] = sums[i];
        values[2 * i + 1] = sums[spectrum->width + i];
    }
    return AWC_OK;
}

/* A fixed profile fits the mode at one frequency, and radiates at the others. So the profile is
 * interpolated: source j has that of the frequency f_j, and a pulse whose spectrum is the Gaussian
 * times the Lagrange polynomial of f_j. */
#include "maxwell/sources/broadband.h"
#include "maxwell/sources/sources.h"

static void lagrange(const double *nodes, int count, int j, double *coefficients) {
    coefficients[0] = 1;
    for (int m = 0, degree = 0; m < count; m++) {
        if (m == j)
            continue;
        coefficients[++degree] = 0;
        for (int n = degree; n >= 0; n--)
            coefficients[n] = ((n ? coefficients[n - 1] : 0) - nodes[m] * coefficients[n]) /
                              (nodes[j] - nodes[m]);
    }
}

awc_status awc_source_broaden(awc_source *source, double low, double high, int count) {
    const awc_waveform plain = source->waveform;
    const awc_span line = source->span;
    double frequencies[AWC_MAX_PROFILES], nodes[AWC_MAX_PROFILES];
    for (int j = 0; j < count; j++) {
        frequencies[j] = (low + high + (high - low) * cos(AWC_PI * (j + 0.5) / count)) / 2;
        nodes[j] = 2 * AWC_PI * (frequencies[j] - plain.frequency) * awc_gaussian_width(&plain);
    }
    for (int j = 0; j < count && count > 1; j++) {
        if (j > 0)
            AWC_TRY(awc_maxwell_add_mode_source(source->owner, line.at[0][0], line.at[0][1],
                                                line.at[1][0], line.at[1][1], source->mode,
                                                &source));
        source->waveform = plain;
        source->waveform.terms = count;
        lagrange(nodes, count, j, source->waveform.shaping);
        source->detuning = frequencies[j] - plain.frequency;
    }
    return AWC_OK;
}

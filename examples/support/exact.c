#include "exact.h"

#include <math.h>
#include <stdlib.h>

enum { STENCIL = 10, BEFORE = STENCIL / 2 - 1, SAMPLES_PER_SIGMA = 8 };

/* σ² ∫ k exp(-σ²k²/2) cos(kt) J₀(kr) dk, by 8-point Gauss-Legendre on panels of half a wave. */
double exact_pulse(double sigma, double r, double time) {
    static const double nodes[] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267,
                                   0.9602898564975363};
    static const double weights[] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745,
                                     0.1012285362903763};
    if (fabs(r) > fabs(time) + PULSE_REACH * sigma)
        return 0;
    const long panels = lround(ceil(PULSE_REACH * (1 + (fabs(time) + fabs(r)) / (M_PI * sigma))));
    const double half = PULSE_REACH / sigma / (double)(2 * panels);
    double sum = 0;
    for (long panel = 0; panel < panels; panel++) {
        for (int i = 0; i < 8; i++) {
            const double k = half * ((double)(2 * panel + 1) + (i % 2 ? 1 : -1) * nodes[i / 2]);
            sum += weights[i / 2] * k * exp(-sigma * sigma * k * k / 2) * cos(k * time) * j0(k * r);
        }
    }
    return sigma * sigma * half * sum;
}

bool tabulate_pulse(pulse_profile *profile, double sigma, double radius, double time) {
    profile->interval = sigma / SAMPLES_PER_SIGMA;
    const size_t count = (size_t)(radius / profile->interval) + STENCIL + 1;
    profile->values = calloc(count, sizeof *profile->values);
    for (size_t i = 0; i < count && profile->values; i++)
        profile->values[i] = exact_pulse(sigma, ((double)i - BEFORE) * profile->interval, time);
    return profile->values != NULL;
}

/* The barycentric form of the polynomial through the STENCIL nearest values. */
double pulse_at(const pulse_profile *profile, double r) {
    static const double weights[STENCIL] = {1, -9, 36, -84, 126, -126, 84, -36, 9, -1};
    const double at = r / profile->interval, offset = at - floor(at);
    const double *values = profile->values + (size_t)at;
    if (offset < 1e-14)
        return values[BEFORE];
    double sum = 0, total = 0;
    for (int i = 0; i < STENCIL; i++) {
        const double weight = weights[i] / (offset - (i - BEFORE));
        sum += weight * values[i];
        total += weight;
    }
    return sum / total;
}

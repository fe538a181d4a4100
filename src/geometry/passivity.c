#include "geometry/passivity.h"

#include "core/status.h"

#include <math.h>

/* Gain comes from the negative terms, so each is sampled across its line and along both tails. */
enum { LINE_SAMPLES = 128, TAIL_SAMPLES = 256, SAMPLES = LINE_SAMPLES + TAIL_SAMPLES };
static const double TAIL_DECADES = 8, LIMIT_STEP = 1.005;

/* The gain that is let through: -Im eps as a share of |eps|, below this share of any resonance. */
static const double SLIGHT_GAIN = 0.01, FAR_BELOW = 0.75;

/* The share of the terms' own losses within which they count as cancelling. */
static const double ROUNDING = 1e-12;

bool awc_medium_has_negative_term(const awc_geometry *geometry, const awc_medium *medium) {
    for (int64_t i = 0; i < medium->term_count; i++)
        if (geometry->terms[medium->first_term + i].strength < 0)
            return true;
    return false;
}

/* It may be 0 or less, where there is nothing to sample. */
static double sample_of(awc_pole pole, int n) {
    if (n < LINE_SAMPLES)
        return pole.omega + 0.5 * pole.gamma * tan(AWC_PI * ((double)n / LINE_SAMPLES - 0.5));
    const double place = 2.0 * (n - LINE_SAMPLES) / TAIL_SAMPLES - 1;
    return (pole.omega > 0 ? pole.omega : pole.gamma) * pow(10, TAIL_DECADES * place * fabs(place));
}

/* -Im eps / |eps|, or 0 where there is no gain. */
static double gain_tangent(const awc_geometry *geometry, const awc_medium *medium, double omega) {
    if (!(omega > 0))
        return 0;
    double loss = medium->conductivity / omega, size = loss;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = &geometry->terms[medium->first_term + i];
        const double part =
            term->pole.gamma > 0 ? term->strength * cimag(awc_pole_response(term->pole, omega)) : 0;
        loss += part;
        size += fabs(part);
    }
    if (!(loss < -ROUNDING * size))
        return 0;
    return -loss / cabs(medium->permittivity + awc_medium_response(geometry, medium, omega));
}

/* Where gain is strongest, of all that lies above `above` or has a tangent over `tolerated`. */
static double find_gain(const awc_geometry *geometry, const awc_medium *medium, double above,
                        double tolerated) {
    double highest = 0, found = 0;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = &geometry->terms[medium->first_term + i];
        for (int n = 0; n < SAMPLES && term->strength < 0; n++) {
            const double omega = sample_of(term->pole, n),
                         tangent = gain_tangent(geometry, medium, omega);
            if ((omega > above || tangent > tolerated) && omega * tangent > highest) {
                highest = omega * tangent;
                found = omega;
            }
        }
    }
    return found;
}

void awc_medium_bound_gain(const awc_geometry *geometry, const awc_medium *medium,
                           awc_scene_bounds *bounds) {
    const double omega = find_gain(geometry, medium, 0, 0),
                 rate = 0.5 * omega * gain_tangent(geometry, medium, omega);
    if (rate > bounds->gain_rate) {
        bounds->gain_rate = rate;
        bounds->gain_omega = omega;
    }
    double limit = omega;
    while (gain_tangent(geometry, medium, LIMIT_STEP * limit) > 0)
        limit *= LIMIT_STEP;
    bounds->gain_limit = fmax(bounds->gain_limit, limit);
}

/* An undamped line has no width for other terms to cover. */
static awc_status check_undamped(const awc_term *terms, int64_t count, awc_pole pole) {
    double strength = 0;
    for (int64_t i = 0; i < count; i++)
        strength += awc_poles_are_equal(terms[i].pole, pole) ? terms[i].strength : 0;
    AWC_REQUIRE(strength >= 0,
                "the material has gain at frequency %g, where a term without damping has a "
                "negative strength; the sum of the terms must be passive",
                pole.omega / (2 * AWC_PI));
    return AWC_OK;
}

awc_status awc_medium_check_passive(const awc_geometry *geometry, const awc_medium *medium) {
    if (!awc_medium_has_negative_term(geometry, medium))
        return AWC_OK;
    const awc_term *terms = geometry->terms + medium->first_term;
    double lowest = INFINITY;
    for (int64_t i = 0; i < medium->term_count; i++) {
        lowest = fmin(lowest, terms[i].pole.omega);
        if (terms[i].pole.gamma == 0)
            AWC_TRY(check_undamped(terms, medium->term_count, terms[i].pole));
    }
    const double omega = find_gain(geometry, medium, FAR_BELOW * lowest, SLIGHT_GAIN);
    AWC_REQUIRE(omega == 0,
                "the material has gain at frequency %.4g, where the imaginary part of its "
                "permittivity is %g; a strength may be negative only if the sum is passive",
                omega / (2 * AWC_PI), cimag(awc_medium_response(geometry, medium, omega)));
    return AWC_OK;
}

/* Let F(g) be a band's frequency with every permittivity frozen at the frequency g. A transparent
 * material's permittivity rises with g, so F falls, and the band lies where F(g) = g: between any g
 * and its F. */
#include "maxwell/bands/dispersive.h"
#include "geometry/shape.h"
#include "maxwell/medium.h"

#include <stdio.h>

enum { MOST_TRIES = 24, WINDOW_STEPS = 1000 };
/* The window ends where a permittivity has changed by this factor: a resonance is near there, with
 * bands of its own. It is sought in steps of this factor in frequency. */
static const double MOST_CHANGE = 2, WINDOW_STEP = 1.02;

static const awc_medium *medium_of(const awc_geometry *geometry, int64_t shape) {
    return shape < 0 ? &geometry->background.medium : &geometry->shapes[shape].medium;
}

static double complex permittivity(const awc_geometry *geometry, int64_t shape, double frequency) {
    const awc_medium *medium = medium_of(geometry, shape);
    return medium->permittivity + awc_medium_response(geometry, medium, 2 * AWC_PI * frequency);
}

/* The largest factor between a permittivity at two frequencies; infinite if one is not transparent.
 */
static double change(const awc_geometry *geometry, double from, double to) {
    double most = 1;
    for (int64_t shape = -1; shape < geometry->count.shapes; shape++) {
        if (medium_of(geometry, shape)->term_count == 0)
            continue;
        const double complex a = permittivity(geometry, shape, from),
                             b = permittivity(geometry, shape, to);
        if (!awc_is_transparent(a) || !awc_is_transparent(b))
            return INFINITY;
        most = fmax(most, fmax(creal(a) / creal(b), creal(b) / creal(a)));
    }
    return most;
}

static double inside(const awc_dispersive_crystal *c, double frequency) {
    return fmin(fmax(frequency, c->window[0]), c->window[1]);
}

static void freeze_at(awc_dispersive_crystal *c, double frequency) {
    c->at = frequency;
    for (int64_t shape = -1; shape < c->given->count.shapes; shape++)
        if (medium_of(c->given, shape)->term_count > 0)
            (shape < 0 ? &c->frozen->background : c->frozen->shapes + shape)->medium =
                (awc_medium){.permittivity = creal(permittivity(c->given, shape, frequency))};
}

awc_status awc_crystal_freeze(awc_crystal *crystal, awc_dispersive_crystal *made) {
    const double middle = crystal->top / 2;
    *made = (awc_dispersive_crystal){crystal->geometry, NULL, middle, {middle, middle}};
    if (made->given->count.terms == 0)
        return AWC_OK;
    if (isinf(change(made->given, middle, middle)))
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "the crystal has a material that is lossy or opaque at the frequency %.3g; "
                        "find its resonances with a probe between Bloch boundaries",
                        middle);
    for (int end = 0; end < 2; end++) {
        const double step = end ? WINDOW_STEP : 1 / WINDOW_STEP;
        for (int n = 0; n < WINDOW_STEPS &&
                        change(made->given, middle, made->window[end] * step) < MOST_CHANGE;
             n++)
            made->window[end] *= step;
    }
    AWC_TRY(awc_geometry_clone(&crystal->context, made->given, &made->frozen));
    freeze_at(made, middle);
    crystal->geometry = made->frozen;
    return AWC_OK;
}

/* No frequency changes by more than the indices do. */
static double doubt(const awc_dispersive_crystal *c, double found) {
    const double wanted = inside(c, found),
                 by_index = found * (sqrt(change(c->given, c->at, wanted)) - 1);
    return wanted == found ? fmin(by_index, fabs(found - c->at)) : by_index;
}

/* By the secant method. `found` has all bands as the crystal is frozen, before and after. */
static awc_status settle(awc_crystal *crystal, awc_dispersive_crystal *c, double tolerance,
                         int count, int band, double guess, double *found) {
    for (int tries = 0; doubt(c, found[band]) > tolerance; tries++) {
        const double at = c->at, before = found[band];
        if (tries == MOST_TRIES)
            return AWC_FAIL(AWC_ERROR_NUMERIC,
                            "band %d does not settle near the frequency %g, where a material is "
                            "too dispersive; ask for fewer bands, or give it a constant",
                            band, before);
        freeze_at(c, inside(c, guess));
        AWC_TRY(awc_search_bands(crystal, count, found));
        const double slope = c->at != at ? fmin((found[band] - before) / (c->at - at), 0) : 0;
        guess = c->at + (found[band] - c->at) / (1 - slope);
    }
    return AWC_OK;
}

awc_status awc_search_dispersive_bands(awc_crystal *crystal, awc_dispersive_crystal *materials,
                                       double tolerance, int count, const double *guesses,
                                       double *frequencies) {
    double found[AWC_MOST_BANDS];
    if (!materials->frozen)
        return awc_search_bands(crystal, count, frequencies);
    if (guesses)
        freeze_at(materials, inside(materials, guesses[0]));
    AWC_TRY(awc_search_bands(crystal, count, found));
    for (int band = 0; band < count; band++) {
        AWC_TRY(settle(crystal, materials, tolerance, count, band,
                       guesses ? guesses[band] : found[band], found));
        frequencies[band] = fmax(found[band], band ? frequencies[band - 1] : 0);
    }
    return AWC_OK;
}

awc_status awc_review_window(const awc_crystal *crystal, const awc_dispersive_crystal *materials,
                             double tolerance, int count, const double *frequencies) {
    for (int band = 0; band < count && materials->frozen; band++) {
        const double own = frequencies[band], held = inside(materials, own);
        char message[AWC_WARNING_SIZE];
        if (own <= tolerance || own == held)
            continue;
        snprintf(message, sizeof message,
                 "band %d has the frequency %.3g, where a material's terms resonate or absorb, so "
                 "it takes the permittivities at %.3g; if it matters, give constant ones",
                 band, own, held);
        return crystal->watch.function
                   ? awc_watch_tell(&crystal->watch, message)
                   : AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                              "%s, or accept that through awc_bands_solve_watched()", message);
    }
    return AWC_OK;
}

/* Published formulas for common materials. They are refitted over the caller's band, which leaves
 * fewer and lower terms than they have. */
#include "analysis/material_fit.h"
#include "core/status.h"
#include "core/traps.h"

#include <stdbool.h>

static const double EV_MICROMETRES = 1.23984193;

enum { NAMES = 3, TERMS = 6 };

/* With the wavelength L in micrometres, a dielectric has
 *     eps = constant + cauchy / L^2 + sum of a L^2 / (L^2 - b^2)
 * and, with the photon's energy E in eV, a metal has
 *     eps = constant + plasma^2 sum of a / (b^2 - E^2 - i E c). */
typedef struct builtin {
    const char *names[NAMES];
    double range[2], constant, cauchy, plasma;
    struct coefficients {
        double a, b, c;
    } terms[TERMS];
} builtin;

/* clang-format off */
static const builtin BUILTINS[] = {
    /* H. H. Li, J. Phys. Chem. Ref. Data 9, 561: this gives the table for 293 K to its last digit. */
    {{"si", "silicon", ""}, {1.2, 14}, 11.6517, 1.03, 0, {{0, 0, 0}}},
    /* I. H. Malitson, J. Opt. Soc. Am. 55, 1205 (1965), and past 3.71 um as C. Z. Tan confirms it. */
    {{"sio2", "silica", ""}, {0.21, 6.7}, 1, 0, 0,
     {{0.6961663, 0.0684043, 0}, {0.4079426, 0.1162414, 0}, {0.8974794, 9.896161, 0}}},
    /* K. Luke et al., Opt. Lett. 40, 4823 (2015). */
    {{"si3n4", "silicon nitride", ""}, {0.31, 5.504}, 1, 0, 0,
     {{3.0249, 0.1353406, 0}, {40314, 1239.842, 0}}},
    /* A. D. Rakic et al., Appl. Opt. 37, 5271 (1998), the Lorentz-Drude models. */
    {{"au", "gold", ""}, {0.248, 6.199}, 1, 0, 9.03,
     {{0.760, 0, 0.053}, {0.024, 0.415, 0.241}, {0.010, 0.830, 0.345}, {0.071, 2.969, 0.870},
      {0.601, 4.304, 2.494}, {4.384, 13.32, 2.214}}},
    {{"ag", "silver", ""}, {0.248, 12.398}, 1, 0, 9.01,
     {{0.845, 0, 0.048}, {0.065, 0.816, 3.886}, {0.124, 4.481, 0.452}, {0.011, 8.185, 0.065},
      {0.840, 9.083, 0.916}, {5.646, 20.29, 2.419}}},
    {{"al", "aluminium", "aluminum"}, {0.207, 12.398}, 1, 0, 14.98,
     {{0.523, 0, 0.047}, {0.227, 0.162, 0.333}, {0.050, 1.544, 0.312}, {0.166, 1.808, 1.351},
      {0.030, 3.473, 3.382}}},
};
/* clang-format on */

typedef struct request {
    const builtin *material;
    double micrometres; /* in the caller's unit of length */
} request;

static awc_status builtin_index(double frequency, const void *subject, double complex *index) {
    const request *r = subject;
    const builtin *m = r->material;
    const double length = r->micrometres / frequency, square = length * length;
    const double energy = EV_MICROMETRES / length;
    double complex eps = m->constant + m->cauchy / square;
    for (const struct coefficients *t = m->terms; t < m->terms + TERMS && t->a > 0; t++)
        eps += m->plasma > 0
                   ? m->plasma * m->plasma * t->a / (t->b * t->b - energy * (energy + I * t->c))
                   : t->a * square / (square - t->b * t->b);
    *index = csqrt(eps);
    return AWC_OK;
}

/* strcasecmp would follow the locale, in which I need not be the capital of i. */
static bool is_called(const char *given, const char *name) {
    for (; *name; given++, name++) {
        const int letter = *given >= 'A' && *given <= 'Z' ? *given - 'A' + 'a' : *given;
        if (letter != *name && !(*name == ' ' && (letter == '_' || letter == '-')))
            return false;
    }
    return !*given;
}

awc_status awc_material_fit_create_builtin(const awc_context *context, const char *name,
                                           double unit, double low, double high, double tolerance,
                                           awc_material_fit **fit) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(name);
    AWC_REQUIRE_POSITIVE(unit);
    AWC_TRY(awc_material_check_band(low, high));
    request r = {.micrometres = unit * 1e6};
    for (size_t i = 0; i < NAMES * (sizeof BUILTINS / sizeof *BUILTINS) && *name; i++)
        if (is_called(name, BUILTINS[i / NAMES].names[i % NAMES]))
            r.material = &BUILTINS[i / NAMES];
    AWC_REQUIRE(r.material, "name is '%.40s'; it must be Si, SiO2, Si3N4, Au, Ag or Al", name);
    const double shortest = r.micrometres / high, longest = r.micrometres / low;
    const double *range = r.material->range;
    AWC_REQUIRE(shortest >= (1 - 1e-9) * range[0] && longest <= (1 + 1e-9) * range[1],
                "the band has wavelengths from %g to %g um; the built-in %s is known from %g to %g",
                shortest, longest, r.material->names[1], range[0], range[1]);
    return awc_material_fit_function(context, builtin_index, &r, low, high, tolerance, fit);
}

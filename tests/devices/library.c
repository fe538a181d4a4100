#include "library.h"

#define EV (1 / 1.23984193)
#define FREE(plasma, weight, damping)                                                              \
    { AWC_DRUDE, weight, EV *(plasma), EV *(damping) }
#define BOUND(plasma, weight, damping, energy)                                                     \
    {                                                                                              \
        AWC_LORENTZ, (weight) * (plasma) * (plasma) / ((energy) * (energy)), EV *(energy),         \
            EV *(damping)                                                                          \
    }

static const awc_susceptibility terms[LIBRARY_MATERIALS][6] = {
    [GOLD] = {FREE(9.03, 0.76, 0.053), BOUND(9.03, 0.024, 0.241, 0.415),
              BOUND(9.03, 0.01, 0.345, 0.83), BOUND(9.03, 0.071, 0.87, 2.969),
              BOUND(9.03, 0.601, 2.494, 4.304), BOUND(9.03, 4.384, 2.214, 13.32)},
    [SILVER] = {FREE(9.01, 0.845, 0.048), BOUND(9.01, 0.065, 3.886, 0.816),
                BOUND(9.01, 0.124, 0.452, 4.481), BOUND(9.01, 0.011, 0.065, 8.185),
                BOUND(9.01, 0.84, 0.916, 9.083), BOUND(9.01, 5.646, 2.419, 20.29)},
    [CHROMIUM] = {FREE(10.75, 0.168, 0.047), BOUND(10.75, 0.151, 3.175, 0.121),
                  BOUND(10.75, 0.15, 1.305, 0.543), BOUND(10.75, 1.149, 2.676, 1.97),
                  BOUND(10.75, 0.825, 1.335, 8.775)},
    [SILICON] = {{AWC_LORENTZ, 10.6684293, 3.316568247, 0},
                 {AWC_LORENTZ, 0.0030434748, 0.8812504839, 0},
                 {AWC_LORENTZ, 1.54133408, 0.0009057971014, 0}},
    [SILICA] = {{AWC_LORENTZ, 1.12, 9.678653149, 0.08065544291}},
    [VISIBLE_SILICON] = {{AWC_LORENTZ, 8, 3.64, 0},
                         {AWC_LORENTZ, 2.85, 2.76, 0.126},
                         {AWC_LORENTZ, -0.107, 1.73, 5}},
};

awc_material from_library(library_material name) {
    int count = 0;
    while (count < COUNT(terms[name]) && terms[name][count].frequency > 0)
        count++;
    return (awc_material){1, 0, count, terms[name]};
}

double complex permittivity_of(awc_material material, double frequency) {
    double complex sum = material.permittivity + I * material.conductivity / (2 * PI * frequency);
    for (int i = 0; i < material.term_count; i++) {
        const awc_susceptibility *t = material.terms + i;
        const double square = t->frequency * t->frequency;
        sum += t->kind == AWC_DEBYE ? t->strength / (1 - I * frequency / t->frequency)
                                    : t->strength * square /
                                          ((t->kind == AWC_LORENTZ) * square -
                                           frequency * (frequency + I * t->damping));
    }
    return sum;
}

/* J of order m and its slope, from the power series, which takes a complex argument. */
static void bessel(int m, double complex x, double complex *value, double complex *slope) {
    double complex term = cpow(x / 2, m) / tgamma(m + 1);
    *value = *slope = 0;
    for (int j = 0; j < 60; j++) {
        *value += term;
        *slope += term * (2 * j + m) / x;
        term *= -x * x / (4.0 * (j + 1) * (j + 1 + m));
    }
}

static double complex hankel_slope(int m, double x) {
    return m / x * hankel(m, x) - hankel(m + 1, x);
}

/* Adds order m of the Mie series, given the field and its weighted slope at the surface. */
static void add_order(int m, double k, double radius, double complex inside, double complex slope,
                      double widths[2]) {
    const double complex h = hankel(m, k * radius), dh = hankel_slope(m, k * radius);
    const double complex a = (creal(h) * slope - creal(dh) * inside) / (dh * inside - h * slope);
    widths[0] += (m ? 8 : 4) / k * creal(a * conj(a));
    widths[1] -= (m ? 8 : 4) / k * creal(a + a * conj(a));
}

void find_widths(bool te, double complex eps, double k, double radius, double widths[2]) {
    const double complex n = csqrt(eps);
    widths[0] = widths[1] = 0;
    for (int m = 0; m < 12; m++) {
        double complex inside, slope;
        bessel(m, n * k * radius, &inside, &slope);
        add_order(m, k, radius, inside, slope * (te ? 1 / n : n), widths);
    }
}

void find_coated_widths(double complex eps, double shell, double k, double radius, double outer,
                        double widths[2]) {
    const double complex n = csqrt(eps);
    const double s = sqrt(shell), near = s * k * radius, far = s * k * outer;
    widths[0] = widths[1] = 0;
    for (int m = 0; m < 12; m++) {
        double complex inside, slope;
        bessel(m, n * k * radius, &inside, &slope);
        /* The shell holds J + c Y. */
        const double complex ratio = s / n * slope / inside, h = hankel(m, near),
                             dh = hankel_slope(m, near),
                             c = (creal(dh) - ratio * creal(h)) / (ratio * cimag(h) - cimag(dh)),
                             g = hankel(m, far), dg = hankel_slope(m, far);
        add_order(m, k, outer, creal(g) + c * cimag(g), (creal(dg) + c * cimag(dg)) / s, widths);
    }
}

/* The dispersion formulas of refractiveindex.info. Its C1 is c[0], and missing ones are 0. */
#include "io/index_data.h"

#include <math.h>

enum { SELLMEIER = 1, SELLMEIER_2, POLYNOMIAL, MIXED, CAUCHY, GAS, HERZBERGER, RETRO, EXOTIC };

/* A term that is left out must not give 0 / 0. */
static double ratio(double above, double below) {
    return above == 0 ? 0 : above / below;
}

/* The terms that come in pairs of coefficients, from c[first] on. */
static double sum_pairs(const awc_index_curve *curve, int first, double length) {
    const double square = length * length;
    double sum = 0;
    for (int i = first; i + 1 < AWC_MAX_COEFFICIENTS; i += 2) {
        const double a = curve->coefficients[i], b = curve->coefficients[i + 1];
        sum += curve->formula == SELLMEIER     ? ratio(a * square, square - b * b)
               : curve->formula == SELLMEIER_2 ? ratio(a * square, square - b)
               : curve->formula == GAS         ? ratio(a, b - 1 / square)
                                               : a * pow(length, b);
    }
    return sum;
}

double awc_index_formula(const awc_index_curve *curve, double wavelength) {
    const double *c = curve->coefficients, square = wavelength * wavelength;
    switch (curve->formula) {
    case SELLMEIER:
    case SELLMEIER_2:
        return sqrt(1 + c[0] + sum_pairs(curve, 1, wavelength));
    case POLYNOMIAL:
        return sqrt(c[0] + sum_pairs(curve, 1, wavelength));
    case MIXED:
        return sqrt(c[0] + ratio(c[1] * pow(wavelength, c[2]), square - pow(c[3], c[4])) +
                    ratio(c[5] * pow(wavelength, c[6]), square - pow(c[7], c[8])) +
                    sum_pairs(curve, 9, wavelength));
    case CAUCHY:
        return c[0] + sum_pairs(curve, 1, wavelength);
    case GAS:
        return 1 + c[0] + sum_pairs(curve, 1, wavelength);
    case HERZBERGER: {
        const double pole = 1 / (square - 0.028);
        return c[0] + pole * (c[1] + pole * c[2]) +
               square * (c[3] + square * (c[4] + square * c[5]));
    }
    case RETRO: { /* (n^2 - 1) / (n^2 + 2) */
        const double refraction = c[0] + ratio(c[1] * square, square - c[2]) + c[3] * square;
        return sqrt((1 + 2 * refraction) / (1 - refraction));
    }
    default: {
        const double offset = wavelength - c[4];
        return sqrt(c[0] + ratio(c[1], square - c[2]) +
                    ratio(c[3] * offset, offset * offset + c[5]));
    }
    }
}

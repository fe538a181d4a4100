/* What conductivity and poles add to the permittivity at a frequency. */
#include "geometry/shape.h"

double complex awc_pole_response(awc_pole pole, double omega) {
    return 1 / (pole.debye ? pole.gamma - I * omega
                           : pole.omega * pole.omega - omega * omega - I * (pole.gamma * omega));
}

double complex awc_medium_response(const awc_geometry *geometry, const awc_medium *medium,
                                   double omega) {
    double complex sum = medium->conductivity > 0 ? I * (medium->conductivity / omega) : 0;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = &geometry->terms[medium->first_term + i];
        sum += term->strength * awc_pole_response(term->pole, omega);
    }
    return sum;
}

/* Bloch boundaries, as the front sees them. */
#ifndef AWC_MAXWELL_BLOCH_H
#define AWC_MAXWELL_BLOCH_H

#include "maxwell/simulation.h"

#include <complex.h>

/* exp(2 pi i k . r), for a displacement r in finest cells. */
double complex awc_bloch_factor(const awc_model *model, const double cells[2]);

/* Fails, naming `what`, unless one material fills the period along the axis `along`, where the
 * other coordinate is `at`. Gives its permittivity at a frequency. */
awc_status awc_check_uniform_period(const awc_maxwell *maxwell, const char *what, int along,
                                    double at);
awc_status awc_period_permittivity(const awc_maxwell *maxwell, int along, double at,
                                   double frequency, double complex *permittivity);

#endif

/* The exact field of a pulse that starts at rest as exp(-r² / 2σ²) in vacuum. It needs nothing of
 * libawc, and the tests and benchmarks measure their errors against it too. */
#ifndef AWC_EXAMPLES_EXACT_H
#define AWC_EXAMPLES_EXACT_H

#include <stdbool.h>

/* The paper's σ and time step, in µm. */
#define PAPER_SIGMA 0.17677669529663688110
#define PAPER_STEP (6.0 / 512 * 0.625)

/* Beyond this many σ the pulse, and beyond this many 1/σ its spectrum, is below 3e-18. */
#define PULSE_REACH 9.0

/* The out-of-plane field at the radius `r`, to about 1e-14. */
double exact_pulse(double sigma, double r, double time);

/* That field along r at one time. The caller frees `values`. */
typedef struct pulse_profile {
    double interval;
    double *values;
} pulse_profile;

/* Tabulates it out to `radius`. Returns false if there is no memory. */
bool tabulate_pulse(pulse_profile *profile, double sigma, double radius, double time);

/* Interpolates the table, to about 1e-10. */
double pulse_at(const pulse_profile *profile, double r);

#endif

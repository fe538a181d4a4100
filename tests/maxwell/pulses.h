/* Gaussian pulses in vacuum, and a run's distance from their exact field. */
#ifndef AWC_TESTS_MAXWELL_PULSES_H
#define AWC_TESTS_MAXWELL_PULSES_H

#include "awc/awc.h"
#include "exact.h"
#include "support/reading.h"

typedef struct pulse {
    double x, z, sigma, amplitude;
} pulse;

/* The list ends at the first pulse of amplitude 0. */
typedef struct pulses {
    double half[2]; /* of the domain, which is centred on the origin */
    pulse list[3];
} pulses;

/* The paper's pulse in its square. */
extern const pulses paper_pulses;

/* A one-thread simulation whose out-of-plane field starts as `setup`, which must outlive its start.
 * `context` may be NULL. */
awc_maxwell *create_pulses(const awc_context *context, const pulses *setup, awc_grid grid,
                           awc_polarization polarization);

/* The largest error of the out-of-plane field on `count`² points that span the domain. */
double pulses_error(awc_maxwell *maxwell, const pulses *setup, int count);

#endif

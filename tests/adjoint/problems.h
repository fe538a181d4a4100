/* Small design problems, with objectives that weigh every result at random. */
#ifndef AWC_TESTS_ADJOINT_PROBLEMS_H
#define AWC_TESTS_ADJOINT_PROBLEMS_H

#include "awc/awc.h"
#include "support/testing.h"

enum { NX = 14, NZ = 11, PIXELS = NX * NZ, FREQUENCIES = 3 };

typedef enum objective { MODES, POWER, FOURIER, FAR_FIELD, NEAR_FIELD, ORDERS } objective;

typedef enum variant {
    PLAIN,
    TILES,
    SINGLE,
    WALL,     /* the design touches an electric one */
    MAGNETIC, /* or a magnetic one */
    BLOCH,
    BINARY,
    UNIFORM,
    CLOSE, /* frequencies that the run is far too short to tell apart */
    LOSSY
} variant;

typedef struct problem {
    objective objective;
    variant variant;
    awc_polarization polarization;
    const awc_context *context;

    double frequencies[FREQUENCIES];
    awc_maxwell *maxwell;
    awc_flux *flux[2];
    awc_fourier *fourier[2];
    awc_gradient *gradient;
} problem;

/* The caller destroys `maxwell`, also after a failure. */
awc_status describe_problem(problem *p, const double *densities);

/* Reads the objective from a finished run, and with `derive` adds its derivatives. */
awc_status read_objective(const problem *p, bool derive, double *value);

#endif

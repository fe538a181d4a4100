/* Simulations on the points grid, and on the full grid with the same filter and time step. */
#ifndef AWC_TESTS_POINTS_RUNS_H
#define AWC_TESTS_POINTS_RUNS_H

#include "awc/awc.h"
#include "exact.h"
#include "support/reading.h"

/* The paper's, with its finest level of 9. */
#define THRESHOLD 5e-4

/* [-half, half]² with the paper's coarsest level, threshold and Courant number, and no field. */
awc_maxwell *create_square(const awc_context *context, awc_grid grid, bool te, double half,
                           int level);

/* The same with the paper's pulse at the origin. */
awc_maxwell *create_pulse(const awc_context *context, awc_grid grid, bool te, double half,
                          int level);

/* Steps both by `every` at a time, `looks` times, and returns the largest difference seen in the
 * out-of-plane field. Destroys both. */
double race(awc_maxwell *points, awc_maxwell *full, int every, int looks, int side);

#endif

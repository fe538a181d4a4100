/* Reading a simulation in a test, which fails if the reading does. */
#ifndef AWC_TESTS_READING_H
#define AWC_TESTS_READING_H

#include "awc/readout.h"
#include "support/testing.h"

/* Ey or Hy. */
awc_component out_of_plane_of(const awc_maxwell *maxwell);

double statistic(awc_maxwell *maxwell, awc_statistic which);

/* A component on `count`² points that span the domain, x fastest. The caller frees it. */
double *read_domain(awc_maxwell *maxwell, awc_component component, int count);

/* The largest |a - b|, or NaN if there is one. */
double distance(const double *a, const double *b, int count);

#endif

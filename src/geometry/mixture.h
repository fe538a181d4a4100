/* The poles of a patch at the edges of dispersive media.
 *
 * Along an edge the media act in parallel, and across it in series:
 *
 *     eps_along(w) = c + sum of b_m eps_m(w),   1 / eps_across(w) = d + sum of a_m / eps_m(w).
 *
 * The shares a and b are never negative, which keeps the mixture passive. The constants c and d
 * make it agree with the kernel's smoothing where each medium has its reference permittivity. */
#ifndef AWC_GEOMETRY_MIXTURE_H
#define AWC_GEOMETRY_MIXTURE_H

#include "geometry/sums.h"

void awc_mixture_clear(const awc_sums *sums);

/* Notes a part of the quarter `corner` of the cell that is being added. */
void awc_mixture_add(const awc_sums *sums, awc_fill fill, const int corner[2], double area);

/* Sets the poles of the point (i, k), and turns the smoothed inverses of the reference permittivity
 * along and across the edge into instantaneous ones. */
void awc_mixture_finish(const awc_sums *sums, int i, int k, double *along, double *across);

#endif

/** @file
 * The guided modes of a straight cross-section through a geometry.
 */
#ifndef AWC_MODE_H
#define AWC_MODE_H

#include "awc/core.h"
#include "awc/geometry.h"

AWC_BEGIN_DECLS

/** Finds a mode that travels at right angles to the segment from (x0, z0) to (x1, z1).
 *
 * The materials at the segment's ends are taken to go on for ever. Lossy and dispersive ones count
 * with the real part of their ε. No grid is involved.
 *
 * A good conductor, on the segment or just past its end, is a perfect wall. If such walls part the
 * segment, the mode is that of the part nearest to its middle, and is 0 in the others.
 *
 * The segment may cross several cores. Equal ones share their modes however far apart they are:
 * the first mode of two is even, and the second odd. Cores far apart count as equal while their own
 * effective indices agree to about 1e-9, and have a mode each once those differ by 1e-7.
 *
 * @param context   Where working memory comes from, or NULL.
 * @param geometry  The structure.
 * @param polarization Which field points out of the plane.
 * @param x0,z0,x1,z1 The ends of the segment.
 * @param frequency 1/λ.
 * @param mode      0 for the fundamental mode, then 1, 2, … by falling effective index.
 * @param n_eff     Receives the effective index.
 * @param profile   NULL, or receives Ey (TM) or Hy (TE) at `count` evenly spaced points, both ends
 *                  included. It is positive at the first end, and scaled so that E × H integrates
 *                  to 1 along the segment.
 * @param count     At least 2, or 0 if `profile` is NULL.
 * @return ::AWC_ERROR_ARGUMENT if that mode is not guided. @anythread */
AWC_API awc_status awc_mode_solve(const awc_context *context, const awc_geometry *geometry,
                                  awc_polarization polarization, double x0, double z0, double x1,
                                  double z1, double frequency, int mode, double *n_eff,
                                  double *profile, int64_t count);

AWC_END_DECLS

#endif

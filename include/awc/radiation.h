/** @file
 * Radiation: beams and current profiles, far fields, and the local density of states.
 *
 * Angles are in radians from +x towards +z. Complex values are pairs, as in monitor.h.
 */
#ifndef AWC_RADIATION_H
#define AWC_RADIATION_H

#include "awc/monitor.h"
#include "awc/source.h"

AWC_BEGIN_DECLS

/** The local density of states at a point source, valid as long as its simulation. */
typedef struct awc_ldos awc_ldos;

/** Adds a current of w(t) times a complex profile, per unit area of a box. Where `x0` = `x1` or
 * `z0` = `z1`, it is per unit length of that line, and has one value across it.
 *
 * The `nx` × `nz` values span the box, edges included, with point (i, k) as complex value
 * `k * nx + i`. They are copied, and interpolated linearly. The profile multiplies the current's
 * transform, so exp(iφ) delays the carrier by φ. With a callback waveform and real fields it must
 * be real. @onethread */
AWC_API awc_status awc_maxwell_add_profile_source(awc_maxwell *maxwell, awc_component component,
                                                  double x0, double z0, double x1, double z1,
                                                  const double *profile, int64_t nx, int64_t nz,
                                                  awc_source **source);

/** Launches a Gaussian beam from a line, to the side that the line faces.
 * The beam travels at `angle`. Across its focus, which may lie anywhere, the field falls as
 * exp(−s² / `waist`²). It is an exact sum of travelling plane waves, with the same focus, angle and
 * waist at every frequency. Were there nothing in the way, Ey or Hy at the focus would be w(t),
 * delayed by the time that light takes to the focus from the line's farther end.
 *
 * The line lies in one lossless material, and reaches past the beam's tails. The waveform
 * is Gaussian or continuous. @onethread */
AWC_API awc_status awc_maxwell_add_gaussian_beam(awc_maxwell *maxwell, double x0, double z0,
                                                 double x1, double z1, double focus_x,
                                                 double focus_z, double angle, double waist,
                                                 awc_source **source);

/** Writes the far field that leaves a flux monitor, at its frequency number `index`, as a complex
 * amplitude A for each of `count` angles. |A|² is the power per radian. At a large distance r from
 * (0, 0) in the index n, Ey is A exp(2πi f n r) / √(n r), and Hy is A exp(2πi f n r) √(n / r).
 *
 * The monitor is a box round all that radiates, or a line whose ends the field does not reach. It
 * lies in one lossless material, which is taken to fill all space beyond it. A wall of the cell
 * adds its mirror image. A line serves the directions that it faces. In a periodic cell the monitor
 * is a line along one period, and this is the pattern of that one period.
 * @return ::AWC_ERROR_ARGUMENT for any other monitor. ::AWC_WARNING_FAR_FIELD is raised if the
 *         cell has other materials beyond it, or if a line is too short. @onethread */
AWC_API awc_status awc_flux_get_far_field(awc_flux *flux, int64_t index, const double *angles,
                                          int64_t count, double *amplitudes);

/** Writes the transform of a component at `count` points x₀, z₀, x₁, z₁, … at any distance beyond
 * a flux monitor, as a Fourier monitor in a larger cell would give it. The points are at least
 * three cells outside a box or in front of a line. In a periodic cell it is the field of all
 * periods, evanescent orders included. Otherwise as awc_flux_get_far_field(). @onethread */
AWC_API awc_status awc_flux_get_field(awc_flux *flux, awc_component component, int64_t index,
                                      const double *points, int64_t count, double *values);

/** Adds a monitor of the local density of states, at the place and along the component of a point
 * source. That must stay the only source, and lie in a lossless material. @onethread */
AWC_API awc_status awc_source_add_ldos(awc_source *source, const double *frequencies, int64_t count,
                                       awc_ldos **ldos);

/** Writes two numbers for each frequency; either array may be NULL. `density` counts states per
 * unit of area and of angular frequency, as Meep does. `enhancement` is the Purcell factor: that
 * density over the one in an endless medium of the material at the source. A wall that
 * the source lies on counts as a plane of symmetry, and both are those of the whole. @onethread */
AWC_API awc_status awc_ldos_get_density(awc_ldos *ldos, double *density, double *enhancement);

AWC_END_DECLS

#endif

/** @file
 * Currents, guided modes and plane waves.
 *
 * A source is added before the simulation starts and is then given a waveform w(t). The simulation
 * owns it. A line from (x0, z0) to (x1, z1) faces to its right, seen with x to the right and z
 * upwards: one that runs towards +z faces +x. Sources lie within the simulation's extent.
 */
#ifndef AWC_SOURCE_H
#define AWC_SOURCE_H

#include "awc/maxwell.h"

AWC_BEGIN_DECLS

/** A source, valid as long as its simulation. */
typedef struct awc_source awc_source;

/** A waveform. It runs on the calling thread, and must depend on `time` alone. */
typedef double (*awc_waveform_fn)(double time, void *user);

/** Adds the current w(t) δ(x) δ(z) at a point: electric along an E component, magnetic along an H
 * component. @onethread */
AWC_API awc_status awc_maxwell_add_point_source(awc_maxwell *maxwell, awc_component component,
                                                double x, double z, awc_source **source);

/** Adds a current of w(t) per unit length along a line. @onethread */
AWC_API awc_status awc_maxwell_add_line_source(awc_maxwell *maxwell, awc_component component,
                                               double x0, double z0, double x1, double z1,
                                               awc_source **source);

/** Launches a guided mode, 0 being the fundamental, the way that the line faces.
 * The line crosses the guide at a right angle and reaches past the mode's tails. The profile is
 * that of the waveform's frequency, and the mode's amplitude is w(t), as awc_flux_get_mode()
 * measures it. @onethread */
AWC_API awc_status awc_maxwell_add_mode_source(awc_maxwell *maxwell, double x0, double z0,
                                               double x1, double z1, int mode, awc_source **source);

/** Adds a plane wave that travels at `angle` radians from +x towards +z.
 * Inside the box is the total field, and outside only the scattered one. The out-of-plane field of
 * the incident wave is w(t) at the corner that it meets first. The faces lie in one lossless
 * material, which may be dispersive, with these exceptions:
 * - If the wave travels along an axis, a face on or past the edge of Ω, even at ±INFINITY, is left
 *   open, unless the wave enters by it. In TM, a side cannot be open to a conductor, nor in TE to a
 *   magnetic wall.
 * - Faces may cut layers along x or z, which the wave enters from a dielectric. What those reflect
 *   and pass then belongs to the incident wave, and does not show outside the box. At oblique
 *   incidence the waveform is Gaussian or continuous, and no layer is a perfect conductor.
 *
 * A box that is open at both ends of a periodic axis, and on its far face, takes any angle. The
 * wave then sets the Bloch boundaries of periodic.h for that angle at its waveform's frequency, and
 * is w(t) on the face that it enters by, at 0 on the periodic axis.
 * @onethread */
AWC_API awc_status awc_maxwell_add_plane_wave(awc_maxwell *maxwell, double x0, double z0, double x1,
                                              double z1, double angle, awc_source **source);

/** Sets w to a pulse about `frequency`, with the envelope exp(-(bandwidth (t - t0))² / 2).
 * It peaks at t0 = 5 / `bandwidth`, ends at 2 t0, and leaves no charge behind. At `bandwidth` / 2
 * from `frequency`, its spectrum has fallen to 0.7 % of the peak. @onethread */
AWC_API awc_status awc_source_set_gaussian(awc_source *source, double frequency, double bandwidth);

/** Sets w to cos(2π `frequency` t), turned on smoothly between t = 0 and `ramp`. @onethread */
AWC_API awc_status awc_source_set_continuous(awc_source *source, double frequency, double ramp);

/** Sets w to a callback until `end_time`, which may be INFINITY, and to 0 afterwards.
 * `frequency` is its main one: the grid must resolve it, and a mode takes its profile there.
 * @onethread */
AWC_API awc_status awc_source_set_waveform(awc_source *source, awc_waveform_fn waveform,
                                           double frequency, double end_time, void *user);

/** Scales w, and adds `phase` radians to the carrier of a built-in waveform. The defaults are 1
 * and 0. @onethread */
AWC_API awc_status awc_source_set_amplitude(awc_source *source, double amplitude, double phase);

/** Gives ∫ w(t) exp(2πi f t) dt up to the time reached, on the footing of the monitors' spectra,
 * so that it can normalise them. `spectrum` takes `count` pairs of real and imaginary parts.
 * @onethread */
AWC_API awc_status awc_source_get_spectrum(awc_source *source, const double *frequencies,
                                           int64_t count, double *spectrum);

AWC_END_DECLS

#endif

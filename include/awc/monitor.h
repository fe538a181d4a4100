/** @file
 * Probes, running Fourier transforms, flux spectra and mode amplitudes.
 *
 * Monitors are added before the simulation starts, lie within its extent, and can be read at any
 * time. The simulation owns them. A transform is F(f) = ∫ field(t) exp(2πi f t) dt, free of
 * leapfrog's frequency error. Complex results are pairs of real and imaginary parts, laid out as
 * `double _Complex` and `std::complex<double>` are. A monitor takes up to 2^20 frequencies.
 */
#ifndef AWC_MONITOR_H
#define AWC_MONITOR_H

#include "awc/maxwell.h"
#include "awc/resonance.h"

AWC_BEGIN_DECLS

/** One component at one point over time, valid as long as its simulation. */
typedef struct awc_probe awc_probe;

/** The transform of one component on a grid of points, valid as long as its simulation. */
typedef struct awc_fourier awc_fourier;

/** The transforms of E and H along a line or round a box, valid as long as its simulation. */
typedef struct awc_flux awc_flux;

/** Adds a probe, which records one sample a step. @onethread */
AWC_API awc_status awc_maxwell_add_probe(awc_maxwell *maxwell, awc_component component, double x,
                                         double z, awc_probe **probe);

/** Lends the samples until the next step. Sample i belongs to `first_time + i * interval`; either
 * of those two may be NULL. With leapfrog an in-plane component is sampled half a step before the
 * out-of-plane one. @onethread */
AWC_API awc_status awc_probe_get_samples(awc_probe *probe, int64_t *count, const double **samples,
                                         double *first_time, double *interval);

/** Fits resonances between two frequencies to what was recorded after the last source ended.
 * Writes up to `capacity` of them by rising frequency, and their number to `count`. Amplitudes
 * and phases refer to the start of that stretch. Needs LAPACK.
 * @return ::AWC_ERROR_STATE if too little has been recorded since. @onethread */
AWC_API awc_status awc_probe_find_resonances(awc_probe *probe, double min_frequency,
                                             double max_frequency, awc_resonance *resonances,
                                             int64_t capacity, int64_t *count);

/** Adds a transform on `nx` × `nz` points that span a box, edges included, at `count` frequencies.
 * @onethread */
AWC_API awc_status awc_maxwell_add_fourier(awc_maxwell *maxwell, awc_component component, double x0,
                                           double z0, double x1, double z1, int64_t nx, int64_t nz,
                                           const double *frequencies, int64_t count,
                                           awc_fourier **fourier);

/** Writes the transform at frequency number `index`: point (i, k) is complex value `k * nx + i`.
 * @onethread */
AWC_API awc_status awc_fourier_get_field(awc_fourier *fourier, int64_t index, double *values);

/** Adds a flux monitor on a line, which faces as source.h describes. @onethread */
AWC_API awc_status awc_maxwell_add_flux_line(awc_maxwell *maxwell, double x0, double z0, double x1,
                                             double z1, const double *frequencies, int64_t count,
                                             awc_flux **flux);

/** Adds a flux monitor round a box, facing outwards. @onethread */
AWC_API awc_status awc_maxwell_add_flux_box(awc_maxwell *maxwell, double x0, double z0, double x1,
                                            double z1, const double *frequencies, int64_t count,
                                            awc_flux **flux);

/** Writes Re ∫ (E × H*) · n ds for each of the monitor's frequencies. @onethread */
AWC_API awc_status awc_flux_get_power(awc_flux *flux, double *power);

/** Writes the complex amplitude of a guided mode, 0 being the fundamental, for each frequency.
 * `forward` is for the way that the line faces and `backward` for the other; either may be NULL.
 * An amplitude's squared magnitude is the mode's power, so ratios are S-parameters.
 * At a frequency where the mode is not guided they are 0, with ::AWC_WARNING_MODE_BELOW_CUTOFF.
 * @return ::AWC_ERROR_ARGUMENT for a box or a mode that is guided at none of the frequencies, or
 *         what the mode solver does. @onethread */
AWC_API awc_status awc_flux_get_mode(awc_flux *flux, int mode, double *forward, double *backward);

/** Runs until the transforms of all flux and Fourier monitors are within `tolerance` of what an
 * endless run would give, which is often long before the field has decayed. Once only resonances
 * remain, their fitted decay supplies the rest. It waits for the sources, and for any pulse that is
 * strong enough to matter. The getters then give completed results, until the next step.
 *
 * `error`, which may be NULL, receives the estimated error of the amplitudes, at the worst monitor
 * and frequency; powers have up to twice that. It is relative to the transform there, or to the
 * strongest flux monitor's if that is larger, as for an S-parameter. The grid's error is not in it.
 *
 * Reaching `max_time`, which may be infinite, is no failure: the spectra are completed as well as
 * they can be, `error` exceeds `tolerance` or is infinite, and ::AWC_WARNING_NOT_DECAYED is raised.
 * The same holds if the field falls below what the threshold keeps. A further call continues the
 * run if it asks for more. Fails like awc_maxwell_step(). It does not need LAPACK.
 * @return ::AWC_ERROR_STATE without such a monitor, ::AWC_ERROR_ARGUMENT if a source never ends.
 * @onethread */
AWC_API awc_status awc_maxwell_await_spectra(awc_maxwell *maxwell, double tolerance,
                                             double max_time, double *error);

AWC_END_DECLS

#endif

/** @file
 * Periodic structures: Bloch boundaries, diffraction orders and bands.
 *
 * A wave vector is in cycles per unit length, as a frequency is. With a period of 1 it is therefore
 * in units of 2π / period.
 */
#ifndef AWC_PERIODIC_H
#define AWC_PERIODIC_H

#include "awc/monitor.h"

AWC_BEGIN_DECLS

/** Makes ::AWC_SIDES_X, ::AWC_SIDES_Z or ::AWC_SIDES_ALL periodic up to a phase: over the period Λ
 * along x, every field gains the factor exp(2πi `kx` Λ), and likewise along z. The entry for an
 * axis that is not among `sides` must be 0.
 *
 * The fields are then complex, even at k = 0, and take twice the memory. Their real parts are the
 * physical fields, and ::AWC_EY_IMAG and its like are the imaginary ones. Monitors transform the
 * complex fields. Gaussian and continuous waveforms get the carrier exp(−2πi f t), which doubles
 * their spectra and awc_source_get_spectrum() alike; callbacks stay real. @onethread */
AWC_API awc_status awc_maxwell_set_bloch(awc_maxwell *maxwell, unsigned sides, double kx,
                                         double kz);

/** Reads which ::awc_side values are Bloch boundaries, 0 if the fields are real, and the wave
 * vector as kx, kz. An oblique plane wave may have set them, so this starts the simulation.
 * @onethread */
AWC_API awc_status awc_maxwell_get_bloch(awc_maxwell *maxwell, unsigned *sides, double k[2]);

/** Writes the complex amplitude of a diffraction order for each frequency of a flux line.
 * The line spans one period Λ along a periodic axis, and lies in one material. Along that axis, say
 * x, the order varies as exp(2πi (kx + `order` / Λ) x). `forward` is for the way that the line
 * faces and `backward` for the other; either may be NULL. An amplitude's squared magnitude is the
 * order's power through the period, and its phase is that of Ey or Hy on the line, at x = 0.
 * At a frequency where the order is evanescent they are 0.
 * @return ::AWC_ERROR_ARGUMENT for any other monitor. @onethread */
AWC_API awc_status awc_flux_get_order(awc_flux *flux, int order, double *forward, double *backward);

/** How a rectangular cell of a width and a height repeats. */
typedef enum awc_lattice {
    AWC_LATTICE_RECTANGULAR = 0, /**< By its sides. A square lattice is one. */
    /** Also by half its diagonal. A triangular lattice of period 1 has the cell 1 × √3. */
    AWC_LATTICE_CENTRED = 1
} awc_lattice;

/** Finds the `count` lowest frequencies, up to 64, of a crystal's modes of the wave vector (kx,
 * kz). They rise, and a degenerate one is given as often as it occurs. The cell is centred on the
 * origin, and a shape that crosses its edge comes in at the other. With ::AWC_LATTICE_CENTRED,
 * draw each shape at both of its places in the cell.
 *
 * The grid is refined until the frequencies are within `tolerance`, in their own unit. `error`,
 * which may be NULL, receives the estimate for the worst of them.
 * Each band has the permittivities of its own frequency.
 * @return ::AWC_ERROR_UNSUPPORTED for a material that is lossy, opaque or near a resonance at a
 * band; perfect conductors are allowed. ::AWC_ERROR_LIMIT if the tolerance needs more than about
 * 400 points a side.
 * @anythread */
AWC_API awc_status awc_bands_solve(const awc_context *context, const awc_geometry *geometry,
                                   awc_polarization polarization, awc_lattice lattice, double width,
                                   double height, double kx, double kz, double tolerance, int count,
                                   double *frequencies, double *error);

/** Called many times a second on the calling thread; a result other than 0 cancels the search.
 * `warning` is NULL, or else a reason to doubt the result, which lasts for this call. */
typedef int (*awc_bands_watch_fn)(const char *warning, void *user);

/** awc_bands_solve() with a callback, which may be NULL. With one, a band near a material's
 * resonance is not refused: it takes the nearest permittivities clear of that, with a warning.
 * @return ::AWC_CANCELLED if the callback asked to stop. @anythread */
AWC_API awc_status awc_bands_solve_watched(const awc_context *context, const awc_geometry *geometry,
                                           awc_polarization polarization, awc_lattice lattice,
                                           double width, double height, double kx, double kz,
                                           double tolerance, int count, double *frequencies,
                                           double *error, awc_bands_watch_fn watch, void *user);

AWC_END_DECLS

#endif

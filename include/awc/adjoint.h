/** @file
 * Gradients of a real objective J by the densities of designs, from one more run.
 *
 * Add the designs, run until the field has decayed, and read the results that J depends on. Then
 * add J's derivative by each of them, call awc_maxwell_run_adjoint(), and read the gradients.
 *
 * A derivative is laid out like the result that it belongs to. For a complex result a, it is the
 * pair ∂J/∂Re a, ∂J/∂Im a, so that of |a|² is 2a. Derivatives add up, and they must be 0 at
 * frequencies that a design was not given. Each function that adds one fails like its getter, and
 * with ::AWC_ERROR_STATE if the simulation has no design.
 */
#ifndef AWC_ADJOINT_H
#define AWC_ADJOINT_H

#include "awc/design.h"
#include "awc/monitor.h"

AWC_BEGIN_DECLS

/** The gradient by one design's densities, valid as long as its simulation. */
typedef struct awc_gradient awc_gradient;

/** Lays a copy of a design over the simulation's geometry, which cannot be set afterwards, and
 * keeps the transforms of E there at `count` frequencies above 0.
 *
 * The design lies within the domain, overlaps no other, and is five cells clear of conductors and
 * 25 of metals. No mode source, beam or face of a plane wave may cross it. It needs
 * the tiles or the full grid, the dual filter, and no subgrid or initial field. @onethread */
AWC_API awc_status awc_maxwell_add_design(awc_maxwell *maxwell, const awc_design *design,
                                          const double *frequencies, int64_t count,
                                          awc_gradient **gradient);

/** Adds the derivative by what awc_flux_get_mode() gives. Either array may be NULL. The line must
 * not cross a design. @onethread */
AWC_API awc_status awc_flux_add_mode_derivative(awc_flux *flux, int mode, const double *forward,
                                                const double *backward);

/** Adds the derivative by what awc_flux_get_order() gives. Either array may be NULL. The line must
 * not cross a design. @onethread */
AWC_API awc_status awc_flux_add_order_derivative(awc_flux *flux, int order, const double *forward,
                                                 const double *backward);

/** Adds the derivative by what awc_flux_get_power() gives: a real number for each frequency.
 * @onethread */
AWC_API awc_status awc_flux_add_power_derivative(awc_flux *flux, const double *derivative);

/** Adds the derivative by what awc_flux_get_far_field() gives. The monitor must not cross a design.
 * @onethread */
AWC_API awc_status awc_flux_add_far_field_derivative(awc_flux *flux, int64_t index,
                                                     const double *angles, int64_t count,
                                                     const double *derivative);

/** Adds the derivative by what awc_flux_get_field() gives. The monitor must not cross a design.
 * @onethread */
AWC_API awc_status awc_flux_add_field_derivative(awc_flux *flux, awc_component component,
                                                 int64_t index, const double *points, int64_t count,
                                                 const double *derivative);

/** Adds the derivative by what awc_fourier_get_field() gives. @onethread */
AWC_API awc_status awc_fourier_add_field_derivative(awc_fourier *fourier, int64_t index,
                                                    const double *derivative);

/** Finds the gradients of all designs from the derivatives added so far, and forgets those, so that
 * another objective can follow. It runs a second grid until its energy is below `fraction` of its
 * peak, which leaves a relative error of about the root of that. Reaching `max_time`, which may be
 * infinite, raises ::AWC_WARNING_ADJOINT_CUT. The simulation itself stays where it is. Its progress
 * callback is called during the run, and can cancel it. Checkpoints hold neither derivatives nor
 * gradients.
 * @return ::AWC_ERROR_STATE without a design or a derivative, or while a source is on;
 *         ::AWC_ERROR_UNSUPPORTED for a simulation that awc_maxwell_add_design() rules out; or what
 *         awc_maxwell_step() does. The derivatives are then kept. @onethread */
AWC_API awc_status awc_maxwell_run_adjoint(awc_maxwell *maxwell, double fraction, double max_time);

/** Writes ∂J/∂density for each pixel, with strides as in design.h.
 * @return ::AWC_ERROR_STATE before awc_maxwell_run_adjoint() has succeeded. @onethread */
AWC_API awc_status awc_gradient_get_values(const awc_gradient *gradient, double *values,
                                           int64_t stride_x, int64_t stride_z);

AWC_END_DECLS

#endif

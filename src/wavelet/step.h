/* One step of the dense transform, between a grid and the next coarser; plan.h defines it. */
#ifndef AWC_WAVELET_STEP_H
#define AWC_WAVELET_STEP_H

#include "wavelet/view.h"

#include <stdbool.h>

/* The doubles of scratch that a step on `fine`, or on any coarser grid, needs. */
int64_t awc_step_scratch(const awc_context *context, const awc_view *fine);

/* Going forward, turns the values of `fine` into its details and `coarse`; its even points are
 * then spare. The inverse does the opposite. The plan's boundaries are in the views' order. */
void awc_step_run(const awc_wavelet *plan, bool inverse, const awc_view *fine,
                  const awc_view *coarse, double *scratch);

#endif

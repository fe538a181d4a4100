/* One step of the dense transform, between a grid and the next coarser; plan.h defines it. */
#ifndef AWC_WAVELET_STEP_H
#define AWC_WAVELET_STEP_H

#include "wavelet/strided.h"

#include <stdbool.h>

/* The doubles of scratch that a step on `fine`, or on any coarser grid, needs. */
int64_t awc_step_scratch(const awc_context *context, const awc_strided *fine);

/* Going forward, turns the values of `fine` into its details and `coarse`; its even points are
 * then spare. The inverse does the opposite. The plan's boundaries are in the views' order. */
void awc_step_run(const awc_wavelet *plan, bool inverse, const awc_strided *fine,
                  const awc_strided *coarse, double *scratch);

#endif

/* Fitting an index that is known at every frequency. */
#ifndef AWC_ANALYSIS_MATERIAL_FIT_H
#define AWC_ANALYSIS_MATERIAL_FIT_H

#include "awc/material.h"

#include <complex.h>

typedef awc_status (*awc_index_fn)(double frequency, const void *subject, double complex *index);

awc_status awc_material_check_band(double low, double high);

/* Samples a band that has been checked, and fits that. */
awc_status awc_material_fit_function(const awc_context *context, awc_index_fn index,
                                     const void *subject, double low, double high, double tolerance,
                                     awc_material_fit **fit);

#endif

/* The mode solver as sources and monitors use it. Frequencies are angular, a NULL geometry is
 * vacuum, and a NULL context the defaults. */
#ifndef AWC_ANALYSIS_MODE_H
#define AWC_ANALYSIS_MODE_H

#include "awc/mode.h"

#include <stdbool.h>

/* Mode number `mode` at `count` ascending distances from `from`, which may lie past either end.
 * u is Ey or Hy, and positive at `from`; v is n_eff u (TM) or n_eff u / epsilon (TE); u v
 * integrates to 1 over the segment. `v` may be NULL; NULL positions run evenly from end to end. */
awc_status awc_mode_profile(const awc_context *context, const awc_geometry *geometry, bool te,
                            const double from[2], const double to[2], double omega, int mode,
                            int64_t count, const double *positions, double *u, double *v,
                            double *n_eff);

/* The ascending distances from `from`, ends left out, at which the material changes. The caller
 * frees `*positions` with awc_free in the same context. */
awc_status awc_mode_interfaces(const awc_context *context, const awc_geometry *geometry,
                               const double from[2], const double to[2], double **positions,
                               int64_t *count);

#endif

/* The mode solver as sources and monitors use it. Frequencies are angular, a NULL geometry is
 * vacuum, and a NULL context the defaults. */
#ifndef AWC_ANALYSIS_MODE_H
#define AWC_ANALYSIS_MODE_H

#include "awc/mode.h"

#include <stdbool.h>

/* A cross-section, and the mode that was last found on it. */
typedef struct awc_mode_solver awc_mode_solver;

typedef struct awc_mode {
    double n_eff; /* 0 if it is not guided */
    double tails; /* the share of its power that lies past the ends */
} awc_mode;

/* `geometry` must outlive the solver. */
awc_status awc_mode_solver_create(const awc_context *context, const awc_geometry *geometry, bool te,
                                  const double from[2], const double to[2],
                                  awc_mode_solver **solver);
void awc_mode_solver_destroy(awc_mode_solver *solver);

/* What a cross-section ends on, besides its own materials. */
typedef enum awc_mode_end {
    AWC_MODE_OPEN,
    AWC_MODE_ELECTRIC_WALL,
    AWC_MODE_MAGNETIC_WALL
} awc_mode_end;
void awc_mode_solver_set_end(awc_mode_solver *solver, int side, awc_mode_end end);

awc_status awc_mode_find(awc_mode_solver *solver, double omega, int number, awc_mode *mode);

/* Fails with the message for a mode that the last search did not find guided. */
awc_status awc_mode_refuse(const awc_mode_solver *solver, int number);

/* The guided mode last found, at `count` ascending distances from `from`, which may lie past either
 * end. u is Ey or Hy, and positive at `from`; v is n_eff u (TM) or n_eff u / epsilon (TE); u v
 * integrates to 1 over the segment. `v` may be NULL; NULL positions run evenly from end to end. */
void awc_mode_sample(const awc_mode_solver *solver, int64_t count, const double *positions,
                     double *u, double *v);

/* Finds and samples one mode, which must be guided. */
awc_status awc_mode_trace(awc_mode_solver *solver, double omega, int number, int64_t count,
                          const double *positions, double *u, double *v, awc_mode *mode);

/* All of the above for one mode, which must be guided. */
awc_status awc_mode_profile(const awc_context *context, const awc_geometry *geometry, bool te,
                            const double from[2], const double to[2], double omega, int number,
                            int64_t count, const double *positions, double *u, double *v,
                            awc_mode *mode);

/* The ascending distances from `from`, ends left out, at which the material changes. The caller
 * frees `*positions` with awc_free in the same context. */
awc_status awc_mode_interfaces(const awc_context *context, const awc_geometry *geometry,
                               const double from[2], const double to[2], double **positions,
                               int64_t *count);

#endif

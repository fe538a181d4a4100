/* The materials that sources and monitors lie in, as the caller described them. */
#ifndef AWC_MAXWELL_MEDIUM_H
#define AWC_MAXWELL_MEDIUM_H

#include "maxwell/simulation.h"

#include <complex.h>

awc_status awc_permittivity_at(const awc_maxwell *maxwell, const double point[2], double frequency,
                               double complex *permittivity);

/* Whether waves travel without loss. */
bool awc_is_transparent(double complex permittivity);

/* awc_permittivity_at(), but it fails, naming `what`, unless waves travel there without loss. */
awc_status awc_lossless_permittivity(const awc_maxwell *maxwell, const char *what,
                                     const double point[2], double frequency, double *permittivity);

/* Whether the material at a point has another permittivity. */
bool awc_medium_differs(const awc_maxwell *maxwell, const double point[2], double frequency,
                        double permittivity);

/* Fails, naming `what`, unless all of a line lies in a material of that permittivity. */
awc_status awc_check_line_medium(const awc_maxwell *maxwell, const char *what, const awc_span *line,
                                 double frequency, double permittivity);

/* Whether a point lies on a wall or a periodic side, past which the field goes on. */
bool awc_is_on_closed_side(const awc_model *model, const double point[2]);

#endif

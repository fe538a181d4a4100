/* The front's side of subgrids. */
#ifndef AWC_MAXWELL_SUBGRIDS_REQUEST_H
#define AWC_MAXWELL_SUBGRIDS_REQUEST_H

#include "maxwell/simulation.h"

/* Picks the engine for a simulation that has subgrids, once its step is known, or says why it
 * cannot have them. */
awc_status awc_admit_subgrids(awc_maxwell *maxwell);

/* The highest factor that was asked for within a cell of a point, or 1. */
double awc_subgrid_factor(const double point[2], const void *of_model);

#endif

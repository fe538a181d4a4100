/* The kernel's means on a patch and round it, and the permittivities that follow from them. */
#ifndef AWC_GEOMETRY_MEANS_H
#define AWC_GEOMETRY_MEANS_H

#include "geometry/sums.h"

/* Starts the means from the cells that hold one permittivity. The others are then added. */
void awc_means_start(awc_sums *sums, const awc_cell_fills *fills);

void awc_means_add(awc_sums *sums, awc_fill fill, const awc_weights *weights);

/* Adds a piece of interface at `at`, from 0 to 1 across the cell. */
void awc_means_add_normal(awc_sums *sums, const double at[2], const double tensor[3]);

/* Sets `along`, `across`, `turn` and the final `normal` at the patch's points. */
void awc_means_finish(awc_sums *sums);

#endif

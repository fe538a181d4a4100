/* The settings that a caller's tolerance stands for. docs/tolerance.md has the measurements. */
#ifndef AWC_MAXWELL_TOLERANCE_H
#define AWC_MAXWELL_TOLERANCE_H

#include "maxwell/simulation.h"

/* Whether the sources send in a known power, of which results are shares. A point source or a
 * scatterer may have a result far weaker than the peak field instead. */
bool awc_has_incident_power(const awc_maxwell *maxwell);

/* As a share of the peak. */
double awc_tolerated_threshold(const awc_maxwell *maxwell);

/* The model's threshold must be chosen. */
bool awc_tolerates_single(const awc_maxwell *maxwell);

/* The cells of a PML that has open sides beside it. */
double awc_tolerated_pml_cells(double tolerance);

/* The share by which the model's grid shifts the frequencies that are watched. It is 0 without a
 * tolerance or without sources. */
double awc_frequency_error(const awc_maxwell *maxwell);
#define AWC_MOST_FREQUENCY_ERROR 0.1

/* `scene` holds the materials on the model's grid, which may be any. */
double awc_tolerated_resolution(const awc_maxwell *maxwell, const awc_scene *scene);

#endif

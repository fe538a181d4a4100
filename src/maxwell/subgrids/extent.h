/* Where a subgrid lies, and how it shares the field with the main grid there.
 *
 * The subgrid holds sin(theta) times the field and the main grid cos(theta) times it, with
 * theta = (pi / 2) g(x) g(z). Each g is 1 over the box that was asked for, and falls to 0 across a
 * ramp on either side. Past that the subgrid has a short PML. */
#ifndef AWC_MAXWELL_SUBGRIDS_EXTENT_H
#define AWC_MAXWELL_SUBGRIDS_EXTENT_H

#include "maxwell/model.h"

/* Positions are in cells of the main grid. */
typedef struct awc_extent {
    int factor;
    /* [axis][side]: where g starts to fall. It is infinite on a side that has the main grid's end.
     */
    double core[2][2];
} awc_extent;

/* Fills `extents` from the model's requests, joining those that would overlap, and returns how many
 * there are. */
int64_t awc_find_extents(const awc_model *model, awc_extent *extents);

/* Where g reaches 0. */
double awc_extent_end(const awc_extent *extent, int axis, int side);

/* g at a position, and its derivative by that. */
double awc_extent_ramp(const awc_extent *extent, int axis, double position);
double awc_extent_slope(const awc_extent *extent, int axis, double position);

double awc_extent_angle(const awc_extent *extent, const double position[2]);

/* Sets the subgrid's axis, and returns its first point, in its own cells from the main grid's. */
int64_t awc_extent_lay_out(const awc_extent *extent, const awc_model *model, int a, awc_axis *axis);

#endif

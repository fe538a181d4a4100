/* Central stencils of 2N + 1 points, for unit spacing, and taking them on a padded block. */
#ifndef AWC_MESH_CENTRAL_H
#define AWC_MESH_CENTRAL_H

#include "mesh/mesh.h"

/* The first or the second derivative, of order 2N. */
awc_central awc_central_derivative(int order, int degree, double scale);

/* The 2N-th difference, with the symbol scale * sin(theta / 2)^2N. */
awc_central awc_central_roughness(int order, double scale);

/* Estimates the wavelet details that the next level would have. */
awc_central awc_central_detail(int order);

/* out = keep * out + the stencil along an axis, over a whole block. */
void awc_central_apply(const awc_mesh *mesh, const awc_central *stencil, int axis,
                       const double *padded, double keep, double *out);

#endif

/** @file
 * Design regions: densities between two materials, and the limits of fabrication.
 *
 * The densities are filtered and then projected, and a pixel whose projected density is ρ has the
 * permittivity ε₀ + ρ (ε₁ − ε₀). In every array here, the i-th pixel along x and k-th along z is
 * `values[i * stride_x + k * stride_z]`. adjoint.h gives gradients by the densities.
 */
#ifndef AWC_DESIGN_H
#define AWC_DESIGN_H

#include "awc/maxwell.h"

AWC_BEGIN_DECLS

/** A box of pixels, with their densities, filter and projection. */
typedef struct awc_design awc_design;

/** What a constraint keeps from getting too narrow. */
typedef enum awc_constraint {
    AWC_CONSTRAINT_LINE = 0, /**< The material of density 1. */
    AWC_CONSTRAINT_GAP = 1   /**< The material of density 0. */
} awc_constraint;

/** Creates a design of `nx` × `nz` equal pixels that fill the box [x0, x1] × [z0, z1], between two
 * lossless dielectrics. The pixels need not match any grid. All densities are 0.5 at first, and
 * there is no filter and no projection. @onethread */
AWC_API awc_status awc_design_create(const awc_context *context, double x0, double z0, double x1,
                                     double z1, int64_t nx, int64_t nz, double permittivity0,
                                     double permittivity1, awc_design **design);

/** Destroys a design. @onethread */
AWC_API void awc_design_destroy(awc_design *design);

/** Copies the densities, each from 0 to 1. @onethread */
AWC_API awc_status awc_design_set_densities(awc_design *design, const double *values,
                                            int64_t stride_x, int64_t stride_z);

/** Averages the densities under a cone, whose `radius` is a length from 0 to the box's longer side.
 * Past a side of the box the filter sees their mirror image. @onethread */
AWC_API awc_status awc_design_set_filter(awc_design *design, double radius);

/** Makes the filter and the projection wrap round ::AWC_SIDES_X, ::AWC_SIDES_Z or ::AWC_SIDES_ALL,
 * or with 0 round none. This is for a design that spans a period. @onethread */
AWC_API awc_status awc_design_set_periodic(awc_design *design, unsigned sides);

/** Pushes the filtered densities away from `threshold`, which lies between 0 and 1, by a tanh.
 * A `steepness` of 0 leaves them alone, and INFINITY makes them binary. A pixel that the outline
 * crosses gets about its share of each side, so with a filter the gradient survives even that.
 * @onethread */
AWC_API awc_status awc_design_set_projection(awc_design *design, double steepness,
                                             double threshold);

/** Writes the densities as the filter and the projection leave them. @anythread */
AWC_API awc_status awc_design_get_projected(const awc_design *design, double *values,
                                            int64_t stride_x, int64_t stride_z);

/** Measures how far lines or gaps fall short of `width`, and writes the gradient of that by the
 * densities unless `gradient` is NULL. The measure is at least 0, and a binary design keeps the
 * width, to about a pixel, once it is below 1e-8. A filter whose radius is `width` suits it best.
 * @return ::AWC_ERROR_ARGUMENT unless the filter's radius is at least half of `width` and more than
 *         a pixel, and the projection's threshold is 0.5. @anythread */
AWC_API awc_status awc_design_get_constraint(const awc_design *design, awc_constraint constraint,
                                             double width, double *value, double *gradient,
                                             int64_t stride_x, int64_t stride_z);

/** Adds the design as it is now to a geometry, as an array of permittivities. That serves where no
 * gradient is wanted, as for an S-matrix. @onethread */
AWC_API awc_status awc_geometry_add_design(awc_geometry *geometry, const awc_design *design);

AWC_END_DECLS

#endif

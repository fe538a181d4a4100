/* The handle of a design. */
#include "adjoint/design.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/simulation.h"

awc_status awc_design_create(const awc_context *context, double x0, double z0, double x1, double z1,
                             int64_t nx, int64_t nz, double permittivity0, double permittivity1,
                             awc_design **design) {
    AWC_HOLD_TRAPS;
    const awc_design described = {.context = awc_context_resolve(context),
                                  .box = {{{x0, z0}, {x1, z1}}},
                                  .count = {nx, nz},
                                  .permittivity = {permittivity0, permittivity1},
                                  .threshold = 0.5};
    AWC_REQUIRE_POINTER(design);
    AWC_TRY(awc_check_box(&described.box, false));
    AWC_TRY(awc_check_strides(nx, nz, 1, 1));
    AWC_REQUIRE_POSITIVE(permittivity0);
    AWC_REQUIRE_POSITIVE(permittivity1);
    awc_design *made = awc_alloc(
        &described.context, nx * nz + (int64_t)(sizeof *made / sizeof(double)) + 1, sizeof(double));
    if (!made)
        return AWC_ERROR_MEMORY;
    *made = described;
    made->densities = (double *)(made + 1);
    for (int64_t n = 0; n < nx * nz; n++)
        made->densities[n] = 0.5;
    *design = made;
    return AWC_OK;
}

void awc_design_destroy(awc_design *design) {
    if (design)
        awc_free(&design->context, design);
}

awc_status awc_design_set_densities(awc_design *design, const double *values, int64_t stride_x,
                                    int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(design);
    AWC_REQUIRE_POINTER(values);
    const int64_t nx = design->count[0], nz = design->count[1];
    AWC_TRY(awc_check_strides(nx, nz, stride_x, stride_z));
    for (int64_t k = 0; k < nz; k++)
        for (int64_t i = 0; i < nx; i++) {
            const double value = values[i * stride_x + k * stride_z];
            AWC_REQUIRE(value >= 0 && value <= 1,
                        "the density of pixel (%" PRId64 ", %" PRId64
                        ") is %.17g; it must be from 0 to 1",
                        i, k, value);
        }
    for (int64_t k = 0; k < nz; k++)
        for (int64_t i = 0; i < nx; i++)
            design->densities[k * nx + i] = values[i * stride_x + k * stride_z];
    return AWC_OK;
}

awc_status awc_design_set_filter(awc_design *design, double radius) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(design);
    const awc_span *box = &design->box;
    const double longer = fmax(box->at[1][0] - box->at[0][0], box->at[1][1] - box->at[0][1]);
    AWC_REQUIRE(radius >= 0 && radius <= longer,
                "radius is %g; it must be a length from 0 to the design's longer side, %g", radius,
                longer);
    design->radius = radius;
    return AWC_OK;
}

awc_status awc_design_set_periodic(awc_design *design, unsigned sides) {
    AWC_REQUIRE_POINTER(design);
    AWC_REQUIRE(sides == 0 || sides == AWC_SIDES_X || sides == AWC_SIDES_Z ||
                    sides == AWC_SIDES_ALL,
                "sides is %u; it must be 0, AWC_SIDES_X, AWC_SIDES_Z or AWC_SIDES_ALL", sides);
    design->periodic[0] = sides & AWC_SIDES_X;
    design->periodic[1] = sides & AWC_SIDES_Z;
    return AWC_OK;
}

awc_status awc_design_set_projection(awc_design *design, double steepness, double threshold) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(design);
    AWC_REQUIRE(steepness >= 0, "steepness is %g; it must be from 0 to INFINITY", steepness);
    AWC_REQUIRE(threshold > 0 && threshold < 1, "threshold is %g; it must be between 0 and 1",
                threshold);
    design->steepness = steepness;
    design->threshold = threshold;
    return AWC_OK;
}

void awc_design_export(const awc_design *design, const double *from, double *to, int64_t stride_x,
                       int64_t stride_z) {
    for (int64_t k = 0; k < design->count[1]; k++)
        for (int64_t i = 0; i < design->count[0]; i++)
            to[i * stride_x + k * stride_z] = from[k * design->count[0] + i];
}

awc_status awc_design_get_projected(const awc_design *design, double *values, int64_t stride_x,
                                    int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(design);
    AWC_REQUIRE_POINTER(values);
    AWC_TRY(awc_check_strides(design->count[0], design->count[1], stride_x, stride_z));
    awc_design_pixel *pixels = NULL;
    const awc_status status = awc_design_map(design, &pixels);
    for (int64_t k = 0; k < design->count[1] && status == AWC_OK; k++)
        for (int64_t i = 0; i < design->count[0]; i++)
            values[i * stride_x + k * stride_z] = pixels[k * design->count[0] + i].projected;
    awc_free(&design->context, pixels);
    return status;
}

awc_status awc_geometry_add_design(awc_geometry *geometry, const awc_design *design) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POINTER(design);
    const int64_t nx = design->count[0], nz = design->count[1];
    const double(*box)[2] = design->box.at;
    double *values = awc_alloc(&design->context, nx * nz, sizeof *values);
    awc_status status = values ? awc_design_get_projected(design, values, 1, nx) : AWC_ERROR_MEMORY;
    for (int64_t n = 0; n < nx * nz && status == AWC_OK; n++)
        values[n] = awc_design_permittivity(design, values[n]);
    if (status == AWC_OK)
        status = awc_geometry_add_array(geometry, box[0][0], box[0][1], box[1][0], box[1][1],
                                        values, nx, nz, 1, nx);
    awc_free(&design->context, values);
    return status;
}

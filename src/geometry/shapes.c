/* The outlines of the shapes that users add, guides apart. */
#include "core/status.h"
#include "core/traps.h"
#include "geometry/builder.h"

#include <math.h>

static awc_status check_centre(const awc_geometry *geometry, double x, double z) {
    AWC_REQUIRE(geometry, "geometry is NULL; a valid pointer is needed");
    AWC_REQUIRE(fabs(x) <= AWC_FAR && fabs(z) <= AWC_FAR,
                "the centre (x, z) is (%g, %g); it must be finite and within 1e100", x, z);
    return AWC_OK;
}

static awc_status begin_box(awc_geometry *geometry, awc_shape_kind kind, const double given[4],
                            awc_material material, awc_builder *builder) {
    AWC_REQUIRE(geometry, "geometry is NULL; a valid pointer is needed");
    AWC_REQUIRE(given[0] < given[2] && given[1] < given[3],
                "the box is (%g, %g) to (%g, %g); it must have x0 < x1 and z0 < z1", given[0],
                given[1], given[2], given[3]);
    double sides[4];
    for (int i = 0; i < 4; i++)
        sides[i] = awc_clamp(given[i], -AWC_FAR, AWC_FAR);
    *builder = awc_builder_begin(geometry, kind, material);
    builder->shape.fills_box = true;
    awc_builder_record(builder, sides, 4);
    for (int i = 0; i < 4; i++)
        awc_builder_line_to(builder, sides[(i + 1) & 2], sides[1 + (i & 2)]);
    return AWC_OK;
}

awc_status awc_geometry_add_box(awc_geometry *geometry, double x0, double z0, double x1, double z1,
                                awc_material material) {
    AWC_HOLD_TRAPS;
    awc_builder builder;
    AWC_TRY(begin_box(geometry, AWC_SHAPE_BOX, (double[]){x0, z0, x1, z1}, material, &builder));
    return awc_builder_finish(&builder);
}

awc_status awc_geometry_add_profile(awc_geometry *geometry, double x0, double z0, double x1,
                                    double z1, awc_permittivity_fn permittivity, void *user) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(permittivity);
    const double sides[4] = {x0, z0, x1, z1};
    awc_builder builder;
    AWC_TRY(begin_box(geometry, AWC_SHAPE_PROFILE, sides, awc_dielectric(1), &builder));
    builder.shape.medium.profile = permittivity;
    builder.shape.medium.user = user;
    return awc_builder_finish(&builder);
}

static awc_status check_pixels(const double *permittivity, int64_t nx, int64_t nz, int64_t stride_x,
                               int64_t stride_z) {
    AWC_REQUIRE_RANGE(nx, 1, INT32_MAX);
    AWC_REQUIRE_RANGE(nz, 1, INT32_MAX / nx);
    AWC_REQUIRE(fabs((double)stride_x) * (double)nx + fabs((double)stride_z) * (double)nz < 0x1p56,
                "the strides are %" PRId64 " and %" PRId64 "; no array is that large", stride_x,
                stride_z);
    for (int64_t i = 0; i < nx * nz; i++) {
        const double value = permittivity[i % nx * stride_x + i / nx * stride_z];
        AWC_REQUIRE(isfinite(value) && value > 0,
                    "permittivity is %g in pixel (%" PRId64 ", %" PRId64
                    "); it must be finite and above 0. Draw a metal as a shape with an AWC_DRUDE "
                    "term",
                    value, i % nx, i / nx);
    }
    return AWC_OK;
}

static awc_status check_losses(const double *conductivity, int64_t nx, int64_t nz, int64_t stride_x,
                               int64_t stride_z, double *largest) {
    for (int64_t i = 0; conductivity && i < nx * nz; i++) {
        const double value = conductivity[i % nx * stride_x + i / nx * stride_z];
        AWC_REQUIRE(value >= 0 && value <= AWC_FAR,
                    "conductivity is %g in pixel (%" PRId64 ", %" PRId64
                    "); it must be from 0 to 1e100, as a material cannot give gain",
                    value, i % nx, i / nx);
        *largest = awc_greater(*largest, value);
    }
    return AWC_OK;
}

static void record_pixels(awc_builder *builder, const double *values, int64_t stride_x,
                          int64_t stride_z) {
    for (int64_t k = 0; k < builder->shape.medium.pixels[1]; k++)
        for (int64_t i = 0; i < builder->shape.medium.pixels[0]; i++)
            awc_builder_record(builder, values + i * stride_x + k * stride_z, 1);
}

awc_status awc_geometry_add_lossy_array(awc_geometry *geometry, double x0, double z0, double x1,
                                        double z1, const double *permittivity,
                                        const double *conductivity, int64_t nx, int64_t nz,
                                        int64_t stride_x, int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(permittivity);
    const double sides[4] = {x0, z0, x1, z1};
    AWC_TRY(awc_check_points("the box", sides, 2, 2));
    AWC_TRY(check_pixels(permittivity, nx, nz, stride_x, stride_z));
    double largest = 0;
    AWC_TRY(check_losses(conductivity, nx, nz, stride_x, stride_z, &largest));
    awc_builder builder;
    AWC_TRY(begin_box(geometry, AWC_SHAPE_ARRAY, sides, awc_dielectric(1), &builder));
    awc_builder_record(&builder, (double[]){(double)nx, (double)nz}, 2);
    builder.shape.medium.first_pixel = geometry->count.numbers;
    builder.shape.medium.pixels[0] = nx;
    builder.shape.medium.pixels[1] = nz;
    builder.shape.medium.max_pixel_conductivity = largest;
    record_pixels(&builder, permittivity, stride_x, stride_z);
    if (conductivity && largest > 0)
        record_pixels(&builder, conductivity, stride_x, stride_z);
    return awc_builder_finish(&builder);
}

awc_status awc_geometry_add_array(awc_geometry *geometry, double x0, double z0, double x1,
                                  double z1, const double *permittivity, int64_t nx, int64_t nz,
                                  int64_t stride_x, int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(permittivity);
    return awc_geometry_add_lossy_array(geometry, x0, z0, x1, z1, permittivity, NULL, nx, nz,
                                        stride_x, stride_z);
}

/* A right angle is not exact in floating point, and a very long rectangle would show it. */
static double snapped(double cosine) {
    return fabs(cosine) < 1e-14 ? 0 : cosine;
}

awc_status awc_geometry_add_rectangle(awc_geometry *geometry, double x, double z, double length,
                                      double width, double angle, awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_TRY(check_centre(geometry, x, z));
    AWC_TRY(awc_check_length("length", length));
    AWC_TRY(awc_check_length("width", width));
    AWC_REQUIRE_FINITE(angle);
    const double c = snapped(cos(angle));
    const double s = snapped(sin(angle));
    const bool upright = c == 0 || s == 0;
    AWC_REQUIRE(upright || (length <= 1e9 * width && width <= 1e9 * length),
                "length is %g and width %g; when tilted they may differ by a factor of 1e9 at most",
                length, width);
    awc_builder builder = awc_builder_begin(geometry, AWC_SHAPE_RECTANGLE, material);
    builder.shape.fills_box = upright;
    awc_builder_record(&builder, (double[]){x, z, length, width, angle}, 5);
    for (int i = 0; i < 4; i++) {
        const double along = ((i + 1) & 2 ? 0.5 : -0.5) * length;
        const double across = (i & 2 ? 0.5 : -0.5) * width;
        awc_builder_line_to(&builder, x + (c * along - s * across), z + (s * along + c * across));
    }
    return awc_builder_finish(&builder);
}

/* (x, z) + a cos t along `angle` + b sin t across it. */
static awc_edge ellipse_of(double x, double z, double a, double b, double angle) {
    const double c = cos(angle);
    const double s = sin(angle);
    return (awc_edge){.base = {x, z},
                      .scale = {hypot(a * c, b * s), hypot(a * s, b * c)},
                      .phase = {atan2(-b * s, a * c), atan2(b * c, a * s)},
                      .curved = true};
}

awc_status awc_geometry_add_ellipse(awc_geometry *geometry, double x, double z, double a, double b,
                                    double angle, awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_TRY(check_centre(geometry, x, z));
    AWC_TRY(awc_check_length("the semi-axis a", a));
    AWC_TRY(awc_check_length("the semi-axis b", b));
    AWC_REQUIRE_FINITE(angle);
    const awc_edge ellipse = ellipse_of(x, z, a, b, angle);
    awc_builder builder = awc_builder_begin(geometry, AWC_SHAPE_ELLIPSE, material);
    awc_builder_record(&builder, (double[]){x, z, a, b, angle}, 5);
    awc_builder_curve(&builder, &ellipse, 0, 2 * AWC_PI);
    return awc_builder_finish(&builder);
}

awc_status awc_geometry_add_circle(awc_geometry *geometry, double x, double z, double radius,
                                   awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_check_length("radius", radius));
    return awc_geometry_add_ellipse(geometry, x, z, radius, radius, 0, material);
}

awc_status awc_geometry_add_arc(awc_geometry *geometry, double x, double z, double inner,
                                double outer, double start, double end, awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_TRY(check_centre(geometry, x, z));
    AWC_TRY(awc_check_length("outer", outer));
    AWC_REQUIRE(inner >= 0 && inner < outer, "inner is %g; it must be from 0 to below outer, %g",
                inner, outer);
    AWC_REQUIRE_FINITE(start);
    AWC_REQUIRE(isfinite(end) && end > start, "end is %g; it must be finite and above start, %g",
                end, start);
    const bool whole = end - start >= 2 * AWC_PI;
    const double first = whole ? 0 : remainder(start, 2 * AWC_PI);
    const double last = whole ? 2 * AWC_PI : first + (end - start);
    const awc_edge rim = ellipse_of(x, z, outer, outer, 0);
    const awc_edge hole = ellipse_of(x, z, inner, inner, 0);
    awc_builder builder = awc_builder_begin(geometry, AWC_SHAPE_ARC, material);
    awc_builder_record(&builder, (double[]){x, z, inner, outer, start, end}, 6);
    awc_builder_curve(&builder, &rim, first, last);
    if (whole)
        awc_builder_close(&builder);
    if (inner > 0)
        awc_builder_curve(&builder, &hole, last, first);
    else
        awc_builder_line_to(&builder, x, z);
    return awc_builder_finish(&builder);
}

awc_status awc_geometry_add_ring(awc_geometry *geometry, double x, double z, double inner,
                                 double outer, awc_material material) {
    AWC_HOLD_TRAPS;
    return awc_geometry_add_arc(geometry, x, z, inner, outer, 0, 2 * AWC_PI, material);
}

awc_status awc_geometry_add_polygon(awc_geometry *geometry, const double *vertices, int64_t count,
                                    awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POINTER(vertices);
    AWC_TRY(awc_check_points("vertices", vertices, count, 3));
    awc_builder builder = awc_builder_begin(geometry, AWC_SHAPE_POLYGON, material);
    awc_builder_record(&builder, &(double){(double)count}, 1);
    awc_builder_record(&builder, vertices, 2 * count);
    for (int64_t i = 0; i < count; i++)
        awc_builder_line_to(&builder, vertices[2 * i], vertices[2 * i + 1]);
    return awc_builder_finish(&builder);
}

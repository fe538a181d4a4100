/* From the values of a file to the pixels of a geometry. */
#include "core/traps.h"
#include "io/raster.h"

#include <math.h>

/* Filters and projections overshoot 0 and 1 by rounding, in single precision too. */
#define DENSITY_SLACK 1e-6

typedef struct placement {
    awc_geometry *geometry;
    double x0, z0, x1, z1;
    double frequency; /* 0 if none was given */
    double low, high; /* ε at the densities 0 and 1; both 0 if the values are ε itself */
} placement;

static awc_status refuse_pixel(const awc_raster *raster, int64_t i, const char *reason) {
    char imaginary[32] = "";
    if (raster->imaginary)
        snprintf(imaginary, sizeof imaginary, "%+gi", raster->imaginary[i]);
    return AWC_FAIL(AWC_ERROR_ARGUMENT, "pixel (%" PRId64 ", %" PRId64 ") is %g%s; %s",
                    i % raster->columns, i / raster->columns, raster->values[i], imaginary, reason);
}

static awc_status interpolate(awc_raster *raster, double low, double high) {
    AWC_REQUIRE(!raster->imaginary, "the map is complex; a density must be real");
    for (int64_t i = 0; i < raster->rows * raster->columns; i++) {
        if (!(fabs(raster->values[i] - 0.5) <= 0.5 + DENSITY_SLACK))
            return refuse_pixel(raster, i, "a density must be from 0 to 1");
        const double density = fmin(fmax(raster->values[i], 0), 1);
        raster->values[i] = (1 - density) * low + density * high;
    }
    return AWC_OK;
}

static const char *find_objection(double real, double imaginary) {
    if (!isfinite(real) || !isfinite(imaginary))
        return "a permittivity must be finite, and none may be missing";
    if (real == 0 && imaginary == 0)
        return "a permittivity must be above 0. Read a mask or a density from 0 to 1 with "
               "awc_io_read_density()";
    if (real <= 0)
        return "its real part must be above 0, or it is unstable in time. Draw a metal as a shape "
               "with an AWC_DRUDE term";
    if (imaginary < 0)
        return "a negative imaginary part is gain, as fields vary as exp(-iwt). If the map was "
               "made for exp(+jwt), save its conjugate";
    return NULL;
}

/* Turns the imaginary parts into conductivities. */
static awc_status prepare_permittivity(awc_raster *raster, double frequency) {
    AWC_REQUIRE(!raster->is_picture, "a picture holds shades from 0 to 1, not permittivities; read "
                                     "it with awc_io_read_density()");
    AWC_REQUIRE(!raster->imaginary || frequency > 0,
                "the map is complex, so it needs the frequency at which it holds; read it with "
                "awc_io_read_complex_permittivity()");
    for (int64_t i = 0; i < raster->rows * raster->columns; i++) {
        const char *objection =
            find_objection(raster->values[i], raster->imaginary ? raster->imaginary[i] : 0);
        if (objection)
            return refuse_pixel(raster, i, objection);
        if (raster->imaginary)
            raster->imaginary[i] *= 2 * AWC_PI * frequency;
    }
    return AWC_OK;
}

static awc_status place(const char *path, const char *dataset, awc_axes axes, const placement *p) {
    awc_raster *raster = NULL;
    AWC_TRY(awc_io_read_raster(path, dataset, axes, &raster));
    awc_status status = p->low > 0 ? interpolate(raster, p->low, p->high)
                                   : prepare_permittivity(raster, p->frequency);
    if (status == AWC_OK)
        status = awc_geometry_add_lossy_array(p->geometry, p->x0, p->z0, p->x1, p->z1,
                                              raster->values, raster->imaginary, raster->columns,
                                              raster->rows, 1, raster->columns);
    awc_raster_destroy(raster);
    return awc_io_blame(status, path);
}

awc_status awc_io_read_permittivity(const char *path, const char *dataset, awc_axes axes,
                                    awc_geometry *geometry, double x0, double z0, double x1,
                                    double z1) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    return place(path, dataset, axes, &(placement){geometry, x0, z0, x1, z1, 0, 0, 0});
}

awc_status awc_io_read_complex_permittivity(const char *path, const char *dataset, awc_axes axes,
                                            awc_geometry *geometry, double x0, double z0, double x1,
                                            double z1, double frequency) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POSITIVE(frequency);
    return place(path, dataset, axes, &(placement){geometry, x0, z0, x1, z1, frequency, 0, 0});
}

awc_status awc_io_read_density(const char *path, const char *dataset, awc_axes axes,
                               awc_geometry *geometry, double x0, double z0, double x1, double z1,
                               double permittivity_0, double permittivity_1) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POSITIVE(permittivity_0);
    AWC_REQUIRE_POSITIVE(permittivity_1);
    return place(path, dataset, axes,
                 &(placement){geometry, x0, z0, x1, z1, 0, permittivity_0, permittivity_1});
}

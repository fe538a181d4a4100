/* Fields beyond a flux monitor, by Green's theorem. With G = (i/4) H0(k |r - r'|),
 *
 *     u(r) = integral of (u dG/dn' - i k G v / Y) ds',   p = i Y grad u / k,
 *
 * where Y is the admittance. Every result is a linear map of the monitor's transforms. */
#define _XOPEN_SOURCE 700 /* NOLINT: for the Bessel functions */
#include "awc/radiation.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/surface.h"
#include "maxwell/monitors/transpose.h"

/* The cells from the monitor within which its points are too few for the kernel. */
static const double LEAST_CLEARANCE = 3;
/* An order whose cosine is below this runs along the line, where both ways are the same. */
static const double GRAZING = 1e-3;

static double dot(const double a[2], const double b[2]) {
    return a[0] * b[0] + a[1] * b[1];
}

static double complex turn(double angle) {
    return cos(angle) + sin(angle) * I;
}

static double complex far_field(const awc_surface *surface, double angle) {
    const double k = surface->wavenumber, way[2] = {cos(angle), sin(angle)};
    double complex sum = 0;
    for (const awc_element *e = surface->elements; e < surface->elements + surface->count; e++)
        sum += (dot(way, e->normal) * e->u + e->v) * turn(-k * dot(way, e->at));
    return sqrt(k * surface->admittance / (8 * AWC_PI)) * turn(-AWC_PI / 4) * sum;
}

static double complex radiated_field(const awc_surface *surface, int field, const double point[2]) {
    const double k = surface->wavenumber;
    const int a = field - AWC_PX;
    double complex sum = 0;
    for (const awc_element *e = surface->elements; e < surface->elements + surface->count; e++) {
        const double r = hypot(point[0] - e->at[0], point[1] - e->at[1]), x = k * r,
                     way[2] = {(point[0] - e->at[0]) / r, (point[1] - e->at[1]) / r},
                     facing = dot(way, e->normal);
        const double complex h0 = j0(x) + y0(x) * I, h1 = j1(x) + y1(x) * I;
        if (field == AWC_U)
            sum += I * h1 * facing * e->u + h0 * e->v;
        else
            sum -= surface->admittance *
                   (((h0 - 2 * h1 / x) * facing * way[a] + h1 / x * e->normal[a]) * e->u +
                    I * h1 * way[a] * e->v);
    }
    return k / 4 * sum;
}

/* Adds the part of a diffraction order that leaves the line, to the field at the points. */
static void add_order(const awc_surface *surface, double tangent, int field,
                      const double (*points)[2], int64_t count, double *values) {
    const int a = surface->periodic, b = 1 - a;
    const awc_element *first = surface->elements;
    const double k = surface->wavenumber, square = 1 - tangent * tangent / (k * k);
    const double complex cosine = square >= 0 ? sqrt(square) : sqrt(-square) * I;
    double complex u = 0, v = 0;
    for (const awc_element *e = first; e < first + surface->count; e++) {
        const double complex back = turn(-tangent * e->at[a]);
        u += e->u * back;
        v += e->v * back;
    }
    double complex leaving = (cabs(cosine) < GRAZING ? u : (u + v / cosine) / 2) /
                             awc_span_length(&surface->spectrum->span);
    if (field != AWC_U)
        leaving *=
            -surface->admittance * (field == AWC_PX + a ? tangent / k : first->normal[b] * cosine);
    for (int64_t i = 0; i < count; i++) {
        const double ahead = first->normal[b] * (points[i][b] - first->at[b]);
        const double complex value =
            leaving * cexp(I * (tangent * points[i][a] + k * cosine * ahead));
        values[2 * i] += creal(value);
        values[2 * i + 1] += cimag(value);
    }
}

/* Sums all the orders that the line's points tell apart. */
static void add_orders(const awc_surface *surface, int field, const double (*points)[2],
                       int64_t count, double *values) {
    const awc_model *model = &surface->spectrum->owner->model;
    const awc_axis *axis = model->axis + surface->periodic;
    const double period = axis->edge[1] - axis->edge[0],
                 shift = remainder(model->wave_vector[surface->periodic] * period, 1);
    const int64_t most = (surface->spectrum->points - 2) / 2;
    for (int64_t order = -most; order <= most; order++)
        add_order(surface, 2 * AWC_PI * ((double)order + shift) / period, field, points, count,
                  values);
}

static awc_status find_fields(const awc_surface *surface, awc_component component,
                              const double (*points)[2], int64_t count, double *values) {
    const awc_model *model = &surface->spectrum->owner->model;
    const double least = LEAST_CLEARANCE * fmax(model->axis[0].spacing, model->axis[1].spacing);
    const int field = awc_component_field(component);
    for (int64_t i = 0; i < count; i++)
        AWC_REQUIRE(awc_surface_clearance(surface, points[i]) >= 0.999 * least,
                    "point %" PRId64
                    " is (%g, %g); it must lie at least %g beyond the flux monitor",
                    i, points[i][0], points[i][1], least);
    for (int64_t i = 0; i < count; i++) {
        const double complex value =
            surface->periodic < 0 ? radiated_field(surface, field, points[i]) : 0;
        values[2 * i] = creal(value);
        values[2 * i + 1] = cimag(value);
    }
    if (surface->periodic >= 0)
        add_orders(surface, field, points, count, values);
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] *= awc_component_sign(component);
    return AWC_OK;
}

/* For `count` places of `size` numbers each. */
static awc_status check_request(awc_flux *flux, int64_t index, const char *name,
                                const double *places, int64_t count, int size) {
    AWC_REQUIRE_POINTER(flux);
    AWC_REQUIRE_RANGE(index, 0, flux->spectrum.frequency_count - 1);
    AWC_REQUIRE_RANGE(count, 0, INT32_MAX);
    for (int64_t i = 0; i < count * size; i++)
        AWC_REQUIRE(fabs(places[i]) <= 1e100,
                    "%s[%" PRId64 "] is %g; it must be finite and at most 1e100 in size", name, i,
                    places[i]);
    return awc_maxwell_start(flux->spectrum.owner);
}

static awc_status read_surface(awc_flux *flux, int64_t index, awc_surface *surface) {
    awc_maxwell *maxwell = flux->spectrum.owner;
    const awc_reentry found = awc_enter(maxwell);
    const awc_status status = awc_surface_create(&flux->spectrum, index, surface);
    maxwell->reentry = found;
    return status;
}

awc_status awc_flux_get_far_field(awc_flux *flux, int64_t index, const double *angles,
                                  int64_t count, double *amplitudes) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(angles);
    AWC_REQUIRE_POINTER(amplitudes);
    AWC_TRY(check_request(flux, index, "angles", angles, count, 1));
    awc_surface surface;
    const awc_status status = read_surface(flux, index, &surface);
    for (int64_t i = 0; i < count && status == AWC_OK; i++) {
        const double complex amplitude = far_field(&surface, angles[i]);
        amplitudes[2 * i] = creal(amplitude);
        amplitudes[2 * i + 1] = cimag(amplitude);
    }
    awc_free(&flux->spectrum.owner->model.context, surface.elements);
    return status;
}

awc_status awc_flux_get_field(awc_flux *flux, awc_component component, int64_t index,
                              const double *points, int64_t count, double *values) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(points);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    AWC_TRY(check_request(flux, index, "points", points, count, 2));
    AWC_TRY(awc_check_component(&flux->spectrum.owner->model, component));
    awc_surface surface;
    awc_status status = read_surface(flux, index, &surface);
    if (status == AWC_OK)
        status = find_fields(&surface, component, (const double(*)[2])points, count, values);
    awc_free(&flux->spectrum.owner->model.context, surface.elements);
    return status;
}

/* An element's factor is what it would give alone, with a u or a v of 1. `values` is room. */
static awc_status transpose_element(const awc_surface *surface, awc_element unit, int channel,
                                    const awc_far_transpose *by, double complex *values,
                                    double complex *out) {
    awc_surface alone = *surface;
    alone.count = 1;
    alone.elements = &unit;
    unit.u = 1 - channel;
    unit.v = channel / surface->admittance;
    if (by->points)
        AWC_TRY(find_fields(&alone, by->component, (const double(*)[2])by->points, by->count,
                            (double *)values));
    double complex factor = 0;
    for (int64_t i = 0; i < by->count; i++)
        factor += awc_conjugate_pair(by->derivative, i) *
                  (by->points ? values[i] : far_field(&alone, by->angles[i]));
    for (int j = 0; j < 2 * AWC_MAX_ORDER; j++)
        out[channel * surface->spectrum->points + unit.first + j] += factor * unit.weights[j];
    return AWC_OK;
}

awc_status awc_flux_transpose_far(awc_flux *flux, int64_t index, const awc_far_transpose *by,
                                  double complex *out) {
    const awc_model *model = &flux->spectrum.owner->model;
    AWC_TRY(by->points ? check_request(flux, index, "points", by->points, by->count, 2)
                       : check_request(flux, index, "angles", by->angles, by->count, 1));
    if (by->points)
        AWC_TRY(awc_check_component(model, by->component));
    double complex *values = awc_alloc(&model->context, by->count, sizeof *values);
    if (!values)
        return AWC_ERROR_MEMORY;
    awc_surface surface;
    awc_status status = read_surface(flux, index, &surface);
    for (int64_t n = 0; status == AWC_OK && n < 2 * surface.count; n++)
        status =
            transpose_element(&surface, surface.elements[n / 2], (int)(n % 2), by, values, out);
    awc_free(&model->context, surface.elements);
    awc_free(&model->context, values);
    return status;
}

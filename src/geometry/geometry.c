/* The geometry handle, and what lies at a point of it. */
#include "core/memory.h"
#include "core/status.h"
#include "geometry/shape.h"

#include <math.h>
#include <string.h>

static const awc_geometry vacuum = {
    .background = {.box = {{-AWC_FAR, -AWC_FAR}, {AWC_FAR, AWC_FAR}},
                   .fills_box = true,
                   .medium = {.permittivity = 1}}};

const awc_geometry *awc_geometry_or_vacuum(const awc_geometry *geometry) {
    return geometry ? geometry : &vacuum;
}

awc_status awc_geometry_create(const awc_context *context, awc_geometry **geometry) {
    AWC_REQUIRE_POINTER(geometry);
    return awc_geometry_clone(context, NULL, geometry);
}

void awc_geometry_destroy(awc_geometry *geometry) {
    if (!geometry)
        return;
    awc_free(&geometry->context, geometry->shapes);
    awc_free(&geometry->context, geometry->edges);
    awc_free(&geometry->context, geometry->nodes);
    awc_free(&geometry->context, geometry->terms);
    awc_free(&geometry->context, geometry->numbers);
    awc_free(&geometry->context, geometry);
}

static void *copy_pool(const awc_context *context, const void *pool, int64_t count, size_t size,
                       bool *failed) {
    void *copy = count > 0 && !*failed ? awc_alloc(context, count, size) : NULL;
    *failed |= count > 0 && !copy;
    return copy ? memcpy(copy, pool, (size_t)count * size) : NULL;
}

awc_status awc_geometry_clone(const awc_context *context, const awc_geometry *geometry,
                              awc_geometry **copy) {
    const awc_context own = awc_context_resolve(context);
    const awc_geometry *from = awc_geometry_or_vacuum(geometry);
    awc_geometry *to = awc_alloc(&own, 1, sizeof *to);
    if (!to)
        return AWC_ERROR_MEMORY;
    bool failed = false;
    to->context = own;
    to->background = from->background;
    to->count = to->capacity = from->count;
    to->shapes = copy_pool(&own, from->shapes, from->count.shapes, sizeof *to->shapes, &failed);
    to->edges = copy_pool(&own, from->edges, from->count.edges, sizeof *to->edges, &failed);
    to->nodes = copy_pool(&own, from->nodes, from->count.nodes, sizeof *to->nodes, &failed);
    to->terms = copy_pool(&own, from->terms, from->count.terms, sizeof *to->terms, &failed);
    to->numbers = copy_pool(&own, from->numbers, from->count.numbers, sizeof *to->numbers, &failed);
    if (failed) {
        awc_geometry_destroy(to);
        return AWC_ERROR_MEMORY;
    }
    *copy = to;
    return AWC_OK;
}

void awc_geometry_digest(const awc_geometry *geometry, void (*take)(double value, void *user),
                         void *user) {
    geometry = awc_geometry_or_vacuum(geometry);
    for (int64_t i = 0; i < geometry->count.numbers; i++)
        take(geometry->numbers[i], user);
    for (int64_t i = -1; i < geometry->count.shapes; i++) {
        const awc_medium *medium =
            i < 0 ? &geometry->background.medium : &geometry->shapes[i].medium;
        take(medium->permittivity, user);
        take(medium->conductivity, user);
        take((double)medium->term_count, user);
        for (int64_t j = 0; j < medium->term_count; j++) {
            const awc_term *term = &geometry->terms[medium->first_term + j];
            take(term->pole.omega, user);
            take(term->pole.gamma, user);
            take(term->strength, user);
        }
    }
}

awc_status awc_geometry_set_background(awc_geometry *geometry, awc_material material) {
    AWC_REQUIRE_POINTER(geometry);
    return awc_medium_store(geometry, material, &geometry->background.medium);
}

bool awc_shape_contains(const awc_geometry *geometry, const awc_shape *shape,
                        const double point[2]) {
    awc_box ray = awc_box_at(point);
    if (!awc_boxes_touch(&shape->box, &ray))
        return false;
    if (shape->fills_box)
        return true;
    ray.high[0] = shape->box.high[0];
    awc_tree_search search;
    awc_tree_start(&search, geometry->nodes + 2 * shape->first_edge, shape->edge_count, ray);
    int winding = 0;
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search)) {
        const awc_edge *edge = &geometry->edges[shape->first_edge + i];
        /* An edge owns its lower end only, so that a ray through a vertex counts once. */
        if (point[1] < edge->box.high[1] &&
            (point[0] < edge->box.low[0] || point[0] < awc_edge_x_at(edge, point[1])))
            winding += edge->winding;
    }
    return winding != 0;
}

const awc_shape *awc_shape_at(const awc_geometry *geometry, const double point[2]) {
    for (int64_t i = geometry->count.shapes - 1; i >= 0; i--)
        if (awc_shape_contains(geometry, &geometry->shapes[i], point))
            return &geometry->shapes[i];
    return &geometry->background;
}

static double pixel_size(const awc_shape *shape, int axis) {
    return (shape->box.high[axis] - shape->box.low[axis]) / (double)shape->medium.pixels[axis];
}

int64_t awc_pixel_index(const awc_shape *shape, int axis, double coordinate) {
    const double index = (coordinate - shape->box.low[axis]) / pixel_size(shape, axis);
    return (int64_t)awc_clamp(index, 0, (double)shape->medium.pixels[axis] - 1);
}

double awc_pixel_start(const awc_shape *shape, int axis, int64_t index) {
    return shape->box.low[axis] + (double)index * pixel_size(shape, axis);
}

double awc_shape_permittivity(const awc_geometry *geometry, const awc_shape *shape,
                              const double point[2]) {
    const awc_medium *medium = &shape->medium;
    if (medium->profile)
        return medium->profile(awc_clamp(point[0], shape->box.low[0], shape->box.high[0]),
                               awc_clamp(point[1], shape->box.low[1], shape->box.high[1]),
                               medium->user);
    if (medium->pixels[0])
        return awc_pixel_value(geometry, shape, awc_pixel_index(shape, 0, point[0]),
                               awc_pixel_index(shape, 1, point[1]));
    return medium->permittivity;
}

awc_status awc_shape_sample(const awc_geometry *geometry, const awc_shape *shape,
                            const double point[2], double *permittivity) {
    *permittivity = awc_shape_permittivity(geometry, shape, point);
    AWC_REQUIRE(isfinite(*permittivity) && *permittivity > 0,
                "the permittivity profile is %g at (%g, %g); it must be finite and above 0",
                *permittivity, point[0], point[1]);
    return AWC_OK;
}

awc_status awc_geometry_get_permittivity(const awc_geometry *geometry, double x, double z,
                                         double frequency, double *real, double *imaginary) {
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POINTER(real);
    AWC_REQUIRE_FINITE(x);
    AWC_REQUIRE_FINITE(z);
    AWC_REQUIRE(frequency > 0, "frequency is %g; it must be above 0, or INFINITY", frequency);
    const double point[2] = {x, z};
    const awc_shape *shape = awc_shape_at(geometry, point);
    double instantaneous = 0;
    AWC_TRY(awc_shape_sample(geometry, shape, point, &instantaneous));
    const double complex response =
        frequency > AWC_FAR ? 0
                            : awc_medium_response(geometry, &shape->medium, 2 * AWC_PI * frequency);
    if (!isfinite(cabs(response)))
        return AWC_FAIL(AWC_ERROR_NUMERIC,
                        "the permittivity is infinite at frequency %g; give its term some damping",
                        frequency);
    *real = instantaneous + creal(response);
    if (imaginary)
        *imaginary = cimag(response);
    return AWC_OK;
}

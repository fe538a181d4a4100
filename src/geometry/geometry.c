/* The geometry handle, and what lies at a point of it. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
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
    void *copy = pool && !*failed ? awc_alloc(context, count, size) : NULL;
    *failed |= pool && !copy;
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

static void digest_medium(const awc_medium *medium, const awc_term *terms,
                          void (*take)(double value, void *user), void *user) {
    take(medium->permittivity, user);
    take(medium->conductivity, user);
    take((double)medium->term_count, user);
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = &terms[medium->first_term + i];
        take(term->pole.debye ? -1 : term->pole.omega, user);
        take(term->pole.gamma, user);
        take(term->strength, user);
    }
}

void awc_geometry_digest(const awc_geometry *geometry, void (*take)(double value, void *user),
                         void *user) {
    if (!geometry) {
        digest_medium(&(awc_medium){.permittivity = 1}, NULL, take, user);
        return;
    }
    digest_medium(&geometry->background.medium, geometry->terms, take, user);
    for (int64_t i = 0; i < geometry->count.shapes; i++)
        digest_medium(&geometry->shapes[i].medium, geometry->terms, take, user);
    for (int64_t i = 0; i < geometry->count.numbers; i++)
        take(geometry->numbers[i], user);
}

awc_status awc_geometry_set_background(awc_geometry *geometry, awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    return awc_medium_store(geometry, material, &geometry->background.medium);
}

/* Whether an end of an edge, the one that the outline leaves by or enters by, lies above z. An end
 * at z does not, so that a ray through a vertex counts once. */
static int is_above(const awc_edge *edge, bool leaving, double z) {
    return ((edge->winding > 0) == leaving ? edge->box.high[1] : edge->box.low[1]) > z;
}

/* The signed crossings of a ray from `point` towards +x with the edges under a node. An unbroken
 * run of edges to the right of the point crosses as its chord does. */
static int winding_of(const awc_edge *edges, const awc_box *node, int64_t count, int64_t unbroken,
                      const double point[2]) {
    if (point[1] < node->low[1] || point[1] >= node->high[1] || point[0] > node->high[0])
        return 0;
    if (point[0] < node->low[0] && (unbroken <= 0 || unbroken >= count))
        return is_above(&edges[count - 1], true, point[1]) - is_above(edges, false, point[1]);
    if (count == 1)
        return point[0] < awc_edge_x_at(edges, point[1]) ? edges->winding : 0;
    const int64_t half = count / 2;
    return winding_of(edges, node + 1, half, unbroken, point) +
           winding_of(edges + half, node + 2 * half, count - half, unbroken - half, point);
}

bool awc_shape_contains(const awc_geometry *geometry, const awc_shape *shape,
                        const double point[2]) {
    const awc_box spot = awc_box_at(point);
    return awc_boxes_touch(&shape->box, &spot) &&
           (shape->fills_box ||
            winding_of(geometry->edges + shape->first_edge, geometry->nodes + 2 * shape->first_edge,
                       shape->edge_count, shape->first_outline, point) != 0);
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
    if (medium->profile) {
        double value = 0;
        AWC_WITH_CALLERS_TRAPS(
            value = medium->profile(awc_clamp(point[0], shape->box.low[0], shape->box.high[0]),
                                    awc_clamp(point[1], shape->box.low[1], shape->box.high[1]),
                                    medium->user));
        return value;
    }
    if (medium->pixels[0])
        return awc_pixel_value(geometry, shape, awc_pixel_index(shape, 0, point[0]),
                               awc_pixel_index(shape, 1, point[1]));
    return medium->permittivity;
}

double awc_shape_pixel_conductivity(const awc_geometry *geometry, const awc_shape *shape,
                                    const double point[2]) {
    if (!shape->medium.pixels[0])
        return 0;
    return awc_pixel_conductivity(geometry, shape, awc_pixel_index(shape, 0, point[0]),
                                  awc_pixel_index(shape, 1, point[1]));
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
    AWC_HOLD_TRAPS;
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
        *imaginary = cimag(response) + awc_shape_pixel_conductivity(geometry, shape, point) /
                                           (2 * AWC_PI * frequency);
    return AWC_OK;
}

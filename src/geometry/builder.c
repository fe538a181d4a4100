#include "geometry/builder.h"

#include "core/memory.h"
#include "core/status.h"

#include <math.h>
#include <string.h>

static bool make_room(awc_builder *builder, void *pool, int64_t *capacity, int64_t needed,
                      size_t size) {
    if (builder->status == AWC_OK)
        builder->status = awc_reserve(&builder->geometry->context, pool, capacity, needed, size);
    return builder->status == AWC_OK;
}

awc_builder awc_builder_begin(awc_geometry *geometry, awc_shape_kind kind, awc_material material) {
    awc_builder builder = {.geometry = geometry, .before = geometry->count};
    builder.shape.first_edge = geometry->count.edges;
    builder.status = awc_medium_store(geometry, material, &builder.shape.medium);
    awc_builder_record(&builder, &(double){kind}, 1);
    return builder;
}

void awc_builder_record(awc_builder *builder, const double *numbers, int64_t count) {
    awc_geometry *geometry = builder->geometry;
    if (!make_room(builder, &geometry->numbers, &geometry->capacity.numbers,
                   geometry->count.numbers + count, sizeof *numbers))
        return;
    memcpy(geometry->numbers + geometry->count.numbers, numbers, (size_t)count * sizeof *numbers);
    geometry->count.numbers += count;
}

static void draw(awc_builder *builder, awc_edge edge, const double to[2]) {
    awc_geometry *geometry = builder->geometry;
    if (make_room(builder, &geometry->edges, &geometry->capacity.edges, geometry->count.edges + 1,
                  sizeof edge))
        geometry->edges[geometry->count.edges++] = edge;
    memcpy(builder->at, to, sizeof builder->at);
}

void awc_builder_line_to(awc_builder *builder, double x, double z) {
    const double to[2] = {x, z};
    if (!builder->down) {
        memcpy(builder->start, to, sizeof to);
        memcpy(builder->at, to, sizeof to);
        builder->down = true;
    } else if (x != builder->at[0] || z != builder->at[1]) {
        draw(builder, awc_edge_between(builder->at, to), to);
    }
}

/* The first t past `from`, towards `to`, at which x or z turns back; or `to`. */
static double next_turn(const awc_edge *ellipse, double from, double to) {
    const double sign = to > from ? 1 : -1;
    const double hair = 1e-12;
    for (int axis = 0; axis < 2; axis++) {
        const double phase = sign * ellipse->phase[axis];
        const double turn = phase + AWC_PI * ceil((sign * from + hair - phase) / AWC_PI);
        if (turn < sign * to - hair)
            to = sign * turn;
    }
    return to;
}

void awc_builder_curve(awc_builder *builder, const awc_edge *ellipse, double t0, double t1) {
    const double first[2] = {awc_edge_at(ellipse, 0, t0), awc_edge_at(ellipse, 1, t0)};
    awc_builder_line_to(builder, first[0], first[1]);
    double t = t0;
    while (t != t1) {
        const double next = next_turn(ellipse, t, t1);
        const double point[2] = {awc_edge_at(ellipse, 0, next), awc_edge_at(ellipse, 1, next)};
        const double *to = fabs(next - t0) == 2 * AWC_PI ? first : point;
        draw(builder, awc_edge_along(ellipse, t, next, builder->at, to), to);
        t = next;
    }
}

void awc_builder_close(awc_builder *builder) {
    if (builder->down)
        awc_builder_line_to(builder, builder->start[0], builder->start[1]);
    builder->down = false;
    if (builder->shape.first_outline == 0)
        builder->shape.first_outline = builder->geometry->count.edges - builder->shape.first_edge;
}

awc_status awc_builder_finish(awc_builder *builder) {
    awc_geometry *geometry = builder->geometry;
    awc_shape *shape = &builder->shape;
    awc_builder_close(builder);
    shape->edge_count = geometry->count.edges - shape->first_edge;
    if (builder->status == AWC_OK && shape->edge_count == 0)
        builder->status = AWC_FAIL(
            AWC_ERROR_ARGUMENT, "the shape is a single point at (%g, %g); it must have some extent",
            builder->at[0], builder->at[1]);
    geometry->count.nodes = 2 * geometry->count.edges;
    if (!make_room(builder, &geometry->nodes, &geometry->capacity.nodes, geometry->count.nodes,
                   sizeof *geometry->nodes) ||
        !make_room(builder, &geometry->shapes, &geometry->capacity.shapes,
                   geometry->count.shapes + 1, sizeof *shape)) {
        geometry->count = builder->before;
        return builder->status;
    }
    /* An outline's own order already keeps neighbours together. */
    awc_box *nodes = geometry->nodes + 2 * shape->first_edge;
    awc_tree_build(geometry->edges + shape->first_edge, shape->edge_count, sizeof(awc_edge), nodes);
    shape->box = nodes[0];
    geometry->shapes[geometry->count.shapes++] = *shape;
    return AWC_OK;
}

awc_status awc_check_points(const char *name, const double *points, int64_t count, int least) {
    AWC_REQUIRE_RANGE(count, least, INT32_MAX);
    for (int64_t i = 0; i < count; i++)
        AWC_REQUIRE(fabs(points[2 * i]) <= AWC_FAR && fabs(points[2 * i + 1]) <= AWC_FAR,
                    "point %" PRId64 " of %s is (%g, %g); it must be finite and within 1e100", i,
                    name, points[2 * i], points[2 * i + 1]);
    return AWC_OK;
}

awc_status awc_check_length(const char *name, double value) {
    AWC_REQUIRE(value > 0 && value <= AWC_FAR, "%s is %g; it must be above 0 and at most 1e100",
                name, value);
    return AWC_OK;
}

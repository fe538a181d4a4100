#include "geometry/pen.h"

#include "core/memory.h"
#include "core/status.h"

#include <math.h>
#include <string.h>

static bool make_room(awc_pen *pen, void *pool, int64_t *capacity, int64_t needed, size_t size) {
    if (pen->status == AWC_OK)
        pen->status = awc_reserve(&pen->geometry->context, pool, capacity, needed, size);
    return pen->status == AWC_OK;
}

awc_pen awc_pen_begin(awc_geometry *geometry, awc_shape_kind kind, awc_material material) {
    awc_pen pen = {.geometry = geometry, .before = geometry->count};
    pen.shape.first_edge = geometry->count.edges;
    pen.status = awc_medium_store(geometry, material, &pen.shape.medium);
    awc_pen_record(&pen, &(double){kind}, 1);
    return pen;
}

void awc_pen_record(awc_pen *pen, const double *numbers, int64_t count) {
    awc_geometry *geometry = pen->geometry;
    if (!make_room(pen, &geometry->numbers, &geometry->capacity.numbers,
                   geometry->count.numbers + count, sizeof *numbers))
        return;
    memcpy(geometry->numbers + geometry->count.numbers, numbers, (size_t)count * sizeof *numbers);
    geometry->count.numbers += count;
}

static void draw(awc_pen *pen, awc_edge edge, const double to[2]) {
    awc_geometry *geometry = pen->geometry;
    if (make_room(pen, &geometry->edges, &geometry->capacity.edges, geometry->count.edges + 1,
                  sizeof edge))
        geometry->edges[geometry->count.edges++] = edge;
    memcpy(pen->at, to, sizeof pen->at);
}

void awc_pen_line_to(awc_pen *pen, double x, double z) {
    const double to[2] = {x, z};
    if (!pen->down) {
        memcpy(pen->start, to, sizeof to);
        memcpy(pen->at, to, sizeof to);
        pen->down = true;
    } else if (x != pen->at[0] || z != pen->at[1]) {
        draw(pen, awc_edge_between(pen->at, to), to);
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

void awc_pen_curve(awc_pen *pen, const awc_edge *ellipse, double t0, double t1) {
    const double first[2] = {awc_edge_at(ellipse, 0, t0), awc_edge_at(ellipse, 1, t0)};
    awc_pen_line_to(pen, first[0], first[1]);
    double t = t0;
    while (t != t1) {
        const double next = next_turn(ellipse, t, t1);
        const double point[2] = {awc_edge_at(ellipse, 0, next), awc_edge_at(ellipse, 1, next)};
        const double *to = fabs(next - t0) == 2 * AWC_PI ? first : point;
        draw(pen, awc_edge_along(ellipse, t, next, pen->at, to), to);
        t = next;
    }
}

void awc_pen_close(awc_pen *pen) {
    if (pen->down)
        awc_pen_line_to(pen, pen->start[0], pen->start[1]);
    pen->down = false;
    if (pen->shape.first_outline == 0)
        pen->shape.first_outline = pen->geometry->count.edges - pen->shape.first_edge;
}

awc_status awc_pen_finish(awc_pen *pen) {
    awc_geometry *geometry = pen->geometry;
    awc_shape *shape = &pen->shape;
    awc_pen_close(pen);
    shape->edge_count = geometry->count.edges - shape->first_edge;
    if (pen->status == AWC_OK && shape->edge_count == 0)
        pen->status = AWC_FAIL(AWC_ERROR_ARGUMENT,
                               "the shape is a single point at (%g, %g); it must have some extent",
                               pen->at[0], pen->at[1]);
    geometry->count.nodes = 2 * geometry->count.edges;
    if (!make_room(pen, &geometry->nodes, &geometry->capacity.nodes, geometry->count.nodes,
                   sizeof *geometry->nodes) ||
        !make_room(pen, &geometry->shapes, &geometry->capacity.shapes, geometry->count.shapes + 1,
                   sizeof *shape)) {
        geometry->count = pen->before;
        return pen->status;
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

/* Finding the guides that end on the box round a device. */
#include "awc/port.h"

#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "geometry/section.h"

#include <math.h>
#include <stdlib.h>

/* Layouts round to a grid, so an end may miss the side by this share of its length. */
static const double SLACK = 0.01;

/* An end may be made of several shapes' edges; it is sought this many lengths round each. */
static const double REACH = 4;

typedef struct side {
    int axis;
    double sign, angle;
} side;

static const side SIDES[] = {{0, -1, AWC_PI}, {1, 1, AWC_PI / 2}, {0, 1, 0}, {1, -1, -AWC_PI / 2}};

typedef struct search {
    const awc_geometry *geometry;
    awc_box box;
    double hair; /* a length that only rounding makes */
    awc_port *ports;
    int64_t count, capacity;
} search;

static bool is_core(const awc_geometry *geometry, const awc_shape *shape) {
    for (int axis = 0; axis < 2; axis++)
        if (shape->box.low[axis] <= -AWC_FAR || shape->box.high[axis] >= AWC_FAR)
            return false;
    return !awc_media_are_equal(geometry, &shape->medium, &geometry->background.medium);
}

/* The unbroken core through `point` along an axis, within `reach`; `ends` are equal if none. */
static awc_status measure_core(const search *s, const double point[2], int axis, double reach,
                               double ends[2]) {
    double from[2] = {point[0], point[1]}, to[2] = {point[0], point[1]};
    from[axis] -= reach;
    to[axis] += reach;
    awc_section section = {0};
    const awc_status status =
        awc_section_cut(&s->geometry->context, s->geometry, from, to, &section);
    double start = 0, end = -INFINITY;
    for (int64_t i = 0; status == AWC_OK && i < section.count; i++) {
        const awc_stretch *stretch = &section.stretches[i];
        if (!is_core(s->geometry, stretch->shape))
            continue;
        if (stretch->start > end + s->hair) {
            if (stretch->start > reach)
                break;
            start = stretch->start;
        }
        end = stretch->end;
    }
    ends[0] = end < reach ? point[axis] : from[axis] + start;
    ends[1] = end < reach ? point[axis] : from[axis] + end;
    awc_free(&s->geometry->context, section.stretches);
    return status;
}

/* Whether a guide of this width runs inwards from `centre`, which lies just inside its end. */
static awc_status check_guide(const search *s, side at, const double centre[2], double width,
                              bool *guide) {
    double along[2], across[2], inside[2] = {centre[0], centre[1]};
    inside[at.axis] -= at.sign * width;
    AWC_TRY(measure_core(s, centre, at.axis, 3 * width, along));
    AWC_TRY(measure_core(s, inside, 1 - at.axis, 3 * width, across));
    const double depth = along[1] - along[0], inner_width = across[1] - across[0];
    const bool crosses = depth >= (1 - SLACK) * (s->box.high[at.axis] - s->box.low[at.axis]);
    *guide = depth > (crosses ? 2 : 1) * (1 + SLACK) * width && inner_width >= width / 2 &&
             inner_width <= 2 * width;
    return AWC_OK;
}

static awc_status try_edge(search *s, side at, const awc_edge *edge) {
    const int across = 1 - at.axis;
    const double length = edge->box.high[across] - edge->box.low[across];
    const double wall = at.sign > 0 ? s->box.high[at.axis] : s->box.low[at.axis];
    const double face = at.sign > 0 ? edge->box.low[at.axis] : edge->box.high[at.axis];
    if (edge->curved || length <= s->hair || fabs(wall - face) > SLACK * length)
        return AWC_OK;
    double centre[2], ends[2];
    centre[at.axis] = face - at.sign * s->hair;
    centre[across] = awc_box_centre(&edge->box, across);
    for (int64_t i = 0; i < s->count; i++) {
        const awc_port *known = &s->ports[i];
        if (known->angle == at.angle &&
            fabs((across ? known->z : known->x) - centre[across]) <= known->width / 2)
            return AWC_OK;
    }
    AWC_TRY(measure_core(s, centre, across, REACH * length, ends));
    const double width = ends[1] - ends[0];
    bool guide = width > s->hair && width < REACH * length;
    centre[across] = (ends[0] + ends[1]) / 2;
    if (guide)
        AWC_TRY(check_guide(s, at, centre, width, &guide));
    if (!guide)
        return AWC_OK;
    AWC_TRY(awc_reserve(&s->geometry->context, &s->ports, &s->capacity, s->count + 1,
                        sizeof *s->ports));
    centre[at.axis] = face;
    s->ports[s->count++] = (awc_port){centre[0], centre[1], at.angle, width};
    return AWC_OK;
}

/* For ports on one side. */
static int compare_clockwise(const void *first, const void *second) {
    const awc_port *a = first, *b = second;
    const double ahead = (a->x - b->x) * sin(a->angle) - (a->z - b->z) * cos(a->angle);
    return (ahead > 0) - (ahead < 0);
}

static awc_status search_side(search *s, side at) {
    const awc_geometry *geometry = s->geometry;
    const int64_t first = s->count;
    for (int64_t i = 0; i < geometry->count.shapes; i++) {
        const awc_shape *shape = &geometry->shapes[i];
        const int64_t edges = is_core(geometry, shape) ? shape->edge_count : 0;
        for (int64_t e = 0; e < edges; e++)
            AWC_TRY(try_edge(s, at, &geometry->edges[shape->first_edge + e]));
    }
    if (s->count > first)
        qsort(s->ports + first, (size_t)(s->count - first), sizeof *s->ports, compare_clockwise);
    return AWC_OK;
}

awc_status awc_geometry_find_ports(const awc_geometry *geometry, awc_port *ports, int64_t capacity,
                                   int64_t *count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_RANGE(capacity, 0, INT64_MAX);
    AWC_REQUIRE(ports || capacity == 0, "ports is NULL; it must have room for %" PRId64, capacity);
    AWC_REQUIRE_POINTER(count);
    search s = {.geometry = geometry, .box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}};
    for (int64_t i = 0; i < geometry->count.shapes; i++)
        if (is_core(geometry, &geometry->shapes[i]))
            s.box = awc_box_union(s.box, geometry->shapes[i].box);
    for (int axis = 0; axis < 2; axis++)
        s.hair = fmax(s.hair, 1e-11 * fmax(fabs(s.box.low[axis]), fabs(s.box.high[axis])));
    awc_status status = AWC_OK;
    for (int i = 0; i < 4 && status == AWC_OK; i++)
        status = search_side(&s, SIDES[i]);
    if (status == AWC_OK) {
        *count = s.count;
        for (int64_t i = 0; i < s.count && i < capacity; i++)
            ports[i] = s.ports[i];
    }
    awc_free(&geometry->context, s.ports);
    return status;
}

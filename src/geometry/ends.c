/* Tools cut a layout into polygons as they please, so an edge only says where to look. What lies
 * behind it is measured in the materials, along straight cuts. */
#include "geometry/ends.h"

#include "core/memory.h"
#include "core/status.h"
#include "geometry/section.h"

#include <math.h>

/* Layouts round to a grid, so an end may be askew, or miss the box, by this share of its length. */
static const double SLACK = 0.01;
/* An end may be made of several shapes' edges; it is sought this many lengths round each. */
static const double REACH = 4;
/* The sine of the least turn that is a corner, and not a facet of a curve. */
static const double CORNER = 0.3;
/* The slope of a taper's side is below that of a chamfer, which is 1. */
static const double STEEPEST = 0.85;
/* In widths: how far a guide is followed, and its sides or the end of its slab are sought. */
enum { FOLLOWED = 12, NEIGHBOURHOOD = 8, TAPER_STEPS = 8 };

typedef struct search {
    const awc_context *context;
    const awc_geometry *geometry;
    const awc_medium *rib; /* unless NULL, the only material that counts as core */
    awc_box box;
    double hair; /* a length that only rounding makes */
    awc_guide_ends *ends;
    awc_status status; /* cuts find nothing once one has failed */
} search;

bool awc_is_core(const awc_geometry *geometry, const awc_shape *shape) {
    for (int axis = 0; axis < 2; axis++)
        if (shape->box.low[axis] <= -AWC_FAR || shape->box.high[axis] >= AWC_FAR)
            return false;
    return !awc_media_are_equal(geometry, &shape->medium, &geometry->background.medium);
}

static bool counts(const search *s, const awc_shape *shape) {
    return awc_is_core(s->geometry, shape) &&
           (!s->rib || awc_media_are_equal(s->geometry, &shape->medium, s->rib));
}

static const awc_shape *shape_at(const search *s, double complex point) {
    return awc_shape_at(s->geometry, (double[]){creal(point), cimag(point)});
}

/* The cores on a line, in distances from a point of it. */
typedef struct cut {
    double low, high; /* of the unbroken one through the point; equal if there is none */
    double first;     /* where the first starts, or INFINITY */
} cut;

static cut cut_along(search *s, double complex point, double complex way, double from, double to) {
    const double complex a = point + from * way, b = point + to * way;
    awc_section section = {0};
    cut found = {.first = INFINITY};
    if (s->status == AWC_OK && a != b)
        s->status = awc_section_cut(s->context, s->geometry, (double[]){creal(a), cimag(a)},
                                    (double[]){creal(b), cimag(b)}, &section);
    double start = 0, end = -INFINITY;
    for (int64_t i = 0; s->status == AWC_OK && i < section.count; i++) {
        const awc_stretch *stretch = &section.stretches[i];
        if (!counts(s, stretch->shape))
            continue;
        if (from + stretch->start > end + s->hair) {
            start = from + stretch->start;
            found.first = fmin(found.first, start);
        }
        end = from + stretch->end;
        if (start <= 0 && end >= 0) {
            found.low = start;
            found.high = end;
        }
    }
    awc_free(s->context, section.stretches);
    return found;
}

static cut cut_across(search *s, const awc_guide_end *end, double depth) {
    const double reach = NEIGHBOURHOOD * end->width;
    return cut_along(s, end->centre - depth * end->out, I * end->out, -reach, reach);
}

static double width_at(search *s, const awc_guide_end *end, double depth) {
    const cut across = cut_across(s, end, depth);
    return across.high - across.low;
}

/* A guide is about as wide one width in, and longer than wide. A bar across the whole box could be
 * meant either way round, so it must be twice as long. */
static bool runs_inwards(search *s, const awc_guide_end *end, double depth) {
    const int axis = creal(end->out) == 0;
    const bool crosses = depth >= (1 - SLACK) * (s->box.high[axis] - s->box.low[axis]);
    const double inner = width_at(s, end, end->width);
    return depth > (crosses ? 2 : 1) * (1 + SLACK) * end->width && inner >= end->width / 2 &&
           fmax(inner, width_at(s, end, end->width / 2)) <= 2 * end->width;
}

/* Whether it steadily widens or narrows, and is narrower than long at its narrow end, which is no
 * point. */
static bool tapers(search *s, const awc_guide_end *end, double depth) {
    const bool widens = width_at(s, end, fmin(depth, end->width) / 2) > (1 + SLACK) * end->width;
    const double length = (1 - SLACK) * fmin(depth, (widens ? 2 : 1.1) * end->width);
    double sides[2] = {end->width / 2, end->width / 2};
    for (int n = 1; n <= TAPER_STEPS; n++) {
        const cut across = cut_across(s, end, length * n / TAPER_STEPS);
        for (int side = 0; side < 2; side++) {
            const double next = side ? across.high : -across.low;
            const double change = widens ? next - sides[side] : sides[side] - next;
            if (change < -SLACK * end->width || change > STEEPEST * length / TAPER_STEPS)
                return false;
            sides[side] = next;
        }
    }
    const double narrow = fmin(sides[0] + sides[1], end->width);
    const double wide = fmax(sides[0] + sides[1], end->width);
    return narrow < length && wide > (widens ? 2 : 1.1) * narrow && wide < 20 * narrow;
}

typedef struct course {
    double widths; /* how far the guide keeps about its width */
    bool joins;    /* it then runs into something wider */
    bool square;   /* it leaves its end at about a right angle */
} course;

/* Follows the middle of the guide round its bends, a third of a width at a time. */
static course follow(search *s, const awc_guide_end *end) {
    const double width = end->width;
    double complex at = end->centre, way = -end->out;
    course found = {0};
    for (int n = 1; n <= 3 * FOLLOWED; n++) {
        const double complex ahead = at + way * width / 3;
        const cut across = cut_along(s, ahead, I * way, -3 * width, 3 * width);
        found.joins = across.high - across.low > 2 * width;
        if (found.joins || across.high - across.low < width / 2)
            break;
        const double complex middle = ahead + I * way * (across.low + across.high) / 2;
        way = (middle - at) / cabs(middle - at);
        at = middle;
        found.square |= n == 1 && fabs(cimag(way * conj(end->out))) < CORNER;
        /* A guide that is cut aslant is narrower than its end. */
        if (n > 1 && !found.square && across.high - across.low > width)
            break;
        found.widths = n / 3.0;
    }
    return found;
}

static double free_way(search *s, const awc_guide_end *end) {
    const double far = hypot(s->box.high[0] - s->box.low[0], s->box.high[1] - s->box.low[1]);
    double way = INFINITY;
    for (int side = -1; side <= 1; side++)
        way = fmin(way, cut_along(s, end->centre + 0.45 * side * end->width * I * end->out,
                                  end->out, SLACK * end->width, far)
                            .first);
    return way;
}

static double static_permittivity(const awc_geometry *geometry, const awc_medium *medium) {
    double sum = medium->permittivity;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = geometry->terms + medium->first_term + i;
        sum += term->pole.omega > 0 ? term->strength / pow(term->pole.omega, 2) : 0;
    }
    return sum;
}

/* A rib has one lower core on both sides, and that or no core ahead. */
static bool find_slab(const search *s, awc_guide_end *end) {
    const double complex behind = end->centre - end->out * end->width / 2;
    const double complex aside = 0.6 * end->width * I * end->out;
    const awc_shape *left = shape_at(s, behind + aside), *right = shape_at(s, behind - aside);
    const awc_shape *ahead = shape_at(s, end->centre + SLACK * end->width * end->out);
    const awc_shape *beyond = shape_at(s, end->centre + NEIGHBOURHOOD * end->width * end->out);
    end->slab = &left->medium;
    end->doubtful = awc_media_are_equal(s->geometry, &beyond->medium, end->slab);
    return awc_is_core(s->geometry, left) &&
           awc_media_are_equal(s->geometry, &right->medium, end->slab) &&
           static_permittivity(s->geometry, end->slab) < static_permittivity(s->geometry, s->rib) &&
           (!awc_is_core(s->geometry, ahead) ||
            awc_media_are_equal(s->geometry, &ahead->medium, end->slab));
}

/* Whether a guide lies behind a face. `inset` is how far in the face is sure to be whole. */
static bool examine(search *s, awc_guide_end *end, double inset) {
    const double width = end->width, half = (0.5 - SLACK) * width;
    const double complex across = I * end->out, inside = end->centre - inset * end->out;
    if (cut_along(s, end->centre + 2 * SLACK * width * end->out, across, -half, half).first <
            half ||
        (s->rib && !find_slab(s, end)))
        return false;
    end->rim = &shape_at(s, inside + half * across)->medium;
    end->way = free_way(s, end);
    const double depth = -cut_along(s, inside, end->out, -4 * width, width).low;
    if (end->on_box && runs_inwards(s, end, depth))
        return true;
    const course guide = follow(s, end);
    const bool taper = depth > 0 && tapers(s, end, depth);
    end->on_box &= taper;
    end->short_bar = !guide.joins && guide.widths < FOLLOWED;
    end->doubtful |= !taper && (!guide.square || guide.widths < (guide.joins ? 2 : 4));
    return taper || guide.widths >= (guide.joins ? 1 : 2 + SLACK);
}

static bool is_known(const search *s, const awc_guide_end *end) {
    for (int64_t i = 0; i < s->ends->count; i++) {
        const awc_guide_end *known = s->ends->items + i;
        if (!known->slab == !s->rib && creal(known->out * conj(end->out)) > 1 - SLACK &&
            cabs(known->centre - end->centre) <= known->width / 2)
            return true;
    }
    return false;
}

static double complex chord_of(const awc_edge *edge) {
    return awc_edge_at(edge, 0, edge->t[1]) - awc_edge_at(edge, 0, edge->t[0]) +
           I * (awc_edge_at(edge, 1, edge->t[1]) - awc_edge_at(edge, 1, edge->t[0]));
}

/* Tries the side `sign` of a straight edge as the way out. */
static void try_face(search *s, const awc_edge *edge, double sign) {
    const double length = cabs(chord_of(edge));
    const double complex normal = sign * I * chord_of(edge) / length;
    const int axis = fabs(cimag(normal)) > fabs(creal(normal));
    double centre[2] = {awc_box_centre(&edge->box, 0), awc_box_centre(&edge->box, 1)};
    double inset = SLACK * length;
    awc_guide_end end = {.out = normal};
    if (edge->box.high[axis] - edge->box.low[axis] <= SLACK * length) {
        const bool rises = (axis ? cimag(normal) : creal(normal)) > 0;
        centre[axis] = (rises ? edge->box.low : edge->box.high)[axis];
        end.out = (rises ? 1 : -1) * (axis ? I : 1.0);
        end.on_box = fabs((rises ? s->box.high : s->box.low)[axis] - centre[axis]) <= inset;
        inset = s->hair;
    }
    end.centre = centre[0] + I * centre[1];
    const double complex inside = end.centre - inset * end.out;
    if (!counts(s, shape_at(s, inside)) || is_known(s, &end))
        return;
    const cut face = cut_along(s, inside, I * end.out, -REACH * length, REACH * length);
    end.width = face.high - face.low;
    end.centre += I * end.out * (face.low + face.high) / 2;
    if (end.width <= s->hair || end.width >= REACH * length || !examine(s, &end, inset))
        return;
    awc_guide_ends *ends = s->ends;
    if (s->status == AWC_OK)
        s->status =
            awc_reserve(s->context, &ends->items, &ends->capacity, ends->count + 1, sizeof end);
    if (s->status == AWC_OK)
        ends->items[ends->count++] = end;
}

static bool turns(const awc_edge *edge, const awc_edge *next) {
    const double complex turn = chord_of(edge) * conj(chord_of(next));
    return next->curved || fabs(cimag(turn)) >= CORNER * cabs(turn);
}

static void search_shape(search *s, const awc_shape *shape) {
    const awc_edge *edges = s->geometry->edges + shape->first_edge;
    const int64_t count = shape->edge_count;
    for (int64_t e = 0; e < count && s->status == AWC_OK; e++) {
        const awc_edge *edge = edges + e;
        if (edge->curved || cabs(chord_of(edge)) <= s->hair ||
            !(turns(edge, edges + (e + 1) % count) || turns(edge, edges + (e + count - 1) % count)))
            continue;
        try_face(s, edge, 1);
        try_face(s, edge, -1);
    }
}

awc_status awc_list_guide_ends(const awc_context *context, const awc_geometry *geometry,
                               awc_guide_ends *ends) {
    search s = {context, geometry, .box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}},
                .ends = ends};
    double lowest = INFINITY;
    for (int64_t i = 0; i < geometry->count.shapes; i++) {
        const awc_shape *shape = geometry->shapes + i;
        if (awc_is_core(geometry, shape)) {
            s.box = awc_box_union(s.box, shape->box);
            lowest = fmin(lowest, static_permittivity(geometry, &shape->medium));
        }
    }
    for (int axis = 0; axis < 2; axis++)
        s.hair = fmax(s.hair, 1e-11 * fmax(fabs(s.box.low[axis]), fabs(s.box.high[axis])));
    for (int64_t i = 0; i < geometry->count.shapes; i++) {
        const awc_shape *shape = geometry->shapes + i;
        if (!awc_is_core(geometry, shape))
            continue;
        s.rib = NULL;
        search_shape(&s, shape);
        s.rib = &shape->medium;
        if (static_permittivity(geometry, s.rib) > lowest)
            search_shape(&s, shape);
    }
    return s.status;
}

#include "geometry/edge.h"

#include "core/status.h"

#include <math.h>

static awc_edge with_ends(const double from[2], const double to[2], double t0, double t1) {
    return (awc_edge){.box = awc_box_union(awc_box_at(from), awc_box_at(to)),
                      .t = {awc_lesser(t0, t1), awc_greater(t0, t1)},
                      .winding = to[1] > from[1] ? 1 : -1};
}

awc_edge awc_edge_between(const double from[2], const double to[2]) {
    const int along = fabs(to[1] - from[1]) > fabs(to[0] - from[0]);
    awc_edge edge = with_ends(from, to, from[along], to[along]);
    for (int axis = 0; axis < 2; axis++) {
        edge.scale[axis] = (to[axis] - from[axis]) / (to[along] - from[along]);
        edge.base[axis] = from[axis] - edge.scale[axis] * from[along];
        edge.rises[axis] = edge.scale[axis] > 0;
    }
    return edge;
}

awc_edge awc_edge_along(const awc_edge *ellipse, double t0, double t1, const double from[2],
                        const double to[2]) {
    awc_edge edge = with_ends(from, to, t0, t1);
    const double middle = 0.5 * (t0 + t1);
    edge.curved = true;
    for (int axis = 0; axis < 2; axis++) {
        const double offset = remainder(middle - ellipse->phase[axis], 2 * AWC_PI);
        edge.base[axis] = ellipse->base[axis];
        edge.scale[axis] = ellipse->scale[axis];
        edge.phase[axis] = middle - offset; /* so that one branch of acos inverts it */
        edge.rises[axis] = offset < 0;
    }
    return edge;
}

awc_edge awc_edge_shifted(awc_edge edge, const double shift[2]) {
    const double slide = edge.curved ? 0 : shift[edge.scale[0] != 1];
    edge.box = awc_box_shifted(edge.box, shift);
    for (int i = 0; i < 2; i++) {
        edge.base[i] += shift[i] - edge.scale[i] * slide;
        edge.t[i] += slide;
    }
    return edge;
}

double awc_edge_at(const awc_edge *edge, int axis, double t) {
    return edge->base[axis] + edge->scale[axis] * (edge->curved ? cos(t - edge->phase[axis]) : t);
}

double awc_edge_slope(const awc_edge *edge, int axis, double t) {
    return edge->scale[axis] * (edge->curved ? -sin(t - edge->phase[axis]) : 1);
}

double awc_edge_solve(const awc_edge *edge, int axis, double value) {
    const bool rises = edge->rises[axis];
    if (value <= edge->box.low[axis])
        return edge->t[!rises];
    if (value >= edge->box.high[axis])
        return edge->t[rises];
    double t = (value - edge->base[axis]) / edge->scale[axis];
    if (edge->curved)
        t = edge->phase[axis] + (rises ? -1 : 1) * acos(awc_clamp(t, -1, 1));
    return awc_clamp(t, edge->t[0], edge->t[1]);
}

bool awc_edge_clip(const awc_edge *edge, const awc_box *box, double t[2]) {
    t[0] = edge->t[0];
    t[1] = edge->t[1];
    for (int axis = 0; axis < 2; axis++) {
        if (edge->box.low[axis] == edge->box.high[axis])
            continue;
        const double ends[2] = {awc_edge_solve(edge, axis, box->low[axis]),
                                awc_edge_solve(edge, axis, box->high[axis])};
        t[0] = awc_greater(t[0], awc_lesser(ends[0], ends[1]));
        t[1] = awc_lesser(t[1], awc_greater(ends[0], ends[1]));
    }
    return t[0] <= t[1];
}

/* The t at which normal . (position - point) vanishes on the edge's whole line or ellipse. */
static int roots_of(const awc_edge *edge, const double point[2], const double normal[2],
                    double roots[2]) {
    double offset = 0;
    double cosine = 0;
    double sine = 0;
    for (int axis = 0; axis < 2; axis++) {
        offset += normal[axis] * (edge->base[axis] - point[axis]);
        cosine += normal[axis] * edge->scale[axis] * cos(edge->phase[axis]);
        sine += normal[axis] * edge->scale[axis] * sin(edge->phase[axis]);
    }
    const double swing = hypot(cosine, sine);
    if (swing == 0 || (edge->curved && fabs(offset) > swing))
        return 0;
    if (!edge->curved) {
        roots[0] = -offset / cosine;
        return 1;
    }
    const double middle = 0.5 * (edge->t[0] + edge->t[1]);
    for (int i = 0; i < 2; i++) {
        const double root = atan2(sine, cosine) + (i ? 1 : -1) * acos(-offset / swing);
        roots[i] = middle + remainder(root - middle, 2 * AWC_PI);
    }
    return 2;
}

int awc_edge_meet(const awc_edge *edge, const double point[2], const double direction[2],
                  double distances[2]) {
    const double normal[2] = {-direction[1], direction[0]};
    const double slack = 1e-6 * (edge->t[1] - edge->t[0]);
    double roots[2];
    const int root_count = roots_of(edge, point, normal, roots);
    int count = 0;
    for (int i = 0; i < root_count; i++)
        if (roots[i] >= edge->t[0] - slack && roots[i] <= edge->t[1] + slack)
            distances[count++] = (awc_edge_at(edge, 0, roots[i]) - point[0]) * direction[0] +
                                 (awc_edge_at(edge, 1, roots[i]) - point[1]) * direction[1];
    return count;
}

#include "geometry/slabs.h"

#include <math.h>

enum { CURVE_SAMPLES = 8, BISECTIONS = 36 };

/* Stacked and repeated shapes put many edges on one line; it is enough to know of one. */
static bool is_known(const awc_slabs *slabs, const awc_piece *piece) {
    const awc_edge *edge = piece->edge;
    for (int i = 0; i < slabs->piece_count; i++) {
        const awc_piece *other = &slabs->pieces[i];
        bool same = other->edge->curved == edge->curved && other->t[0] <= piece->t[0] &&
                    other->t[1] >= piece->t[1];
        for (int axis = 0; axis < 2; axis++)
            same = same && other->edge->base[axis] == edge->base[axis] &&
                   other->edge->scale[axis] == edge->scale[axis] &&
                   other->edge->phase[axis] == edge->phase[axis];
        if (same)
            return true;
    }
    return false;
}

static awc_box box_of_point(const awc_edge *edge, double t) {
    return awc_box_at((double[]){awc_edge_at(edge, 0, t), awc_edge_at(edge, 1, t)});
}

bool awc_slabs_gather(const awc_scene *scene, awc_box box, awc_slabs *slabs) {
    slabs->box = box;
    slabs->piece_count = 0;
    awc_tree_search search;
    awc_tree_start(&search, scene->edge_nodes, scene->edge_count, awc_scene_widen(scene, box));
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search)) {
        awc_piece piece = {.edge = &scene->edges[i]};
        if (!awc_edge_clip(piece.edge, &search.box, piece.t) || is_known(slabs, &piece))
            continue;
        if (slabs->piece_count == AWC_MAX_PIECES)
            return false;
        piece.box = awc_box_union(box_of_point(piece.edge, piece.t[0]),
                                  box_of_point(piece.edge, piece.t[1]));
        slabs->pieces[slabs->piece_count++] = piece;
    }
    return true;
}

static bool add_height(awc_slabs *slabs, double z) {
    double *heights = slabs->heights;
    const double near = 1e-12 * (slabs->box.high[1] - slabs->box.low[1]);
    int at = 0;
    while (at < slabs->height_count && heights[at] < z - near)
        at++;
    if (at == 0 || at == slabs->height_count || heights[at] <= z + near)
        return true;
    if (slabs->height_count == AWC_MAX_HEIGHTS)
        return false;
    for (int i = slabs->height_count++; i > at; i--)
        heights[i] = heights[i - 1];
    heights[at] = z;
    return true;
}

/* How far point t of edge a lies to the right of edge b. */
static double lead_of(const awc_edge *a, const awc_edge *b, double t) {
    return awc_edge_at(a, 0, t) - awc_edge_x_at(b, awc_edge_at(a, 1, t));
}

static double crossing_height(const awc_edge *a, const awc_edge *b, double left, double right) {
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = 0.5 * (left + right);
        *(lead_of(a, b, middle) < 0 ? &left : &right) = middle;
    }
    return awc_edge_at(a, 1, 0.5 * (left + right));
}

/* Curves are sampled, so two crossings very close together may be missed, with the sliver between
 * them. Edges that coincide to rounding do not cross. */
static bool add_crossings(awc_slabs *slabs, const awc_piece *a, const awc_piece *b) {
    const double bottom = awc_greater(a->box.low[1], b->box.low[1]);
    const double top = awc_lesser(a->box.high[1], b->box.high[1]);
    if (bottom >= top || !awc_boxes_touch(&a->box, &b->box))
        return true;
    const double near = AWC_GRAZE * (slabs->box.high[0] - slabs->box.low[0]);
    const double t0 = awc_edge_solve(a->edge, 1, bottom);
    const double t1 = awc_edge_solve(a->edge, 1, top);
    const int samples = a->edge->curved ? CURVE_SAMPLES : 1;
    double last_t = t0;
    double last_lead = 0;
    for (int i = 0; i <= samples; i++) {
        const double t = t0 + (t1 - t0) * i / samples;
        const double lead = lead_of(a->edge, b->edge, t);
        if (fabs(lead) <= near)
            continue;
        if (last_lead != 0 && (lead < 0) != (last_lead < 0) &&
            !add_height(slabs, crossing_height(a->edge, b->edge, lead < 0 ? t : last_t,
                                               lead < 0 ? last_t : t)))
            return false;
        last_t = t;
        last_lead = lead;
    }
    return true;
}

bool awc_slabs_cut(awc_slabs *slabs) {
    slabs->heights[0] = slabs->box.low[1];
    slabs->heights[1] = slabs->box.high[1];
    slabs->height_count = 2;
    for (int i = 0; i < slabs->piece_count; i++) {
        const awc_piece *a = &slabs->pieces[i];
        if (!add_height(slabs, a->box.low[1]) || !add_height(slabs, a->box.high[1]))
            return false;
        for (int j = 0; j < i; j++) {
            const awc_piece *b = &slabs->pieces[j];
            if (!(a->edge->curved ? add_crossings(slabs, a, b) : add_crossings(slabs, b, a)))
                return false;
        }
    }
    return true;
}

int awc_slabs_order(const awc_slabs *slabs, double z, const awc_edge **edges, double *x) {
    int count = 0;
    for (int i = 0; i < slabs->piece_count; i++) {
        const awc_piece *piece = &slabs->pieces[i];
        if (z < piece->box.low[1] || z >= piece->box.high[1])
            continue;
        const double place = awc_edge_x_at(piece->edge, z);
        int at = count++;
        for (; at > 0 && x[at - 1] > place; at--) {
            x[at] = x[at - 1];
            edges[at] = edges[at - 1];
        }
        x[at] = place;
        edges[at] = piece->edge;
    }
    return count;
}

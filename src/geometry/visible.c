/* In a pile of shapes the length of edge that shows stays bounded however deep the pile grows.
 * Dropping the rest is what keeps the cost of smoothing from growing with its square. */
#include "geometry/visible.h"

#include "core/memory.h"

enum {
    MAX_HALVINGS = 6, /* every other piece may be kept, which makes AWC_MAX_VISIBLE_PARTS */
    MAX_TRIES = 24    /* layers asked to cover one piece, since copies of one shape never do */
};

/* How far inside a layer a hidden piece lies at least, in finest cells. */
#define COVER_MARGIN 1e-3

/* Pieces under this many cells are not halved. A round number would leave it to rounding. */
#define LEAST_PIECE 0.937

static int64_t rank_node(awc_scene *scene, int64_t node, int64_t first, int64_t count) {
    const int64_t half = count / 2;
    if (count == 1)
        return scene->layer_ranks[node] = scene->layers[first].rank;
    const int64_t left = rank_node(scene, node + 1, first, half);
    const int64_t right = rank_node(scene, node + 2 * half, first + half, count - half);
    return scene->layer_ranks[node] = left > right ? left : right;
}

awc_status awc_scene_rank_nodes(awc_scene *scene) {
    scene->layer_ranks =
        awc_alloc(&scene->context, 2 * scene->layer_count, sizeof *scene->layer_ranks);
    if (!scene->layer_ranks)
        return AWC_ERROR_MEMORY;
    if (scene->layer_count > 0)
        rank_node(scene, 0, 0, scene->layer_count);
    return AWC_OK;
}

static bool holds_box(const awc_scene *scene, const awc_layer *layer, awc_box box) {
    const awc_geometry *geometry = scene->geometry;
    const awc_shape *shape = layer->shape;
    box = awc_box_shifted(box, (double[]){-layer->shift[0], -layer->shift[1]});
    if (!awc_shape_contains(geometry, shape, box.low))
        return false;
    awc_tree_search search;
    awc_tree_start(&search, geometry->nodes + 2 * shape->first_edge, shape->edge_count, box);
    double t[2];
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search))
        if (awc_edge_clip(&geometry->edges[shape->first_edge + i], &box, t))
            return false;
    return true;
}

typedef enum cover { CLEAR, UNSURE, HIDDEN } cover;

static cover cover_of(const awc_scene *scene, int64_t rank, awc_box box) {
    awc_tree_search search;
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count, box);
    if (awc_tree_next_above(&search, scene->layer_ranks, rank) < 0)
        return CLEAR;
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] -= COVER_MARGIN * scene->frame.spacing[axis];
        box.high[axis] += COVER_MARGIN * scene->frame.spacing[axis];
    }
    /* The boxes that touch one turned inside out are those that contain it. */
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count,
                   (awc_box){{box.high[0], box.high[1]}, {box.low[0], box.low[1]}});
    for (int tries = 0; tries < MAX_TRIES; tries++) {
        const int64_t i = awc_tree_next_above(&search, scene->layer_ranks, rank);
        if (i < 0)
            break;
        if (holds_box(scene, &scene->layers[i], box))
            return HIDDEN;
    }
    return UNSURE;
}

/* The edge up to its parameter t if `end` is 1, and from there on if it is 0. */
static awc_edge cut_edge(awc_edge edge, int end, double t) {
    edge.t[end] = t;
    for (int axis = 0; axis < 2; axis++) {
        const double at =
            awc_clamp(awc_edge_at(&edge, axis, t), edge.box.low[axis], edge.box.high[axis]);
        *(edge.rises[axis] == end ? &edge.box.high[axis] : &edge.box.low[axis]) = at;
    }
    return edge;
}

static int add_parts(const awc_scene *scene, int64_t rank, awc_edge edge, int halvings,
                     awc_edge *parts, int count) {
    const cover found = cover_of(scene, rank, edge.box);
    if (found == HIDDEN)
        return count;
    const bool large = edge.box.high[0] - edge.box.low[0] > LEAST_PIECE * scene->frame.spacing[0] ||
                       edge.box.high[1] - edge.box.low[1] > LEAST_PIECE * scene->frame.spacing[1];
    if (found == UNSURE && large && halvings < MAX_HALVINGS) {
        const double middle = 0.5 * (edge.t[0] + edge.t[1]);
        count = add_parts(scene, rank, cut_edge(edge, 1, middle), halvings + 1, parts, count);
        return add_parts(scene, rank, cut_edge(edge, 0, middle), halvings + 1, parts, count);
    }
    if (count > 0 && parts[count - 1].t[1] == edge.t[0]) {
        parts[count - 1].t[1] = edge.t[1];
        parts[count - 1].box = awc_box_union(parts[count - 1].box, edge.box);
        return count;
    }
    parts[count] = edge;
    return count + 1;
}

int awc_edge_visible_parts(const awc_scene *scene, const awc_layer *layer, const awc_edge *edge,
                           awc_edge parts[AWC_MAX_VISIBLE_PARTS]) {
    return add_parts(scene, layer->rank, *edge, 0, parts, 0);
}

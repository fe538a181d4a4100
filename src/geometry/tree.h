/* Boxes, and a balanced tree of them that finds the items near a place. */
#ifndef AWC_GEOMETRY_TREE_H
#define AWC_GEOMETRY_TREE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct awc_box {
    double low[2], high[2];
} awc_box;

/* Unlike fmin and fmax these compile to one instruction. They return b if either is NaN. */
static inline double awc_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double awc_greater(double a, double b) {
    return a > b ? a : b;
}

static inline double awc_clamp(double value, double low, double high) {
    return awc_lesser(awc_greater(value, low), high);
}

static inline double awc_box_centre(const awc_box *box, int axis) {
    return 0.5 * (box->low[axis] + box->high[axis]);
}

static inline awc_box awc_box_at(const double point[2]) {
    return (awc_box){{point[0], point[1]}, {point[0], point[1]}};
}

static inline bool awc_boxes_touch(const awc_box *a, const awc_box *b) {
    return a->low[0] <= b->high[0] && b->low[0] <= a->high[0] && a->low[1] <= b->high[1] &&
           b->low[1] <= a->high[1];
}

static inline awc_box awc_box_union(awc_box a, awc_box b) {
    return (awc_box){{awc_lesser(a.low[0], b.low[0]), awc_lesser(a.low[1], b.low[1])},
                     {awc_greater(a.high[0], b.high[0]), awc_greater(a.high[1], b.high[1])}};
}

static inline awc_box awc_box_shifted(awc_box box, const double shift[2]) {
    return (awc_box){{box.low[0] + shift[0], box.low[1] + shift[1]},
                     {box.high[0] + shift[0], box.high[1] + shift[1]}};
}

/* Items are structs of `size` bytes that start with their box. This reorders them so that
 * neighbours in the array are neighbours in the plane. */
void awc_tree_arrange(void *items, int64_t count, int64_t size);

/* Fills `nodes`, which has room for 2 count boxes. Node 0 bounds all items; the tree of the first
 * count / 2 follows it, and that of the rest starts at node 2 (count / 2). */
void awc_tree_build(const void *items, int64_t count, int64_t size, awc_box *nodes);

typedef struct awc_tree_search {
    const awc_box *nodes;
    awc_box box;
    int depth;
    struct awc_tree_range {
        int64_t node, first, count;
    } pending[64];
} awc_tree_search;

static inline void awc_tree_start(awc_tree_search *search, const awc_box *nodes, int64_t count,
                                  awc_box box) {
    search->nodes = nodes;
    search->box = box;
    search->depth = count > 0;
    search->pending[0] = (struct awc_tree_range){0, 0, count};
}

/* The index of the next item whose box touches the one searched for, or -1. */
static inline int64_t awc_tree_next(awc_tree_search *search) {
    while (search->depth > 0) {
        struct awc_tree_range at = search->pending[--search->depth];
        while (awc_boxes_touch(&search->nodes[at.node], &search->box)) {
            if (at.count == 1)
                return at.first;
            const int64_t half = at.count / 2;
            search->pending[search->depth++] =
                (struct awc_tree_range){at.node + 2 * half, at.first + half, at.count - half};
            at = (struct awc_tree_range){at.node + 1, at.first, half};
        }
    }
    return -1;
}

/* The same among items ranked above `least`, high ones tending to come first. `ranks` holds the
 * highest rank under each node. */
static inline int64_t awc_tree_next_above(awc_tree_search *search, const int64_t *ranks,
                                          int64_t least) {
    while (search->depth > 0) {
        struct awc_tree_range at = search->pending[--search->depth];
        while (ranks[at.node] > least && awc_boxes_touch(&search->nodes[at.node], &search->box)) {
            if (at.count == 1)
                return at.first;
            const int64_t half = at.count / 2;
            const struct awc_tree_range left = {at.node + 1, at.first, half};
            const struct awc_tree_range right = {at.node + 2 * half, at.first + half,
                                                 at.count - half};
            const bool left_first = ranks[left.node] > ranks[right.node];
            search->pending[search->depth++] = left_first ? right : left;
            at = left_first ? left : right;
        }
    }
    return -1;
}

#endif

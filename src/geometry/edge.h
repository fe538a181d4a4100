/* A piece of an outline, straight or elliptic, along which neither x nor z turns back. */
#ifndef AWC_GEOMETRY_EDGE_H
#define AWC_GEOMETRY_EDGE_H

#include "geometry/tree.h"

/* Each coordinate is base + scale t if straight, and base + scale cos(t - phase) if curved.
 * A straight edge's t is the coordinate that changes more, which keeps an endless one exact. */
typedef struct awc_edge {
    awc_box box; /* of its ends, which it shares to the bit with its neighbours */
    double base[2], scale[2], phase[2];
    double t[2]; /* ascending */
    bool curved;
    bool rises[2]; /* with t */
    int winding;   /* 1 if the outline runs up it in z, else -1 */
} awc_edge;

awc_edge awc_edge_between(const double from[2], const double to[2]);

/* The stretch of a curved edge's ellipse from t0, at `from`, to t1, at `to`. */
awc_edge awc_edge_along(const awc_edge *ellipse, double t0, double t1, const double from[2],
                        const double to[2]);

awc_edge awc_edge_shifted(awc_edge edge, const double shift[2]);

double awc_edge_at(const awc_edge *edge, int axis, double t);
double awc_edge_slope(const awc_edge *edge, int axis, double t);

/* The t at which a coordinate comes nearest to `value`. */
double awc_edge_solve(const awc_edge *edge, int axis, double value);

static inline double awc_edge_x_at(const awc_edge *edge, double z) {
    return awc_edge_at(edge, 0, awc_edge_solve(edge, 1, z));
}

/* Whether the edge enters a box that its own box touches, and for which t. */
bool awc_edge_clip(const awc_edge *edge, const awc_box *box, double t[2]);

/* Where it meets the line through `point` along the unit vector `direction`, as distances from
 * `point`. Returns how many places there are. Near misses at its ends count. */
int awc_edge_meet(const awc_edge *edge, const double point[2], const double direction[2],
                  double distances[2]);

#endif

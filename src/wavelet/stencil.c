#include "wavelet/stencil.h"
#include "wavelet/filters.h"

#include <math.h>
#include <stdbool.h>

/* Appends a tap, which is wrapped round a periodic line and dropped beyond any other. */
static void add_tap(const awc_line *line, int64_t index, double weight, awc_stencil *stencil) {
    if (index < 0 || index >= line->count) {
        if (line->boundary != AWC_BOUNDARY_PERIODIC)
            return;
        index = (index % line->count + line->count) % line->count;
    }
    /* Only round a short line can a stencil meet itself. */
    for (int i = 0; line->count <= AWC_LINE_TAPS && i < stencil->count; i++)
        if (stencil->index[i] == index) {
            stencil->weight[i] += weight;
            return;
        }
    stencil->index[stencil->count] = index;
    stencil->weight[stencil->count++] = weight;
}

static void midpoint(const awc_line *line, int order, int64_t index, awc_stencil *stencil) {
    stencil->count = 0;
    for (int64_t i = -order; i < order; i++)
        add_tap(line, index + 2 * i + 1, awc_filter_midpoint(order)[i < 0 ? -1 - i : i], stencil);
}

/* The `wanted` of `available` nodes that lie nearest to `centre`: how many, and the first. */
static int nearest_nodes(int64_t available, int wanted, int64_t centre, int64_t *first) {
    const int count = available < wanted ? (int)available : wanted;
    const int64_t start = centre < wanted / 2 ? 0 : centre - wanted / 2;
    *first = start + count > available ? available - count : start;
    return count;
}

/* The weights at x of the least-squares polynomial with `terms` terms over the nodes 0 to
 * count - 1, summed over the polynomials that are orthonormal on those nodes. */
static void least_squares(int count, int terms, double x, double *weights) {
    const double centre = (count - 1) / 2.0;
    double link[2 * AWC_MAX_ORDER] = {0};
    for (int k = 1; k < terms; k++)
        link[k] = k / 2.0 * sqrt((count * count - k * k) / (4.0 * k * k - 1));
    for (int i = 0; i < count; i++) {
        double at_node[2] = {0, 1}, at_x[2] = {0, 1}, sum = 1;
        for (int k = 1; k < terms; k++) {
            const int last = k % 2, next = 1 - last;
            at_node[next] = ((i - centre) * at_node[last] - link[k - 1] * at_node[next]) / link[k];
            at_x[next] = ((x - centre) * at_x[last] - link[k - 1] * at_x[next]) / link[k];
            sum += at_node[next] * at_x[next];
        }
        weights[i] = sum / count;
    }
}

static bool is_extrapolated(const awc_line *line, int64_t index) {
    return line->boundary == AWC_BOUNDARY_ONE_SIDED && index == line->count - 1;
}

void awc_line_predict(const awc_line *line, int64_t index, awc_stencil *stencil) {
    const int width = 2 * line->order;
    if (line->boundary != AWC_BOUNDARY_ONE_SIDED ||
        (index >= width - 1 && index + width <= line->count)) {
        midpoint(line, line->order, index, stencil);
        return;
    }
    /* Extrapolating from just 2N points would magnify noise up to 60 times, on every level and
     * along every axis. A fit to twice as many is exact for the same polynomials, and far tamer. */
    const int wanted = is_extrapolated(line, index) ? 2 * width : width;
    int64_t first = 0;
    stencil->count = nearest_nodes((line->count + 1) / 2, wanted, (index + 1) / 2, &first);
    const double x = (double)(index - 2 * first) / 2;
    if (stencil->count > width)
        least_squares(stencil->count, width, x, stencil->weight);
    else
        awc_filter_lagrange(stencil->count, x, stencil->weight);
    for (int i = 0; i < stencil->count; i++)
        stencil->index[i] = 2 * (first + i);
}

void awc_line_update(const awc_line *line, int64_t index, awc_stencil *stencil) {
    midpoint(line, line->lifting, index, stencil);
    /* An extrapolated point's detail can be large; fed back, it would grow from level to level. */
    if (stencil->count > 0 && is_extrapolated(line, stencil->index[stencil->count - 1]))
        stencil->count--;
}

/* The weights of the slope, at `node`, of the polynomial through the nodes 0 to count - 1. */
static void lagrange_slope(int count, int node, double *weights) {
    weights[node] = 0;
    for (int i = 0; i < count; i++) {
        if (i == node)
            continue;
        double above = 1, below = i - node;
        for (int k = 0; k < count; k++)
            if (k != i && k != node) {
                above *= node - k;
                below *= i - k;
            }
        weights[i] = above / below;
        weights[node] -= weights[i];
    }
}

void awc_line_derivative(const awc_line *line, int64_t index, awc_stencil *stencil) {
    const int reach = 2 * line->order - 2;
    if (line->boundary == AWC_BOUNDARY_ONE_SIDED &&
        (index < reach || index + reach >= line->count)) {
        int64_t first = 0;
        stencil->count = nearest_nodes(line->count, 2 * line->order + 1, index, &first);
        lagrange_slope(stencil->count, (int)(index - first), stencil->weight);
        for (int i = 0; i < stencil->count; i++)
            stencil->index[i] = first + i;
        return;
    }
    const double *taps = awc_filter_derivative(line->order);
    stencil->count = 0;
    for (int i = reach; i >= 1; i--) {
        add_tap(line, index - i, -taps[i - 1], stencil);
        add_tap(line, index + i, taps[i - 1], stencil);
    }
}

/* The same polynomial's second derivative, from its slopes at all the nodes. */
static void lagrange_curvature(int count, int node, double *weights) {
    double outer[AWC_LINE_TAPS], inner[AWC_LINE_TAPS];
    lagrange_slope(count, node, outer);
    for (int i = 0; i < count; i++)
        weights[i] = 0;
    for (int k = 0; k < count; k++) {
        lagrange_slope(count, k, inner);
        for (int i = 0; i < count; i++)
            weights[i] += outer[k] * inner[i];
    }
}

void awc_line_second_derivative(const awc_line *line, int64_t index, awc_stencil *stencil) {
    if (line->boundary == AWC_BOUNDARY_ONE_SIDED &&
        (index < line->order || index + line->order >= line->count)) {
        awc_line_derivative(line, index, stencil);
        lagrange_curvature(stencil->count, (int)(index - stencil->index[0]), stencil->weight);
        return;
    }
    const double *taps = awc_filter_second_derivative(line->order);
    stencil->count = 0;
    for (int i = line->order; i >= 1; i--) {
        add_tap(line, index - i, taps[i - 1], stencil);
        add_tap(line, index + i, taps[i - 1], stencil);
        add_tap(line, index, -2 * taps[i - 1], stencil);
    }
}

/* Rewrites a sum over the points of a line as one over its even points, numbered 0, 1, 2 ... */
static void coarsen(const awc_line *line, awc_stencil *sum) {
    /* Two neighbours and all their ancestors lie within 4N points, so their residues differ. */
    awc_stencil coarse = {0};
    for (int i = 0; i < sum->count; i++) {
        if (sum->weight[i] == 0)
            continue;
        awc_stencil parents;
        if (sum->index[i] % 2) {
            awc_line_predict(line, sum->index[i], &parents);
        } else {
            parents.count = 1;
            parents.index[0] = sum->index[i];
            parents.weight[0] = 1;
        }
        for (int k = 0; k < parents.count; k++) {
            const int64_t parent = parents.index[k] / 2;
            coarse.index[parent % AWC_LINE_TAPS] = parent;
            coarse.weight[parent % AWC_LINE_TAPS] += sum->weight[i] * parents.weight[k];
        }
    }
    coarse.count = AWC_LINE_TAPS;
    *sum = coarse;
}

void awc_line_interpolate(const awc_line *line, double position, awc_stencil *stencil) {
    /* After this many subdivisions a straight line between neighbours is exact to rounding. */
    enum { DEPTH = 26 };
    /* Subdivide just the stretch that matters, running on past an end that is not one-sided. */
    const int span = 4 * line->order - 2;
    const int64_t cell = (int64_t)position;
    int64_t origin = cell + 1 - span / 2;
    int count = span;
    if (line->boundary == AWC_BOUNDARY_ONE_SIDED)
        count = nearest_nodes(line->count, span, cell + 1, &origin);

    const double scaled = ldexp(position - (double)cell, DEPTH), rest = scaled - floor(scaled);
    const int64_t left = ((cell - origin) << DEPTH) + (int64_t)scaled;
    awc_stencil sum = {2, {left, left + 1}, {1 - rest, rest}};
    for (int depth = DEPTH; depth > 0; depth--) {
        const awc_line fine = {((int64_t)(count - 1) << depth) + 1, AWC_BOUNDARY_ONE_SIDED,
                               line->order, 0};
        coarsen(&fine, &sum);
    }
    stencil->count = 0;
    for (int i = 0; i < AWC_LINE_TAPS; i++)
        if (sum.weight[i] != 0)
            add_tap(line, origin + sum.index[i], sum.weight[i], stencil);
}

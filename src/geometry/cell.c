/* Integrating the kernel over a cell with interfaces. By Green's theorem, the integral of
 * phi(u) phi(v) left of an edge is that of Phi(u) phi(v) dv along it, Phi being phi's integral. */
#include "core/status.h"
#include "geometry/means.h"
#include "geometry/slabs.h"

#include <math.h>

/* Halvings of a crowded box, after which its centre stands for it. */
enum { MAX_DEPTH = 20 };

/* Smaller shares of a cell are rounding, as between abutting shapes. */
#define LEAST_AREA 1e-11

/* How far from an edge its two sides are looked up, in finest cells. */
#define SIDE_STEP 1e-6

/* Where in a slab its materials are looked up. Symmetric shapes would touch at one half. */
#define PROBE 0.4637

/* A cell or a quarter of one, or the part of that between two folds. */
typedef struct cell_part {
    awc_sums *sums;
    const awc_scene *scene;
    int corner[2];
    double size;              /* in cells */
    double zero[2], scale[2]; /* the place in the cell is (coordinate - zero) scale */
} cell_part;

static double place_of(const cell_part *part, int axis, double coordinate) {
    return (coordinate - part->zero[axis]) * part->scale[axis];
}

static double orientation(const cell_part *part) {
    return (part->scale[0] > 0) == (part->scale[1] > 0) ? 1 : -1;
}

static void add_product(awc_weights *weights, const double *x, const double *z, double factor) {
    for (int b = 0; b < AWC_TAPS; b++)
        for (int a = 0; a < AWC_TAPS; a++)
            weights->taps[b][a] += factor * z[b] * x[a];
}

/* The kernels' integrals between two coordinates. Returns the distance, signed, in cells. */
static double taps_between(const cell_part *part, int axis, double from, double to, double *taps) {
    double before[AWC_TAPS];
    awc_kernel_read(part->scene->kernel.integral, place_of(part, axis, from), before);
    awc_kernel_read(part->scene->kernel.integral, place_of(part, axis, to), taps);
    for (int tap = 0; tap < AWC_TAPS; tap++)
        taps[tap] -= before[tap];
    return (to - from) * part->scale[axis];
}

static awc_weights weights_of_box(const cell_part *part, const awc_box *box) {
    double x[AWC_TAPS];
    double z[AWC_TAPS];
    awc_weights weights = {.area = orientation(part) *
                                   taps_between(part, 0, box->low[0], box->high[0], x) *
                                   taps_between(part, 1, box->low[1], box->high[1], z)};
    add_product(&weights, x, z, orientation(part));
    return weights;
}

/* The part of a slab that lies left of an edge through it. */
static awc_weights weights_left_of(const cell_part *part, const awc_edge *edge, awc_box slab) {
    if (edge->scale[0] == 0) {
        slab.high[0] = awc_clamp(edge->base[0], slab.low[0], slab.high[0]);
        return weights_of_box(part, &slab);
    }
    const double t0 = awc_edge_solve(edge, 1, slab.low[1]);
    const double t1 = awc_edge_solve(edge, 1, slab.high[1]);
    awc_weights weights = {0};
    /* The rule misses a little of the kernel's integral over the slab's height. Given back at the
     * edge's mean place, it is shared fairly between the two sides, so mirror images agree. */
    double mean[AWC_TAPS] = {0};
    double missed[AWC_TAPS];
    taps_between(part, 1, slab.low[1], slab.high[1], missed);
    for (int i = 0; i < AWC_GAUSS_POINTS; i++) {
        double dt = 0;
        const double t = awc_gauss_node(i, t0, t1, &dt);
        const double dv = orientation(part) * part->scale[1] * awc_edge_slope(edge, 1, t) * dt;
        double x[AWC_TAPS];
        double z[AWC_TAPS];
        weights.area += dv * taps_between(part, 0, slab.low[0], awc_edge_at(edge, 0, t), x);
        awc_kernel_read(part->scene->kernel.value, place_of(part, 1, awc_edge_at(edge, 1, t)), z);
        add_product(&weights, x, z, dv);
        for (int tap = 0; tap < AWC_TAPS; tap++) {
            mean[tap] += x[tap] / AWC_GAUSS_POINTS;
            missed[tap] -= orientation(part) * dv * z[tap];
        }
    }
    add_product(&weights, mean, missed, orientation(part));
    return weights;
}

static void add_normal(const cell_part *part, const double point[2], const double tensor[3]) {
    const double at[2] = {place_of(part, 0, point[0]), place_of(part, 1, point[1])};
    awc_means_add_normal(part->sums, at,
                         (double[]){tensor[0], orientation(part) * tensor[1], tensor[2]});
}

static void add_fill(const cell_part *part, awc_fill fill, const awc_weights *weights) {
    awc_means_add(part->sums, fill, weights);
    if (part->size < 1)
        awc_sums_add_box(part->sums, fill, part->corner, weights->area);
}

/* Adds |gradient| n n^T, from the four corners of a pixel, over an area of it. */
static void add_pixel_gradient(const cell_part *part, const awc_shape *shape, int64_t i, int64_t k,
                               double area, double tensor[3]) {
    const awc_geometry *geometry = part->scene->geometry;
    const double width = awc_pixel_start(shape, 0, 1) - shape->box.low[0];
    const double height = awc_pixel_start(shape, 1, 1) - shape->box.low[1];
    for (int corner = 0; corner < 4; corner++) {
        const int step[2] = {corner % 2 ? 1 : -1, corner / 2 ? 1 : -1};
        const int64_t j =
            i + step[0] < 0 || i + step[0] == shape->medium.pixels[0] ? i : i + step[0];
        const int64_t l =
            k + step[1] < 0 || k + step[1] == shape->medium.pixels[1] ? k : k + step[1];
        const double diagonal =
            awc_pixel_value(geometry, shape, j, l) - awc_pixel_value(geometry, shape, i, k);
        const double cross =
            awc_pixel_value(geometry, shape, j, k) - awc_pixel_value(geometry, shape, i, l);
        const double gx = step[0] * (diagonal + cross) / (2 * width);
        const double gz = step[1] * (diagonal - cross) / (2 * height);
        if (gx == 0 && gz == 0)
            continue;
        const double weight = area / (4 * sqrt(gx * gx + gz * gz));
        tensor[0] += weight * gx * gx;
        tensor[1] += weight * gx * gz;
        tensor[2] += weight * gz * gz;
    }
}

/* The normals of a box's pixels are added at once, at their centroid. `moments` are the sums of
 * each pixel's centre times its part of the trace. */
static void add_pixel_normal(const cell_part *part, const double moments[2], double tensor[3]) {
    const double trace = tensor[0] + tensor[2];
    if (trace == 0)
        return;
    for (int entry = 0; entry < 3; entry++)
        tensor[entry] /= fabs(part->scale[0] * part->scale[1]);
    add_normal(part, (double[]){moments[0] / trace, moments[1] / trace}, tensor);
}

/* Narrows a box to the pixel `index` of those in `range`. */
static void narrow(const awc_layer *layer, int axis, const int64_t range[2], int64_t index,
                   awc_box *box) {
    if (index > range[0])
        box->low[axis] = awc_pixel_start(layer->shape, axis, index) + layer->shift[axis];
    if (index < range[1])
        box->high[axis] = awc_pixel_start(layer->shape, axis, index + 1) + layer->shift[axis];
}

static void add_pixels(const cell_part *part, const awc_layer *layer, const awc_box *box) {
    int64_t columns[2];
    int64_t rows[2];
    awc_layer_pixels(layer, box, 0, columns);
    awc_layer_pixels(layer, box, 1, rows);
    double tensor[3] = {0}, moments[2] = {0};
    for (int64_t k = rows[0]; k <= rows[1]; k++)
        for (int64_t i = columns[0]; i <= columns[1]; i++) {
            awc_box pixel = *box;
            narrow(layer, 0, columns, i, &pixel);
            narrow(layer, 1, rows, k, &pixel);
            const awc_weights weights = weights_of_box(part, &pixel);
            const double value = awc_pixel_value(part->scene->geometry, layer->shape, i, k);
            const double loss = awc_pixel_conductivity(part->scene->geometry, layer->shape, i, k);
            add_fill(part, (awc_fill){layer, value, loss}, &weights);
            if (!part->scene->frame.tensor)
                continue;
            const double before = tensor[0] + tensor[2];
            add_pixel_gradient(part, layer->shape, i, k, weights.area, tensor);
            for (int axis = 0; axis < 2; axis++)
                moments[axis] += (tensor[0] + tensor[2] - before) * awc_box_centre(&pixel, axis);
        }
    add_pixel_normal(part, moments, tensor);
}

static void add_plain_box(const cell_part *part, const awc_box *box) {
    const double centre[2] = {awc_box_centre(box, 0), awc_box_centre(box, 1)};
    const awc_layer *layer = awc_scene_layer_at(part->scene, centre);
    if (layer->shape->medium.pixels[0]) {
        add_pixels(part, layer, box);
    } else {
        const awc_weights weights = weights_of_box(part, box);
        add_fill(part, awc_layer_fill(part->scene, layer, centre), &weights);
    }
}

/* That of the one pixel which fills a gap between edges. */
static void add_gap_normal(const cell_part *part, const awc_layer *layer, const double point[2],
                           double area) {
    double tensor[3] = {0};
    add_pixel_gradient(part, layer->shape,
                       awc_pixel_index(layer->shape, 0, point[0] - layer->shift[0]),
                       awc_pixel_index(layer->shape, 1, point[1] - layer->shift[1]), area, tensor);
    const double trace = tensor[0] + tensor[2];
    add_pixel_normal(part, (double[]){trace * point[0], trace * point[1]}, tensor);
}

static void add_slab(const cell_part *part, const awc_slabs *slabs, int index) {
    awc_box slab = slabs->box;
    slab.low[1] = slabs->heights[index];
    slab.high[1] = slabs->heights[index + 1];
    const double z = slab.low[1] + PROBE * (slab.high[1] - slab.low[1]);
    const awc_edge *edges[AWC_MAX_PIECES];
    double x[AWC_MAX_PIECES + 2] = {slab.low[0]};
    const int count = awc_slabs_order(slabs, z, edges, x + 1);
    x[count + 1] = slab.high[0];
    awc_weights done = {0};
    for (int i = 0; i <= count; i++) {
        const awc_weights left =
            i < count ? weights_left_of(part, edges[i], slab) : weights_of_box(part, &slab);
        awc_weights gap = {.area = left.area - done.area};
        if (gap.area < LEAST_AREA)
            continue;
        for (int b = 0; b < AWC_TAPS; b++)
            for (int a = 0; a < AWC_TAPS; a++)
                gap.taps[b][a] = left.taps[b][a] - done.taps[b][a];
        const double point[2] = {0.5 * (x[i] + x[i + 1]), z};
        const awc_layer *layer = awc_scene_layer_at(part->scene, point);
        add_fill(part, awc_layer_fill(part->scene, layer, point), &gap);
        if (part->scene->frame.tensor && layer->shape->medium.pixels[0])
            add_gap_normal(part, layer, (double[]){point[0], awc_box_centre(&slab, 1)}, gap.area);
        done = left;
    }
}

/* The permittivity a small step from a point, negated and told apart by its group unless
 * the reference stands for its poles, so that such an edge always has a jump. What lies behind a
 * mirror does not count. */
static double beside(const awc_scene *scene, const double point[2], double nx, double nz) {
    const double step = SIDE_STEP * scene->frame.spacing[0];
    double side[2] = {point[0] + step * nx, point[1] + step * nz};
    for (int axis = 0; axis < 2; axis++) {
        if (scene->frame.end[axis][0] == AWC_SCENE_MIRROR)
            side[axis] = awc_greater(side[axis], scene->grid.low[axis] + step);
        if (scene->frame.end[axis][1] == AWC_SCENE_MIRROR)
            side[axis] = awc_lesser(side[axis], scene->grid.high[axis] - step);
    }
    const awc_layer *layer = awc_scene_layer_at(scene, side);
    const awc_dispersive *medium = &layer->dispersive;
    if (layer->shape->medium.term_count == 0)
        return awc_layer_permittivity(scene, layer, side);
    return medium->reference > medium->instant ? medium->reference
                                               : -medium->reference - AWC_PI * medium->group;
}

/* Weighted by the jump across the edge, so that hidden edges have no say. */
static void add_edge_normal(const cell_part *part, const awc_piece *piece) {
    const double dt = 0.5 * (piece->t[1] - piece->t[0]);
    for (int node = -1; node <= 1; node++) { /* Gauss's rule */
        const double t = piece->t[0] + dt * (1 + node * sqrt(0.6));
        const double point[2] = {awc_edge_at(piece->edge, 0, t), awc_edge_at(piece->edge, 1, t)};
        const double dx = awc_edge_slope(piece->edge, 0, t);
        const double dz = awc_edge_slope(piece->edge, 1, t);
        const double speed = sqrt(dx * dx + dz * dz);
        const double nx = dz / speed;
        const double nz = -dx / speed;
        const double jump =
            beside(part->scene, point, nx, nz) - beside(part->scene, point, -nx, -nz);
        const double weight = fabs(jump) * speed * dt * (node ? 5 : 8) / 9;
        if (weight > 0)
            add_normal(part, point,
                       (double[]){weight * nx * nx, weight * nx * nz, weight * nz * nz});
    }
}

/* Finds a border between pixels inside a box, since a gap between edges must have one value. */
static bool find_pixel_border(const awc_scene *scene, const awc_box *box, int *axis, double *at) {
    awc_tree_search search;
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count, awc_scene_widen(scene, *box));
    int64_t index = -1;
    do {
        const awc_layer *layer = index < 0 ? &scene->ground : &scene->layers[index];
        for (*axis = 0; *axis < 2 && layer->shape->medium.pixels[0]; ++*axis) {
            int64_t range[2];
            awc_layer_pixels(layer, box, *axis, range);
            *at = awc_pixel_start(layer->shape, *axis, (range[0] + range[1] + 1) / 2) +
                  layer->shift[*axis];
            if (range[0] < range[1] && *at > box->low[*axis] && *at < box->high[*axis])
                return true;
        }
        index = awc_tree_next(&search);
    } while (index >= 0);
    return false;
}

/* Adds a box, or returns false with the place at which to split it. */
static bool try_box(const cell_part *part, const awc_box *box, int depth, int *axis, double *at) {
    awc_slabs slabs;
    const bool roomy = awc_slabs_gather(part->scene, *box, &slabs);
    if (depth == MAX_DEPTH || slabs.piece_count == 0) {
        add_plain_box(part, box);
        return true;
    }
    if (roomy && part->scene->has_arrays && find_pixel_border(part->scene, box, axis, at))
        return false;
    if (!roomy || !awc_slabs_cut(&slabs)) {
        *axis = depth % 2;
        *at = awc_box_centre(box, *axis);
        return false;
    }
    for (int i = 0; i + 1 < slabs.height_count; i++)
        add_slab(part, &slabs, i);
    for (int i = 0; i < slabs.piece_count && part->scene->frame.tensor; i++)
        add_edge_normal(part, &slabs.pieces[i]);
    return true;
}

static void add_box(const cell_part *part, awc_box box, int depth) {
    int axis = 0;
    double at = 0;
    if (try_box(part, &box, depth, &axis, &at))
        return;
    awc_box halves[2] = {box, box};
    halves[0].high[axis] = halves[1].low[axis] = at;
    add_box(part, halves[0], depth + 1);
    add_box(part, halves[1], depth + 1);
}

/* Steps `interval` to the next stretch of the part along an axis, and maps it onto the cell. */
static bool next_interval(cell_part *part, int axis, awc_interval *interval) {
    const awc_sums *sums = part->sums;
    const double start = awc_cell_start(sums, axis, sums->cell[axis]);
    const double end = start + part->size * (part->corner[axis] + 1) * sums->stride;
    const double from = awc_greater(interval->end, end - part->size * sums->stride);
    if (from >= end)
        return false;
    *interval = awc_scene_fold(part->scene, axis, from, end);
    const double spacing = interval->sign * part->scene->frame.spacing[axis];
    part->zero[axis] = interval->start - (from - start) * spacing;
    part->scale[axis] = 1 / (sums->stride * spacing);
    return true;
}

/* A quarter lies in the box average of one point. */
void awc_sums_add_mixed(awc_sums *sums) {
    const bool split = awc_sums_need_boxes(sums);
    for (int corner = 0; corner < (split ? 4 : 1); corner++) {
        cell_part part = {.sums = sums,
                          .scene = sums->scene,
                          .size = split ? 0.5 : 1,
                          .corner = {corner % 2, corner / 2}};
        for (awc_interval z = {.end = -INFINITY}; next_interval(&part, 1, &z);)
            for (awc_interval x = {.end = -INFINITY}; next_interval(&part, 0, &x);)
                add_box(&part, (awc_box){{x.low, z.low}, {x.high, z.high}}, 0);
    }
}

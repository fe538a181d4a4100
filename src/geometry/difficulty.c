#include "geometry/difficulty.h"
#include "geometry/conductors.h"
#include "geometry/layout.h"

#include <math.h>

/* Places to look at along each edge. */
enum { LOOKS = 4 };
/* The permittivity that stands for any good conductor's. */
static const double CONDUCTOR = -1e4;
/* Materials differ if their permittivities do by this share of the larger. */
static const double DISTINCT = 0.2;
/* Tips and tangents are thin too, but only along less than this share of an outline. */
static const double THIN_SHARE = 0.25;
/* An interface that only crosses a conductor's surface is hidden along less than this share. */
static const double HIDDEN_SHARE = 0.1;

static double complex permittivity_at(const awc_scene *scene, const awc_layer *layer,
                                      double instantaneous, double omega) {
    const awc_medium *medium = &layer->shape->medium;
    if (medium->conductivity > -CONDUCTOR * omega)
        return CONDUCTOR;
    const double complex value =
        instantaneous + awc_medium_response(scene->geometry, medium, omega);
    return isfinite(cabs(value)) && cabs(value) < -CONDUCTOR ? value : CONDUCTOR;
}

static double least_pixel(const awc_scene *scene, const awc_layer *layer) {
    const int64_t *pixels = layer->shape->medium.pixels;
    double least = layer->largest;
    for (int64_t k = 0; k < pixels[1]; k++)
        for (int64_t i = 0; i < pixels[0]; i++)
            least = fmin(least, awc_pixel_value(scene->geometry, layer->shape, i, k));
    return least;
}

double awc_scene_contrast(const awc_scene *scene, double omega) {
    double least = HUGE_VAL, largest = 0;
    for (int64_t i = -1; i < scene->layer_count; i++) {
        const awc_layer *layer = i < 0 ? &scene->ground : scene->layers + i;
        least = fmin(least, creal(permittivity_at(scene, layer, least_pixel(scene, layer), omega)));
        largest = fmax(largest, creal(permittivity_at(scene, layer, layer->largest, omega)));
    }
    return least > 0 ? 1 - least / largest : 1;
}

bool awc_scene_get_body(const awc_scene *scene, int64_t number, double omega, awc_body *body) {
    if (number > scene->layer_count)
        return false;
    const awc_layer *layer = number > 0 ? scene->layers + number - 1 : &scene->ground;
    const awc_shape *shape = layer->shape;
    *body = (awc_body){.index = csqrt(layer->largest +
                                      awc_medium_response(scene->geometry, &shape->medium, omega)),
                       .dispersive = shape->medium.term_count > 0,
                       .box = scene->grid,
                       .thickness = INFINITY};
    for (int a = 0; a < 2; a++) {
        if (number > 0) {
            body->box.low[a] = fmax(layer->box.low[a], scene->grid.low[a]);
            body->box.high[a] = fmin(layer->box.high[a], scene->grid.high[a]);
        }
        body->centre[a] = awc_box_centre(&body->box, a);
        body->length =
            fmax(body->length, number > 0 ? layer->box.high[a] - layer->box.low[a] : INFINITY);
    }
    if (number > 0 && body->dispersive)
        body->thickness = awc_shape_thickness(scene->geometry, shape);
    return true;
}

static bool spans(const awc_scene *scene, const awc_layer *layer, int axis) {
    const double slack = AWC_GRAZE * scene->frame.spacing[axis];
    if (scene->frame.end[axis][0] == AWC_SCENE_PERIODIC)
        return layer->box.high[axis] - layer->box.low[axis] >=
               scene->grid.high[axis] - scene->grid.low[axis] - slack;
    return layer->box.low[axis] <= scene->grid.low[axis] + slack &&
           layer->box.high[axis] >= scene->grid.high[axis] - slack;
}

bool awc_body_is_layered(const awc_scene *scene, const awc_body *body) {
    awc_tree_search search;
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count, body->box);
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search)) {
        const awc_layer *layer = scene->layers + i;
        if (!layer->shape->fills_box || !(spans(scene, layer, 0) || spans(scene, layer, 1)))
            return false;
    }
    return true;
}

double awc_body_resonance(const awc_scene *scene, const awc_body *body, double omega) {
    const double complex own = body->index * body->index;
    double most = 0;
    awc_tree_search search;
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count, body->box);
    for (const awc_layer *layer = &scene->ground; layer;) {
        const double complex other = permittivity_at(scene, layer, layer->largest, omega);
        most = fmax(most, cabs(own - other) / cabs(own + other));
        const int64_t next = awc_tree_next(&search);
        layer = next < 0 ? NULL : scene->layers + next;
    }
    return most;
}

/* A place on an edge, to look along its normal from. */
typedef struct lookout {
    const awc_scene *scene;
    const awc_scene *beneath; /* the same without its perfect conductors, if that is needed */
    awc_fineness fineness;    /* for what is thin */
    double omega, point[2], normal[2];
} lookout;

static double complex look(const lookout *from, double distance) {
    const awc_scene *scene = from->scene;
    double point[2];
    for (int a = 0; a < 2; a++)
        point[a] = awc_clamp(from->point[a] + distance * from->normal[a], scene->grid.low[a],
                             scene->grid.high[a]);
    const awc_layer *layer = awc_scene_layer_at(scene, point);
    return permittivity_at(scene, layer, awc_layer_permittivity(scene, layer, point), from->omega);
}

static bool differ(double complex a, double complex b) {
    return cabs(a - b) > DISTINCT * fmax(cabs(a), cabs(b));
}

/* Whether the edge is an interface here, with another one close by. */
static bool is_thin(const lookout *from, double width) {
    width /= from->fineness.at(from->point, from->fineness.user);
    const double complex sides[2] = {look(from, -1e-3 * width), look(from, 1e-3 * width)};
    for (int side = 0; side < 2 && differ(sides[0], sides[1]); side++)
        if (creal(sides[side]) > CONDUCTOR &&
            differ(sides[side], look(from, side ? width : -width)))
            return true;
    return false;
}

/* Several looks, since the next interface may lead back to the same material. */
static bool is_thin_at_metal(const lookout *from, double width) {
    const double sides[2] = {creal(look(from, -1e-3 * width)), creal(look(from, 1e-3 * width))};
    if ((sides[0] < 0) == (sides[1] < 0) || fmin(sides[0], sides[1]) <= CONDUCTOR)
        return false;
    for (int n = 1; n <= LOOKS; n++)
        if (is_thin(from, width * n / LOOKS))
            return true;
    return false;
}

/* Whether the edge is a conductor's surface here, with another material beneath than before it. */
static bool hides_interface(const lookout *from, double depth) {
    const bool conducts = creal(look(from, 1e-3 * depth)) <= CONDUCTOR;
    if (conducts == (creal(look(from, -1e-3 * depth)) <= CONDUCTOR))
        return false;
    lookout under = *from;
    under.scene = from->beneath;
    const double inwards = conducts ? depth : -depth;
    const double complex hidden = look(&under, inwards);
    return creal(hidden) > CONDUCTOR && differ(look(&under, -1e-3 * inwards), hidden);
}

typedef bool (*edge_test)(const lookout *from, double width);

static bool holds_along(lookout from, const awc_layer *layer, edge_test holds, double width,
                        double share, double point[2]) {
    const awc_scene *scene = from.scene;
    const awc_edge *edges = scene->geometry->edges + layer->shape->first_edge;
    double whole = 0, found = 0, t[2];
    for (int64_t e = 0; e < layer->shape->edge_count; e++) {
        const awc_edge edge = awc_edge_shifted(edges[e], layer->shift);
        if (!awc_boxes_touch(&edge.box, &scene->grid) || !awc_edge_clip(&edge, &scene->grid, t))
            continue;
        for (int n = 0; n < LOOKS; n++) {
            const double at = t[0] + (t[1] - t[0]) * (n + 0.5) / LOOKS;
            const double slope[2] = {awc_edge_slope(&edge, 0, at), awc_edge_slope(&edge, 1, at)};
            const double speed = hypot(slope[0], slope[1]);
            for (int a = 0; a < 2 && speed > 0; a++) {
                from.point[a] = awc_edge_at(&edge, a, at);
                from.normal[a] = (a ? -slope[0] : slope[1]) / speed;
            }
            whole += speed * (t[1] - t[0]);
            if (speed > 0 && holds(&from, width)) {
                found += speed * (t[1] - t[0]);
                point[0] = from.point[0];
                point[1] = from.point[1];
            }
        }
    }
    return found > share * whole;
}

/* Whether a test holds along more than `share` of some shape's outline. */
static bool find_outline(lookout from, edge_test holds, double width, double share,
                         double point[2]) {
    const awc_scene *scene = from.scene;
    for (int64_t i = 0; i < scene->layer_count; i++)
        if (scene->layers[i].shape->medium.pixels[0] == 0 &&
            holds_along(from, scene->layers + i, holds, width, share, point))
            return true;
    return false;
}

bool awc_scene_find_thin(const awc_scene *scene, double omega, double width, awc_fineness fineness,
                         double point[2]) {
    return find_outline((lookout){.scene = scene, .fineness = fineness, .omega = omega}, is_thin,
                        width, THIN_SHARE, point);
}

bool awc_scene_find_thin_at_metal(const awc_scene *scene, double omega, double width,
                                  awc_fineness fineness, double point[2]) {
    return find_outline((lookout){.scene = scene, .fineness = fineness, .omega = omega},
                        is_thin_at_metal, width, THIN_SHARE, point);
}

bool awc_scene_find_hidden(const awc_scene *whole, const awc_scene *beneath, double omega,
                           double depth, double point[2]) {
    return find_outline((lookout){.scene = whole, .beneath = beneath, .omega = omega},
                        hides_interface, depth, HIDDEN_SHARE, point);
}

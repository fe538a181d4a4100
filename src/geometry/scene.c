/* Building a scene: which shapes matter, their index, and the bounds on their materials. */
#include "core/memory.h"
#include "core/status.h"
#include "geometry/sums.h"
#include "geometry/visible.h"

#include <math.h>

enum {
    MAX_LAPS = 8,      /* periodic copies on each side of the nearest one */
    MAX_SCAN = 1 << 22 /* points at which a profile is checked */
};

/* A profile may dip between the points of a partial scan. */
#define SCAN_MARGIN 0.9

static bool covers(const awc_shape *shape, const awc_box *box, int axis) {
    return shape->fills_box && shape->box.low[axis] <= box->low[axis] &&
           shape->box.high[axis] >= box->high[axis];
}

/* Where shapes count: the grid, and the smoothing's reach past its open ends. */
static awc_box region_of(const awc_scene *scene) {
    awc_box region = scene->grid;
    for (int axis = 0; axis < 2; axis++) {
        const double reach = AWC_SMOOTHING_REACH * scene->frame.spacing[axis];
        region.low[axis] -= scene->frame.end[axis][0] == AWC_SCENE_OPEN ? reach : 0;
        region.high[axis] += scene->frame.end[axis][1] == AWC_SCENE_OPEN ? reach : 0;
    }
    return region;
}

/* The first and last whole number of periods by which a shape's copies are shifted. */
static void laps_of(const awc_scene *scene, const awc_shape *shape, int axis, double laps[2]) {
    const awc_box *grid = &scene->grid;
    const double period = grid->high[axis] - grid->low[axis];
    laps[0] = laps[1] = 0;
    if (scene->frame.end[axis][0] != AWC_SCENE_PERIODIC || covers(shape, grid, axis))
        return;
    const double first = ceil((grid->low[axis] - shape->box.high[axis]) / period - AWC_GRAZE);
    const double last = floor((grid->high[axis] - shape->box.low[axis]) / period + AWC_GRAZE);
    const double nearest = awc_clamp(0, first, last);
    laps[0] = awc_greater(first, nearest - MAX_LAPS);
    laps[1] = awc_lesser(last, nearest + MAX_LAPS);
}

static awc_status add_copies(awc_scene *scene, const awc_shape *shape, int64_t *capacity) {
    const awc_box region = awc_scene_widen(scene, region_of(scene));
    double laps[2][2];
    laps_of(scene, shape, 0, laps[0]);
    laps_of(scene, shape, 1, laps[1]);
    for (int k = 0; k <= laps[1][1] - laps[1][0]; k++)
        for (int i = 0; i <= laps[0][1] - laps[0][0]; i++) {
            awc_layer layer = {
                .shape = shape,
                .shift = {(laps[0][0] + i) * (scene->grid.high[0] - scene->grid.low[0]),
                          (laps[1][0] + k) * (scene->grid.high[1] - scene->grid.low[1])},
                .rank = scene->layer_count + 1};
            layer.box = awc_box_shifted(shape->box, layer.shift);
            if (!awc_boxes_touch(&layer.box, &region))
                continue;
            AWC_TRY(
                awc_reserve(&scene->context, &scene->layers, capacity, layer.rank, sizeof layer));
            scene->layers[scene->layer_count++] = layer;
        }
    return AWC_OK;
}

/* The topmost shape that hides all before it is the ground. */
static awc_status place_layers(awc_scene *scene) {
    const awc_geometry *geometry = scene->geometry;
    const awc_box region = region_of(scene);
    int64_t first = geometry->count.shapes;
    while (first > 0 && !(covers(&geometry->shapes[first - 1], &region, 0) &&
                          covers(&geometry->shapes[first - 1], &region, 1)))
        first--;
    scene->ground.shape = first ? &geometry->shapes[first - 1] : &geometry->background;
    scene->ground.box = scene->ground.shape->box;
    int64_t capacity = 0;
    for (int64_t i = first; i < geometry->count.shapes; i++)
        AWC_TRY(add_copies(scene, &geometry->shapes[i], &capacity));
    return AWC_OK;
}

/* Coarse kernels see far past an open end, but never past a closed one. */
static awc_status place_edges(awc_scene *scene) {
    awc_box seen = awc_scene_widen(scene, scene->grid);
    for (int axis = 0; axis < 2; axis++)
        if (scene->frame.end[axis][0] == AWC_SCENE_OPEN ||
            scene->frame.end[axis][1] == AWC_SCENE_OPEN) {
            seen.low[axis] = -AWC_FAR / 4;
            seen.high[axis] = AWC_FAR / 4;
        }
    int64_t capacity = 0;
    for (int64_t i = 0; i < scene->layer_count; i++) {
        const awc_layer *layer = &scene->layers[i];
        const awc_edge *edges = scene->geometry->edges + layer->shape->first_edge;
        for (int64_t j = 0; j < layer->shape->edge_count; j++) {
            const awc_edge edge = awc_edge_shifted(edges[j], layer->shift);
            if (!awc_boxes_touch(&edge.box, &seen))
                continue;
            AWC_TRY(awc_reserve(&scene->context, &scene->edges, &capacity,
                                scene->edge_count + AWC_MAX_VISIBLE_PARTS, sizeof edge));
            scene->edge_count +=
                awc_edge_visible_parts(scene, layer, &edge, scene->edges + scene->edge_count);
        }
    }
    return AWC_OK;
}

static awc_status index_items(const awc_scene *scene, void *items, int64_t count, int64_t size,
                              awc_box **nodes) {
    *nodes = awc_alloc(&scene->context, 2 * count, sizeof **nodes);
    if (!*nodes)
        return AWC_ERROR_MEMORY;
    awc_tree_arrange(items, count, size);
    awc_tree_build(items, count, size, *nodes);
    return AWC_OK;
}

/* Samples a profile at the grid points in and next to its box, or an even selection of them. */
static awc_status scan_profile(const awc_scene *scene, awc_layer *layer, double *least) {
    const awc_scene_frame *frame = &scene->frame;
    double first[2];
    double cells[2];
    for (int axis = 0; axis < 2; axis++) {
        const double low = (layer->box.low[axis] - frame->origin[axis]) / frame->spacing[axis];
        const double high = (layer->box.high[axis] - frame->origin[axis]) / frame->spacing[axis];
        first[axis] = floor(awc_clamp(low, 0, (double)frame->cells[axis]));
        cells[axis] = ceil(awc_clamp(high, 0, (double)frame->cells[axis])) - first[axis];
    }
    double stride = 1;
    while (ceil(cells[0] / stride) * ceil(cells[1] / stride) > MAX_SCAN)
        stride *= 2;
    for (int64_t k = 0; k <= (int64_t)ceil(cells[1] / stride); k++)
        for (int64_t i = 0; i <= (int64_t)ceil(cells[0] / stride); i++) {
            const double x = first[0] + awc_lesser((double)i * stride, cells[0]);
            const double z = first[1] + awc_lesser((double)k * stride, cells[1]);
            const double point[2] = {frame->origin[0] + x * frame->spacing[0] - layer->shift[0],
                                     frame->origin[1] + z * frame->spacing[1] - layer->shift[1]};
            double value = 0;
            AWC_TRY(awc_shape_sample(scene->geometry, layer->shape, point, &value));
            *least = awc_lesser(*least, stride > 1 ? SCAN_MARGIN * value : value);
            layer->largest = awc_greater(layer->largest, value);
        }
    return AWC_OK;
}

static awc_status survey_permittivity(awc_scene *scene, awc_layer *layer, double *least) {
    const awc_medium *medium = &layer->shape->medium;
    scene->bounds.has_callback |= medium->profile != NULL;
    scene->has_arrays |= medium->pixels[0] > 0;
    if (medium->profile)
        return scan_profile(scene, layer, least);
    const int64_t pixels = medium->pixels[0] * medium->pixels[1];
    const double *values =
        pixels ? scene->geometry->numbers + medium->first_pixel : &medium->permittivity;
    for (int64_t i = 0; i < (pixels ? pixels : 1); i++) {
        *least = awc_lesser(*least, values[i]);
        layer->largest = awc_greater(layer->largest, values[i]);
    }
    return AWC_OK;
}

static void survey_losses(awc_scene *scene, const awc_medium *medium) {
    awc_scene_bounds *bounds = &scene->bounds;
    bounds->max_conductivity = awc_greater(bounds->max_conductivity, medium->conductivity);
    bounds->max_conductivity =
        awc_greater(bounds->max_conductivity, medium->max_pixel_conductivity);
}

static awc_status survey(awc_scene *scene) {
    double least = INFINITY;
    double largest = 0;
    AWC_TRY(awc_scene_survey_poles(scene));
    for (int64_t i = -1; i < scene->layer_count; i++) {
        awc_layer *layer = i < 0 ? &scene->ground : &scene->layers[i];
        const double reference = layer->dispersive.reference;
        double lowest = INFINITY;
        AWC_TRY(survey_permittivity(scene, layer, &lowest));
        survey_losses(scene, &layer->shape->medium);
        least = awc_lesser(least, reference > 0 ? reference : lowest);
        largest = awc_greater(largest, reference > 0 ? reference : layer->largest);
    }
    const bool jumps = scene->layer_count > 0 || scene->has_arrays;
    scene->bounds.uniform = !jumps && !scene->bounds.has_callback;
    scene->bounds.min_permittivity = jumps ? least * awc_least_share(largest / least) : least;
    awc_scene_bound_instant(scene);
    return AWC_OK;
}

static awc_status build(awc_scene *scene) {
    AWC_TRY(place_layers(scene));
    AWC_TRY(survey(scene));
    AWC_TRY(index_items(scene, scene->layers, scene->layer_count, sizeof *scene->layers,
                        &scene->layer_nodes));
    AWC_TRY(awc_scene_rank_nodes(scene));
    AWC_TRY(place_edges(scene));
    AWC_TRY(index_items(scene, scene->edges, scene->edge_count, sizeof *scene->edges,
                        &scene->edge_nodes));
    if (!scene->bounds.uniform)
        awc_kernel_init(&scene->kernel);
    return AWC_OK;
}

awc_status awc_scene_create(const awc_context *context, const awc_geometry *geometry,
                            const awc_scene_frame *frame, awc_scene **scene) {
    const awc_context own = awc_context_resolve(context);
    awc_scene *made = awc_alloc(&own, 1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    made->context = own;
    made->geometry = awc_geometry_or_vacuum(geometry);
    made->frame = *frame;
    for (int axis = 0; axis < 2; axis++) {
        made->grid.low[axis] = frame->origin[axis];
        made->grid.high[axis] =
            frame->origin[axis] + (double)frame->cells[axis] * frame->spacing[axis];
    }
    const awc_status status = build(made);
    if (status == AWC_OK)
        *scene = made;
    else
        awc_scene_destroy(made);
    return status;
}

void awc_scene_destroy(awc_scene *scene) {
    if (!scene)
        return;
    for (const awc_design_zone *zone = scene->zones; zone; zone = zone->next)
        awc_free(&scene->context, zone->patches);
    awc_free(&scene->context, scene->layers);
    awc_free(&scene->context, scene->edges);
    awc_free(&scene->context, scene->layer_nodes);
    awc_free(&scene->context, scene->layer_ranks);
    awc_free(&scene->context, scene->edge_nodes);
    awc_free(&scene->context, scene);
}

bool awc_scene_has_zone(const awc_scene *scene, const awc_design_zone *zone) {
    const awc_design_zone *known = scene->zones;
    while (known && known != zone)
        known = known->next;
    return known != NULL;
}

awc_status awc_scene_add_zone(awc_scene *scene, const double box[2][2], awc_design_zone *zone) {
    for (int axis = 0; axis < 2; axis++) {
        const awc_scene_end end = scene->frame.end[axis][1];
        const int64_t low = (int64_t)floor(box[0][axis] + AWC_GRAZE) - AWC_SMOOTHING_REACH + 1,
                      high = (int64_t)ceil(box[1][axis] - AWC_GRAZE) + AWC_SMOOTHING_REACH - 1,
                      last = scene->frame.cells[axis] - (end != AWC_SCENE_MIRROR);
        const bool wraps = end == AWC_SCENE_PERIODIC && (low < 0 || high > last);
        zone->low[axis] = wraps || low < 0 ? 0 : low;
        zone->high[axis] = wraps || high > last ? last : high;
    }
    zone->patches =
        awc_alloc(&scene->context, awc_zone_patches(zone, 0) * awc_zone_patches(zone, 1),
                  sizeof *zone->patches);
    if (!zone->patches)
        return AWC_ERROR_MEMORY;
    zone->next = scene->zones;
    scene->zones = zone;
    return AWC_OK;
}

const awc_scene_bounds *awc_scene_get_bounds(const awc_scene *scene) {
    return &scene->bounds;
}

double awc_scene_max_index(const awc_scene *scene, double omega) {
    double largest = 0;
    for (int64_t i = -1; i < scene->layer_count; i++) {
        const awc_layer *layer = i < 0 ? &scene->ground : &scene->layers[i];
        const double complex index = csqrt(
            layer->largest + awc_medium_response(scene->geometry, &layer->shape->medium, omega));
        /* Beyond this, a wave loses more than exp(-pi) of its amplitude in one wavelength. */
        if (fabs(cimag(index)) < 0.5 * creal(index) && isfinite(creal(index)))
            largest = awc_greater(largest, cabs(index));
    }
    return largest > 0 ? largest : 1;
}

#include "geometry/layout.h"

#include <math.h>

awc_interval awc_scene_fold(const awc_scene *scene, int axis, double from, double to) {
    const awc_scene_frame *frame = &scene->frame;
    const awc_scene_end low = frame->end[axis][0];
    const awc_scene_end high = frame->end[axis][1];
    const double cells = (double)frame->cells[axis];
    double image = from;
    awc_interval interval = {.sign = 1, .end = to};
    if (low != AWC_SCENE_OPEN && high != AWC_SCENE_OPEN) {
        const double lap = floor(from / cells);
        interval.end = awc_lesser(to, (lap + 1) * cells);
        interval.sign = low == AWC_SCENE_MIRROR && (int64_t)lap % 2 ? -1 : 1;
        image = interval.sign > 0 ? from - lap * cells : (lap + 1) * cells - from;
    } else if (low != AWC_SCENE_OPEN || high != AWC_SCENE_OPEN) {
        const double mirror = low != AWC_SCENE_OPEN ? 0 : cells;
        interval.end = from < mirror ? awc_lesser(to, mirror) : to;
        interval.sign = (from < mirror) == (low != AWC_SCENE_OPEN) ? -1 : 1;
        image = mirror + interval.sign * (from - mirror);
    }
    const double last = image + interval.sign * (interval.end - from);
    const double stop = frame->origin[axis] + last * frame->spacing[axis];
    interval.start = frame->origin[axis] + image * frame->spacing[axis];
    interval.low = awc_lesser(interval.start, stop);
    interval.high = awc_greater(interval.start, stop);
    return interval;
}

const awc_layer *awc_scene_layer_at(const awc_scene *scene, const double point[2]) {
    const awc_layer *top = &scene->ground;
    awc_tree_search search;
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count, awc_box_at(point));
    for (int64_t i; (i = awc_tree_next_above(&search, scene->layer_ranks, top->rank)) >= 0;) {
        const awc_layer *layer = &scene->layers[i];
        const double local[2] = {point[0] - layer->shift[0], point[1] - layer->shift[1]};
        if (awc_shape_contains(scene->geometry, layer->shape, local))
            top = layer;
    }
    return top;
}

double awc_layer_permittivity(const awc_scene *scene, const awc_layer *layer,
                              const double point[2]) {
    const double local[2] = {point[0] - layer->shift[0], point[1] - layer->shift[1]};
    const double value = awc_shape_permittivity(scene->geometry, layer->shape, local);
    /* A profile on a huge grid is not checked everywhere. */
    return awc_clamp(value, layer->shape->medium.profile ? scene->bounds.min_permittivity : 0,
                     AWC_FAR);
}

awc_fill awc_layer_fill(const awc_scene *scene, const awc_layer *layer, const double point[2]) {
    if (layer->shape->medium.term_count > 0)
        return (awc_fill){.layer = layer, .permittivity = layer->dispersive.reference};
    const double local[2] = {point[0] - layer->shift[0], point[1] - layer->shift[1]};
    return (awc_fill){
        layer, layer->shape->medium.profile ? 0 : awc_layer_permittivity(scene, layer, point),
        awc_shape_pixel_conductivity(scene->geometry, layer->shape, local)};
}

void awc_layer_pixels(const awc_layer *layer, const awc_box *box, int axis, int64_t range[2]) {
    const double inset = AWC_GRAZE * (box->high[axis] - box->low[axis]);
    range[0] = awc_pixel_index(layer->shape, axis, box->low[axis] + inset - layer->shift[axis]);
    range[1] = awc_pixel_index(layer->shape, axis, box->high[axis] - inset - layer->shift[axis]);
}

double awc_scene_sample(const awc_scene *scene, const awc_layer *layer, const double index[2]) {
    double point[2];
    for (int axis = 0; axis < 2; axis++) {
        point[axis] = awc_scene_fold(scene, axis, index[axis], index[axis]).start;
        /* A callback need not be defined past the grid, where it was not checked. */
        point[axis] = awc_clamp(point[axis], scene->grid.low[axis], scene->grid.high[axis]);
        const double period = scene->grid.high[axis] - scene->grid.low[axis];
        const bool beside =
            point[axis] < layer->box.low[axis] || point[axis] > layer->box.high[axis];
        if (beside && scene->frame.end[axis][0] == AWC_SCENE_PERIODIC)
            point[axis] -=
                period * round((point[axis] - awc_box_centre(&layer->box, axis)) / period);
    }
    return awc_layer_permittivity(scene, layer, point);
}

awc_box awc_scene_widen(const awc_scene *scene, awc_box box) {
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] -= AWC_GRAZE * scene->frame.spacing[axis];
        box.high[axis] += AWC_GRAZE * scene->frame.spacing[axis];
    }
    return box;
}

static bool meets_an_edge(const awc_scene *scene, awc_box box) {
    awc_tree_search search;
    awc_tree_start(&search, scene->edge_nodes, scene->edge_count, awc_scene_widen(scene, box));
    double t[2];
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search))
        if (awc_edge_clip(&scene->edges[i], &search.box, t))
            return true;
    return false;
}

static bool pixels_are_alike(const awc_scene *scene, awc_fill fill, const awc_box *box) {
    int64_t columns[2];
    int64_t rows[2];
    awc_layer_pixels(fill.layer, box, 0, columns);
    awc_layer_pixels(fill.layer, box, 1, rows);
    for (int64_t k = rows[0]; k <= rows[1]; k++)
        for (int64_t i = columns[0]; i <= columns[1]; i++)
            if (awc_pixel_value(scene->geometry, fill.layer->shape, i, k) != fill.permittivity ||
                awc_pixel_conductivity(scene->geometry, fill.layer->shape, i, k) !=
                    fill.pixel_conductivity)
                return false;
    return true;
}

static awc_fill fill_of_box(const awc_scene *scene, awc_box box) {
    if (meets_an_edge(scene, box))
        return (awc_fill){0};
    const double centre[2] = {awc_box_centre(&box, 0), awc_box_centre(&box, 1)};
    const awc_fill fill = awc_layer_fill(scene, awc_scene_layer_at(scene, centre), centre);
    if (fill.layer->shape->medium.pixels[0] && !pixels_are_alike(scene, fill, &box))
        return (awc_fill){0};
    return fill;
}

awc_fill awc_scene_classify(const awc_scene *scene, const awc_box *indices) {
    awc_fill all = {0};
    for (awc_interval z = {.end = indices->low[1]}; z.end < indices->high[1];) {
        z = awc_scene_fold(scene, 1, z.end, indices->high[1]);
        for (awc_interval x = {.end = indices->low[0]}; x.end < indices->high[0];) {
            x = awc_scene_fold(scene, 0, x.end, indices->high[0]);
            const awc_fill fill = fill_of_box(scene, (awc_box){{x.low, z.low}, {x.high, z.high}});
            if (!fill.layer ||
                (all.layer && (fill.layer != all.layer || fill.permittivity != all.permittivity ||
                               fill.pixel_conductivity != all.pixel_conductivity)))
                return (awc_fill){0};
            all = fill;
        }
    }
    return all;
}

#include "geometry/conductors.h"

#include "core/status.h"
#include "geometry/layout.h"

#include <math.h>
#include <string.h>

enum { MAX_CUTS = 128, CHORDS = 4 };

/* Surfaces are often drawn on grid lines, where rounding would decide what is open. So shapes are
 * looked up this many cells off. */
static const double NUDGE[2] = {1.1e-7, 1.7e-7};
/* In cells: a narrower gap is rounding between shapes that abut, and closer cuts are one. */
static const double LEAST_GAP = 1e-5, LEAST_STRETCH = 1e-11;

double awc_shape_thickness(const awc_geometry *geometry, const awc_shape *shape) {
    const awc_box *box = &shape->box;
    if (shape->fills_box)
        return awc_lesser(box->high[0] - box->low[0], box->high[1] - box->low[1]);
    double area = 0, perimeter = 0;
    for (int64_t i = 0; i < shape->edge_count * CHORDS; i++) {
        const awc_edge *edge = geometry->edges + shape->first_edge + i / CHORDS;
        const double step = (edge->t[1] - edge->t[0]) / CHORDS;
        const double t = edge->t[0] + (double)(i % CHORDS) * step;
        const double x[2] = {awc_edge_at(edge, 0, t), awc_edge_at(edge, 0, t + step)};
        const double rise = fabs(awc_edge_at(edge, 1, t + step) - awc_edge_at(edge, 1, t));
        area += edge->winding * (0.5 * (x[0] + x[1]) - box->low[0]) * rise;
        perimeter += hypot(x[1] - x[0], rise);
    }
    return perimeter > 0 ? 2 * fabs(area) / perimeter : 0;
}

awc_status awc_conductors_split(const awc_context *context, const awc_geometry *geometry,
                                const awc_scene_frame *frame, awc_shape_test is_perfect,
                                const void *user, awc_conductors *conductors) {
    AWC_TRY(awc_geometry_clone(context, geometry, &conductors->all));
    AWC_TRY(awc_geometry_clone(context, geometry, &conductors->others));
    awc_geometry *all = conductors->all, *others = conductors->others;
    if (is_perfect(all, &all->background, user)) {
        all->background.medium.conductivity = AWC_FAR;
        others->background.medium = (awc_medium){.permittivity = 1};
    }
    others->count.shapes = 0;
    for (int64_t i = 0; i < all->count.shapes; i++) {
        if (is_perfect(all, all->shapes + i, user))
            all->shapes[i].medium.conductivity = AWC_FAR;
        else
            others->shapes[others->count.shapes++] = all->shapes[i];
    }
    return awc_scene_create(context, all, frame, &conductors->scene);
}

void awc_conductors_release(awc_conductors *conductors) {
    awc_scene_destroy(conductors->scene);
    awc_geometry_destroy(conductors->all);
    awc_geometry_destroy(conductors->others);
}

static bool conducts(const awc_layer *layer) {
    return layer->shape->medium.conductivity >= AWC_FAR;
}

/* How many whole periods lie before a position. */
static double lap_of(const awc_scene_frame *frame, int axis, double position) {
    return frame->end[axis][0] == AWC_SCENE_PERIODIC
               ? floor((position + NUDGE[axis]) / (double)frame->cells[axis])
               : 0;
}

static double coordinate(const awc_scene_frame *frame, int axis, double position, double lap) {
    return frame->origin[axis] +
           (position + NUDGE[axis] - lap * (double)frame->cells[axis]) * frame->spacing[axis];
}

static bool is_past_a_mirror(const awc_scene_frame *frame, const double position[2]) {
    for (int a = 0; a < 2; a++)
        if ((frame->end[a][0] == AWC_SCENE_MIRROR && position[a] <= 0) ||
            (frame->end[a][1] == AWC_SCENE_MIRROR && position[a] >= (double)frame->cells[a]))
            return true;
    return false;
}

bool awc_conductors_contain(const awc_conductors *conductors, const double position[2]) {
    const awc_scene_frame *frame = &conductors->scene->frame;
    double point[2];
    for (int a = 0; a < 2; a++)
        point[a] = coordinate(frame, a, position[a], lap_of(frame, a, position[a]));
    return is_past_a_mirror(frame, position) ||
           conducts(awc_scene_layer_at(conductors->scene, point));
}

static bool outline_enters(const awc_geometry *geometry, const awc_layer *layer, awc_box box) {
    const awc_shape *shape = layer->shape;
    awc_tree_search search;
    awc_tree_start(&search, geometry->nodes + 2 * shape->first_edge, shape->edge_count,
                   awc_box_shifted(box, (double[]){-layer->shift[0], -layer->shift[1]}));
    double t[2];
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search))
        if (awc_edge_clip(geometry->edges + shape->first_edge + i, &search.box, t))
            return true;
    return false;
}

/* The topmost layer that fills the box decides, unless one of the other kind enters above it. */
static awc_cover cover_of_coordinates(const awc_scene *scene, awc_box box) {
    const awc_layer *top = &scene->ground;
    int64_t entering[2] = {-1, -1}; /* [conducts]: the highest rank */
    awc_tree_search search;
    awc_tree_start(&search, scene->layer_nodes, scene->layer_count, box);
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search)) {
        const awc_layer *layer = scene->layers + i;
        const double centre[2] = {awc_box_centre(&box, 0) - layer->shift[0],
                                  awc_box_centre(&box, 1) - layer->shift[1]};
        if (layer->rank < top->rank)
            continue;
        if (!outline_enters(scene->geometry, layer, box))
            top = awc_shape_contains(scene->geometry, layer->shape, centre) ? layer : top;
        else if (layer->rank > entering[conducts(layer)])
            entering[conducts(layer)] = layer->rank;
    }
    if (entering[!conducts(top)] > top->rank)
        return AWC_COVER_PART;
    return conducts(top) ? AWC_COVER_ALL : AWC_COVER_NONE;
}

/* The laps that a box of positions meets, and its part in one of them. */
typedef struct laps {
    double first[2];
    int count[2];
} laps;

static laps laps_of(const awc_scene_frame *frame, const awc_box *positions) {
    laps found;
    for (int a = 0; a < 2; a++) {
        found.first[a] = lap_of(frame, a, positions->low[a]);
        found.count[a] = 1 + (int)(lap_of(frame, a, positions->high[a]) - found.first[a]);
    }
    return found;
}

static awc_box part_in_lap(const awc_scene *scene, const awc_box *positions, const double lap[2]) {
    awc_box box;
    for (int a = 0; a < 2; a++) {
        box.low[a] = coordinate(&scene->frame, a, positions->low[a], lap[a]);
        box.high[a] = coordinate(&scene->frame, a, positions->high[a], lap[a]);
        if (scene->frame.end[a][0] == AWC_SCENE_PERIODIC) {
            box.low[a] = awc_greater(box.low[a], scene->grid.low[a]);
            box.high[a] = awc_lesser(box.high[a], scene->grid.high[a]);
        }
    }
    return awc_scene_widen(scene, box);
}

awc_cover awc_conductors_cover(const awc_conductors *conductors, awc_box positions) {
    const awc_scene *scene = conductors->scene;
    if (is_past_a_mirror(&scene->frame, positions.low) ||
        is_past_a_mirror(&scene->frame, positions.high))
        return AWC_COVER_PART;
    const laps all = laps_of(&scene->frame, &positions);
    awc_cover cover = AWC_COVER_PART;
    /* The third lap along an axis shows nothing that the second, a whole one, has not. */
    for (int k = 0; k < all.count[1] && k < 2; k++)
        for (int i = 0; i < all.count[0] && i < 2; i++) {
            const double lap[2] = {all.first[0] + i, all.first[1] + k};
            const awc_cover part = cover_of_coordinates(scene, part_in_lap(scene, &positions, lap));
            if (part == AWC_COVER_PART || (i + k > 0 && part != cover))
                return AWC_COVER_PART;
            cover = part;
        }
    return cover;
}

/* Places on a segment where a conductor may start or end, in ascending shares of its length. */
typedef struct cuts {
    const double *from, *to;
    int count;
    bool overflowed;
    double at[MAX_CUTS];
} cuts;

static void add_cut(cuts *list, double share) {
    if (!(share > 0 && share < 1))
        return;
    list->overflowed |= list->count == MAX_CUTS;
    if (list->overflowed)
        return;
    int i = list->count++;
    for (; i > 0 && list->at[i - 1] > share; i--)
        list->at[i] = list->at[i - 1];
    list->at[i] = share;
}

static void cut_in_lap(const awc_scene *scene, const double lap[2], cuts *list) {
    double start[2], end[2];
    for (int a = 0; a < 2; a++) {
        start[a] = coordinate(&scene->frame, a, list->from[a], lap[a]);
        end[a] = coordinate(&scene->frame, a, list->to[a], lap[a]);
    }
    const double length = hypot(end[0] - start[0], end[1] - start[1]);
    const double direction[2] = {(end[0] - start[0]) / length, (end[1] - start[1]) / length};
    awc_tree_search search;
    awc_tree_start(&search, scene->edge_nodes, scene->edge_count,
                   awc_scene_widen(scene, awc_box_union(awc_box_at(start), awc_box_at(end))));
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search)) {
        double distances[2];
        const int count = awc_edge_meet(scene->edges + i, start, direction, distances);
        for (int j = 0; j < count; j++)
            add_cut(list, distances[j] / length);
    }
}

static void find_cuts(const awc_scene *scene, cuts *list) {
    const awc_scene_frame *frame = &scene->frame;
    const awc_box box = awc_box_union(awc_box_at(list->from), awc_box_at(list->to));
    const laps all = laps_of(frame, &box);
    for (int k = 0; k < all.count[1]; k++)
        for (int i = 0; i < all.count[0]; i++)
            cut_in_lap(scene, (double[]){all.first[0] + i, all.first[1] + k}, list);
    for (int n = 0; n < 4; n++) {
        const int a = n / 2;
        if (frame->end[a][n % 2] == AWC_SCENE_MIRROR && list->to[a] != list->from[a])
            add_cut(list, ((double)(n % 2 * frame->cells[a]) - list->from[a]) /
                              (list->to[a] - list->from[a]));
    }
}

/* Every open stretch, however short. What is too finely divided to list counts as closed. */
static void find_stretches(const awc_conductors *conductors, const double from[2],
                           const double to[2], double length, awc_gaps *gaps) {
    cuts list; /* not initialised as a whole, for speed */
    list.from = from;
    list.to = to;
    list.count = 0;
    list.overflowed = false;
    find_cuts(conductors->scene, &list);
    gaps->count = 0;
    bool was_open = false;
    double start = 0;
    for (int i = 0; i <= list.count && !list.overflowed; i++) {
        const double end = i < list.count ? list.at[i] : 1, middle = 0.5 * (start + end);
        if ((end - start) * length < LEAST_STRETCH)
            continue;
        const bool open =
            !awc_conductors_contain(conductors, (double[]){from[0] + middle * (to[0] - from[0]),
                                                           from[1] + middle * (to[1] - from[1])});
        if (open && !was_open && gaps->count == AWC_MAX_GAPS)
            return;
        if (open && !was_open)
            gaps->at[gaps->count++][0] = start;
        if (open)
            gaps->at[gaps->count - 1][1] = (1 - end) * length < LEAST_STRETCH ? 1 : end;
        was_open = open;
        start = end;
    }
}

void awc_conductors_find_gaps(const awc_conductors *conductors, const double from[2],
                              const double to[2], awc_gaps *gaps) {
    const double length = hypot(to[0] - from[0], to[1] - from[1]);
    find_stretches(conductors, from, to, length, gaps);
    int kept = 0;
    for (int i = 0; i < gaps->count; i++)
        if ((gaps->at[i][1] - gaps->at[i][0]) * length >= LEAST_GAP)
            memmove(gaps->at[kept++], gaps->at[i], sizeof gaps->at[i]);
    gaps->count = kept;
}

double awc_conductors_free_path(const awc_conductors *conductors, const double from[2],
                                const double to[2]) {
    const double length = hypot(to[0] - from[0], to[1] - from[1]);
    if (length < 1e3 * LEAST_STRETCH)
        return !awc_conductors_contain(conductors, from);
    awc_gaps gaps;
    find_stretches(conductors, from, to, length, &gaps);
    return gaps.count > 0 && gaps.at[0][0] == 0 ? gaps.at[0][1] : 0;
}

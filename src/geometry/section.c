#include "geometry/section.h"

#include "core/memory.h"
#include "core/status.h"

#include <math.h>
#include <stdlib.h>

/* Shorter shares of the segment are rounding, as between abutting shapes. */
#define LEAST_SHARE 1e-10

/* Places where the material may change. One too many does no harm. */
typedef struct cut_list {
    const awc_context *context;
    awc_section *section;
    int64_t capacity;
} cut_list;

static awc_status add_cut(cut_list *cuts, double distance) {
    awc_section *section = cuts->section;
    if (!(distance > 0 && distance < (1 - LEAST_SHARE) * section->length) &&
        distance != section->length)
        return AWC_OK;
    AWC_TRY(awc_reserve(cuts->context, &section->stretches, &cuts->capacity, section->count + 1,
                        sizeof *section->stretches));
    section->stretches[section->count++].end = distance;
    return AWC_OK;
}

static awc_status cut_at_edges(cut_list *cuts, const awc_shape *shape, awc_box reach) {
    const awc_section *section = cuts->section;
    const awc_geometry *geometry = section->geometry;
    awc_tree_search search;
    awc_tree_start(&search, geometry->nodes + 2 * shape->first_edge, shape->edge_count, reach);
    for (int64_t i = awc_tree_next(&search); i >= 0; i = awc_tree_next(&search)) {
        double distances[2];
        const int count = awc_edge_meet(&geometry->edges[shape->first_edge + i], section->from,
                                        section->direction, distances);
        for (int j = 0; j < count; j++)
            AWC_TRY(add_cut(cuts, distances[j]));
    }
    return AWC_OK;
}

static awc_status cut_at_pixels(cut_list *cuts, const awc_shape *shape, awc_box reach, int axis) {
    const awc_section *section = cuts->section;
    if (!shape->medium.pixels[0] || section->direction[axis] == 0)
        return AWC_OK;
    const int64_t last = awc_pixel_index(shape, axis, reach.high[axis]);
    for (int64_t i = awc_pixel_index(shape, axis, reach.low[axis]) + 1; i <= last; i++)
        AWC_TRY(add_cut(cuts, (awc_pixel_start(shape, axis, i) - section->from[axis]) /
                                  section->direction[axis]));
    return AWC_OK;
}

static int by_end(const void *a, const void *b) {
    const double difference = ((const awc_stretch *)a)->end - ((const awc_stretch *)b)->end;
    return (difference > 0) - (difference < 0);
}

static bool is_plain(const awc_medium *medium) {
    return !medium->profile && medium->conductivity == 0 && medium->term_count == 0;
}

/* Looks up the material between each two cuts, and joins neighbours that are alike. */
static void fill_stretches(awc_section *section) {
    int64_t count = 0;
    double start = 0;
    double last_value = 0;
    for (int64_t i = 0; i < section->count; i++) {
        const double end = section->stretches[i].end;
        if (end - start < 0.5 * LEAST_SHARE * section->length)
            continue;
        double point[2];
        awc_section_point(section, 0.5 * (start + end), point);
        const awc_shape *shape = awc_shape_at(section->geometry, point);
        const double value =
            shape->medium.profile ? 0 : awc_shape_permittivity(section->geometry, shape, point);
        const awc_shape *last = count ? section->stretches[count - 1].shape : NULL;
        if (last && value == last_value &&
            (shape == last || (is_plain(&shape->medium) && is_plain(&last->medium))))
            section->stretches[count - 1].end = end;
        else
            section->stretches[count++] = (awc_stretch){start, end, shape, 0.5 * (start + end)};
        start = end;
        last_value = value;
    }
    section->count = count;
}

awc_status awc_section_cut(const awc_context *context, const awc_geometry *geometry,
                           const double from[2], const double to[2], awc_section *section) {
    const double length = hypot(to[0] - from[0], to[1] - from[1]);
    *section = (awc_section){.geometry = awc_geometry_or_vacuum(geometry),
                             .from = {from[0], from[1]},
                             .direction = {(to[0] - from[0]) / length, (to[1] - from[1]) / length},
                             .length = length};
    AWC_REQUIRE(length >= 1 / AWC_FAR && length <= AWC_FAR,
                "the cross-section runs from (%g, %g) to (%g, %g); its ends must be finite and "
                "differ",
                from[0], from[1], to[0], to[1]);
    const awc_box reach = awc_box_union(awc_box_at(from), awc_box_at(to));
    cut_list cuts = {context, section, 0};
    AWC_TRY(add_cut(&cuts, length));
    for (int64_t i = 0; i < section->geometry->count.shapes; i++) {
        const awc_shape *shape = &section->geometry->shapes[i];
        if (!awc_boxes_touch(&shape->box, &reach))
            continue;
        AWC_TRY(cut_at_edges(&cuts, shape, reach));
        AWC_TRY(cut_at_pixels(&cuts, shape, reach, 0));
        AWC_TRY(cut_at_pixels(&cuts, shape, reach, 1));
    }
    qsort(section->stretches, (size_t)section->count, sizeof *section->stretches, by_end);
    fill_stretches(section);
    return AWC_OK;
}

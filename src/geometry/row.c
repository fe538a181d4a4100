#include "geometry/row.h"

#include "geometry/layout.h"

/* The lines lie this share of a cell apart, so that they all see the same. */
#define SQUEEZE 1e-3

static awc_scene_frame row_frame(const awc_scene *scene, int across, int64_t index) {
    awc_scene_frame frame = scene->frame;
    frame.origin[across] += (double)index * frame.spacing[across];
    frame.spacing[across] *= SQUEEZE;
    frame.cells[across] = AWC_PATCH_SIDE;
    frame.end[across][0] = frame.end[across][1] = AWC_SCENE_OPEN;
    return frame;
}

awc_status awc_scene_create_row(const awc_scene *scene, int across, int64_t index,
                                awc_scene **row) {
    const awc_scene_frame frame = row_frame(scene, across, index);
    return awc_scene_create(&scene->context, scene->geometry, &frame, row);
}

static bool is_marked(const awc_geometry *geometry, const awc_shape *shape, const void *user) {
    (void)geometry, (void)user;
    return shape->medium.conductivity >= AWC_FAR;
}

awc_status awc_conductors_create_row(const awc_conductors *conductors, int across, int64_t index,
                                     awc_conductors *row) {
    const awc_scene_frame frame = row_frame(conductors->scene, across, index);
    return awc_conductors_split(&conductors->scene->context, conductors->all, &frame, is_marked,
                                NULL, row);
}

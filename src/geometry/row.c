#include "geometry/row.h"

#include "geometry/layout.h"

/* The lines lie this share of a cell apart, so that they all see the same. */
#define SQUEEZE 1e-3

awc_status awc_scene_create_row(const awc_scene *scene, int across, int64_t index,
                                awc_scene **row) {
    awc_scene_frame frame = scene->frame;
    frame.origin[across] += (double)index * frame.spacing[across];
    frame.spacing[across] *= SQUEEZE;
    frame.cells[across] = AWC_PATCH_SIDE;
    frame.end[across][0] = frame.end[across][1] = AWC_SCENE_OPEN;
    return awc_scene_create(&scene->context, scene->geometry, &frame, row);
}

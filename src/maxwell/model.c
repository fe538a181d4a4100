#include "maxwell/model.h"
#include "core/memory.h"
#include "core/status.h"

bool awc_model_is_odd(const awc_model *model, int field, int axis, int side) {
    return field >= 0 &&
           (field == AWC_PX + axis) == (model->te != model->axis[axis].magnetic[side]);
}

int awc_model_fold(const awc_model *model, int field, int axis, int shift, int64_t *index) {
    const awc_axis *along = model->axis + axis;
    const int64_t cells = along->cells >> shift, points = awc_axis_points(along, shift);
    int sign = 1;
    while (*index < 0 || *index >= points) {
        const int side = *index >= 0;
        if (along->end[side] == AWC_END_PML) {
            *index = 0;
            return 0;
        }
        if (along->end[side] == AWC_END_PERIODIC) {
            *index = (*index % cells + cells) % cells;
        } else {
            *index = 2 * cells * side - *index;
            sign = awc_model_is_odd(model, field, axis, side) ? -sign : sign;
        }
    }
    return sign;
}

awc_scene_frame awc_model_frame(const awc_model *model) {
    static const awc_scene_end ends[] = {[AWC_END_PML] = AWC_SCENE_OPEN,
                                         [AWC_END_CONDUCTOR] = AWC_SCENE_MIRROR,
                                         [AWC_END_PERIODIC] = AWC_SCENE_PERIODIC};
    awc_scene_frame frame = {
        .band = model->band, .tensor = model->te, .shares_poles = model->old_surfaces};
    for (int a = 0; a < 2; a++) {
        frame.origin[a] = model->axis[a].origin;
        frame.spacing[a] = model->axis[a].spacing;
        frame.cells[a] = model->axis[a].cells;
        for (int side = 0; side < 2; side++)
            frame.end[a][side] = ends[model->axis[a].end[side]];
    }
    return frame;
}

awc_status awc_model_check_memory(const awc_model *model, double bytes) {
    if (bytes > (double)model->memory_limit)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the grid needs at least %.0f bytes, but the memory limit is %" PRId64
                        "; raise it, or use a lower resolution or a higher threshold",
                        bytes, model->memory_limit);
    return AWC_OK;
}

awc_status awc_drive_allocate(const awc_context *context, awc_drive *drive, int64_t count) {
    drive->index = awc_alloc(context, count, sizeof *drive->index);
    drive->values = awc_alloc(context, count, sizeof *drive->values);
    return drive->index && drive->values ? AWC_OK : AWC_ERROR_MEMORY;
}

#include "maxwell/sources/strip.h"

#include "core/memory.h"
#include "core/status.h"
#include "forest/halo.h"
#include "geometry/row.h"
#include "maxwell/engine.h"
#include "maxwell/metal/metal.h"
#include "maxwell/tiles/tiles.h"

#include <float.h>

/* The share of the peak below which a wave has left. */
static const double QUIET = 1e-7;

struct awc_strip {
    awc_model model;
    void *engine;
    int along;
    awc_drive drives[2]; /* [group] */
    double peak;
    bool held;
};

static int field_of(const awc_strip *strip, awc_group group) {
    return group == AWC_GROUP_U ? AWC_U : AWC_PX + strip->along;
}

static awc_status place_drives(awc_strip *strip, int64_t count, const int64_t *places) {
    for (int group = 0; group < 2; group++) {
        awc_drive *drive = strip->drives + group;
        *drive = (awc_drive){
            .field = field_of(strip, (awc_group)group), .active = true, .count = count * AWC_TILE};
        drive->index = awc_alloc(&strip->model.context, drive->count, sizeof *drive->index);
        drive->values = awc_alloc(&strip->model.context, drive->count, sizeof *drive->values);
        if (!drive->index || !drive->values)
            return AWC_ERROR_MEMORY;
        for (int64_t i = 0; i < drive->count; i++) {
            drive->index[i][strip->along] = places[i / AWC_TILE];
            drive->index[i][1 - strip->along] = i % AWC_TILE;
        }
    }
    return AWC_OK;
}

static awc_status add_metal(awc_strip *strip, const awc_metal *of_grid, int64_t index) {
    awc_model *model = &strip->model;
    model->metal = awc_alloc(&model->context, 1, sizeof *model->metal);
    if (!model->metal)
        return AWC_ERROR_MEMORY;
    model->metal->model = model;
    AWC_TRY(awc_conductors_create_row(&of_grid->conductors, 1 - strip->along, index,
                                      &model->metal->conductors));
    return awc_metal_build(model->metal);
}

awc_status awc_strip_create(const awc_model *model, int along, int64_t index, int64_t count,
                            const int64_t *places, awc_strip **strip) {
    awc_strip *made = *strip = awc_alloc(&model->context, 1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    made->along = along;
    made->model = (awc_model){.context = model->context,
                              .unshared = true,
                              .grid = AWC_GRID_FULL,
                              .te = model->te,
                              .dual = model->dual,
                              .fourth = model->fourth,
                              .order = model->order,
                              .stencils = model->stencils,
                              .pml_shift = model->pml_shift,
                              .longest_period = model->longest_period,
                              .band = model->band,
                              .memory_limit = model->memory_limit,
                              .drives = made->drives,
                              .drive_count = 2,
                              .warnings = model->warnings};
    const double spacing = model->axis[1 - along].spacing;
    made->model.axis[along] = model->axis[along];
    made->model.axis[1 - along] = (awc_axis){.spacing = spacing,
                                             .cells = AWC_TILE,
                                             .end = {AWC_END_PERIODIC, AWC_END_PERIODIC},
                                             .edge = {0, AWC_TILE * spacing}};
    AWC_TRY(awc_scene_create_row(model->scene, 1 - along, index, &made->model.scene));
    if (model->metal)
        AWC_TRY(add_metal(made, model->metal, index));
    AWC_TRY(place_drives(made, count, places));
    return awc_tile_engine.create(&made->model, NULL, &made->engine);
}

void awc_strip_destroy(awc_strip *strip) {
    if (!strip)
        return;
    const awc_context context = strip->model.context;
    if (strip->engine)
        awc_tile_engine.destroy(strip->engine);
    for (int group = 0; group < 2; group++) {
        awc_free(&context, strip->drives[group].index);
        awc_free(&context, strip->drives[group].values);
    }
    awc_scene_destroy(strip->model.scene);
    awc_metal_destroy(strip->model.metal);
    awc_free(&context, strip);
}

void awc_strip_sweep(awc_strip *strip, awc_group group, double length, const double *drives) {
    for (int64_t i = 0; i < strip->drives[group].count; i++)
        strip->drives[group].values[i] = drives[i / AWC_TILE];
    awc_tile_engine.sweep(strip->engine, group, length);
}

void awc_strip_read(const awc_strip *strip, awc_group group, double *values) {
    const awc_tiles *grid = strip->engine;
    const int along = strip->along;
    const int64_t points = awc_axis_points(strip->model.axis + along, 0);
    for (int64_t first[2] = {0, 0}; first[along] < points; first[along] += AWC_TILE) {
        int count[2] = {1, 1};
        count[along] = points - first[along] < AWC_TILE ? (int)(points - first[along]) : AWC_TILE;
        double block[AWC_BLOCK];
        awc_forest_read(&grid->forest, field_of(strip, group), 0, first, count, block);
        for (int i = 0; i < count[along]; i++)
            values[first[along] + i] = block[along ? i * AWC_TILE : i];
    }
}

bool awc_strip_rings(awc_strip *strip) {
    const double largest = awc_tile_engine.largest_u(strip->engine);
    if (largest > strip->peak && largest <= DBL_MAX)
        strip->peak = largest;
    return largest > QUIET * strip->peak;
}

awc_status awc_strip_hold(awc_strip *strip) {
    AWC_TRY(awc_tile_engine.hold(strip->engine));
    strip->held = true;
    return AWC_OK;
}

void awc_strip_restore(awc_strip *strip) {
    if (strip->held)
        awc_tile_engine.restore(strip->engine);
    strip->held = false;
}

void awc_strip_archive(awc_strip *strip, awc_archive *archive) {
    awc_archive_real(archive, &strip->peak, 0, DBL_MAX);
    if (archive->status != AWC_OK)
        return;
    if (archive->loading) {
        awc_tile_engine.destroy(strip->engine);
        strip->engine = NULL;
    }
    archive->status = archive->loading
                          ? awc_tile_engine.create(&strip->model, archive, &strip->engine)
                          : awc_tile_engine.save(strip->engine, archive);
}

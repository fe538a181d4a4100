#include "maxwell/subgrids/request.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/sources/plane_wave.h"
#include "maxwell/subgrids/extent.h"

enum { MAX_FACTOR = 16 };

awc_status awc_maxwell_add_subgrid(awc_maxwell *maxwell, double x0, double z0, double x1, double z1,
                                   int factor) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_check_describing(maxwell));
    const awc_span box = {{{x0, z0}, {x1, z1}}};
    AWC_TRY(awc_check_box(&box, true));
    AWC_REQUIRE_RANGE(factor, 2, MAX_FACTOR);
    awc_settings *settings = &maxwell->settings;
    for (int a = 0; a < 2; a++)
        AWC_REQUIRE(
            box.at[0][a] <= settings->domain.at[1][a] && box.at[1][a] >= settings->domain.at[0][a],
            "the subgrid spans %c from %g to %g; it must meet the domain, from %g to %g", "xz"[a],
            box.at[0][a], box.at[1][a], settings->domain.at[0][a], settings->domain.at[1][a]);
    AWC_TRY(awc_reserve(&maxwell->model.context, &settings->subgrids, &settings->subgrid_capacity,
                        settings->subgrid_count + 1, sizeof *settings->subgrids));
    settings->subgrids[settings->subgrid_count++] =
        (awc_subgrid_request){{x0, z0}, {x1, z1}, factor};
    return AWC_OK;
}

/* What stands in the way of subgrids, or NULL. */
static const char *obstacle(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    if (model->grid == AWC_GRID_POINTS)
        return "the points grid; use the tiles or the full grid";
    for (int c = 0; c < AWC_COMPONENTS; c++)
        if (maxwell->settings.initial[c].function || maxwell->settings.initial[c].values)
            return "initial fields; use a source";
    if (!maxwell->sources)
        return "a simulation without sources; add one";
    if (model->fourth)
        return "the fourth-order integrator; use leapfrog";
    if (awc_model_parts(model) > 1)
        return "Bloch boundaries; raise the resolution instead";
    return model->metal ? "perfect conductors as shapes; raise the resolution instead" : NULL;
}

/* What such a wave is on its faces comes from the main grid, and would undo a subgrid there. */
static awc_status check_wave(const awc_source *source, const awc_extent *extent) {
    awc_wave_box box;
    AWC_TRY(awc_wave_box_place(source, &box));
    if (box.layers < 0 && box.ends[0] < 0 && box.ends[1] < 0)
        return AWC_OK;
    const awc_axis *axis = source->owner->model.axis;
    for (const awc_drive *drive = source->drives; drive < source->drives + AWC_FIELDS; drive++)
        for (int64_t i = 0; i < drive->count; i++) {
            const double position[2] = {(double)drive->index[i][0], (double)drive->index[i][1]};
            if (awc_extent_angle(extent, position) > 0)
                return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                                "a subgrid reaches (%.3g, %.3g), on a side of a plane wave that is "
                                "open or crosses layers; keep them 9 cells apart, or use a period",
                                axis[0].origin + position[0] * axis[0].spacing,
                                axis[1].origin + position[1] * axis[1].spacing);
        }
    return AWC_OK;
}

static awc_status check_waves(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    awc_extent *extents = awc_alloc(&model->context, model->subgrid_count, sizeof *extents);
    if (!extents)
        return AWC_ERROR_MEMORY;
    awc_status status = AWC_OK;
    for (int64_t n = 0, count = awc_find_extents(model, extents); n < count; n++)
        for (const awc_source *source = maxwell->sources; source; source = source->next)
            if (source->wave && status == AWC_OK)
                status = check_wave(source, extents + n);
    awc_free(&model->context, extents);
    return status;
}

awc_status awc_admit_subgrids(awc_maxwell *maxwell) {
    if (maxwell->model.subgrid_count == 0)
        return AWC_OK;
    const char *found = obstacle(maxwell);
    if (found)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "subgrids do not work with %s", found);
    AWC_TRY(check_waves(maxwell));
    maxwell->model.step = maxwell->run.step;
    maxwell->ops = &awc_subgrid_engine;
    return AWC_OK;
}

double awc_subgrid_factor(const double point[2], const void *of_model) {
    const awc_model *model = of_model;
    int factor = 1;
    for (int64_t n = 0; n < model->subgrid_count; n++) {
        const awc_subgrid_request *request = model->subgrids + n;
        bool inside = request->factor > factor;
        for (int a = 0; a < 2; a++)
            inside &= point[a] >= request->low[a] - model->axis[a].spacing &&
                      point[a] <= request->high[a] + model->axis[a].spacing;
        factor = inside ? request->factor : factor;
    }
    return factor;
}

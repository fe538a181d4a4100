/* From a description to a running simulation, and back. */
#include "core/clock.h"
#include "core/traps.h"
#include "geometry/fade.h"
#include "maxwell/band.h"
#include "maxwell/defaults.h"
#include "maxwell/levels.h"
#include "maxwell/metal/metal.h"
#include "maxwell/review.h"
#include "maxwell/sources/sheet.h"
#include "maxwell/sources/synthesis.h"
#include "maxwell/subgrids/request.h"
#include "maxwell/tolerance.h"

#include <math.h>

/* A Gaussian leaves no charge behind, but other waveforms and initial fields may. */
static double longest_period(const awc_maxwell *maxwell) {
    if (awc_has_initial_field(&maxwell->settings))
        return 0;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        if (source->waveform.shape != AWC_WAVEFORM_GAUSSIAN)
            return 0;
    return maxwell->emission.longest;
}

/* By then a pulse has crossed the domain there and back, in its densest material. */
static double ringing_time(const awc_maxwell *maxwell) {
    const double index =
        awc_scene_max_index(maxwell->model.scene, 2 * AWC_PI * maxwell->emission.high);
    return maxwell->spectra && maxwell->model.free_levels
               ? awc_sources_end(maxwell) + 2 * index * awc_span_length(&maxwell->settings.domain)
               : 0;
}

static void resolve_choices(awc_maxwell *maxwell) {
    const awc_settings *settings = &maxwell->settings;
    awc_model *model = &maxwell->model;
    const bool tiles = settings->grid == AWC_GRID_TILES, points = settings->grid == AWC_GRID_POINTS;
    const bool device = settings->geometry || maxwell->sources;
    model->grid = settings->grid;
    model->te = settings->polarization == AWC_TE;
    model->driven_field = maxwell->emission.strongest;
    model->order = settings->order;
    model->dual = settings->filter == AWC_FILTER_AUTO ? tiles || (device && !points)
                                                      : settings->filter == AWC_FILTER_DUAL;
    model->fourth = settings->integrator == AWC_INTEGRATOR_AUTO
                        ? tiles && !maxwell->sources && !maxwell->probes && !maxwell->spectra
                        : settings->integrator == AWC_INTEGRATOR_FOURTH;
    model->threshold =
        settings->threshold > 0 ? settings->threshold : awc_default_threshold(maxwell);
    model->relative = settings->threshold == 0 || settings->scale == AWC_SCALE_PEAK;
    model->single = settings->tolerance > 0 && !settings->has_precision
                        ? awc_tolerates_single(maxwell)
                        : settings->precision == AWC_PRECISION_SINGLE;
    model->longest_period = longest_period(maxwell);
    model->briefest_pulse = maxwell->emission.duration;
    model->free_levels = awc_levels_are_free(maxwell);
    model->regions = settings->regions;
    model->region_count = settings->region_count;
    model->subgrids = settings->subgrids;
    model->subgrid_count = settings->subgrid_count;
    model->geometry = settings->geometry;
}

static awc_status resolve_initial(awc_maxwell *maxwell) {
    const awc_settings *settings = &maxwell->settings;
    awc_model *model = &maxwell->model;
    double scanned = 1;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model->axis + a;
        double range[2] = {0, (double)awc_axis_points(axis, 0) - 1};
        if (settings->has_initial_region) {
            const double low =
                ceil((settings->initial_region.at[0][a] - axis->origin) / axis->spacing - 1e-6);
            const double high =
                floor((settings->initial_region.at[1][a] - axis->origin) / axis->spacing + 1e-6);
            AWC_REQUIRE(low <= high && low <= range[1] && high >= 0,
                        "the initial region holds no grid point along %c", "xz"[a]);
            range[0] = fmax(low, 0);
            range[1] = fmin(high, range[1]);
        }
        model->scan[a][0] = (int64_t)range[0];
        model->scan[a][1] = (int64_t)range[1];
        scanned *= range[1] - range[0] + 1;
    }
    for (int c = 0; c < AWC_COMPONENTS; c++) {
        if (!settings->initial[c].function && !settings->initial[c].values)
            continue;
        const awc_component component =
            (awc_component)(c < AWC_COMPONENTS / 2 ? c : c - AWC_COMPONENTS / 2 + AWC_EX_IMAG);
        AWC_TRY(awc_check_component(model, component));
        AWC_REQUIRE(!awc_component_is_imaginary(component) || awc_model_parts(model) == 2,
                    "the initial %s has an imaginary part, but the fields are real; only Bloch "
                    "boundaries make them complex",
                    awc_component_name(component));
        if (scanned > 0x1p32)
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "the initial fields span %g finest points; the limit is 2^32, so give "
                            "a smaller initial region",
                            scanned);
        model->initial[awc_component_field_part(component)] = settings->initial + c;
    }
    return AWC_OK;
}

static bool has_magnetic_wall(const awc_model *model) {
    const awc_axis *axis = model->axis;
    return axis[0].magnetic[0] || axis[0].magnetic[1] || axis[1].magnetic[0] || axis[1].magnetic[1];
}

static awc_status create_scene(awc_maxwell *maxwell) {
    awc_model *model = &maxwell->model;
    const awc_scene_frame frame = awc_model_frame(model);
    const awc_geometry *geometry = maxwell->settings.geometry;
    AWC_TRY(awc_metal_choose(model, geometry, &frame, awc_sources_top_frequency(maxwell)));
    if (model->metal && has_magnetic_wall(model))
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "a shape is a perfect conductor, whose cut cells "
                                               "cannot meet a magnetic wall; simulate both halves");
    return awc_scene_create(&model->context,
                            model->metal ? model->metal->conductors.others : geometry, &frame,
                            &model->scene);
}

/* Lays the grid out again with one level, unless those that it has would pay. */
static awc_status drop_idle_levels(awc_maxwell *maxwell, awc_settings *settings) {
    awc_model *model = &maxwell->model;
    if (!model->free_levels || model->min_level == model->max_level)
        return AWC_OK;
    if (awc_levels_suit_waves(maxwell)) {
        const awc_scene_frame frame = awc_model_frame(model);
        awc_scene *scene = NULL;
        AWC_TRY(awc_scene_create(&model->context, settings->geometry, &frame, &scene));
        const bool pay = awc_levels_suit_scene(model, scene);
        awc_scene_destroy(scene);
        if (pay)
            return AWC_OK;
    }
    settings->min_level = model->max_level;
    return awc_lay_out(settings, model, awc_sources_top_frequency(maxwell));
}

/* Only a scene knows which materials lie on the grid, and it needs a grid to begin with. */
static awc_status suit_materials(awc_maxwell *maxwell, awc_settings *settings,
                                 awc_pml_needs *needs) {
    awc_model *model = &maxwell->model;
    awc_scene *scene = NULL;
    AWC_TRY(awc_lay_out(settings, model, awc_sources_top_frequency(maxwell)));
    const awc_scene_frame frame = awc_model_frame(model);
    AWC_TRY(awc_scene_create(&model->context, settings->geometry, &frame, &scene));
    if (!awc_fixes_spacing(settings))
        awc_suit_resolution(maxwell, scene, settings);
    awc_suit_pml_to_scene(maxwell, scene, settings, needs);
    awc_scene_destroy(scene);
    return AWC_OK;
}

/* A checkpoint of format 1 was laid out without regard to the sources. */
static awc_status lay_out(awc_maxwell *maxwell, const awc_archive *archive) {
    awc_model *model = &maxwell->model;
    awc_settings settings = maxwell->settings;
    awc_pml_needs needs = {0};
    const bool suit = maxwell->sources && (!archive || archive->version >= 2);
    if (suit)
        awc_suit_pml(maxwell, &settings, &needs);
    if (suit &&
        (!awc_fixes_spacing(&settings) || (model->te && awc_geometry_has_terms(settings.geometry))))
        AWC_TRY(suit_materials(maxwell, &settings, &needs));
    AWC_TRY(awc_lay_out(&settings, model, awc_sources_top_frequency(maxwell)));
    if (suit)
        AWC_TRY(drop_idle_levels(maxwell, &settings));
    if (suit && awc_light_fills_grid(maxwell))
        model->grid = AWC_GRID_FULL;
    awc_pml_design(model, &needs);
    return AWC_OK;
}

/* What the points grid would need but lacks, or NULL. */
static const char *beyond_points(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const awc_scene_bounds *bounds = awc_scene_get_bounds(model->scene);
    if (model->fourth)
        return "fourth-order integrator";
    if (model->single)
        return "single precision";
    if (model->dual)
        return "dual filter";
    if (model->axis[0].end[0] == AWC_END_PERIODIC || model->axis[1].end[0] == AWC_END_PERIODIC)
        return "periodic boundaries";
    if (has_magnetic_wall(model))
        return "magnetic walls";
    if (bounds->pole_count > 0 || bounds->max_conductivity > 0)
        return "conductive or dispersive materials";
    if (model->region_count > 0)
        return "level regions";
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        if (source->kind == AWC_SOURCE_MODE || source->kind == AWC_SOURCE_PLANE_WAVE ||
            source->kind == AWC_SOURCE_BEAM)
            return "beams, mode or plane-wave sources";
    return maxwell->spectra ? "Fourier or flux monitors" : NULL;
}

static awc_status build(awc_maxwell *maxwell, awc_archive *archive) {
    awc_model *model = &maxwell->model;
    model->warnings = &maxwell->warnings;
    if (archive)
        AWC_TRY(awc_archive_description(maxwell, archive));
    AWC_TRY(awc_find_emission(maxwell, &maxwell->emission));
    resolve_choices(maxwell);
    AWC_TRY(awc_choose_bloch(maxwell));
    AWC_TRY(lay_out(maxwell, archive));
    awc_choose_band(maxwell);
    AWC_TRY(archive ? awc_archive_choices(maxwell, archive) : resolve_initial(maxwell));
    awc_stencils_set(&model->stencils, model->order, model->dual, model->te);
    maxwell->ops = model->grid == AWC_GRID_POINTS ? &awc_point_engine : &awc_tile_engine;
    AWC_TRY(create_scene(maxwell));
    if (!archive) {
        awc_pml_spare_poles(model);
        model->frequency_error = awc_frequency_error(maxwell);
    }
    const char *lacking = model->grid == AWC_GRID_POINTS ? beyond_points(maxwell) : NULL;
    if (lacking && archive)
        return awc_archive_reject(archive, "its grid cannot hold this simulation");
    if (lacking)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "the points grid has no %s; use the tiles or the full grid", lacking);
    if (!archive && maxwell->settings.integrator == AWC_INTEGRATOR_AUTO && awc_losses_stall(model))
        model->fourth = false;
    AWC_TRY(awc_choose_stepping(maxwell));
    if (archive)
        AWC_TRY(awc_archive_progress(maxwell, archive));
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        if (source->kind == AWC_SOURCE_PLANE_WAVE && !awc_is_sheet(source))
            AWC_TRY(awc_metal_check_faces(model, source->span.at));
    AWC_TRY(awc_sources_start(maxwell));
    model->ringing_time = ringing_time(maxwell);
    AWC_TRY(awc_probes_start(maxwell));
    AWC_TRY(awc_spectra_start(maxwell));
    awc_review_setup(maxwell);
    awc_review_gain(maxwell);
    if (model->subgrid_count > 0 && model->context.ranks)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "subgrids cannot be spread over ranks; use one process, or leave them out");
    AWC_TRY(awc_admit_subgrids(maxwell));
    AWC_TRY(maxwell->ops->create(model, archive, &maxwell->engine));
    if (archive)
        return awc_archive_tail(maxwell, archive);
    maxwell->run.step = awc_next_step(maxwell);
    AWC_TRY(awc_spectra_record(maxwell));
    return awc_probes_record(maxwell);
}

awc_status awc_start(awc_maxwell *maxwell, awc_archive *archive) {
    const double began = awc_seconds();
    maxwell->reentry = AWC_BUSY;
    const awc_status status = build(maxwell, archive);
    maxwell->reentry = AWC_IDLE;
    if (status != AWC_OK) {
        awc_stop(maxwell);
        return status;
    }
    awc_census census;
    awc_note_census(maxwell, &census);
    maxwell->run.seconds[AWC_SETUP] = awc_seconds() - began;
    return AWC_OK;
}

void awc_stop(awc_maxwell *maxwell) {
    if (maxwell->engine)
        maxwell->ops->destroy(maxwell->engine);
    awc_spectra_stop(maxwell);
    awc_probes_stop(maxwell);
    awc_sources_stop(maxwell);
    awc_scene_destroy(maxwell->model.scene);
    awc_metal_destroy(maxwell->model.metal);
    maxwell->engine = NULL;
    maxwell->model =
        (awc_model){.context = maxwell->model.context, .memory_limit = maxwell->model.memory_limit};
    maxwell->run = (awc_progress){0};
    maxwell->warnings = (awc_warnings){0};
}

awc_status awc_maxwell_start(awc_maxwell *maxwell) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE(maxwell, "maxwell is NULL; a simulation is needed");
    if (maxwell->reentry == AWC_BUSY)
        return AWC_FAIL(
            AWC_ERROR_STATE,
            "the simulation is used from one of its callbacks; only the progress callback may");
    return maxwell->engine ? AWC_OK : awc_start(maxwell, NULL);
}

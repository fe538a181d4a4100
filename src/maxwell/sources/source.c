/* The list of sources: adding them, and their part in starting and stepping. */
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/sources/sheet.h"
#include "maxwell/sources/synthesis.h"

#include <string.h>

/* Below this, where n omega spacing is 1.5, the dual pair carries a second, spurious wave. */
static const double MIN_POINTS_PER_WAVELENGTH = 2 * AWC_PI / 1.5;

static awc_status add(awc_maxwell *maxwell, awc_source described, awc_source **source) {
    return awc_source_add(maxwell, described, NULL, source);
}

awc_status awc_maxwell_add_point_source(awc_maxwell *maxwell, awc_component component, double x,
                                        double z, awc_source **source) {
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    AWC_REQUIRE_FINITE(x);
    AWC_REQUIRE_FINITE(z);
    return add(
        maxwell,
        (awc_source){.kind = AWC_SOURCE_POINT, .component = component, .span = {{{x, z}, {x, z}}}},
        source);
}

awc_status awc_maxwell_add_line_source(awc_maxwell *maxwell, awc_component component, double x0,
                                       double z0, double x1, double z1, awc_source **source) {
    AWC_HOLD_TRAPS;
    const awc_span line = {{{x0, z0}, {x1, z1}}};
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    AWC_TRY(awc_check_line(&line));
    return add(maxwell, (awc_source){.kind = AWC_SOURCE_LINE, .component = component, .span = line},
               source);
}

awc_status awc_maxwell_add_mode_source(awc_maxwell *maxwell, double x0, double z0, double x1,
                                       double z1, int mode, awc_source **source) {
    AWC_HOLD_TRAPS;
    const awc_span line = {{{x0, z0}, {x1, z1}}};
    AWC_REQUIRE_RANGE(mode, 0, INT32_MAX);
    AWC_TRY(awc_check_line(&line));
    return add(maxwell, (awc_source){.kind = AWC_SOURCE_MODE, .span = line, .mode = mode}, source);
}

awc_status awc_maxwell_add_plane_wave(awc_maxwell *maxwell, double x0, double z0, double x1,
                                      double z1, double angle, awc_source **source) {
    AWC_HOLD_TRAPS;
    awc_span box = {{{x0, z0}, {x1, z1}}};
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE_FINITE(angle);
    /* A face at infinity is open, as one on the domain's edge is. */
    for (int n = 0; n < 4; n++)
        if (box.at[n / 2][n % 2] == (n / 2 ? INFINITY : -INFINITY))
            box.at[n / 2][n % 2] = maxwell->settings.domain.at[n / 2][n % 2];
    AWC_TRY(awc_check_box(&box, false));
    return add(maxwell, (awc_source){.kind = AWC_SOURCE_PLANE_WAVE, .span = box, .angle = angle},
               source);
}

double awc_sources_top_frequency(const awc_maxwell *maxwell) {
    double top = 0;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        top = fmax(top, source->waveform.frequency);
    return top;
}

double awc_sources_end(const awc_maxwell *maxwell) {
    double end = 0;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        end = fmax(end, source->end);
    return end;
}

static awc_status start_source(awc_source *source) {
    const awc_model *model = &source->owner->model;
    awc_waveform *waveform = &source->waveform;
    AWC_REQUIRE(
        waveform->shape != AWC_WAVEFORM_UNSET,
        "the source at (%g, %g) has no waveform; set a Gaussian, a continuous one or a callback",
        source->span.at[0][0], source->span.at[0][1]);
    const double index = awc_scene_max_index(model->scene, 2 * AWC_PI * waveform->frequency);
    const double needed = MIN_POINTS_PER_WAVELENGTH * index * waveform->frequency,
                 resolution = 1 / fmax(model->axis[0].spacing, model->axis[1].spacing);
    AWC_REQUIRE(resolution >= needed,
                "the grid cannot resolve a source's frequency of %g at the index %g: it has %g "
                "points per unit, and needs at least %g",
                waveform->frequency, index, resolution, needed);
    AWC_TRY(awc_stepped_frequency(source->owner, waveform->frequency, &waveform->omega));
    source->end = awc_waveform_end(waveform);
    for (int field = 0; field < awc_source_drives(source); field++)
        source->drives[field] = (awc_drive){
            .field = field % AWC_FIELDS, .imaginary = field >= AWC_IMAGINARY, .active = true};
    if (source->kind == AWC_SOURCE_PROFILE)
        return awc_profile_start(source);
    if (source->kind == AWC_SOURCE_BEAM)
        return awc_beam_start(source);
    if (awc_is_sheet(source))
        return awc_sheet_start(source);
    return source->kind == AWC_SOURCE_PLANE_WAVE ? awc_plane_wave_start(source)
                                                 : awc_current_start(source);
}

awc_status awc_sources_start(awc_maxwell *maxwell) {
    awc_model *model = &maxwell->model;
    int64_t count = 0;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        count += awc_source_drives(source);
    model->drives = awc_alloc(&model->context, count, sizeof *model->drives);
    if (!model->drives)
        return AWC_ERROR_MEMORY;
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        source->drives = model->drives + model->drive_count;
        model->drive_count += awc_source_drives(source);
        AWC_TRY(start_source(source));
    }
    return AWC_OK;
}

void awc_sources_stop(awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        awc_plane_wave_stop(source);
        awc_synthesis_stop(source);
        awc_free(&model->context, source->sheet);
        source->sheet = NULL;
        source->in_format_1 = false;
        for (int field = 0; field < AWC_FIELD_PARTS; field++) {
            awc_free(&model->context, source->weights[field]);
            source->weights[field] = NULL;
        }
    }
    for (int64_t d = 0; d < model->drive_count; d++) {
        awc_free(&model->context, model->drives[d].index);
        awc_free(&model->context, model->drives[d].values);
    }
    awc_free(&model->context, model->drives);
}

void awc_sources_destroy(awc_maxwell *maxwell) {
    while (maxwell->sources) {
        awc_source *source = maxwell->sources;
        maxwell->sources = source->next;
        awc_free(&maxwell->model.context, source);
    }
}

void awc_sources_retire(awc_maxwell *maxwell) {
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        const bool rings = source->wave && source->drives->active && awc_plane_wave_rings(source);
        for (int field = 0; field < awc_source_drives(source); field++)
            source->drives[field].active &= rings || maxwell->run.time <= source->end;
    }
}

/* The two parts of a field are driven at the same points. */
static void set_drive(const awc_source *source, int field, double complex value) {
    const awc_drive *drive = source->drives + field;
    const double *real = source->weights[field],
                 *imaginary = source->weights[AWC_IMAGINARY + field];
    for (int64_t i = 0; i < drive->count; i++)
        drive->values[i] = creal(value) * real[i];
    for (int64_t i = 0; i < drive->count && imaginary; i++) {
        drive->values[i] -= cimag(value) * imaginary[i];
        drive[AWC_IMAGINARY].values[i] = cimag(value) * real[i] + creal(value) * imaginary[i];
    }
}

void awc_sources_drive(awc_maxwell *maxwell, awc_group group, double length, double time) {
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        if (!source->drives->active)
            continue;
        if (source->synthesis) {
            awc_synthesis_drive(source, group, time);
            continue;
        }
        if (source->wave) {
            awc_plane_wave_drive(source, group, length, time);
            continue;
        }
        for (int field = 0; field < AWC_FIELDS; field++) {
            if (awc_group_of(field) != group || source->drives[field].count == 0)
                continue;
            set_drive(source, field,
                      source->sheet ? awc_sheet_drive(source, group, length, time)
                                    : awc_source_signal(source, time));
        }
    }
}

static void restore_until(awc_maxwell *maxwell, const awc_source *end) {
    for (awc_source *source = maxwell->sources; source != end; source = source->next)
        if (source->wave)
            awc_plane_wave_restore(source);
        else if (source->sheet)
            awc_sheet_hold(source, true);
}

awc_status awc_sources_hold(awc_maxwell *maxwell) {
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        if (source->sheet)
            awc_sheet_hold(source, false);
        const awc_status status = source->wave ? awc_plane_wave_hold(source) : AWC_OK;
        if (status != AWC_OK) {
            restore_until(maxwell, source->next);
            return status;
        }
    }
    return AWC_OK;
}

void awc_sources_restore(awc_maxwell *maxwell) {
    restore_until(maxwell, NULL);
}

void awc_sources_archive_choices(awc_maxwell *maxwell, awc_archive *archive) {
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        if (source->kind != AWC_SOURCE_PLANE_WAVE)
            continue;
        if (archive->version >= 2)
            awc_archive_flag(archive, &source->in_format_1);
        else
            source->in_format_1 = true;
    }
}

void awc_sources_archive(awc_maxwell *maxwell, awc_archive *archive) {
    for (awc_source *source = maxwell->sources; source; source = source->next) {
        int64_t active = source->drives->active;
        awc_archive_integer(archive, &active, 0, 1);
        for (int field = 0; field < awc_source_drives(source); field++)
            source->drives[field].active = active;
        if (source->wave)
            awc_plane_wave_archive(source, archive);
        if (source->sheet)
            awc_sheet_archive(source, archive);
    }
}

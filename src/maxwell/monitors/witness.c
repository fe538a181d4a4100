/* What the fit of the ring-down works from: the witnesses, and the monitors' latest samples. */
#include "core/memory.h"
#include "maxwell/monitors/ringdown.h"
#include "maxwell/sources/sources.h"

#include <string.h>

enum {
    LEAST_SPAN = 24,
    USUAL_SPAN = 768,
    MOST_SPAN = 4096,
    LEAST_WITNESSES = 64,
    MOST_WITNESSES = 8192
};

/* The histories' bytes: this many for each point of the finest grid, within bounds. */
static const double BYTES_PER_POINT = 1000, LEAST_BYTES = 0x1p24, MOST_BYTES = 0x1p28;

static double grid_points(const awc_model *model) {
    return (double)model->axis[0].cells * (double)model->axis[1].cells;
}

/* Two samples to the shortest period, which is a guess unless all sources are Gaussian. */
static int64_t choose_spacing(const awc_maxwell *maxwell) {
    double band = 0, guess = maxwell->emission.high, spacing = 1e6;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        for (int64_t f = 0; f < spectrum->frequency_count; f++)
            guess = fmax(guess, spectrum->frequencies[f]);
        if (spectrum->every > 1)
            spacing = fmin(spacing, (double)spectrum->every);
    }
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        band = fmax(band, awc_waveform_band(&source->waveform));
    if (maxwell->spectra->every == 1)
        band = 2 * 2 * AWC_PI * guess;
    return (int64_t)fmax(1, band > 0 ? fmin(spacing, AWC_PI / (band * maxwell->run.step)) : 1);
}

/* Where the band is a guess, a monitor keeps another pace than the witnesses. An aliased pole then
 * fails to fit it, and does not pass for a resonance in the band. */
static int64_t spacing_of(const awc_spectrum *spectrum, int64_t spacing) {
    if (spectrum->every == 1)
        return spacing > 1 ? spacing - 1 : 1;
    return spacing > spectrum->every ? spacing / spectrum->every * spectrum->every
                                     : spectrum->every;
}

static awc_status choose_span(const awc_maxwell *maxwell, int64_t spacing, int64_t *span) {
    const awc_model *model = &maxwell->model;
    double per_row = 0;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        per_row += sizeof(double) *
                   (double)(spectrum->width * spectrum->channels * spectrum->parts) *
                   (double)spacing / (double)spacing_of(spectrum, spacing);
    const double least = per_row * (double)awc_history_capacity(LEAST_SPAN);
    if (least > (double)model->memory_limit)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "completing the spectra needs %.0f bytes, but the memory limit is %" PRId64
                        "; give the monitors fewer points, or run until the field has decayed",
                        least, model->memory_limit);
    const double bytes = fmin(fmax(LEAST_BYTES, BYTES_PER_POINT * grid_points(model)),
                              fmin(MOST_BYTES, (double)model->memory_limit / 4));
    /* Only a long stretch pins poles down through the noise of regridding or of single precision,
     * but it is dear. */
    const double most = model->grid == AWC_GRID_FULL && !model->single
                            ? USUAL_SPAN
                            : fmax(USUAL_SPAN, fmin(MOST_SPAN, grid_points(model) / 8));
    *span = (int64_t)fmax(LEAST_SPAN, fmin(most, 0.8 * bytes / per_row));
    return AWC_OK;
}

/* An additive sequence by the plastic number covers the domain evenly, and has no rows for a guide
 * to run between. On points of the two finest levels a witness needs no interpolation. */
static void place_witnesses(const awc_model *model, awc_ringdown *ringdown) {
    static const double strides[2] = {0.7548776662466927, 0.5698402909980532};
    ringdown->area = 1 / (double)ringdown->count;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model->axis + a;
        const double length = axis->edge[1] - axis->edge[0];
        ringdown->area *= length;
        for (int64_t i = 0; i < ringdown->count; i++) {
            const double at = axis->edge[0] + length * fmod(0.5 + strides[a] * (double)i, 1);
            ringdown->positions[i][a] =
                fmax(0, fmin(2 * round((at - axis->origin) / axis->spacing / 2),
                             (double)(axis->cells - 1)));
        }
    }
}

static awc_status create_parts(awc_maxwell *maxwell, int64_t spacing) {
    const awc_context *context = &maxwell->model.context;
    awc_ringdown *ringdown = maxwell->ringdown;
    ringdown->positions = awc_alloc(context, ringdown->count, sizeof *ringdown->positions);
    ringdown->values = awc_alloc(context, ringdown->count, sizeof *ringdown->values);
    if (!ringdown->positions || !ringdown->values)
        return AWC_ERROR_MEMORY;
    place_witnesses(&maxwell->model, ringdown);
    AWC_TRY(awc_history_create(context, ringdown->span, AWC_WITNESS_SKETCH, spacing,
                               &ringdown->history));
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        const int64_t own = spacing_of(spectrum, spacing),
                      rows = ringdown->span * spacing / own + 2;
        const int64_t channels = spectrum->channels;
        AWC_TRY(awc_history_create(context, rows, spectrum->parts * channels * spectrum->width, own,
                                   &spectrum->history));
        AWC_TRY(awc_history_create(context, rows, channels * AWC_CHANNEL_SKETCH, own,
                                   &spectrum->sketch));
    }
    return AWC_OK;
}

static awc_status create(awc_maxwell *maxwell, int64_t spacing, int64_t span) {
    const double count = 3 * sqrt(grid_points(&maxwell->model));
    maxwell->ringdown = awc_alloc(&maxwell->model.context, 1, sizeof *maxwell->ringdown);
    if (!maxwell->ringdown)
        return AWC_ERROR_MEMORY;
    *maxwell->ringdown =
        (awc_ringdown){.span = span,
                       .count = (int64_t)fmax(LEAST_WITNESSES, fmin(MOST_WITNESSES, count)),
                       .completed_at = -1};
    const awc_status status = create_parts(maxwell, spacing);
    if (status != AWC_OK)
        awc_ringdown_stop(maxwell);
    return status;
}

awc_status awc_ringdown_start(awc_maxwell *maxwell) {
    if (maxwell->ringdown)
        return AWC_OK;
    const int64_t spacing = choose_spacing(maxwell);
    int64_t span = 0;
    AWC_TRY(choose_span(maxwell, spacing, &span));
    return create(maxwell, spacing, span);
}

void awc_ringdown_stop(awc_maxwell *maxwell) {
    const awc_context *context = &maxwell->model.context;
    awc_ringdown *ringdown = maxwell->ringdown;
    if (!ringdown)
        return;
    awc_ringdown_drop(maxwell);
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        awc_history_destroy(context, &spectrum->history);
        awc_history_destroy(context, &spectrum->sketch);
    }
    awc_history_destroy(context, &ringdown->history);
    awc_free(context, ringdown->positions);
    awc_free(context, ringdown->values);
    awc_free(context, ringdown);
    maxwell->ringdown = NULL;
}

awc_status awc_ringdown_make_room(awc_maxwell *maxwell) {
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        if (!spectrum->completed)
            spectrum->completed =
                awc_alloc(&maxwell->model.context, awc_spectrum_rows(spectrum) * spectrum->width,
                          sizeof(double));
        if (!spectrum->completed) {
            awc_ringdown_drop(maxwell);
            return AWC_ERROR_MEMORY;
        }
    }
    maxwell->ringdown->completed_at = maxwell->run.steps;
    return AWC_OK;
}

void awc_ringdown_drop(awc_maxwell *maxwell) {
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        awc_free(&maxwell->model.context, spectrum->completed);
        spectrum->completed = NULL;
    }
    maxwell->ringdown->completed_at = -1;
}

/* A plane wave lasts longer, but the witnesses see it cross its box as they see any pulse. */
double awc_ringdown_onset(const awc_maxwell *maxwell) {
    double end = 0;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        end = fmax(end, awc_waveform_end(&source->waveform));
    return end;
}

static bool is_due(const awc_maxwell *maxwell, const awc_history *history) {
    return maxwell->run.steps % history->spacing == 0 && maxwell->run.steps > history->latest &&
           maxwell->run.time > awc_ringdown_onset(maxwell);
}

/* Either part of a complex field has all of its poles, and half of its transform. So where a part
 * stands for the whole, it counts twice. */
static void count_for_parts(int parts, double *values, int64_t count) {
    for (int64_t i = 0; i < count && parts == 2; i++)
        values[i] *= 2;
}

/* Of a complex field, half of them see the imaginary part. */
static awc_status sample_witnesses(const awc_maxwell *maxwell, const awc_ringdown *ringdown) {
    const int parts = awc_model_parts(&maxwell->model);
    for (int part = 0; part < parts; part++) {
        const int64_t first = ringdown->count * part / parts,
                      end = ringdown->count * (part + 1) / parts;
        AWC_TRY(maxwell->ops->sample(maxwell->engine, part * AWC_IMAGINARY + AWC_U, end - first,
                                     (const double(*)[2])ringdown->positions + first,
                                     ringdown->values + first));
    }
    count_for_parts(parts, ringdown->values, ringdown->count);
    return AWC_OK;
}

awc_status awc_ringdown_record(awc_maxwell *maxwell) {
    awc_ringdown *ringdown = maxwell->ringdown;
    if (!ringdown)
        return AWC_OK;
    if (ringdown->completed_at >= 0 && ringdown->completed_at != maxwell->run.steps)
        awc_ringdown_drop(maxwell);
    if (!is_due(maxwell, &ringdown->history))
        return AWC_OK;
    AWC_TRY(sample_witnesses(maxwell, ringdown));
    awc_sketch(ringdown->values, ringdown->count,
               awc_history_append(&ringdown->history, maxwell->run.steps), AWC_WITNESS_SKETCH);
    return AWC_OK;
}

void awc_ringdown_keep(awc_spectrum *spectrum, const double *const rows[2]) {
    const awc_maxwell *maxwell = spectrum->owner;
    if (!maxwell->ringdown || !is_due(maxwell, &spectrum->history))
        return;
    double *kept = awc_history_append(&spectrum->history, maxwell->run.steps);
    double *sketch = awc_history_append(&spectrum->sketch, maxwell->run.steps);
    for (int64_t channel = 0; channel < spectrum->channels; channel++) {
        for (int64_t part = 0; part < spectrum->parts; part++)
            memcpy(kept + (part * spectrum->channels + channel) * spectrum->width,
                   rows[channel] + part * spectrum->width, (size_t)spectrum->points * sizeof *kept);
        awc_sketch(rows[channel], spectrum->points, sketch + channel * AWC_CHANNEL_SKETCH,
                   AWC_CHANNEL_SKETCH);
    }
    count_for_parts(spectrum->parts, sketch, spectrum->sketch.samples.width);
}

static awc_status archive_completed(awc_maxwell *maxwell, awc_archive *archive) {
    awc_ringdown *ringdown = maxwell->ringdown;
    bool completed = ringdown->completed_at >= 0;
    awc_archive_flag(archive, &completed);
    if (!completed || archive->status != AWC_OK)
        return archive->status;
    AWC_TRY(awc_ringdown_make_room(maxwell));
    awc_archive_real(archive, &ringdown->error, 0, INFINITY);
    awc_archive_real(archive, &ringdown->tolerance, 0, 1);
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        awc_archive_doubles(archive, spectrum->completed,
                            awc_spectrum_rows(spectrum) * spectrum->width);
    return archive->status;
}

awc_status awc_ringdown_archive(awc_maxwell *maxwell, awc_archive *archive) {
    if (archive->version < 2 || !maxwell->spectra)
        return archive->status;
    const int64_t now = maxwell->run.steps;
    int64_t span = maxwell->ringdown ? maxwell->ringdown->span : 0;
    awc_archive_integer(archive, &span, 0, MOST_SPAN);
    if (span == 0 || archive->status != AWC_OK)
        return archive->status;
    if (span < LEAST_SPAN)
        return awc_archive_reject(archive, "its histories are too short");
    if (!maxwell->ringdown)
        AWC_TRY(create(maxwell, choose_spacing(maxwell), span));
    awc_archive_integer(archive, &maxwell->ringdown->next_fit, 0, INT64_MAX);
    awc_history_archive(&maxwell->ringdown->history, now, archive);
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        awc_history_archive(&spectrum->history, now, archive);
        awc_history_archive(&spectrum->sketch, now, archive);
    }
    return archive_completed(maxwell, archive);
}

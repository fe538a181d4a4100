/* Running Fourier transforms: adding the monitors, and placing their points. */
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/ringdown.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

#include <string.h>

/* The rule in flux.c needs this many intervals. */
enum { LEAST_INTERVALS = 10 };

static awc_status add(awc_maxwell *maxwell, awc_spectrum described, const double *frequencies,
                      awc_spectrum **spectrum) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_TRY(awc_check_frequencies(described.frequency_count, frequencies));
    const size_t bytes = (size_t)described.frequency_count * sizeof *frequencies;
    awc_spectrum *added = awc_alloc(&maxwell->model.context, 1, sizeof *added + 7 * bytes);
    if (!added)
        return AWC_ERROR_MEMORY;
    *added = described;
    added->owner = maxwell;
    added->frequencies = memcpy(added + 1, frequencies, bytes);
    added->omegas = added->frequencies + described.frequency_count;
    added->turns = (double(*)[2])(added->omegas + 2 * described.frequency_count);
    awc_spectrum **last = &maxwell->spectra;
    while (*last)
        last = &(*last)->next;
    *spectrum = *last = added;
    return AWC_OK;
}

awc_status awc_maxwell_add_fourier(awc_maxwell *maxwell, awc_component component, double x0,
                                   double z0, double x1, double z1, int64_t nx, int64_t nz,
                                   const double *frequencies, int64_t count,
                                   awc_fourier **fourier) {
    AWC_HOLD_TRAPS;
    const awc_spectrum described = {.kind = AWC_SPECTRUM_GRID,
                                    .component = component,
                                    .span = {{{x0, z0}, {x1, z1}}},
                                    .count = {nx, nz},
                                    .frequency_count = count};
    awc_spectrum *added = NULL;
    AWC_REQUIRE_POINTER(fourier);
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    AWC_TRY(awc_check_box(&described.span, true));
    AWC_TRY(awc_check_strides(nx, nz, 1, 1));
    AWC_TRY(add(maxwell, described, frequencies, &added));
    *fourier = (awc_fourier *)added;
    return AWC_OK;
}

static awc_status add_flux(awc_maxwell *maxwell, awc_spectrum_kind kind, awc_span span,
                           int64_t count, const double *frequencies, awc_flux **flux) {
    awc_spectrum *added = NULL;
    AWC_REQUIRE(flux, "flux is NULL; it must receive the new monitor");
    AWC_TRY(kind == AWC_SPECTRUM_LINE ? awc_check_line(&span) : awc_check_box(&span, false));
    AWC_TRY(add(maxwell, (awc_spectrum){.kind = kind, .span = span, .frequency_count = count},
                frequencies, &added));
    *flux = (awc_flux *)added;
    return AWC_OK;
}

awc_status awc_maxwell_add_flux_line(awc_maxwell *maxwell, double x0, double z0, double x1,
                                     double z1, const double *frequencies, int64_t count,
                                     awc_flux **flux) {
    AWC_HOLD_TRAPS;
    return add_flux(maxwell, AWC_SPECTRUM_LINE, (awc_span){{{x0, z0}, {x1, z1}}}, count,
                    frequencies, flux);
}

awc_status awc_maxwell_add_flux_box(awc_maxwell *maxwell, double x0, double z0, double x1,
                                    double z1, const double *frequencies, int64_t count,
                                    awc_flux **flux) {
    AWC_HOLD_TRAPS;
    return add_flux(maxwell, AWC_SPECTRUM_BOX, (awc_span){{{x0, z0}, {x1, z1}}}, count, frequencies,
                    flux);
}

awc_span awc_spectrum_line(const awc_span *span, awc_spectrum_kind kind, int n) {
    awc_span line = *span;
    for (int end = 0; end < 2 && kind == AWC_SPECTRUM_BOX; end++) {
        const int corner = (n + end) % 4;
        line.at[end][0] = span->at[corner == 1 || corner == 2][0];
        line.at[end][1] = span->at[corner >= 2][1];
    }
    return line;
}

static void lay_out_lines(awc_spectrum *spectrum, const awc_span *cells, const int64_t count[2]) {
    spectrum->line_count = awc_spectrum_count_lines(spectrum);
    spectrum->channels = spectrum->line_count ? 2 : 1;
    spectrum->points = count[0] * count[1];
    for (int n = 0; n < spectrum->line_count; n++) {
        const awc_span line = awc_spectrum_line(cells, spectrum->kind, n);
        spectrum->lines[n].span = awc_spectrum_line(&spectrum->span, spectrum->kind, n);
        spectrum->lines[n].first = spectrum->points;
        spectrum->lines[n].count =
            (int64_t)fmax(LEAST_INTERVALS, ceil(awc_span_length(&line) - 1e-6)) + 1;
        spectrum->points += spectrum->lines[n].count;
    }
}

static void place_points(awc_spectrum *spectrum, const awc_span *cells, const int64_t count[2]) {
    for (int64_t i = 0; i < count[0] * count[1]; i++)
        awc_span_point(cells, count, i, spectrum->positions[i]);
    for (int n = 0; n < spectrum->line_count; n++) {
        const awc_span line = awc_spectrum_line(cells, spectrum->kind, n);
        for (int64_t i = 0; i < spectrum->lines[n].count; i++)
            awc_span_along(&line, (double)i / (double)(spectrum->lines[n].count - 1),
                           spectrum->positions[spectrum->lines[n].first + i]);
    }
}

/* As few samples as keep everything that the sources emit from aliasing onto `omega`. */
static int64_t sample_interval(const awc_maxwell *maxwell, double omega) {
    const awc_model *model = &maxwell->model;
    if (!maxwell->sources || awc_model_has_initial(model))
        return 1;
    double band = omega;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        band = fmax(band, awc_waveform_band(&source->waveform));
    return (int64_t)fmax(1, fmin(1e6, 0.9 * 2 * AWC_PI / ((band + omega) * maxwell->run.step)));
}

static void set_turns(awc_spectrum *spectrum) {
    const double interval = (double)spectrum->every * spectrum->owner->run.step;
    for (int64_t f = 0; f < spectrum->transforms; f++) {
        spectrum->turns[f][0] = cos(spectrum->omegas[f] * interval);
        spectrum->turns[f][1] = sin(spectrum->omegas[f] * interval);
    }
}

static awc_status make_room(awc_spectrum *spectrum) {
    const awc_model *model = &spectrum->owner->model;
    spectrum->width = awc_padded(spectrum->points);
    spectrum->batch = (int)fmin(AWC_MAX_BATCH, (double)spectrum->frequency_count);
    spectrum->waiting = 0;
    spectrum->parts = awc_model_parts(model);
    const int64_t sample_rows = spectrum->channels * spectrum->batch * spectrum->parts + 1;
    const double bytes = sizeof(double) * (double)spectrum->width *
                         (double)(awc_spectrum_rows(spectrum) + sample_rows + 2);
    if (bytes > (double)model->memory_limit)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "a monitor needs %.0f bytes, but the memory limit is %" PRId64
                        "; give it fewer points or frequencies",
                        bytes, model->memory_limit);
    spectrum->positions = awc_alloc(&model->context, spectrum->points, sizeof *spectrum->positions);
    spectrum->samples = awc_alloc(&model->context, sample_rows * spectrum->width, sizeof(double));
    spectrum->sums =
        awc_alloc(&model->context, awc_spectrum_rows(spectrum) * spectrum->width, sizeof(double));
    return spectrum->positions && spectrum->samples && spectrum->sums ? AWC_OK : AWC_ERROR_MEMORY;
}

/* A gradient is the grid's own, so the zone is kept at the finest level. That region follows the
 * caller's in their array, and is no part of the description. */
static awc_status spread_over_zone(const awc_spectrum *spectrum, awc_span *cells,
                                   int64_t count[2]) {
    awc_settings *settings = &spectrum->owner->settings;
    awc_model *model = &spectrum->owner->model;
    const awc_design_zone *zone = spectrum->zone;
    const bool first = !awc_scene_has_zone(model->scene, zone);
    if (first)
        AWC_TRY(awc_scene_add_zone(model->scene, ((const awc_span *)cells)->at, spectrum->zone));
    awc_region region = {.lowest = model->max_level, .highest = model->max_level};
    for (int a = 0; a < 2; a++) {
        cells->at[0][a] = (double)zone->low[a];
        cells->at[1][a] = (double)zone->high[a];
        count[a] = model->te || spectrum->component == AWC_EX ? awc_zone_points(zone, a) : 1;
        region.low[a] = model->axis[a].origin + cells->at[0][a] * model->axis[a].spacing;
        region.high[a] = model->axis[a].origin + cells->at[1][a] * model->axis[a].spacing;
    }
    if (!first)
        return AWC_OK;
    AWC_TRY(awc_reserve(&model->context, &settings->regions, &settings->region_capacity,
                        model->region_count + 1, sizeof region));
    settings->regions[model->region_count++] = region;
    model->regions = settings->regions;
    return AWC_OK;
}

/* Points and lines have them. On an area they would cost more than the run. */
static awc_status add_taps(awc_spectrum *spectrum) {
    const bool area = spectrum->count[0] > 1 && spectrum->count[1] > 1;
    for (int64_t i = 0; i < spectrum->points && spectrum->kind == AWC_SPECTRUM_GRID && !area; i++) {
        double point[2];
        awc_span_point(&spectrum->span, spectrum->count, i, point);
        AWC_TRY(awc_taps_add(spectrum->owner,
                             spectrum->at_source ? AWC_POINT_SOURCE : AWC_POINT_READ,
                             awc_component_field(spectrum->component), point, i, &spectrum->taps));
    }
    return AWC_OK;
}

static awc_status start_spectrum(awc_spectrum *spectrum) {
    const awc_model *model = &spectrum->owner->model;
    awc_span cells;
    double top = 0;
    int64_t count[2] = {spectrum->count[0], spectrum->count[1]};
    if (spectrum->kind == AWC_SPECTRUM_GRID && !spectrum->zone)
        AWC_TRY(awc_check_component(model, spectrum->component));
    AWC_TRY(awc_locate_span(model, "a monitor", &spectrum->span, &cells));
    if (spectrum->zone)
        AWC_TRY(spread_over_zone(spectrum, &cells, count));
    const int64_t given = spectrum->frequency_count;
    spectrum->transforms = model->frequency_error > 0 && !spectrum->zone ? 2 * given : given;
    for (int64_t f = 0; f < spectrum->transforms; f++) {
        const double frequency = spectrum->frequencies[f % given];
        AWC_TRY(awc_stepped_frequency(
            spectrum->owner, f < given ? frequency : frequency * (1 - model->frequency_error),
            spectrum->omegas + f));
        top = fmax(top, spectrum->omegas[f]);
    }
    spectrum->every = sample_interval(spectrum->owner, top);
    set_turns(spectrum);
    lay_out_lines(spectrum, &cells, count);
    AWC_TRY(make_room(spectrum));
    place_points(spectrum, &cells, count);
    return spectrum->zone ? AWC_OK : add_taps(spectrum);
}

awc_status awc_spectra_start(awc_maxwell *maxwell) {
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        AWC_TRY(start_spectrum(spectrum));
    return AWC_OK;
}

/* The interval is stored because the initial fields, which a restart may leave out, bear on it. */
void awc_spectra_archive(awc_maxwell *maxwell, awc_archive *archive) {
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        int64_t count = awc_spectrum_rows(spectrum) * spectrum->points;
        awc_spectrum_flush(spectrum);
        awc_archive_integer(archive, &spectrum->every, 1, INT32_MAX);
        set_turns(spectrum);
        awc_archive_integer(archive, &count, count, count);
        for (int64_t row = 0; row < awc_spectrum_rows(spectrum); row++)
            awc_archive_doubles(archive, spectrum->sums + row * spectrum->width, spectrum->points);
    }
    archive->status = awc_ringdown_archive(maxwell, archive);
}

void awc_spectra_stop(awc_maxwell *maxwell) {
    awc_ringdown_stop(maxwell);
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        awc_free(&maxwell->model.context, spectrum->positions);
        awc_free(&maxwell->model.context, spectrum->samples);
        awc_free(&maxwell->model.context, spectrum->sums);
        awc_taps_release(&maxwell->model.context, &spectrum->taps);
        spectrum->positions = NULL;
        spectrum->samples = spectrum->sums = NULL;
    }
}

void awc_spectra_destroy(awc_maxwell *maxwell) {
    while (maxwell->spectra) {
        awc_spectrum *spectrum = maxwell->spectra;
        maxwell->spectra = spectrum->next;
        awc_free(&maxwell->model.context, spectrum->derivatives);
        awc_free(&maxwell->model.context, spectrum->gradient);
        awc_free(&maxwell->model.context, spectrum);
    }
}

#include "maxwell/sources/synthesis.h"
#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

/* A Gaussian's series reaches this many bandwidths, in radians, to each side of its carrier. */
static const double REACH = 5.2;
/* A series is long enough if its drives are below this share of their peak in the period's seventh
 * eighth. The last eighth holds what comes before t = 0. */
static const double QUIET = 3e-5;
/* What is cut off at either end is warned of above this share. */
static const double MOST_CUT = 1e-3;
enum { ENOUGH_HARMONICS = 512, MOST_HARMONICS = 1 << 14 };

static const awc_context *context_of(const awc_source *source) {
    return &source->owner->model.context;
}

double awc_harmonic_omega(const awc_source *source, int64_t m) {
    const double omega = source->synthesis->first + (double)m * source->synthesis->spacing,
                 step = source->owner->run.step;
    return source->owner->model.fourth ? omega : 2 * sin(omega * step / 2) / step;
}

awc_status awc_synthesis_add_panel(awc_source *source, int field, int64_t rows, int64_t columns,
                                   awc_panel **panel) {
    const awc_context *context = context_of(source);
    const int64_t count = source->synthesis->count;
    AWC_TRY(awc_model_check_memory(&source->owner->model,
                                   (16 * (double)count + 24 * (double)rows) * (double)columns));
    awc_panel *made = *panel = source->synthesis->panels + source->synthesis->panel_count++;
    *made = (awc_panel){.field = field, .rows = rows, .columns = columns};
    made->index = awc_alloc(context, rows * columns, sizeof *made->index);
    made->slots = awc_alloc(context, rows * columns, sizeof *made->slots);
    made->across = awc_alloc(context, count * rows, sizeof *made->across);
    made->along = awc_alloc(context, (2 * count + 1) * columns, sizeof *made->along);
    return made->index && made->slots && made->across && made->along ? AWC_OK : AWC_ERROR_MEMORY;
}

static int compare_points(const void *first, const void *second) {
    const int64_t *a = first, *b = second;
    const int axis = a[1] != b[1];
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

/* Sorts points and drops repeats. Returns how many are left. */
static int64_t keep_distinct(int64_t (*index)[2], int64_t count) {
    int64_t kept = 0;
    if (count > 0)
        qsort(index, (size_t)count, sizeof *index, compare_points);
    for (int64_t i = 0; i < count; i++)
        if (kept == 0 || compare_points(index[kept - 1], index[i]) != 0)
            memmove(index[kept++], index[i], sizeof *index);
    return kept;
}

static int64_t find_point(int64_t (*index)[2], int64_t count, const int64_t point[2]) {
    return (int64_t(*)[2])bsearch(point, index, (size_t)count, sizeof *index, compare_points) -
           index;
}

/* Lists the grid points that currents are spread to. `*index` is freed also after a failure. */
static awc_status list_reached(const awc_model *model, int field, int64_t count,
                               const double (*positions)[2], int64_t (**index)[2], int64_t *found) {
    int64_t capacity = 0;
    awc_spread spread;
    for (int64_t i = 0; i < count; i++) {
        AWC_TRY(awc_current_spread(model, field, positions[i], &spread));
        AWC_TRY(awc_reserve(&model->context, index, &capacity, *found + spread.count + 1,
                            sizeof **index));
        memcpy(*index + *found, spread.index, (size_t)spread.count * sizeof **index);
        *found += spread.count;
    }
    *found = keep_distinct(*index, *found);
    return AWC_OK;
}

awc_status awc_synthesis_add_currents(awc_source *source, int field, int64_t count,
                                      const double (*positions)[2], double scale,
                                      const double complex *strengths) {
    const awc_model *model = &source->owner->model;
    int64_t(*index)[2] = NULL, found = 0;
    awc_panel *panel = NULL;
    awc_spread spread;
    awc_status status =
        scale == 0 ? AWC_OK : list_reached(model, field, count, positions, &index, &found);
    if (status == AWC_OK && found > 0)
        status = awc_synthesis_add_panel(source, field, 1, found, &panel);
    if (status == AWC_OK && found > 0)
        memcpy(panel->index, index, (size_t)found * sizeof *index);
    awc_free(&model->context, index);
    if (status != AWC_OK || !panel)
        return status;
    for (int64_t m = 0; m < source->synthesis->count; m++)
        panel->across[m] = scale;
    for (int64_t i = 0; i < count; i++) {
        AWC_TRY(awc_current_spread(model, field, positions[i], &spread));
        for (int n = 0; n < spread.count; n++) {
            const int64_t column = find_point(panel->index, found, spread.index[n]);
            for (int64_t m = 0; m < source->synthesis->count; m++)
                awc_panel_add(panel, m, column, spread.weights[n] * strengths[m * count + i]);
        }
    }
    return AWC_OK;
}

/* Gives a field's drive the points of its panels, which may overlap. */
static awc_status make_drive(awc_source *source, int field) {
    awc_panel *panels = source->synthesis->panels, *end = panels + source->synthesis->panel_count;
    awc_drive *drive = source->drives + field;
    int64_t count = 0;
    for (const awc_panel *p = panels; p < end; p++)
        count += p->field == drive->field ? p->rows * p->columns : 0;
    AWC_TRY(awc_drive_allocate(context_of(source), drive, count));
    count = 0;
    for (const awc_panel *p = panels; p < end; p++)
        for (int64_t i = 0; p->field == drive->field && i < p->rows * p->columns; i++)
            memcpy(drive->index[count++], p->index[i], sizeof *p->index);
    drive->count = keep_distinct(drive->index, count);
    for (const awc_panel *p = panels; p < end; p++)
        for (int64_t i = 0; p->field == drive->field && i < p->rows * p->columns; i++)
            p->slots[i] = find_point(drive->index, drive->count, p->index[i]);
    return AWC_OK;
}

/* Adds the real part of `factor` times a panel's sum of harmonics to a drive. */
static void add_panel(const awc_synthesis *synthesis, const awc_panel *panel, double complex factor,
                      double *values) {
    const int64_t columns = panel->columns;
    double *restrict sums = panel->along + 2 * synthesis->count * columns;
    for (int64_t row = 0; row < panel->rows; row++) {
        memset(sums, 0, (size_t)columns * sizeof *sums);
        for (int64_t m = 0; m < synthesis->count; m++) {
            const double complex c =
                factor * synthesis->signals[m] * panel->across[m * panel->rows + row];
            const double *real = panel->along + 2 * m * columns, *imaginary = real + columns;
            for (int64_t i = 0; i < columns; i++)
                sums[i] += creal(c) * real[i] - cimag(c) * imaginary[i];
        }
        for (int64_t i = 0; i < columns; i++)
            values[panel->slots[row * columns + i]] += sums[i];
    }
}

void awc_synthesis_drive(awc_source *source, awc_group group, double time) {
    const awc_synthesis *synthesis = source->synthesis;
    if (synthesis->set_signals)
        synthesis->set_signals(source, time);
    else if (synthesis->spacing == 0)
        synthesis->signals[0] = awc_waveform_analytic(&source->waveform, time);
    for (int64_t m = 0; m < synthesis->count && synthesis->spacing > 0; m++)
        synthesis->signals[m] =
            (time <= source->end) * synthesis->coefficients[m] *
            cexp(-I * ((synthesis->first + (double)m * synthesis->spacing) * time));
    for (awc_drive *d = source->drives; d < source->drives + awc_source_drives(source); d++) {
        if (awc_group_of(d->field) != group || d->count == 0)
            continue;
        memset(d->values, 0, (size_t)d->count * sizeof *d->values);
        for (int n = 0; n < synthesis->panel_count; n++)
            if (synthesis->panels[n].field == d->field)
                add_panel(synthesis, synthesis->panels + n, d->imaginary ? -I : 1, d->values);
    }
}

void awc_synthesis_stop(awc_source *source) {
    awc_synthesis *synthesis = source->synthesis;
    for (int n = 0; synthesis && n < synthesis->panel_count; n++) {
        awc_free(context_of(source), synthesis->panels[n].index);
        awc_free(context_of(source), synthesis->panels[n].slots);
        awc_free(context_of(source), synthesis->panels[n].across);
        awc_free(context_of(source), synthesis->panels[n].along);
    }
    awc_free(context_of(source), synthesis);
    source->synthesis = NULL;
}

awc_status awc_synthesis_build(awc_source *source, awc_synthesis harmonics,
                               awc_panels_fn add_panels, const void *data) {
    awc_synthesis_stop(source);
    for (awc_drive *d = source->drives; d < source->drives + awc_source_drives(source); d++) {
        awc_free(context_of(source), d->index);
        awc_free(context_of(source), d->values);
        *d = (awc_drive){.field = d->field, .imaginary = d->imaginary, .active = true};
    }
    awc_synthesis *made = source->synthesis = awc_alloc(
        context_of(source), 1, sizeof *made + 2 * (size_t)harmonics.count * sizeof(double complex));
    if (!made)
        return AWC_ERROR_MEMORY;
    *made = harmonics;
    made->coefficients = (double complex *)(made + 1);
    made->signals = made->coefficients + made->count;
    AWC_TRY(add_panels(source, data));
    for (int field = 0; field < awc_source_drives(source); field++)
        AWC_TRY(make_drive(source, field));
    return AWC_OK;
}

awc_status awc_synthesis_start(awc_source *source, awc_panels_fn add_panels, const void *data) {
    return awc_synthesis_build(source, (awc_synthesis){.count = 1, .first = source->waveform.omega},
                               add_panels, data);
}

/* A Gaussian is smooth and fades at both ends, so the midpoint rule gives its transform. */
static void expand_pulse(const awc_source *source) {
    const awc_synthesis *synthesis = source->synthesis;
    const awc_waveform *waveform = &source->waveform;
    const int64_t samples = (int64_t)ceil(waveform->duration * awc_waveform_band(waveform));
    const double interval = waveform->duration / (double)samples;
    for (int64_t n = 0; n < samples; n++) {
        const double time = ((double)n + 0.5) * interval;
        const double complex turn = cexp(I * (synthesis->spacing * time));
        double complex term = synthesis->spacing / AWC_PI * interval *
                              awc_waveform_at(waveform, time) * cexp(I * (synthesis->first * time));
        for (int64_t m = 0; m < synthesis->count; m++, term *= turn)
            synthesis->coefficients[m] += term;
    }
}

static double largest_drive(awc_source *source, double time) {
    const awc_drive *drive = source->drives + AWC_U;
    double most = 0;
    awc_synthesis_drive(source, AWC_GROUP_U, time);
    for (int64_t i = 0; i < drive->count; i++)
        most = fmax(most, fabs(drive->values[i]));
    return most;
}

/* Ends the source where its drives have faded. Gives the shares of their peak that they have at the
 * start, and late in the period. */
static void find_end(awc_source *source, double period, double cut[2]) {
    const int64_t samples = 2 * source->synthesis->count;
    const double interval = 0.875 * period / (double)samples;
    double peak = 0, end = 0;
    source->end = period;
    cut[0] = largest_drive(source, 0);
    cut[1] = 0;
    for (int64_t n = 0; n < samples; n++) {
        const double time = (double)n * interval, value = largest_drive(source, time);
        peak = fmax(peak, value);
        end = value > QUIET / 3 * peak ? time + 2 * interval : end;
        cut[1] = time >= 0.75 * period ? fmax(cut[1], value) : 0;
    }
    for (int n = 0; n < 2 && peak > 0; n++)
        cut[n] /= peak;
    source->end = fmax(end, source->waveform.duration);
}

awc_status awc_synthesis_start_series(awc_source *source, const char *what, double delay,
                                      awc_panels_fn add_panels, const void *data) {
    const awc_waveform *waveform = &source->waveform;
    AWC_REQUIRE(waveform->shape != AWC_WAVEFORM_CALLBACK,
                "%s has a callback waveform; it needs a Gaussian or a continuous one", what);
    if (waveform->shape == AWC_WAVEFORM_CONTINUOUS)
        return awc_synthesis_start(source, add_panels, data);
    const double reach = REACH / awc_gaussian_width(waveform),
                 low = fmax(0, waveform->omega - reach),
                 high = fmin(waveform->omega + reach, AWC_PI / source->owner->run.step);
    double period = (waveform->duration + delay) / 0.75, cut[2] = {0, 1}, count = 0;
    while (cut[1] > QUIET && count < ENOUGH_HARMONICS) {
        const double spacing = 2 * AWC_PI / period;
        count = ceil((high - low) / spacing);
        if (!(count <= MOST_HARMONICS))
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "%s needs %g frequencies for its delay of %g; the limit is %d, so "
                            "narrow its band",
                            what, count, delay, MOST_HARMONICS);
        const awc_synthesis series = {
            .count = (int64_t)count, .first = low + spacing / 2, .spacing = spacing};
        AWC_TRY(awc_synthesis_build(source, series, add_panels, data));
        expand_pulse(source);
        find_end(source, period, cut);
        period *= 2;
    }
    if (fmax(cut[0], cut[1]) > MOST_CUT)
        awc_warn(&source->owner->model, AWC_WARNING_SHORT_PULSE,
                 "%s has %.1e of its peak as it starts and %.1e as it ends, so its spectrum is off "
                 "by as much; narrow its band",
                 what, cut[0], cut[1]);
    return AWC_OK;
}

double awc_synthesis_unit_field(const awc_source *source) {
    const awc_panel *panel = source->synthesis->panels;
    double most = 0;
    for (int64_t i = 0; i < 2 * panel->columns; i++)
        most = fmax(most, fabs(panel->along[i]));
    return source->kind == AWC_SOURCE_PROFILE ? most * source->owner->model.axis[0].spacing : 1;
}

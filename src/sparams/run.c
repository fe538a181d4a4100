#include "sparams/run.h"
#include "awc/monitor.h"
#include "awc/readout.h"
#include "awc/source.h"
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/sources/broadband.h"

#include <math.h>
#include <stdio.h>

/* The share of the tolerance that stopping early may cost an amplitude. */
static const double TRUNCATION = 0.05;
enum { STEPS_PER_REPORT = 16 };

/* A weaker part of a channel is not worth a source. */
static const double WEAK = 0.05;

/* Any mix of the line's modes would serve, since what comes in is measured. One near the channel's
 * own keeps the runs apart. */
static awc_status launch(awc_maxwell *maxwell, const awc_plan *plan, const awc_channel *channel,
                         double distance) {
    const awc_device *device = plan->device;
    const int64_t n = channel->line->lead.modes;
    int64_t k = 0;
    for (int64_t i = 1; i < device->frequency_count; i++)
        if (fabs(device->frequencies[i] - plan->frequency) <
            fabs(device->frequencies[k] - plan->frequency))
            k = i;
    double line[2][2];
    awc_channel_line(channel, distance, line);
    for (int64_t j = 0; j < n; j++) {
        const double weight = channel->line->weights[(k * n + channel->row) * n + j];
        awc_source *source = NULL;
        if (fabs(weight) * sqrt((double)n) < WEAK)
            continue;
        AWC_TRY(awc_maxwell_add_mode_source(maxwell, line[0][0], line[0][1], line[1][0], line[1][1],
                                            channel->line->numbers[k * n + j], &source));
        AWC_TRY(awc_source_set_gaussian(source, plan->frequency, plan->bandwidth));
        AWC_TRY(awc_source_set_amplitude(source, weight, 0));
        AWC_TRY(awc_source_broaden(source, device->band[0], device->band[1], plan->profiles));
    }
    return AWC_OK;
}

static awc_status set_up(awc_maxwell *maxwell, const awc_plan *plan, const awc_grid_plan *grid,
                         const awc_channel *channel) {
    const awc_device *device = plan->device;
    AWC_TRY(awc_maxwell_set_polarization(maxwell, device->te ? AWC_TE : AWC_TM));
    AWC_TRY(awc_maxwell_set_geometry(maxwell, device->geometry));
    AWC_TRY(awc_maxwell_set_grid(maxwell, grid->grid));
    AWC_TRY(awc_maxwell_set_precision(maxwell,
                                      grid->single ? AWC_PRECISION_SINGLE : AWC_PRECISION_DOUBLE));
    AWC_TRY(awc_maxwell_set_threshold(maxwell, grid->threshold, AWC_SCALE_PEAK));
    AWC_TRY(awc_maxwell_set_resolution(maxwell, grid->resolution));
    for (int side = 0; side < 4; side++)
        AWC_TRY(awc_maxwell_set_pml(maxwell, 1U << side, grid->pml[side]));
    if (plan->limits.bytes > 0)
        AWC_TRY(awc_maxwell_set_memory_limit(maxwell, plan->limits.bytes));
    return launch(maxwell, plan, channel, grid->source);
}

awc_status awc_run_describe(const awc_context *context, const awc_plan *plan,
                            const awc_grid_plan *grid, int64_t channel, awc_maxwell **maxwell) {
    const awc_box *box = &grid->domain;
    awc_maxwell *made = NULL;
    AWC_TRY(
        awc_maxwell_create(context, box->low[0], box->low[1], box->high[0], box->high[1], &made));
    const awc_status status = set_up(made, plan, grid, plan->channels + channel);
    if (status == AWC_OK)
        *maxwell = made;
    else
        awc_maxwell_destroy(made);
    return status;
}

/* Adds one of a line's modes, as read at `distance`, to the waves of its channels on their ports.
 */
static void add_mode(const awc_plan *plan, const awc_port_line *line, int64_t k, int64_t j,
                     double distance, const double complex *read, double complex *waves) {
    const int64_t count = plan->device->frequency_count, n = line->lead.modes;
    for (int64_t c = 0; c < plan->channel_count; c++) {
        if (plan->channels[c].line != line)
            continue;
        const int64_t row = k * n + plan->channels[c].row;
        const double complex delay =
            line->weights[row * n + j] *
            cexp(I * (line->beta[k * n + j] * distance + line->delays[row]));
        waves[2 * c * count + k] += read[k] * delay;
        waves[(2 * c + 1) * count + k] += read[count + k] * conj(delay);
    }
}

static awc_status read_waves(const awc_plan *plan, const awc_grid_plan *grid,
                             const awc_port_line *line, awc_flux *flux, double complex *read,
                             double complex *waves) {
    const int64_t count = plan->device->frequency_count, n = line->lead.modes;
    for (int64_t number = 0, left = count * n; left > 0; number++) {
        const int64_t before = left;
        for (int64_t e = 0; e < count * n; e++) {
            if (line->numbers[e] != number)
                continue;
            if (left-- == before)
                AWC_TRY(
                    awc_flux_get_mode(flux, (int)number, (double *)read, (double *)(read + count)));
            add_mode(plan, line, e / n, e % n, grid->monitor, read, waves);
        }
    }
    return AWC_OK;
}

/* `monitors` has room for each channel's, and `read` for two spectra. */
static awc_status measure(awc_maxwell *maxwell, const awc_plan *plan, const awc_grid_plan *grid,
                          awc_flux **monitors, double complex *read, awc_outcome *outcome) {
    const awc_device *device = plan->device;
    const awc_channel *channels = plan->channels;
    for (int64_t c = 0; c < plan->channel_count; c++) {
        double line[2][2];
        awc_channel_line(channels + c, grid->monitor, line);
        if (channels[c].row == 0)
            AWC_TRY(awc_maxwell_add_flux_line(maxwell, line[0][0], line[0][1], line[1][0],
                                              line[1][1], device->frequencies,
                                              device->frequency_count, monitors + c));
    }
    AWC_TRY(awc_maxwell_await_spectra(maxwell, TRUNCATION * plan->tolerance, plan->limits.time,
                                      &outcome->truncation));
    for (int64_t c = 0; c < plan->channel_count; c++)
        if (monitors[c])
            AWC_TRY(read_waves(plan, grid, channels[c].line, monitors[c], read, outcome->waves));
    int64_t warnings = 0;
    AWC_TRY(awc_maxwell_count_warnings(maxwell, &warnings));
    for (int64_t i = 0; i < warnings; i++) {
        awc_warning code;
        const char *message = NULL;
        AWC_TRY(awc_maxwell_get_warning(maxwell, i, &code, &message));
        (void)snprintf(outcome->warnings.message[code], AWC_WARNING_SIZE, "%s", message);
    }
    AWC_TRY(awc_maxwell_get_statistic(maxwell, AWC_STAT_TIME, &outcome->time));
    return awc_maxwell_get_statistic(maxwell, AWC_STAT_UPDATES, &outcome->updates);
}

void awc_run_channel(const awc_context *context, const awc_plan *plan, const awc_grid_plan *grid,
                     int64_t channel, awc_progress_fn progress, void *user, awc_outcome *outcome) {
    awc_maxwell *maxwell = NULL;
    awc_flux **monitors = awc_alloc(context, plan->channel_count, sizeof(awc_flux *));
    double complex *read = awc_alloc(context, 2 * plan->device->frequency_count, sizeof *read);
    awc_status status = monitors && read ? awc_run_describe(context, plan, grid, channel, &maxwell)
                                         : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = awc_maxwell_set_progress(maxwell, progress, STEPS_PER_REPORT, user);
    if (status == AWC_OK)
        status = measure(maxwell, plan, grid, monitors, read, outcome);
    outcome->status = status;
    if (status != AWC_OK)
        (void)snprintf(outcome->message, sizeof outcome->message, "%s", awc_error_message());
    awc_maxwell_destroy(maxwell);
    awc_free(context, monitors);
    awc_free(context, read);
}

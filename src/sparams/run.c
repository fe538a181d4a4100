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
    double line[2][2];
    awc_source *source = NULL;
    awc_plan_line(plan, channel, grid->source, line);
    AWC_TRY(awc_maxwell_add_mode_source(maxwell, line[0][0], line[0][1], line[1][0], line[1][1],
                                        channel->mode, &source));
    AWC_TRY(awc_source_set_gaussian(source, plan->frequency, plan->bandwidth));
    return awc_source_broaden(source, device->band[0], device->band[1], plan->profiles);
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

/* Reads a channel's waves, and moves them along the lead from the monitor to the port. */
static awc_status read_waves(const awc_plan *plan, const awc_grid_plan *grid,
                             const awc_channel *channel, awc_flux *flux, double complex *waves) {
    const int64_t count = plan->device->frequency_count;
    AWC_TRY(awc_flux_get_mode(flux, channel->mode, (double *)waves, (double *)(waves + count)));
    for (int64_t k = 0; k < count; k++) {
        const double complex delay = cexp(I * channel->beta[k] * grid->monitor);
        waves[k] *= delay;
        waves[count + k] *= conj(delay);
    }
    return AWC_OK;
}

static awc_status measure(awc_maxwell *maxwell, const awc_plan *plan, const awc_grid_plan *grid,
                          awc_flux **monitors, awc_outcome *outcome) {
    const awc_device *device = plan->device;
    const awc_channel *channels = plan->channels;
    for (int64_t c = 0; c < plan->channel_count; c += device->leads[channels[c].lead].modes) {
        double line[2][2];
        awc_plan_line(plan, channels + c, grid->monitor, line);
        AWC_TRY(awc_maxwell_add_flux_line(maxwell, line[0][0], line[0][1], line[1][0], line[1][1],
                                          device->frequencies, device->frequency_count,
                                          monitors + channels[c].lead));
    }
    AWC_TRY(awc_maxwell_await_spectra(maxwell, TRUNCATION * plan->tolerance, plan->limits.time,
                                      &outcome->truncation));
    for (int64_t c = 0; c < plan->channel_count; c++)
        AWC_TRY(read_waves(plan, grid, channels + c, monitors[channels[c].lead],
                           outcome->waves + 2 * c * device->frequency_count));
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
    awc_flux **monitors = awc_alloc(context, plan->device->lead_count, sizeof(awc_flux *));
    awc_status status =
        monitors ? awc_run_describe(context, plan, grid, channel, &maxwell) : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = awc_maxwell_set_progress(maxwell, progress, STEPS_PER_REPORT, user);
    if (status == AWC_OK)
        status = measure(maxwell, plan, grid, monitors, outcome);
    outcome->status = status;
    if (status != AWC_OK)
        (void)snprintf(outcome->message, sizeof outcome->message, "%s", awc_error_message());
    awc_maxwell_destroy(maxwell);
    awc_free(context, monitors);
}

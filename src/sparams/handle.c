/* Describing a device, and reading its results. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "sparams/run.h"
#include "sparams/sparams.h"
#include "sparams/symmetry.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_PORTS = 4096, MAX_MODES = 64, MAX_FREQUENCIES = 1 << 20 };

awc_status awc_sparams_create(const awc_context *context, const awc_geometry *geometry,
                              const awc_port *ports, int64_t port_count, const double *frequencies,
                              int64_t count, awc_sparams **sparams) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_RANGE(port_count, 1, MAX_PORTS);
    AWC_REQUIRE_POINTER(ports);
    AWC_REQUIRE_RANGE(count, 1, MAX_FREQUENCIES);
    AWC_REQUIRE_POINTER(frequencies);
    AWC_REQUIRE_POINTER(sparams);
    const awc_context own = awc_context_join(context);
    awc_sparams *made = awc_alloc(&own, 1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    made->device.context = own;
    awc_ranks_retain(own.ranks, 1);
    const awc_status status =
        awc_device_create(&made->device, geometry, ports, port_count, frequencies, count);
    if (status != AWC_OK) {
        awc_sparams_destroy(made);
        return status;
    }
    awc_find_mirrors(&made->device, geometry);
    awc_sparams_reset_warnings(made);
    *sparams = made;
    return AWC_OK;
}

void awc_sparams_reset_warnings(awc_sparams *sparams) {
    const awc_device *device = &sparams->device;
    awc_warnings *warnings = &sparams->results.warnings;
    char others[48] = "";
    *warnings = (awc_warnings){0};
    if (device->missed_ends > 1)
        (void)snprintf(others, sizeof others, ", nor on %" PRId64 " more", device->missed_ends - 1);
    if (device->missed_ends > 0)
        (void)snprintf(
            warnings->message[AWC_WARNING_END_WITHOUT_PORT], AWC_WARNING_SIZE,
            "there is no port on the end of a guide at (%g, %g)%s, so light is reflected "
            "and scattered there; give it a port, unless the device is meant to end so",
            device->missed[0], device->missed[1], others);
}

void awc_sparams_drop_results(awc_sparams *sparams) {
    awc_free(&sparams->device.context, sparams->results.estimate.s);
    awc_free(&sparams->device.context, sparams->results.estimate.power);
    sparams->results = (awc_results){0};
    awc_sparams_reset_warnings(sparams);
}

void awc_sparams_destroy(awc_sparams *sparams) {
    if (!sparams)
        return;
    awc_sparams_drop_results(sparams);
    awc_device_free(&sparams->device);
    awc_ranks_retain(sparams->device.context.ranks, -1);
    awc_free(&sparams->device.context, sparams);
}

awc_status awc_sparams_check_idle(const awc_sparams *sparams) {
    AWC_REQUIRE(sparams, "sparams is NULL; a valid handle is needed");
    return sparams->solving
               ? AWC_FAIL(AWC_ERROR_STATE, "the S-matrix is being solved; a callback may only read")
               : AWC_OK;
}

awc_status awc_sparams_set_polarization(awc_sparams *sparams, awc_polarization polarization) {
    AWC_TRY(awc_sparams_check_idle(sparams));
    AWC_REQUIRE_RANGE(polarization, AWC_TM, AWC_TE);
    awc_sparams_drop_results(sparams);
    sparams->device.te = polarization == AWC_TE;
    return AWC_OK;
}

awc_status awc_sparams_set_modes(awc_sparams *sparams, int64_t port, int modes) {
    AWC_TRY(awc_sparams_check_idle(sparams));
    AWC_REQUIRE_RANGE(port, -1, sparams->device.lead_count - 1);
    AWC_REQUIRE_RANGE(modes, 1, MAX_MODES);
    awc_sparams_drop_results(sparams);
    for (int64_t p = 0; p < sparams->device.lead_count; p++)
        if (port < 0 || p == port)
            sparams->device.leads[p].modes = modes;
    return AWC_OK;
}

awc_status awc_sparams_set_max_resolution(awc_sparams *sparams, double points_per_unit) {
    AWC_TRY(awc_sparams_check_idle(sparams));
    AWC_REQUIRE(isgreaterequal(points_per_unit, 0),
                "points_per_unit is %g; it must be above 0, or 0 for the default", points_per_unit);
    sparams->limits.resolution = points_per_unit;
    return AWC_OK;
}

awc_status awc_sparams_set_max_time(awc_sparams *sparams, double time) {
    AWC_TRY(awc_sparams_check_idle(sparams));
    AWC_REQUIRE(isgreaterequal(time, 0), "time is %g; it must be above 0, or 0 for the default",
                time);
    sparams->limits.time = time;
    return AWC_OK;
}

awc_status awc_sparams_set_memory_limit(awc_sparams *sparams, int64_t bytes) {
    AWC_TRY(awc_sparams_check_idle(sparams));
    AWC_REQUIRE_RANGE(bytes, 1, INT64_MAX);
    sparams->limits.bytes = bytes;
    return AWC_OK;
}

awc_status awc_sparams_set_progress(awc_sparams *sparams, awc_sparams_progress_fn progress,
                                    void *user) {
    AWC_TRY(awc_sparams_check_idle(sparams));
    sparams->progress = progress;
    sparams->user = user;
    return AWC_OK;
}

static awc_status count_entries(const awc_sparams *sparams, size_t *entries) {
    if (sparams->results.grids == 0)
        return AWC_FAIL(AWC_ERROR_STATE, "there is no S-matrix yet; call awc_sparams_solve first");
    const int64_t n = awc_device_channels(&sparams->device);
    *entries = (size_t)(sparams->device.frequency_count * n * n);
    return AWC_OK;
}

awc_status awc_sparams_get_matrix(const awc_sparams *sparams, double *s) {
    size_t entries = 0;
    AWC_REQUIRE_POINTER(sparams);
    AWC_REQUIRE_POINTER(s);
    AWC_TRY(count_entries(sparams, &entries));
    memcpy(s, sparams->results.estimate.s, 2 * entries * sizeof *s);
    return AWC_OK;
}

/* Seen from the two sides of a junction, left and right change places. So an odd profile changes
 * its sign there, or in TE an even one, since E lies along the line. Turning half of all directions
 * round undoes that. Their border runs where hardly any port faces. */
static double circuit_sign(const awc_device *device, int64_t channel) {
    const awc_lead *lead = device->leads;
    while (channel >= lead->modes)
        channel -= lead++->modes;
    const bool turned = lead->out[0] * cos(1) + lead->out[1] * sin(1) > 0;
    return turned && channel % 2 != device->te ? -1 : 1;
}

awc_status awc_sparams_get_circuit_matrix(const awc_sparams *sparams, double *s) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_sparams_get_matrix(sparams, s));
    const awc_device *device = &sparams->device;
    const int64_t n = awc_device_channels(device);
    for (int64_t pair = 0; pair < n * n; pair++) {
        /* For one Hy, the E of a wave that leaves is opposite to that of one that enters. */
        const double sign =
            (device->te ? -1 : 1) * circuit_sign(device, pair / n) * circuit_sign(device, pair % n);
        for (int64_t e = pair; e < device->frequency_count * n * n; e += n * n) {
            s[2 * e] *= sign;
            s[2 * e + 1] *= sign;
        }
    }
    return AWC_OK;
}

awc_status awc_sparams_get_errors(const awc_sparams *sparams, double *power, double *distance) {
    size_t entries = 0;
    AWC_REQUIRE_POINTER(sparams);
    AWC_TRY(count_entries(sparams, &entries));
    if (power)
        memcpy(power, sparams->results.estimate.power, entries * sizeof *power);
    if (distance)
        memcpy(distance, sparams->results.estimate.distance, entries * sizeof *distance);
    return AWC_OK;
}

awc_status awc_sparams_get_statistic(const awc_sparams *sparams, awc_sparams_statistic statistic,
                                     double *value) {
    AWC_REQUIRE_POINTER(sparams);
    AWC_REQUIRE_RANGE(statistic, AWC_SPARAMS_CHANNELS, AWC_SPARAMS_SECONDS);
    AWC_REQUIRE_POINTER(value);
    const awc_results *results = &sparams->results;
    const double values[] = {[AWC_SPARAMS_CHANNELS] = (double)awc_device_channels(&sparams->device),
                             [AWC_SPARAMS_ERROR] =
                                 results->grids > 0 ? results->estimate.worst : INFINITY,
                             [AWC_SPARAMS_GRIDS] = results->grids,
                             [AWC_SPARAMS_RESOLUTION] = results->resolution,
                             [AWC_SPARAMS_PROGRESS] = results->share,
                             [AWC_SPARAMS_UPDATES] = results->updates,
                             [AWC_SPARAMS_SECONDS] = results->seconds};
    *value = values[statistic];
    return AWC_OK;
}

awc_status awc_sparams_count_warnings(const awc_sparams *sparams, int64_t *count) {
    AWC_REQUIRE_POINTER(sparams);
    AWC_REQUIRE_POINTER(count);
    *count = awc_warnings_count(&sparams->results.warnings);
    return AWC_OK;
}

awc_status awc_sparams_get_warning(const awc_sparams *sparams, int64_t index, awc_warning *code,
                                   const char **message) {
    AWC_REQUIRE_POINTER(sparams);
    return awc_warnings_get(&sparams->results.warnings, index, code, message);
}

awc_status awc_sparams_create_simulation(const awc_sparams *sparams, int64_t channel,
                                         awc_maxwell **maxwell) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(sparams);
    AWC_REQUIRE_RANGE(channel, 0, awc_device_channels(&sparams->device) - 1);
    AWC_REQUIRE_POINTER(maxwell);
    const awc_results *results = &sparams->results;
    awc_plan plan;
    awc_status status = awc_plan_create(
        &sparams->device, results->grids ? results->tolerance : 1e-2, sparams->limits, &plan);
    if (status == AWC_OK) {
        const awc_grid_plan grid = awc_plan_grid(
            &plan, results->grids ? results->resolution : awc_plan_resolution(&plan, 2));
        status = awc_run_describe(&sparams->device.context, &plan, &grid, channel, maxwell);
    }
    awc_plan_free(&plan);
    return status;
}

/* Refining until the tolerance is met, or saying what stopped it. */
#include "core/clock.h"
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "sparams/sparams.h"
#include "sparams/sweep.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const double REPORT_SECONDS = 0.1;
/* An amplitude's error, over the share of a mode's power that its lines miss. Leads so near that
 * the lines must stop short also trade power between the port and the monitor. */
static const double TAILS_ERROR = 4;

typedef struct solver {
    awc_sparams *sparams;
    awc_plan plan;
    awc_sweep sweep;
    awc_sequence sequence;
    double complex *matrices; /* the sequence's, and a spare one */
    double complex *spare;
    double truncation, tails; /* the parts of the sequence's floor */
    bool out_of_time;
    double began, reported;
} solver;

static bool tell(solver *self, double share) {
    awc_sparams *sparams = self->sparams;
    self->reported = awc_seconds();
    sparams->results.share = share;
    sparams->results.seconds = self->reported - self->began;
    int stop = 0;
    if (sparams->progress)
        AWC_WITH_CALLERS_TRAPS(stop = sparams->progress(sparams, sparams->user));
    return stop != 0;
}

static bool report(double share, void *user) {
    solver *self = user;
    return awc_seconds() >= self->reported + REPORT_SECONDS && tell(self, share);
}

AWC_PRINTF(2, 3) static void warn_missed(awc_results *results, const char *format, ...) {
    char *message = results->warnings.message[AWC_WARNING_TOLERANCE_MISSED];
    const int length = results->grids < 3
                           ? snprintf(message, AWC_WARNING_SIZE,
                                      "the error is unknown, as that takes three grids: ")
                           : snprintf(message, AWC_WARNING_SIZE,
                                      "the estimated error is %.2g, above the tolerance of %.2g: ",
                                      results->estimate.worst, results->tolerance);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message + length, (size_t)(AWC_WARNING_SIZE - length), format, arguments);
    va_end(arguments);
}

/* The estimate speaks for resolution, threshold, time and precision, in place of their warnings.
 */
static void gather_warnings(const awc_sweep *sweep, awc_warnings *warnings) {
    for (int64_t c = sweep->plan->run_count - 1; c >= 0; c--)
        for (int code = 0; code < AWC_WARNING_CODES; code++) {
            const char *message = awc_sweep_outcome(sweep, c)->warnings.message[code];
            if (message[0] && code != AWC_WARNING_BAND_UNRESOLVED &&
                code != AWC_WARNING_THRESHOLD_FLOOR && code != AWC_WARNING_NOT_DECAYED &&
                code != AWC_WARNING_PRECISION_FLOOR)
                memcpy(warnings->message[code], message, AWC_WARNING_SIZE);
        }
}

static void review_overlaps(const awc_plan *plan, awc_warnings *warnings) {
    for (const awc_channel *c = plan->channels; c < plan->channels + plan->channel_count; c++)
        if (c->row == 0 && 2 * c->line->overlap > plan->tolerance)
            (void)snprintf(warnings->message[AWC_WARNING_MODE_TRUNCATED], AWC_WARNING_SIZE,
                           "the port at (%g, %g) is so close to another that their channels differ "
                           "from the guides' own modes by %.2g; move the guides apart, end them on "
                           "one line, or ask for any higher mode that they couple to",
                           plan->device->leads[c->lead].centre[0],
                           plan->device->leads[c->lead].centre[1], c->line->overlap);
}

static void accept_grid(solver *self) {
    awc_results *results = &self->sparams->results;
    awc_sequence *sequence = &self->sequence;
    double complex *oldest = sequence->s[AWC_KEPT_GRIDS - 1];
    memmove(sequence->s + 1, sequence->s, (AWC_KEPT_GRIDS - 1) * sizeof *sequence->s);
    sequence->s[0] = self->spare;
    self->spare = oldest;
    self->truncation = self->tails = self->sweep.expected_time = 0;
    self->out_of_time = false;
    for (int64_t c = 0; c < self->plan.run_count; c++) {
        const awc_outcome *outcome = awc_sweep_outcome(&self->sweep, c);
        self->truncation = fmax(self->truncation, outcome->truncation);
        const awc_port_line *line = self->plan.channels[self->plan.launched[c]].line;
        self->tails = fmax(self->tails, TAILS_ERROR * line->tails + line->overlap);
        self->sweep.expected_time += outcome->time / (double)self->plan.run_count;
        self->out_of_time |= outcome->time >= 0.999 * self->plan.limits.time;
        results->updates += outcome->updates;
    }
    sequence->floor =
        self->truncation + self->tails + (self->sweep.grid.single ? AWC_SINGLE_ERROR : 0);
    results->grids = ++sequence->grids;
    awc_estimate_limit(sequence, &results->estimate);
    awc_sparams_reset_warnings(self->sparams);
    gather_warnings(&self->sweep, &results->warnings);
    review_overlaps(&self->plan, &results->warnings);
}

static awc_status run_grid(solver *self, double resolution) {
    awc_results *results = &self->sparams->results;
    const double finished = results->resolution;
    results->resolution = resolution;
    self->sweep.grid = awc_plan_grid(&self->plan, resolution);
    awc_sweep_run(&self->sweep);
    const awc_status status = awc_sweep_finish(&self->sweep, self->spare);
    if (status == AWC_OK)
        accept_grid(self);
    else
        results->resolution = finished;
    return status;
}

/* Whether to stop short of the tolerance, with a warning that says why. */
static bool gives_up(solver *self) {
    awc_results *results = &self->sparams->results;
    const awc_plan *plan = &self->plan;
    /* The floor alone gives a strong entry twice its own size as an error. */
    const double floor = 2 * self->sequence.floor;
    const bool floored = results->grids >= 3 && floor > 0.7 * plan->tolerance &&
                         results->estimate.worst <= 1.5 * floor * (1 + floor);
    if (floored && self->tails > self->truncation)
        warn_missed(results, "a mode's tails reach another shape beside its port, or are too wide "
                             "to hold; move the guides apart, or stay further from the cut-off");
    else if (self->out_of_time && (floored || isinf(floor)))
        warn_missed(results, "the spectra had not settled by the time limit of %g; raise it",
                    plan->limits.time);
    else if (awc_plan_resolution(plan, results->grids) > plan->limits.resolution * (1 + 1e-9))
        warn_missed(results, "the next grid needs %.4g points per unit, and the limit is %.4g",
                    awc_plan_resolution(plan, results->grids), plan->limits.resolution);
    return results->warnings.message[AWC_WARNING_TOLERANCE_MISSED][0] != '\0';
}

static awc_status refine(solver *self) {
    awc_results *results = &self->sparams->results;
    for (;;) {
        const awc_status status = run_grid(self, awc_plan_resolution(&self->plan, results->grids));
        if (status != AWC_OK && results->grids > 0) {
            warn_missed(results, "%s", awc_error_message());
            return status == AWC_ERROR_LIMIT ? AWC_OK : status;
        }
        AWC_TRY(status);
        const bool done = results->estimate.worst <= results->tolerance || gives_up(self);
        if (awc_ranks_any(self->plan.device->context.ranks, tell(self, 1)) && !done) {
            warn_missed(results, "the progress callback cancelled the runs");
            return AWC_FAIL(AWC_CANCELLED, "the progress callback cancelled the runs");
        }
        if (done)
            return AWC_OK;
    }
}

/* Replaces the handle's results only once all the room is there. */
static awc_status prepare(solver *self) {
    const awc_context *context = &self->plan.device->context;
    const int64_t n = self->plan.channel_count, count = self->plan.device->frequency_count;
    const int64_t entries = count * n * n;
    self->sweep = (awc_sweep){
        .plan = &self->plan,
        .expected_time = self->plan.crossing,
        .report = report,
        .user = self,
        .outcomes = awc_alloc(context, self->plan.run_count, awc_outcome_size(&self->plan))};
    self->matrices = awc_alloc(context, (AWC_KEPT_GRIDS + 1) * entries, sizeof *self->matrices);
    awc_estimate estimate = {.s = awc_alloc(context, entries, sizeof *estimate.s),
                             .power = awc_alloc(context, 2 * entries, sizeof *estimate.power)};
    if (!self->sweep.outcomes || !self->matrices || !estimate.s || !estimate.power) {
        awc_free(context, estimate.s);
        awc_free(context, estimate.power);
        return AWC_ERROR_MEMORY;
    }
    estimate.distance = estimate.power + entries;
    self->sequence = (awc_sequence){.channels = n, .frequencies = count};
    for (int g = 0; g < AWC_KEPT_GRIDS; g++)
        self->sequence.s[g] = self->matrices + g * entries;
    self->spare = self->matrices + AWC_KEPT_GRIDS * entries;
    awc_sparams_drop_results(self->sparams);
    self->sparams->results.estimate = estimate;
    self->sparams->results.tolerance = self->plan.tolerance;
    return AWC_OK;
}

awc_status awc_sparams_solve(awc_sparams *sparams, double tolerance) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_sparams_check_idle(sparams));
    AWC_REQUIRE(tolerance >= 1e-6 && tolerance <= 0.5,
                "tolerance is %g; it must be from 1e-6 to 0.5", tolerance);
    solver self = {.sparams = sparams, .began = awc_seconds()};
    self.reported = self.began;
    sparams->solving = true;
    awc_status status = awc_plan_create(&sparams->device, tolerance, sparams->limits, &self.plan);
    if (status == AWC_OK)
        status = prepare(&self);
    if (status == AWC_OK) {
        status = refine(&self);
        sparams->results.seconds = awc_seconds() - self.began;
    }
    sparams->solving = false;
    awc_free(&sparams->device.context, self.matrices);
    awc_free(&sparams->device.context, self.sweep.outcomes);
    awc_plan_free(&self.plan);
    return status;
}

/* Stepping: the splitting, landing on a time, and the loops that callers start. */
#include "core/clock.h"
#include "core/traps.h"
#include "maxwell/band.h"
#include "maxwell/growth.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

#include <math.h>

/* Steps between looks at the whole field, for its energy or for values that are not finite. */
enum { CHECK_INTERVAL = 64 };
/* Times this close, in steps, count as the same. */
static const double SLACK = 1e-7;

/* A step is p[0] u[0] p[1] ... u[stages - 1] p[stages], in shares of its length. */
typedef struct splitting {
    int stages;
    double p[7], u[6];
} splitting;

static const splitting leapfrog = {1, {0.5, 0.5}, {1}};

/* Blanes and Moan, J. Comput. Appl. Math. 142 (2002). */
#define A1 0.0792036964311957
#define A2 0.353172906049774
#define A3 (-0.0420650803577195)
#define B1 0.209515106613362
#define B2 (-0.143851773179818)
#define B3 (0.5 - (B1 + B2))
static const splitting fourth_order = {
    6, {A1, A2, A3, 1 - 2 * (A1 + A2 + A3), A3, A2, A1}, {B1, B2, B3, B3, B2, B1}};

static const splitting *splitting_of(const awc_maxwell *maxwell) {
    return maxwell->model.fourth ? &fourth_order : &leapfrog;
}

/* Sources act at the time of the frozen group, which keeps the splitting's order. */
static void sweep(awc_maxwell *maxwell, awc_group group, double length, double frozen_time) {
    awc_sources_drive(maxwell, group, length, frozen_time);
    maxwell->ops->sweep(maxwell->engine, group, length);
}

static void advance(awc_maxwell *maxwell, double length_p, double length_u) {
    if (maxwell->ops->postpone) {
        maxwell->ops->postpone(maxwell->engine, length_p, length_u);
        return;
    }
    if (maxwell->ops->stage) {
        maxwell->ops->stage(maxwell->engine, length_p, length_u);
        return;
    }
    maxwell->ops->sweep(maxwell->engine, AWC_GROUP_P, length_p);
    maxwell->ops->sweep(maxwell->engine, AWC_GROUP_U, length_u);
}

/* Takes all of a step but its last sweep, which can merge with the next step's first. Returns the
 * length of that sweep. */
static double take_stages(awc_maxwell *maxwell, double h) {
    const splitting *table = splitting_of(maxwell);
    double time_u = maxwell->run.time, time_p = time_u;
    for (int s = 0; s < table->stages; s++) {
        const double length_p = table->p[s] * h + (s == 0 ? maxwell->run.lag : 0),
                     length_u = table->u[s] * h;
        time_p += table->p[s] * h;
        awc_sources_drive(maxwell, AWC_GROUP_P, length_p, time_u);
        awc_sources_drive(maxwell, AWC_GROUP_U, length_u, time_p);
        advance(maxwell, length_p, length_u);
        time_u += length_u;
    }
    return table->p[table->stages] * h;
}

awc_status awc_synchronize(awc_maxwell *maxwell, bool in_plane) {
    const awc_progress *run = &maxwell->run;
    if (maxwell->held || (run->ahead == 0 && (!in_plane || run->lag == 0)))
        return AWC_OK;
    AWC_TRY(maxwell->ops->hold(maxwell->engine));
    const awc_status status = awc_sources_hold(maxwell);
    if (status != AWC_OK) {
        maxwell->ops->restore(maxwell->engine);
        return status;
    }
    maxwell->held = true;
    const awc_reentry found = awc_enter(maxwell);
    sweep(maxwell, AWC_GROUP_P, run->ahead > 0 ? take_stages(maxwell, run->ahead) : run->lag,
          run->time + run->ahead);
    maxwell->reentry = found;
    return AWC_OK;
}

void awc_resume(awc_maxwell *maxwell) {
    if (!maxwell->held)
        return;
    maxwell->ops->restore(maxwell->engine);
    awc_sources_restore(maxwell);
    maxwell->held = false;
}

static void charge(awc_maxwell *maxwell, awc_phase phase, double *since) {
    const double now = awc_seconds();
    maxwell->run.seconds[phase] += now - *since;
    *since = now;
}

static awc_status check_finite(awc_maxwell *maxwell) {
    awc_resume(maxwell);
    return maxwell->ops->is_finite(maxwell->engine) ? AWC_OK
                                                    : AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
}

/* The same, and it notes how strong the field is, to tell later whether that has decayed. */
static awc_status check_field(awc_maxwell *maxwell) {
    awc_progress *run = &maxwell->run;
    if (!maxwell->ops->largest_u)
        return check_finite(maxwell);
    const double largest = maxwell->ops->largest_u(maxwell->engine);
    if (!isfinite(largest))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    run->recent_field = largest;
    run->peak_field = fmax(run->peak_field, largest);
    return awc_check_growth(maxwell);
}

/* Sets the next step's length and returns its end. Free steps share the way to `target` evenly. */
static double plan_step(awc_maxwell *maxwell, double target) {
    awc_progress *run = &maxwell->run;
    if (maxwell->fixed_step)
        return (double)(run->steps + 1) * run->step;
    run->step = awc_next_step(maxwell);
    const double steps = fmax(1, ceil((target - run->time) / run->step - SLACK));
    if (isinf(steps))
        return run->time + run->step;
    run->step = (target - run->time) / steps;
    return steps == 1 ? target : run->time + run->step;
}

static void catch_up(awc_maxwell *maxwell) {
    if (maxwell->ops->catch_up)
        maxwell->ops->catch_up(maxwell->engine);
}

/* Whether the step just taken is to be checked, reported or monitored. */
static bool is_watched(const awc_maxwell *maxwell) {
    const int64_t steps = maxwell->run.steps;
    bool watched = maxwell->probes || steps % CHECK_INTERVAL == 0 ||
                   (maxwell->progress && steps % maxwell->progress_every == 0);
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        watched = watched || steps % spectrum->every == 0;
    return watched;
}

static awc_status take_step(awc_maxwell *maxwell, double target) {
    awc_progress *run = &maxwell->run;
    awc_census census;
    awc_resume(maxwell);
    /* Catches up after a failure, and makes room so that the step's own sample will fit. */
    AWC_TRY(awc_probes_record(maxwell));
    double since = awc_seconds();
    awc_sources_retire(maxwell);
    AWC_TRY(maxwell->ops->adapt(maxwell->engine, run->time, awc_next_step(maxwell)));
    awc_note_census(maxwell, &census);
    charge(maxwell, AWC_ADAPT, &since);

    const double end = plan_step(maxwell, target);
    run->lag = take_stages(maxwell, run->step);
    run->time = end;
    run->ahead = 0;
    run->steps++;
    run->updates += (double)(census.points * splitting_of(maxwell)->stages);
    /* Between the splitting's stages p belongs to no instant, so monitors need the step closed. */
    if (maxwell->model.fourth && (maxwell->probes || maxwell->spectra)) {
        sweep(maxwell, AWC_GROUP_P, run->lag, end);
        run->lag = 0;
    }
    if (is_watched(maxwell))
        catch_up(maxwell);
    charge(maxwell, AWC_UPDATE, &since);
    if (maxwell->ops->dissipate)
        maxwell->ops->dissipate(maxwell->engine, run->step);
    charge(maxwell, AWC_DAMP, &since);
    AWC_TRY(awc_spectra_record(maxwell));
    AWC_TRY(awc_probes_record(maxwell));
    charge(maxwell, AWC_MONITOR, &since);
    return run->steps % CHECK_INTERVAL == 0 ? check_field(maxwell) : AWC_OK;
}

/* Reports progress for the step just taken. */
static awc_status report(awc_maxwell *maxwell) {
    if (!maxwell->progress || maxwell->run.steps % maxwell->progress_every != 0)
        return AWC_OK;
    maxwell->reentry = AWC_IN_PROGRESS;
    int stop = 0;
    AWC_WITH_CALLERS_TRAPS(stop = maxwell->progress(maxwell, maxwell->progress_user));
    maxwell->reentry = AWC_BUSY;
    return awc_ranks_any(maxwell->model.context.ranks, stop)
               ? AWC_FAIL(AWC_CANCELLED, "the progress callback cancelled the run at step %" PRId64,
                          maxwell->run.steps)
               : AWC_OK;
}

/* Counts the checks in a row that find the energy decayed. */
static awc_status watch_energy(awc_maxwell *maxwell, double fraction) {
    awc_progress *run = &maxwell->run;
    double energy = 0;
    awc_resume(maxwell);
    AWC_TRY(maxwell->ops->energy(maxwell->engine, false, &energy));
    run->peak_energy = fmax(run->peak_energy, energy);
    /* Regridding leaves a static field of about the threshold, so the energy has a floor. */
    const bool calm = run->time > awc_sources_end(maxwell) &&
                      (energy <= fraction * run->peak_energy ||
                       (maxwell->ops->is_still && maxwell->ops->is_still(maxwell->engine)));
    run->calm_checks = calm ? run->calm_checks + 1 : 0;
    return AWC_OK;
}

typedef struct goal {
    int64_t steps;   /* to take at most */
    double time;     /* to land on */
    double fraction; /* of the peak energy to stop at, or 0 */
    int *decayed;    /* with a fraction: set once that is reached */
} goal;

static bool has_landed(awc_maxwell *maxwell, double time) {
    awc_progress *run = &maxwell->run;
    const double rest = time - run->time;
    if (rest > (maxwell->fixed_step ? (1 - SLACK) * run->step : 0))
        return false;
    awc_resume(maxwell);
    run->ahead = rest > SLACK * run->step ? rest : 0;
    return true;
}

static awc_status loop(awc_maxwell *maxwell, goal until) {
    awc_progress *run = &maxwell->run;
    if (until.fraction > 0 && run->steps == 0)
        AWC_TRY(watch_energy(maxwell, until.fraction));
    for (int64_t taken = 0; taken < until.steps; taken++) {
        if (has_landed(maxwell, until.time))
            break;
        AWC_TRY(take_step(maxwell, until.time));
        const bool watching = until.fraction > 0 && run->steps % CHECK_INTERVAL == 0;
        if (watching)
            AWC_TRY(watch_energy(maxwell, until.fraction));
        AWC_TRY(report(maxwell));
        /* Twice, since a dispersive material can hold all the energy for a moment. */
        if (watching && run->calm_checks >= 2) {
            *until.decayed = 1;
            break;
        }
    }
    return AWC_OK;
}

static awc_status run_to(awc_maxwell *maxwell, goal until) {
    AWC_TRY(awc_maxwell_start(maxwell));
    if (maxwell->reentry != AWC_IDLE)
        return AWC_FAIL(
            AWC_ERROR_STATE,
            "the simulation is stepped from its progress callback, which may only read it");
    const double now = maxwell->run.time + maxwell->run.ahead, step = awc_next_step(maxwell);
    AWC_REQUIRE(until.time >= now - SLACK * step, "time is %g; the simulation is at %g already",
                until.time, now);
    if (isfinite(until.time) && until.fraction == 0 && until.time > 0x1p48 * step)
        return AWC_FAIL(AWC_ERROR_LIMIT, "time is %g, which takes more than 2^48 steps of %g",
                        until.time, step);
    maxwell->reentry = AWC_BUSY;
    awc_status status = loop(maxwell, until);
    double since = awc_seconds();
    catch_up(maxwell);
    charge(maxwell, AWC_UPDATE, &since);
    if (status == AWC_OK)
        status = check_finite(maxwell);
    awc_review_gain(maxwell);
    awc_review_precision(maxwell);
    maxwell->reentry = AWC_IDLE;
    return status;
}

awc_status awc_maxwell_step(awc_maxwell *maxwell, int64_t count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_RANGE(count, 0, INT64_MAX);
    return run_to(maxwell, (goal){count, INFINITY, 0, NULL});
}

awc_status awc_maxwell_run_until(awc_maxwell *maxwell, double time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE(isfinite(time) && time >= 0, "time is %g; it must be finite and at least 0", time);
    return run_to(maxwell, (goal){INT64_MAX, time, 0, NULL});
}

awc_status awc_maxwell_await_decay(awc_maxwell *maxwell, double fraction, double max_time,
                                   int *decayed) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(decayed);
    AWC_REQUIRE(fraction > 0 && fraction < 1, "fraction is %g; it must be between 0 and 1",
                fraction);
    AWC_REQUIRE(max_time > 0, "max_time is %g; it must be above 0", max_time);
    AWC_TRY(awc_maxwell_start(maxwell));
    AWC_REQUIRE(isfinite(awc_sources_end(maxwell)),
                "a source never ends, so the field cannot decay; run to a time instead");
    int reached = 0;
    AWC_TRY(run_to(
        maxwell, (goal){INT64_MAX, max_time, awc_reachable_fraction(maxwell, fraction), &reached}));
    *decayed = reached;
    return AWC_OK;
}

awc_status awc_maxwell_run_until_decayed(awc_maxwell *maxwell, double fraction, double max_time) {
    AWC_HOLD_TRAPS;
    int decayed = 0;
    AWC_TRY(awc_maxwell_await_decay(maxwell, fraction, max_time, &decayed));
    return decayed ? AWC_OK
                   : AWC_FAIL(AWC_ERROR_LIMIT,
                              "the energy has not fallen to %g of its peak by max_time, %g",
                              fraction, max_time);
}

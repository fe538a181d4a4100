/* Running until the spectra can be completed. */
#include "core/clock.h"
#include "core/traps.h"
#include "maxwell/monitors/ringdown.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

/* The fit's multiply-adds that take as long as one point's update. Work is counted, not timed, so
 * that a run always stops at the same step. */
static const double WORK_PER_UPDATE = 12;
/* The stepping between two fits is at least this many times the work of one. */
static const double THRIFT = 3;
/* A fit that is off by more than the spectrum itself is of no use. */
static const double USELESS = 1;

/* Fits cost their work, and the pause between them is half lost at the end. The sum is least for a
 * pause of about the root of the work times the run's length. On a tiny grid
 * fits are dear at any pace, and geometric pauses keep them few. */
static void plan_next_fit(awc_maxwell *maxwell, double work) {
    const awc_progress *run = &maxwell->run;
    const int64_t spacing = maxwell->ringdown->history.spacing;
    const double steps = (double)run->steps;
    const double cost = work / WORK_PER_UPDATE * steps / fmax(1, run->updates);
    const double pause = fmin(steps / 2, fmax(fmax(THRIFT * cost, sqrt(cost * steps)), steps / 64));
    const double due = fmax(steps + pause, awc_ringdown_onset(maxwell) / run->step);
    maxwell->ringdown->next_fit = ((int64_t)(fmin(due, 0x1p52) / (double)spacing) + 2) * spacing;
}

/* Completes the spectra if they are good enough, or if this is the `last` chance. */
static awc_status try_fit(awc_maxwell *maxwell, double tolerance, bool last) {
    awc_ringdown *ringdown = maxwell->ringdown;
    awc_algebra algebra = {.context = &maxwell->model.context};
    awc_verdict verdict;
    awc_resume(maxwell);
    awc_ringdown_drop(maxwell);
    AWC_TRY(awc_judge_ringdown(&algebra, maxwell, tolerance, last ? USELESS : tolerance, &verdict));
    if (verdict.error <= tolerance || verdict.final || last) {
        AWC_TRY(awc_complete_spectra(&algebra, maxwell, &verdict.fit));
        ringdown->error = verdict.error <= USELESS ? verdict.error : INFINITY;
        ringdown->tolerance = tolerance;
    }
    if (maxwell->run.steps >= ringdown->next_fit)
        plan_next_fit(maxwell, algebra.work);
    return AWC_OK;
}

static awc_status await_spectra(awc_maxwell *maxwell, double tolerance, double max_time) {
    awc_ringdown *ringdown = maxwell->ringdown;
    awc_progress *run = &maxwell->run;
    if (ringdown->completed_at >= 0 && ringdown->error <= tolerance) {
        ringdown->tolerance = tolerance;
        return AWC_OK;
    }
    do {
        const bool last = (double)ringdown->next_fit * run->step >= max_time;
        if (last)
            AWC_TRY(awc_maxwell_run_until(maxwell, max_time));
        else if (ringdown->next_fit > run->steps)
            AWC_TRY(awc_maxwell_step(maxwell, ringdown->next_fit - run->steps));
        const double since = awc_seconds();
        const awc_reentry found = awc_enter(maxwell);
        const awc_status status = try_fit(maxwell, tolerance, last);
        maxwell->reentry = found;
        run->seconds[AWC_MONITOR] += awc_seconds() - since;
        AWC_TRY(status);
    } while (ringdown->completed_at < 0);
    return AWC_OK;
}

awc_status awc_maxwell_await_spectra(awc_maxwell *maxwell, double tolerance, double max_time,
                                     double *error) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE(tolerance > 0 && tolerance < 1, "tolerance is %g; it must be between 0 and 1",
                tolerance);
    const double now = maxwell->run.time + maxwell->run.ahead;
    AWC_REQUIRE(max_time > 0 && max_time >= now - 1e-7 * maxwell->run.step,
                "max_time is %g; it must be above 0, and the simulation is at %g", max_time, now);
    if (!maxwell->spectra)
        return AWC_FAIL(AWC_ERROR_STATE,
                        "there are no spectra to wait for; add a flux or Fourier monitor first");
    /* This starts the simulation, and refuses a call from one of its callbacks. */
    AWC_TRY(awc_maxwell_step(maxwell, 0));
    AWC_REQUIRE(isfinite(awc_sources_end(maxwell)),
                "a source never ends, so the spectra cannot converge; run to a time instead");
    AWC_TRY(awc_ringdown_start(maxwell));
    AWC_TRY(await_spectra(maxwell, tolerance, max_time));
    awc_review_completion(maxwell);
    if (error)
        *error = maxwell->ringdown->error;
    return AWC_OK;
}

#include "core/governor.h"
#include "core/clock.h"

#include <math.h>

/* Threads rest once they have lost this many seconds, for this many times as long. */
static const double MAX_DEBT = 0.02, REST = 20;

typedef struct timed_job {
    awc_task_fn task;
    void *job;
    double alone[2]; /* what the whole would take, judged by the first share and by the last */
} timed_job;

static void run_timed(void *data, int thread, int team) {
    timed_job *timed = data;
    const double began = awc_seconds();
    timed->task(timed->job, thread, team);
    if (thread == 0 || thread == team - 1)
        timed->alone[thread > 0] = (awc_seconds() - began) * team;
}

bool awc_governor_is_resting(const awc_governor *governor) {
    return awc_seconds() < governor->rest_until;
}

void awc_parallel_governed(awc_governor *governor, int threads, awc_task_fn task, void *job) {
    if (threads <= 1) {
        awc_parallel(1, true, task, job);
        return;
    }
    timed_job timed = {task, job, {INFINITY, INFINITY}};
    const double began = awc_seconds();
    awc_parallel(threads, true, run_timed, &timed);
    const double now = awc_seconds();
    /* The shorter share, since the other may have been interrupted. */
    governor->debt = fmax(0, governor->debt + now - began - fmin(timed.alone[0], timed.alone[1]));
    if (governor->debt > MAX_DEBT)
        *governor = (awc_governor){0, now + REST * fmin(governor->debt, 2 * MAX_DEBT)};
}

#include "sparams/sweep.h"
#include "awc/readout.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/status.h"
#include "core/traps.h"
#include "sparams/symmetry.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

/* Progress is counted in these parts of a run. */
enum { PARTS = 1024 };
/* A thread needs about this many points to be of use within one run. */
static const double POINTS_PER_THREAD = 16384;

typedef struct crew {
    const awc_sweep *sweep;
    awc_context context; /* of each run */
    int64_t total, end;
    _Atomic int64_t next, parts;
    atomic_int idle;
    atomic_bool stop;
} crew;

typedef struct worker {
    crew *crew;
    bool reports;
    int64_t parts; /* of its present run */
} worker;

static void report(crew *all) {
    const double share = (double)all->parts / (double)(PARTS * all->total);
    if (!all->stop && all->sweep->report(share, all->sweep->user))
        all->stop = true;
}

static void advance(worker *self, int64_t parts) {
    self->crew->parts += parts - self->parts;
    self->parts = parts;
}

static int on_steps(awc_maxwell *maxwell, void *user) {
    AWC_HOLD_TRAPS; /* the stepper lifts them for its callbacks */
    worker *self = user;
    double time = 0;
    if (awc_maxwell_get_statistic(maxwell, AWC_STAT_TIME, &time) == AWC_OK) {
        /* A run that outlasts the expected time creeps towards its end. */
        const double share = time / self->crew->sweep->expected_time;
        advance(self, (int64_t)(PARTS * (share < 0.9 ? share : 1 - 0.09 / share)));
    }
    if (self->reports)
        report(self->crew);
    return self->crew->stop;
}

static void work(void *job, int thread, int team) {
    crew *all = job;
    const awc_sweep *sweep = all->sweep;
    for (int64_t c = all->next++; c < all->end && !all->stop; c = all->next++) {
        worker self = {all, thread == 0, 0};
        awc_outcome *outcome = awc_sweep_outcome(sweep, c);
        memset(outcome, 0, awc_outcome_size(sweep->plan));
        awc_run_channel(&all->context, sweep->plan, &sweep->grid, sweep->plan->launched[c],
                        on_steps, &self, outcome);
        advance(&self, PARTS);
        if (outcome->status != AWC_OK)
            all->stop = true;
    }
    all->idle++;
    /* Only the calling thread may report, so it stays until the others are done. */
    while (thread == 0 && all->idle < team) {
        (void)nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
        report(all);
    }
}

/* Runs on threads of their own never wait for each other, so as many as fill all the threads go
 * side by side. The rest do too, unless sharing each would keep more threads at work. */
static int64_t count_side_by_side(const awc_sweep *sweep, int64_t runs) {
    const awc_device *device = sweep->plan->device;
    const awc_box *box = &sweep->grid.domain;
    if (device->context.allocate || device->has_profile)
        return 0;
    const double points = (box->high[0] - box->low[0]) * (box->high[1] - box->low[1]) *
                          pow(sweep->grid.resolution, 2);
    const int64_t rest = runs % device->context.threads;
    const double sharing = 0.7 * fmin(device->context.threads, points / POINTS_PER_THREAD);
    return rest > 1 && (double)rest >= sharing ? runs : runs - rest;
}

static void run_channels(const awc_sweep *sweep, const awc_context *context, int64_t first,
                         int64_t end) {
    for (int64_t c = first; c < end; c++)
        awc_sweep_outcome(sweep, c)->status = AWC_CANCELLED;
    const int64_t apart = count_side_by_side(sweep, end - first);
    crew all = {sweep, *context, .total = end - first, .end = first + apart, .next = first};
    all.context.threads = 1;
    awc_parallel((int)fmin(context->threads, (double)apart), false, work, &all);
    all.context = *context;
    all.next = all.end;
    all.end = end;
    work(&all, 0, 1);
}

void awc_sweep_run(const awc_sweep *sweep) {
    awc_context alone = sweep->plan->device->context;
    awc_ranks *ranks = alone.ranks;
    alone.ranks = NULL;
    alone.in_step = false;
    const int rank = ranks ? ranks->rank : 0, count = ranks ? ranks->count : 1;
    const int64_t runs = sweep->plan->run_count, first = awc_share(runs, rank, count),
                  end = awc_share(runs, rank + 1, count);
    if (first < end)
        run_channels(sweep, &alone, first, end);
    for (int r = 0; r < count; r++)
        for (int64_t c = awc_share(runs, r, count); c < awc_share(runs, r + 1, count); c++)
            awc_ranks_broadcast(ranks, r, awc_sweep_outcome(sweep, c),
                                awc_outcome_size(sweep->plan));
}

/* Solves left x = right for an n × n x, which replaces `right`. The rows of both lie side by side.
 */
static void eliminate(double complex *rows, int64_t n) {
    for (int64_t p = 0; p < n; p++) {
        double complex *pivot = rows + 2 * n * p;
        int64_t best = p;
        for (int64_t r = p + 1; r < n; r++)
            best = cabs(rows[2 * n * r + p]) > cabs(rows[2 * n * best + p]) ? r : best;
        for (int64_t j = p; j < 2 * n; j++) {
            const double complex held = pivot[j];
            pivot[j] = rows[2 * n * best + j];
            rows[2 * n * best + j] = held;
        }
        const double complex scale = 1 / pivot[p];
        for (int64_t j = p; j < 2 * n; j++)
            pivot[j] *= scale;
        for (int64_t r = 0; r < n; r++) {
            const double complex factor = rows[2 * n * r + p];
            for (int64_t j = p; r != p && j < 2 * n; j++)
                rows[2 * n * r + j] -= factor * pivot[j];
        }
    }
}

/* Every run obeys out = S in, with whatever the PML sends back among its incoming waves. Solving
 * them together removes those echoes. */
static bool form_matrix(const awc_sweep *sweep, int64_t k, double complex *rows,
                        double complex *s) {
    const int64_t n = sweep->plan->channel_count, count = sweep->plan->device->frequency_count;
    const awc_channel *channels = sweep->plan->channels;
    for (int64_t j = 0; j < n; j++) {
        const double complex *waves = awc_sweep_outcome(sweep, channels[j].run)->waves + k;
        const int m = channels[j].mirror;
        for (int64_t c = 0; c < 2 * n; c++)
            rows[2 * n * j + c % 2 * n + c / 2] =
                awc_mirror_sign(m, channels[c / 2].mode) *
                waves[(2 * channels[c / 2].image[m] + c % 2) * count];
    }
    eliminate(rows, n);
    bool finite = true;
    /* The grid lacks the device's symmetry, so an entry gets the mean of its images. */
    for (int64_t e = 0; e < n * n; e++) {
        const awc_channel *out = channels + e / n, *in = channels + e % n;
        double complex sum = 0;
        int images = 0;
        for (int m = 0; m < AWC_MIRRORS; m++)
            if (in->image[m] >= 0) {
                sum += awc_mirror_sign(m, in->mode + out->mode) *
                       rows[2 * n * in->image[m] + n + out->image[m]];
                images++;
            }
        s[e] = sum / images;
        finite &= isfinite(cabs(s[e]));
    }
    return finite;
}

awc_status awc_sweep_finish(const awc_sweep *sweep, double complex *s) {
    const awc_device *device = sweep->plan->device;
    const int64_t n = sweep->plan->channel_count;
    bool cancelled = false;
    /* A failure cancels the other runs, so it goes before them. */
    for (int64_t c = 0; c < sweep->plan->run_count; c++) {
        const awc_outcome *outcome = awc_sweep_outcome(sweep, c);
        cancelled |= outcome->status == AWC_CANCELLED;
        if (outcome->status != AWC_OK && outcome->status != AWC_CANCELLED)
            return AWC_FAIL(outcome->status, "%s", outcome->message);
    }
    if (cancelled)
        return AWC_FAIL(AWC_CANCELLED, "the progress callback cancelled the runs");
    double complex *rows = awc_alloc(&device->context, 2 * n * n, sizeof *rows);
    if (!rows)
        return AWC_ERROR_MEMORY;
    bool finite = true;
    for (int64_t k = 0; k < device->frequency_count; k++)
        finite &= form_matrix(sweep, k, rows, s + k * n * n);
    awc_free(&device->context, rows);
    return finite ? AWC_OK
                  : AWC_FAIL(AWC_ERROR_LIMIT, "no wave reached a port within the time limit of %g",
                             sweep->plan->limits.time);
}

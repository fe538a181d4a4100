/* Each thread takes a stretch of the schedule. The trailing turns at its start depend on leading
 * turns at the end of the stretch before, so they are put off to a second pass, after a barrier. */
#include "forest/wavefront.h"
#include "core/clock.h"
#include "forest/ranks/exchange.h"
#include "forest/team.h"

enum { BOTH_PHASES = 3, LOOK_AHEAD = 4, ROWS_PER_THREAD = 12 };

typedef struct pass {
    const awc_forest *forest;
    awc_schedule *schedule;
    unsigned phases; /* a bit for each that is taken */
    awc_turn_fn take;
    const void *job;
} pass;

typedef struct stretch {
    const awc_turn *first, *end;
    int64_t foreign; /* the last position of another thread's earlier turns, or -1 */
} stretch;

static stretch stretch_of(const pass *work, int share) {
    const awc_turn *first = awc_schedule_share(work->schedule, work->phases, share);
    const bool follows = work->phases == BOTH_PHASES && first > work->schedule->turns;
    return (stretch){first, awc_schedule_share(work->schedule, work->phases, share + 1),
                     follows ? first[-1].position : -1};
}

/* Whether a turn would race with another thread's in the first pass. Each turn is taken once only
 * because both passes ask this of the same stretch. */
static bool must_wait(const stretch *own, const awc_turn *turn) {
    return turn->phase == AWC_TRAILING && turn->needs <= own->foreign;
}

static void take_turn(const pass *work, const stretch *own, const awc_turn *turn) {
    work->take(work->job, turn, own->end - turn > LOOK_AHEAD ? turn[LOOK_AHEAD].node : NULL);
}

/* The shares are fixed beforehand, since two passes must agree on them whatever team they get. */
static void take_free_turns(void *data, int thread, int team) {
    const pass *work = data;
    awc_balance *balance = &work->schedule->balance;
    for (int share = thread; share < balance->shares; share += team) {
        const double began = balance->shares > 1 ? awc_seconds() : 0;
        const stretch own = stretch_of(work, share);
        for (const awc_turn *turn = own.first; turn < own.end; turn++)
            if (work->phases >> turn->phase & 1 && !must_wait(&own, turn))
                take_turn(work, &own, turn);
        balance->seconds[share] = balance->shares > 1 ? awc_seconds() - began : 0;
    }
}

/* Takes the even or the odd ones of a share's turns that waited. */
static void take_half(const pass *work, int share, int parity) {
    const stretch own = stretch_of(work, share);
    const int64_t last = awc_schedule_last_waiting(work->forest, own.foreign);
    int64_t waited = 0;
    for (const awc_turn *turn = own.first; turn < own.end && turn->position <= last; turn++) {
        if (!must_wait(&own, turn))
            continue;
        if (waited % 2 == parity)
            take_turn(work, &own, turn);
        waited++;
    }
}

/* The threads on both sides of a border split the turns that waited there. */
static void take_waiting_turns(void *data, int thread, int team) {
    const pass *work = data;
    const int shares = work->schedule->balance.shares;
    for (int share = thread; share < shares; share += team) {
        if (share > 0)
            take_half(work, share, 0);
        if (share + 1 < shares)
            take_half(work, share + 1, 1);
    }
}

static void run_pass(awc_forest *forest, pass work, int threads) {
    awc_balance_divide(&work.schedule->balance, threads);
    awc_parallel_governed(&forest->governor, threads, take_free_turns, &work);
    if (threads > 1 && work.phases == BOTH_PHASES)
        awc_parallel_governed(&forest->governor, threads, take_waiting_turns, &work);
    awc_balance_learn(&work.schedule->balance);
}

static void sweep(awc_forest *forest, awc_schedule *schedule, awc_stage_phase phase,
                  awc_turn_fn take, const void *job) {
    run_pass(forest, (pass){forest, schedule, 1U << phase, take, job},
             awc_forest_threads(forest, forest->active.count));
}

static int64_t finest_rows(const awc_forest *forest) {
    const awc_node_list finest = forest->level[forest->finest];
    const int axis = forest->dimension - 1;
    if (finest.count == 0)
        return 0;
    return finest.nodes[finest.count - 1]->place.index[axis] - finest.nodes[0]->place.index[axis];
}

static void stage(awc_forest *forest, awc_schedule *schedule, awc_turn_fn take, const void *job) {
    const int threads = awc_forest_threads(forest, forest->active.count);
    /* With few rows to a thread, most trailing turns would wait, and on some threads only. */
    if (threads > 1 && finest_rows(forest) < ROWS_PER_THREAD * (int64_t)threads) {
        sweep(forest, schedule, AWC_LEADING, take, job);
        sweep(forest, schedule, AWC_TRAILING, take, job);
    } else {
        run_pass(forest, (pass){forest, schedule, BOTH_PHASES, take, job}, threads);
    }
}

/* On several ranks the border goes first, and its values travel while the inside computes. */
typedef struct divided_job {
    awc_turn_fn take;
    const void *job;
    awc_stage_phase phase; /* of the border */
} divided_job;

static void take_on_border(const awc_forest *forest, awc_node *node, const void *data) {
    (void)forest;
    const divided_job *work = data;
    const awc_turn turn = {.node = node, .phase = work->phase, .next = node, .ahead = {node, node}};
    work->take(work->job, &turn, NULL);
}

static void take_inside(const void *data, const awc_turn *turn, const awc_node *soon) {
    const divided_job *work = data;
    if (!turn->node->on_border)
        work->take(work->job, turn, soon);
}

static awc_slots send_border(awc_forest *forest, const divided_job *work) {
    const awc_slots written = forest->partition->written[work->phase];
    awc_forest_each(forest, forest->partition->border, take_on_border, work);
    awc_forest_lift(forest, written, AWC_ANY_LEVEL);
    awc_forest_start_sharing(forest, written);
    return written;
}

void awc_wavefront_sweep(awc_forest *forest, awc_schedule *schedule, awc_stage_phase phase,
                         awc_turn_fn take, const void *job) {
    if (!forest->partition) {
        sweep(forest, schedule, phase, take, job);
        return;
    }
    const divided_job work = {take, job, phase};
    const awc_slots travelling = send_border(forest, &work);
    sweep(forest, schedule, phase, take_inside, &work);
    awc_forest_finish_sharing(forest, travelling);
}

/* The inside keeps its single pass over memory, so the border's trailing phase has to come last. */
void awc_wavefront_stage(awc_forest *forest, awc_schedule *schedule, awc_turn_fn take,
                         const void *job) {
    if (!forest->partition) {
        stage(forest, schedule, take, job);
        return;
    }
    const divided_job leading = {take, job, AWC_LEADING}, trailing = {take, job, AWC_TRAILING};
    const awc_slots travelling = send_border(forest, &leading);
    stage(forest, schedule, take_inside, &leading);
    awc_forest_finish_sharing(forest, travelling);
    awc_forest_finish_sharing(forest, send_border(forest, &trailing));
}

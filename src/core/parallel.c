#include "core/parallel.h"

#include <math.h>
#include <time.h>
#ifdef _OPENMP
#include <omp.h>
#endif

#if defined(__x86_64__)
#include <xmmintrin.h>
#define FLUSH_BITS 0x8040U /* FTZ and DAZ */
static uint64_t get_mode(void) {
    return _mm_getcsr();
}
static void set_mode(uint64_t mode) {
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
#define FLUSH_BITS (1U << 24) /* FZ */
static uint64_t get_mode(void) {
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
static void set_mode(uint64_t mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
#else
#define FLUSH_BITS 0U
static uint64_t get_mode(void) {
    return 0;
}
static void set_mode(uint64_t mode) {
    (void)mode;
}
#endif

static void run_in_mode(uint64_t mode, awc_task_fn task, void *job, int thread, int team) {
    const uint64_t found = get_mode();
    set_mode(mode);
    task(job, thread, team);
    set_mode(found);
}

void awc_parallel(int threads, bool flush, awc_task_fn task, void *job) {
    /* Workers take the caller's mode, or results would depend on who computed them. */
    const uint64_t mode = get_mode() | (flush ? FLUSH_BITS : 0U);
#ifdef _OPENMP
    if (threads > 1) {
#pragma omp parallel num_threads(threads)
        run_in_mode(mode, task, job, omp_get_thread_num(), omp_get_num_threads());
        return;
    }
#endif
    (void)threads;
    run_in_mode(mode, task, job, 0, 1);
}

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

double awc_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

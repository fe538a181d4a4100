#include "core/parallel.h"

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

double awc_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The library's one use of OpenMP. */
#ifndef AWC_CORE_PARALLEL_H
#define AWC_CORE_PARALLEL_H

#include <stdbool.h>
#include <stdint.h>

/* One thread's part of a job. The team may be smaller than was asked for. */
typedef void (*awc_task_fn)(void *job, int thread, int team);

/* Runs `task` on up to `threads` threads and waits for them. With `flush`, subnormals count as
 * zero meanwhile. Nothing traps, and each thread gets its floating-point mode back afterwards. */
void awc_parallel(int threads, bool flush, awc_task_fn task, void *job);

/* Where a thread's even share of `count` items starts; the next thread's start is its end. */
static inline int64_t awc_share(int64_t count, int thread, int team) {
    return count / team * thread + count % team * thread / team;
}

#endif

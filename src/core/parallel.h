/* The library's one use of OpenMP, and its clock. */
#ifndef AWC_CORE_PARALLEL_H
#define AWC_CORE_PARALLEL_H

#include <stdbool.h>
#include <stdint.h>

/* One thread's part of a job. The team may be smaller than was asked for. */
typedef void (*awc_task_fn)(void *job, int thread, int team);

/* Runs `task` on up to `threads` threads and waits for them. With `flush`, subnormals count as
 * zero meanwhile, and each thread gets its floating-point mode back afterwards. */
void awc_parallel(int threads, bool flush, awc_task_fn task, void *job);

/* Watches whether threads pay. When other programs take their cores, each barrier can cost a time
 * slice, and one thread alone is many times faster. It starts zeroed. */
typedef struct awc_governor {
    double debt;       /* seconds lost against one thread, less those gained since */
    double rest_until; /* by awc_seconds() */
} awc_governor;

/* Whether jobs should keep to one thread for now. */
bool awc_governor_is_resting(const awc_governor *governor);

/* awc_parallel() with `flush`, for a job whose shares take about equally long. */
void awc_parallel_governed(awc_governor *governor, int threads, awc_task_fn task, void *job);

/* Where a thread's even share of `count` items starts; the next thread's start is its end. */
static inline int64_t awc_share(int64_t count, int thread, int team) {
    return count / team * thread + count % team * thread / team;
}

/* Monotonic wall time. */
double awc_seconds(void);

#endif

#include "core/parallel.h"
#include "core/fork.h"
#include "core/traps.h"

#ifdef _OPENMP
#include <omp.h>
#endif

static void run_in_mode(uint64_t mode, awc_task_fn task, void *job, int thread, int team) {
    const uint64_t found = awc_fp_get_mode();
    awc_fp_set_mode(mode);
    task(job, thread, team);
    awc_fp_set_mode(found);
}

void awc_parallel(int threads, bool flush, awc_task_fn task, void *job) {
    AWC_HOLD_TRAPS;
    /* Workers take the caller's mode, or results would depend on who computed them. */
    const uint64_t mode = awc_fp_get_mode() | (flush ? AWC_FP_FLUSH : 0U);
#ifdef _OPENMP
    if (threads > 1) {
        awc_prepare_for_forks();
#pragma omp parallel num_threads(threads)
        run_in_mode(mode, task, job, omp_get_thread_num(), omp_get_num_threads());
        return;
    }
#endif
    (void)threads;
    run_in_mode(mode, task, job, 0, 1);
}

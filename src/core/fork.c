/* GCC's OpenMP keeps a pool of idle threads. A child inherits the pool without the threads, and
 * would wait for them for ever. So the pool is dismissed before each fork, and parent and child
 * both start a new one when they need it. LLVM's runtime sees to this itself. */
#include "core/fork.h"

#ifdef _OPENMP
#include <omp.h>
#endif

#if defined(_OPENMP) && !defined(KMP_VERSION_MAJOR)
#include <pthread.h>

static void dismiss_pool(void) {
    /* This declines inside a parallel region, where teams do not come from the pool. */
    (void)omp_pause_resource(omp_pause_soft, omp_get_initial_device());
}

static void register_handler(void) {
    /* The first such query loads plugins, which is not safe in the middle of a fork. */
    (void)omp_get_num_devices();
    (void)pthread_atfork(dismiss_pool, NULL, NULL);
}

void awc_prepare_for_forks(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, register_handler);
}
#else
void awc_prepare_for_forks(void) {}
#endif

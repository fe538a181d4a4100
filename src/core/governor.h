/* Falling back to one thread while more do not pay. */
#ifndef AWC_CORE_GOVERNOR_H
#define AWC_CORE_GOVERNOR_H

#include "core/parallel.h"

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

#endif

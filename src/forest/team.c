#include "forest/team.h"
#include "forest/ranks/partition.h"
#include "forest/ranks/walk.h"

/* With fewer, waking a thread costs more than it saves. */
enum { PLANES_PER_THREAD = 24 };

typedef struct each_job {
    const awc_forest *forest;
    awc_node_list list;
    awc_node_task task;
    const char *data;
    size_t stride;
} each_job;

int awc_forest_threads(const awc_forest *forest, int64_t tiles) {
    const int64_t useful = tiles * (forest->dimension == 2 ? 1 : AWC_TILE) / PLANES_PER_THREAD;
    const int threads = forest->context->threads;
    if (useful < 2 || threads == 1 || awc_governor_is_resting(&forest->governor))
        return 1;
    return useful < threads ? (int)useful : threads;
}

static void run_share(void *shared, int thread, int team) {
    const each_job *job = shared;
    const void *data = job->stride ? job->data + (size_t)thread * job->stride : job->data;
    const int64_t end = awc_share(job->list.count, thread + 1, team);
    for (int64_t i = awc_share(job->list.count, thread, team); i < end; i++)
        job->task(job->forest, job->list.nodes[i], data);
}

void awc_forest_each_apart(awc_forest *forest, awc_node_list list, awc_node_task task,
                           const void *data, size_t stride) {
    each_job job = {forest, list, task, data, stride};
    awc_parallel_governed(&forest->governor, awc_forest_threads(forest, list.count), run_share,
                          &job);
}

void awc_forest_each(awc_forest *forest, awc_node_list list, awc_node_task task, const void *data) {
    awc_forest_each_apart(forest, list, task, data, 0);
}

static bool add_partial(awc_node *node, void *sum) {
    *(double *)sum += node->partial;
    return false;
}

double awc_forest_sum(const awc_forest *forest, awc_node_list list) {
    double sum = 0;
    (void)awc_forest_walk(forest, list, false, add_partial, &sum);
    return sum;
}

double awc_forest_largest(const awc_forest *forest, awc_node_list list) {
    double most = 0;
    for (int64_t i = 0; i < list.count; i++)
        most = awc_larger(most, list.nodes[i]->partial);
    return awc_forest_agree_largest(forest, most);
}

#include "core/ranks.h"
#include "core/status.h"

#include <stdio.h>
#include <string.h>

void awc_ranks_retain(awc_ranks *ranks, int change) {
    if (ranks)
        ranks->retain(ranks, change);
}

uint64_t awc_ranks_reduce(awc_ranks *ranks, awc_reduction how, uint64_t word) {
    if (ranks)
        ranks->reduce(ranks, how, &word, 1);
    return word;
}

int awc_ranks_first(awc_ranks *ranks, bool condition) {
    if (!ranks)
        return condition ? 0 : -1;
    const int from_last = (int)awc_ranks_reduce(
        ranks, AWC_RANKS_MAX, condition ? (uint64_t)(ranks->count - ranks->rank) : 0);
    return from_last ? ranks->count - from_last : -1;
}

void awc_ranks_broadcast(awc_ranks *ranks, int root, void *bytes, size_t size) {
    if (ranks)
        ranks->broadcast(ranks, root, bytes, size);
}

awc_status awc_ranks_agree(awc_ranks *ranks, awc_status status) {
    const int first = ranks ? awc_ranks_first(ranks, status != AWC_OK) : -1;
    if (first < 0)
        return status;
    struct {
        awc_status status;
        char message[512];
    } failure = {status, ""};
    (void)snprintf(failure.message, sizeof failure.message, "%s", awc_error_message());
    awc_ranks_broadcast(ranks, first, &failure, sizeof failure);
    /* A failure that was shared before names its rank already. */
    if (strncmp(failure.message, "on rank ", 8) == 0)
        return AWC_FAIL(failure.status, "%s", failure.message);
    return AWC_FAIL(failure.status, "on rank %d: %s", first, failure.message);
}

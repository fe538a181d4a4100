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
    uint64_t words[1024];
    for (size_t at = 0; at < size && ranks; at += sizeof words) {
        const size_t part = size - at < sizeof words ? size - at : sizeof words;
        memset(words, 0, sizeof words);
        if (ranks->rank == root)
            memcpy(words, (char *)bytes + at, part);
        ranks->reduce(ranks, AWC_RANKS_MAX, words, (int64_t)(part + 7) / 8);
        memcpy((char *)bytes + at, words, part);
    }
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
    return AWC_FAIL(failure.status, "on rank %d: %s", first, failure.message);
}

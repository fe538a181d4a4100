#include "core/memory.h"
#include "core/status.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

/* Larger requests are mistakes, and some allocators abort on them. */
#define MAX_BYTES ((uint64_t)(SIZE_MAX / 2 < (1ULL << 40) ? SIZE_MAX / 2 : (1ULL << 40)) - 65536)

static void *allocate(const awc_context *context, int64_t count, size_t size) {
    unsigned char *raw = NULL;
    if (count >= 0 && (size == 0 || (uint64_t)count <= MAX_BYTES / size)) {
        const size_t bytes = (size_t)count * size + ALIGNMENT;
        raw = context->allocate ? context->allocate(bytes, context->user) : calloc(1, bytes);
        if (raw && context->allocate)
            memset(raw, 0, bytes);
    }
    if (!raw) {
        awc_error_set("cannot allocate %" PRId64 " items of %zu bytes", count, size);
        return NULL;
    }
    /* The byte before the block says how far back the allocation starts. */
    const size_t offset = ALIGNMENT - (uintptr_t)raw % ALIGNMENT;
    raw[offset - 1] = (unsigned char)offset;
    return raw + offset;
}

void awc_free(const awc_context *context, void *block) {
    if (!block)
        return;
    unsigned char *bytes = block;
    unsigned char *raw = bytes - bytes[-1];
    if (context->release)
        context->release(raw, context->user);
    else
        free(raw);
}

void *awc_alloc(const awc_context *context, int64_t count, size_t size) {
    void *block = allocate(context, count, size);
    if (!context->in_step ||
        awc_ranks_agree(context->ranks, block ? AWC_OK : AWC_ERROR_MEMORY) == AWC_OK)
        return block;
    awc_free(context, block);
    return NULL;
}

awc_status awc_reserve(const awc_context *context, void *array, int64_t *capacity, int64_t needed,
                       size_t size) {
    if (needed <= *capacity)
        return AWC_OK;
    const int64_t roomy = *capacity + *capacity / 2 + 4;
    const int64_t count = needed > roomy ? needed : roomy;
    void *old = NULL;
    void *grown = awc_alloc(context, count, size);
    if (!grown)
        return AWC_ERROR_MEMORY;
    memcpy(&old, array, sizeof old);
    if (old)
        memcpy(grown, old, (size_t)*capacity * size);
    awc_free(context, old);
    memcpy(array, &grown, sizeof grown);
    *capacity = count;
    return AWC_OK;
}

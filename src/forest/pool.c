#include "forest/pool.h"
#include "core/memory.h"

#include <string.h>

enum { HEADER = 64, MIN_CHUNK = 32, MAX_CHUNK = 2048 };

static void push(void **list, void *item) {
    memcpy(item, list, sizeof *list);
    *list = item;
}

static void *pop(void **list) {
    void *item = *list;
    memcpy(list, item, sizeof *list);
    return item;
}

void *awc_pool_take(const awc_context *context, awc_pool *pool) {
    if (pool->spare) {
        pool->used++;
        return memset(pop(&pool->spare), 0, pool->size);
    }
    if (pool->left == 0) {
        const int64_t blocks = pool->used / 4 < MAX_CHUNK ? MIN_CHUNK + pool->used / 4 : MAX_CHUNK;
        unsigned char *chunk = awc_alloc(context, 1, HEADER + (size_t)blocks * pool->size);
        if (!chunk)
            return NULL;
        push(&pool->chunks, chunk);
        pool->next = chunk + HEADER;
        pool->left = blocks;
    }
    pool->used++;
    pool->left--;
    pool->next += pool->size;
    return pool->next - pool->size;
}

void awc_pool_give(awc_pool *pool, void *block) {
    if (!block)
        return;
    push(&pool->spare, block);
    pool->used--;
}

void awc_pool_release(const awc_context *context, awc_pool *pool) {
    while (pool->chunks)
        awc_free(context, pop(&pool->chunks));
}

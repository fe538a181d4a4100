/* Hands out zeroed blocks of one size, carved from larger chunks and reused once given back. */
#ifndef AWC_FOREST_POOL_H
#define AWC_FOREST_POOL_H

#include "core/context.h"

typedef struct awc_pool {
    size_t size; /* of a block: a multiple of 64 */
    int64_t used;
    void *chunks, *spare; /* lists, linked through their first bytes */
    unsigned char *next;
    int64_t left; /* blocks after `next` in the latest chunk */
} awc_pool;

/* NULL, with the message set, if there is no memory. */
void *awc_pool_take(const awc_context *context, awc_pool *pool);

/* Accepts NULL. */
void awc_pool_give(awc_pool *pool, void *block);

/* Frees every block, given back or not. */
void awc_pool_release(const awc_context *context, awc_pool *pool);

#endif

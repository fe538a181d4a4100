/* Allocation through a context. Call these on the caller's thread, never from a worker. */
#ifndef AWC_CORE_MEMORY_H
#define AWC_CORE_MEMORY_H

#include "core/context.h"

/* `count` zeroed items, aligned to 64 bytes. On overflow or failure returns NULL with the message
 * set, and the caller returns AWC_ERROR_MEMORY. A count of 0 gives a valid block. */
void *awc_alloc(const awc_context *context, int64_t count, size_t size);

/* Accepts NULL. `context` may lie inside `block`. */
void awc_free(const awc_context *context, void *block);

/* Makes room for `needed` items, keeping the contents. `array` is the address of the pointer. */
awc_status awc_reserve(const awc_context *context, void *array, int64_t *capacity, int64_t needed,
                       size_t size);

#endif

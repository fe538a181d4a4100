/* The context's contents. Handles hold a resolved copy by value. */
#ifndef AWC_CORE_CONTEXT_H
#define AWC_CORE_CONTEXT_H

#include "core/ranks.h"

struct awc_context {
    awc_allocate_fn allocate; /* NULL for the C library's */
    awc_release_fn release;
    void *user;
    int threads;
    awc_isa isa;
    awc_ranks *ranks; /* NULL for a process on its own */
    bool in_step;     /* all ranks make the same allocations; see ranks.h */
};

/* A copy of `context`, or the defaults for NULL, with at least one thread. It has ranks only if
 * they are in step already. */
awc_context awc_context_resolve(const awc_context *context);

/* The same, for a handle that the ranks share: they are in step. The handle must retain them. */
awc_context awc_context_join(const awc_context *context);

#endif

/* The context's contents. Handles hold a resolved copy by value. */
#ifndef AWC_CORE_CONTEXT_H
#define AWC_CORE_CONTEXT_H

#include "awc/core.h"

struct awc_context {
    awc_allocate_fn allocate; /* NULL for the C library's */
    awc_release_fn release;
    void *user;
    int threads;
    awc_isa isa;
};

/* A copy of `context`, or the defaults for NULL, with at least one thread. */
awc_context awc_context_resolve(const awc_context *context);

#endif

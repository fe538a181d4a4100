#include "core/context.h"
#include "core/status.h"

#include <stdlib.h>
#include <string.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { MAX_THREADS = 1024 };

static const char *const isa_names[] = {"baseline", "avx2", "avx512"};

static awc_isa best_isa(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return AWC_ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return AWC_ISA_AVX2;
#endif
    return AWC_ISA_BASELINE;
}

static awc_context defaults(void) {
    awc_context context = {.isa = best_isa()};
    const char *cap = getenv("AWC_ISA");
    for (int isa = 0; cap && isa < (int)context.isa; isa++)
        if (strcmp(cap, isa_names[isa]) == 0)
            context.isa = (awc_isa)isa;
    return context;
}

awc_context awc_context_resolve(const awc_context *context) {
    awc_context copy = context ? *context : defaults();
#ifdef _OPENMP
    if (copy.threads == 0)
        copy.threads = omp_get_max_threads() < MAX_THREADS ? omp_get_max_threads() : MAX_THREADS;
#else
    copy.threads = 1;
#endif
    if (copy.ranks && !copy.ranks->threaded)
        copy.threads = 1;
    if (!copy.in_step)
        copy.ranks = NULL;
    return copy;
}

awc_context awc_context_join(const awc_context *context) {
    awc_context copy = awc_context_resolve(context);
    copy.ranks = context ? context->ranks : NULL;
    copy.in_step = copy.ranks != NULL;
    return copy;
}

awc_status awc_context_create(awc_context **context) {
    AWC_REQUIRE_POINTER(context);
    awc_context *created = malloc(sizeof *created);
    if (!created)
        return AWC_FAIL(AWC_ERROR_MEMORY, "cannot allocate a context");
    *created = defaults();
    *context = created;
    return AWC_OK;
}

void awc_context_destroy(awc_context *context) {
    if (context)
        awc_ranks_retain(context->ranks, -1);
    free(context);
}

awc_status awc_context_set_threads(awc_context *context, int threads) {
    AWC_REQUIRE_POINTER(context);
    AWC_REQUIRE_RANGE(threads, 0, MAX_THREADS);
    context->threads = threads;
    return AWC_OK;
}

int awc_context_get_threads(const awc_context *context) {
    return awc_context_resolve(context).threads;
}

awc_status awc_context_set_isa(awc_context *context, awc_isa isa) {
    AWC_REQUIRE_POINTER(context);
    AWC_REQUIRE_RANGE(isa, AWC_ISA_BASELINE, AWC_ISA_AVX512);
    if (isa > best_isa())
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "isa is %s; this processor goes up to %s",
                        isa_names[isa], isa_names[best_isa()]);
    context->isa = isa;
    return AWC_OK;
}

awc_isa awc_context_get_isa(const awc_context *context) {
    return awc_context_resolve(context).isa;
}

awc_status awc_context_set_allocator(awc_context *context, awc_allocate_fn allocate,
                                     awc_release_fn release, void *user) {
    AWC_REQUIRE_POINTER(context);
    AWC_REQUIRE(!allocate == !release, "%s is NULL; give both allocate and release, or neither",
                allocate ? "release" : "allocate");
    context->allocate = allocate;
    context->release = release;
    context->user = user;
    return AWC_OK;
}

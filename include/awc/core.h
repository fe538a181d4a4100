/** @file
 * Statuses, error messages and the context that handles are created in.
 *
 * These rules hold for the whole library:
 * - A function that can fail returns an ::awc_status and leaves the cause in awc_error_message().
 *   A NULL pointer or a value out of range gives ::AWC_ERROR_ARGUMENT, and a failed allocation
 *   ::AWC_ERROR_MEMORY. A failed call changes nothing unless its description says otherwise.
 * - Whoever creates a handle destroys it. Every `destroy` accepts NULL. Arguments are copied, so
 *   they need not outlive the call; callbacks and their `user` pointers are kept.
 * - Distinct handles may be used from distinct threads, also inside an OpenMP region, and in the
 *   child of a `fork` between calls.
 * - No call sets off the caller's floating-point traps, or changes its floating-point mode.
 */
#ifndef AWC_CORE_H
#define AWC_CORE_H

#include <stddef.h>
#include <stdint.h>

/** @cond */
#if defined(__GNUC__)
#define AWC_API __attribute__((visibility("default")))
#define AWC_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define AWC_API
#define AWC_PRINTF(string, first)
#endif
#ifdef __cplusplus
#define AWC_BEGIN_DECLS extern "C" {
#define AWC_END_DECLS }
#else
#define AWC_BEGIN_DECLS
#define AWC_END_DECLS
#endif
/** @endcond */

#define AWC_VERSION_MAJOR 0 /**< Major version of these headers. */
#define AWC_VERSION_MINOR 2 /**< Minor version of these headers. */
#define AWC_VERSION_PATCH 0 /**< Patch version of these headers. */

AWC_BEGIN_DECLS

/** The outcome of a call. Later versions may append values. */
typedef enum awc_status {
    AWC_OK = 0,                /**< Success. */
    AWC_ERROR_ARGUMENT = 1,    /**< An argument, or a combination of settings, is not acceptable. */
    AWC_ERROR_MEMORY = 2,      /**< An allocation failed. */
    AWC_ERROR_LIMIT = 3,       /**< A size passes a documented limit, or one that the caller set. */
    AWC_ERROR_STATE = 4,       /**< The handle cannot take this call at this point. */
    AWC_ERROR_UNSUPPORTED = 5, /**< This build, processor or grid lacks the feature. */
    AWC_ERROR_NUMERIC = 6,     /**< A value grows or is not finite, or a solver found no answer. */
    AWC_ERROR_IO = 7,          /**< Reading or writing failed. */
    AWC_ERROR_FORMAT = 8,      /**< A file is damaged, of another kind, or too new. */
    AWC_CANCELLED = 9          /**< A callback asked to stop. */
} awc_status;

/** The instruction sets that the kernels are compiled for. */
typedef enum awc_isa {
    AWC_ISA_BASELINE = 0, /**< What every processor of the architecture has. */
    AWC_ISA_AVX2 = 1,     /**< x86-64 with AVX2 and FMA. */
    AWC_ISA_AVX512 = 2    /**< x86-64 with AVX-512 F, DQ and VL. */
} awc_isa;

/** Threads, instruction set and allocator.
 * A handle copies them when it is created, so the context may then be changed or destroyed.
 * Wherever a context is asked for, NULL stands for the defaults. */
typedef struct awc_context awc_context;

/** Returns `bytes` of memory at any alignment, or NULL. Runs on the calling thread only. */
typedef void *(*awc_allocate_fn)(size_t bytes, void *user);

/** Takes back a block from the matching ::awc_allocate_fn. */
typedef void (*awc_release_fn)(void *block, void *user);

/** Takes `size` bytes of a checkpoint. Returns 0 on success. */
typedef int (*awc_write_fn)(const void *bytes, size_t size, void *user);

/** Fetches up to `size` bytes of a checkpoint. Returns how many, fewer only at its end, or -1 on
 * failure. */
typedef int64_t (*awc_read_fn)(void *bytes, size_t size, void *user);

/** The linked library's version, as a static string such as "0.2.0". @anythread */
AWC_API const char *awc_version(void);

/** A static, short description of a status. @anythread */
AWC_API const char *awc_status_name(awc_status status);

/** Why the calling thread's latest failed call failed.
 * The library owns the text, which lasts until that thread's next failure. @anythread */
AWC_API const char *awc_error_message(void);

/** Sets the calling thread's message, as printf would write it, cut to 511 bytes.
 * For layers on top of libawc that report errors in the same way. The arguments may include
 * awc_error_message(). @anythread */
AWC_API void awc_error_set(const char *format, ...) AWC_PRINTF(1, 2);

/** Creates a context with the defaults: OpenMP's thread count, malloc, and the best instruction
 * set that the processor has. The environment variable `AWC_ISA` (`baseline`, `avx2` or `avx512`)
 * caps that choice. @anythread */
AWC_API awc_status awc_context_create(awc_context **context);

/** Destroys a context. Handles created in it live on. @onethread */
AWC_API void awc_context_destroy(awc_context *context);

/** Sets the most threads that a call may use: 1 to 1024, or 0 for OpenMP's default.
 * Results do not depend on it. A build without OpenMP always uses one. @onethread */
AWC_API awc_status awc_context_set_threads(awc_context *context, int threads);

/** The most threads that a call will use; `context` may be NULL. @anythread */
AWC_API int awc_context_get_threads(const awc_context *context);

/** Overrides the instruction set. Results differ between them by rounding.
 * @return ::AWC_ERROR_UNSUPPORTED if the processor lacks it. @onethread */
AWC_API awc_status awc_context_set_isa(awc_context *context, awc_isa isa);

/** The instruction set in use; `context` may be NULL. @anythread */
AWC_API awc_isa awc_context_get_isa(const awc_context *context);

/** Routes the memory of handles created from now on through two callbacks, or through malloc if
 * both are NULL. They and `user` must outlive those handles. @onethread */
AWC_API awc_status awc_context_set_allocator(awc_context *context, awc_allocate_fn allocate,
                                             awc_release_fn release, void *user);

AWC_END_DECLS

#endif

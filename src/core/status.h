/* Failing with a status and a message. */
#ifndef AWC_CORE_STATUS_H
#define AWC_CORE_STATUS_H

#include "awc/core.h"

#include <inttypes.h>

#define AWC_PI 3.14159265358979323846

/* An expression that records the message and has the value `status`. */
#define AWC_FAIL(status, ...) (awc_error_set(__VA_ARGS__), (status))

/* Returns from the calling function if `call` fails. */
#define AWC_TRY(call)                                                                              \
    do {                                                                                           \
        const awc_status tried_ = (call);                                                          \
        if (tried_ != AWC_OK)                                                                      \
            return tried_;                                                                         \
    } while (0)

/* Returns AWC_ERROR_ARGUMENT with a message unless `condition` holds. */
#define AWC_REQUIRE(condition, ...)                                                                \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return AWC_FAIL(AWC_ERROR_ARGUMENT, __VA_ARGS__);                                      \
    } while (0)

#define AWC_REQUIRE_POINTER(pointer)                                                               \
    AWC_REQUIRE((pointer) != NULL, "%s: %s is NULL; a valid pointer is needed", __func__, #pointer)

#define AWC_REQUIRE_FINITE(value)                                                                  \
    AWC_REQUIRE(__builtin_isfinite(value), "%s is %g; it must be finite", #value, (double)(value))

#define AWC_REQUIRE_POSITIVE(value)                                                                \
    AWC_REQUIRE(__builtin_isfinite(value) && (value) > 0,                                          \
                "%s is %g; it must be finite and above 0", #value, (double)(value))

static inline int awc_within(int64_t value, int64_t low, int64_t high) {
    return value >= low && value <= high;
}

/* For integers and enumerations; both ends are allowed. */
#define AWC_REQUIRE_RANGE(value, low, high)                                                        \
    AWC_REQUIRE(awc_within(value, low, high),                                                      \
                "%s is %" PRId64 "; it must be from %" PRId64 " to %" PRId64, #value,              \
                (int64_t)(value), (int64_t)(low), (int64_t)(high))

#endif

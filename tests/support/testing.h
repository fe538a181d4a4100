/* What every test program shares. */
#ifndef AWC_TESTS_TESTING_H
#define AWC_TESTS_TESTING_H

#include "awc/core.h"
#include "support/random.h"

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Each test program defines this, and adds its tests to `tests`. */
void add_tests(TCase *tests);

void expect_status(awc_status got, awc_status wanted, const char *words, const char *call,
                   const char *file, int line);

/* The call succeeds. */
#define OK(call) expect_status(call, AWC_OK, "", #call, __FILE__, __LINE__)

/* The call fails with `status`, and its message contains `words`. */
#define FAILS(call, status, words) expect_status(call, status, words, #call, __FILE__, __LINE__)

/* Watches the allocations of a context, and fails the one numbered `fail_at`, counting from 1. */
typedef struct allocation_log {
    int64_t calls, fail_at, live_blocks, live_bytes, peak_bytes;
} allocation_log;

/* A one-thread context that allocates through `log`. The caller destroys it. */
awc_context *logged_context(allocation_log *log);

/* Runs `scenario` with its first allocation failing, then its second, and so on until it passes.
 * Each run must return AWC_ERROR_MEMORY and leak nothing. */
void fail_each_allocation(awc_status (*scenario)(const awc_context *context));

#endif

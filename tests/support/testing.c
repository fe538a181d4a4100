#include "support/testing.h"

void expect_status(awc_status got, awc_status wanted, const char *words, const char *call,
                   const char *file, int line) {
    if (got != wanted || !strstr(awc_error_message(), words))
        ck_abort_msg("%s:%d: %s gave '%s' (%s); wanted '%s' (%s)", file, line, call,
                     awc_status_name(got), awc_error_message(), awc_status_name(wanted), words);
}

static void *logged_allocate(size_t bytes, void *user) {
    allocation_log *log = user;
    size_t *block = ++log->calls == log->fail_at ? NULL : malloc(bytes + sizeof *block);
    if (!block)
        return NULL;
    *block = bytes;
    log->live_blocks++;
    log->live_bytes += (int64_t)bytes;
    if (log->live_bytes > log->peak_bytes)
        log->peak_bytes = log->live_bytes;
    return block + 1;
}

static void logged_release(void *memory, void *user) {
    allocation_log *log = user;
    size_t *block = (size_t *)memory - 1;
    log->live_blocks--;
    log->live_bytes -= (int64_t)*block;
    free(block);
}

awc_context *logged_context(allocation_log *log) {
    awc_context *context = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, 1));
    OK(awc_context_set_allocator(context, logged_allocate, logged_release, log));
    return context;
}

void fail_each_allocation(awc_status (*scenario)(const awc_context *context)) {
    for (int64_t n = 1;; n++) {
        allocation_log log = {.fail_at = n};
        awc_context *context = logged_context(&log);
        const awc_status status = scenario(context);
        awc_context_destroy(context);
        ck_assert_msg(log.live_blocks == 0, "failing allocation %d leaks", (int)n);
        if (log.calls < n) {
            OK(status);
            ck_assert_int_gt(n, 1);
            return;
        }
        FAILS(status, AWC_ERROR_MEMORY, "allocate");
    }
}

#include "core/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Kept by thread, not by handle, so that a call with a NULL handle can explain itself too. */
static _Thread_local char message[512];

const char *awc_version(void) {
    return AWC_VERSION_STRING;
}

const char *awc_status_name(awc_status status) {
    static const char *const names[] = {
        "success",         "bad argument", "out of memory",     "limit passed",
        "wrong state",     "unsupported",  "numerical failure", "input or output failed",
        "bad file format", "cancelled"};
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown status";
}

const char *awc_error_message(void) {
    return message;
}

void awc_error_set(const char *format, ...) {
    char text[sizeof message] = "";
    va_list arguments;
    va_start(arguments, format);
    if (format)
        (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, sizeof message);
}

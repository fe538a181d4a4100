/* Keeping warnings, and handing them to the caller. */
#include "maxwell/warnings.h"
#include "maxwell/simulation.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool awc_has_warned(const awc_model *model, awc_warning code) {
    return model->warnings->message[code][0] != '\0';
}

void awc_warn(const awc_model *model, awc_warning code, const char *format, ...) {
    if (awc_has_warned(model, code))
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(model->warnings->message[code], AWC_WARNING_SIZE, format, arguments);
    va_end(arguments);
}

void awc_withdraw_warning(const awc_model *model, awc_warning code) {
    model->warnings->message[code][0] = '\0';
}

int64_t awc_warnings_count(const awc_warnings *warnings) {
    int64_t count = 0;
    for (int code = 0; code < AWC_WARNING_CODES; code++)
        count += warnings->message[code][0] != '\0';
    return count;
}

/* The code of warning `index`, or AWC_WARNING_CODES if there are too few. */
static int code_at(const awc_warnings *warnings, int64_t index) {
    int code = 0;
    for (; code < AWC_WARNING_CODES; code++) {
        index -= warnings->message[code][0] != '\0';
        if (index < 0)
            break;
    }
    return code;
}

void awc_warnings_archive(const awc_model *model, awc_archive *archive) {
    if (archive->version < 2)
        return;
    int64_t count = awc_warnings_count(model->warnings);
    awc_archive_integer(archive, &count, 0, AWC_WARNING_CODES);
    for (int64_t n = 0; n < count; n++) {
        int64_t code = code_at(model->warnings, n);
        awc_archive_integer(archive, &code, 0, AWC_WARNING_CODES - 1);
        char *message = model->warnings->message[code];
        int64_t length = (int64_t)strlen(message);
        awc_archive_integer(archive, &length, 1, AWC_WARNING_SIZE - 1);
        for (int64_t i = 0; i < length; i++) {
            int64_t byte = (unsigned char)message[i];
            awc_archive_integer(archive, &byte, ' ', 255);
            message[i] = (char)byte;
        }
        message[length] = '\0';
    }
}

awc_status awc_maxwell_count_warnings(const awc_maxwell *maxwell, int64_t *count) {
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE_POINTER(count);
    *count = awc_warnings_count(&maxwell->warnings);
    return AWC_OK;
}

awc_status awc_warnings_get(const awc_warnings *warnings, int64_t index, awc_warning *code,
                            const char **message) {
    const int64_t count = awc_warnings_count(warnings);
    AWC_REQUIRE(index >= 0 && index < count,
                "index is %" PRId64 "; it must be at least 0 and below the number of warnings, "
                "%" PRId64,
                index, count);
    const int found = code_at(warnings, index);
    if (code)
        *code = (awc_warning)found;
    if (message)
        *message = warnings->message[found];
    return AWC_OK;
}

awc_status awc_maxwell_get_warning(const awc_maxwell *maxwell, int64_t index, awc_warning *code,
                                   const char **message) {
    AWC_REQUIRE_POINTER(maxwell);
    return awc_warnings_get(&maxwell->warnings, index, code, message);
}

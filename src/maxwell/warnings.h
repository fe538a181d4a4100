/* The warnings of a simulation. Their room is part of the handle, so raising one cannot fail. */
#ifndef AWC_MAXWELL_WARNINGS_H
#define AWC_MAXWELL_WARNINGS_H

#include "awc/warning.h"
#include "core/archive.h"
#include "maxwell/model.h"

/* Room for the codes of `awc_warning`, and for each message in bytes. */
enum { AWC_WARNING_CODES = 32, AWC_WARNING_SIZE = 400 };

typedef struct awc_warnings {
    char message[AWC_WARNING_CODES][AWC_WARNING_SIZE]; /* empty unless raised */
} awc_warnings;

/* Raises a warning, on the calling thread only. The first message of a code stands. It reads
 * "cause, with its numbers; remedy". */
void awc_warn(const awc_model *model, awc_warning code, const char *format, ...) AWC_PRINTF(3, 4);

/* Lets a costly check be skipped once it has nothing to add. */
bool awc_has_warned(const awc_model *model, awc_warning code);

void awc_withdraw_warning(const awc_model *model, awc_warning code);

int64_t awc_warnings_count(const awc_warnings *warnings);

/* As awc_maxwell_get_warning(). */
awc_status awc_warnings_get(const awc_warnings *warnings, int64_t index, awc_warning *code,
                            const char **message);

/* Loading adds the stored warnings to those that the start has raised. */
void awc_warnings_archive(const awc_model *model, awc_archive *archive);

#endif

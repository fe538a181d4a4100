/* Text files, from whichever system saved them. */
#ifndef AWC_IO_TEXT_H
#define AWC_IO_TEXT_H

#include "io/file.h"

enum { AWC_TEXT_MAX_BYTES = 1 << 30 };

/* Reads `size` bytes as a string for free(), whose lines end in '\n'. UTF-16 and UTF-32 become
 * UTF-8, and typographic digits, signs and spaces become ASCII. Other bytes stay, so that a legacy
 * code page can spoil only words. Fails with AWC_ERROR_FORMAT if the file is not text. */
awc_status awc_text_read(FILE *stream, int64_t size, char **text);

#endif

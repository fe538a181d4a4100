/* Numbers as programs and spreadsheets print them, read the same in every locale. */
#ifndef AWC_IO_NUMBER_H
#define AWC_IO_NUMBER_H

#include <stdbool.h>

/* Whether all of `text` is one number with the decimal mark `mark`: 1.5, -2e3, 1D-3, nan, inf,
 * true, false, 1+2i or (1+2j). Its real and imaginary part are stored. */
bool awc_number_parse(const char *text, char mark, double value[2]);

#endif

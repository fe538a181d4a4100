/* What the heading of a column of optical data means, and how a line falls into headings. */
#ifndef AWC_IO_HEADING_H
#define AWC_IO_HEADING_H

#include <stdbool.h>

enum { AWC_MAX_HEADINGS = 64, AWC_HEADING_SIZE = 256 };

typedef enum awc_quantity {
    AWC_QUANTITY_UNKNOWN,
    AWC_QUANTITY_IGNORED, /* known to be of no use, as an uncertainty is */
    AWC_QUANTITY_WAVELENGTH,
    AWC_QUANTITY_FREQUENCY, /* or an energy, or a wavenumber */
    AWC_QUANTITY_N,
    AWC_QUANTITY_K,
    AWC_QUANTITY_EPS_REAL,
    AWC_QUANTITY_EPS_IMAGINARY,
    AWC_QUANTITY_ABSORPTION /* of power, per length */
} awc_quantity;

typedef struct awc_heading {
    awc_quantity quantity;
    /* 0 if none is named. In micrometres for a wavelength, and else per micrometre, with
     * frequencies as 1 / wavelength. */
    double unit;
    bool is_unit; /* and no more */
    bool is_bare; /* "n", and not "n fitted" */
} awc_heading;

awc_heading awc_heading_read(const char *text);

/* Whether a text has one of the `phrases`, which are in lower case and each end in a bar. One that
 * ends in * may go on. Punctuation counts as a space, and Greek letters by their names. */
bool awc_heading_mentions(const char *text, const char *phrases);

static inline bool awc_is_spectral(awc_quantity quantity) {
    return quantity == AWC_QUANTITY_WAVELENGTH || quantity == AWC_QUANTITY_FREQUENCY;
}

typedef struct awc_headings {
    int count; /* of which only the first AWC_MAX_HEADINGS are kept */
    char texts[AWC_MAX_HEADINGS][AWC_HEADING_SIZE];
} awc_headings;

/* Cuts a line into a heading for each of `width` columns. If that cannot be done, it returns false
 * and leaves the line's words, each with its unit. */
bool awc_headings_cut(const char *line, int width, awc_headings *headings);

#endif

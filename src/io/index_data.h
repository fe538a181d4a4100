/* A material's n and k over wavelength in micrometres, as a file gives them. */
#ifndef AWC_IO_INDEX_DATA_H
#define AWC_IO_INDEX_DATA_H

#include "io/file.h"

enum { AWC_INDEX_MAX_BYTES = 1 << 24, AWC_FORMULAS = 9, AWC_MAX_COEFFICIENTS = 33 };

typedef struct awc_index_row {
    double wavelength, value;
} awc_index_row;

/* A table, a formula, or neither if the file lacks it. */
typedef struct awc_index_curve {
    awc_index_row *rows;
    int64_t count;
    int formula; /* refractiveindex.info's number, or 0 */
    double coefficients[AWC_MAX_COEFFICIENTS];
    double range[2]; /* given for a formula, and found for a table */
    bool lacks_unit; /* so that its wavelengths were taken in the caller's */
} awc_index_curve;

enum { AWC_CURVE_N, AWC_CURVE_K };

/* Both fill curves[2], whose rows the caller frees, also after a failure. They take over `text`. */
awc_status awc_index_read_yaml(char *text, awc_index_curve *curves);
/* Wavelengths are `micrometres` long unless a heading names their unit. */
awc_status awc_index_read_table(char *text, double micrometres, awc_index_curve *curves);

/* n by a curve's formula; NaN where n^2 is negative. */
double awc_index_formula(const awc_index_curve *curve, double wavelength);

#endif

/* Which columns of a table hold a material's data, as the text above them says. None is guessed. */
#ifndef AWC_IO_INDEX_COLUMNS_H
#define AWC_IO_INDEX_COLUMNS_H

#include "io/heading.h"
#include "io/table.h"

typedef struct awc_index_column {
    int place; /* -1 for none */
    awc_heading heading;
} awc_index_column;

typedef struct awc_index_columns {
    int width; /* 0 before the first block of rows */
    /* n or the real part of eps; and k, the imaginary part or the absorption. Each has its own
     * column of wavelengths or frequencies, which may be the other's. */
    awc_index_column values[2], spectral[2];
} awc_index_columns;

/* Reads the text from row `first` to the row of data `end`. Between rows of data, text that says
 * nothing of the columns leaves them as they are. */
awc_status awc_index_find_columns(const awc_table *table, int64_t first, int64_t end,
                                  awc_index_columns *columns);

#endif

/* Tables of numbers in CSV or plain text, as people save them. Cells stay text until they are
 * asked for, so a column of remarks does no harm to a reader that has no use for it. */
#ifndef AWC_IO_TABLE_H
#define AWC_IO_TABLE_H

#include "io/file.h"

typedef struct awc_table_row {
    int32_t line;         /* in the file, from 1 */
    int32_t first, count; /* in `cells`, without empty ones at the end */
} awc_table_row;

typedef struct awc_table_comment {
    int32_t line, start; /* the latter in `text` */
} awc_table_comment;

/* Comments and empty lines are no rows. The titles and headings come first, and then the data. */
typedef struct awc_table {
    char *text;
    int32_t *cells; /* where each starts in `text` */
    awc_table_row *rows;
    awc_table_comment *comments;
    int64_t row_count, first_data_row, comment_count;
    int64_t margin;       /* the columns at the left that are empty in every row */
    int64_t column_count; /* of the longest row of data, without the margin */
    char separator;       /* ' ' for any run of spaces and tabs */
    char decimal_mark;
} awc_table;

/* Splits a string from awc_text_read(), and takes it over. A table may have no rows of data.
 * Release it even after a failure. */
awc_status awc_table_split(char *text, awc_table *table);
void awc_table_release(awc_table *table);

/* The cells of a row, without the margin. */
int64_t awc_table_width(const awc_table *table, int64_t row);

/* A cell without its quotes and padding; "" past the end of its row. */
const char *awc_table_cell(const awc_table *table, int64_t row, int64_t column);

/* Whether a row is a title or headings, rather than data. */
bool awc_table_is_heading(const awc_table *table, int64_t row);

/* The lines of text between the rows `first` and `end`, be they comments or rows. */
typedef struct awc_table_notes {
    const awc_table *table;
    int64_t row, end, comment;
    int32_t line; /* of the latest */
    bool is_comment;
    char text[4096]; /* without the mark of a comment; a row has tabs between its cells */
} awc_table_notes;

/* Starts after the row before `first`. */
void awc_table_find_notes(const awc_table *table, int64_t first, int64_t end,
                          awc_table_notes *notes);
bool awc_table_next_note(awc_table_notes *notes);

/* Copies the start of a text for a message. That is UTF-8, which a legacy code page or a cut
 * character is not. */
void awc_table_quote(const char *text, char *shown, size_t size);

/* A cell's real and imaginary part, or an error that names its line, column and contents. */
awc_status awc_table_number(const awc_table *table, int64_t row, int64_t column, double value[2]);

#endif

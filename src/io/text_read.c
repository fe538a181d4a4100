/* A map from a table with one value in each cell. */
#include "io/raster.h"
#include "io/table.h"
#include "io/text.h"

#include <string.h>

static bool cell_is(const awc_table *table, int64_t row, int64_t column, int64_t number) {
    char text[24];
    snprintf(text, sizeof text, "%" PRId64, number);
    return strcmp(awc_table_cell(table, row, column), text) == 0;
}

static bool numbers_the_rows(const awc_table *table, int64_t first_row, int64_t first_number) {
    for (int64_t row = first_row; row < table->row_count; row++)
        if (!cell_is(table, row, 0, first_number + row - first_row))
            return false;
    return true;
}

static bool numbers_the_columns(const awc_table *table, int64_t first_column) {
    for (int64_t column = first_column; column < table->column_count; column++)
        if (!cell_is(table, table->first_data_row, column, column - first_column))
            return false;
    return table->first_data_row + 1 < table->row_count;
}

static int64_t count_filled(const awc_table *table, int64_t row) {
    int64_t count = 0;
    for (int64_t column = 0; column < table->rows[row].count; column++)
        count += awc_table_cell(table, row, column)[0] != '\0';
    return count;
}

/* The row and column at which the values start, past the labels that pandas and R add. */
static void skip_labels(const awc_table *table, int64_t *row, int64_t *column) {
    const int64_t first = table->first_data_row, width = table->column_count;
    *row = first;
    *column = 0;
    if (!awc_table_cell(table, first, 0)[0] && numbers_the_columns(table, 1) &&
        numbers_the_rows(table, first + 1, 0)) {
        *row = first + 1;
        *column = 1;
    } else if (width > 2 && numbers_the_columns(table, 0)) {
        /* Above whole numbers, 0, 1, 2 may as well be values. */
        *row += strpbrk(awc_table_cell(table, first + 1, 0), ".,eE") != NULL;
    } else if (first > 0 && width > 1 && count_filled(table, first - 1) == width - 1) {
        const bool counted = table->row_count - first > 2 && numbers_the_rows(table, first, 1);
        *column = counted || !awc_table_cell(table, first - 1, 0)[0];
    }
}

/* Whether one column steps through the same values again and again, while the other moves on
 * between those runs. */
static bool holds_a_grid(const awc_raster *raster, int fast, int slow) {
    const int64_t width = raster->columns;
    const double *inner = raster->values + fast, *outer = raster->values + slow;
    int64_t run = 1;
    while (run < raster->rows && outer[run * width] == outer[0])
        run++;
    if (run < 2 || run == raster->rows || raster->rows % run)
        return false;
    for (int64_t row = 1; row < raster->rows; row++) {
        const int64_t at = row * width;
        const bool starts = row % run == 0;
        if (inner[at] != inner[row % run * width] || inner[at] == inner[at - width] ||
            (outer[at] != outer[at - width]) != starts)
            return false;
    }
    return true;
}

static bool lists_points(const awc_raster *raster, const awc_table *table) {
    if (raster->columns < 3 || raster->columns > 5)
        return false;
    bool named = table->first_data_row > 0;
    for (int column = 0; column < 2 && named; column++) {
        const char *name = awc_table_cell(table, table->first_data_row - 1, column);
        named = name[0] && strchr("xyzXYZ", name[0]) && strchr(" ([_", name[1]);
    }
    return named ||
           (raster->rows > 8 && (holds_a_grid(raster, 0, 1) || holds_a_grid(raster, 1, 0)));
}

static awc_status check_widths(const awc_table *table) {
    const awc_table_row *first = &table->rows[table->first_data_row];
    for (const awc_table_row *row = first; row < table->rows + table->row_count; row++)
        if (row->count != first->count)
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "line %d has %d columns and line %d has %d; the rows of a map must be "
                            "equally long, and other text must start with #",
                            first->line, first->count, row->line, row->count);
    return AWC_OK;
}

static awc_status read_table(awc_raster *raster, const awc_table *table) {
    if (table->first_data_row == table->row_count)
        return awc_raster_fail_unknown(table->row_count ? "no line of it is a row of numbers"
                                                        : "it is empty");
    AWC_TRY(check_widths(table));
    int64_t top = 0, left = 0;
    skip_labels(table, &top, &left);
    AWC_TRY(awc_raster_set_shape(
        raster, 2,
        (uint64_t[]){(uint64_t)(table->row_count - top), (uint64_t)(table->column_count - left)}));
    AWC_TRY(awc_raster_allocate(raster));
    for (int64_t i = 0; i < raster->rows * raster->columns; i++) {
        double value[2];
        AWC_TRY(
            awc_table_number(table, top + i / raster->columns, left + i % raster->columns, value));
        AWC_TRY(awc_raster_store(raster, i, value));
    }
    if (lists_points(raster, table))
        return AWC_FAIL(AWC_ERROR_FORMAT, "the table lists points with their coordinates; reshape "
                                          "its values into one line for each row of pixels");
    return AWC_OK;
}

awc_status awc_raster_read_text(awc_raster *raster, FILE *stream, int64_t file_size) {
    char *text = NULL;
    awc_status status = awc_text_read(stream, file_size, &text);
    if (status != AWC_OK)
        return status == AWC_ERROR_FORMAT ? awc_raster_fail_unknown(awc_error_message()) : status;
    awc_table table;
    status = awc_table_split(text, &table);
    if (status == AWC_OK)
        status = read_table(raster, &table);
    awc_table_release(&table);
    return status;
}

/* A map from a table with one value in each cell, or with one point in each row. */
#include "io/heading.h"
#include "io/raster.h"
#include "io/table.h"
#include "io/text.h"

#include <math.h>
#include <stdlib.h>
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

/* 0 for none, or else the letter of a heading such as "x (um)". */
static int coordinate_of(const char *heading) {
    heading += *heading == '"';
    return *heading && strchr("xyzXYZ", *heading) && strchr(" ([_/\"", heading[1]) ? *heading | 0x20
                                                                                   : 0;
}

/* Finds the columns of two coordinates, whose headings may stand in a comment as COMSOL's do. The
 * earlier letter is our x. */
static bool names_coordinates(const awc_table *table, int columns[2]) {
    awc_table_notes notes;
    bool named = false;
    for (awc_table_find_notes(table, 0, table->first_data_row, &notes);
         awc_table_next_note(&notes);) {
        awc_headings cut;
        const bool fits = awc_headings_cut(notes.text, (int)table->column_count, &cut);
        int found[2], letters[2] = {0, 0}, count = 0;
        for (int i = 0; cut.count > 2 && i < (fits ? 3 : 2) && count < 2; i++) {
            letters[count] = coordinate_of(cut.texts[i]);
            found[count] = i;
            count += letters[count] != 0;
        }
        if (count < 2 || letters[0] == letters[1])
            continue;
        columns[0] = found[letters[0] > letters[1]];
        columns[1] = found[letters[0] < letters[1]];
        named = true;
    }
    return named;
}

/* Coordinates are often printed to few digits. */
static const double OFF_GRID = 0.01;

typedef struct spacing {
    double low, step;
    int64_t count; /* 0 unless the points lie at two or more even steps */
} spacing;

static spacing find_spacing(const awc_raster *list, int column) {
    const double *x = list->values + column;
    double low = INFINITY, high = -INFINITY;
    for (int64_t i = 0; i < list->rows; i++) {
        low = fmin(low, x[3 * i]);
        high = fmax(high, x[3 * i]);
    }
    int64_t lowest = 0;
    for (int64_t i = 0; i < list->rows; i++)
        lowest += x[3 * i] - low <= 1e-9 * (high - low);
    const int64_t count = lowest > 0 && list->rows % lowest == 0 ? list->rows / lowest : 0;
    if (count < 2)
        return (spacing){0};
    const double step = (high - low) / (double)(count - 1);
    for (int64_t i = 0; i < list->rows; i++)
        if (!(fabs(remainder(x[3 * i] - low, step)) <= OFF_GRID * step))
            return (spacing){0};
    return (spacing){low, step, count};
}

static awc_status refuse_list(void) {
    return AWC_FAIL(AWC_ERROR_FORMAT,
                    "the table lists points with their coordinates; it must then have three "
                    "columns, headed such as 'x z eps', and each point of an even grid once");
}

static awc_status place_points(const awc_raster *list, const int columns[2], awc_raster *map,
                               bool *seen) {
    const spacing x = find_spacing(list, columns[0]), z = find_spacing(list, columns[1]);
    const int value = 3 - columns[0] - columns[1];
    if (x.count * z.count != list->rows)
        return refuse_list();
    *map = (awc_raster){.rows = z.count, .columns = x.count, .has_axes = true};
    AWC_TRY(awc_raster_allocate(map));
    for (int64_t i = 0; i < list->rows; i++) {
        const double *point = list->values + 3 * i;
        const int64_t pixel = llround((point[columns[1]] - z.low) / z.step) * x.count +
                              llround((point[columns[0]] - x.low) / x.step);
        if (seen[pixel])
            return refuse_list();
        seen[pixel] = true;
        AWC_TRY(awc_raster_store(
            map, pixel,
            (double[]){point[value], list->imaginary ? list->imaginary[3 * i + value] : 0}));
    }
    return AWC_OK;
}

/* Turns a list of points, in any order, into their map. */
static awc_status reshape_list(awc_raster *raster, const awc_table *table) {
    int columns[2] = {0, 1};
    const bool named = names_coordinates(table, columns);
    if (!named && (raster->columns < 3 || raster->columns > 5 || raster->rows <= 8 ||
                   !(holds_a_grid(raster, 0, 1) || holds_a_grid(raster, 1, 0))))
        return AWC_OK;
    if (!named || raster->columns != 3)
        return refuse_list();
    awc_raster list = *raster;
    raster->values = raster->imaginary = NULL;
    bool *seen = awc_io_alloc(list.rows, sizeof *seen);
    const awc_status status = seen ? place_points(&list, columns, raster, seen) : AWC_ERROR_MEMORY;
    free(seen);
    free(list.values);
    free(list.imaginary);
    return status;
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
    for (int64_t i = 0; i < table->comment_count; i++)
        if (table->comments[i].line > table->rows[table->first_data_row].line &&
            strncmp(table->text + table->comments[i].start, "% Data", 6) == 0)
            return AWC_FAIL(AWC_ERROR_FORMAT, "this is COMSOL's grid format, which starts with "
                                              "coordinates; export it as a spreadsheet");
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
    return reshape_list(raster, table);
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

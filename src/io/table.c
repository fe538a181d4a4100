#include "io/table.h"

#include "io/number.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define BLANKS " \t"

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

/* A spreadsheet's error, such as #N/A or #DIV/0!, starts a row of data that must not vanish. */
static bool is_comment(const char *line) {
    line += strspn(line, BLANKS);
    if (line[0] == '#')
        return strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/") < 2;
    return is_one_of(line[0], "%!") || strncmp(line, "//", 2) == 0 || strncmp(line, "```", 3) == 0;
}

static bool starts_like_a_number(const char *text) {
    return is_one_of(text[strspn(text, "(+-.,")], DIGITS);
}

/* The length of a line without a remark at its end. */
static size_t content_length(const char *line) {
    size_t length = 0;
    for (bool quoted = false; line[length] && line[length] != '\n'; length++) {
        quoted ^= line[length] == '"';
        if (!quoted && line[length] == ' ' && strncmp(line + length, " # ", 3) == 0)
            break;
    }
    return length;
}

/* Commas come last, since they may be decimal marks between any of the other separators. */
static char separator_of(const char *line) {
    size_t length = content_length(line);
    const bool ends_in_semicolon = length > 0 && line[length - 1] == ';';
    while (length > 0 && is_one_of(line[length - 1], BLANKS ",;"))
        length--;
    bool quoted = false, tab = false, comma = false, space = false, padded_comma = false;
    for (size_t i = 0; i < length; i++) {
        quoted ^= line[i] == '"';
        if (quoted)
            continue;
        if (line[i] == ';')
            return ';';
        tab |= line[i] == '\t';
        comma |= line[i] == ',';
        padded_comma |= line[i] == ',' && is_one_of(line[i + 1], BLANKS);
        if (is_one_of(line[i], DIGITS ")") && line[i + 1] == ' ' && i + 1 < length) {
            const char *next = line + i + 1 + strspn(line + i + 1, " ");
            space |= *next != ',' && starts_like_a_number(next);
        }
    }
    if (padded_comma || (comma && !space && !tab))
        return ',';
    if (tab && !space)
        return '\t';
    return ends_in_semicolon && !space ? ';' : ' ';
}

/* Excel's "sep=" line decides, or else the last line of numbers, which is no title. */
static char find_separator(const char *text) {
    if (strncmp(text, "sep=", 4) == 0 && is_one_of(text[4], ",;|\t"))
        return text[4];
    const char *last = NULL, *last_of_any = text;
    for (const char *line = text; *line; line = next_line(line)) {
        const char *start = line + strspn(line, BLANKS ",;\"");
        if (is_comment(line) || !*start || *start == '\n')
            continue;
        last_of_any = line;
        if (starts_like_a_number(start))
            last = line;
    }
    return separator_of(last ? last : last_of_any);
}

/* Ends the cell at `*rest` in place and returns its start. `*rest` is NULL after the last one. */
static char *cut_cell(char **rest, char separator) {
    const char *padding = separator == '\t' ? " " : BLANKS;
    char *start = *rest + strspn(*rest, padding), *in = start, *out = start;
    for (bool quoted = false; *in; in++) {
        if (!quoted && (*in == separator || (separator == ' ' && *in == '\t')))
            break;
        if (*in == '"')
            quoted = !quoted;
        else
            *out++ = *in;
    }
    *rest = *in ? in + 1 : NULL;
    while (out > start && is_one_of(out[-1], BLANKS))
        out--;
    *out = '\0';
    return start + strspn(start, BLANKS);
}

static void add_row(awc_table *table, char *line, int32_t number) {
    const awc_table_row *last = table->row_count ? &table->rows[table->row_count - 1] : NULL;
    awc_table_row row = {number, last ? last->first + last->count : 0, 0};
    for (int32_t column = 0; line; column++) {
        const char *cell = cut_cell(&line, table->separator);
        table->cells[row.first + column] = (int32_t)(cell - table->text);
        if (!*cell)
            continue;
        row.count = column + 1;
        if (column < table->margin)
            table->margin = column;
    }
    if (row.count > 0)
        table->rows[table->row_count++] = row;
}

static awc_status split_lines(awc_table *table) {
    int64_t lines = 1, separators = 0, comments = 1;
    for (const char *line = table->text; *line; line = next_line(line))
        comments += is_comment(line);
    for (const char *c = table->text; *c; c++) {
        lines += *c == '\n';
        separators += *c == table->separator || *c == '\t';
    }
    table->rows = awc_io_alloc(lines, sizeof *table->rows);
    table->cells = table->rows ? awc_io_alloc(lines + separators, sizeof *table->cells) : NULL;
    table->comments = table->cells ? awc_io_alloc(comments, sizeof *table->comments) : NULL;
    if (!table->comments)
        return AWC_ERROR_MEMORY;
    table->margin = separators;
    int32_t number = 1;
    for (char *line = table->text, *next; *line; line = next, number++) {
        next = line + (next_line(line) - line);
        if (table->row_count > 0 && strncmp(line, "# name: ", 8) == 0)
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "line %d starts a second variable of Octave's; save one alone", number);
        if (is_comment(line)) {
            table->comments[table->comment_count++] =
                (awc_table_comment){number, (int32_t)(line - table->text)};
            continue;
        }
        size_t length = content_length(line);
        while (length > 0 && is_one_of(line[length - 1], BLANKS ";")) /* as rows end in MATLAB */
            length--;
        line[length] = '\0';
        add_row(table, line, number);
    }
    return AWC_OK;
}

int64_t awc_table_width(const awc_table *table, int64_t row) {
    return table->rows[row].count - table->margin;
}

const char *awc_table_cell(const awc_table *table, int64_t row, int64_t column) {
    return column < awc_table_width(table, row)
               ? table->text + table->cells[table->rows[row].first + table->margin + column]
               : "";
}

static bool marks_a_lost_number(const char *cell) {
    return strcmp(cell, "#N/A") == 0 || strcmp(cell, "NA") == 0 || strcmp(cell, "n/a") == 0 ||
           (cell[0] == '#' && cell[strlen(cell) - 1] == '!');
}

/* A row of data with a spoilt cell must be an error, not a heading. So a title may hold a number,
 * as a date is, only if it has neither the width of the data nor nearly as many numbers. */
bool awc_table_is_heading(const awc_table *table, int64_t row) {
    const int64_t width = awc_table_width(table, table->row_count - 1),
                  own = awc_table_width(table, row);
    int64_t numbers = 0, near_numbers = 0;
    for (int64_t column = 0; column < own; column++) {
        const char *cell = awc_table_cell(table, row, column);
        double value[2];
        numbers += awc_number_parse(cell, '.', value) || awc_number_parse(cell, ',', value);
        near_numbers += starts_like_a_number(cell) || marks_a_lost_number(cell);
    }
    return numbers + near_numbers == 0 || (own != width && numbers < own && numbers < width - 1);
}

static bool may_group_thousands(const char *cell) {
    cell += strspn(cell, "+-");
    const size_t lead = strspn(cell, DIGITS);
    return lead >= 1 && lead <= 3 && cell[0] != '0' && cell[lead] == ',' &&
           strspn(cell + lead + 1, DIGITS) == 3 && !cell[lead + 4];
}

/* Spreadsheets separate by semicolons where the comma is the decimal mark. Elsewhere it takes a
 * number that cannot be read in the other way. */
static awc_status find_decimal_mark(awc_table *table) {
    const char *doubtful = NULL;
    int32_t line = 0;
    for (int64_t row = table->first_data_row; row < table->row_count; row++)
        for (int64_t column = 0; column < awc_table_width(table, row); column++) {
            const char *cell = awc_table_cell(table, row, column);
            double value[2];
            if (!strchr(cell, ',') || !awc_number_parse(cell, ',', value))
                continue;
            if (table->separator == ';' || !may_group_thousands(cell)) {
                table->decimal_mark = ',';
                return AWC_OK;
            }
            doubtful = cell;
            line = table->rows[row].line;
        }
    if (doubtful)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the comma of '%s' in line %d may mark decimals or thousands; save the "
                        "table with decimal points and no thousands separators",
                        doubtful, line);
    return AWC_OK;
}

awc_status awc_table_split(char *text, awc_table *table) {
    *table = (awc_table){.text = text, .separator = find_separator(text), .decimal_mark = '.'};
    AWC_TRY(split_lines(table));
    while (table->first_data_row < table->row_count &&
           awc_table_is_heading(table, table->first_data_row))
        table->first_data_row++;
    for (int64_t row = table->first_data_row; row < table->row_count; row++)
        if (awc_table_width(table, row) > table->column_count)
            table->column_count = awc_table_width(table, row);
    return find_decimal_mark(table);
}

void awc_table_release(awc_table *table) {
    free(table->text);
    free(table->cells);
    free(table->rows);
    free(table->comments);
}

void awc_table_find_notes(const awc_table *table, int64_t first, int64_t end,
                          awc_table_notes *notes) {
    const int32_t after = first > 0 ? table->rows[first - 1].line : 0;
    int64_t low = 0;
    for (int64_t high = table->comment_count; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (table->comments[middle].line < after)
            low = middle + 1;
        else
            high = middle;
    }
    notes->table = table;
    notes->row = first;
    notes->end = end;
    notes->comment = low;
}

bool awc_table_next_note(awc_table_notes *notes) {
    const awc_table *table = notes->table;
    const awc_table_comment *comment = &table->comments[notes->comment];
    notes->is_comment =
        notes->comment < table->comment_count &&
        (notes->row == table->row_count || comment->line < table->rows[notes->row].line);
    if (notes->is_comment) {
        const char *text = table->text + comment->start;
        text += strspn(text, BLANKS "#%!/");
        snprintf(notes->text, sizeof notes->text, "%.*s", (int)strcspn(text, "\n"), text);
        notes->line = comment->line;
        notes->comment++;
        return true;
    }
    if (notes->row == notes->end)
        return false;
    size_t used = 0;
    for (int64_t i = 0; i < awc_table_width(table, notes->row) && used < sizeof notes->text; i++)
        used += (size_t)snprintf(notes->text + used, sizeof notes->text - used, "%s%s",
                                 i ? "\t" : "", awc_table_cell(table, notes->row, i));
    notes->line = table->rows[notes->row++].line;
    return true;
}

void awc_table_quote(const char *text, char *shown, size_t size) {
    size_t i = 0;
    for (; text[i] && i + 1 < size; i++)
        shown[i] = (char)(text[i] == '\t' ? ' ' : (unsigned char)text[i] < 0x80 ? text[i] : '?');
    shown[i] = '\0';
}

awc_status awc_table_number(const awc_table *table, int64_t row, int64_t column, double value[2]) {
    const char *cell = awc_table_cell(table, row, column);
    if (awc_number_parse(cell, table->decimal_mark, value))
        return AWC_OK;
    const int32_t line = table->rows[row].line;
    const int64_t place = table->margin + column + 1;
    if (!*cell)
        return AWC_FAIL(AWC_ERROR_FORMAT, "line %d, column %" PRId64 " is empty; it needs a number",
                        line, place);
    char shown[41];
    awc_table_quote(cell, shown, sizeof shown);
    return AWC_FAIL(AWC_ERROR_FORMAT,
                    "line %d, column %" PRId64 " is '%s'; it must be a number such as -1234%c5, "
                    "with no unit or thousands separator%s",
                    line, place, shown, table->decimal_mark,
                    table->decimal_mark == ',' ? ", as others here have a decimal comma" : "");
}

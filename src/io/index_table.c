/* Tables of wavelength, n and k in CSV or text. Headings, if there are any, say which is which. */
#include "io/index_data.h"
#include "io/number.h"
#include "io/table.h"

#include <math.h>
#include <string.h>

enum role { N = AWC_CURVE_N, K = AWC_CURVE_K, WAVELENGTH, ROLES };

typedef struct columns {
    int64_t of[ROLES]; /* -1 for none */
    double micrometres;
} columns;

/* Bytes outside ASCII are letters, such as the Greek lambda and mu in any encoding. */
static bool is_letter(char c) {
    return (unsigned char)c >= 0x80 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* Whether a heading has one of the `words`, which are in lower case and each end in a space. One
 * that ends in * may go on. */
static bool mentions(const char *heading, const char *words) {
    for (const char *word = words; *word; word += strcspn(word, " ") + 1) {
        const size_t length = strcspn(word, " *");
        for (const char *at = heading; *at; at++) {
            size_t i = 0;
            while (i < length && (at[i] >= 'A' && at[i] <= 'Z' ? at[i] | 0x20 : at[i]) == word[i])
                i++;
            if (i == length && (at == heading || !is_letter(at[-1])) &&
                (word[i] == '*' || !is_letter(at[i])))
                return true;
        }
    }
    return false;
}

static double unit_of(const char *heading, double otherwise) {
    static const struct {
        const char *words;
        double micrometres;
    } units[] = {{"nm nanomet* ", 1e-3},    {"um µm μm \xb5m \xe6m micro* ", 1},
                 {"angstr* Å \xc5 ", 1e-4}, {"mm millimet* ", 1e3},
                 {"cm centimet* ", 1e4},    {"m meter* metre* ", 1e6}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (mentions(heading, units[i].words))
            return units[i].micrometres;
    return otherwise;
}

static const char WAVELENGTH_WORDS[] = "wl wvl lam* wavel* λ ";

static enum role role_of(const char *heading) {
    if (mentions(heading, WAVELENGTH_WORDS) || unit_of(heading, 0) > 0)
        return WAVELENGTH;
    if (mentions(heading, "k kappa κ extinction im imag* "))
        return K;
    return mentions(heading, "n index refractive re real ") ? N : ROLES;
}

/* Takes what a line of headings names, and returns whether that is n or k. */
static bool read_headings(const awc_table *table, int64_t row, columns *c) {
    int64_t found[ROLES + 1] = {-1, -1, -1, -1};
    for (int64_t column = awc_table_width(table, row) - 1; column >= 0; column--)
        found[role_of(awc_table_cell(table, row, column))] = column;
    if (found[N] < 0 && found[K] < 0)
        return false;
    if (found[WAVELENGTH] < 0)
        found[WAVELENGTH] = found[ROLES];
    if (found[WAVELENGTH] < 0)
        return false;
    memcpy(c->of, found, sizeof c->of);
    return true;
}

static awc_status refuse_other_quantities(const char *heading) {
    if (mentions(heading, "ev energy freq* hz ghz thz wavenum* cm-1 1/cm eps* ε permitt* alpha "))
        return AWC_FAIL(AWC_ERROR_FORMAT, "a heading names an energy, frequency, permittivity or "
                                          "absorption; the columns must be wavelength, n and k");
    return AWC_OK;
}

/* Spaces part a heading such as "wavelength (nm)" too, so that its words belong to no column. */
static bool is_cut_up(const awc_table *table, int64_t row) {
    return table->separator == ' ' && awc_table_width(table, row) > table->column_count;
}

/* Words above the data can still name the unit, or show that the first column is something else. */
static awc_status heed_words(const char *words, double *micrometres) {
    if (!mentions(words, WAVELENGTH_WORDS))
        return refuse_other_quantities(words);
    *micrometres = unit_of(words, *micrometres);
    return AWC_OK;
}

/* numpy.savetxt writes the headings as a comment, just above the data. */
static awc_status heed_comment(const char *text, double *micrometres) {
    char last[200] = "";
    for (text += strspn(text, " \n"); *text == '#' || *text == '%'; text += strspn(text, " \n")) {
        const size_t length = strcspn(text, "\n");
        snprintf(last, sizeof last, "%.*s", (int)length, text);
        text += length;
    }
    return *text >= '0' && *text <= '9' ? heed_words(last, micrometres) : AWC_OK;
}

static awc_status heed_row(const awc_table *table, int64_t row, double *micrometres) {
    char words[200] = "";
    for (int64_t column = 0; column < awc_table_width(table, row); column++)
        awc_io_list_name(words, sizeof words, awc_table_cell(table, row, column));
    return heed_words(words, micrometres);
}

/* Names may have a line of units under them, and titles above. */
static awc_status find_columns(const awc_table *table, columns *c) {
    const int64_t width = awc_table_width(table, table->first_data_row);
    int64_t row = table->first_data_row - 1;
    while (row >= 0 && (awc_table_width(table, row) < width || is_cut_up(table, row) ||
                        !read_headings(table, row, c)))
        row--;
    if (row < 0) {
        if (width < 2 || width > 3)
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "it has %" PRId64
                            " columns and no headings that name wavelength, n and "
                            "k; without those it must have these three, or the first two",
                            width);
        *c = (columns){{1, width == 3 ? 2 : -1, 0}, c->micrometres};
        row = table->first_data_row > 0 ? table->first_data_row - 1 : 0;
    }
    for (; row < table->first_data_row; row++) {
        if (is_cut_up(table, row)) {
            AWC_TRY(heed_row(table, row, &c->micrometres));
            continue;
        }
        for (int role = 0; role < ROLES; role++)
            if (c->of[role] >= 0)
                AWC_TRY(refuse_other_quantities(awc_table_cell(table, row, c->of[role])));
        c->micrometres = unit_of(awc_table_cell(table, row, c->of[WAVELENGTH]), c->micrometres);
    }
    if (c->of[K] < 0 && width > 2 && c->of[N] + 1 < table->column_count)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "a column follows n, and none is headed k; if that one is "
                        "k, say so, or else remove it");
    return AWC_OK;
}

static awc_status read_number(const awc_table *table, int64_t row, int64_t column, double *number) {
    double value[2];
    AWC_TRY(awc_table_number(table, row, column, value));
    if (value[1] != 0 || !isfinite(value[0]))
        return AWC_FAIL(AWC_ERROR_FORMAT, "line %d, column %" PRId64 " must be real and finite",
                        table->rows[row].line, table->margin + column + 1);
    *number = value[0];
    return AWC_OK;
}

/* refractiveindex.info's CSV lists n first, and then k under headings of its own. */
static awc_status read_rows(const awc_table *table, columns c, awc_index_curve *curves) {
    for (int64_t row = table->first_data_row; row < table->row_count; row++) {
        double wavelength = 0;
        if (role_of(awc_table_cell(table, row, c.of[WAVELENGTH])) == WAVELENGTH &&
            read_headings(table, row, &c))
            continue;
        AWC_TRY(read_number(table, row, c.of[WAVELENGTH], &wavelength));
        if (c.of[K] < 0 &&
            awc_table_width(table, row) > awc_table_width(table, table->first_data_row))
            return AWC_FAIL(AWC_ERROR_FORMAT, "line %d has more columns than the first row of data",
                            table->rows[row].line);
        for (int role = N; role <= K; role++) {
            if (c.of[role] < 0)
                continue;
            awc_index_row *next = &curves[role].rows[curves[role].count++];
            next->wavelength = wavelength * c.micrometres;
            AWC_TRY(read_number(table, row, c.of[role], &next->value));
        }
    }
    return AWC_OK;
}

static awc_status read_curves(const awc_table *table, double micrometres, awc_index_curve *curves) {
    if (table->first_data_row == table->row_count)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it is neither a table of numbers nor YAML with DATA");
    columns c = {.micrometres = micrometres};
    AWC_TRY(find_columns(table, &c));
    for (int role = N; role <= K; role++) {
        curves[role].rows = awc_io_alloc(table->row_count, sizeof *curves[role].rows);
        if (!curves[role].rows)
            return AWC_ERROR_MEMORY;
    }
    return read_rows(table, c, curves);
}

awc_status awc_index_read_table(char *text, double micrometres, awc_index_curve *curves) {
    awc_table table = {.text = text};
    awc_status status = heed_comment(text, &micrometres);
    if (status == AWC_OK)
        status = awc_table_split(text, &table);
    if (status == AWC_OK)
        status = read_curves(&table, micrometres, curves);
    awc_table_release(&table);
    return status;
}

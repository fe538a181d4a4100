/* Tables of optical constants in CSV or text, brought to n and k over wavelength. */
#include "io/index_columns.h"
#include "io/index_data.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* Shorter runs of rising or falling wavelengths occur by chance among rows in no order. */
enum { LEAST_SWEEP = 4 };

typedef struct reader {
    const awc_table *table;
    double micrometres;
    awc_index_columns columns;
    awc_index_curve *curves;
} reader;

static awc_status read_number(const awc_table *table, int64_t row, int column, bool real,
                              double value[2]) {
    AWC_TRY(awc_table_number(table, row, column, value));
    if ((real && value[1] != 0) || !isfinite(value[0]) || !isfinite(value[1]))
        return AWC_FAIL(AWC_ERROR_FORMAT, "line %d, column %" PRId64 " must be %sfinite",
                        table->rows[row].line, table->margin + column + 1, real ? "real and " : "");
    return AWC_OK;
}

static awc_status read_wavelength(const reader *r, int64_t row, int part, double *wavelength) {
    const awc_index_column *column = &r->columns.spectral[part];
    const double unit = column->heading.unit > 0 ? column->heading.unit : r->micrometres;
    double value[2];
    AWC_TRY(read_number(r->table, row, column->place, true, value));
    *wavelength = value[0] * unit;
    if (column->heading.quantity == AWC_QUANTITY_FREQUENCY)
        *wavelength = 1 / *wavelength;
    if (!(*wavelength > 0 && isfinite(*wavelength)))
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "line %d has the wavelength or frequency %g; each must be above 0",
                        r->table->rows[row].line, value[0]);
    r->curves[part].lacks_unit |= column->heading.unit == 0;
    return AWC_OK;
}

static void add(const reader *r, int part, double wavelength, double value) {
    r->curves[part].rows[r->curves[part].count++] = (awc_index_row){wavelength, value};
}

/* Of two lists side by side, one may end first. Between spaces, nothing shows which did. */
static bool has_ended(const reader *r, int64_t row, int part) {
    const awc_index_columns *c = &r->columns;
    return c->values[1 - part].place >= 0 && c->spectral[0].place != c->spectral[1].place &&
           r->table->separator != ' ' && !*awc_table_cell(r->table, row, c->values[part].place) &&
           !*awc_table_cell(r->table, row, c->spectral[part].place);
}

/* A lone column of n or eps may be complex. */
static awc_status read_real_part(const reader *r, int64_t row) {
    const awc_index_column *columns = r->columns.values;
    const bool alone = columns[1].place < 0, eps = columns->heading.quantity != AWC_QUANTITY_N;
    double wavelength = 0, value[2], loss[2] = {0, 0};
    AWC_TRY(read_wavelength(r, row, AWC_CURVE_N, &wavelength));
    AWC_TRY(read_number(r->table, row, columns->place, !alone, value));
    if (eps && !alone)
        AWC_TRY(read_number(r->table, row, columns[1].place, true, loss));
    const double complex given = value[0] + I * (value[1] + loss[0]);
    const double complex index = eps ? csqrt(given) : given;
    add(r, AWC_CURVE_N, wavelength, creal(index));
    if (eps || value[1] != 0 ||
        (alone && strpbrk(awc_table_cell(r->table, row, columns->place), "ijIJ")))
        add(r, AWC_CURVE_K, wavelength, cimag(index));
    return AWC_OK;
}

static awc_status read_loss(const reader *r, int64_t row) {
    const awc_index_column *column = &r->columns.values[1];
    double wavelength = 0, value[2];
    AWC_TRY(read_wavelength(r, row, AWC_CURVE_K, &wavelength));
    AWC_TRY(read_number(r->table, row, column->place, true, value));
    if (column->heading.quantity == AWC_QUANTITY_ABSORPTION)
        value[0] *= column->heading.unit * wavelength / (4 * AWC_PI);
    add(r, AWC_CURVE_K, wavelength, value[0]);
    return AWC_OK;
}

static awc_status read_row(const reader *r, int64_t row) {
    const awc_index_column *values = r->columns.values;
    if (values[1].place < 0 && awc_table_width(r->table, row) > r->columns.width)
        return AWC_FAIL(AWC_ERROR_FORMAT, "line %d has more columns than the first row of data",
                        r->table->rows[row].line);
    if (values[0].place >= 0 && !has_ended(r, row, 0))
        AWC_TRY(read_real_part(r, row));
    if (values[1].place >= 0 && values[1].heading.quantity != AWC_QUANTITY_EPS_IMAGINARY &&
        !has_ended(r, row, 1))
        AWC_TRY(read_loss(r, row));
    return AWC_OK;
}

/* A second sweep over the same wavelengths is another quantity, sample or temperature. */
static awc_status check_sweeps(const awc_index_curve *curve) {
    const awc_index_row *rows = curve->rows;
    int64_t ends[2] = {0, 0};
    if (curve->count < 2)
        return AWC_OK;
    const double sign = rows[1].wavelength > rows[0].wavelength ? 1 : -1;
    for (int64_t sweep = 0, i = 1; sweep < 2 && i < curve->count; ends[sweep++] = i++)
        while (i < curve->count && sign * (rows[i].wavelength - rows[i - 1].wavelength) > 0)
            i++;
    if (ends[0] < LEAST_SWEEP || ends[1] - ends[0] < LEAST_SWEEP)
        return AWC_OK;
    const double middle = rows[ends[0] / 2].wavelength, again = rows[ends[0]].wavelength;
    if ((again - middle) * (rows[ends[1] - 1].wavelength - middle) < 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "after %" PRId64 " rows its wavelengths start again; if the second block "
                        "is k, head it 'wavelength, k', or else keep one block",
                        ends[0]);
    return AWC_OK;
}

/* refractiveindex.info's CSV lists n first, and then k under headings of its own. */
static awc_status read_blocks(reader *r) {
    const awc_table *table = r->table;
    for (int64_t first = 0, row = 0; row < table->row_count; row++) {
        if (awc_table_is_heading(table, row) && row + 1 < table->row_count)
            continue;
        if (row == 0 || first < row || table->rows[row].line > table->rows[row - 1].line + 1)
            AWC_TRY(awc_index_find_columns(table, first, row, &r->columns));
        AWC_TRY(read_row(r, row));
        first = row + 1;
    }
    AWC_TRY(check_sweeps(&r->curves[AWC_CURVE_N]));
    return check_sweeps(&r->curves[AWC_CURVE_K]);
}

static awc_status read_curves(const awc_table *table, double micrometres, awc_index_curve *curves) {
    if (table->first_data_row == table->row_count)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it is neither a table of numbers nor YAML with DATA");
    for (int part = 0; part < 2; part++) {
        curves[part].rows = awc_io_alloc(table->row_count, sizeof *curves[part].rows);
        if (!curves[part].rows)
            return AWC_ERROR_MEMORY;
    }
    return read_blocks(&(reader){.table = table, .micrometres = micrometres, .curves = curves});
}

awc_status awc_index_read_table(char *text, double micrometres, awc_index_curve *curves) {
    awc_table table;
    awc_status status = awc_table_split(text, &table);
    if (status == AWC_OK)
        status = read_curves(&table, micrometres, curves);
    awc_table_release(&table);
    return status;
}

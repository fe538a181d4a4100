/* Material data from a file: its n and k at any wavelength, and their fit over a band. */
#include "core/traps.h"
#include "io/index_data.h"
#include "io/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FORMULA_SAMPLES = 128,
    LEAST_ROWS = 6 /* that a narrow band is widened to, so that noise does not set its slope */
};

/* What rounding may put a wavelength outside its range by. */
static const double SLACK = 1e-9;

typedef struct index_data {
    awc_index_curve curves[2];
    double micrometres; /* in the caller's unit of length */
} index_data;

static int compare_rows(const void *first, const void *second) {
    const awc_index_row *a = first, *b = second;
    if (a->wavelength != b->wavelength)
        return a->wavelength < b->wavelength ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

/* Where two measurements meet, a wavelength may be listed twice; it gets their mean. */
static awc_status sort_rows(awc_index_curve *curve) {
    awc_index_row *rows = curve->rows;
    qsort(rows, (size_t)curve->count, sizeof *rows, compare_rows);
    int64_t kept = 1, repeats = 1, conflicts = 0;
    for (int64_t i = 1; i < curve->count; i++) {
        repeats = rows[i].wavelength <= (1 + SLACK) * rows[kept - 1].wavelength ? repeats + 1 : 1;
        conflicts += repeats > 1 && rows[i].value != rows[kept - 1].value;
        if (repeats == 1)
            rows[kept++] = rows[i];
        else
            rows[kept - 1].value += (rows[i].value - rows[kept - 1].value) / (double)repeats;
    }
    curve->count = kept;
    curve->range[0] = rows[0].wavelength;
    curve->range[1] = rows[kept - 1].wavelength;
    if (kept > 1 && conflicts >= kept)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "it lists its wavelengths more than once, with different values; head a "
                        "block of k 'wavelength, k', or else keep one sample");
    return AWC_OK;
}

static bool is_yaml(const char *text) {
    for (const char *at = strstr(text, "DATA:"); at; at = strstr(at + 1, "DATA:"))
        if (at == text || at[-1] == '\n')
            return strstr(at, "type:") != NULL;
    return false;
}

static awc_status read_data(FILE *stream, int64_t size, void *subject) {
    index_data *data = subject;
    char *text = NULL;
    if (size > AWC_INDEX_MAX_BYTES)
        return AWC_FAIL(AWC_ERROR_LIMIT, "it has %" PRId64 " bytes; the limit is 2^24", size);
    AWC_TRY(awc_text_read(stream, size, &text));
    AWC_TRY(is_yaml(text) ? awc_index_read_yaml(text, data->curves)
                          : awc_index_read_table(text, data->micrometres, data->curves));
    if (!data->curves[AWC_CURVE_N].count && !data->curves[AWC_CURVE_N].formula)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it gives no n");
    for (awc_index_curve *curve = data->curves; curve < data->curves + 2; curve++) {
        if (curve->count)
            AWC_TRY(sort_rows(curve));
        if ((curve->count || curve->formula) && !(curve->range[0] > 0))
            return AWC_FAIL(AWC_ERROR_FORMAT, "it has the wavelength %g; each must be above 0",
                            curve->range[0]);
    }
    return AWC_OK;
}

static bool covers(const awc_index_curve *curve, double wavelength) {
    return (!curve->count && !curve->formula) || (wavelength >= (1 - SLACK) * curve->range[0] &&
                                                  wavelength <= (1 + SLACK) * curve->range[1]);
}

/* The last row that is not past a wavelength, or else the first. */
static int64_t row_before(const awc_index_curve *curve, double wavelength) {
    int64_t low = 0;
    for (int64_t high = curve->count; high - low > 1;) {
        const int64_t middle = (low + high) / 2;
        *(curve->rows[middle].wavelength <= (1 + SLACK) * wavelength ? &low : &high) = middle;
    }
    return low;
}

static double value_at(const awc_index_curve *curve, double wavelength) {
    if (!curve->count)
        return curve->formula ? awc_index_formula(curve, wavelength) : 0;
    const int64_t place = row_before(curve, wavelength);
    const awc_index_row *row = &curve->rows[place];
    if (place + 1 == curve->count || wavelength <= row->wavelength)
        return row->value;
    const double share = (wavelength - row->wavelength) / (row[1].wavelength - row->wavelength);
    return row->value + share * (row[1].value - row->value);
}

static awc_status refuse_wavelength(const index_data *data, int part, double wavelength) {
    const awc_index_curve *curve = &data->curves[part];
    char hint[160] = "";
    if (curve->lacks_unit)
        snprintf(hint, sizeof hint,
                 ". No heading names a unit, so they were read in yours, %g um; if that is not "
                 "theirs, head them such as 'wavelength (nm), n, k'",
                 data->micrometres);
    return AWC_FAIL(
        AWC_ERROR_ARGUMENT, "the wavelength %g um is wanted, but %s is given from %g to %g um%s",
        wavelength, part == AWC_CURVE_N ? "n" : "k", curve->range[0], curve->range[1], hint);
}

/* k is NaN where it is not given, unless it is `needed`. */
static awc_status evaluate(const index_data *data, double frequency, bool needed,
                           double values[2]) {
    AWC_REQUIRE_POSITIVE(frequency);
    const double wavelength = data->micrometres / frequency;
    for (int part = 0; part < 2; part++) {
        const bool covered = covers(&data->curves[part], wavelength);
        if (!covered && (needed || part == AWC_CURVE_N))
            return refuse_wavelength(data, part, wavelength);
        values[part] = covered ? value_at(&data->curves[part], wavelength) : NAN;
        if (covered && !isfinite(values[part]))
            return AWC_FAIL(AWC_ERROR_FORMAT, "it gives no real %c at %g um", "nk"[part],
                            wavelength);
    }
    return AWC_OK;
}

static awc_status open_data(const char *path, double unit, index_data *data) {
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POSITIVE(unit);
    data->micrometres = unit * 1e6;
    return awc_io_read(path, read_data, data);
}

static void close_data(index_data *data) {
    free(data->curves[AWC_CURVE_N].rows);
    free(data->curves[AWC_CURVE_K].rows);
}

/* Nothing is stored until all frequencies are known to be covered. */
static awc_status evaluate_all(const index_data *data, const double *frequencies, int64_t count,
                               bool needs_k, double *n, double *k) {
    double values[2];
    for (int64_t i = 0; i < count; i++)
        AWC_TRY(evaluate(data, frequencies[i], needs_k, values));
    for (int64_t i = 0; i < count; i++) {
        AWC_TRY(evaluate(data, frequencies[i], needs_k, values));
        n[i] = values[AWC_CURVE_N];
        if (k)
            k[i] = values[AWC_CURVE_K];
    }
    return AWC_OK;
}

awc_status awc_io_read_index(const char *path, double unit, const double *frequencies,
                             int64_t count, double *n, double *k) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(frequencies);
    AWC_REQUIRE_RANGE(count, 1, INT32_MAX);
    AWC_REQUIRE_POINTER(n);
    index_data data = {0};
    awc_status status = open_data(path, unit, &data);
    if (status == AWC_OK)
        status = awc_io_blame(evaluate_all(&data, frequencies, count, k != NULL, n, k), path);
    close_data(&data);
    return status;
}

/* A table is fitted at its own rows, since interpolating them would add an error and hide their
 * scatter. They reach past both ends of the band, but not past a k that covers it. */
static int64_t choose_rows(const index_data *data, double low, double high, double *frequencies) {
    const awc_index_curve *n = &data->curves[AWC_CURVE_N], *k = &data->curves[AWC_CURVE_K];
    const double longest = data->micrometres / low, shortest = data->micrometres / high;
    const bool bounded = k->count && covers(k, shortest) && covers(k, longest);
    int64_t first = row_before(n, shortest), last = row_before(n, longest), count = 0;
    last += last + 1 < n->count && n->rows[last].wavelength < (1 - SLACK) * longest;
    while (last - first + 1 < LEAST_ROWS && last - first + 1 < n->count) {
        first -= first > 0;
        last += last + 1 < n->count;
    }
    for (int64_t i = first; i <= last; i++) {
        const double wavelength = n->rows[i].wavelength;
        const double known = bounded && !covers(k, wavelength)
                                 ? fmin(fmax(wavelength, k->range[0]), k->range[1])
                                 : wavelength;
        if (count == 0 || data->micrometres / known < (1 - SLACK / 2) * frequencies[count - 1])
            frequencies[count++] = data->micrometres / known;
    }
    return count;
}

static int64_t choose_frequencies(const index_data *data, double low, double high,
                                  double *frequencies) {
    const bool single = high <= (1 + SLACK) * low;
    if (data->curves[AWC_CURVE_N].count && !single)
        return choose_rows(data, low, high, frequencies);
    for (int i = 0; i < FORMULA_SAMPLES; i++)
        frequencies[i] = low * pow(high / low, i / (FORMULA_SAMPLES - 1.0));
    return single ? 1 : FORMULA_SAMPLES;
}

static awc_status fit_band(const index_data *data, double low, double high, double tolerance,
                           awc_material_fit **fit) {
    double ends[2];
    AWC_TRY(evaluate_all(data, (double[]){low, high}, 2, false, ends, NULL));
    const int64_t room = data->curves[AWC_CURVE_N].count + FORMULA_SAMPLES;
    double *frequencies = awc_io_alloc(3 * room, sizeof *frequencies);
    if (!frequencies)
        return AWC_ERROR_MEMORY;
    double *n = frequencies + room, *k = n + room;
    const int64_t count = choose_frequencies(data, low, high, frequencies);
    awc_status status = evaluate_all(data, frequencies, count, false, n, k);
    if (status == AWC_OK)
        status = awc_material_fit_create(NULL, frequencies, n, k, count, tolerance, fit);
    free(frequencies);
    return status;
}

awc_status awc_io_read_material(const char *path, double unit, double low, double high,
                                double tolerance, awc_material_fit **fit) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POSITIVE(low);
    AWC_REQUIRE(high >= low, "high is %g; it must be at least low, which is %g", high, low);
    index_data data = {0};
    awc_status status = open_data(path, unit, &data);
    if (status == AWC_OK)
        status = awc_io_blame(fit_band(&data, low, high, tolerance, fit), path);
    close_data(&data);
    return status;
}

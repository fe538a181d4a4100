#include "io/index_columns.h"

#include <string.h>

#define REMEDY "head the columns such as 'wavelength (nm), n, k'"

/* What the lines above a block of rows have said so far. */
typedef struct preamble {
    int width, count; /* of the block, and of `headings`: 0 until a line has them */
    awc_heading headings[AWC_MAX_HEADINGS];
    awc_heading axis;  /* from a line of its own, such as "eV" or "wavelengths in nm" */
    awc_quantity pair; /* the first of the two that a line "NK" or "E1E2" names */
    bool mentions_n;
    struct quoted {
        int32_t line;
        char text[61];
    } named, doubt; /* the line of `headings`, and one that speaks against wavelength, n, k */
    bool is_firm;   /* else the doubt is of a title that another line may follow */
} preamble;

static struct quoted quote(const awc_table_notes *note) {
    struct quoted quoted = {.line = note->line};
    awc_table_quote(note->text, quoted.text, sizeof quoted.text);
    return quoted;
}

/* Takes a line that names a spectral column and some optical constant. */
static bool take_headings(preamble *p, const awc_headings *cut) {
    const int count = cut->count < AWC_MAX_HEADINGS ? cut->count : AWC_MAX_HEADINGS;
    awc_heading found[AWC_MAX_HEADINGS];
    bool spectral = false, optical = false;
    for (int i = 0; i < count; i++) {
        found[i] = awc_heading_read(cut->texts[i]);
        spectral |= awc_is_spectral(found[i].quantity);
        optical |= found[i].quantity >= AWC_QUANTITY_N;
    }
    if (!spectral || !optical)
        return false;
    memcpy(p->headings, found, (size_t)count * sizeof *found);
    p->count = count;
    return true;
}

/* A line of units may stand under the names. */
static bool take_units(preamble *p, const awc_headings *cut) {
    static const char *const names[] = {[AWC_QUANTITY_WAVELENGTH] = "wavelength",
                                        [AWC_QUANTITY_FREQUENCY] = "frequency",
                                        [AWC_QUANTITY_N] = "n",
                                        [AWC_QUANTITY_K] = "k",
                                        [AWC_QUANTITY_ABSORPTION] = "alpha"};
    bool taken = false;
    for (int i = 0; i < p->count && i < cut->count; i++) {
        const char *name = names[p->headings[i].quantity];
        char whole[2 * AWC_HEADING_SIZE];
        if (!name || !awc_heading_read(cut->texts[i]).is_unit)
            continue;
        snprintf(whole, sizeof whole, "%s %s", name, cut->texts[i]);
        p->headings[i] = awc_heading_read(whole);
        taken = true;
    }
    return taken;
}

/* A title is harmless unless it names what the columns might be instead of wavelength, n and k. */
static bool speaks_against(preamble *p, const char *text) {
    p->mentions_n |= awc_heading_mentions(text, "n|nk|index|indices|refractive|");
    return awc_heading_mentions(text, "ev|mev|energy|energies|freq*|hz|ghz|thz|wavenum*|cm per|"
                                      "per cm|omega|eps*|permitt*|e1|e2|dielectric const*|"
                                      "dielectric func*|alpha|absorption coeff*|psi|") ||
           (!p->mentions_n && awc_heading_mentions(text, "k|kappa|extinction|"));
}

static void heed_title(preamble *p, const awc_table_notes *note, const awc_headings *words,
                       bool fits) {
    const awc_heading whole = awc_heading_read(note->text);
    if (whole.is_unit || (whole.quantity == AWC_QUANTITY_WAVELENGTH && whole.unit > 0))
        p->axis = whole;
    if (words->count == 1 && awc_heading_mentions(note->text, "nk|e1e2|"))
        p->pair = awc_heading_mentions(note->text, "nk|") ? AWC_QUANTITY_N : AWC_QUANTITY_EPS_REAL;
    const bool prose = awc_heading_mentions(note->text, "and|of|by|from|the|for|at|on|with|to|et|");
    const bool listing = (words->count > 1 || (strpbrk(note->text, ",;") && p->axis.unit == 0)) &&
                         !awc_heading_mentions(note->text, "from|to|range|") &&
                         awc_is_spectral(awc_heading_read(words->texts[0]).quantity);
    const bool firm = speaks_against(p, note->text) || listing ||
                      p->pair == AWC_QUANTITY_EPS_REAL ||
                      (fits && !prose && (!note->is_comment || strpbrk(note->text, ",;\t")));
    if (p->is_firm)
        return;
    p->is_firm = firm;
    p->doubt = firm || (fits && !prose) ? quote(note) : (struct quoted){0};
}

static void heed_line(preamble *p, const awc_table_notes *note) {
    const awc_table *table = note->table;
    awc_headings cut;
    /* A rule, or a row of data that was struck out. */
    if (!note->text[strspn(note->text, " \t-=#*_+|:.,;0123456789eE")] && note->is_comment)
        return;
    /* The first rows may leave their last cells empty. */
    const int own = note->is_comment || table->separator == ' '
                        ? 0
                        : (int)awc_table_width(table, note->row - 1);
    const char *colon = strchr(note->text, ':'); /* as in "columns: ..." */
    const bool fits = (colon && awc_headings_cut(colon + 1, p->width, &cut)) ||
                      awc_headings_cut(note->text, own > p->width ? own : p->width, &cut);
    if (fits && take_headings(p, &cut))
        p->named = quote(note);
    else if (!fits || !take_units(p, &cut))
        heed_title(p, note, &cut, fits);
}

/* The one column of a quantity. Of several, one may be headed by its symbol and no more. */
static awc_status choose(const preamble *p, awc_quantity quantity, awc_index_column *column) {
    int count = 0, bare = 0;
    for (int i = 0; i < p->count; i++) {
        if (p->headings[i].quantity != quantity)
            continue;
        count++;
        bare += p->headings[i].is_bare;
        if (count == 1 || p->headings[i].is_bare)
            *column = (awc_index_column){i, p->headings[i]};
    }
    if (count > 1 && bare != 1)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "line %d, '%s', names one quantity in %d columns; a material is isotropic, "
                        "so keep the one that you mean",
                        p->named.line, p->named.text, count);
    return AWC_OK;
}

/* The nearest on the left, or else on the right. A frequency needs its unit. */
static awc_status choose_spectral(const preamble *p, int place, awc_index_column *column) {
    for (int step = 1; step < p->count; step++) {
        const int i = step <= place ? place - step : step;
        awc_heading heading = p->headings[i];
        if (heading.unit == 0 && heading.quantity == p->axis.quantity)
            heading.unit = p->axis.unit;
        if (heading.quantity == AWC_QUANTITY_WAVELENGTH ||
            (heading.quantity == AWC_QUANTITY_FREQUENCY && heading.unit > 0)) {
            *column = (awc_index_column){i, heading};
            return AWC_OK;
        }
    }
    return AWC_FAIL(AWC_ERROR_FORMAT,
                    "line %d, '%s', names an energy or frequency without its unit; add eV, THz, "
                    "1/cm or the like",
                    p->named.line, p->named.text);
}

static awc_status check_loss(const preamble *p, const awc_index_columns *c) {
    const awc_index_column *real = &c->values[0], *loss = &c->values[1];
    if (loss->heading.quantity == AWC_QUANTITY_ABSORPTION && loss->heading.unit == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "line %d, '%s', names a loss, but none is headed k; if that one is k, say "
                        "so, or else add its unit, such as 1/cm or dB/m",
                        p->named.line, p->named.text);
    for (int i = 0; i < p->count && i < p->width && loss->place < 0; i++) {
        const awc_quantity quantity = p->headings[i].quantity;
        if (real->place < 0 || quantity == AWC_QUANTITY_K ||
            quantity == AWC_QUANTITY_EPS_IMAGINARY ||
            (quantity == AWC_QUANTITY_UNKNOWN && i > real->place))
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "line %d, '%s', has a column that may be the loss, but none is headed "
                            "k beside n, or eps2 beside eps1; name it so, or else remove it",
                            p->named.line, p->named.text);
    }
    return AWC_OK;
}

static awc_status choose_columns(const preamble *p, awc_index_columns *c) {
    *c = (awc_index_columns){
        p->count > p->width ? p->count : p->width, {{.place = -1}, {.place = -1}}, {{0}, {0}}};
    AWC_TRY(choose(p, AWC_QUANTITY_N, &c->values[0]));
    if (c->values[0].place < 0)
        AWC_TRY(choose(p, AWC_QUANTITY_EPS_REAL, &c->values[0]));
    const bool eps = c->values[0].heading.quantity == AWC_QUANTITY_EPS_REAL;
    AWC_TRY(choose(p, eps ? AWC_QUANTITY_EPS_IMAGINARY : AWC_QUANTITY_K, &c->values[1]));
    if (c->values[1].place < 0 && !eps)
        AWC_TRY(choose(p, AWC_QUANTITY_ABSORPTION, &c->values[1]));
    AWC_TRY(check_loss(p, c));
    for (int i = 0; i < 2; i++)
        if (c->values[i].place >= 0)
            AWC_TRY(choose_spectral(p, c->values[i].place, &c->spectral[i]));
    if (eps && c->values[1].place >= 0 && c->spectral[0].place != c->spectral[1].place)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "line %d, '%s': both parts of a permittivity must share their wavelengths",
                        p->named.line, p->named.text);
    return AWC_OK;
}

/* Woollam's files have a line for the unit, and one for the pair that follows it. */
static awc_status assume_columns(preamble *p) {
    const bool woollam = p->pair != AWC_QUANTITY_UNKNOWN && p->axis.is_unit;
    if (p->doubt.line && !woollam)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "line %d, '%s', does not say which of the %d columns are wavelength, n and "
                        "k, and none is guessed; just above the numbers, " REMEDY,
                        p->doubt.line, p->doubt.text, p->width);
    if (p->width < 2 || p->width > 3)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "it has %d columns and no headings; without those it must have wavelength, "
                        "n and perhaps k, or else " REMEDY,
                        p->width);
    const awc_quantity first = woollam ? p->pair : AWC_QUANTITY_N;
    p->count = p->width;
    p->headings[0].quantity = woollam ? p->axis.quantity : AWC_QUANTITY_WAVELENGTH;
    p->headings[1].quantity = first;
    p->headings[2].quantity = first + 1;
    return AWC_OK;
}

awc_status awc_index_find_columns(const awc_table *table, int64_t first, int64_t end,
                                  awc_index_columns *columns) {
    preamble p = {.width = (int)awc_table_width(table, end)};
    awc_table_notes notes;
    const bool later = columns->width > 0;
    if (later) /* a second block has the first one's unit, unless it names its own */
        p.axis = columns->spectral[columns->values[0].place < 0].heading;
    p.axis.is_unit = false;
    for (awc_table_find_notes(table, first, end, &notes); awc_table_next_note(&notes);)
        heed_line(&p, &notes);
    if (p.count == 0 && later && first < end)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "line %d is neither a row of numbers nor headings such as 'wavelength, k'",
                        table->rows[first].line);
    if (p.count == 0 && later && !p.is_firm)
        return AWC_OK;
    if (p.count == 0)
        AWC_TRY(assume_columns(&p));
    return choose_columns(&p, columns);
}

#include "io/heading.h"

#include "core/status.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define DIGITS "0123456789"

enum { WORDS_SIZE = 4 * AWC_HEADING_SIZE };

/* The speed of light in micrometres a second, and the wavelength of 1 eV. */
#define LIGHT 2.99792458e14
#define EV 1.239841984

static bool is_letter(char c) {
    return (unsigned char)c >= 0x80 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Signs that carry meaning, in UTF-8, in legacy code pages and in TeX. */
static const char *spell_sign(const char **text) {
    static const char *const signs[][2] = {{"λ", " wl "},
                                           {"κ", " k "},
                                           {"ε", " eps"},
                                           {"ϵ", " eps"},
                                           {"α", " alpha "},
                                           {"ω", " omega "},
                                           {"ν", " nu "},
                                           {"µ", "u"},
                                           {"μ", "u"},
                                           {"\xb5", "u"},
                                           {"\xe6", "u"},
                                           {"\\mu", "u"},
                                           {"Å", "angstrom"},
                                           {"\xc5", "angstrom"},
                                           {"\xe2\x84\xab", "angstrom"},
                                           {"''", " imag "},
                                           {"′′", " imag "},
                                           {"″", " imag "},
                                           {"’’", " imag "},
                                           {"′", " "},
                                           {"’", " "},
                                           {"₁", "1"},
                                           {"₂", "2"},
                                           {"⁻¹", " per "},
                                           {"^-1", " per "},
                                           {"^{-1}", " per "},
                                           {"^(-1)", " per "},
                                           {"m-1", "m per "},
                                           {"m−1", "m per "},
                                           {"1/", " per "},
                                           {"²", " scaled "},
                                           {"^", " scaled "},
                                           {"*", " scaled "},
                                           {"×", " scaled "},
                                           {"%", " scaled "},
                                           {"Δ", " delta "},
                                           {"δ", " delta "},
                                           {"σ", " sigma "},
                                           {"±", " error "},
                                           {"\xc2\xa0", " "},
                                           {"$", ""}};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (strncmp(*text, signs[i][0], strlen(signs[i][0])) == 0) {
            *text += strlen(signs[i][0]);
            return signs[i][1];
        }
    return NULL;
}

/* The length of what only looks like a symbol at the start of a word: an initial, as in "K. Luke",
 * or a condition, as in "300 K" and "50 nm". */
static size_t false_symbol(const char *word) {
    if (word[0] >= 'A' && word[0] <= 'Z' && word[1] == '.')
        return 2;
    size_t length = strspn(word, DIGITS);
    if (length == 0 || word[length] != ' ')
        return 0;
    const size_t start = ++length;
    while (is_letter(word[length]))
        length++;
    return length - start <= 3 ? length : 0;
}

/* As in "1e3", "x1000" and "x 10". */
static bool starts_a_factor(const char *word) {
    const bool times = *word == 'x';
    word += times ? 1 + (word[1] == ' ') : 0;
    const size_t digits = strspn(word, DIGITS);
    return digits > 0 && ((times && strncmp(word, "10", 2) == 0) ||
                          ((word[digits] | 0x20) == 'e' && word[digits + 1] &&
                           strchr("+-" DIGITS, word[digits + 1])));
}

/* Writes a text in lower case, with one space before and after each word. */
static void list_words(const char *text, char words[WORDS_SIZE]) {
    size_t length = 0;
    words[length++] = ' ';
    while (*text && length + 16 < WORDS_SIZE) {
        const bool starts = words[length - 1] == ' ';
        const size_t skipped = starts ? false_symbol(text) : 0;
        char plain[2] = "";
        const char *part = skipped ? " " : spell_sign(&text);
        text += skipped;
        if (!part) {
            const char c = *text;
            plain[0] = (char)(c >= 'A' && c <= 'Z'          ? c | 0x20
                              : is_letter(c) || is_digit(c) ? c
                                                            : ' ');
            part = starts && starts_a_factor(text) ? "scaled " : plain;
            text++;
        }
        for (; *part; part++)
            if (*part != ' ' || words[length - 1] != ' ')
                words[length++] = *part;
    }
    snprintf(words + length, 2, "%s", words[length - 1] == ' ' ? "" : " ");
}

static bool starts_with(const char *word, const char *phrases) {
    for (const char *phrase = phrases; *phrase; phrase += strcspn(phrase, "|") + 1) {
        const size_t length = strcspn(phrase, "|*");
        if (strncmp(word, phrase, length) == 0 && (phrase[length] == '*' || word[length] == ' '))
            return true;
    }
    return false;
}

static bool has(const char *words, const char *phrases) {
    for (const char *space = words; space[1]; space = strchr(space + 1, ' '))
        if (starts_with(space + 1, phrases))
            return true;
    return false;
}

bool awc_heading_mentions(const char *text, const char *phrases) {
    char words[WORDS_SIZE];
    list_words(text, words);
    return has(words, phrases);
}

typedef struct unit {
    const char *names;
    double length, frequency; /* one is 0 */
} unit;

static const unit UNITS[] = {{"nm|nanomet*|", 1e-3, 0},
                             {"um|mum|mkm|micron*|micromet*|", 1, 0},
                             {"angstr*|wl a|wavelength a|lambda a|", 1e-4, 0},
                             {"pm|picomet*|", 1e-6, 0},
                             {"mm|millimet*|", 1e3, 0},
                             {"cm|centimet*|", 1e4, 0},
                             {"km|", 1e9, 0},
                             {"m|meter*|metre*|", 1e6, 0},
                             {"ev|", 0, 1 / EV},
                             {"mev|", 0, 1e-3 / EV},
                             {"kev|", 0, 1e3 / EV},
                             {"hz|", 0, 1 / LIGHT},
                             {"mhz|", 0, 1e6 / LIGHT},
                             {"ghz|", 0, 1e9 / LIGHT},
                             {"thz|", 0, 1e12 / LIGHT},
                             {"phz|", 0, 1e15 / LIGHT},
                             {"rad s|", 0, 0.5 / AWC_PI / LIGHT}};

static unit find_unit(const char *words) {
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++)
        if (has(words, UNITS[i].names))
            return UNITS[i];
    return (unit){"", 0, 0};
}

static bool has_only(const char *words, const char *phrases, const char *others) {
    for (const char *space = words; space[1]; space = strchr(space + 1, ' '))
        if (!starts_with(space + 1, phrases) && !starts_with(space + 1, others))
            return false;
    return true;
}

/* "Real" and "imaginary" alone may be parts of the index or of the permittivity. */
static awc_quantity find_optical_constant(const char *words) {
    const bool imaginary = has(words, "im|img|imag*|i|");
    if (has(words, "e2|eps2|epsilon2|eps 2|epsilon 2|epsi|epsim*|"))
        return AWC_QUANTITY_EPS_IMAGINARY;
    if (has(words, "e1|eps*|permitt*|dielectric constant|dielectric function|"))
        return imaginary || has(words, "loss|") ? AWC_QUANTITY_EPS_IMAGINARY
                                                : AWC_QUANTITY_EPS_REAL;
    if (has(words, "k|kappa|extinction|absorption index|"))
        return AWC_QUANTITY_K;
    if (has(words, "n|index|refractive|"))
        return imaginary ? AWC_QUANTITY_K : AWC_QUANTITY_N;
    return AWC_QUANTITY_UNKNOWN;
}

static awc_quantity find_quantity(const char *words, unit u, bool is_unit) {
    const bool inverse = has(words, "per|inverse|");
    if (has(words, "err|error*|std*|sigma|uncertaint*|delta|dn|dk|group|n g|depth|thickness|"
                   "remark*|comment*|note*|"))
        return AWC_QUANTITY_IGNORED;
    if (has(words, "scaled|squared|log*|ln|tan|tangent|n 2|") ||
        (has(words, "omega|angular|") && has(words, "hz|mhz|ghz|thz|phz|"))) /* 2 pi, or not? */
        return AWC_QUANTITY_UNKNOWN;
    if (u.frequency > 0 || has(words, "energy|freq*|wavenum*|wave number|omega|nu|"))
        return AWC_QUANTITY_FREQUENCY;
    if (has(words, "wl|wvl|wlen|wavel*|wave length|lam|lamb*|lamda*|lmbda|") || is_unit ||
        (starts_with(words + 1, "l|") && has_only(words, "l|", u.names)))
        return inverse ? AWC_QUANTITY_FREQUENCY : AWC_QUANTITY_WAVELENGTH;
    const awc_quantity constant = find_optical_constant(words);
    if (constant != AWC_QUANTITY_UNKNOWN) /* which has no unit; "k (1/cm)" is something else */
        return u.length > 0 ? AWC_QUANTITY_UNKNOWN : constant;
    return has(words, "alpha|abs|absorption|attenuation|loss|") ? AWC_QUANTITY_ABSORPTION
                                                                : AWC_QUANTITY_UNKNOWN;
}

awc_heading awc_heading_read(const char *text) {
    char words[WORDS_SIZE];
    list_words(text, words);
    const unit u = find_unit(words);
    awc_heading found = {.is_unit = *u.names && has_only(words, u.names, "per|in|s|db|unit*|"),
                         .is_bare = has_only(words, "n|k|", "")};
    found.quantity = find_quantity(words, u, found.is_unit);
    found.unit = found.quantity == AWC_QUANTITY_WAVELENGTH || u.length == 0 ? u.length + u.frequency
                                                                            : 1 / u.length;
    if (found.quantity == AWC_QUANTITY_ABSORPTION && has(words, "db|"))
        found.unit *= log(10) / 10;
    return found;
}

/* Up to a separator outside brackets and quotes, where a space stands for any run of them. */
static size_t part_length(const char *text, const char *separator) {
    size_t length = 0;
    bool quoted = false;
    for (int depth = 0; text[length]; length++) {
        const char c = text[length];
        if (depth <= 0 && !quoted &&
            (strcmp(separator, " ") == 0
                 ? c == ' ' || c == '\t'
                 : strncmp(text + length, separator, strlen(separator)) == 0))
            break;
        depth += (c == '(' || c == '[') - (c == ')' || c == ']');
        quoted = c == '"' ? length == 0 : quoted;
    }
    return length;
}

typedef enum joining { JOIN_NOTHING, JOIN_UNITS, JOIN_PHRASES } joining;

static bool continues(const char *heading, const char *word, joining join) {
    if (join == JOIN_NOTHING)
        return false;
    const awc_heading next = awc_heading_read(word);
    if (next.is_unit || strchr("([/", word[0]) || awc_heading_mentions(word, "in|is|are|unit*|"))
        return true;
    const awc_quantity so_far = awc_heading_read(heading).quantity;
    return join == JOIN_PHRASES && (so_far == AWC_QUANTITY_UNKNOWN || next.quantity == so_far ||
                                    awc_heading_mentions(word, "and|coeff*|const*|part|"));
}

static int cut(const char *line, const char *separator, joining join, awc_headings *headings) {
    headings->count = 0;
    for (line += strspn(line, *separator == ' ' ? " \t" : " "); *line;) {
        const size_t length = part_length(line, separator);
        char part[AWC_HEADING_SIZE];
        snprintf(part, sizeof part, "%.*s", (int)length, line);
        line += length + (line[length] != '\0');
        line += strspn(line, *separator == ' ' ? " \t" : " ");
        const int count = headings->count;
        if (count > 0 && count <= AWC_MAX_HEADINGS &&
            continues(headings->texts[count - 1], part, join)) {
            char *last = headings->texts[count - 1];
            const size_t used = strlen(last);
            snprintf(last + used, sizeof part - used, " %.*s", (int)(sizeof part - used), part);
        } else if (headings->count++ < AWC_MAX_HEADINGS) {
            memcpy(headings->texts[count], part, sizeof part);
        }
    }
    return headings->count;
}

/* Only where the spectral column comes first are words joined to phrases, or else a title such as
 * "n and k over wavelength" would reorder the columns. */
bool awc_headings_cut(const char *line, int width, awc_headings *headings) {
    static const char *const separators[] = {"\t", ";", ",", "|", "  "};
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++)
        if (cut(line, separators[i], JOIN_NOTHING, headings) == width)
            return true;
    return cut(line, " ", JOIN_UNITS, headings) == width ||
           (cut(line, " ", JOIN_PHRASES, headings) == width &&
            awc_is_spectral(awc_heading_read(headings->texts[0]).quantity)) ||
           cut(line, " ", JOIN_UNITS, headings) == width;
}

/* The ports that gdsfactory and kfactory record, as KLayout's notes META('key')=value.
 *
 * In format v3 a cell has 'kfactory:ports:N', a dictionary with a 'cross_section' whose width the
 * library has under 'kfactory:cross_section:NAME'. Formats v1 and v2 have a note for each field,
 * such as 'kfactory:ports:N:width'. A value is a 'string', a number after a tag such as #l or ##,
 * a (list), a {'key'=>value} dictionary, or an object such as [trans:r90 100,-200]. */
#include "io/gds.h"
#include "io/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { KEY_SIZE = 512 };

/* A dcplx_trans is in micrometres, and everything else in database units. */
static const double MICROMETRE = 1e-6;

/* Orders notes by their cell, and then by their key, which ends at a quote. */
static int compare_notes(const void *first, const void *second) {
    const awc_gds_note *a = first, *b = second;
    const int order = strcmp(a->cell, b->cell);
    return order ? order : strncmp(a->text, b->text, strcspn(a->text, "'") + 1);
}

/* Past the quote that closes the one at `text`. */
static const char *past_string(const char *text) {
    for (text++; *text && *text != '\''; text++)
        text += *text == '\\' && text[1];
    return text + (*text != '\0');
}

/* The comma or closing bracket after a value, or the end of the text. */
static const char *past_value(const char *text) {
    for (int64_t depth = 0; *text && (depth > 0 || !strchr(",)]}", *text));) {
        depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
        text = *text == '\'' ? past_string(text) : text + 1;
    }
    return text;
}

/* The value of a cell's note, or with "" the library's. NULL if there is none. */
static const char *find_note(const awc_gds *gds, const char *cell, const char *key) {
    const awc_gds_note *note = bsearch(&(awc_gds_note){cell, key}, gds->notes,
                                       (size_t)gds->note_count, sizeof *note, compare_notes);
    const char *value = note ? strstr(note->text, ")=") : NULL;
    return value ? value + 2 : NULL;
}

static bool is_string(const char *value, const char *string) {
    const size_t length = strlen(string);
    return *value == '\'' && strncmp(value + 1, string, length) == 0 && value[length + 1] == '\'';
}

/* The value under a key of the dictionary itself, and not of one within it; or NULL. */
static const char *find_entry(const char *dictionary, const char *key) {
    for (const char *at = dictionary; at && *at == (at == dictionary ? '{' : ',');
         at = past_value(at + 1))
        if (is_string(at + 1, key) && strncmp(past_string(at + 1), "=>", 2) == 0)
            return past_string(at + 1) + 2;
    return NULL;
}

static const char *find_field(const awc_gds *gds, int64_t port, const char *field) {
    const char *cell = gds->cells[gds->top].name;
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "kfactory:ports:%" PRId64 "'", port);
    const char *dictionary = find_note(gds, cell, key);
    snprintf(key, sizeof key, "kfactory:ports:%" PRId64 ":%s'", port, field);
    return dictionary ? find_entry(dictionary, field) : find_note(gds, cell, key);
}

static const char *find_cross_section(const awc_gds *gds, const char *kind, const char *name) {
    char key[KEY_SIZE];
    if (!name || *name != '\'')
        return NULL;
    snprintf(key, sizeof key, "kfactory:%s:%.*s'", kind, (int)strcspn(name + 1, "'"), name + 1);
    return find_note(gds, "", key);
}

/* Reads the number that follows any of the characters `tags`, and moves past it. NaN if none. */
static double take_number(const char **at, const char *tags) {
    char digits[64];
    double value[2];
    *at += strspn(*at, tags);
    const size_t length = strspn(*at, "+-.0123456789eE");
    snprintf(digits, sizeof digits, "%.*s", (int)fmin((double)length, sizeof digits), *at);
    *at += length;
    return length < sizeof digits && awc_number_parse(digits, '.', value) ? value[0] : NAN;
}

static double number_of(const char *value) {
    return value ? take_number(&value, "#lu") : NAN;
}

/* The core's edges, as distances to the left looking outwards. */
static void read_edges(const awc_gds *gds, int64_t port, double edges[2]) {
    const char *name = find_field(gds, port, "cross_section");
    const char *symmetric = find_cross_section(gds, "cross_section", name);
    const char *asymmetric = find_cross_section(gds, "asymmetrical_cross_section", name);
    const double width =
        number_of(symmetric ? find_entry(symmetric, "width") : find_field(gds, port, "width"));
    edges[0] = asymmetric ? number_of(find_entry(asymmetric, "section_min")) : -width / 2;
    edges[1] = asymmetric ? number_of(find_entry(asymmetric, "section_max")) : width / 2;
}

/* A transformation reads "r90 x,y", or "m45 x,y" with the angle of a mirror's axis. A complex one
 * has a magnification such as "*1" in the middle. */
static awc_status read_port(const awc_gds *gds, int64_t index, awc_port *port) {
    const char *simple = find_field(gds, index, "trans");
    const char *at = simple ? simple : find_field(gds, index, "dcplx_trans");
    at = at ? at : "";
    at += *at == '[' ? strcspn(at, ":") : 0;
    at += strspn(at, ":'");
    const bool mirrored = *at == 'm';
    const double degrees = take_number(&at, "rm") * (mirrored ? 2 : 1);
    if (strncmp(at, " *", 2) == 0)
        take_number(&at, " *");
    const double x = take_number(&at, " "), y = take_number(&at, ",");
    double edges[2];
    read_edges(gds, index, edges);
    const double angle = remainder(degrees, 360) * AWC_PI / 180;
    const double offset = (mirrored ? -1 : 1) * (edges[0] + edges[1]) / 2;
    const double scale = simple ? 1 : MICROMETRE / gds->metres;
    *port = (awc_port){(x * scale - offset * sin(angle)) / gds->per_unit,
                       (y * scale + offset * cos(angle)) / gds->per_unit,
                       angle == -AWC_PI ? AWC_PI : angle, (edges[1] - edges[0]) / gds->per_unit};
    if (!(port->width > 0 && isfinite(port->x + port->z + port->width)))
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "kfactory's port %" PRId64 " of the cell '%.100s' has no %s that can be "
                        "read; give the ports yourself",
                        index, gds->cells[gds->top].name, port->width > 0 ? "place" : "width");
    return AWC_OK;
}

/* Copies a string without its quotes and backslashes. Bytes outside ASCII come as \ooo. */
static char *copy_name(const char *value, char *name) {
    for (const char *at = value && *value == '\'' ? value + 1 : ""; *at && *at != '\''; at++) {
        const bool escaped = *at == '\\' && at[1];
        at += escaped;
        if (escaped && strspn(at, "01234567") >= 3) {
            *name++ = (char)((at[0] - '0') << 6 | (at[1] - '0') << 3 | (at[2] - '0'));
            at += 2;
        } else {
            *name++ = *at;
        }
    }
    *name = '\0';
    return name + 1;
}

awc_status awc_gds_read_kfactory(awc_gds *gds, awc_gds_ports *ports) {
    qsort(gds->notes, (size_t)gds->note_count, sizeof *gds->notes, compare_notes);
    int64_t count = 0, characters = 0;
    for (; find_field(gds, count, "port_type"); count++) {
        const char *name = find_field(gds, count, "name");
        characters += 1 + (name && *name == '\'' ? past_string(name) - name : 0);
    }
    if (count > AWC_GDS_MAX_PINS)
        return AWC_FAIL(AWC_ERROR_LIMIT, "the cell has more than %d ports", AWC_GDS_MAX_PINS);
    ports->items = awc_io_alloc(count, sizeof *ports->items);
    char *name = ports->characters = awc_io_alloc(characters, 1);
    if (!ports->items || !name)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < count; i++) {
        if (!is_string(find_field(gds, i, "port_type"), "optical"))
            continue;
        awc_gds_port *item = ports->items + ports->count++;
        *item = (awc_gds_port){.name = name, .index = i};
        name = copy_name(find_field(gds, i, "name"), name);
        AWC_TRY(read_port(gds, i, &item->port));
    }
    return AWC_OK;
}

/* The YAML files of refractiveindex.info: under DATA, a list of tables and formulas. */
#include "io/index_data.h"

#include <stdlib.h>

#ifndef AWC_HAVE_YAML
awc_status awc_index_read_yaml(char *text, awc_index_curve *curves) {
    (void)curves;
    free(text);
    return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "this build has no libyaml; give the data as CSV");
}
#else
#include "io/number.h"

#include <math.h>
#include <string.h>
#include <yaml.h>

/* libyaml takes a time that grows with the square of the nesting and of the number of anchors. */
enum { MAX_MARKS = 10000 };

#define SPACES " \t\n"

static const yaml_node_t *member(yaml_document_t *document, const yaml_node_t *map,
                                 const char *name) {
    if (!map || map->type != YAML_MAPPING_NODE)
        return NULL;
    for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start;
         pair < map->data.mapping.pairs.top; pair++) {
        const yaml_node_t *key = yaml_document_get_node(document, pair->key);
        if (key->type == YAML_SCALAR_NODE &&
            strcmp((const char *)key->data.scalar.value, name) == 0)
            return yaml_document_get_node(document, pair->value);
    }
    return NULL;
}

static const char *text_of(yaml_document_t *document, const yaml_node_t *map, const char *name) {
    const yaml_node_t *node = member(document, map, name);
    return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

/* Reads from `least` to `most` numbers, which make up the first `length` bytes of `text`. */
static awc_status read_numbers(const char *what, const char *text, size_t length, int least,
                               int most, double *numbers) {
    int count = 0;
    for (size_t at = strspn(text, SPACES); at < length; at += strspn(text + at, SPACES)) {
        char word[64] = "";
        double value[2];
        const size_t size = strcspn(text + at, SPACES);
        memcpy(word, text + at, size < sizeof word ? size : 0);
        if (count == most || !awc_number_parse(word, '.', value) || value[1] != 0 ||
            !isfinite(value[0])) {
            count = -1;
            break;
        }
        numbers[count++] = value[0];
        at += size;
    }
    if (count < least)
        return AWC_FAIL(AWC_ERROR_FORMAT, "%s is '%.*s'; it must be %s%d finite numbers", what,
                        length < 80 ? (int)length : 80, text, least < most ? "1 to " : "", most);
    return AWC_OK;
}

/* `curves` has one for each of the `columns` after the wavelength. */
static awc_status read_rows(const char *text, int columns, awc_index_curve *curves) {
    int64_t lines = 1;
    for (const char *c = text; *c; c++)
        lines += *c == '\n';
    for (int i = 0; i < columns; i++) {
        curves[i].rows = awc_io_alloc(lines, sizeof *curves[i].rows);
        if (!curves[i].rows)
            return AWC_ERROR_MEMORY;
    }
    for (text += strspn(text, SPACES); *text; text += strspn(text, SPACES)) {
        double numbers[3] = {0};
        const size_t length = strcspn(text, "\n");
        AWC_TRY(read_numbers("a row of data", text, length, columns + 1, columns + 1, numbers));
        for (int i = 0; i < columns; i++)
            curves[i].rows[curves[i].count++] = (awc_index_row){numbers[0], numbers[i + 1]};
        text += length;
    }
    return curves->count ? AWC_OK : AWC_FAIL(AWC_ERROR_FORMAT, "a table has no data");
}

static awc_status read_formula(yaml_document_t *document, const yaml_node_t *entry,
                               awc_index_curve *n) {
    static const int most[AWC_FORMULAS + 1] = {[7] = 6, [8] = 4, [9] = 6};
    const char *range = text_of(document, entry, "wavelength_range");
    const char *coefficients = text_of(document, entry, "coefficients");
    if (!*range) /* as older files have it */
        range = text_of(document, entry, "range");
    AWC_TRY(read_numbers("wavelength_range", range, strlen(range), 2, 2, n->range));
    return read_numbers("coefficients", coefficients, strlen(coefficients), 1,
                        most[n->formula] ? most[n->formula] : AWC_MAX_COEFFICIENTS,
                        n->coefficients);
}

static awc_status read_entry(yaml_document_t *document, const yaml_node_t *entry,
                             awc_index_curve *curves) {
    const char *type = text_of(document, entry, "type");
    const bool formula =
        strncmp(type, "formula ", 8) == 0 && type[8] >= '1' && type[8] <= '9' && !type[9];
    const bool both = strcmp(type, "tabulated nk") == 0, loss = strcmp(type, "tabulated k") == 0;
    if (!formula && !both && !loss && strcmp(type, "tabulated n") != 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "DATA has the type '%.40s'; it must be tabulated n, k or nk, or formula 1 "
                        "to 9",
                        type);
    awc_index_curve *first = &curves[loss ? AWC_CURVE_K : AWC_CURVE_N];
    if (first->rows || first->formula || (both && curves[AWC_CURVE_K].rows))
        return AWC_FAIL(AWC_ERROR_FORMAT, "DATA gives n or k twice");
    if (!formula)
        return read_rows(text_of(document, entry, "data"), both ? 2 : 1, first);
    first->formula = type[8] - '0';
    return read_formula(document, entry, first);
}

static awc_status read_document(yaml_document_t *document, awc_index_curve *curves) {
    const yaml_node_t *data = member(document, yaml_document_get_root_node(document), "DATA");
    if (!data || data->type != YAML_SEQUENCE_NODE)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it has no list called DATA");
    for (const yaml_node_item_t *item = data->data.sequence.items.start;
         item < data->data.sequence.items.top; item++)
        AWC_TRY(read_entry(document, yaml_document_get_node(document, *item), curves));
    return AWC_OK;
}

static awc_status parse(yaml_parser_t *parser, char *text, awc_index_curve *curves) {
    int64_t marks = 0;
    for (char *c = text; *c; c++) {
        marks += *c == '[' || *c == '{' || *c == '&';
        if ((unsigned char)*c >= 0x80) /* only remarks have these, in any code page */
            *c = '?';
    }
    if (marks > MAX_MARKS)
        return AWC_FAIL(AWC_ERROR_LIMIT, "it has more than %d brackets and anchors", MAX_MARKS);
    yaml_document_t document;
    yaml_parser_set_input_string(parser, (const unsigned char *)text, strlen(text));
    if (!yaml_parser_load(parser, &document))
        return parser->error == YAML_MEMORY_ERROR
                   ? AWC_FAIL(AWC_ERROR_MEMORY, "cannot allocate its YAML nodes")
                   : AWC_FAIL(AWC_ERROR_FORMAT, "line %zu is not valid YAML: %s",
                              parser->problem_mark.line + 1, parser->problem);
    const awc_status status = read_document(&document, curves);
    yaml_document_delete(&document);
    return status;
}

awc_status awc_index_read_yaml(char *text, awc_index_curve *curves) {
    yaml_parser_t parser;
    const awc_status status = yaml_parser_initialize(&parser)
                                  ? parse(&parser, text, curves)
                                  : AWC_FAIL(AWC_ERROR_MEMORY, "cannot allocate a YAML parser");
    yaml_parser_delete(&parser);
    free(text);
    return status;
}
#endif

/* The records of a GDSII stream: a length of 2 bytes, a type, a data type, and big-endian data. */
#include "io/bytes.h"
#include "io/gds.h"

#include <math.h>
#include <string.h>

enum record_type {
    HEADER = 0x00,
    UNITS = 0x03,
    ENDLIB = 0x04,
    BGNSTR = 0x05,
    STRNAME = 0x06,
    ENDSTR = 0x07,
    BOUNDARY = 0x08,
    PATH = 0x09,
    SREF = 0x0a,
    AREF = 0x0b,
    TEXT = 0x0c,
    LAYER = 0x0d,
    DATATYPE = 0x0e,
    WIDTH = 0x0f,
    XY = 0x10,
    ENDEL = 0x11,
    SNAME = 0x12,
    COLROW = 0x13,
    NODE = 0x15,
    TEXTTYPE = 0x16,
    STRING = 0x19,
    STRANS = 0x1a,
    MAG = 0x1b,
    ANGLE = 0x1c,
    PATHTYPE = 0x21,
    PROPVALUE = 0x2c,
    BOX = 0x2d,
    BOXTYPE = 0x2e,
    BGNEXTN = 0x30,
    ENDEXTN = 0x31,
    RECORD_TYPES = 0x46
};

/* Where a record may stand. Properties, dates and the like may stand anywhere. */
enum place { ANYWHERE, IN_LIBRARY, IN_CELL, IN_ELEMENT };

static const struct rule {
    enum place place;
    int size; /* of its data, at least */
} RULES[RECORD_TYPES] = {
    [UNITS] = {IN_LIBRARY, 16},  [ENDLIB] = {IN_LIBRARY, 0},   [BGNSTR] = {IN_LIBRARY, 0},
    [STRNAME] = {IN_CELL, 0},    [ENDSTR] = {IN_CELL, 0},      [BOUNDARY] = {IN_CELL, 0},
    [PATH] = {IN_CELL, 0},       [SREF] = {IN_CELL, 0},        [AREF] = {IN_CELL, 0},
    [TEXT] = {IN_CELL, 0},       [NODE] = {IN_CELL, 0},        [BOX] = {IN_CELL, 0},
    [LAYER] = {IN_ELEMENT, 2},   [DATATYPE] = {IN_ELEMENT, 2}, [TEXTTYPE] = {IN_ELEMENT, 2},
    [BOXTYPE] = {IN_ELEMENT, 2}, [WIDTH] = {IN_ELEMENT, 4},    [XY] = {IN_ELEMENT, 0},
    [ENDEL] = {IN_ELEMENT, 0},   [SNAME] = {IN_ELEMENT, 0},    [STRING] = {IN_ELEMENT, 0},
    [COLROW] = {IN_ELEMENT, 4},  [STRANS] = {IN_ELEMENT, 2},   [MAG] = {IN_ELEMENT, 8},
    [ANGLE] = {IN_ELEMENT, 8},   [PATHTYPE] = {IN_ELEMENT, 2}, [BGNEXTN] = {IN_ELEMENT, 4},
    [ENDEXTN] = {IN_ELEMENT, 4}};

typedef struct record {
    int type, size;
    const unsigned char *data;
} record;

typedef struct parser {
    awc_gds *gds;
    enum place place;
    int opening; /* the record that began the element */
    bool has_layer;
    int32_t *next_point;
    char *next_string;
} parser;

static uint16_t read_short(const unsigned char *data) {
    return (uint16_t)awc_decode_bits(data, 2, true);
}

static int32_t read_long(const unsigned char *data) {
    return (int32_t)(uint32_t)awc_decode_bits(data, 4, true);
}

/* A sign, a power of 16 in excess of 64, and a fraction of 56 bits. */
static double read_real(const unsigned char *data) {
    const double size =
        ldexp((double)awc_decode_bits(data + 1, 7, true), 4 * ((data[0] & 0x7f) - 64) - 56);
    return data[0] & 0x80 ? -size : size;
}

static const char *keep_string(parser *p, record r) {
    const char *string = memcpy(p->next_string, r.data, (size_t)r.size);
    p->next_string += r.size + 1;
    return string;
}

static record record_at(const unsigned char *bytes) {
    return (record){bytes[2], read_short(bytes) - 4, bytes + 4};
}

/* Where the key of a note starts in a property, or 0 if it is none. */
static int note_start(record r) {
    static const char opening[] = "META('";
    const int length = sizeof opening - 1;
    return r.type == PROPVALUE && r.size > length && memcmp(r.data, opening, (size_t)length) == 0
               ? length
               : 0;
}

static void take_note(parser *p, record r) {
    awc_gds *gds = p->gds;
    const char *cell = gds->elements[gds->element_count].string;
    if (strcmp(gds->cells[gds->cell_count - 1].name, AWC_GDS_CONTEXT_CELL) == 0)
        gds->notes[gds->note_count++] =
            (awc_gds_note){cell ? cell : "", keep_string(p, r) + note_start(r)};
}

static awc_status check_kind_of_file(const unsigned char *bytes, int64_t size) {
    if (size >= 11 && memcmp(bytes, "%SEMI-OASIS", 11) == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it is an OASIS file; save it as GDSII");
    if (size < 4 || memcmp(bytes, "\0\6\0\2", 4) != 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it is not a GDSII file, which starts with a HEADER");
    return AWC_OK;
}

/* Checks that whole records lead up to ENDLIB, and takes the memory that they call for. What
 * follows ENDLIB is padding. */
static awc_status allocate(awc_gds *gds, const unsigned char *bytes, int64_t size) {
    int64_t cells = 0, elements = 0, notes = 0, numbers = 0, characters = 0;
    record r = {0};
    for (int64_t at = 0; r.type != ENDLIB; at += r.size + 4) {
        if (at + 4 > size || at + read_short(bytes + at) > size)
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "it is truncated: it ends at byte %" PRId64 ", before its ENDLIB",
                            size);
        r = record_at(bytes + at);
        if (r.size < 0 || r.type >= RECORD_TYPES || r.size < RULES[r.type].size ||
            (r.type == XY && r.size % 8))
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "it is damaged at byte %" PRId64 ": no record has type %d and %d bytes",
                            at, r.type, r.size + 4);
        cells += r.type == BGNSTR;
        elements += r.type == ENDEL;
        numbers += r.type == XY ? r.size / 4 : 0;
        notes += note_start(r) > 0;
        if (r.type == STRNAME || r.type == SNAME || r.type == STRING || note_start(r) > 0)
            characters += r.size + 1;
    }
    gds->cells = awc_io_alloc(cells, sizeof *gds->cells);
    gds->elements = awc_io_alloc(elements + 1, sizeof *gds->elements); /* one may lack its end */
    gds->points = awc_io_alloc(numbers, sizeof *gds->points);
    gds->strings = awc_io_alloc(characters, 1);
    gds->notes = awc_io_alloc(notes, sizeof *gds->notes);
    return gds->cells && gds->elements && gds->points && gds->strings && gds->notes
               ? AWC_OK
               : AWC_ERROR_MEMORY;
}

static void begin_element(parser *p, int type) {
    const awc_gds_kind kind = type == PATH                   ? AWC_GDS_PATH
                              : type == TEXT                 ? AWC_GDS_TEXT
                              : type == NODE                 ? AWC_GDS_NODE
                              : type == SREF || type == AREF ? AWC_GDS_REFERENCE
                                                             : AWC_GDS_POLYGON;
    p->gds->elements[p->gds->element_count] =
        (awc_gds_element){.points = p->next_point, .magnification = 1, .kind = kind};
    p->opening = type;
    p->has_layer = false;
    p->place = IN_ELEMENT;
}

/* What is wrong with a finished element, or NULL. */
static const char *find_flaw(const parser *p, const awc_gds_element *e) {
    if (e->point_count == 0)
        return "has no coordinates";
    if (e->kind != AWC_GDS_REFERENCE && !p->has_layer)
        return "has no layer";
    if ((e->kind == AWC_GDS_REFERENCE || e->kind == AWC_GDS_TEXT) && !e->string)
        return "lacks its text or the name of its cell";
    if (e->kind == AWC_GDS_REFERENCE && !(e->magnification > 0))
        return "has a magnification that is not above 0";
    if (p->opening == AREF && (e->point_count != 3 || e->columns == 0 || e->rows == 0))
        return "is an array without 3 points, or without columns or rows";
    if (e->kind == AWC_GDS_PATH && e->path_type > AWC_GDS_SQUARE &&
        e->path_type != AWC_GDS_EXTENDED)
        return "is a path whose type is not 0, 1, 2 or 4";
    return NULL;
}

static awc_status end_element(parser *p, awc_gds_element *e) {
    const char *flaw = find_flaw(p, e);
    if (flaw)
        return AWC_FAIL(AWC_ERROR_FORMAT, "an element %s", flaw);
    if (p->opening == SREF)
        e->columns = e->rows = e->point_count = 1;
    if (e->kind == AWC_GDS_POLYGON && awc_gds_point(e, 0) == awc_gds_point(e, e->point_count - 1))
        e->point_count--;
    p->gds->element_count += e->kind != AWC_GDS_NODE;
    p->place = IN_CELL;
    return AWC_OK;
}

static awc_status take_in_element(parser *p, record r) {
    awc_gds_element *e = &p->gds->elements[p->gds->element_count];
    switch (r.type) {
    case LAYER:
        e->layer = read_short(r.data);
        p->has_layer = true;
        break;
    case DATATYPE:
    case TEXTTYPE:
    case BOXTYPE:
        e->datatype = read_short(r.data);
        break;
    case XY: /* A long outline goes on in further records. */
        for (int at = 0; at < r.size; at += 4)
            *p->next_point++ = read_long(r.data + at);
        e->point_count += r.size / 8;
        break;
    case SNAME:
    case STRING:
        e->string = keep_string(p, r);
        break;
    case COLROW:
        e->columns = read_short(r.data);
        e->rows = read_short(r.data + 2);
        break;
    case STRANS:
        e->flags = read_short(r.data);
        break;
    case MAG:
        e->magnification = read_real(r.data);
        break;
    case ANGLE:
        e->degrees = read_real(r.data);
        break;
    case PATHTYPE:
        e->path_type = read_short(r.data);
        break;
    case WIDTH:
        e->width = read_long(r.data);
        break;
    case BGNEXTN:
    case ENDEXTN:
        e->extensions[r.type == ENDEXTN] = read_long(r.data);
        break;
    default:
        return end_element(p, e);
    }
    return AWC_OK;
}

static awc_status take_in_cell(parser *p, record r) {
    awc_gds_cell *cell = &p->gds->cells[p->gds->cell_count - 1];
    if (r.type == STRNAME) {
        cell->name = keep_string(p, r);
    } else if (!cell->name) {
        return AWC_FAIL(AWC_ERROR_FORMAT, "a cell has no name");
    } else if (r.type == ENDSTR) {
        cell->count = p->gds->element_count - cell->first;
        p->place = IN_LIBRARY;
    } else {
        begin_element(p, r.type);
    }
    return AWC_OK;
}

static awc_status take(parser *p, record r) {
    static const char *const places[] = {"", "outside a cell", "in a cell", "in an element"};
    if (p->place == IN_ELEMENT && note_start(r) > 0)
        take_note(p, r);
    if (RULES[r.type].place == ANYWHERE)
        return AWC_OK;
    if (RULES[r.type].place != p->place)
        return AWC_FAIL(AWC_ERROR_FORMAT, "a record of type %d stands %s", r.type,
                        places[p->place]);
    if (p->place != IN_LIBRARY)
        return p->place == IN_CELL ? take_in_cell(p, r) : take_in_element(p, r);
    if (r.type == UNITS)
        p->gds->metres = read_real(r.data + 8);
    if (r.type == BGNSTR) {
        p->gds->cells[p->gds->cell_count++].first = p->gds->element_count;
        p->place = IN_CELL;
    }
    return AWC_OK;
}

awc_status awc_gds_parse(awc_gds *gds, const unsigned char *bytes, int64_t size) {
    AWC_TRY(check_kind_of_file(bytes, size));
    AWC_TRY(allocate(gds, bytes, size));
    parser p = {gds, IN_LIBRARY, .next_point = gds->points, .next_string = gds->strings};
    record r = {0};
    for (int64_t at = 0; r.type != ENDLIB; at += r.size + 4) {
        r = record_at(bytes + at);
        if (take(&p, r) != AWC_OK)
            return AWC_FAIL(AWC_ERROR_FORMAT, "it is damaged at byte %" PRId64 ": %s", at,
                            awc_error_message());
    }
    if (!(gds->metres > 0))
        return AWC_FAIL(AWC_ERROR_FORMAT, "it has no UNITS record with a database unit above 0");
    return AWC_OK;
}

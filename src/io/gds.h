/* A GDSII library in memory. gds_parse.c reads its records, gds_cells.c links its cells,
 * gds_flatten.c expands one layer of a cell, with gds_path.c, and gds_ports.c finds its ports,
 * with gds_kfactory.c. */
#ifndef AWC_IO_GDS_H
#define AWC_IO_GDS_H

#include "io/file.h"

#include <complex.h>

enum {
    AWC_GDS_MAX_BYTES = 1 << 30,
    AWC_GDS_MAX_DEPTH = 256,
    AWC_GDS_MAX_ITEMS = 1 << 22, /* vertices, texts and placed cells in one flattened layer */
    AWC_GDS_MAX_PINS = 10000
};

/* KLayout keeps its notes on the cells in this one, by referring to them. */
#define AWC_GDS_CONTEXT_CELL "$$$CONTEXT_INFO$$$"

typedef enum awc_gds_kind {
    AWC_GDS_POLYGON,
    AWC_GDS_PATH,
    AWC_GDS_TEXT,
    AWC_GDS_REFERENCE,
    AWC_GDS_NODE
} awc_gds_kind;

enum { AWC_GDS_FLUSH = 0, AWC_GDS_ROUND = 1, AWC_GDS_SQUARE = 2, AWC_GDS_EXTENDED = 4 };
enum { AWC_GDS_MIRROR = 0x8000, AWC_GDS_ABSOLUTE_SIZE = 4, AWC_GDS_ABSOLUTE_ANGLE = 2 };

/* Lengths are in database units. */
typedef struct awc_gds_element {
    const int32_t *points; /* x, y pairs */
    const char *string;    /* a text, or the name of the cell referred to */
    double magnification, degrees;
    int32_t point_count;
    int32_t cell;                 /* referred to, or -1 if the file lacks it */
    int32_t width, extensions[2]; /* a negative width is not magnified */
    uint16_t layer, datatype, path_type, flags, columns, rows;
    awc_gds_kind kind;
} awc_gds_element;

typedef struct awc_gds_cell {
    const char *name;
    int32_t first, count; /* its elements */
    int height;           /* the levels of cells in it, itself included; 0 until known */
    bool referenced, reached;
} awc_gds_cell;

/* One layer of the chosen cell with all references expanded, in the caller's unit. */
typedef struct awc_gds_flat {
    struct awc_gds_flat *next;
    int layer, datatype;
    double *vertices;
    int64_t *starts; /* polygon_count + 1 */
    awc_gds_text *texts;
    awc_port *pins; /* every path of two points */
    int64_t polygon_count, text_count, pin_count;
} awc_gds_flat;

/* A property META('key')=value in the context cell. */
typedef struct awc_gds_note {
    const char *cell; /* that it is about, or "" for the library */
    const char *text; /* from the key on */
} awc_gds_note;

typedef struct awc_gds_port {
    awc_port port;
    const char *name;
    int64_t index; /* in the file */
} awc_gds_port;

typedef struct awc_gds_ports {
    awc_gds_port *items;
    int64_t count;
    char *characters; /* of the names that the file does not hold as they are */
} awc_gds_ports;

struct awc_gds {
    awc_gds_cell *cells; /* by name, once linked */
    awc_gds_element *elements;
    int32_t *points;
    char *strings;
    awc_gds_note *notes;
    int32_t cell_count, element_count, note_count, top;
    double metres;   /* in a database unit */
    double per_unit; /* database units in the caller's unit */
    int *layers;     /* pairs with the datatype */
    bool *has_area;  /* for each layer: not only texts and markers */
    int64_t layer_count;
    awc_gds_flat *flats; /* those asked for so far */
    awc_port *ports;     /* NULL until asked for */
    const char **port_names;
    char *port_characters;
    int64_t port_count;
};

/* Fills the cells and elements. The caller destroys `gds`, also after a failure. */
awc_status awc_gds_parse(awc_gds *gds, const unsigned char *bytes, int64_t size);

/* Resolves the references, chooses the cell `name` or the top one, and lists its layers. */
awc_status awc_gds_link(awc_gds *gds, const char *name);

/* Lends a layer, which is expanded when it is first asked for. */
awc_status awc_gds_flatten(awc_gds *gds, int layer, int datatype, const awc_gds_flat **flat);
void awc_gds_flat_destroy(awc_gds_flat *flat);

/* The optical ports of the chosen cell. The caller frees `ports`, also after a failure. */
awc_status awc_gds_read_kfactory(awc_gds *gds, awc_gds_ports *ports);

/* Fills in the ports and their names, unless that is done. */
awc_status awc_gds_find_ports(awc_gds *gds);

static inline double complex awc_gds_point(const awc_gds_element *element, int64_t index) {
    return element->points[2 * index] + I * (double)element->points[2 * index + 1];
}

/* The vertices of a path's outline, as x + iy in its cell. Returns their number, which is 0 if it
 * covers nothing and at most awc_gds_path_room(). */
int64_t awc_gds_path_outline(const awc_gds_element *path, double width, double complex *outline);
int64_t awc_gds_path_room(const awc_gds_element *path);

#endif

/* From a GDSII file and the words of the command line to a geometry with ports. Lengths are in
 * micrometres. A mistake ends the program. */
#ifndef AWC_EXAMPLES_LAYOUT_H
#define AWC_EXAMPLES_LAYOUT_H

#include "support/example.h"

#include <awc/io.h>

#include <stdio.h>

#define MICROMETRE 1e-6

enum { NAME_SIZE = 64 };

typedef struct layout {
    const char *path, *cell, *core, *cladding;
    word_list layers, given_ports;
    int polarization;
    double band[2]; /* as frequencies */
    /* What read_layout() makes of them: */
    awc_geometry *geometry;
    double highest_index;
    awc_port *ports;
    char (*names)[NAME_SIZE]; /* "" where a port has none */
    int64_t port_count;
} layout;

/* Writes a line on each material to `notes`, and any warnings about them to `warnings`. */
void read_layout(layout *l, FILE *notes, FILE *warnings);
void free_layout(layout *l);

/* Reads up to `most` numbers between separators. Returns how many, or 0 if there is more. */
int split(const char *text, char separator, double *numbers, int most);

int is_whole(double value, double low, double high);

#endif

/* Ports from SiEPIC's pins: short paths that point out of a component, each with a text. */
#include "io/gds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PIN_LAYER = 1, PIN_DATATYPE = 10 };

/* Pins are in one place if they are within this share of their width. */
static const double NEAR = 0.01;

typedef struct named_port {
    awc_port port;
    const char *name;
    int64_t index;
} named_port;

/* A pin that faces another joins two components. One that repeats an earlier one adds nothing. */
static bool is_open(const awc_gds_flat *flat, int64_t index) {
    const awc_port *pin = &flat->pins[index];
    for (int64_t i = 0; i < flat->pin_count; i++) {
        const awc_port *other = &flat->pins[i];
        if (fabs(other->x - pin->x) > NEAR * pin->width ||
            fabs(other->z - pin->z) > NEAR * pin->width)
            continue;
        const double alike = cos(other->angle - pin->angle);
        if (alike < -0.9 || (alike > 0.9 && i < index))
            return false;
    }
    return true;
}

static const char *name_of(const awc_gds_flat *flat, const awc_port *pin) {
    const char *name = "";
    double nearest = pin->width * pin->width;
    for (const awc_gds_text *text = flat->texts; text < flat->texts + flat->text_count; text++) {
        const double dx = text->x - pin->x, dz = text->z - pin->z;
        if (dx * dx + dz * dz < nearest) {
            nearest = dx * dx + dz * dz;
            name = text->text;
        }
    }
    return name;
}

/* A longer run of digits is the larger number, so opt2 comes before opt10. */
static int compare_ports(const void *first, const void *second) {
    const named_port *p = first, *q = second;
    for (const char *a = p->name, *b = q->name; *a || *b;) {
        const size_t digits = strspn(a, "0123456789"), others = strspn(b, "0123456789");
        if (digits && others && digits != others)
            return digits < others ? -1 : 1;
        const size_t step = digits && others ? digits : 1;
        const int order = strncmp(a, b, step);
        if (order)
            return order;
        a += step;
        b += step;
    }
    return p->index < q->index ? -1 : 1;
}

awc_status awc_gds_find_ports(awc_gds *gds) {
    if (gds->ports)
        return AWC_OK;
    const awc_gds_flat *flat = NULL;
    AWC_TRY(awc_gds_flatten(gds, PIN_LAYER, PIN_DATATYPE, &flat));
    if (flat->pin_count > AWC_GDS_MAX_PINS || flat->text_count > AWC_GDS_MAX_PINS)
        return AWC_FAIL(AWC_ERROR_LIMIT, "layer 1/10 has more than %d pins or texts",
                        AWC_GDS_MAX_PINS);
    named_port *found = awc_io_alloc(flat->pin_count, sizeof *found);
    awc_port *ports = awc_io_alloc(flat->pin_count, sizeof *ports);
    const char **names = awc_io_alloc(flat->pin_count, sizeof *names);
    if (!found || !ports || !names) {
        free(found);
        free(ports);
        free(names);
        return AWC_ERROR_MEMORY;
    }
    for (int64_t i = 0; i < flat->pin_count; i++)
        if (is_open(flat, i))
            found[gds->port_count++] =
                (named_port){flat->pins[i], name_of(flat, &flat->pins[i]), i};
    qsort(found, (size_t)gds->port_count, sizeof *found, compare_ports);
    for (int64_t i = 0; i < gds->port_count; i++) {
        ports[i] = found[i].port;
        names[i] = found[i].name;
    }
    free(found);
    gds->ports = ports;
    gds->port_names = names;
    return AWC_OK;
}

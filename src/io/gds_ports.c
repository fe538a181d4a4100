/* A cell's ports: those that kfactory recorded, or SiEPIC's pins, which are short paths that point
 * out of a component, each with a text. */
#include "io/gds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PIN_LAYER = 1, PIN_DATATYPE = 10 };

/* Pins are in one place if they are within this share of their width. */
static const double NEAR = 0.01;

/* The cosine between two ports that lie in one place, and otherwise 0. */
static double alignment(const awc_port *port, const awc_port *other) {
    const bool apart = fabs(other->x - port->x) > NEAR * port->width ||
                       fabs(other->z - port->z) > NEAR * port->width;
    return apart ? 0 : cos(other->angle - port->angle);
}

static bool is_listed(const awc_gds_port *items, int64_t count, const awc_port *port) {
    for (int64_t i = 0; i < count; i++)
        if (alignment(port, &items[i].port) > 0.9)
            return true;
    return false;
}

/* A pin that faces another joins two components. */
static bool is_open(const awc_gds_flat *flat, const awc_port *pin) {
    for (int64_t i = 0; i < flat->pin_count; i++)
        if (alignment(pin, flat->pins + i) < -0.9)
            return false;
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
    const awc_gds_port *p = first, *q = second;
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

static awc_status read_pins(awc_gds *gds, awc_gds_ports *pins) {
    const awc_gds_flat *flat = NULL;
    AWC_TRY(awc_gds_flatten(gds, PIN_LAYER, PIN_DATATYPE, &flat));
    if (flat->pin_count > AWC_GDS_MAX_PINS || flat->text_count > AWC_GDS_MAX_PINS)
        return AWC_FAIL(AWC_ERROR_LIMIT, "layer 1/10 has more than %d pins or texts",
                        AWC_GDS_MAX_PINS);
    pins->items = awc_io_alloc(flat->pin_count, sizeof *pins->items);
    if (!pins->items)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < flat->pin_count; i++)
        if (is_open(flat, flat->pins + i))
            pins->items[pins->count++] =
                (awc_gds_port){flat->pins[i], name_of(flat, flat->pins + i), i};
    return AWC_OK;
}

/* Components are placed twice, and a rib has a port on each of its layers. */
static void drop_repeats(awc_gds_ports *ports) {
    int64_t kept = 0;
    for (int64_t i = 0; i < ports->count; i++)
        if (!is_listed(ports->items, kept, &ports->items[i].port))
            ports->items[kept++] = ports->items[i];
    ports->count = kept;
}

/* Pins may be those of a circuit's parts, whereas the record is the cell's own. Where both mark the
 * same ports, the pins name them. */
static awc_gds_ports *choose(awc_gds_ports *recorded, awc_gds_ports *pins) {
    drop_repeats(recorded);
    drop_repeats(pins);
    bool same = recorded->count == pins->count;
    for (int64_t i = 0; same && i < pins->count; i++)
        same = is_listed(recorded->items, recorded->count, &pins->items[i].port);
    return same || recorded->count == 0 ? pins : recorded;
}

static awc_status keep(awc_gds *gds, awc_gds_ports *found) {
    awc_port *ports = awc_io_alloc(found->count, sizeof *ports);
    const char **names = awc_io_alloc(found->count, sizeof *names);
    if (!ports || !names) {
        free(ports);
        free(names);
        return AWC_ERROR_MEMORY;
    }
    qsort(found->items, (size_t)found->count, sizeof *found->items, compare_ports);
    for (int64_t i = 0; i < found->count; i++) {
        ports[i] = found->items[i].port;
        names[i] = found->items[i].name;
    }
    gds->ports = ports;
    gds->port_names = names;
    gds->port_count = found->count;
    gds->port_characters = found->characters;
    found->characters = NULL;
    return AWC_OK;
}

awc_status awc_gds_find_ports(awc_gds *gds) {
    if (gds->ports)
        return AWC_OK;
    awc_gds_ports recorded = {0}, pins = {0};
    awc_status status = awc_gds_read_kfactory(gds, &recorded);
    if (status == AWC_OK)
        status = read_pins(gds, &pins);
    if (status == AWC_OK)
        status = keep(gds, choose(&recorded, &pins));
    free(recorded.items);
    free(recorded.characters);
    free(pins.items);
    return status;
}

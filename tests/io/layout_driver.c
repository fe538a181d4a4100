/* Lets the Python tests read layouts and write S-parameters.
 *
 *   layout-driver gds FILE CELL UNIT LAYER DATATYPE
 *       prints the layers, and a layer's polygons and texts, the pins, and the ports at the edge
 *   layout-driver touchstone FILE PORTS UNIT FREQUENCY...
 *       writes a network in which the way from port j to port i, counted from 0, has the length
 *       1 + i + j / 10 and the gain (i + 1) / (j + 11)
 *
 * An empty CELL is NULL. A failure prints its status and message. */
#include "awc/io.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 16 };

static int whole(const char *text) {
    return (int)strtol(text, NULL, 10);
}

static void print_port(const char *kind, const awc_port *port, const char *name) {
    printf("%s %.17g %.17g %.17g %.17g %s\n", kind, port->x, port->z, port->angle, port->width,
           name);
}

static awc_status print_shapes(awc_gds *gds, int layer, int datatype) {
    const int *layers = NULL;
    const double *vertices = NULL;
    const int64_t *starts = NULL;
    const awc_gds_text *texts = NULL;
    int64_t count = 0;
    awc_status status = awc_gds_get_layers(gds, &layers, &count);
    for (int64_t i = 0; !status && i < count; i++)
        printf("layer %d %d\n", layers[2 * i], layers[2 * i + 1]);
    status =
        status ? status : awc_gds_get_polygons(gds, layer, datatype, &vertices, &starts, &count);
    for (int64_t i = 0; !status && i < count; i++) {
        printf("polygon");
        for (int64_t j = 2 * starts[i]; j < 2 * starts[i + 1]; j++)
            printf(" %.17g", vertices[j]);
        printf("\n");
    }
    status = status ? status : awc_gds_get_texts(gds, layer, datatype, &texts, &count);
    for (int64_t i = 0; !status && i < count; i++)
        printf("text %.17g %.17g %s\n", texts[i].x, texts[i].z, texts[i].text);
    return status;
}

static awc_status print_ports(awc_gds *gds, int layer, int datatype) {
    const awc_port *pins = NULL;
    const char *const *names = NULL;
    awc_geometry *geometry = NULL;
    awc_port ends[MOST];
    int64_t count = 0;
    awc_status status = awc_gds_get_ports(gds, &pins, &names, &count);
    for (int64_t i = 0; !status && i < count; i++)
        print_port("pin", &pins[i], names[i]);
    status = status ? status : awc_geometry_create(NULL, &geometry);
    status = status ? status : awc_gds_draw(gds, layer, datatype, geometry, awc_dielectric(8));
    status = status ? status : awc_geometry_find_ports(geometry, ends, MOST, &count);
    for (int64_t i = 0; !status && i < count && i < MOST; i++)
        print_port("end", &ends[i], "");
    awc_geometry_destroy(geometry);
    return status;
}

static awc_status print_layout(char **words) {
    awc_gds *gds = NULL;
    awc_status status =
        awc_io_read_gds(words[0], words[1][0] ? words[1] : NULL, strtod(words[2], NULL), &gds);
    status = status ? status : print_shapes(gds, whole(words[3]), whole(words[4]));
    status = status ? status : print_ports(gds, whole(words[3]), whole(words[4]));
    awc_gds_destroy(gds);
    return status;
}

static awc_status write_network(char **words, int count) {
    double frequencies[MOST];
    double complex s[MOST * MOST * MOST], *entry = s;
    const int ports = whole(words[1]);
    for (int k = 0; k < count; k++) {
        frequencies[k] = strtod(words[3 + k], NULL);
        for (int i = 0; i < ports; i++)
            for (int j = 0; j < ports; j++)
                *entry++ = (i + 1.0) / (j + 11) *
                           cexp(2 * acos(-1) * I * frequencies[k] * (1 + i + j / 10.0));
    }
    return awc_io_write_touchstone(words[0], frequencies, count, strtod(words[2], NULL),
                                   (const double *)s, ports, "1 µm\r\n# GHz\n");
}

int main(int argc, char **argv) {
    if (argc < 6)
        return 2;
    const awc_status status =
        strcmp(argv[1], "gds") == 0 ? print_layout(argv + 2) : write_network(argv + 2, argc - 5);
    if (status != AWC_OK)
        printf("error %d %s\n", (int)status, awc_error_message());
    return 0;
}

/* The readers of layouts and of material data. */
#include "readers.h"
#include "scratch.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static const char PORT_NOTE[] =
    "'2cMETA('kfactory:ports:0')={'cross_section'=>'s','name'=>'o\\061',"
    "'port_type'=>'optical','trans'=>[trans:r90 5,6]}";

/* A record is its type and its data in hexadecimal. */
static const char *const LAYOUT[] = {
    "000258", "033e4189374bc6a7f03944b82fa09b5a54",
    /* The cell "a": a boundary, a bent path with round ends, and a pin with its text. */
    "05", "0661", "08", "0d0001", "0e0000",
    "1000000000000000000000138800000000000013880000012c000000000000012c", "11", "09", "0d0001",
    "210001", "0f00000064", "10000000000000100000000400000010000000040000001400", "11", "09",
    "0d0001", "0e000a", "0f0000012c", "100000001000000096fffffff000000096", "11", "0c", "0d0001",
    "16000a", "100000000000000096", "196f707431", "11", "07",
    /* The cell "b": one turned and mirrored copy, and an array. */
    "05", "0662", "0a", "1261", "1a8000", "1b4120000000000000", "1c421e000000000000",
    "100000000000000000", "11", "0b", "1261", "1300020002",
    "10000000000000800000004000000080000000000000010000", "11", "07",
    /* KLayout's notes, which give "b" a port. A record that starts with a quote has a text. */
    "05", "'06$$$CONTEXT_INFO$$$", "08", "0d0000", "100000000000000000",
    "'2cMETA('kfactory:cross_section:s')={'width'=>#l300}", "11", "0a", "1262",
    "100000000000000000", PORT_NOTE, "11", "07", "04"};

static unsigned char *sample_gds(int variant, size_t *size) {
    (void)variant;
    unsigned char *bytes = calloc(1024, 1), *end = bytes;
    for (size_t i = 0; i < sizeof LAYOUT / sizeof *LAYOUT; i++) {
        const bool text = LAYOUT[i][0] == '\'';
        const char *record = LAYOUT[i] + text;
        const size_t count = text ? strlen(record) - 1 : strlen(record) / 2;
        const size_t length = 4 + count / 2 * 2;
        end[1] = (unsigned char)length;
        end[3] = i == 0 ? 2 : 0;
        for (size_t j = 0; j < (text ? 1 : count); j++) {
            const char digits[] = {record[2 * j], record[2 * j + 1], '\0'};
            end[j ? 3 + j : 2] = (unsigned char)strtol(digits, NULL, 16);
        }
        if (text)
            memcpy(end + 4, record + 2, count - 1);
        end += length;
    }
    *size = (size_t)(end - bytes);
    return bytes;
}

/* A large layer is sound, but slow to search. */
static awc_status use_layout(awc_gds *gds, awc_geometry *geometry) {
    const double *vertices = NULL;
    const int64_t *starts = NULL;
    const awc_port *ports = NULL;
    int64_t count = 0;
    awc_status status = awc_gds_get_polygons(gds, 1, -1, &vertices, &starts, &count);
    if (status != AWC_OK || starts[count] > 5000)
        return status;
    status = awc_gds_get_ports(gds, &ports, NULL, &count);
    status = status ? status : awc_gds_draw(gds, 1, 0, geometry, awc_dielectric(2));
    return status ? status : awc_geometry_find_ports(geometry, NULL, 0, &count);
}

static awc_status feed_gds(int variant, const unsigned char *bytes, size_t size) {
    (void)variant;
    write_bytes("input", bytes, size);
    awc_gds *gds = NULL;
    awc_geometry *geometry = NULL;
    awc_status status = awc_io_read_gds("input", NULL, 1e-6, &gds);
    status = status ? status : awc_geometry_create(NULL, &geometry);
    status = status ? status : use_layout(gds, geometry);
    awc_geometry_destroy(geometry);
    awc_gds_destroy(gds);
    return status;
}

static unsigned char *sample_index(int variant, size_t *size) {
    static const char *const files[] = {
        "wl (nm),n\n900,1.51\n1200,1.50\n\nwl,k\n800,0\n1300,0\n",
        "DATA:\n  - type: formula 2\n    wavelength_range: 0.5 2\n    coefficients: 0 1.1 0.01\n"
        "  - type: tabulated k\n    data: |\n      0.5 0\n      2 0\n"};
    const char *file = files[variant && awc_io_has(AWC_IO_YAML)];
    *size = strlen(file);
    return (unsigned char *)strdup(file);
}

static awc_status feed_index(int variant, const unsigned char *bytes, size_t size) {
    (void)variant;
    write_bytes("input", bytes, size);
    awc_material_fit *fit = NULL;
    const awc_status status = awc_io_read_material("input", 1e-6, 0.9, 1, 1e-3, &fit);
    awc_material_fit_destroy(fit);
    return status;
}

const reader gds_reader = {1, sample_gds, feed_gds};
const reader index_reader = {2, sample_index, feed_index};

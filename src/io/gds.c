/* The GDSII handle. */
#include "io/gds.h"
#include "core/traps.h"
#include "io/gzip.h"

#include <math.h>
#include <stdlib.h>

typedef struct request {
    awc_gds *gds;
    const char *cell;
} request;

static awc_status read_library(FILE *stream, int64_t size, void *subject) {
    const request *r = subject;
    if (size > AWC_GDS_MAX_BYTES)
        return AWC_FAIL(AWC_ERROR_LIMIT, "it has %" PRId64 " bytes; the limit is 2^30", size);
    unsigned char *bytes = awc_io_alloc(size, 1);
    if (!bytes)
        return AWC_ERROR_MEMORY;
    size = (int64_t)fread(bytes, 1, (size_t)size, stream);
    awc_status status = awc_gzip_unpack(&bytes, &size, AWC_GDS_MAX_BYTES);
    if (status == AWC_OK)
        status = awc_gds_parse(r->gds, bytes, size);
    free(bytes);
    return status == AWC_OK ? awc_gds_link(r->gds, r->cell) : status;
}

awc_status awc_io_read_gds(const char *path, const char *cell, double unit, awc_gds **gds) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POSITIVE(unit);
    AWC_REQUIRE_POINTER(gds);
    awc_gds *made = awc_io_alloc(1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    const awc_status status = awc_io_read(path, read_library, &(request){made, cell});
    if (status != AWC_OK) {
        awc_gds_destroy(made);
        return status;
    }
    /* Dividing by exactly 1000 turns 7400 nm into the double nearest to 7.4. */
    const double ratio = unit / made->metres;
    made->per_unit = fabs(ratio - round(ratio)) < 1e-12 * ratio ? round(ratio) : ratio;
    *gds = made;
    return AWC_OK;
}

void awc_gds_destroy(awc_gds *gds) {
    if (!gds)
        return;
    while (gds->flats) {
        awc_gds_flat *flat = gds->flats;
        gds->flats = flat->next;
        awc_gds_flat_destroy(flat);
    }
    free(gds->cells);
    free(gds->elements);
    free(gds->points);
    free(gds->strings);
    free(gds->notes);
    free(gds->layers);
    free(gds->has_area);
    free(gds->ports);
    free(gds->port_names);
    free(gds->port_characters);
    free(gds);
}

awc_status awc_gds_get_layers(const awc_gds *gds, const int **layers, int64_t *count) {
    AWC_REQUIRE_POINTER(gds);
    AWC_REQUIRE_POINTER(layers);
    AWC_REQUIRE_POINTER(count);
    *layers = gds->layers;
    *count = gds->layer_count;
    return AWC_OK;
}

awc_status awc_gds_get_polygons(awc_gds *gds, int layer, int datatype, const double **vertices,
                                const int64_t **starts, int64_t *count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(gds);
    AWC_REQUIRE_POINTER(vertices);
    AWC_REQUIRE_POINTER(starts);
    AWC_REQUIRE_POINTER(count);
    const awc_gds_flat *flat = NULL;
    AWC_TRY(awc_gds_flatten(gds, layer, datatype, &flat));
    *vertices = flat->vertices;
    *starts = flat->starts;
    *count = flat->polygon_count;
    return AWC_OK;
}

awc_status awc_gds_get_texts(awc_gds *gds, int layer, int datatype, const awc_gds_text **texts,
                             int64_t *count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(gds);
    AWC_REQUIRE_POINTER(texts);
    AWC_REQUIRE_POINTER(count);
    const awc_gds_flat *flat = NULL;
    AWC_TRY(awc_gds_flatten(gds, layer, datatype, &flat));
    *texts = flat->texts;
    *count = flat->text_count;
    return AWC_OK;
}

static awc_status fail_empty(const awc_gds *gds, int layer, int datatype) {
    char list[200] = "", name[32];
    bool marked = false;
    for (int64_t i = 0; i < gds->layer_count; i++) {
        const int *pair = gds->layers + 2 * i;
        const bool asked = pair[0] == layer && (datatype < 0 || pair[1] == datatype);
        marked |= asked;
        snprintf(name, sizeof name, "%d/%d", pair[0], pair[1]);
        if (!asked && gds->has_area[i])
            awc_io_list_name(list, sizeof list, name);
    }
    if (datatype < 0)
        snprintf(name, sizeof name, "%d", layer);
    else
        snprintf(name, sizeof name, "%d/%d", layer, datatype);
    return AWC_FAIL(AWC_ERROR_ARGUMENT, "the cell '%.100s' has %s on layer %s; %s%s",
                    gds->cells[gds->top].name,
                    marked ? "only texts or markers without area" : "no shapes", name,
                    !list[0] ? "no layer has shapes, so choose another cell"
                    : marked ? "choose one of the layers with shapes, "
                             : "its layers are ",
                    list);
}

awc_status awc_gds_draw(awc_gds *gds, int layer, int datatype, awc_geometry *geometry,
                        awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(gds);
    AWC_REQUIRE_POINTER(geometry);
    const awc_gds_flat *flat = NULL;
    AWC_TRY(awc_gds_flatten(gds, layer, datatype, &flat));
    if (flat->polygon_count == 0)
        return fail_empty(gds, layer, datatype);
    for (int64_t i = 0; i < flat->polygon_count; i++)
        AWC_TRY(awc_geometry_add_polygon(geometry, flat->vertices + 2 * flat->starts[i],
                                         flat->starts[i + 1] - flat->starts[i], material));
    return AWC_OK;
}

awc_status awc_gds_get_ports(awc_gds *gds, const awc_port **ports, const char *const **names,
                             int64_t *count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(gds);
    AWC_REQUIRE_POINTER(ports);
    AWC_REQUIRE_POINTER(count);
    AWC_TRY(awc_gds_find_ports(gds));
    *ports = gds->ports;
    *count = gds->port_count;
    if (names)
        *names = gds->port_names;
    return AWC_OK;
}

/* The hierarchy of a GDSII library. */
#include "io/gds.h"

#include <stdlib.h>
#include <string.h>

/* KLayout keeps the origin of library cells in this one, by referring to them. */
static const char CONTEXT_CELL[] = "$$$CONTEXT_INFO$$$";

enum { BEING_MEASURED = -1 };

static int compare_names(const void *a, const void *b) {
    return strcmp(((const awc_gds_cell *)a)->name, ((const awc_gds_cell *)b)->name);
}

static int32_t find_cell(const awc_gds *gds, const char *name) {
    const awc_gds_cell *cell = bsearch(&(awc_gds_cell){.name = name}, gds->cells,
                                       (size_t)gds->cell_count, sizeof *cell, compare_names);
    return cell ? (int32_t)(cell - gds->cells) : -1;
}

static awc_status resolve_references(awc_gds *gds) {
    qsort(gds->cells, (size_t)gds->cell_count, sizeof *gds->cells, compare_names);
    for (awc_gds_cell *cell = gds->cells; cell < gds->cells + gds->cell_count; cell++) {
        if (cell > gds->cells && compare_names(cell - 1, cell) == 0)
            return AWC_FAIL(AWC_ERROR_FORMAT, "it has two cells called '%.100s'", cell->name);
        if (strcmp(cell->name, CONTEXT_CELL) == 0)
            cell->count = 0;
        for (int32_t i = 0; i < cell->count; i++) {
            awc_gds_element *e = &gds->elements[cell->first + i];
            e->cell = e->kind == AWC_GDS_REFERENCE ? find_cell(gds, e->string) : -1;
            if (e->cell >= 0)
                gds->cells[e->cell].referenced = true;
        }
    }
    return AWC_OK;
}

/* Every later walk may recurse, since this one has refused cycles and bounded the depth. */
static awc_status measure_height(awc_gds *gds, awc_gds_cell *cell, int above) {
    if (cell->height == BEING_MEASURED)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the cell '%.100s' contains itself through a cycle of "
                        "references",
                        cell->name);
    if (above + (cell->height ? cell->height : 1) > AWC_GDS_MAX_DEPTH)
        return AWC_FAIL(AWC_ERROR_LIMIT, "cells are nested more than %d deep, at '%.100s'",
                        AWC_GDS_MAX_DEPTH, cell->name);
    if (cell->height)
        return AWC_OK;
    int height = 1;
    cell->height = BEING_MEASURED;
    for (int32_t i = 0; i < cell->count; i++) {
        const int32_t child = gds->elements[cell->first + i].cell;
        if (child < 0)
            continue;
        AWC_TRY(measure_height(gds, &gds->cells[child], above + 1));
        if (gds->cells[child].height >= height)
            height = gds->cells[child].height + 1;
    }
    cell->height = height;
    return AWC_OK;
}

static awc_status choose_cell(awc_gds *gds, const char *name) {
    char list[200] = "";
    int64_t tops = 0;
    for (int32_t i = 0; i < gds->cell_count; i++) {
        if (gds->cells[i].referenced || gds->cells[i].count == 0)
            continue;
        gds->top = i;
        awc_io_list_name(list, sizeof list, gds->cells[i].name);
        tops++;
    }
    if (tops == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it has no cell with anything in it");
    if (name)
        gds->top = find_cell(gds, name);
    AWC_REQUIRE(gds->top >= 0, "there is no cell '%.100s'; the top cells are %s", name, list);
    AWC_REQUIRE(name || tops == 1, "cell is NULL; it must name one of the top cells %s", list);
    return AWC_OK;
}

/* Notes layer << 16 | datatype of each element under a cell. */
static awc_status collect_layers(awc_gds *gds, awc_gds_cell *cell, uint32_t *keys, size_t *count) {
    cell->reached = true;
    for (int32_t i = 0; i < cell->count; i++) {
        const awc_gds_element *e = &gds->elements[cell->first + i];
        if (e->kind != AWC_GDS_REFERENCE)
            keys[(*count)++] = (uint32_t)e->layer << 16 | e->datatype;
        else if (e->cell < 0)
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "the cell '%.80s' refers to '%.80s', which is not in the file",
                            cell->name, e->string);
        else if (!gds->cells[e->cell].reached)
            AWC_TRY(collect_layers(gds, &gds->cells[e->cell], keys, count));
    }
    return AWC_OK;
}

static int compare_keys(const void *first, const void *second) {
    const uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static awc_status list_layers(awc_gds *gds, uint32_t *keys) {
    size_t count = 0;
    AWC_TRY(collect_layers(gds, &gds->cells[gds->top], keys, &count));
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || keys[i] != keys[gds->layer_count - 1])
            keys[gds->layer_count++] = keys[i];
    gds->layers = awc_io_alloc(2 * gds->layer_count, sizeof *gds->layers);
    if (!gds->layers)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < gds->layer_count; i++) {
        gds->layers[2 * i] = (int)(keys[i] >> 16);
        gds->layers[2 * i + 1] = (int)(keys[i] & UINT16_MAX);
    }
    return AWC_OK;
}

awc_status awc_gds_link(awc_gds *gds, const char *name) {
    AWC_TRY(resolve_references(gds));
    for (int32_t i = 0; i < gds->cell_count; i++)
        AWC_TRY(measure_height(gds, &gds->cells[i], 0));
    AWC_TRY(choose_cell(gds, name));
    uint32_t *keys = awc_io_alloc(gds->element_count, sizeof *keys);
    const awc_status status = keys ? list_layers(gds, keys) : AWC_ERROR_MEMORY;
    free(keys);
    return status;
}

/* The hierarchy of a GDSII library. */
#include "io/gds.h"

#include <stdlib.h>
#include <string.h>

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
        if (strcmp(cell->name, AWC_GDS_CONTEXT_CELL) == 0)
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
    AWC_REQUIRE(name || tops == 1, "it has the top cells %s; give one of them as the cell to read",
                list);
    return AWC_OK;
}

/* Tools mark places with texts, paths of no width and outlines that stay on one point. */
static bool has_area(const awc_gds_element *e) {
    const bool can = e->kind == AWC_GDS_PATH ? e->width != 0 : e->point_count >= 3;
    for (int32_t i = 1; can && e->kind != AWC_GDS_TEXT && i < e->point_count; i++)
        if (awc_gds_point(e, i) != awc_gds_point(e, 0))
            return true;
    return false;
}

/* Notes layer << 17 | datatype << 1 | has_area() of each element under a cell. */
static awc_status collect_layers(awc_gds *gds, awc_gds_cell *cell, uint64_t *keys, size_t *count) {
    cell->reached = true;
    for (int32_t i = 0; i < cell->count; i++) {
        const awc_gds_element *e = &gds->elements[cell->first + i];
        if (e->kind != AWC_GDS_REFERENCE)
            keys[(*count)++] = (uint64_t)e->layer << 17 | (uint64_t)e->datatype << 1 | has_area(e);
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
    const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static awc_status list_layers(awc_gds *gds, uint64_t *keys) {
    size_t count = 0;
    AWC_TRY(collect_layers(gds, &gds->cells[gds->top], keys, &count));
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++)
        if (i + 1 == count || keys[i] >> 1 != keys[i + 1] >> 1)
            keys[gds->layer_count++] = keys[i];
    gds->layers = awc_io_alloc(2 * gds->layer_count, sizeof *gds->layers);
    gds->has_area = awc_io_alloc(gds->layer_count, sizeof *gds->has_area);
    if (!gds->layers || !gds->has_area)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < gds->layer_count; i++) {
        gds->layers[2 * i] = (int)(keys[i] >> 17);
        gds->layers[2 * i + 1] = (int)(keys[i] >> 1 & UINT16_MAX);
        gds->has_area[i] = keys[i] & 1;
    }
    return AWC_OK;
}

awc_status awc_gds_link(awc_gds *gds, const char *name) {
    AWC_TRY(resolve_references(gds));
    for (int32_t i = 0; i < gds->cell_count; i++)
        AWC_TRY(measure_height(gds, &gds->cells[i], 0));
    AWC_TRY(choose_cell(gds, name));
    uint64_t *keys = awc_io_alloc(gds->element_count, sizeof *keys);
    const awc_status status = keys ? list_layers(gds, keys) : AWC_ERROR_MEMORY;
    free(keys);
    return status;
}

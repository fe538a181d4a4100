/* Expanding the references of a GDSII cell, for one layer. Its size is counted first, cell by cell,
 * so a huge expansion is refused in a time that depends only on the size of the file. */
#include "io/gds.h"

#include <math.h>
#include <stdlib.h>

/* Doubles, since they may be beyond any integer. */
typedef struct census {
    double vertices, polygons, texts, pins, placements;
} census;

/* What a cell has of the layer: `count` elements from `first` in the expansion's `chosen`. */
typedef struct share {
    census size;
    int32_t first, count;
    bool known;
} share;

typedef struct expansion {
    const awc_gds *gds;
    awc_gds_flat *flat;
    share *shares;
    int32_t *chosen, next_chosen;
    int64_t longest_path;
    double complex *outline;
    bool overflowed;
} expansion;

/* Mirrors in the x axis, then magnifies and turns, which is multiplying by `factor`, then moves. */
typedef struct placement {
    double complex origin, factor;
    double magnification, degrees;
    bool mirrored;
} placement;

static void add_census(census *sum, census part, double times) {
    sum->vertices += times * part.vertices;
    sum->polygons += times * part.polygons;
    sum->texts += times * part.texts;
    sum->pins += times * part.pins;
    sum->placements += times * part.placements;
}

static census count_element(expansion *x, const awc_gds_element *e) {
    if (e->layer != x->flat->layer || (x->flat->datatype >= 0 && e->datatype != x->flat->datatype))
        return (census){0};
    if (e->kind == AWC_GDS_TEXT)
        return (census){.texts = 1};
    if (e->kind == AWC_GDS_POLYGON)
        return e->point_count < 3 ? (census){0} : (census){e->point_count, .polygons = 1};
    const int64_t room = awc_gds_path_room(e);
    x->longest_path = room > x->longest_path ? room : x->longest_path;
    return (census){(double)room, .polygons = 1, .pins = e->point_count == 2};
}

static census count_cell(expansion *x, int32_t index) {
    const awc_gds_cell *cell = &x->gds->cells[index];
    share *own = &x->shares[index];
    if (own->known)
        return own->size;
    *own = (share){.first = x->next_chosen, .known = true};
    x->next_chosen += cell->count;
    for (int32_t i = cell->first; i < cell->first + cell->count; i++) {
        const awc_gds_element *e = &x->gds->elements[i];
        const bool refers = e->kind == AWC_GDS_REFERENCE;
        census part = refers ? count_cell(x, e->cell) : count_element(x, e);
        if (part.polygons + part.texts == 0)
            continue;
        part.placements += refers;
        add_census(&own->size, part, refers ? (double)e->columns * e->rows : 1);
        x->chosen[own->first + own->count++] = i;
    }
    return own->size;
}

/* Exact for right angles, so that shapes which abut in the file still do. */
static double complex turn_by(double degrees) {
    static const double complex quarters[] = {1, I, -1, -I};
    const double within = fmod(degrees, 360), whole = round(within / 90);
    const double rest = within - 90 * whole;
    return quarters[((int)whole + 4) % 4] *
           (fabs(rest) < 1e-12 ? 1 : cexp(I * (rest * AWC_PI / 180)));
}

static double complex place(const placement *at, double complex point) {
    return at->origin + at->factor * (at->mirrored ? conj(point) : point);
}

static double complex place_in_unit(expansion *x, const placement *at, double complex point) {
    const double complex placed = place(at, point) / x->gds->per_unit;
    x->overflowed |= !(fabs(creal(placed)) + fabs(cimag(placed)) <= 1e100);
    return placed;
}

/* `outline` is NULL for the element's own points. */
static void put_polygon(expansion *x, const placement *at, const awc_gds_element *e,
                        const double complex *outline, int64_t count) {
    awc_gds_flat *flat = x->flat;
    double *out = flat->vertices + 2 * flat->starts[flat->polygon_count];
    bool extends = false;
    for (int64_t i = 0; i < count; i++) {
        const double complex p = place_in_unit(x, at, outline ? outline[i] : awc_gds_point(e, i));
        out[2 * i] = creal(p);
        out[2 * i + 1] = cimag(p);
        extends |= out[2 * i] != out[0] || out[2 * i + 1] != out[1];
    }
    if (!extends)
        return;
    flat->starts[flat->polygon_count + 1] = flat->starts[flat->polygon_count] + count;
    flat->polygon_count++;
}

static void put_path(expansion *x, const placement *at, const awc_gds_element *e) {
    const double width = e->width < 0 ? -(double)e->width / at->magnification : e->width;
    put_polygon(x, at, e, x->outline, awc_gds_path_outline(e, width, x->outline));
    if (e->point_count != 2 || width == 0)
        return;
    const double complex from = awc_gds_point(e, 0), to = awc_gds_point(e, 1);
    const double complex centre = place_in_unit(x, at, (from + to) / 2);
    const double complex way = place(at, to) - place(at, from);
    if (way != 0)
        x->flat->pins[x->flat->pin_count++] = (awc_port){
            creal(centre), cimag(centre), carg(way), width * at->magnification / x->gds->per_unit};
}

static void put_cell(expansion *x, const placement *at, int32_t index);

static void put_reference(expansion *x, const placement *at, const awc_gds_element *e) {
    placement inner = {.magnification = e->magnification,
                       .degrees = e->degrees,
                       .mirrored = at->mirrored != ((e->flags & AWC_GDS_MIRROR) != 0)};
    if (!(e->flags & AWC_GDS_ABSOLUTE_SIZE))
        inner.magnification *= at->magnification;
    if (!(e->flags & AWC_GDS_ABSOLUTE_ANGLE))
        inner.degrees = at->degrees + (at->mirrored ? -e->degrees : e->degrees);
    inner.factor = inner.magnification * turn_by(inner.degrees);
    /* An array's other two points lie one step past its last column and its last row. */
    const double complex corner = awc_gds_point(e, 0);
    const double complex across = e->point_count > 1 ? awc_gds_point(e, 1) - corner : 0;
    const double complex up = e->point_count > 1 ? awc_gds_point(e, 2) - corner : 0;
    for (int column = 0; column < e->columns; column++) {
        for (int row = 0; row < e->rows; row++) {
            inner.origin = place(at, corner + across * column / e->columns + up * row / e->rows);
            put_cell(x, &inner, e->cell);
        }
    }
}

static void put_cell(expansion *x, const placement *at, int32_t index) {
    const share *own = &x->shares[index];
    for (int32_t i = own->first; i < own->first + own->count; i++) {
        const awc_gds_element *e = &x->gds->elements[x->chosen[i]];
        if (e->kind == AWC_GDS_REFERENCE) {
            put_reference(x, at, e);
        } else if (e->kind == AWC_GDS_PATH) {
            put_path(x, at, e);
        } else if (e->kind == AWC_GDS_POLYGON) {
            put_polygon(x, at, e, NULL, e->point_count);
        } else {
            const double complex p = place_in_unit(x, at, awc_gds_point(e, 0));
            x->flat->texts[x->flat->text_count++] = (awc_gds_text){e->string, creal(p), cimag(p)};
        }
    }
}

static awc_status expand(expansion *x) {
    awc_gds_flat *flat = x->flat;
    const char *name = x->gds->cells[x->gds->top].name;
    const census size = count_cell(x, x->gds->top);
    const double items = size.vertices + size.texts + size.placements;
    if (items > AWC_GDS_MAX_ITEMS)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "layer %d of the cell '%.100s' expands to %.3g vertices, texts and placed "
                        "cells; the limit is %d, so name a smaller cell",
                        flat->layer, name, items, AWC_GDS_MAX_ITEMS);
    flat->vertices = awc_io_alloc(2 * (int64_t)size.vertices, sizeof *flat->vertices);
    flat->starts = awc_io_alloc((int64_t)size.polygons + 1, sizeof *flat->starts);
    flat->texts = awc_io_alloc((int64_t)size.texts, sizeof *flat->texts);
    flat->pins = awc_io_alloc((int64_t)size.pins, sizeof *flat->pins);
    x->outline = awc_io_alloc(x->longest_path, sizeof *x->outline);
    if (!flat->vertices || !flat->starts || !flat->texts || !flat->pins || !x->outline)
        return AWC_ERROR_MEMORY;
    put_cell(x, &(placement){.factor = 1, .magnification = 1}, x->gds->top);
    if (x->overflowed)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "units and magnifications put layer %d of the cell '%.100s' beyond 1e100",
                        flat->layer, name);
    return AWC_OK;
}

void awc_gds_flat_destroy(awc_gds_flat *flat) {
    free(flat->vertices);
    free(flat->starts);
    free(flat->texts);
    free(flat->pins);
    free(flat);
}

awc_status awc_gds_flatten(awc_gds *gds, int layer, int datatype, const awc_gds_flat **flat) {
    AWC_REQUIRE_RANGE(layer, 0, UINT16_MAX);
    AWC_REQUIRE_RANGE(datatype, -1, UINT16_MAX);
    for (*flat = gds->flats; *flat; *flat = (*flat)->next)
        if ((*flat)->layer == layer && (*flat)->datatype == datatype)
            return AWC_OK;
    expansion x = {.gds = gds, .flat = awc_io_alloc(1, sizeof *x.flat)};
    if (!x.flat)
        return AWC_ERROR_MEMORY;
    *x.flat = (awc_gds_flat){.next = gds->flats, .layer = layer, .datatype = datatype};
    x.shares = awc_io_alloc(gds->cell_count, sizeof *x.shares);
    x.chosen = awc_io_alloc(gds->element_count, sizeof *x.chosen);
    const awc_status status = x.shares && x.chosen ? expand(&x) : AWC_ERROR_MEMORY;
    free(x.shares);
    free(x.chosen);
    free(x.outline);
    if (status == AWC_OK)
        *flat = gds->flats = x.flat;
    else
        awc_gds_flat_destroy(x.flat);
    return status;
}

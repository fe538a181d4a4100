/* Telling a device's ports from the other ends of its bars and guides. */
#include "geometry/ports.h"

#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"

#include <math.h>
#include <stdlib.h>

/* Teeth and tips are narrower than this share of the guides that end on the box. */
static const double NARROW = 0.7;
/* A tooth has two more within this many of its widths. */
static const double ROW = 8;

/* A gap in a guide, or between it and a shape, is part of the device. */
static bool is_at_gap(const awc_guide_ends *all, const awc_guide_end *end) {
    bool faces = end->way < end->width;
    for (int64_t i = 0; i < all->count && isfinite(end->way) && !faces; i++) {
        const awc_guide_end *other = all->items + i;
        const double complex place = (other->centre - end->centre) * conj(end->out);
        faces = creal(other->out * conj(end->out)) < -0.9 &&
                cabs(place - end->way) < end->width + other->width;
    }
    return faces;
}

static bool is_in_row(const awc_guide_ends *all, const awc_guide_end *end) {
    int64_t count = 0;
    for (const awc_guide_end *other = all->items; other < all->items + all->count; other++)
        count += creal(other->out * conj(end->out)) > 0.9 &&
                 cabs(other->centre - end->centre) < ROW * end->width;
    return count > 2;
}

/* Light leaves a slab by its ribs. */
static bool is_of_slab(const awc_geometry *geometry, const awc_guide_ends *all,
                       const awc_guide_end *end) {
    for (int64_t i = 0; i < all->count; i++) {
        const awc_guide_end *rib = all->items + i;
        if (rib->slab && !rib->doubtful && isinf(rib->way) &&
            awc_media_are_equal(geometry, rib->slab, end->rim))
            return true;
    }
    return false;
}

/* Clockwise from the left. */
static int side_of(const awc_guide_end *end) {
    const double x = creal(end->out), z = cimag(end->out);
    return fabs(x) >= fabs(z) ? (x < 0 ? 0 : 2) : (z > 0 ? 1 : 3);
}

static int compare_clockwise(const void *first, const void *second) {
    static const double complex along[] = {I, 1, -I, -1};
    const awc_guide_end *a = first, *b = second;
    const double ahead = side_of(a) != side_of(b)
                             ? side_of(a) - side_of(b)
                             : creal((a->centre - b->centre) * conj(along[side_of(a)]));
    return (ahead > 0) - (ahead < 0);
}

static void select_open(const awc_geometry *geometry, const awc_guide_ends *all,
                        awc_guide_ends *open) {
    double narrowest = INFINITY, widest = 0;
    for (const awc_guide_end *end = all->items; end < all->items + all->count; end++)
        if (!is_of_slab(geometry, all, end)) {
            narrowest = fmin(narrowest, end->on_box ? end->width : INFINITY);
            widest = fmax(widest, end->width);
        }
    for (int64_t i = 0; i < all->count; i++) {
        awc_guide_end end = all->items[i];
        const bool narrow = end.width < NARROW * fmin(narrowest, widest);
        const bool tooth = !end.on_box && (narrow || end.short_bar) && is_in_row(all, &end);
        end.doubtful |= (narrow && isfinite(narrowest)) || isfinite(end.way);
        if (!tooth && !is_at_gap(all, &end) && !is_of_slab(geometry, all, &end))
            open->items[open->count++] = end;
    }
    qsort(open->items, (size_t)open->count, sizeof *open->items, compare_clockwise);
}

awc_status awc_find_open_ends(const awc_context *context, const awc_geometry *geometry,
                              awc_guide_ends *ends) {
    awc_guide_ends all = {0};
    awc_status status = awc_list_guide_ends(context, geometry, &all);
    if (status == AWC_OK && all.count > 0) {
        status = awc_reserve(context, &ends->items, &ends->capacity, all.count, sizeof *all.items);
        if (status == AWC_OK)
            select_open(geometry, &all, ends);
    }
    awc_free(context, all.items);
    return status;
}

awc_status awc_geometry_find_ports(const awc_geometry *geometry, awc_port *ports, int64_t capacity,
                                   int64_t *count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_RANGE(capacity, 0, INT64_MAX);
    AWC_REQUIRE(ports || capacity == 0, "ports is NULL; it must have room for %" PRId64, capacity);
    AWC_REQUIRE_POINTER(count);
    awc_guide_ends ends = {0};
    const awc_status status = awc_find_open_ends(&geometry->context, geometry, &ends);
    if (status == AWC_OK)
        *count = 0;
    for (int64_t i = 0; status == AWC_OK && i < ends.count; i++) {
        const awc_guide_end *end = ends.items + i;
        /* Adding 0 turns -0 into 0, and so the angle -π into π. */
        if (!end->doubtful && (*count)++ < capacity)
            ports[*count - 1] = (awc_port){creal(end->centre), cimag(end->centre),
                                           atan2(cimag(end->out) + 0, creal(end->out)), end->width};
    }
    awc_free(&geometry->context, ends.items);
    return status;
}

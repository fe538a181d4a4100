/* What conductors leave of each point's cell and links.
 *
 * In TM, u is 0 on a surface, so a link ends there. In TE nothing flows through it, so cells and
 * faces keep their open shares. Either way two points are linked only along an open path, which is
 * why a sheet is watertight however thin it is. */
#include "maxwell/metal/metal.h"

#include <math.h>

enum { SCAN_LINES = 16, MAX_PIECES = SCAN_LINES * AWC_MAX_GAPS };

/* In cells. TM drops a point that is nearer to a surface, and follows a link no further. */
static const double LEAST_LINK = 1e-3, LONGEST_LINK = 8;
/* TE drops a point whose cell has less open area. */
static const double LEAST_AREA = 1e-4;
/* A link across the flow would have to be very wide to carry it, and would need much mass. */
static const double STEEPEST_DETOUR = 3;

/* In cells: how far a flat surface runs on to each side, and how much room lies before it. */
static const double FLAT_REACH = 2.5, FLAT_ROOM = 4;
/* A line counts as clear with this many plain links, which keeps the rows of its two ends apart. */
enum { CLEAR_LINKS = 2 * AWC_MAX_REACH + 4 };

static bool is_live(const awc_metal_point *point) {
    return point->weight[AWC_U] > 0;
}

/* Until the anchors are known, the mass only says whether a point is open. */
static void classify(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    const double x = (double)index[0], z = (double)index[1];
    const awc_cover cover =
        awc_conductors_cover(&metal->conductors, (awc_box){{x - 1, z - 1}, {x + 1, z + 1}});
    point->cut = cover == AWC_COVER_PART;
    point->weight[AWC_U] = point->cut
                               ? !awc_conductors_contain(&metal->conductors, (double[]){x, z})
                               : cover == AWC_COVER_NONE;
    point->link[0] = point->link[1] = point->cut ? 0 : point->weight[AWC_U];
}

/* How far it is along an axis to a conductor, up to `length`, which may be negative. */
static double clearance(const awc_metal *metal, const int64_t index[2], int axis, double length) {
    const double from[2] = {(double)index[0], (double)index[1]};
    double to[2] = {from[0], from[1]};
    to[axis] += length;
    return fabs(length) * awc_conductors_free_path(&metal->conductors, from, to);
}

/* Each half of a link that a sheet cuts would need a p of its own. There is one, so the nearer of
 * the two points is dropped, and the link before it reaches on to the sheet. */
static void thin_out(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    for (int n = 0; n < 4 && point->cut && is_live(point); n++) {
        const int axis = n / 2, step = n % 2 ? 1 : -1;
        int64_t next[2] = {index[0], index[1]};
        next[axis] += step;
        const double near = clearance(metal, index, axis, step);
        if (near < LEAST_LINK || (near < 1 && is_live(awc_metal_read(metal, next)) &&
                                  near <= clearance(metal, next, axis, -step)))
            point->weight[AWC_U] = 0;
    }
}

static void measure_links(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    for (int axis = 0; axis < 2; axis++) {
        int64_t next[2] = {index[0], index[1]};
        next[axis]++;
        const bool here = is_live(point), there = is_live(awc_metal_read(metal, next));
        point->link[axis] = here == there ? here
                            : here        ? clearance(metal, index, axis, LONGEST_LINK)
                                          : clearance(metal, next, axis, -LONGEST_LINK);
        if (here != there)
            point->link[axis] = fmax(point->link[axis], LEAST_LINK);
    }
}

/* The open part of a cell, as the middles and areas of strips. */
typedef struct pieces {
    int count, cut_lines;
    double at[MAX_PIECES][2], area[MAX_PIECES];
} pieces;

static void scan_along(const awc_metal *metal, const int64_t index[2], int axis, pieces *found) {
    found->count = found->cut_lines = 0;
    for (int line = 0; line < SCAN_LINES; line++) {
        double from[2], to[2];
        from[axis] = (double)index[axis] - 0.5;
        to[axis] = from[axis] + 1;
        from[!axis] = to[!axis] = (double)index[!axis] + (line + 0.5) / SCAN_LINES - 0.5;
        awc_gaps gaps;
        awc_conductors_find_gaps(&metal->conductors, from, to, &gaps);
        for (int i = 0; i < gaps.count; i++) {
            const double length = gaps.at[i][1] - gaps.at[i][0];
            found->at[found->count][axis] = from[axis] + gaps.at[i][0] + length / 2;
            found->at[found->count][!axis] = from[!axis];
            found->area[found->count++] = length / SCAN_LINES;
            found->cut_lines += length < 1 && i == 0;
        }
    }
}

/* Lines that cross the surface place it exactly, and those along it would not. */
static void scan(const awc_metal *metal, const int64_t index[2], pieces *found) {
    scan_along(metal, index, 1, found);
    const int across_z = found->cut_lines;
    scan_along(metal, index, 0, found);
    if (across_z > found->cut_lines)
        scan_along(metal, index, 1, found);
}

/* A point inside a conductor stands for the largest open piece of its cell. */
static void set_anchor(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    if (!point->cut || is_live(point))
        return;
    pieces found;
    scan(metal, index, &found);
    double area = 0, best = -1;
    for (int i = 0; i < found.count; i++) {
        const double x = found.at[i][0] - (double)index[0], z = found.at[i][1] - (double)index[1];
        const double merit = found.area[i] * (1 - 0.1 * (x * x + z * z));
        area += found.area[i];
        if (merit > best) {
            best = merit;
            point->anchor[0] = x;
            point->anchor[1] = z;
        }
    }
    point->weight[AWC_U] = area >= LEAST_AREA;
}

static void place_anchor(const awc_metal_point *point, const int64_t index[2], double at[2]) {
    for (int a = 0; a < 2; a++)
        at[a] = (double)index[a] + point->anchor[a];
}

/* The share of the way from a point's anchor to a place that is open. */
static double sight(const awc_metal *metal, const int64_t index[2], const double place[2]) {
    const awc_metal_point *point = awc_metal_read(metal, index);
    double anchor[2];
    place_anchor(point, index, anchor);
    return is_live(point) ? awc_conductors_free_path(&metal->conductors, anchor, place) : 0;
}

/* How far behind a point a flat surface lies square to an axis, if that is from 0.5 to 1.5 cells,
 * or else 0. `step` leads away from the surface, which may end in a corner. */
static double flat_depth(const awc_metal *metal, const int64_t index[2], int axis, int step) {
    const double depth = clearance(metal, index, axis, -2 * step);
    if (depth < 0.5 - LEAST_AREA || depth > 1.5 - LEAST_AREA)
        return 0;
    for (int n = -(int)(2 * FLAT_REACH); n <= (int)(2 * FLAT_REACH); n++) {
        double from[2], to[2];
        from[!axis] = to[!axis] = (double)index[!axis] + 0.5 * n;
        from[axis] = (double)index[axis] + step * FLAT_ROOM;
        to[axis] = (double)index[axis] - 2 * step;
        const double path =
            (FLAT_ROOM + 2) * awc_conductors_free_path(&metal->conductors, from, to);
        if (path == 0 && n == 0)
            return 0;
        if (path > 0 && fabs(path - FLAT_ROOM - depth) > 1e-6)
            return 0;
    }
    return depth;
}

/* Along a flat surface a cut cell joins the whole one before it. On its own it would have to borrow
 * mass, and that turns the phase of a reflection. */
static void join_flat_cell(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    for (int n = 0; n < 9 && point->cut && is_live(point); n++) {
        const int steps[2] = {n % 3 - 1, n / 3 - 1};
        const int64_t next[2] = {index[0] + steps[0], index[1] + steps[1]};
        awc_metal_point *whole = awc_metal_find(metal, next);
        bool joins = whole && n != 4;
        for (int a = 0; a < 2 && joins; a++)
            joins =
                !steps[a] || flat_depth(metal, next, a, steps[a]) > 1 - steps[a] * point->anchor[a];
        if (!joins)
            continue;
        point->weight[AWC_U] = whole->link[0] = whole->link[1] = 0;
        whole->cut = point->joined = true;
    }
}

/* An open place belongs to its cell's point, or behind a sheet to a neighbour that sees it. That is
 * the one that faces the sheet most squarely, so that the whole piece goes to the same. */
static bool find_owner(const awc_metal *metal, const int64_t index[2], const double place[2],
                       int64_t owner[2]) {
    static const int steps[9][2] = {{0, 0},   {-1, 0}, {1, 0},  {0, -1}, {0, 1},
                                    {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const double centre[2] = {(double)index[0], (double)index[1]};
    double best = -1;
    for (int n = 0; n < 9 && !((n == 1 || n == 5) && best >= 0); n++) {
        const int64_t other[2] = {index[0] + steps[n][0], index[1] + steps[n][1]};
        if (sight(metal, other, place) < 1)
            continue;
        const double merit = n > 0 ? sight(metal, other, centre) : 1;
        /* At 45 degrees, rounding must not decide. */
        if (merit > best + 1e-9) {
            best = merit;
            owner[0] = other[0];
            owner[1] = other[1];
        }
    }
    return best >= 0;
}

/* Areas gather in `spare`, since the masses still say which points are live. */
static void share_area(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    if (!point->cut) {
        point->spare += point->weight[AWC_U];
        return;
    }
    pieces found;
    scan(metal, index, &found);
    for (int i = 0; i < found.count; i++) {
        int64_t owner[2];
        awc_metal_point *to =
            find_owner(metal, index, found.at[i], owner) ? awc_metal_find(metal, owner) : NULL;
        if (to)
            to->spare += found.area[i];
    }
}

static bool sees_next(const awc_metal *metal, const int64_t index[2], int axis) {
    int64_t next[2] = {index[0], index[1]};
    next[axis]++;
    const awc_metal_point *point = awc_metal_read(metal, next);
    double anchor[2];
    place_anchor(point, next, anchor);
    return is_live(point) && sight(metal, index, anchor) == 1;
}

/* Along the surface nearest to a place, the flow along `axis` over that across it. */
static double flow_ratio(const awc_metal *metal, const double place[2], int axis) {
    double way[2];
    for (int a = 0; a < 2; a++) {
        double free[2];
        for (int side = 0; side < 2; side++) {
            double end[2] = {place[0], place[1]};
            end[a] += side ? LONGEST_LINK : -LONGEST_LINK;
            free[side] = awc_conductors_free_path(&metal->conductors, place, end);
        }
        if (free[0] == free[1])
            return 0;
        way[a] = free[0] < free[1] ? -fmax(free[0], LEAST_AREA) : fmax(free[1], LEAST_AREA);
    }
    return fmax(-STEEPEST_DETOUR, fmin(STEEPEST_DETOUR, -way[axis] / way[!axis]));
}

/* Walks from one point to another, along `leading` first. Returns whether that way is open, or
 * with `widths` adds those to its links, by axis and signed by the direction. */
static bool walk(const awc_metal *metal, const int64_t from[2], const int64_t to[2], int leading,
                 const double *widths) {
    int64_t at[2] = {from[0], from[1]};
    for (int n = 0; n < 2; n++)
        for (const int axis = leading ^ n; at[axis] != to[axis];) {
            const bool up = at[axis] < to[axis];
            at[axis] -= !up;
            awc_metal_point *point = awc_metal_find(metal, at);
            if (!widths && !sees_next(metal, at, axis))
                return false;
            if (widths && point)
                point->link[axis] += up ? widths[axis] : -widths[axis];
            at[axis] += up;
        }
    return true;
}

/* Adds a gap in a face to the link between its owners. Behind a sheet they may lie askew, and then
 * the links of a detour widen so that they carry what flows through the gap along the sheet. */
static void add_aperture(const awc_metal *metal, const int64_t low[2], const int64_t high[2],
                         int axis, const double place[2], double width, bool flat) {
    const bool straight = low[!axis] == high[!axis];
    double widths[2];
    widths[axis] = width;
    widths[!axis] = straight || flat ? 0 : width * flow_ratio(metal, place, axis);
    for (int leading = 0; leading < 2; leading++)
        if ((straight && high[axis] == low[axis] + 1) || walk(metal, low, high, leading, NULL)) {
            walk(metal, low, high, leading, widths);
            return;
        }
}

static void share_faces(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    for (int axis = 0; axis < 2 && point->cut; axis++) {
        int64_t next[2] = {index[0], index[1]}, low[2] = {0}, high[2] = {0};
        next[axis]++;
        double from[2], to[2], place[2];
        from[axis] = to[axis] = place[axis] = (double)index[axis] + 0.5;
        from[!axis] = (double)index[!axis] - 0.5;
        to[!axis] = from[!axis] + 1;
        awc_gaps gaps;
        awc_conductors_find_gaps(&metal->conductors, from, to, &gaps);
        for (int i = 0; i < gaps.count; i++) {
            place[!axis] = from[!axis] + (gaps.at[i][0] + gaps.at[i][1]) / 2;
            if (find_owner(metal, index, place, low) && find_owner(metal, next, place, high))
                add_aperture(metal, low, high, axis, place, gaps.at[i][1] - gaps.at[i][0],
                             point->joined || awc_metal_read(metal, next)->joined);
        }
    }
}

static void take_area(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    (void)metal;
    (void)index;
    if (is_live(point))
        point->weight[AWC_U] = fmax(point->spare, LEAST_AREA);
    point->spare = 0;
    for (int axis = 0; axis < 2; axis++)
        point->link[axis] = fmax(point->link[axis], 0);
}

/* The link from a point to the one `step` along an axis. */
static double link_towards(const awc_metal *metal, const int64_t index[2], int axis, int step) {
    int64_t low[2] = {index[0], index[1]};
    low[axis] -= step < 0;
    return awc_metal_read(metal, low)->link[axis];
}

static bool runs_clear(const awc_metal *metal, const int64_t index[2], int axis, int step) {
    int64_t at[2] = {index[0], index[1]};
    const double first = link_towards(metal, index, axis, step);
    for (int n = 0; n < CLEAR_LINKS; n++) {
        const double link = link_towards(metal, at, axis, step);
        at[axis] += step;
        const awc_metal_point *next = awc_metal_find(metal, at);
        if (!next || link == 0 || fabs(link - first) + fabs(next->weight[AWC_U] - first) > 1e-9)
            return false;
    }
    return true;
}

static void mark_ends(const awc_metal *metal, const int64_t index[2], awc_metal_point *point) {
    for (int n = 0; n < 4 && is_live(point); n++) {
        const int axis = n / 2, step = n % 2 ? 1 : -1;
        int64_t at[2] = {index[0], index[1]};
        at[axis] -= step;
        const double link = link_towards(metal, index, axis, -step);
        if (metal->model->te ? link > 0
                             : link > 1 + LEAST_LINK || is_live(awc_metal_read(metal, at)))
            continue;
        const double depth = metal->model->te ? flat_depth(metal, index, axis, step) : link;
        if (depth == 0 || !runs_clear(metal, index, axis, step))
            continue;
        for (int i = 0; i <= AWC_MAX_REACH; i++) {
            at[axis] += step;
            awc_metal_point *next = awc_metal_find(metal, at);
            next->from_end[axis] = (int8_t)(step * (i + 1));
            next->surface[axis] = -step * (depth + i);
        }
    }
}

void awc_metal_cut_cells(const awc_metal *metal) {
    /* The rows at such ends are stable within the time step of the widest stencil only. */
    const bool ends = 2 * metal->model->order - 2 == AWC_MAX_REACH && !metal->model->old_surfaces;
    awc_metal_each(metal, classify);
    if (metal->model->te) {
        awc_metal_each(metal, set_anchor);
        if (ends)
            awc_metal_each(metal, join_flat_cell);
        awc_metal_each(metal, share_area);
        awc_metal_each(metal, share_faces);
        awc_metal_each(metal, take_area);
    } else {
        awc_metal_each(metal, thin_out);
        awc_metal_each(metal, measure_links);
    }
    if (ends)
        awc_metal_each(metal, mark_ends);
}

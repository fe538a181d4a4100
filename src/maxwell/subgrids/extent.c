#include "maxwell/subgrids/extent.h"
#include "core/status.h"
#include "maxwell/taps.h"

#include <math.h>

/* In cells of the main grid: how far that blurs what lies in the box, and the width of a ramp. */
static const double MARGIN = 1, RAMP = 7;
/* How far inside a ramp a point source is kept. */
static const double CLEARANCE = 3;
/* The subgrid's PML meets only what the two grids disagree on, so it can be thin and weak. These
 * are its least cells, and its integral of sigma. */
static const double PML_CELLS = 6, ABSORPTION = 2;

static double position_of(const awc_axis *axis, double coordinate) {
    return (coordinate - axis->origin) / axis->spacing;
}

double awc_extent_end(const awc_extent *extent, int axis, int side) {
    return extent->core[axis][side] + (side ? RAMP : -RAMP);
}

/* A ramp cannot lie across a PML's axis or at a wall, so a subgrid that comes near goes all the
 * way.
 */
static void reach_ends(awc_extent *extent, const awc_model *model, int a) {
    const awc_axis *axis = model->axis + a;
    for (int side = 0; side < 2; side++) {
        const double outward = side ? 1 : -1,
                     room = outward *
                            (position_of(axis, axis->edge[side]) - awc_extent_end(extent, a, side));
        if (axis->end[side] == AWC_END_PERIODIC ||
            room < (axis->end[side] == AWC_END_PML ? 0 : model->order))
            extent->core[a][side] = outward * HUGE_VAL;
    }
}

static bool overlap(const awc_extent *one, const awc_extent *other) {
    for (int a = 0; a < 2; a++)
        if (awc_extent_end(one, a, 1) <= awc_extent_end(other, a, 0) ||
            awc_extent_end(other, a, 1) <= awc_extent_end(one, a, 0))
            return false;
    return true;
}

static void join(awc_extent *one, const awc_extent *other) {
    one->factor = one->factor > other->factor ? one->factor : other->factor;
    for (int a = 0; a < 2; a++) {
        one->core[a][0] = fmin(one->core[a][0], other->core[a][0]);
        one->core[a][1] = fmax(one->core[a][1], other->core[a][1]);
    }
}

/* Whether a drive is that of a point, and where that is. */
static bool is_compact(const awc_model *model, const awc_drive *drive, double centre[2]) {
    for (int a = 0; a < 2 && drive->count > 0; a++) {
        double low = HUGE_VAL, high = -HUGE_VAL;
        for (int64_t i = 0; i < drive->count; i++) {
            low = fmin(low, (double)drive->index[i][a]);
            high = fmax(high, (double)drive->index[i][a]);
        }
        if (high - low > 2 * model->order + (model->old_surfaces ? 0 : AWC_LONGEST_WALK))
            return false;
        centre[a] = (low + high) / 2;
    }
    return drive->count > 0;
}

/* A ramp would meet a point source's near field, which is too rough for its kicks. */
static void take_in_points(awc_extent *extent, const awc_model *model) {
    const awc_extent asked = *extent;
    for (int64_t d = 0; d < model->drive_count; d++) {
        double centre[2];
        if (!is_compact(model, model->drives + d, centre) || awc_extent_angle(&asked, centre) == 0)
            continue;
        join(extent, &(awc_extent){.core = {{centre[0] - CLEARANCE, centre[0] + CLEARANCE},
                                            {centre[1] - CLEARANCE, centre[1] + CLEARANCE}}});
    }
}

int64_t awc_find_extents(const awc_model *model, awc_extent *extents) {
    int64_t count = 0;
    for (int64_t n = 0; n < model->subgrid_count; n++) {
        const awc_subgrid_request *request = model->subgrids + n;
        awc_extent added = {.factor = request->factor};
        for (int a = 0; a < 2; a++) {
            added.core[a][0] = position_of(model->axis + a, request->low[a]) - MARGIN;
            added.core[a][1] = position_of(model->axis + a, request->high[a]) + MARGIN;
        }
        take_in_points(&added, model);
        for (int a = 0; a < 2; a++)
            reach_ends(&added, model, a);
        /* What has grown may meet one that it had passed, so the search starts again. */
        for (int64_t i = 0; i < count; i++)
            if (overlap(&added, extents + i)) {
                join(&added, extents + i);
                extents[i] = extents[--count];
                i = -1;
            }
        extents[count++] = added;
    }
    return count;
}

/* How far a position lies down a ramp, from 0 to 1, and on which side. */
static double descent(const awc_extent *extent, int axis, double position, int *side) {
    const double *core = extent->core[axis];
    *side = position > core[1];
    return fmax(0, fmin(1, (*side ? position - core[1] : core[0] - position) / RAMP));
}

double awc_extent_ramp(const awc_extent *extent, int axis, double position) {
    int side;
    const double t = descent(extent, axis, position, &side);
    return 1 - t * t * (3 - 2 * t);
}

double awc_extent_slope(const awc_extent *extent, int axis, double position) {
    int side;
    const double t = descent(extent, axis, position, &side);
    return (side ? -6 : 6) * t * (1 - t) / RAMP;
}

double awc_extent_angle(const awc_extent *extent, const double position[2]) {
    return AWC_PI / 2 * awc_extent_ramp(extent, 0, position[0]) *
           awc_extent_ramp(extent, 1, position[1]);
}

int64_t awc_extent_lay_out(const awc_extent *extent, const awc_model *model, int a,
                           awc_axis *axis) {
    const awc_axis *outer = model->axis + a;
    const bool own[2] = {isfinite(extent->core[a][0]), isfinite(extent->core[a][1])};
    int64_t ends[2] = {0, outer->cells * extent->factor};
    if (own[0])
        ends[0] = (int64_t)floor(awc_extent_end(extent, a, 0) * extent->factor - PML_CELLS);
    if (own[1])
        ends[1] = (int64_t)ceil(awc_extent_end(extent, a, 1) * extent->factor + PML_CELLS);
    /* Tiles cost the same whether they are filled or not, so the PML takes what is left of them. */
    const int64_t on_wall = own[1] ? 0 : awc_axis_points(outer, 0) - outer->cells;
    const int64_t points = ends[1] - ends[0] + on_wall,
                  spare = (AWC_TILE - points % AWC_TILE) % AWC_TILE;
    const int64_t before = !own[0] ? 0 : own[1] ? spare / 2 : spare;
    ends[0] -= before;
    ends[1] += own[1] ? spare - before : 0;

    *axis = *outer;
    axis->spacing = outer->spacing / extent->factor;
    axis->origin = outer->origin + (double)ends[0] * axis->spacing;
    axis->cells = ends[1] - ends[0];
    for (int side = 0; side < 2; side++) {
        if (!own[side])
            continue;
        const double end = awc_extent_end(extent, a, side);
        axis->end[side] = AWC_END_PML;
        axis->profile[side] = (awc_pml_profile){0};
        axis->edge[side] = outer->origin + end * outer->spacing;
        axis->thickness[side] = fabs((double)ends[side] - end * extent->factor) * axis->spacing;
        axis->strength[side] = 4 * ABSORPTION / axis->thickness[side];
    }
    return ends[0];
}

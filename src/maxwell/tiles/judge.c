/* What a tile's fields call for.
 *
 * A tile decides for the level above it. Its 2N-th differences give, to leading order, the wavelet
 * details that level would hold, so a level is there before it is needed and the finest one is
 * never analysed. */
#include "maxwell/tiles/judge.h"
#include "forest/team.h"
#include "maxwell/tiles/poles.h"
#include "maxwell/tiles/tile.h"

#include <math.h>

/* A detail bounds the error of interpolating once, but a wave gathers about as much again in phase
 * error for each cell that it crosses. So details are multiplied by the cells that the wave can
 * have crossed, and by this many at least. */
static const double LEAST_CELLS = 16;
/* What exists stays until its details fall to this share of those that would create it. */
static const double HYSTERESIS = 0.5;

double awc_tiles_threshold(const awc_tiles *grid) {
    return grid->model->threshold * (grid->model->relative ? grid->peak : 1);
}

double awc_tiles_tolerance(const awc_tiles *grid) {
    return awc_tiles_threshold(grid) / LEAST_CELLS;
}

static int first_field(int group) {
    return group == AWC_GROUP_U ? AWC_U : AWC_PX;
}

static int last_field(int group) {
    return group == AWC_GROUP_U ? AWC_U : AWC_PZ;
}

void awc_tile_measure(const awc_tiles *grid, awc_tile *tile) {
    tile->node.partial = 0;
    for (int group = 0; group < 2; group++) {
        const double most =
            grid->pointwise->measure(tile->magnitude[group], tile->block + first_field(group),
                                     last_field(group) - first_field(group) + 1, grid->field_unit);
        /* A dipole's near field can be a hundred times what it radiates, so it sets no scale. */
        if (group == AWC_GROUP_U || tile->first_driven == tile->last_driven || !isfinite(most))
            tile->node.partial = awc_larger(tile->node.partial, most);
    }
}

static void measure_details(const awc_tiles *grid, const awc_tile *tile, int group,
                            double squares[AWC_SQUARES]) {
    awc_plane room[4];
    awc_plane *const details[4] = {room, room + 1, room + 2, room + 3};
    int count = 0;
    for (int field = first_field(group); field <= last_field(group); field++, count += 2)
        awc_tile_filter(grid, tile, field, &grid->taps.detail, 1, AWC_ZERO_PLANE, details + count);
    for (int n = 0; n < count; n++)
        awc_tile_clip(grid, tile, -1, details[n]);
    (void)grid->pointwise->measure(squares, details, count, grid->field_unit);
}

double awc_tile_roughness(const awc_tiles *grid, const awc_tile *tile) {
    double details[AWC_SQUARES], most = 0, checkerboard = 0;
    measure_details(grid, tile, AWC_GROUP_U, details);
    for (int s = 0; s < AWC_SQUARES; s++)
        most = awc_larger(most, details[s]);
    const awc_stencils *stencils = &grid->model->stencils;
    for (size_t t = 0; t < sizeof stencils->detail / sizeof *stencils->detail; t++)
        checkerboard += fabs(stencils->detail[t]);
    return most / checkerboard;
}

/* How far the wave can have travelled. A resonator would take that to any length, and every tile
 * to the finest level, so it stops at one crossing of the domain. */
double awc_tiles_path(const awc_tiles *grid, double time) {
    const awc_axis *axis = grid->model->axis;
    return fmin(time, hypot(axis[0].edge[1] - axis[0].edge[0], axis[1].edge[1] - axis[1].edge[0]));
}

/* The size of a square's details, on the scale of the tolerance. */
static double urgency(const awc_tile *tile, int square, double details[2][AWC_SQUARES], double gain,
                      double tolerance) {
    /* What travels shows in u. Where that is still, p is static and gathers no phase error. */
    const bool still = tile->magnitude[AWC_GROUP_U][square] <= tolerance;
    return awc_larger(gain * details[AWC_GROUP_U][square],
                      details[AWC_GROUP_P][square] * (still ? 1 / LEAST_CELLS : 1));
}

void awc_tile_judge(const awc_tiles *grid, awc_tile *tile, const void *path) {
    const double tolerance = awc_tiles_tolerance(grid);
    const double cells = *(const double *)path / awc_tiles_spacing(grid, 0, tile->node.place.shift),
                 gain = awc_larger(1, cells / LEAST_CELLS);
    double details[2][AWC_SQUARES] = {{0}};
    for (int group = 0; group < 2 && tile->node.place.shift > 0; group++)
        measure_details(grid, tile, group, details[group]);
    tile->hot = tile->warm = tile->pressing = tile->occupied = tile->lingering = 0;
    for (int s = 0; s < AWC_SQUARES; s++) {
        const double weight = tile->weight[0][s % 4] * tile->weight[1][s / 4];
        const double value = weight * awc_larger(tile->magnitude[0][s], tile->magnitude[1][s]);
        double detail = weight * urgency(tile, s, details, weight == 1 ? gain : 1, tolerance);
        /* An interface roughens any wave that reaches it, sooner than a regrid could respond. */
        if (tile->sharp >> s & 1)
            detail = awc_larger(detail, value / LEAST_CELLS);
        tile->hot |= (awc_squares)((detail > tolerance) << s);
        tile->warm |= (awc_squares)((detail > HYSTERESIS * tolerance) << s);
        tile->pressing |=
            (awc_squares)((detail > tolerance && LEAST_CELLS * detail > AWC_PRESSING * grid->peak)
                          << s);
        tile->occupied |= (awc_squares)((value > tolerance) << s);
        tile->lingering |= (awc_squares)((value > HYSTERESIS * tolerance) << s);
    }
    /* Large charges balance each other at such an edge. Another level would upset that and release
     * far more than the field that is left, so its tiles stay. */
    if (awc_tile_has_plasmons(grid, tile)) {
        tile->warm |= tile->sharp;
        tile->lingering |= tile->sharp;
    }
}

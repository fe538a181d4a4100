/* Laying the grid over the domain: its spacing, its levels and its PML. */
#include "maxwell/simulation.h"

#include <math.h>

static const double MAX_CELLS = 0x1p30;
/* Slack for lengths that are meant to be a whole number of cells. */
static const double SLACK = 1e-9;
static const double MIN_PML_CELLS = 8;

static double side_length(const awc_settings *settings, int a) {
    return settings->domain.at[1][a] - settings->domain.at[0][a];
}

static double whole_cells(double length, double spacing, double multiple) {
    return ceil(length / (spacing * multiple) * (1 - SLACK)) * multiple;
}

static double pml_thickness(const awc_settings *settings, int a, int side, double spacing) {
    return settings->end[a][side] == AWC_END_PML
               ? fmax(settings->pml[a][side],
                      fmax(MIN_PML_CELLS, settings->pml_cells[a][side]) * spacing)
               : 0;
}

/* The closure at a conductor needs its own stretch of the axis. */
static double least_cells(const awc_settings *settings, int a) {
    return settings->end[a][0] == AWC_END_PERIODIC ? 1 : 4 * settings->order - 4;
}

/* Whether an axis can carry a coarsest level with every `stride`-th point. */
static bool allows_stride(const awc_settings *settings, int a, double spacing, double stride) {
    const bool points = settings->grid == AWC_GRID_POINTS,
               named = settings->min_level >= 0 || settings->region_count > 0;
    double length = side_length(settings, a);
    for (int side = 0; side < 2; side++) {
        const double thickness = pml_thickness(settings, a, side, spacing);
        const double least = fmax(MIN_PML_CELLS, named ? 0 : settings->pml_cells[a][side]);
        if (thickness > 0 && !points && thickness < least * stride * spacing * (1 - SLACK))
            return false;
        length += thickness;
    }
    const double cells = whole_cells(length, spacing, stride);
    /* A closed axis is fitted by shrinking its spacing, which shortens the time step. */
    if (awc_ends_are_closed(settings->end[a]) && cells > 1.125 * whole_cells(length, spacing, 1))
        return false;
    return cells >= stride * (points ? 4 : least_cells(settings, a));
}

static awc_status choose_depth(const awc_settings *settings, double spacing, int max_level,
                               double top_frequency, int *depth) {
    AWC_REQUIRE(settings->min_level <= max_level || settings->grid == AWC_GRID_FULL,
                "the coarsest level is %d; it must not be above the finest, %d",
                settings->min_level, max_level);
    const bool chosen = settings->min_level >= 0;
    int most = max_level - (chosen ? settings->min_level : 3);
    if (settings->grid == AWC_GRID_FULL)
        most = 0;
    for (*depth = 0; *depth < most; ++*depth) {
        const double stride = ldexp(2, *depth);
        /* A level that cannot carry the sources' wave even in vacuum would only be overhead. */
        const bool useless =
            !chosen && settings->grid == AWC_GRID_TILES && 4 * stride * spacing * top_frequency > 1;
        if (useless || !allows_stride(settings, 0, spacing, stride) ||
            !allows_stride(settings, 1, spacing, stride))
            break;
    }
    return AWC_OK;
}

static awc_status lay_out_axis(const awc_settings *settings, int a, double spacing, double stride,
                               awc_axis *axis) {
    const double length = side_length(settings, a);
    *axis = (awc_axis){.spacing = spacing,
                       .end = {settings->end[a][0], settings->end[a][1]},
                       .magnetic = {settings->magnetic[a][0], settings->magnetic[a][1]},
                       .edge = {settings->domain.at[0][a], settings->domain.at[1][a]}};
    AWC_REQUIRE((axis->end[0] == AWC_END_PERIODIC) == (axis->end[1] == AWC_END_PERIODIC),
                "only one end of %c is periodic; give the other a PML or a conductor too", "xz"[a]);
    for (int side = 0; side < 2; side++)
        axis->thickness[side] = pml_thickness(settings, a, side, spacing);
    const double before =
        whole_cells(axis->thickness[0], spacing, settings->grid == AWC_GRID_POINTS ? stride : 1);
    double cells = before + whole_cells(length + axis->thickness[1], spacing, 1);
    /* Tiles cost the same whether they are filled or not, so a PML may as well fill its last. */
    const bool fill = settings->grid != AWC_GRID_POINTS && axis->end[1] == AWC_END_PML;
    cells = whole_cells(fmax(cells, least_cells(settings, a)), 1,
                        fill ? fmax(stride, AWC_TILE) : stride);
    if (!(cells <= MAX_CELLS))
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the finest grid has %g cells along %c, PML included; the limit is 2^30",
                        cells, "xz"[a]);
    axis->cells = (int64_t)cells;
    if (awc_ends_are_closed(settings->end[a]))
        axis->spacing = length / cells;
    axis->origin = axis->end[1] == AWC_END_CONDUCTOR && axis->end[0] == AWC_END_PML
                       ? axis->edge[1] - cells * spacing
                       : axis->edge[0] - before * spacing;
    AWC_REQUIRE(
        fabs(axis->origin) <= 0x1p36 * axis->spacing,
        "the grid starts at %c = %g, too far out to tell points %g apart; move it to the origin",
        "xz"[a], axis -> origin, axis -> spacing);
    return AWC_OK;
}

awc_status awc_lay_out(const awc_settings *settings, awc_model *model, double top_frequency) {
    const double longer = fmax(side_length(settings, 0), side_length(settings, 1));
    const double spacing =
        settings->resolution > 0 ? 1 / settings->resolution : ldexp(longer, -settings->max_level);
    const double cells = longer / spacing;
    AWC_REQUIRE(cells >= 2, "the resolution gives %g cells along the domain; at least 2 are needed",
                cells);
    if (cells > 0x1p28)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the resolution gives %g cells along the domain; the limit is 2^28", cells);
    model->max_level = (int)ceil(log2(cells) - SLACK);
    int depth = 0;
    AWC_TRY(choose_depth(settings, spacing, model->max_level, top_frequency, &depth));
    model->min_level = model->max_level - depth;
    for (int a = 0; a < 2; a++)
        AWC_TRY(lay_out_axis(settings, a, spacing, ldexp(1, depth), model->axis + a));
    return AWC_OK;
}

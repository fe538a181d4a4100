/* Outlines of the geometry, found in the smoothed ε.
 *
 * No one contour level suits all pairs of materials, so each point is compared with the middle of
 * the range round it. Smooth profiles and the smoothing's ripples change too little within one
 * cell to count as a jump. */
#include "io/panel.h"
#include "io/ranks.h"

#include <math.h>
#include <stdlib.h>

enum { WINDOW = 3 };

static const double least_share = 0.22; /* of the window's range, within one cell */
static const double least_contrast = 1e-3;

typedef struct epsilon_map {
    awc_view view;
    double *values;
} epsilon_map;

typedef struct range {
    double low, high;
} range;

static range range_in(const epsilon_map *map, int64_t i0, int64_t k0, int64_t i1, int64_t k1) {
    range r = {INFINITY, -INFINITY};
    for (int64_t k = k0 < 0 ? 0 : k0; k <= k1 && k < map->view.nz; k++) {
        for (int64_t i = i0 < 0 ? 0 : i0; i <= i1 && i < map->view.nx; i++) {
            r.low = fmin(r.low, map->values[k * map->view.nx + i]);
            r.high = fmax(r.high, map->values[k * map->view.nx + i]);
        }
    }
    return r;
}

static bool holds_jump(const epsilon_map *map, int64_t i, int64_t k) {
    const range cell = range_in(map, i, k, i + 1, k + 1);
    if (cell.high - cell.low <= least_contrast * fmax(fabs(cell.high), 1))
        return false;
    const range window = range_in(map, i - WINDOW, k - WINDOW, i + 1 + WINDOW, k + 1 + WINDOW);
    return cell.high - cell.low >= least_share * (window.high - window.low);
}

static double above_middle(const epsilon_map *map, int64_t i, int64_t k) {
    const range window = range_in(map, i - WINDOW, k - WINDOW, i + WINDOW, k + WINDOW);
    return map->values[k * map->view.nx + i] - (window.low + window.high) / 2;
}

static awc_spot locate(const awc_panel *panel, const awc_view *view, double i, double k) {
    const double *box = view->box;
    return awc_panel_locate(panel, box[X0] + (box[X1] - box[X0]) * i / (double)(view->nx - 1),
                            box[Z0] + (box[Z1] - box[Z0]) * k / (double)(view->nz - 1));
}

/* Marching squares: joins the places where the sign changes along the cell's sides. */
static void outline_cell(const awc_panel *panels, int count, const epsilon_map *map, int64_t i,
                         int64_t k) {
    static const int di[] = {0, 1, 1, 0, 0}, dk[] = {0, 0, 1, 1, 0};
    static const awc_pen pen = {{20, 20, 20}, 1, 0.9};
    double f[5];
    for (int corner = 0; corner < 5; corner++)
        f[corner] = corner < 4 ? above_middle(map, i + di[corner], k + dk[corner]) : f[0];
    awc_spot crossings[4];
    int found = 0;
    for (int side = 0; side < 4; side++) {
        if ((f[side] > 0) == (f[side + 1] > 0))
            continue;
        const double t = f[side] / (f[side] - f[side + 1]);
        crossings[found++] =
            locate(panels, &map->view, (double)(i + di[side]) + t * (di[side + 1] - di[side]),
                   (double)(k + dk[side]) + t * (dk[side + 1] - dk[side]));
    }
    for (int c = 0; c + 1 < found; c += 2)
        for (int p = 0; p < count; p++)
            awc_canvas_line(&panels[p].canvas, crossings[c], crossings[c + 1], pen);
}

/* Covers the box with points of the finest grid, skipping some if they are denser than pixels. */
static int64_t fit_axis(double *box, const double *extent, int axis, double spacing,
                        int64_t pixels) {
    const double origin = extent[X0 + axis], end = extent[X1 + axis];
    const double cells = (box[X1 + axis] - box[X0 + axis]) / spacing;
    const double step = spacing * fmax(floor(cells / (double)pixels), 1);
    const double most = floor((end - origin) / step + 1e-6);
    const double first = fmax(floor((box[X0 + axis] - origin) / step) - WINDOW, 0);
    const double last = fmin(ceil((box[X1 + axis] - origin) / step) + WINDOW, most);
    box[X0 + axis] = origin + first * step;
    box[X1 + axis] = fmin(origin + last * step, end);
    return (int64_t)fmax(last - first, 0) + 1;
}

static awc_status sample_epsilon(epsilon_map *map, const awc_panel *panel, awc_maxwell *maxwell) {
    awc_view *view = &map->view;
    double extent[4];
    awc_polarization polarization;
    AWC_TRY(awc_maxwell_get_extent(maxwell, extent));
    AWC_TRY(awc_maxwell_get_polarization(maxwell, &polarization));
    for (int i = 0; i < 4; i++)
        view->box[i] = panel->box[i];
    view->nx = fit_axis(view->box, extent, 0, awc_io_statistic(maxwell, AWC_STAT_SPACING_X),
                        panel->canvas.width);
    view->nz = fit_axis(view->box, extent, 1, awc_io_statistic(maxwell, AWC_STAT_SPACING_Z),
                        panel->canvas.height);
    AWC_REQUIRE(view->nx > 1 && view->nz > 1,
                "the view's box starts at (%g, %g); it must lie within the simulation's extent",
                panel->box[X0], panel->box[Z0]);
    map->values = awc_io_alloc_on_all(maxwell, view->nx * view->nz, sizeof *map->values);
    if (!map->values)
        return AWC_ERROR_MEMORY;
    AWC_TRY(awc_view_sample(view, maxwell, AWC_EPSILON, map->values));
    /* On an interface, TE's mean of ε is near the geometric one and TM's is the arithmetic one. */
    for (int64_t i = 0; i < view->nx * view->nz && polarization == AWC_TE; i++)
        map->values[i] = log(map->values[i]);
    return AWC_OK;
}

awc_status awc_panel_draw_geometry(const awc_panel *panels, int count, awc_maxwell *maxwell) {
    epsilon_map map = {0};
    const awc_status status = sample_epsilon(&map, panels, maxwell);
    for (int64_t k = 0; k + 1 < map.view.nz && status == AWC_OK; k++)
        for (int64_t i = 0; i + 1 < map.view.nx; i++)
            if (holds_jump(&map, i, k))
                outline_cell(panels, count, &map, i, k);
    free(map.values);
    return status;
}

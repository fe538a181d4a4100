#include "geometry/coverage.h"
#include "geometry/layout.h"

#include <math.h>

enum { MOST_CELLS = 64 };

/* Cells over the grid, as wide as a band if there may be that many. */
typedef struct raster {
    const awc_box *grid;
    int cells[2];
    double size[2];
    uint64_t rows[MOST_CELLS]; /* a bit for each cell that an outline meets */
} raster;

static int cell_of(const raster *r, int axis, double position) {
    return (int)awc_clamp((position - r->grid->low[axis]) / r->size[axis], 0, r->cells[axis] - 1);
}

static void mark_edge(raster *r, const awc_edge *edge) {
    double t[2], crossed = 0;
    if (!awc_boxes_touch(&edge->box, r->grid) || !awc_edge_clip(edge, r->grid, t))
        return;
    /* An edge is monotonic along both axes. */
    for (int a = 0; a < 2; a++)
        crossed += fabs(awc_edge_at(edge, a, t[1]) - awc_edge_at(edge, a, t[0])) / r->size[a];
    const int steps = 1 + (int)fmin(2 * crossed, 4 * MOST_CELLS);
    for (int n = 0; n < steps; n++) {
        const double at = t[0] + (t[1] - t[0]) * (n + 0.5) / steps;
        r->rows[cell_of(r, 1, awc_edge_at(edge, 1, at))] |=
            (uint64_t)1 << cell_of(r, 0, awc_edge_at(edge, 0, at));
    }
}

static double share_of_box(const awc_box *box, const awc_box *grid) {
    double share = 1;
    for (int a = 0; a < 2; a++)
        share *= fmax(0, fmin(box->high[a], grid->high[a]) - fmax(box->low[a], grid->low[a])) /
                 (grid->high[a] - grid->low[a]);
    return share;
}

double awc_scene_coverage(const awc_scene *scene, double width) {
    raster r = {.grid = &scene->grid};
    for (int a = 0; a < 2; a++) {
        const double length = scene->grid.high[a] - scene->grid.low[a];
        r.cells[a] = (int)awc_clamp(round(length / width), 1, MOST_CELLS);
        r.size[a] = length / r.cells[a];
    }
    double share = 0;
    for (const awc_layer *layer = scene->layers; layer < scene->layers + scene->layer_count;
         layer++) {
        if (layer->shape->medium.pixels[0] > 0)
            share += share_of_box(&layer->box, &scene->grid);
        for (int64_t e = 0; e < layer->shape->edge_count; e++) {
            const awc_edge edge = awc_edge_shifted(
                scene->geometry->edges[layer->shape->first_edge + e], layer->shift);
            mark_edge(&r, &edge);
        }
    }
    int marked = 0;
    for (int k = 0; k < r.cells[1]; k++)
        marked += __builtin_popcountll(r.rows[k]);
    /* A band fills only part of a cell that is wider than it both ways. */
    const double filled = fmin(1, width / fmin(r.size[0], r.size[1]));
    return fmin(1, share + filled * marked / (r.cells[0] * r.cells[1]));
}

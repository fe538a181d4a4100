/* Dissipation beside level jumps, without which the grid-scale waves that they reflect would grow.
 *
 * Leapfrog conserves |u|^2 + |p|^2 + h <p, grad u>, not the plain energy. A filter that acts on
 * some tiles only does not commute with grad, so taking it of u and p as they are stored can raise
 * that sum without limit as the step nears its bound. Taken of the mean of u before and after the
 * step, it lowers the sum at any stable step. It must also come often enough that no wave turns by
 * half a period in between, or that wave could meet it at its zeros every time.
 *
 * p is left alone where possible. It jumps at interfaces, so a filter would eat guided waves, and
 * beside a PML it would make static fields grow. */
#include "maxwell/tiles/dissipate.h"
#include "forest/halo.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "maxwell/tiles/tile.h"
#include "maxwell/tiles/wall.h"

#include <math.h>

/* What one filtering takes from the shortest wave along an axis, if it comes at the longest
 * interval. The two axes together must stay below 2. */
static const double WEIGHT = 0.66;

/* The share of that for p. A level jump does not conserve the mean of u, so without a PML a rough,
 * static p would raise it for ever. The centred filter has static checkerboards, which need more.
 */
static const double CLOSED_SHARE = 0.08, CENTRED_SHARE = 0.3;

typedef struct filter_job {
    const double *weight; /* [shift] */
    int field;
    double share;
    bool resumes; /* the work blocks hold what was taken before the step */
} filter_job;

/* Leaves the change in the work block. */
static void filter(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const filter_job *job = data;
    const double weight = job->share * job->weight[tile->node.place.shift];
    awc_plane *work = tile->block[AWC_SLOT_WORK];
    if (weight > 0)
        awc_tile_filter(grid, tile, job->field, &grid->taps.dissipation, -weight,
                        job->resumes ? work : AWC_ZERO_PLANE, (awc_plane *[]){work, NULL});
}

static void commit(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const filter_job *job = data;
    awc_plane *work = tile->block[AWC_SLOT_WORK];
    if (job->weight[tile->node.place.shift] == 0)
        return;
    grid->pointwise->add(work, 1, tile->block[job->field]);
    awc_tile_clip(grid, tile, job->field, work);
    if (tile->node.near_fold && job->field == AWC_U)
        awc_tile_remove_ripple(grid, tile, work);
    awc_node_copy_own(&grid->forest, &tile->node, tile->block[job->field], work);
    if (tile->node.rim)
        awc_node_inject(&grid->forest, &tile->node, job->field);
}

/* The longest that a level may go unfiltered: the step that leapfrog could just take on it. */
static double longest_interval(const awc_tiles *grid, int shift) {
    return 2 * sqrt(grid->bounds->min_permittivity) /
           (grid->model->stencils.largest_symbol *
            hypot(1 / awc_tiles_spacing(grid, 0, shift), 1 / awc_tiles_spacing(grid, 1, shift)));
}

static double share_of_p(const awc_model *model) {
    bool closed = true;
    for (int n = 0; n < 4; n++)
        closed &= model->axis[n / 2].end[n % 2] != AWC_END_PML;
    return !model->dual ? CENTRED_SHARE : closed ? CLOSED_SHARE : 0;
}

void awc_tiles_prepare_dissipation(awc_tiles *grid, double time_step) {
    for (int shift = 0; shift <= grid->forest.depth; shift++) {
        const double longest = longest_interval(grid, shift),
                     interval = grid->unfiltered[shift] + time_step;
        grid->dissipation[shift] =
            interval + time_step > longest ? WEIGHT * fmin(1.15, interval / longest) : 0;
    }
    if (!grid->model->fourth)
        awc_tiles_each(grid, grid->forest.beside_jump, filter,
                       &(filter_job){grid->dissipation, AWC_U, 0.5, false});
}

void awc_tiles_dissipate(void *engine, double time_step) {
    awc_tiles *grid = engine;
    for (int shift = 0; shift <= grid->forest.depth; shift++)
        grid->unfiltered[shift] =
            grid->dissipation[shift] > 0 ? 0 : grid->unfiltered[shift] + time_step;
    /* The fourth-order splitting ends a step with u and p at nearly one instant. */
    const bool mean = !grid->model->fourth;
    for (int field = 0; field < AWC_FIELDS && grid->forest.finest < grid->forest.depth; field++) {
        const filter_job job = {grid->dissipation, field,
                                field != AWC_U ? share_of_p(grid->model)
                                : mean         ? 0.5
                                               : 1,
                                mean && field == AWC_U};
        if (job.share == 0)
            break;
        awc_tiles_each(grid, grid->forest.beside_jump, filter, &job);
        awc_tiles_each(grid, grid->forest.beside_jump, commit, &job);
        awc_forest_publish(&grid->forest, (awc_slots){field, 1});
    }
}

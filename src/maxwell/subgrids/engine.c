/* The engine of a simulation with subgrids: the tile engine once for the main grid, and once for
 * each of them. It takes leapfrog steps of one length only. */
#include "maxwell/engine.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/team.h"
#include "maxwell/subgrids/subgrid.h"
#include "maxwell/tiles/judge.h"

#include <math.h>

/* A wave needs longer than this many steps to cross the rim of the window that is looked at. */
enum { STEPS_PER_LOOK = 4 };

typedef struct composite {
    const awc_model *model;
    void *main;
    int64_t count;
    awc_subgrid subgrids[];
} composite;

static const awc_engine *const TILES = &awc_tile_engine;

/* The first subgrid after `last` that is awake, or NULL. With `last` NULL it is the first of all.
 */
static awc_subgrid *next_awake(composite *all, awc_subgrid *last) {
    for (awc_subgrid *next = last ? last + 1 : all->subgrids; next < all->subgrids + all->count;
         next++)
        if (awc_subgrid_is_awake(next))
            return next;
    return NULL;
}

static void destroy(void *engine) {
    composite *all = engine;
    for (int64_t n = 0; n < all->count; n++)
        awc_subgrid_release(all->subgrids + n);
    if (all->main)
        TILES->destroy(all->main);
    awc_free(&all->model->context, all);
}

static void take_census(const void *engine, awc_census *census) {
    const composite *all = engine;
    TILES->census(all->main, census);
    for (int64_t n = 0; n < all->count; n++) {
        awc_census own;
        TILES->census(all->subgrids[n].grid, &own);
        census->bytes += own.bytes + all->subgrids[n].coupler.bytes;
    }
}

static awc_status set_up(composite *all, const awc_extent *extents, int64_t count,
                         awc_archive *archive) {
    AWC_TRY(TILES->create(all->model, archive, &all->main));
    while (all->count < count) {
        const int64_t n = all->count++;
        AWC_TRY(awc_subgrid_set_up(all->subgrids + n, extents + n, all->main, archive));
        awc_census census;
        take_census(all, &census);
        AWC_TRY(awc_model_check_memory(all->model, (double)census.bytes));
    }
    return AWC_OK;
}

static awc_status create(const awc_model *model, awc_archive *archive, void **engine) {
    const awc_context *context = &model->context;
    composite *all =
        awc_alloc(context, 1, sizeof *all + (size_t)model->subgrid_count * sizeof(awc_subgrid));
    if (!all)
        return AWC_ERROR_MEMORY;
    all->model = model;
    awc_extent *extents = awc_alloc(context, model->subgrid_count, sizeof *extents);
    const awc_status status = extents
                                  ? set_up(all, extents, awc_find_extents(model, extents), archive)
                                  : AWC_ERROR_MEMORY;
    awc_free(context, extents);
    if (status == AWC_OK)
        *engine = all;
    else
        destroy(all);
    return status;
}

static awc_status adapt(void *engine, double time, double time_step) {
    composite *all = engine;
    AWC_TRY(TILES->adapt(all->main, time, time_step));
    for (int64_t n = 0; n < all->count && llround(time / time_step) % STEPS_PER_LOOK == 0; n++)
        awc_subgrid_look(all->subgrids + n);
    return AWC_OK;
}

/* With leapfrog the front sweeps only p by itself, to close a step. */
static void sweep(void *engine, awc_group group, double length) {
    composite *all = engine;
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));)
        awc_subgrid_close(subgrid, length);
    TILES->sweep(all->main, group, length);
}

static void stage(void *engine, double length_p, double length_u) {
    composite *all = engine;
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));)
        awc_subgrid_begin_stage(subgrid, length_p);
    TILES->stage(all->main, length_p, length_u);
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));)
        awc_subgrid_end_stage(subgrid, length_p, length_u);
}

static void dissipate(void *engine, double time_step) {
    TILES->dissipate(((composite *)engine)->main, time_step);
}

static void restore(void *engine) {
    composite *all = engine;
    TILES->restore(all->main);
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));) {
        if (subgrid->held)
            TILES->restore(subgrid->grid);
        subgrid->held = subgrid->closed = false;
    }
}

static awc_status hold(void *engine) {
    composite *all = engine;
    AWC_TRY(TILES->hold(all->main));
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));) {
        const awc_status status = TILES->hold(subgrid->grid);
        if (status != AWC_OK) {
            restore(all);
            return status;
        }
        subgrid->held = true;
    }
    return AWC_OK;
}

static awc_status sample(void *engine, int field, int64_t count, const double (*positions)[2],
                         double *values) {
    composite *all = engine;
    AWC_TRY(TILES->sample(all->main, field, count, positions, values));
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));)
        for (int64_t i = 0; i < count; i++)
            values[i] = awc_subgrid_blend(subgrid, field, positions[i], values[i]);
    return AWC_OK;
}

static awc_status find_energy(void *engine, bool stored, double *energy) {
    composite *all = engine;
    AWC_TRY(TILES->energy(all->main, stored, energy));
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));) {
        double own = 0;
        AWC_TRY(TILES->energy(subgrid->grid, stored, &own));
        *energy += own;
    }
    return AWC_OK;
}

static double largest_u(void *engine) {
    composite *all = engine;
    double most = TILES->largest_u(all->main);
    for (awc_subgrid *subgrid = NULL; (subgrid = next_awake(all, subgrid));)
        most = awc_larger(most, TILES->largest_u(subgrid->grid));
    return most;
}

static bool is_finite(void *engine) {
    return isfinite(largest_u(engine));
}

static bool is_still(void *engine) {
    composite *all = engine;
    return TILES->is_still(all->main) && largest_u(all) <= awc_tiles_tolerance(all->main);
}

static bool visit_points(void *engine, awc_point_fn visit, void *user) {
    return TILES->visit_points(((composite *)engine)->main, visit, user);
}

static bool visit_tiles(void *engine, awc_tile_fn visit, void *user) {
    return TILES->visit_tiles(((composite *)engine)->main, visit, user);
}

static awc_status save(void *engine, awc_archive *archive) {
    composite *all = engine;
    AWC_TRY(TILES->save(all->main, archive));
    for (int64_t n = 0; n < all->count; n++)
        AWC_TRY(awc_subgrid_save(all->subgrids + n, archive));
    return AWC_OK;
}

const awc_engine awc_subgrid_engine = {
    .create = create,
    .destroy = destroy,
    .adapt = adapt,
    .sweep = sweep,
    .stage = stage,
    .dissipate = dissipate,
    .hold = hold,
    .restore = restore,
    .sample = sample,
    .energy = find_energy,
    .is_finite = is_finite,
    .largest_u = largest_u,
    .is_still = is_still,
    .census = take_census,
    .visit_points = visit_points,
    .visit_tiles = visit_tiles,
    .save = save,
};

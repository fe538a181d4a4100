/* A wave can only enter a new tile from the frontier, so most looks measure that alone, and a
 * complete grid has none. A survey, about once a period, measures every tile and drops the dark
 * ones. There are no details to take and no jumps to filter, so this costs little more than the
 * tiles' own steps.
 *
 * Tiles are kept for a time, not down to a lower level of field: the frontier reflects what lies
 * just below the cutoff, and that would hold the whole wake. */
#include "maxwell/tiles/frontier.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "forest/ranks/exchange.h"
#include "forest/team.h"
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/judge.h"
#include "maxwell/tiles/plan.h"
#include "maxwell/tiles/poles.h"
#include "maxwell/tiles/rebuild.h"

#include <math.h>

/* Looks from one survey to the next, at least. */
static const double LEAST_LOOKS = 4;
/* If looks come within this share of its duration, a pulse's skirt grows by e^2 at most in between.
 */
static const double GRADUAL = 0.19;
/* The highest cutoff, in thresholds. What is dropped and reflected errs by about 4 cutoffs. */
static const double CUTOFF = 0.5;
/* The cutoff starts to follow the strongest field down once that is this share of the peak. */
static const double FADED = 0.25;

typedef struct look {
    bool survey;
    bool gradual;  /* the field cannot rise much between looks */
    double cutoff; /* below which a field is dark */
} look;

/* The squares that call for each of the tiles round theirs. A sharp front needs the whole buffer; a
 * gradual one is still near the cutoff when it has crossed the last square. */
static const awc_squares CALLING[2][9] = {
    {0x0033, 0x00ff, 0x00cc, 0x3333, 0xffff, 0xcccc, 0x3300, 0xff00, 0xcc00},
    {0x0000, 0x000f, 0x0000, 0x1111, 0xffff, 0x8888, 0x0000, 0xf000, 0x0000}};

static bool lacks_neighbour(const awc_forest *forest, const awc_node *node, int n) {
    if (node->near[n])
        return false;
    awc_place place = awc_place_near(node->place, n);
    return awc_forest_wrap(forest, &place);
}

static bool is_on_frontier(const awc_forest *forest, const awc_node *node, const look *now) {
    for (int n = 0; n < 9; n++)
        if (CALLING[now->gradual][n] && lacks_neighbour(forest, node, n))
            return true;
    return false;
}

/* A resting tile is watched all the time, since any look may find a wave on it. */
static void measure(const awc_tiles *grid, awc_tile *tile, const void *data) {
    const look *now = data;
    tile->watched = now->survey || tile->resting || is_on_frontier(&grid->forest, &tile->node, now);
    tile->node.partial = 0;
    if (tile->watched)
        awc_tile_measure(grid, tile);
}

static awc_squares lit_squares(const awc_tile *tile, double cutoff) {
    unsigned lit = 0;
    for (int k = 0, s = 0; k < 4; k++)
        for (int i = 0; i < 4; i++, s++) {
            const double weight = tile->weight[0][i] * tile->weight[1][k];
            lit |= (unsigned)((weight * tile->magnitude[0][s] > cutoff) |
                              (weight * tile->magnitude[1][s] > cutoff))
                   << s;
        }
    return (awc_squares)lit;
}

/* A strong pulse can afford a cutoff near the threshold. A weak
 * field that outlasts it may ring for long enough to fill a spectrum, and gets a lower one. */
double awc_tiles_cutoff(const awc_tiles *grid) {
    const double least = awc_tiles_tolerance(grid), threshold = awc_tiles_threshold(grid);
    if (!awc_model_drops_at_threshold(grid->model) || grid->peak == 0)
        return least;
    return fmax(least, CUTOFF * threshold * fmin(1, grid->strongest / (FADED * grid->peak)));
}

/* Materials are slow to smooth again, so their tiles stay longer. */
static void reprieve(awc_tile *tile) {
    tile->reprieve = tile->block[AWC_SLOT_INVERSE] ? AWC_MAX_REPRIEVE : 1;
}

/* Reprieves the tiles that are called for, and returns whether any of those are missing. */
static bool hear_calls(const awc_tiles *grid, const look *now) {
    bool missing = false;
    for (int64_t i = 0; i < grid->forest.all.count; i++) {
        awc_tile *tile = awc_tile_at(grid->forest.all, i);
        tile->occupied = tile->watched ? lit_squares(tile, now->cutoff) : 0;
        if (now->survey && awc_tile_has_plasmons(grid, tile))
            reprieve(tile); /* see awc_tile_judge() */
        for (int n = 0; n < 9 && tile->occupied; n++) {
            if (!(tile->occupied & CALLING[now->gradual][n]))
                continue;
            if (tile->node.near[n])
                reprieve((awc_tile *)tile->node.near[n]);
            else
                missing |= lacks_neighbour(&grid->forest, &tile->node, n);
        }
    }
    return missing;
}

/* Other ranks' tiles call for this one's too. */
static void hear_ghosts(const awc_forest *forest, const look *now) {
    awc_forest_share(forest, AWC_RECORDS, AWC_ANY_LEVEL);
    for (int64_t i = 0; forest->partition && i < forest->partition->stored.count; i++) {
        const awc_tile *tile = awc_tile_at(forest->partition->stored, i);
        for (int n = 0; n < 9 && tile->node.ghost; n++)
            if (tile->node.near[n] && tile->occupied & CALLING[now->gradual][n])
                reprieve((awc_tile *)tile->node.near[n]);
    }
}

static bool has_dark_tile(const awc_tiles *grid) {
    for (int64_t i = 0; i < grid->forest.all.count; i++)
        if (awc_tile_at(grid->forest.all, i)->reprieve == 0)
            return true;
    return false;
}

static awc_status choose(awc_tiles *grid, const look *now) {
    awc_forest *forest = &grid->forest;
    awc_forest_want_nothing(forest);
    if (now->survey)
        AWC_TRY(awc_tiles_want_pinned(grid));
    for (int64_t i = 0; i < forest->all.count; i++) {
        const awc_tile *tile = awc_tile_at(forest->all, i);
        if (!now->survey || tile->reprieve > 0)
            AWC_TRY(awc_forest_want(forest, tile->node.place));
        for (int n = 0; n < 9 && tile->occupied; n++) {
            if (tile->node.near[n] || !(tile->occupied & CALLING[now->gradual][n]))
                continue;
            awc_place place = awc_place_near(tile->node.place, n);
            if (awc_forest_wrap(forest, &place))
                AWC_TRY(awc_forest_want(forest, place));
        }
    }
    return AWC_OK;
}

/* Nothing here can fail, so a look that is repeated after a failure ends the same way. */
static void conclude(awc_tiles *grid, const look *now) {
    const bool clears = awc_tiles_clears_statics(grid);
    for (int64_t i = 0; i < grid->forest.all.count; i++) {
        awc_tile *tile = awc_tile_at(grid->forest.all, i);
        if (tile->node.fresh)
            reprieve(tile);
        else if (now->survey && tile->reprieve > 0)
            tile->reprieve--;
        if (clears && (now->survey || tile->resting))
            awc_tile_clear_static(grid, tile, now->survey);
        tile->node.fresh = false;
    }
}

awc_status awc_tiles_move_frontier(awc_tiles *grid, double time) {
    const awc_model *model = grid->model;
    const double interval = time - grid->regrid_time;
    look now = {.survey = awc_tiles_period_ends(grid, time, LEAST_LOOKS),
                .gradual = awc_model_drops_at_threshold(model) &&
                           interval <= GRADUAL * model->briefest_pulse};
    awc_tiles_each(grid, grid->forest.all, measure, &now);
    const double strongest = awc_forest_largest(&grid->forest, grid->forest.all);
    if (!isfinite(strongest))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    grid->peak = fmax(grid->peak, strongest);
    grid->strongest = now.survey ? strongest : fmax(grid->strongest, strongest);
    now.cutoff = now.gradual ? awc_tiles_cutoff(grid) : awc_tiles_tolerance(grid);
    const bool missing = hear_calls(grid, &now);
    hear_ghosts(&grid->forest, &now);
    if (awc_ranks_any(awc_forest_ranks(&grid->forest),
                      missing || (now.survey && has_dark_tile(grid)))) {
        AWC_TRY(awc_forest_agree(&grid->forest, choose(grid, &now)));
        if (awc_forest_wants_change(&grid->forest))
            AWC_TRY(awc_tiles_rebuild(grid));
    }
    conclude(grid, &now);
    return AWC_OK;
}

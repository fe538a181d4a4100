/* Each thread takes a range of slabs, which loses one at each inner end with each sweep. After a
 * barrier, the wedges that this leaves round the borders are filled in. Slabs that are
 * too long for the cache are taken in strips, which move back by a tile with each sweep. */
#include "forest/skew.h"
#include "forest/team.h"

/* The bytes that can be counted on in a core's own cache. */
static const int64_t CACHE = 800 << 10;
enum { LEAST_SWEEPS = 4, SWEEPS_IN_STRIPS = 8, LEAST_STRIP = 6, LOOK_AHEAD = 3 };

typedef struct pass {
    const awc_forest *forest;
    int axis, sweeps, shares;
    int64_t slabs, across; /* tiles along the axis, and in a slab */
    int64_t strip;         /* the most of a slab that is taken at a time */
    awc_skewed_fn take;
    const void *job;
} pass;

/* The longer axis has the smaller slabs. A periodic one has no first slab; -1 if both are. */
static int pass_axis(const awc_forest *forest) {
    const int longer = awc_forest_tiles(forest, 1, 0) >= awc_forest_tiles(forest, 0, 0);
    return !awc_forest_is_periodic(forest, longer)       ? longer
           : !awc_forest_is_periodic(forest, 1 - longer) ? 1 - longer
                                                         : -1;
}

int awc_skew_depth(const awc_forest *forest) {
    const int axis = pass_axis(forest), threads = forest->context->threads;
    const int64_t bytes = awc_forest_bytes(forest);
    if (forest->dimension != 2 || forest->depth > 0 || axis < 0 || bytes <= CACHE * threads)
        return 0;
    /* A pass holds a slab for each sweep, and one on either side. */
    const int64_t slabs = awc_forest_tiles(forest, axis, 0);
    int64_t sweeps = CACHE / (bytes / slabs) - 2;
    if (sweeps < SWEEPS_IN_STRIPS)
        sweeps = SWEEPS_IN_STRIPS;
    if (sweeps > AWC_MOST_SKEWED)
        sweeps = AWC_MOST_SKEWED;
    /* A thread's range must outlast its losses at both ends. */
    if (threads > 1 && sweeps > slabs / threads / 2)
        sweeps = slabs / threads / 2;
    return sweeps < LEAST_SWEEPS ? 0 : (int)sweeps / 2 * 2;
}

static int64_t strip_width(const awc_forest *forest, int axis, int sweeps) {
    const int64_t across = awc_forest_tiles(forest, 1 - axis, 0),
                  slab = awc_forest_bytes(forest) / awc_forest_tiles(forest, axis, 0),
                  fitting = CACHE / (sweeps + 2) * across / slab;
    if (fitting >= across || awc_forest_is_periodic(forest, 1 - axis))
        return across + sweeps;
    return fitting - 2 > LEAST_STRIP ? fitting - 2 : LEAST_STRIP;
}

/* Consecutive tiles of a slab. */
typedef struct stretch {
    awc_node *const *nodes;
    int64_t count, step;
} stretch;

/* What a sweep takes of a slab, in the strip that starts at `from`. The list is in rows. */
static stretch stretch_of(const pass *work, int sweep, int64_t slab, int64_t from) {
    const int64_t width = work->axis ? work->across : work->slabs, step = work->axis ? 1 : width,
                  low = from - sweep, high = low + work->strip;
    const int64_t first = low < 0 ? 0 : low < work->across ? low : work->across - 1;
    const int64_t parts = 1 + awc_forest_is_complex(work->forest);
    return (stretch){
        work->forest->all.nodes + parts * (slab * (work->axis ? width : 1) + first * step),
        low < work->across ? (high < work->across ? high : work->across) - first : 0, parts * step};
}

/* Tile i of a stretch, running on into the next one. */
static const awc_node *node_at(const stretch *own, const stretch *next, int64_t i) {
    if (i < own->count)
        return own->nodes[i * own->step];
    return next->nodes[i - own->count < next->count ? (i - own->count) * next->step : 0];
}

/* In a complex forest, each tile's imaginary part follows it in the list. */
static void take_stretch(const pass *work, int sweep, stretch own, const stretch *next) {
    for (int part = 0; part <= awc_forest_is_complex(work->forest); part++)
        for (int64_t i = 0; i < own.count; i++)
            work->take(work->job,
                       &(awc_skewed_turn){sweep, work->axis, own.nodes[part + i * own.step],
                                          node_at(&own, next, i + 1),
                                          node_at(&own, next, i + LOOK_AHEAD)});
}

/* Sweep s takes the slabs from first + s slope[0] up to end + s slope[1]. */
static void take_range(const pass *work, int64_t first, int64_t end, const int slope[2]) {
    for (int64_t from = 0; from < work->across + work->sweeps - 1; from += work->strip)
        for (int64_t front = first; front < end + 2 * work->sweeps; front++)
            for (int sweep = 0; sweep < work->sweeps; sweep++) {
                const int64_t slab = front - sweep;
                if (slab < first + sweep * slope[0] || slab >= end + sweep * slope[1])
                    continue;
                const int then = (sweep + 1) % work->sweeps;
                const int64_t coming = then ? slab - 1 : front + 1;
                const stretch next = stretch_of(
                    work, then, coming >= 0 && coming < work->slabs ? coming : slab, from);
                take_stretch(work, sweep, stretch_of(work, sweep, slab, from), &next);
            }
}

static void take_ranges(void *data, int thread, int team) {
    const pass *work = data;
    for (int share = thread; share < work->shares; share += team)
        take_range(work, awc_share(work->slabs, share, work->shares),
                   awc_share(work->slabs, share + 1, work->shares),
                   (int[]){share > 0, -(share + 1 < work->shares)});
}

static void take_wedges(void *data, int thread, int team) {
    const pass *work = data;
    for (int share = 1 + thread; share < work->shares; share += team) {
        const int64_t border = awc_share(work->slabs, share, work->shares);
        take_range(work, border, border, (int[]){-1, 1});
    }
}

void awc_skew_sweeps(awc_forest *forest, int sweeps, awc_skewed_fn take, const void *job) {
    const int axis = pass_axis(forest), threads = awc_forest_threads(forest, forest->all.count);
    const int64_t across = awc_forest_tiles(forest, 1 - axis, 0);
    pass work = {forest,
                 axis,
                 sweeps,
                 threads,
                 awc_forest_tiles(forest, axis, 0),
                 across,
                 strip_width(forest, axis, sweeps),
                 take,
                 job};
    awc_parallel_governed(&forest->governor, threads, take_ranges, &work);
    if (threads > 1)
        awc_parallel_governed(&forest->governor, threads, take_wedges, &work);
}

/* Each thread takes a range of slabs, which loses one at each inner end with each sweep. After a
 * barrier, the wedges that this leaves round the borders are filled in. */
#include "forest/skew.h"
#include "forest/team.h"

/* The bytes that can be counted on in a core's own cache, and in the one that it shares. */
static const int64_t OWN_CACHE = 800 << 10, SHARED_CACHE = 8 << 20;
enum { LEAST_SWEEPS = 4, SWEEPS_WORTH_OWN_CACHE = 8, LOOK_AHEAD = 3 };

typedef struct pass {
    const awc_forest *forest;
    int axis, sweeps, shares;
    int64_t slabs;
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
    const int axis = pass_axis(forest);
    const int64_t bytes = awc_forest_bytes(forest);
    if (forest->dimension != 2 || forest->depth > 0 || axis < 0 ||
        bytes <= OWN_CACHE * forest->context->threads)
        return 0;
    const int64_t slabs = awc_forest_tiles(forest, axis, 0), slab = bytes / slabs;
    int64_t sweeps = OWN_CACHE / slab - 2;
    if (sweeps < SWEEPS_WORTH_OWN_CACHE)
        sweeps = bytes <= SHARED_CACHE / 2 ? 0 : SHARED_CACHE / slab - 2;
    if (sweeps < LEAST_SWEEPS && bytes > SHARED_CACHE)
        sweeps = LEAST_SWEEPS;
    if (sweeps > AWC_MOST_SKEWED)
        sweeps = AWC_MOST_SKEWED;
    if (forest->context->threads > 1 && sweeps > slabs / forest->context->threads / 2)
        sweeps = slabs / forest->context->threads / 2;
    return sweeps < LEAST_SWEEPS ? 0 : (int)sweeps / 2 * 2;
}

/* The list is in rows, and a complex level's imaginary part follows its real one. */
static void take_slab(const pass *work, int sweep, int64_t slab, int64_t coming) {
    const awc_node_list all = work->forest->all;
    const int64_t width = awc_forest_tiles(work->forest, 0, 0),
                  across = awc_forest_tiles(work->forest, 1 - work->axis, 0),
                  part = across * work->slabs, step = work->axis ? 1 : width,
                  stride = work->axis ? width : 1;
    for (int64_t first = 0; first < all.count; first += part) {
        awc_node *const *nodes = all.nodes + first + slab * stride;
        const awc_node *after = all.nodes[coming * stride];
        for (int64_t i = 0; i < across; i++)
            work->take(work->job,
                       &(awc_skewed_turn){sweep, work->axis, nodes[i * step],
                                          i + 1 < across ? nodes[(i + 1) * step] : after,
                                          i + LOOK_AHEAD < across ? nodes[(i + LOOK_AHEAD) * step]
                                                                  : NULL});
    }
}

/* Sweep s takes the slabs from first + s slope[0] up to end + s slope[1]. */
static void take_range(const pass *work, int64_t first, int64_t end, const int slope[2]) {
    for (int64_t front = first; front < end + 2 * work->sweeps; front++)
        for (int sweep = 0; sweep < work->sweeps; sweep++) {
            const int64_t slab = front - sweep,
                          coming = sweep + 1 < work->sweeps ? slab - 1 : front + 1;
            if (slab >= first + sweep * slope[0] && slab < end + sweep * slope[1])
                take_slab(work, sweep, slab, coming >= 0 && coming < work->slabs ? coming : slab);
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
    pass work = {forest, axis, sweeps, threads, awc_forest_tiles(forest, axis, 0), take, job};
    awc_parallel_governed(&forest->governor, threads, take_ranges, &work);
    if (threads > 1)
        awc_parallel_governed(&forest->governor, threads, take_wedges, &work);
}

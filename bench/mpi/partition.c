/* A MODEL of a run on 16 to 1024 ranks; nothing is sent. It records a pulse's grid at two times,
 * magnifies each to over a million tiles, and deals those out by the library's own curve and costs.
 * The time of a stage is then that of the slowest rank, on a stated network and with no overlap.
 * Regrids and monitors are left out. */
#include "awc/awc.h"
#include "core/memory.h"
#include "forest/nesting.h"
#include "forest/ranks/curve.h"
#include "forest/rebuild.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_RANKS = 1024, LEAST_TILES = 1000000, LEVEL = 11, READS = 18 };

static const double LATENCY = 2e-6, BYTES_PER_SECOND = 10e9, SECONDS_PER_UPDATE = 2e-9;
/* A stage sends the three fields of each ghost, in two messages to each peer. */
static const double GHOST_BYTES = 3 * AWC_BLOCK * sizeof(double), MESSAGES = 2;

static void check(awc_status status) {
    if (status == AWC_OK)
        return;
    fprintf(stderr, "%s\n", awc_error_message());
    exit(1);
}

static void *need(void *block) {
    check(block ? AWC_OK : AWC_ERROR_MEMORY);
    return block;
}

static double statistic(awc_maxwell *maxwell, awc_statistic which) {
    double value = 0;
    check(awc_maxwell_get_statistic(maxwell, which, &value));
    return value;
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exp(-((x - 0.3) * (x - 0.3) + z * z) / 0.001);
}

static awc_status create(void *client, awc_node *node) {
    (void)client, (void)node;
    return AWC_OK;
}

typedef struct recording {
    awc_forest forest;
    double extent[4], spacing;
    int64_t magnification, tiles;
} recording;

static int record_tile(double x0, double z0, double x1, double z1, int level, void *user) {
    (void)x1, (void)z1;
    recording *grid = user;
    grid->tiles++;
    const int shift = LEVEL - level;
    const double width = ldexp(AWC_TILE * grid->spacing, shift);
    const int64_t m = grid->magnification, i = m * llround((x0 - grid->extent[0]) / width),
                  k = m * llround((z0 - grid->extent[1]) / width);
    for (int64_t n = 0; n < m * m; n++) {
        awc_place place = {shift, {i + n % m, k + n / m}};
        if (awc_forest_wrap(&grid->forest, &place))
            check(awc_forest_want(&grid->forest, place));
    }
    return 0;
}

/* The tiles have no blocks. */
static void record(awc_maxwell *maxwell, const awc_context *context, recording *grid) {
    static const awc_forest_hooks hooks = {.create = create};
    *grid = (recording){.spacing = statistic(maxwell, AWC_STAT_SPACING_X)};
    check(awc_maxwell_get_extent(maxwell, grid->extent));
    check(awc_maxwell_visit_tiles(maxwell, record_tile, grid));
    grid->magnification = (int64_t)ceil(sqrt(1.1 * LEAST_TILES / (double)grid->tiles));
    const int64_t cells =
        grid->magnification * llround((grid->extent[2] - grid->extent[0]) / grid->spacing);
    grid->forest = (awc_forest){.context = context,
                                .kernels = awc_transfer_kernels_for(context->isa),
                                .hooks = &hooks,
                                .dimension = 2,
                                .axis = {{.cells = cells}, {.cells = cells}},
                                .depth = LEVEL - (int)statistic(maxwell, AWC_STAT_MIN_LEVEL),
                                .order = 4,
                                .reach = 6,
                                .record_size = sizeof(awc_node)};
    check(awc_forest_open(&grid->forest));
    check(awc_maxwell_visit_tiles(maxwell, record_tile, grid));
    check(awc_forest_rebuild(&grid->forest));
}

static uint64_t cost_of(const awc_node *node) {
    return node->children == 15 ? 1 : (uint64_t)node->cost;
}

/* Leaves each tile's rank in its `partial`, and returns the total cost. */
static double deal(const awc_forest *forest, int ranks, double *loads) {
    const awc_node_list all = forest->all;
    awc_curve_item *items = need(awc_alloc(forest->context, all.count, sizeof *items));
    uint64_t starts[MOST_RANKS] = {0}, total = 0;
    for (int64_t i = 0; i < all.count; i++) {
        items[i] =
            (awc_curve_item){awc_curve_position(2, all.nodes[i]->place), cost_of(all.nodes[i])};
        total += items[i].cost;
    }
    awc_curve_split(items, all.count, 0, total, ranks, starts);
    for (int64_t i = 0; i < all.count; i++) {
        const int rank = awc_curve_owner(starts, ranks, awc_curve_position(2, all.nodes[i]->place));
        all.nodes[i]->partial = rank;
        loads[rank] += (double)cost_of(all.nodes[i]);
    }
    awc_free(forest->context, items);
    return (double)total;
}

/* Counts the tiles that each rank gets from each other one: those round its own, and round their
 * parents. */
static void count_ghosts(const awc_forest *forest, int ranks, int *ghosts) {
    awc_map seen[MOST_RANKS] = {{0}};
    for (int64_t i = 0; i < forest->all.count; i++) {
        const awc_node *node = forest->all.nodes[i];
        const int rank = (int)node->partial;
        for (int n = 0; n < (node->parent ? READS : 9); n++) {
            const awc_node *read = (n < 9 ? node : node->parent)->near[n % 9];
            if (!read || read->partial == node->partial)
                continue;
            awc_map_entry *entry = NULL;
            const int64_t before = seen[rank].count;
            check(awc_map_insert(forest->context, seen + rank, awc_forest_key(forest, read->place),
                                 &entry));
            ghosts[rank * ranks + (int)read->partial] += seen[rank].count > before;
        }
    }
    for (int r = 0; r < ranks; r++)
        awc_free(forest->context, seen[r].entries);
}

static void model(const awc_forest *forest, int ranks) {
    const double per_cost = SECONDS_PER_UPDATE * AWC_BLOCK / 10;
    double loads[MOST_RANKS] = {0}, most_load = 0, most_bytes = 0, slowest = 0;
    int *ghosts = need(awc_alloc(forest->context, (int64_t)ranks * ranks, sizeof *ghosts));
    const double mean = deal(forest, ranks, loads) / ranks;
    count_ghosts(forest, ranks, ghosts);
    for (int r = 0; r < ranks; r++) {
        double bytes = 0, peers = 0;
        for (int from = 0; from < ranks; from++) {
            bytes += GHOST_BYTES * ghosts[r * ranks + from];
            peers += ghosts[r * ranks + from] > 0;
        }
        most_load = fmax(most_load, loads[r]);
        most_bytes = fmax(most_bytes, bytes);
        /* Two more latencies for the rims whose parents are elsewhere. */
        slowest = fmax(slowest, per_cost * loads[r] + MESSAGES * (peers + 1) * LATENCY +
                                    bytes / BYTES_PER_SECOND);
    }
    printf("%6d %12.2f %14.2f %13.0f\n", ranks, 100 * (most_load / mean - 1), most_bytes / 1e6,
           100 * per_cost * mean / slowest);
    awc_free(forest->context, ghosts);
}

int main(void) {
    const awc_context context = awc_context_resolve(NULL);
    awc_maxwell *maxwell = NULL;
    check(awc_maxwell_create(&context, -3, -3, 3, 3, &maxwell));
    check(awc_maxwell_set_max_level(maxwell, LEVEL));
    check(awc_maxwell_set_initial_field(maxwell, AWC_EY, pulse, NULL));
    check(awc_maxwell_set_initial_region(maxwell, 0, -0.3, 0.6, 0.3));
    printf(
        "A model, not a measurement: %g us a message, %g GB/s a rank, %g ns a point and stage.\n",
        LATENCY * 1e6, BYTES_PER_SECOND / 1e9, SECONDS_PER_UPDATE * 1e9);
    for (int n = 1; n <= 2; n++) {
        static recording grid;
        check(awc_maxwell_run_until(maxwell, 0.6 * n));
        record(maxwell, &context, &grid);
        printf("\nct = %g, magnified %d times a side to %ld tiles\n"
               " ranks  imbalance/%%  halo MB/stage  efficiency/%%\n",
               0.6 * n, (int)grid.magnification, (long)grid.forest.all.count);
        for (int ranks = 16; ranks <= MOST_RANKS; ranks *= 4)
            model(&grid.forest, ranks);
        awc_forest_close(&grid.forest);
    }
    awc_maxwell_destroy(maxwell);
    return 0;
}

/* The first grid. One level is searched a tile at a time, without storing it, for seeds. From
 * those the grid grows by the rule of a regrid, with new tiles filled from the function. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "forest/nesting.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "mesh/central.h"
#include "mesh/checks.h"
#include "mesh/grid.h"
#include "mesh/judge.h"
#include "mesh/team.h"

#include <math.h>

static const double MOST_SAMPLES = 0x1p36;
enum { MOST_SKIPPED_LEVELS = 2 };

typedef struct starter {
    awc_mesh *mesh;
    awc_mesh_initial_fn initial;
    void *user;
    double *values;  /* of all fields at one point */
    double **blocks; /* one for each field, for the search */
} starter;

static awc_status sample_point(const starter *start, const double position[3], int point,
                               double *const *blocks) {
    awc_mesh *mesh = start->mesh;
    mesh->busy = true;
    AWC_WITH_CALLERS_TRAPS(start->initial(position, start->values, start->user));
    mesh->busy = false;
    for (int field = 0; field < mesh->fields; field++) {
        if (!isfinite(start->values[field]))
            return AWC_FAIL(AWC_ERROR_NUMERIC,
                            "the initial function gives %g for field %d at (%g, %g, %g); it must "
                            "be finite",
                            start->values[field], field, position[0], position[1], position[2]);
        blocks[field][point] = start->values[field];
        start->values[field] = 0;
    }
    return AWC_OK;
}

static awc_status sample_box(const starter *start, int shift, const int64_t first[3],
                             const int count[3], double *const *blocks) {
    double along[3][AWC_TILE] = {{0}};
    for (int a = 0; a < 3; a++)
        for (int i = 0; i < count[a]; i++)
            along[a][i] = awc_mesh_position(start->mesh, a, shift, first[a] + i);
    for (int k = 0; k < count[2]; k++)
        for (int j = 0; j < count[1]; j++)
            for (int i = 0; i < count[0]; i++)
                AWC_TRY(sample_point(start, (double[]){along[0][i], along[1][j], along[2][k]},
                                     i + j * AWC_TILE + k * AWC_BLOCK, blocks));
    return AWC_OK;
}

static double largest_in(const double *block, int length) {
    double largest = 0;
    for (int i = 0; i < length; i++)
        largest = fabs(block[i]) > largest ? fabs(block[i]) : largest;
    return largest;
}

/* Whether a block's own level would have a detail above `limit`, by the differences inside it. */
static bool is_rough(const awc_mesh *mesh, const double *block, double limit) {
    const int order = mesh->order;
    const awc_central next = awc_central_detail(order);
    for (int a = 0; a < awc_mesh_axes(mesh); a++) {
        const int step = awc_block_stride(a);
        for (int point = 0; point < AWC_BLOCK * awc_mesh_planes(mesh); point++) {
            const int index = point / step % AWC_TILE;
            if (index < order || index >= AWC_TILE - order)
                continue;
            double sum = next.taps[0] * block[point];
            for (int t = 1; t <= order; t++)
                sum += next.taps[t] * (block[point - t * step] + block[point + t * step]);
            if (fabs(sum) * (1 << 2 * order) > limit)
                return true;
        }
    }
    return false;
}

static awc_status search_tile(const starter *start, awc_place place) {
    awc_mesh *mesh = start->mesh;
    awc_forest *forest = &mesh->forest;
    const int count[3] = {AWC_TILE, AWC_TILE, awc_mesh_planes(mesh)};
    int64_t first[3] = {0, 0, 0};
    for (int a = 0; a < awc_mesh_axes(mesh); a++) {
        /* A last tile that is cut short is searched together with the points before it. */
        const int64_t last = awc_forest_points(forest, a, place.shift) - AWC_TILE;
        first[a] = place.index[a] * AWC_TILE < last ? place.index[a] * AWC_TILE : last;
    }
    AWC_TRY(sample_box(start, place.shift, first, count, start->blocks));
    for (int field = 0; field < mesh->fields; field++) {
        const double limit = mesh->threshold * mesh->field[field].scale;
        if (largest_in(start->blocks[field], AWC_BLOCK * count[2]) <= limit)
            continue;
        awc_place seed = place;
        const bool rough = is_rough(mesh, start->blocks[field], limit);
        while (!rough && seed.shift < forest->depth)
            seed = awc_place_parent(seed);
        AWC_TRY(awc_forest_want(forest, seed));
    }
    return AWC_OK;
}

/* Seeds a sparse mesh from one point of its coarsest level. */
static awc_status search_point(const starter *start, const int64_t point[3]) {
    awc_mesh *mesh = start->mesh;
    awc_place place = {.shift = mesh->forest.depth};
    double position[3] = {0, 0, 0};
    for (int a = 0; a < awc_mesh_axes(mesh); a++) {
        position[a] = awc_mesh_position(mesh, a, place.shift, point[a]);
        place.index[a] = point[a] / AWC_TILE;
    }
    AWC_TRY(sample_point(start, position, 0, start->blocks));
    for (int field = 0; field < mesh->fields; field++)
        if (fabs(start->blocks[field][0]) > mesh->threshold * mesh->field[field].scale)
            return awc_forest_want(&mesh->forest, place);
    return AWC_OK;
}

/* The coarsest level of a sparse mesh can itself be fine, so the search may skip its points. */
static awc_status search(const starter *start, double width) {
    const awc_mesh *mesh = start->mesh;
    const int depth = mesh->forest.depth;
    int shift = depth + MOST_SKIPPED_LEVELS;
    for (int a = 0; a < awc_mesh_axes(mesh); a++)
        while (shift > 0 && awc_mesh_spacing(mesh, a, shift) > width)
            shift--;
    if (shift >= depth && !mesh->sparse)
        return AWC_OK;
    const bool skips = shift > depth;
    const int stride = skips ? 1 << (shift - depth) : AWC_TILE;
    int64_t along[3];
    double samples = skips ? 1 : AWC_BLOCK * awc_mesh_planes(mesh);
    for (int a = 0; a < 3; a++) {
        along[a] = (awc_forest_points(&mesh->forest, a, skips ? depth : shift) - 1) / stride + 1;
        samples *= (double)along[a];
    }
    if (samples > MOST_SAMPLES)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "a width of %g takes %g samples, and the limit is 2^36; pin the narrow "
                        "features for the start, and give a larger width or more levels",
                        width, samples);
    for (int64_t n = 0; n < along[0] * along[1] * along[2]; n++) {
        const int64_t i = n % along[0], j = n / along[0] % along[1], k = n / along[0] / along[1];
        if (awc_forest_takes_job(&mesh->forest, n))
            AWC_TRY(skips ? search_point(start, (int64_t[]){i * stride, j * stride, k * stride})
                          : search_tile(start, (awc_place){shift, {i, j, k}}));
    }
    return AWC_OK;
}

static awc_status sample_fresh(const starter *start) {
    awc_mesh *mesh = start->mesh;
    for (int64_t i = 0; i < mesh->forest.all.count; i++) {
        awc_node *node = mesh->forest.all.nodes[i];
        if (!node->fresh)
            continue;
        double *const *blocks = ((awc_mesh_record *)node)->block;
        int64_t first[3];
        for (int a = 0; a < 3; a++)
            first[a] = node->place.index[a] * AWC_TILE;
        AWC_TRY(sample_box(start, node->place.shift, first, node->count, blocks));
        for (int field = 0; field < mesh->fields; field++)
            awc_node_clip(&mesh->forest, node, field, blocks[field]);
        node->fresh = false;
    }
    return AWC_OK;
}

static awc_status build_wanted(const starter *start) {
    awc_forest *forest = &start->mesh->forest;
    AWC_TRY(awc_mesh_rebuild(start->mesh));
    AWC_TRY(awc_forest_agree(forest, sample_fresh(start)));
    awc_forest_share(forest, AWC_ALL_STATE, AWC_ANY_LEVEL);
    return AWC_OK;
}

/* Tiles are only added until nothing more is called for, so this ends. Then the seeds that were not
 * needed go. */
static awc_status grow(const starter *start, double width) {
    awc_mesh *mesh = start->mesh;
    awc_forest *forest = &mesh->forest;
    AWC_TRY(awc_mesh_choose(mesh));
    AWC_TRY(awc_forest_agree(forest, search(start, width)));
    int64_t before = 0;
    do {
        before = awc_forest_tile_count(forest);
        AWC_TRY(build_wanted(start));
        AWC_TRY(awc_mesh_choose(mesh));
        AWC_TRY(awc_forest_agree(forest, awc_forest_want_present(forest)));
    } while (awc_forest_wants_change(forest) && awc_forest_tile_count(forest) > before);
    AWC_TRY(awc_mesh_choose(mesh));
    return build_wanted(start);
}

static awc_status set_up(starter *start, double width) {
    awc_mesh *mesh = start->mesh;
    const int64_t block = (int64_t)AWC_BLOCK * awc_mesh_planes(mesh);
    AWC_TRY(awc_mesh_open(mesh));
    AWC_TRY(awc_mesh_reserve(mesh, 1));
    start->values = awc_alloc(&mesh->context, mesh->fields * (1 + block), sizeof(double));
    start->blocks = awc_alloc(&mesh->context, mesh->fields, sizeof(double *));
    if (!start->values || !start->blocks)
        return AWC_ERROR_MEMORY;
    for (int field = 0; field < mesh->fields; field++)
        start->blocks[field] = start->values + mesh->fields + field * block;
    return grow(start, width);
}

awc_status awc_mesh_start(awc_mesh *mesh, awc_mesh_initial_fn initial, void *user, double width) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE_POINTER(initial);
    AWC_REQUIRE(width > 0, "width is %g; it must be above 0", width);
    starter start = {.mesh = mesh, .initial = initial, .user = user};
    const awc_status status = set_up(&start, width);
    awc_free(&mesh->context, start.values);
    awc_free(&mesh->context, start.blocks);
    mesh->started = status == AWC_OK;
    if (!mesh->started)
        awc_mesh_close(mesh);
    return status;
}

/* A tile decides for the level above it. Its 2N-th differences give, to leading order, the wavelet
 * details that level would hold, so a level is there before it is needed. The finest tiles also
 * stay for details of their own, which their parents' points may miss. */
#include "mesh/judge.h"
#include "core/status.h"
#include "forest/halo.h"
#include "forest/nesting.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "forest/team.h"
#include "mesh/central.h"
#include "mesh/gather.h"
#include "mesh/team.h"

#include <math.h>

/* What exists stays until its details fall to this share of those that would create it. */
static const double HYSTERESIS = 0.5;

/* The largest magnitudes in a tile, by [layer of 4 planes][band of 4 rows][column]. */
typedef struct profile {
    double most[4][4][AWC_TILE];
} profile;

static int layers_of(const awc_mesh *mesh) {
    return mesh->dimension == 2 ? 1 : 4;
}

static void clear(const awc_mesh *mesh, profile *sizes) {
    memset(sizes->most, 0, (size_t)layers_of(mesh) * sizeof sizes->most[0]);
}

static void note(const awc_mesh *mesh, int field, const double *block, profile *sizes) {
    for (int k = 0; k < awc_mesh_planes(mesh); k++)
        mesh->kernels->raise(sizes->most[k / 4], block + k * AWC_BLOCK,
                             1 / mesh->field[field].scale);
}

/* The tiles of a window whose offset along an axis is from `first` to `last`. */
static awc_window slab(int axis, int first, int last) {
    static const awc_window lowest[3] = {0x1111111111111111U, 0x000f000f000f000fU, 0xffffU};
    awc_window tiles = 0;
    for (int offset = first; offset <= last; offset++)
        tiles |= lowest[axis] << ((offset + 1) << 2 * axis);
    return tiles;
}

/* [level][axis][n]: the tiles within the buffer of a tile's n-th four points along an axis, on its
 * own level and on the next. */
typedef struct judging {
    awc_window reached[2][3][4];
    awc_central detail;
} judging;

static judging prepare(const awc_mesh *mesh) {
    judging call = {.detail = awc_central_detail(mesh->order)};
    for (int finer = 0; finer < 2; finer++)
        for (int a = 0; a < 3; a++)
            for (int n = 0; n < 4; n++) {
                const int low = (4 * n << finer) - mesh->buffer,
                          high = (4 * (n + 1) << finer) - 1 + mesh->buffer;
                call.reached[finer][a][n] =
                    a < mesh->dimension ? slab(a, (low + AWC_TILE) / AWC_TILE - 1, high / AWC_TILE)
                                        : slab(a, 0, 0);
            }
    return call;
}

static awc_demand demand_of(const awc_mesh *mesh, const profile *sizes,
                            const awc_window reached[3][4], double *largest) {
    awc_demand demand = {0, 0};
    for (int n = 0; n < 16 * layers_of(mesh); n++) {
        const double *four = sizes->most[n / 16][n / 4 % 4] + n % 4 * 4;
        const double size = awc_larger(awc_larger(four[0], four[1]), awc_larger(four[2], four[3]));
        const awc_window tiles = reached[0][n % 4] & reached[1][n / 4 % 4] & reached[2][n / 16];
        *largest = awc_larger(*largest, size);
        demand.create |= size > mesh->threshold ? tiles : 0;
        demand.keep |= size > HYSTERESIS * mesh->threshold ? tiles : 0;
    }
    return demand;
}

static void note_differences(const awc_mesh *mesh, const awc_node *node, int field,
                             const judging *call, const awc_workspace *room, profile *sizes) {
    awc_mesh_gather(mesh, node, field, (awc_reach){mesh->order, awc_all_axes(mesh), false},
                    room->padded[0], room->block[0]);
    for (int axis = 0; axis < mesh->dimension; axis++) {
        awc_central_apply(mesh, &call->detail, axis, room->padded[0], 0, room->block[0]);
        awc_node_clip(&mesh->forest, node, -1, room->block[0]);
        note(mesh, field, room->block[0], sizes);
    }
}

static void note_details(const awc_mesh *mesh, const awc_node *node, int field,
                         const awc_workspace *room, profile *sizes) {
    double *details = room->block[0];
    awc_forest_predict(&mesh->forest, field, node->place, details);
    mesh->kernels->combine(details, (const double *[]){awc_mesh_block(node, field), details},
                           (double[]){1, -1}, 2, AWC_BLOCK * awc_mesh_planes(mesh));
    awc_node_clip(&mesh->forest, node, -1, details);
    note(mesh, field, details, sizes);
}

static void judge(const awc_mesh *mesh, awc_node *node, const void *job,
                  const awc_workspace *room) {
    const judging *call = job;
    awc_demand *demand = ((awc_mesh_record *)node)->demand;
    profile sizes;
    demand[0] = demand[1] = (awc_demand){0, 0};
    clear(mesh, &sizes);
    for (int field = 0; field < mesh->fields; field++)
        if (isfinite(mesh->field[field].scale) && node->place.shift > 0)
            note_differences(mesh, node, field, call, room, &sizes);
        else if (isfinite(mesh->field[field].scale) && node->parent)
            note_details(mesh, node, field, room, &sizes);
    node->partial = 0;
    const awc_demand rough = demand_of(mesh, &sizes, call->reached[1], &node->partial);
    if (node->place.shift > 0)
        demand[1] = rough;
    else if (rough.create)
        demand[0].keep = slab(0, 0, 0) & slab(1, 0, 0) & slab(2, 0, 0);
    if (node->parent || !mesh->sparse)
        return;
    clear(mesh, &sizes);
    for (int field = 0; field < mesh->fields; field++)
        note(mesh, field, awc_mesh_block(node, field), &sizes);
    demand[0] = demand_of(mesh, &sizes, call->reached[0], &(double){0});
}

static awc_status want_demand(awc_forest *forest, const awc_node *node, int finer) {
    const awc_demand demand = ((const awc_mesh_record *)node)->demand[finer];
    for (awc_window left = demand.create | demand.keep; left; left &= left - 1) {
        const int bit = __builtin_ctzll(left);
        int64_t point[3];
        for (int a = 0; a < 3; a++)
            point[a] = ((node->place.index[a] << finer) + (bit >> 2 * a & 3) - 1) * AWC_TILE;
        AWC_TRY(awc_forest_want_box(forest, node->place.shift - finer, point, point,
                                    !(demand.create >> bit & 1)));
    }
    return AWC_OK;
}

static awc_status want_pinned(awc_mesh *mesh, const awc_mesh_pinned *pin) {
    const int shift = pin->level < mesh->levels ? mesh->levels - 1 - pin->level : 0;
    int64_t first[3] = {0, 0, 0}, last[3] = {0, 0, 0};
    for (int a = 0; a < mesh->dimension; a++) {
        const double spacing = awc_mesh_spacing(mesh, a, shift);
        first[a] = (int64_t)floor((pin->low[a] - mesh->low[a]) / spacing);
        last[a] = (int64_t)floor((pin->high[a] - mesh->low[a]) / spacing);
        if (awc_forest_is_periodic(&mesh->forest, a))
            continue;
        const int64_t end = awc_forest_points(&mesh->forest, a, shift) - 1;
        first[a] = first[a] < 0 ? 0 : first[a] > end ? end : first[a];
        last[a] = last[a] > end ? end : last[a];
    }
    return awc_forest_want_box(&mesh->forest, shift, first, last, false);
}

static awc_status choose(awc_mesh *mesh) {
    awc_forest *forest = &mesh->forest;
    const judging call = prepare(mesh);
    awc_mesh_each(mesh, forest->all, judge, &call);
    mesh->last_detail = awc_forest_largest(forest, forest->level[0]);
    awc_forest_want_nothing(forest);
    if (!mesh->sparse)
        AWC_TRY(awc_forest_want_level(forest, forest->depth));
    for (int64_t p = 0; p < mesh->pin_count; p++)
        AWC_TRY(want_pinned(mesh, mesh->pins + p));
    for (int64_t i = 0; i < 2 * forest->all.count; i++)
        AWC_TRY(want_demand(forest, forest->all.nodes[i / 2], (int)(i % 2)));
    return AWC_OK;
}

awc_status awc_mesh_choose(awc_mesh *mesh) {
    awc_forest_share(&mesh->forest, AWC_ALL_STATE, AWC_ANY_LEVEL);
    return awc_forest_agree(&mesh->forest, choose(mesh));
}

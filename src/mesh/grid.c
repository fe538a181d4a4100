#include "mesh/grid.h"
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "forest/node.h"
#include "forest/ranks/deal.h"
#include "forest/ranks/migrate.h"
#include "forest/rebuild.h"

#include <math.h>

_Static_assert((int)AWC_MESH_TILE == (int)AWC_TILE, "kernels see the forest's blocks");

static awc_status create(void *client, awc_node *node) {
    awc_mesh *mesh = client;
    /* A ghost must have the blocks of its original, so on ranks the work slot cannot wait. */
    for (int slot = 0; slot < awc_mesh_work_slot(mesh) + (mesh->context.ranks != NULL); slot++)
        AWC_TRY(awc_node_add_block(&mesh->forest, node, slot));
    return AWC_OK;
}

static awc_status check_size(const void *client, int64_t tiles) {
    const awc_mesh *mesh = client;
    const awc_forest *forest = &mesh->forest;
    const double bytes = (double)tiles * (double)(forest->records.size +
                                                  (size_t)forest->slots * forest->blocks.size);
    if (bytes > (double)mesh->memory_limit)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the mesh needs at least %.0f bytes, but the memory limit is %" PRId64
                        "; raise it or the threshold, or use fewer cells",
                        bytes, mesh->memory_limit);
    return AWC_OK;
}

static void outside(const void *client, int slot, int shift, const int64_t *first, const int *count,
                    void *out) {
    const awc_mesh *mesh = client;
    for (int n = 0; n < count[0] * count[1] * count[2]; n++) {
        const int at[3] = {n % count[0], n / count[0] % count[1], n / count[0] / count[1]};
        double position[3] = {0, 0, 0};
        for (int a = 0; a < awc_mesh_axes(mesh); a++)
            position[a] = awc_mesh_position(mesh, a, shift, first[a] + at[a]);
        ((double *)out)[at[0] + at[1] * AWC_TILE + at[2] * AWC_BLOCK] =
            mesh->outside(slot, position, mesh->user);
    }
}

static const awc_forest_hooks HOOKS = {
    .create = create, .check_size = check_size, .outside = outside};

/* Rows are whole vectors longer than a tile's, and the tile's own points start a cache line. */
static awc_padding padding_for(int dimension, int reach) {
    const int across = reach <= 4 ? 4 : AWC_HALF, deep = dimension == 2 ? 0 : reach;
    const int64_t row = AWC_TILE + 2 * across, plane = row * (AWC_TILE + 2 * reach);
    return (awc_padding){.width = {across, reach, deep},
                         .strides = {1, row, plane},
                         .origin = AWC_HALF + reach * row + deep * plane,
                         .size = AWC_HALF + plane * (dimension == 2 ? 1 : AWC_TILE + 2 * deep)};
}

static awc_status describe_axes(const awc_mesh *mesh, awc_forest_axis axis[3]) {
    static const awc_beyond beyond[] = {[AWC_MESH_ZERO] = AWC_BEYOND_ZERO,
                                        [AWC_MESH_PERIODIC] = AWC_BEYOND_PERIOD,
                                        [AWC_MESH_MIRROR] = AWC_BEYOND_MIRROR,
                                        [AWC_MESH_GIVEN] = AWC_BEYOND_GIVEN};
    for (int n = 0; n < 2 * mesh->dimension; n++) {
        const awc_mesh_side side = mesh->side[n / 2][n % 2];
        AWC_REQUIRE(side != AWC_MESH_GIVEN || mesh->outside,
                    "a side of axis %d is given, but by no function; call awc_mesh_set_outside()",
                    n / 2);
        axis[n / 2].cells = mesh->cells[n / 2];
        axis[n / 2].beyond[n % 2] = beyond[side];
    }
    return AWC_OK;
}

awc_status awc_mesh_open(awc_mesh *mesh) {
    awc_forest *forest = &mesh->forest;
    const int widest = mesh->halo > mesh->order ? mesh->halo : mesh->order;
    *forest = (awc_forest){.context = &mesh->context,
                           .kernels = awc_transfer_kernels_for(mesh->context.isa),
                           .hooks = &HOOKS,
                           .client = mesh,
                           .dimension = mesh->dimension,
                           .depth = mesh->levels - 1,
                           .order = mesh->order,
                           .reach = widest + widest % 2,
                           .slots = awc_mesh_work_slot(mesh) + 1,
                           .record_size = offsetof(awc_mesh_record, block)};
    mesh->kernels = awc_mesh_kernels_for(mesh->context.isa);
    mesh->padding = padding_for(mesh->dimension, forest->reach);
    AWC_TRY(describe_axes(mesh, forest->axis));
    AWC_TRY(awc_forest_open(forest));
    for (int slot = 0; slot < awc_mesh_work_slot(mesh); slot++) {
        forest->slot[slot].state = slot < mesh->fields;
        for (int n = 0; n < 2 * mesh->dimension; n++)
            forest->slot[slot].odd[n / 2][n % 2] = awc_mesh_is_odd(mesh, slot, n / 2, n % 2);
    }
    return mesh->context.ranks ? awc_forest_open_partition(forest, 0) : AWC_OK;
}

void awc_mesh_close(awc_mesh *mesh) {
    awc_forest_close_partition(&mesh->forest);
    if (mesh->forest.context)
        awc_forest_close(&mesh->forest);
    awc_free(&mesh->context, mesh->sorted);
    awc_free(&mesh->context, mesh->workspaces);
    mesh->forest = (awc_forest){0};
    mesh->sorted = NULL;
    mesh->workspaces = NULL;
    mesh->sorted_capacity = 0;
    mesh->workspace_size = 0;
    mesh->last_detail = 0;
    mesh->started = false;
}

awc_status awc_mesh_rebuild(awc_mesh *mesh) {
    awc_forest *forest = &mesh->forest;
    bool changed = false;
    AWC_TRY(awc_forest_deal(forest, &changed));
    if (!changed)
        return AWC_OK;
    AWC_TRY(
        awc_forest_agree(forest, awc_reserve(forest->context, &mesh->sorted, &mesh->sorted_capacity,
                                             forest->wanted.count + 1, sizeof(awc_node *))));
    AWC_TRY(awc_forest_migrate(forest));
    int64_t count = 0;
    for (int leaves = 0; leaves < 2; leaves++) {
        mesh->branch_count = count;
        for (int64_t i = 0; i < forest->active.count; i++)
            if ((forest->active.nodes[i]->children == 0) == leaves)
                mesh->sorted[count++] = forest->active.nodes[i];
    }
    return AWC_OK;
}

awc_status awc_mesh_add_work(awc_mesh *mesh, awc_node_list list) {
    for (int64_t i = 0; i < list.count; i++)
        AWC_TRY(awc_node_add_block(&mesh->forest, list.nodes[i], awc_mesh_work_slot(mesh)));
    return AWC_OK;
}

awc_status awc_mesh_get_statistic(const awc_mesh *mesh, awc_mesh_statistic statistic,
                                  double *value) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mesh);
    AWC_REQUIRE_POINTER(value);
    AWC_REQUIRE_RANGE(statistic, AWC_MESH_DIMENSION, AWC_MESH_LAST_DETAIL);
    const awc_forest *forest = &mesh->forest;
    double spacing = INFINITY;
    for (int a = 0; a < awc_mesh_axes(mesh); a++)
        spacing = fmin(spacing, awc_mesh_spacing(mesh, a, forest->finest));
    const double values[] = {[AWC_MESH_DIMENSION] = mesh->dimension,
                             [AWC_MESH_FIELDS] = mesh->fields,
                             [AWC_MESH_LEVELS] = mesh->levels,
                             [AWC_MESH_FINEST_LEVEL] = mesh->levels - 1 - forest->finest,
                             [AWC_MESH_SPACING] = spacing,
                             [AWC_MESH_POINTS] = (double)forest->points,
                             [AWC_MESH_TILES] = (double)awc_forest_tile_count(forest),
                             [AWC_MESH_BYTES] = (double)awc_forest_total_bytes(forest),
                             [AWC_MESH_LAST_DETAIL] = mesh->last_detail};
    *value = values[statistic];
    return AWC_OK;
}

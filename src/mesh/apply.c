/* The caller's kernels. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "forest/ranks/partition.h"
#include "forest/ranks/walk.h"
#include "forest/team.h"
#include "mesh/checks.h"
#include "mesh/gather.h"
#include "mesh/team.h"

typedef struct application {
    int in, in_count, out;
    awc_reach reach;
    awc_mesh_kernel_fn kernel;
    void *user;
} application;

static awc_mesh_tile show_tile(const awc_mesh *mesh, const awc_node *node, const application *call,
                               const awc_workspace *room) {
    double *const *blocks = ((const awc_mesh_record *)node)->block;
    awc_mesh_tile tile = {.level = mesh->levels - 1 - node->place.shift,
                          .covered = node->children,
                          .stride = {1, AWC_TILE, AWC_BLOCK},
                          .in = (const double *const *)room->padded,
                          .out = call->out < 0 ? NULL : blocks + call->out,
                          .fields = (const double *const *)blocks};
    for (int a = 0; a < 3; a++) {
        tile.count[a] = node->count[a];
        tile.in_stride[a] = mesh->padding.strides[a];
    }
    for (int a = 0; a < mesh->dimension; a++) {
        tile.spacing[a] = awc_mesh_spacing(mesh, a, node->place.shift);
        tile.origin[a] =
            awc_mesh_position(mesh, a, node->place.shift, node->place.index[a] * AWC_TILE);
    }
    for (int n = 0; n < call->in_count; n++)
        awc_mesh_gather(mesh, node, call->in + n, call->reach, room->padded[n], room->block[0]);
    return tile;
}

static void run_kernel(const awc_mesh *mesh, awc_node *node, const void *job,
                       const awc_workspace *room) {
    const application *call = job;
    const awc_mesh_tile tile = show_tile(mesh, node, call, room);
    node->partial = call->kernel(&tile, call->user) != 0;
}

awc_status awc_mesh_apply(awc_mesh *mesh, int in, int in_count, int out, int out_count,
                          awc_mesh_kernel_fn kernel, void *user) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_REQUIRE_POINTER(kernel);
    AWC_TRY(awc_mesh_require_fields(mesh, "in", in, in_count));
    AWC_TRY(awc_mesh_require_fields(mesh, "out", out, out_count));
    AWC_REQUIRE(!awc_ranges_overlap(in, in_count, out, out_count),
                "fields %d to %d are read and %d to %d written; they must not overlap, since a "
                "halo would mix old values and new",
                in, in + in_count - 1, out, out + out_count - 1);
    AWC_TRY(awc_mesh_reserve(mesh, in_count));
    const awc_reach reach = {awc_mesh_halo_width(mesh), awc_all_axes(mesh),
                             mesh->shape == AWC_MESH_BOX};
    awc_mesh_update(mesh, out, out_count, run_kernel,
                    &(application){in, in_count, out, reach, kernel, user});
    if (awc_forest_largest(&mesh->forest, mesh->forest.active) > 0)
        return AWC_FAIL(AWC_CANCELLED, "the kernel asked to stop");
    return AWC_OK;
}

typedef struct showing {
    awc_mesh *mesh;
    const application *call;
    awc_mesh_record *copy; /* of another rank's tile, followed by its blocks */
} showing;

/* The owner fills the halos, and then every rank shows the tile. */
static bool show_everywhere(awc_node *node, void *data) {
    const showing *job = data;
    const awc_mesh *mesh = job->mesh;
    const awc_forest *forest = &mesh->forest;
    const awc_workspace *room = awc_mesh_workspace(mesh);
    const int owner = awc_forest_owner(forest, forest->partition->starts, node->place);
    const awc_node *own =
        awc_forest_owns(forest, node->place) ? awc_forest_find(forest, node->place) : NULL;
    application without_halos = *job->call;
    without_halos.in_count = 0;
    job->copy->node = *node;
    const awc_mesh_tile tile = own ? show_tile(mesh, own, job->call, room)
                                   : show_tile(mesh, &job->copy->node, &without_halos, room);
    for (int slot = 0; slot < awc_mesh_work_slot(mesh); slot++)
        awc_ranks_broadcast(mesh->context.ranks, owner,
                            awc_mesh_block(own ? own : &job->copy->node, slot),
                            forest->blocks.size);
    for (int n = 0; n < job->call->in_count; n++)
        awc_ranks_broadcast(mesh->context.ranks, owner, room->padded[n] - mesh->padding.origin,
                            (size_t)mesh->padding.size * sizeof(double));
    int stop = 0;
    AWC_WITH_CALLERS_TRAPS(stop = job->call->kernel(&tile, job->call->user));
    return awc_ranks_any(mesh->context.ranks, stop);
}

static awc_status visit_across(awc_mesh *mesh, const application *call, int *stop) {
    const awc_forest *forest = &mesh->forest;
    char *room = awc_alloc(&mesh->context, 1,
                           forest->records.size + (size_t)forest->slots * forest->blocks.size);
    if (!room)
        return AWC_ERROR_MEMORY;
    showing job = {mesh, call, (awc_mesh_record *)(void *)room};
    for (int slot = 0; slot < forest->slots; slot++)
        job.copy->block[slot] =
            (double *)(void *)(room + forest->records.size + (size_t)slot * forest->blocks.size);
    mesh->busy = true;
    *stop = !awc_forest_walk(forest, forest->active, false, show_everywhere, &job);
    mesh->busy = false;
    awc_free(&mesh->context, room);
    return AWC_OK;
}

awc_status awc_mesh_visit(awc_mesh *mesh, int in, int in_count, awc_mesh_kernel_fn visit,
                          void *user) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_REQUIRE_POINTER(visit);
    AWC_TRY(awc_mesh_require_fields(mesh, "in", in, in_count));
    AWC_TRY(awc_mesh_reserve(mesh, in_count));
    const application call = {
        in, in_count, -1, {awc_mesh_halo_width(mesh), awc_all_axes(mesh), true}, visit, user};
    int stop = 0;
    if (mesh->forest.partition)
        AWC_TRY(visit_across(mesh, &call, &stop));
    mesh->busy = true;
    for (int64_t i = 0; i < mesh->forest.active.count && !stop && !mesh->forest.partition; i++) {
        const awc_mesh_tile tile =
            show_tile(mesh, mesh->forest.active.nodes[i], &call, awc_mesh_workspace(mesh));
        AWC_WITH_CALLERS_TRAPS(stop = visit(&tile, user));
    }
    mesh->busy = false;
    return stop ? AWC_FAIL(AWC_CANCELLED, "the visit was asked to stop") : AWC_OK;
}

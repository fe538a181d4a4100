#include "mesh/team.h"
#include "core/memory.h"
#include "forest/halo.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "forest/team.h"

/* What starts each thread's share of the allocation. */
typedef struct header {
    awc_workspace room;
    awc_mesh_task task;
    const void *job;
} header;

static size_t in_lines(size_t bytes) {
    return (bytes + 63) / 64 * 64;
}

static header *header_of(const awc_mesh *mesh, int thread) {
    return (header *)(void *)(mesh->workspaces + (size_t)thread * mesh->workspace_size);
}

awc_status awc_mesh_reserve(awc_mesh *mesh, int padded) {
    const size_t head = in_lines(sizeof(header) + (size_t)padded * sizeof(double *));
    const int64_t block = (int64_t)AWC_BLOCK * awc_mesh_planes(mesh);
    const size_t size = head + (size_t)(2 * block + padded * mesh->padding.size) * sizeof(double);
    if (size <= mesh->workspace_size)
        return AWC_OK;
    char *grown = awc_alloc(&mesh->context, mesh->context.threads, size);
    if (!grown)
        return AWC_ERROR_MEMORY;
    awc_free(&mesh->context, mesh->workspaces);
    mesh->workspaces = grown;
    mesh->workspace_size = size;
    for (int thread = 0; thread < mesh->context.threads; thread++) {
        header *start = header_of(mesh, thread);
        double *values = (double *)(void *)((char *)start + head);
        start->room = (awc_workspace){{values, values + block}, (double **)(start + 1)};
        for (int n = 0; n < padded; n++)
            start->room.padded[n] =
                values + 2 * block + n * mesh->padding.size + mesh->padding.origin;
    }
    return AWC_OK;
}

const awc_workspace *awc_mesh_workspace(const awc_mesh *mesh) {
    return &header_of(mesh, 0)->room;
}

static void run_task(const awc_forest *forest, awc_node *node, const void *data) {
    const header *own = data;
    own->task(forest->client, node, own->job, &own->room);
}

void awc_mesh_each(awc_mesh *mesh, awc_node_list list, awc_mesh_task task, const void *job) {
    for (int thread = 0; thread < mesh->context.threads; thread++) {
        header_of(mesh, thread)->task = task;
        header_of(mesh, thread)->job = job;
    }
    mesh->busy = true;
    awc_forest_each_apart(&mesh->forest, list, run_task, mesh->workspaces, mesh->workspace_size);
    mesh->busy = false;
}

/* A task writes whole blocks, so tiles with children go first, and the leaves inject after that. */
typedef struct update {
    int first, count;
    awc_mesh_task task;
    const void *job;
    bool leaves;
} update;

static void update_tile(const awc_mesh *mesh, awc_node *node, const void *job,
                        const awc_workspace *room) {
    const update *work = job;
    if ((node->children == 0) != work->leaves)
        return;
    work->task(mesh, node, work->job, room);
    for (int field = work->first; field < work->first + work->count; field++) {
        if (node->clipped)
            awc_node_clip(&mesh->forest, node, field, awc_mesh_block(node, field));
        if (node->parent && work->leaves)
            awc_node_inject(&mesh->forest, node, field);
    }
}

typedef struct injection {
    awc_slots slots;
    bool leaves;
} injection;

static void inject(const awc_forest *forest, awc_node *node, const void *job) {
    const injection *work = job;
    for (int n = 0; n < work->slots.count && (node->children || work->leaves); n++)
        awc_node_inject(forest, node, work->slots.first + n);
}

void awc_mesh_publish(awc_mesh *mesh, int first, int count, bool leaves) {
    awc_forest *forest = &mesh->forest;
    const injection work = {{first, count}, leaves};
    for (int shift = forest->finest; shift < forest->depth; shift++) {
        if (leaves || shift > forest->finest)
            awc_forest_each(forest, forest->level[shift], inject, &work);
        awc_forest_lift(forest, work.slots, shift);
    }
    awc_forest_share(forest, work.slots, AWC_ANY_LEVEL);
}

void awc_mesh_update(awc_mesh *mesh, int first, int count, awc_mesh_task task, const void *job) {
    const awc_node_list branches = {mesh->sorted, mesh->branch_count},
                        leaves = {mesh->sorted + branches.count,
                                  mesh->forest.active.count - branches.count};
    awc_mesh_each(mesh, branches, update_tile, &(update){first, count, task, job, false});
    awc_mesh_each(mesh, leaves, update_tile, &(update){first, count, task, job, true});
    if (count > 0)
        awc_mesh_publish(mesh, first, count, false);
}

void awc_mesh_update_at_jumps(awc_mesh *mesh, int field, awc_mesh_task task, const void *job) {
    for (int leaves = 0; leaves < 2; leaves++)
        awc_mesh_each(mesh, mesh->forest.beside_jump, update_tile,
                      &(update){field, 1, task, job, leaves});
    awc_mesh_publish(mesh, field, 1, false);
}

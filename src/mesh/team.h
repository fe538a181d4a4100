/* Running tasks on the mesh's tiles, with room for each thread. */
#ifndef AWC_MESH_TEAM_H
#define AWC_MESH_TEAM_H

#include "mesh/mesh.h"

/* One thread's room. */
typedef struct awc_workspace {
    double *block[2]; /* awc_mesh_gather() uses the first */
    double **padded;  /* each points at its tile's first point */
} awc_workspace;

typedef void (*awc_mesh_task)(const awc_mesh *mesh, awc_node *node, const void *job,
                              const awc_workspace *room);

/* Gives each thread at least this many padded blocks. A mesh that has started has one. */
awc_status awc_mesh_reserve(awc_mesh *mesh, int padded);

/* The calling thread's. */
const awc_workspace *awc_mesh_workspace(const awc_mesh *mesh);

void awc_mesh_each(awc_mesh *mesh, awc_node_list list, awc_mesh_task task, const void *job);

/* Brings the parents and the ghosts up to date in `count` fields, from fine to coarse. Without
 * `leaves`, the tiles that have no children have injected already. */
void awc_mesh_publish(awc_mesh *mesh, int first, int count, bool leaves);

/* Runs a task that writes `count` fields from `first` on, on each active tile. Then clips and
 * publishes them. */
void awc_mesh_update(awc_mesh *mesh, int first, int count, awc_mesh_task task, const void *job);

/* The same on the tiles beside level jumps. */
void awc_mesh_update_at_jumps(awc_mesh *mesh, int field, awc_mesh_task task, const void *job);

#endif

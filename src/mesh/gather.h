/* Copying a tile and its halo into one padded array. */
#ifndef AWC_MESH_GATHER_H
#define AWC_MESH_GATHER_H

#include "mesh/mesh.h"

/* Which part of the halo is needed. */
typedef struct awc_reach {
    int width;     /* up to the forest's reach */
    unsigned axes; /* a bit for each that it extends along */
    bool corners;
} awc_reach;

static inline unsigned awc_all_axes(const awc_mesh *mesh) {
    return (1U << mesh->dimension) - 1;
}

/* `padded` points at the tile's first point. `spare` is room for a block. */
void awc_mesh_gather(const awc_mesh *mesh, const awc_node *node, int slot, awc_reach reach,
                     double *padded, double *spare);

#endif

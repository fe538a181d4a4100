/* The public mesh's state: a forest whose slots are the fields, the scratch fields and one more for
 * the changes that dissipation makes.
 *
 * Between calls, every tile has injected all its fields into its parent. The rims would do for the
 * active points, but a kernel also sees the halo beside a tile's covered part. */
#ifndef AWC_MESH_MESH_H
#define AWC_MESH_MESH_H

#include "awc/mesh.h"
#include "forest/forest.h"
#include "kernels/mesh.h"

/* A set of tiles near one, or near its first child: bit i + 4j + 16k is i - 1 tiles on along the
 * first axis, and so on. */
typedef uint64_t awc_window;

/* Tiles to be created, and tiles to be kept if they exist. */
typedef struct awc_demand {
    awc_window create, keep;
} awc_demand;

typedef struct awc_mesh_record {
    awc_node node;
    awc_demand demand[2]; /* at the latest regrid: on its own level, and on the next */
    double *block[];
} awc_mesh_record;

typedef struct awc_mesh_field {
    double scale;
    int parity[3][2]; /* 0 until it is set */
} awc_mesh_field;

typedef struct awc_mesh_pinned {
    double low[3], high[3];
    int level;
} awc_mesh_pinned;

/* A copy of a block with room for a halo. */
typedef struct awc_padding {
    int width[3];       /* of that room */
    int64_t strides[3]; /* in values, as are the next two */
    int64_t origin, size;
} awc_padding;

struct awc_mesh {
    /* The description. */
    awc_context context;
    int dimension, fields, scratch;
    double low[3], high[3], spacing[3]; /* the finest */
    int64_t cells[3];
    int order, levels;
    int halo; /* 0 for N */
    awc_mesh_halo shape;
    awc_mesh_side side[3][2];
    awc_mesh_field *field; /* scratch included */
    awc_mesh_outside_fn outside;
    void *user;
    double threshold;
    int buffer;
    bool sparse;
    awc_mesh_pinned *pins;
    int64_t pin_count, pin_capacity, memory_limit;

    /* The grid. */
    bool started, busy; /* busy: the caller's code is running */
    awc_forest forest;
    const struct awc_mesh_kernels *kernels;
    awc_padding padding;
    double last_detail;
    awc_node **sorted; /* the active tiles: those with children, and then the leaves */
    int64_t sorted_capacity, branch_count;
    char *workspaces; /* one for each thread */
    size_t workspace_size;
};

static inline double *awc_mesh_block(const awc_node *node, int slot) {
    return ((const awc_mesh_record *)node)->block[slot];
}

static inline int awc_mesh_work_slot(const awc_mesh *mesh) {
    return mesh->fields + mesh->scratch;
}

/* The dimension, in a form that shows its bounds. */
static inline int awc_mesh_axes(const awc_mesh *mesh) {
    return mesh->dimension == 2 ? 2 : 3;
}

/* Of a block. */
static inline int awc_mesh_planes(const awc_mesh *mesh) {
    return mesh->dimension == 2 ? 1 : AWC_TILE;
}

static inline int awc_mesh_halo_width(const awc_mesh *mesh) {
    return mesh->halo ? mesh->halo : mesh->order;
}

static inline double awc_mesh_spacing(const awc_mesh *mesh, int axis, int shift) {
    return mesh->spacing[axis] * (double)((int64_t)1 << shift);
}

/* Where a level's point lies. Levels agree on the points that they share, to the last bit. */
static inline double awc_mesh_position(const awc_mesh *mesh, int axis, int shift, int64_t index) {
    const int64_t finest = index * ((int64_t)1 << shift);
    return finest == mesh->cells[axis]
               ? mesh->high[axis]
               : mesh->low[axis] + (double)finest * awc_mesh_spacing(mesh, axis, 0);
}

static inline bool awc_mesh_is_odd(const awc_mesh *mesh, int field, int axis, int end) {
    const int own = mesh->field[field].parity[axis][end];
    return (own ? own : mesh->field[field % mesh->fields].parity[axis][end]) < 0;
}

#endif

#include "mesh/gather.h"
#include "forest/halo.h"

typedef struct gathering {
    const awc_mesh *mesh;
    const awc_node *node;
    int slot, width;
    double *padded, *spare;
} gathering;

/* Copies a box, whose corner is counted from the tile's first point. */
static void put(const gathering *work, const int first[3], const int count[3], const double *from) {
    const int64_t *strides = work->mesh->padding.strides;
    work->mesh->kernels->copy_box(work->padded + first[0] + first[1] * strides[1] +
                                      first[2] * strides[2],
                                  strides, from, count);
}

/* The general way, which takes any fold. The halo starts where the tile's points end. */
static void read_part(const gathering *work, const int step[3]) {
    const awc_node *node = work->node;
    int first[3] = {0, 0, 0}, count[3] = {1, 1, 1};
    int64_t corner[3] = {0, 0, 0};
    for (int a = 0; a < awc_mesh_axes(work->mesh); a++) {
        first[a] = step[a] < 0 ? -work->width : step[a] > 0 ? node->count[a] : 0;
        const int span = node->count[a] + work->width;
        count[a] = step[a] ? work->width : span < AWC_TILE ? span : AWC_TILE;
        corner[a] = node->place.index[a] * AWC_TILE + first[a];
    }
    awc_forest_read(&work->mesh->forest, work->slot, node->place.shift, corner, count, work->spare);
    put(work, first, count, work->spare);
}

/* Whether the points in a direction are not simply those of the next tile. */
static bool meets_fold(const awc_node *node, const int step[3]) {
    for (int a = 0; a < 3 && node->near_fold; a++)
        if (step[a] && node->border[a][step[a] > 0] == AWC_BORDER_FOLDED)
            return true;
    return false;
}

static bool is_inside(const awc_forest *forest, const awc_node *node, int number) {
    awc_place place = awc_place_near(node->place, number);
    return awc_forest_wrap(forest, &place);
}

static void gather_part(const gathering *work, const int step[3]) {
    const awc_forest *forest = &work->mesh->forest;
    const awc_node *node = work->node;
    const int number = awc_near_number(step[0], step[1], step[2]);
    const bool predicted = !node->near[number] && node->parent && is_inside(forest, node, number);
    if (meets_fold(node, step) || (predicted && node->parent->near_fold)) {
        read_part(work, step);
        return;
    }
    const double *block = awc_node_values(forest, node->near[number], work->slot);
    if (predicted) {
        awc_node_predict_near(forest, node, work->slot, step, work->width + work->width % 2,
                              work->spare);
        block = work->spare;
    }
    int first[3] = {0, 0, 0}, count[3] = {1, 1, 1};
    for (int a = 0; a < awc_mesh_axes(work->mesh); a++) {
        /* Along a row, a whole vector is quicker to copy than part of one. */
        const int width = a == 0 ? work->mesh->padding.width[0] : work->width;
        first[a] = step[a] < 0 ? -width : step[a] * AWC_TILE;
        count[a] = step[a] ? width : AWC_TILE;
        block += step[a] < 0 ? (AWC_TILE - width) * awc_block_stride(a) : 0;
    }
    put(work, first, count, block);
}

/* Most faces lie ready in a neighbour, and are worth a short cut. */
static void gather_faces(const gathering *work, int axis) {
    const awc_padding *padding = &work->mesh->padding;
    const int width = axis == 0 ? padding->width[0] : work->width;
    const int count[3] = {axis == 0 ? width : AWC_TILE, axis == 1 ? width : AWC_TILE,
                          axis == 2 ? width : awc_mesh_planes(work->mesh)};
    for (int side = 0; side < 2; side++) {
        const int step = 2 * side - 1, first = side ? AWC_TILE : -width;
        if (work->node->border[axis][side] != AWC_BORDER_TILE) {
            gather_part(work, (int[]){step * (axis == 0), step * (axis == 1), step * (axis == 2)});
            continue;
        }
        const double *block = awc_node_values(
            &work->mesh->forest, work->node->near[awc_near_along(axis, step)], work->slot);
        work->mesh->kernels->copy_box(
            work->padded + first * padding->strides[axis], padding->strides,
            block + (first - step * AWC_TILE) * awc_block_stride(axis), count);
    }
}

/* Parts come in the order of how many axes they step along. In a tile that is cut short, a part
 * overwrites what lies past the end in those before it. */
static void gather_corners(const gathering *work, int axes) {
    for (int n = 0; n < awc_forest_near_count(&work->mesh->forest); n++) {
        const awc_place offset = awc_place_near((awc_place){0}, n);
        const int step[3] = {(int)offset.index[0], (int)offset.index[1], (int)offset.index[2]};
        if ((step[0] != 0) + (step[1] != 0) + (step[2] != 0) == axes)
            gather_part(work, step);
    }
}

void awc_mesh_gather(const awc_mesh *mesh, const awc_node *node, int slot, awc_reach reach,
                     double *padded, double *spare) {
    const gathering work = {mesh, node, slot, reach.width, padded, spare};
    const int whole[3] = {AWC_TILE, AWC_TILE, awc_mesh_planes(mesh)};
    mesh->kernels->copy_box(padded, mesh->padding.strides, awc_mesh_block(node, slot), whole);
    for (int axis = 0; axis < mesh->dimension; axis++)
        if (reach.axes >> axis & 1)
            gather_faces(&work, axis);
    for (int axes = 2; axes <= mesh->dimension && reach.corners; axes++)
        gather_corners(&work, axes);
}

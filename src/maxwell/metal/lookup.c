/* Finding points in the blocks along the surfaces of conductors. */
#include "maxwell/metal/metal.h"

static const awc_metal_point OPEN = {.weight = {1, 1, 1}, .link = {1, 1}}, CLOSED = {0};

const awc_metal_block *awc_metal_find_block(const awc_metal *metal, const int64_t index[2]) {
    for (int64_t low = 0, high = metal->block_count; low < high;) {
        const int64_t middle = (low + high) / 2;
        const int order = awc_metal_compare_indices(metal->blocks[middle].index, index);
        if (order == 0)
            return metal->blocks + middle;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

awc_metal_point *awc_metal_find(const awc_metal *metal, const int64_t index[2]) {
    int64_t at[2];
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = metal->model->axis + a;
        at[a] = index[a];
        if (at[a] >= 0 && at[a] < awc_axis_points(axis, 0))
            continue;
        if (axis->end[0] != AWC_END_PERIODIC)
            return NULL;
        at[a] = (at[a] % axis->cells + axis->cells) % axis->cells;
    }
    const awc_metal_block *block =
        awc_metal_find_block(metal, (int64_t[]){at[0] / AWC_TILE, at[1] / AWC_TILE});
    return block ? block->points + at[1] % AWC_TILE * AWC_TILE + at[0] % AWC_TILE : NULL;
}

const awc_metal_point *awc_metal_read(const awc_metal *metal, const int64_t index[2]) {
    int64_t at[2] = {index[0], index[1]};
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = metal->model->axis + a;
        if (at[a] < 0 && axis->end[0] == AWC_END_PML)
            at[a] = 0;
        if (at[a] >= axis->cells && axis->end[1] == AWC_END_PML)
            at[a] = axis->cells - 1;
    }
    const awc_metal_point *point = awc_metal_find(metal, at);
    if (point)
        return point;
    return awc_conductors_contain(&metal->conductors, (double[]){(double)at[0], (double)at[1]})
               ? &CLOSED
               : &OPEN;
}

void awc_metal_each(const awc_metal *metal, awc_metal_visit visit) {
    const awc_axis *axis = metal->model->axis;
    for (int64_t b = 0; b < metal->block_count; b++)
        for (int n = 0; n < AWC_BLOCK; n++) {
            const awc_metal_block *block = metal->blocks + b;
            const int64_t index[2] = {block->index[0] * AWC_TILE + n % AWC_TILE,
                                      block->index[1] * AWC_TILE + n / AWC_TILE};
            if (index[0] < awc_axis_points(axis, 0) && index[1] < awc_axis_points(axis + 1, 0))
                visit(metal, index, block->points + n);
        }
}

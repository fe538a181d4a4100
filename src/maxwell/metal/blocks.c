/* The blocks of points along the surfaces of conductors: making and freeing them. */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/metal/metal.h"
#include "maxwell/pml.h"

#include <math.h>
#include <stdlib.h>

enum { VIEWS_PER_BLOCK = 256 };

static int compare_blocks(const void *a, const void *b) {
    return awc_metal_compare_indices(((const awc_metal_block *)a)->index,
                                     ((const awc_metal_block *)b)->index);
}

static double block_bytes(void) {
    return sizeof(awc_metal_block) + AWC_BLOCK * sizeof(awc_metal_point) +
           VIEWS_PER_BLOCK * sizeof(awc_metal_view);
}

/* Lists the blocks from low[] up to high[] that are near a surface, by halving. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the number of blocks
static awc_status list_blocks(awc_metal *metal, const int64_t low[2], const int64_t high[2]) {
    awc_box box;
    for (int a = 0; a < 2; a++) {
        box.low[a] = (double)(low[a] * AWC_TILE - AWC_METAL_MARGIN);
        box.high[a] = (double)(high[a] * AWC_TILE - 1 + AWC_METAL_MARGIN);
    }
    if (awc_conductors_cover(&metal->conductors, box) != AWC_COVER_PART)
        return AWC_OK;
    const int axis = high[1] - low[1] > high[0] - low[0];
    if (high[axis] - low[axis] > 1) {
        int64_t end[2] = {high[0], high[1]}, start[2] = {low[0], low[1]};
        end[axis] = start[axis] = (low[axis] + high[axis]) / 2;
        AWC_TRY(list_blocks(metal, low, end));
        return list_blocks(metal, start, high);
    }
    AWC_TRY(awc_model_check_memory(metal->model, (double)(metal->block_count + 1) * block_bytes()));
    AWC_TRY(awc_reserve(&metal->model->context, &metal->blocks, &metal->block_capacity,
                        metal->block_count + 1, sizeof *metal->blocks));
    metal->blocks[metal->block_count++] = (awc_metal_block){.index = {low[0], low[1]}};
    return AWC_OK;
}

static bool bends_in_pml(const awc_metal *metal, int axis) {
    for (int64_t n = 0; n < metal->block_count * AWC_BLOCK; n++) {
        const awc_metal_point *point = metal->points + n;
        const int64_t *block = metal->blocks[n / AWC_BLOCK].index;
        int64_t index[2] = {block[0] * AWC_TILE + n % AWC_TILE,
                            block[1] * AWC_TILE + n % AWC_BLOCK / AWC_TILE};
        if (!point->cut || !awc_pml_absorbs(metal->model, axis, (double)index[axis]))
            continue;
        index[axis]++;
        const awc_metal_point *next = awc_metal_read(metal, index);
        if (fabs(next->link[0] - point->link[0]) + fabs(next->link[1] - point->link[1]) > 1e-6)
            return true;
    }
    return false;
}

awc_status awc_metal_build(awc_metal *metal) {
    const awc_model *model = metal->model;
    int64_t along[2];
    for (int a = 0; a < 2; a++)
        along[a] = (awc_axis_points(model->axis + a, 0) + AWC_TILE - 1) / AWC_TILE;
    AWC_TRY(list_blocks(metal, (int64_t[]){0, 0}, along));
    if (metal->block_count == 0)
        return AWC_OK;
    qsort(metal->blocks, (size_t)metal->block_count, sizeof *metal->blocks, compare_blocks);
    metal->points =
        awc_alloc(&model->context, metal->block_count * AWC_BLOCK, sizeof *metal->points);
    if (!metal->points)
        return AWC_ERROR_MEMORY;
    metal->view_count = metal->block_count * VIEWS_PER_BLOCK;
    metal->views = awc_alloc(&model->context, metal->view_count, sizeof *metal->views);
    if (!metal->views)
        return AWC_ERROR_MEMORY;
    for (int64_t b = 0; b < metal->block_count; b++)
        metal->blocks[b].points = metal->points + b * AWC_BLOCK;
    awc_metal_cut_cells(metal);
    for (int a = 0; a < 2; a++)
        metal->bends_in_pml[a] = bends_in_pml(metal, a);
    return awc_metal_make_rows(metal);
}

void awc_metal_destroy(awc_metal *metal) {
    if (!metal)
        return;
    awc_conductors_release(&metal->conductors);
    void *const owned[] = {metal->blocks, metal->points, metal->rows, metal->taps, metal->views};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        awc_free(&metal->model->context, owned[i]);
    awc_free(&metal->model->context, metal);
}

int64_t awc_metal_bytes(const awc_metal *metal) {
    return !metal ? 0
                  : metal->block_count * (int64_t)block_bytes() +
                        metal->row_count * (int64_t)sizeof *metal->rows +
                        metal->tap_count * (int64_t)sizeof *metal->taps;
}

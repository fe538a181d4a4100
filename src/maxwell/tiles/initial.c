/* The first grid. Every level is scanned a block at a time, so that no feature can hide between
 * coarse points and no more than the chosen tiles are ever stored. */
#include "core/status.h"
#include "forest/nesting.h"
#include "forest/ranks/partition.h"
#include "maxwell/tiles/adapt.h"
#include "maxwell/tiles/judge.h"
#include "maxwell/tiles/plan.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/tile.h"

#include <math.h>
#include <string.h>

/* Blocks overlap, so that every point is the middle of some difference. */
enum { SCAN = 48, MARGIN = AWC_MAX_REACH / 2 + 1, WIDTH = SCAN + 2 * MARGIN };

typedef struct scan_block {
    int shift;
    int64_t first[2]; /* on its level */
    int count[2];     /* without the margin */
    double values[WIDTH * WIDTH];
} scan_block;

static awc_status read_block(const awc_tiles *grid, int field, scan_block *block, double *peak) {
    const int64_t stride = (int64_t)1 << block->shift;
    const int64_t first[2] = {(block->first[0] - MARGIN) * stride,
                              (block->first[1] - MARGIN) * stride};
    const int count[2] = {block->count[0] + 2 * MARGIN, block->count[1] + 2 * MARGIN};
    AWC_TRY(awc_model_initial(grid->model, field, first, stride, count, block->values));
    *peak = 0;
    for (int i = 0; i < count[0] * count[1]; i++)
        *peak = fabs(block->values[i]) > *peak ? fabs(block->values[i]) : *peak;
    return AWC_OK;
}

static double detail_at(const awc_tiles *grid, const double *centre, ptrdiff_t step) {
    double sum = 0;
    for (int t = -grid->model->order; t <= grid->model->order; t++)
        sum += grid->model->stencils.detail[AWC_MAX_REACH + t] * centre[t * step];
    return fabs(sum);
}

/* Wants the tiles that one square of 4 x 4 points calls for. */
static awc_status judge_square(awc_tiles *grid, const scan_block *block, int i0, int k0) {
    const int width = block->count[0] + 2 * MARGIN;
    double value = 0, detail = 0;
    for (int k = k0; k < k0 + 4 && k < block->count[1]; k++)
        for (int i = i0; i < i0 + 4 && i < block->count[0]; i++) {
            const double *centre = block->values + (MARGIN + k) * width + MARGIN + i;
            value = fmax(value, fabs(*centre));
            detail = fmax(detail, fmax(detail_at(grid, centre, 1), detail_at(grid, centre, width)));
        }
    const double tolerance = awc_tiles_tolerance(grid);
    const int wanted[2] = {detail > tolerance ? (block->shift > 0 ? block->shift - 1 : 0) : -1,
                           value > tolerance ? grid->forest.depth : -1};
    for (int n = 0; n < 2; n++) {
        if (wanted[n] < 0)
            continue;
        int64_t first[2] = {block->first[0] + i0, block->first[1] + k0}, last[2];
        for (int a = 0; a < 2; a++) {
            last[a] = ((((first[a] + 4) << block->shift) - 1) >> wanted[n]) + AWC_BUFFER;
            first[a] = (first[a] << block->shift >> wanted[n]) - AWC_BUFFER;
        }
        AWC_TRY(awc_forest_want_box(&grid->forest, wanted[n], first, last, false));
    }
    return AWC_OK;
}

static awc_status scan_one(awc_tiles *grid, int field, scan_block *block, bool judging) {
    double peak = 0;
    AWC_TRY(read_block(grid, field, block, &peak));
    grid->peak = fmax(grid->peak, peak);
    for (int k = 0; k < block->count[1] && judging && peak > awc_tiles_tolerance(grid); k += 4)
        for (int i = 0; i < block->count[0]; i += 4)
            AWC_TRY(judge_square(grid, block, i, k));
    return AWC_OK;
}

/* Raises the peak to what a level holds, and with `judging` wants the tiles that it calls for. */
static awc_status scan_share(awc_tiles *grid, int shift, bool judging) {
    int64_t job = 0;
    const int64_t(*scan)[2] = grid->model->scan;
    const int64_t end[2] = {(scan[0][1] >> shift) + 1, (scan[1][1] >> shift) + 1};
    scan_block block = {.shift = shift};
    for (int field = 0; field < AWC_FIELD_PARTS; field++)
        for (int64_t k = scan[1][0] >> shift; k < end[1] && grid->model->initial[field]; k += SCAN)
            for (int64_t i = scan[0][0] >> shift; i < end[0]; i += SCAN) {
                block.first[0] = i;
                block.first[1] = k;
                for (int a = 0; a < 2; a++)
                    block.count[a] =
                        end[a] - block.first[a] < SCAN ? (int)(end[a] - block.first[a]) : SCAN;
                if (awc_forest_takes_job(&grid->forest, job++))
                    AWC_TRY(scan_one(grid, field, &block, judging));
            }
    return AWC_OK;
}

static awc_status scan_level(awc_tiles *grid, int shift, bool judging) {
    AWC_TRY(awc_forest_agree(&grid->forest, scan_share(grid, shift, judging)));
    grid->peak = awc_forest_agree_largest(&grid->forest, grid->peak);
    return AWC_OK;
}

static awc_status fill(awc_tiles *grid, awc_tile *tile) {
    static const int whole[2] = {AWC_TILE, AWC_TILE};
    const int64_t stride = (int64_t)1 << tile->node.place.shift;
    const int64_t first[2] = {tile->node.place.index[0] * AWC_TILE * stride,
                              tile->node.place.index[1] * AWC_TILE * stride};
    const int part = awc_place_is_imaginary(tile->node.place) ? AWC_IMAGINARY : 0;
    tile->node.fresh = false;
    for (int field = 0; field < AWC_FIELDS; field++)
        if (grid->model->initial[part + field]) {
            double values[AWC_BLOCK];
            AWC_TRY(awc_model_initial(grid->model, part + field, first, stride, whole, values));
            grid->pointwise->narrow(tile->block[field], values, 1 / grid->field_unit);
            awc_tile_clip(grid, tile, field, tile->block[field]);
        }
    awc_tile_measure(grid, tile);
    return AWC_OK;
}

static awc_status fill_fresh(awc_tiles *grid) {
    for (int64_t i = 0; i < grid->forest.all.count; i++)
        if (awc_tile_at(grid->forest.all, i)->node.fresh)
            AWC_TRY(fill(grid, awc_tile_at(grid->forest.all, i)));
    return AWC_OK;
}

awc_status awc_tiles_initialize(awc_tiles *grid) {
    AWC_TRY(awc_forest_agree(&grid->forest, awc_tiles_want_pinned(grid)));
    const bool adaptive = grid->model->grid == AWC_GRID_TILES;
    if (grid->model->single || (adaptive && grid->model->relative))
        AWC_TRY(scan_level(grid, 0, false));
    awc_tiles_choose_field_unit(grid, fmax(grid->peak, grid->model->driven_field));
    for (int shift = 0; shift <= grid->forest.depth && adaptive; shift++)
        AWC_TRY(scan_level(grid, shift, true));
    /* Interfaces show only once tiles exist; those inside the field gain a level each round. */
    for (int round = 0;; round++) {
        AWC_TRY(awc_tiles_rebuild(grid));
        AWC_TRY(awc_forest_agree(&grid->forest, fill_fresh(grid)));
        grid->step_shift = grid->forest.finest;
        if (grid->bounds->uniform || round == grid->forest.depth)
            return AWC_OK;
        AWC_TRY(awc_tiles_choose(grid, 0));
        AWC_TRY(awc_forest_agree(&grid->forest, awc_forest_want_present(&grid->forest)));
    }
}

#include "forest/forest.h"
#include "core/memory.h"
#include "wavelet/filters.h"

_Alignas(64) const double awc_zero_block[AWC_TILE * AWC_BLOCK] = {0};

awc_status awc_forest_open(awc_forest *forest) {
    forest->element = forest->kernels->element;
    forest->midpoint = awc_filter_midpoint(forest->order);
    forest->blocks.size = forest->element * AWC_BLOCK * (forest->dimension == 2 ? 1 : AWC_TILE);
    forest->records.size =
        (forest->record_size + (size_t)forest->slots * sizeof(void *) + 63) / 64 * 64;
    forest->slot = awc_alloc(forest->context, forest->slots, sizeof *forest->slot);
    return forest->slot ? AWC_OK : AWC_ERROR_MEMORY;
}

void awc_forest_close(awc_forest *forest) {
    for (int64_t i = 0; i < forest->all.count && forest->hooks->destroy; i++)
        forest->hooks->destroy(forest->client, forest->all.nodes[i]);
    void *const owned[] = {forest->slot, forest->map.entries, forest->wanted.entries,
                           forest->all.nodes, forest->held};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        awc_free(forest->context, owned[i]);
    awc_pool_release(forest->context, &forest->blocks);
    awc_pool_release(forest->context, &forest->records);
}

int64_t awc_forest_bytes(const awc_forest *forest) {
    return forest->blocks.used * (int64_t)forest->blocks.size +
           forest->records.used * (int64_t)forest->records.size;
}

bool awc_forest_wrap(const awc_forest *forest, awc_place *place) {
    for (int a = 0; a < forest->dimension; a++) {
        const int64_t along = awc_forest_tiles(forest, a, place->shift);
        if (place->index[a] >= 0 && place->index[a] < along)
            continue;
        if (!awc_forest_is_periodic(forest, a))
            return false;
        place->index[a] = (place->index[a] % along + along) % along;
    }
    return true;
}

int awc_forest_fold(const awc_forest *forest, int slot, int axis, int shift, int64_t *index) {
    const awc_forest_axis *along = forest->axis + axis;
    const int64_t cells = along->cells >> shift, points = awc_forest_points(forest, axis, shift);
    int sign = 1;
    while (*index < 0 || *index >= points) {
        const int side = *index >= 0;
        if (along->beyond[side] == AWC_BEYOND_ZERO || along->beyond[side] == AWC_BEYOND_GIVEN) {
            *index = 0;
            return 0;
        }
        if (along->beyond[side] == AWC_BEYOND_PERIOD) {
            *index = (*index % cells + cells) % cells;
        } else {
            *index = 2 * cells * side - *index;
            sign = forest->slot[slot].odd[axis][side] ? -sign : sign;
        }
    }
    return sign;
}

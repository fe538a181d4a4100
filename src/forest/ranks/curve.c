#include "forest/ranks/curve.h"

#include <stdlib.h>

/* Moves bit n to bit 2n, or to bit 3n. */
static uint64_t spread(int dimension, uint64_t x) {
    static const uint64_t masks[2][5] = {
        {0x0000ffff0000ffff, 0x00ff00ff00ff00ff, 0x0f0f0f0f0f0f0f0f, 0x3333333333333333,
         0x5555555555555555},
        {0x001f00000000ffff, 0x001f0000ff0000ff, 0x100f00f00f00f00f, 0x10c30c30c30c30c3,
         0x1249249249249249}};
    for (int n = 0; n < 5; n++)
        x = (x | x << (dimension - 1) * (16 >> n)) & masks[dimension - 2][n];
    return x;
}

uint64_t awc_curve_position(int dimension, awc_place place) {
    uint64_t position = 0;
    for (int a = 0; a < dimension; a++)
        position |= spread(dimension, (uint64_t)place.index[a] << place.shift) << a;
    return position;
}

int awc_curve_owner(const uint64_t *starts, int ranks, uint64_t position) {
    int low = 0, high = ranks - 1;
    while (low < high) {
        const int middle = (low + high + 1) / 2;
        if (starts[middle] <= position)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static int compare_positions(const void *a, const void *b) {
    const uint64_t x = ((const awc_curve_item *)a)->position,
                   y = ((const awc_curve_item *)b)->position;
    return (x > y) - (x < y);
}

void awc_curve_split(awc_curve_item *items, int64_t count, uint64_t before, uint64_t total,
                     int ranks, uint64_t *starts) {
    qsort(items, (size_t)count, sizeof *items, compare_positions);
    int rank = 1;
    while (rank < ranks && total * (uint64_t)rank / (uint64_t)ranks < before)
        rank++;
    for (int64_t i = 0; i < count; i++) {
        before += items[i].cost;
        while (rank < ranks && total * (uint64_t)rank / (uint64_t)ranks < before)
            starts[rank++] = items[i].position;
    }
}

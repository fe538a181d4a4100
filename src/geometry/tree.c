#include "geometry/tree.h"

#include <string.h>

static const awc_box *box_of(const void *items, int64_t index, int64_t size) {
    return (const void *)((const char *)items + index * size);
}

static void swap_items(char *items, int64_t i, int64_t j, int64_t size) {
    for (int64_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t held = 0;
        memcpy(&held, items + i * size + at, sizeof held);
        memmove(items + i * size + at, items + j * size + at, sizeof held);
        memcpy(items + j * size + at, &held, sizeof held);
    }
}

static int widest_axis(const void *items, int64_t count, int64_t size) {
    awc_box spread = {{0}, {0}};
    for (int64_t i = 0; i < count; i++) {
        const awc_box *box = box_of(items, i, size);
        const double centre[2] = {awc_box_centre(box, 0), awc_box_centre(box, 1)};
        spread = i ? awc_box_union(spread, awc_box_at(centre)) : awc_box_at(centre);
    }
    return spread.high[1] - spread.low[1] > spread.high[0] - spread.low[0];
}

/* Hoare's selection. Outlines arrive in regular orders, so the pivot's place is scrambled. */
static void split_at_median(char *items, int64_t count, int64_t size, int axis) {
    uint64_t scramble = (uint64_t)count;
    for (int64_t first = 0, last = count - 1; first < last;) {
        scramble = scramble * 6364136223846793005U + 1442695040888963407U;
        const int64_t pick = first + (int64_t)(scramble >> 16) % (last - first + 1);
        const double pivot = awc_box_centre(box_of(items, pick, size), axis);
        int64_t i = first;
        int64_t j = last;
        while (i <= j) {
            while (awc_box_centre(box_of(items, i, size), axis) < pivot)
                i++;
            while (awc_box_centre(box_of(items, j, size), axis) > pivot)
                j--;
            if (i <= j)
                swap_items(items, i++, j--, size);
        }
        if (j < count / 2)
            first = i;
        if (count / 2 < i)
            last = j;
    }
}

void awc_tree_arrange(void *items, int64_t count, int64_t size) {
    if (count <= 2)
        return;
    const int64_t half = count / 2;
    split_at_median(items, count, size, widest_axis(items, count, size));
    awc_tree_arrange(items, half, size);
    awc_tree_arrange((char *)items + half * size, count - half, size);
}

void awc_tree_build(const void *items, int64_t count, int64_t size, awc_box *nodes) {
    const int64_t half = count / 2;
    if (count == 1)
        nodes[0] = *box_of(items, 0, size);
    if (count <= 1)
        return;
    awc_tree_build(items, half, size, nodes + 1);
    awc_tree_build(box_of(items, half, size), count - half, size, nodes + 2 * half);
    nodes[0] = awc_box_union(nodes[1], nodes[2 * half]);
}

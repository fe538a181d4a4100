/* The order of the tiles' turns in a stage.
 *
 * A large grid is bound by memory, so a stage makes one pass over it: p advances row by row, and u
 * follows a row behind, on tiles that are still in the cache. A tile's u has to wait for p on every
 * tile that it trades values with. On any level, those start from two tiles below it up to the
 * corner of its upper right neighbour. */
#include "maxwell/tiles/tiles.h"

enum { ROW_SHIFT = 31 };

/* When a tile's turn comes: a corner in finest tiles, sorted by row. With a period along x, a row's
 * first tile is a neighbour of the next row's last, so u waits for all of that row. */
static int64_t position(const awc_tiles *grid, const awc_tile *tile, awc_group group) {
    const awc_place place = tile->place;
    const int offset = group == AWC_GROUP_U;
    const int64_t column = offset && grid->model->axis[0].end[0] == AWC_END_PERIODIC
                               ? ((int64_t)1 << ROW_SHIFT) - 1
                               : (place.index[0] + offset) << place.shift;
    return (place.index[1] + offset) << place.shift << ROW_SHIFT | column;
}

/* The earliest turn of p that a tile's u can depend on. */
static int64_t first_needed(const awc_tiles *grid, const awc_tile *tile) {
    const awc_place place = tile->place;
    const int64_t row = place.index[1] - (tile->rim ? 2 : 1), column = place.index[0] - 2;
    const bool whole_row = column < 0 || grid->model->axis[0].end[0] == AWC_END_PERIODIC;
    return row < 0 ? 0 : row << place.shift << ROW_SHIFT | (whole_row ? 0 : column << place.shift);
}

int64_t awc_tiles_last_waiting(const awc_tiles *grid, int64_t position) {
    return grid->model->axis[1].end[0] == AWC_END_PERIODIC
               ? INT64_MAX
               : position + ((int64_t)4 << grid->depth << ROW_SHIFT);
}

/* Across a periodic end the first rows and the last are neighbours, so their u comes last. */
static bool meets_seam(const awc_tiles *grid, const awc_tile *tile) {
    const int64_t row = tile->place.index[1];
    return grid->model->axis[1].end[0] == AWC_END_PERIODIC &&
           (row == 0 || row + 2 >= awc_tiles_along(grid, 1, tile->place.shift));
}

static void append(awc_turn **next, awc_tile *tile, awc_group group, int64_t at, int64_t needs) {
    awc_turn *turn = (*next)++;
    turn->tile = tile;
    turn->group = group;
    turn->position = at;
    turn->needs = needs;
    for (int g = 0; g < 2; g++)
        turn[1].before[g] = turn->before[g] + (g == (int)group ? tile->cost : 0);
}

/* What is left of one level's tiles for one group. */
typedef struct queue {
    awc_tile *const *next, *const *end;
    awc_group group;
    int64_t position;
} queue;

static void peek(const awc_tiles *grid, queue *q) {
    q->position = q->next < q->end ? position(grid, *q->next, q->group) : INT64_MAX;
}

/* Those of p come first, so that they win a tie. */
static int open_queues(const awc_tiles *grid, queue *queues) {
    int count = 0;
    awc_tile *const *end = grid->active.tiles + grid->active.count;
    for (int n = 0; n < 2; n++)
        for (awc_tile *const *tile = grid->active.tiles; tile < end; count++) {
            queues[count] = (queue){tile, tile, n ? AWC_GROUP_U : AWC_GROUP_P, 0};
            while (tile < end && (*tile)->place.shift == (*queues[count].next)->place.shift)
                tile++;
            queues[count].end = tile;
            peek(grid, queues + count);
        }
    return count;
}

/* Each turn fetches half of what the next turn of p will miss. */
static void look_ahead(awc_turn *first, awc_turn *end) {
    const awc_tile *coming[2] = {NULL, NULL};
    for (awc_turn *turn = end; turn-- > first;) {
        const awc_tile *tile = coming[AWC_GROUP_P] ? coming[AWC_GROUP_P] : turn->tile,
                       *above = tile->near[AWC_SELF + 3];
        const bool p = turn->group == AWC_GROUP_P;
        turn->ahead[0] = p ? tile->block[AWC_PX] : (above ? above : tile)->block[AWC_U];
        turn->ahead[1] = p ? tile->block[AWC_PZ] : tile->block[AWC_U];
        turn->next = coming[turn->group] ? coming[turn->group] : turn->tile;
        coming[turn->group] = turn->tile;
    }
}

void awc_tiles_schedule(awc_tiles *grid) {
    queue queues[2 * (AWC_MAX_DEPTH + 1)];
    const int count = open_queues(grid, queues);
    awc_turn *next = grid->turns;
    next->before[0] = next->before[1] = 0;
    for (int64_t left = 2 * grid->active.count; left > 0 && count > 0; left--) {
        queue *first = queues;
        for (queue *q = queues + 1; q < queues + count; q++)
            first = q->position < first->position ? q : first;
        awc_tile *tile = *first->next++;
        if (first->group == AWC_GROUP_P || !meets_seam(grid, tile))
            append(&next, tile, first->group, first->position, first_needed(grid, tile));
        peek(grid, first);
    }
    for (int64_t i = 0; i < grid->active.count; i++)
        if (meets_seam(grid, grid->active.tiles[i]))
            append(&next, grid->active.tiles[i], AWC_GROUP_U, INT64_MAX, 0);
    look_ahead(grid->turns, next);
}

static int64_t cost_before(const awc_turn *turn, unsigned groups) {
    return (groups & 1 ? turn->before[0] : 0) + (groups & 2 ? turn->before[1] : 0);
}

const awc_turn *awc_tiles_share(const awc_tiles *grid, unsigned groups, int share) {
    const awc_turn *low = grid->turns, *high = low + 2 * grid->active.count;
    const int64_t before =
        (int64_t)((double)cost_before(high, groups) * grid->balance.start[share]);
    while (low < high) {
        const awc_turn *middle = low + (high - low) / 2;
        if (cost_before(middle, groups) < before)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

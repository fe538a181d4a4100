/* A tile's trailing turn has to wait for the leading one on every tile that it trades values with.
 * On any level, those start from two tiles below it up to the corner of its upper right neighbour.
 */
#include "forest/schedule.h"
#include "core/memory.h"

enum { ROW_SHIFT = 31 };

/* The axis along which the front moves. */
static int front_axis(const awc_forest *forest) {
    return forest->dimension - 1;
}

/* With a period along x, a row's first tile is a neighbour of the next row's last. Then, and in a
 * layer, the trailing phase waits for all of the next one. */
static bool waits_for_whole_rows(const awc_forest *forest) {
    return forest->dimension == 3 || awc_forest_is_periodic(forest, 0);
}

/* When a tile's turn comes: a corner in finest tiles, sorted by row. */
static int64_t position(const awc_forest *forest, const awc_node *node, awc_stage_phase phase) {
    const awc_place place = node->place;
    const int offset = phase == AWC_TRAILING;
    int64_t column = forest->dimension == 3 ? 0 : (place.index[0] + offset) << place.shift;
    if (offset && waits_for_whole_rows(forest))
        column = ((int64_t)1 << ROW_SHIFT) - 1;
    return (place.index[front_axis(forest)] + offset) << place.shift << ROW_SHIFT | column;
}

/* The earliest leading turn that a tile's trailing one can depend on. */
static int64_t first_needed(const awc_forest *forest, const awc_node *node) {
    const awc_place place = node->place;
    const int64_t row = place.index[front_axis(forest)] - (node->rim ? 2 : 1),
                  column = place.index[0] - 2;
    const bool whole_row = column < 0 || waits_for_whole_rows(forest);
    return row < 0 ? 0 : row << place.shift << ROW_SHIFT | (whole_row ? 0 : column << place.shift);
}

int64_t awc_schedule_last_waiting(const awc_forest *forest, int64_t position) {
    return awc_forest_is_periodic(forest, front_axis(forest))
               ? INT64_MAX
               : position + ((int64_t)4 << forest->depth << ROW_SHIFT);
}

/* Across a periodic end the first rows and the last are neighbours, so they trail at the end. */
static bool meets_seam(const awc_forest *forest, const awc_node *node) {
    const int axis = front_axis(forest);
    const int64_t row = node->place.index[axis];
    return awc_forest_is_periodic(forest, axis) &&
           (row == 0 || row + 2 >= awc_forest_tiles(forest, axis, node->place.shift));
}

static void append(awc_schedule *schedule, awc_node *node, awc_stage_phase phase, int64_t at,
                   int64_t needs) {
    awc_turn *turn = schedule->turns + schedule->count++;
    turn->node = node;
    turn->phase = phase;
    turn->position = at;
    turn->needs = needs;
    for (int p = 0; p < 2; p++)
        turn[1].before[p] = turn->before[p] + (p == (int)phase ? node->cost : 0);
}

/* What is left of one level's tiles for one phase. */
typedef struct queue {
    awc_node *const *next, *const *end;
    awc_stage_phase phase;
    int64_t position;
} queue;

static void peek(const awc_forest *forest, queue *q) {
    q->position = q->next < q->end ? position(forest, *q->next, q->phase) : INT64_MAX;
}

/* The leading ones come first, so that they win at equal positions. */
static int open_queues(const awc_forest *forest, queue *queues) {
    int count = 0;
    awc_node *const *end = forest->active.nodes + forest->active.count;
    for (int n = 0; n < 2; n++)
        for (awc_node *const *node = forest->active.nodes; node < end; count++) {
            queues[count] = (queue){node, node, n ? AWC_TRAILING : AWC_LEADING, 0};
            while (node < end && (*node)->place.shift == (*queues[count].next)->place.shift)
                node++;
            queues[count].end = node;
            peek(forest, queues + count);
        }
    return count;
}

static void link_turns(awc_schedule *schedule) {
    const awc_node *coming[2] = {NULL, NULL};
    for (awc_turn *turn = schedule->turns + schedule->count; turn-- > schedule->turns;) {
        turn->next = coming[turn->phase] ? coming[turn->phase] : turn->node;
        coming[turn->phase] = turn->node;
    }
}

awc_status awc_schedule_reserve(const awc_forest *forest, awc_schedule *schedule) {
    return awc_reserve(forest->context, &schedule->turns, &schedule->capacity,
                       2 * forest->wanted.count + 1, sizeof *schedule->turns);
}

void awc_schedule_release(const awc_forest *forest, awc_schedule *schedule) {
    awc_free(forest->context, schedule->turns);
}

void awc_schedule_order(const awc_forest *forest, awc_schedule *schedule) {
    queue queues[2 * (AWC_MAX_DEPTH + 1)];
    const int count = open_queues(forest, queues);
    schedule->count = schedule->turns->before[0] = schedule->turns->before[1] = 0;
    for (int64_t left = 2 * forest->active.count; left > 0 && count > 0; left--) {
        queue *first = queues;
        for (queue *q = queues + 1; q < queues + count; q++)
            first = q->position < first->position ? q : first;
        awc_node *node = *first->next++;
        if (first->phase == AWC_LEADING || !meets_seam(forest, node))
            append(schedule, node, first->phase, first->position, first_needed(forest, node));
        peek(forest, first);
    }
    for (int64_t i = 0; i < forest->active.count; i++)
        if (meets_seam(forest, forest->active.nodes[i]))
            append(schedule, forest->active.nodes[i], AWC_TRAILING, INT64_MAX, 0);
    link_turns(schedule);
}

static int64_t cost_before(const awc_turn *turn, unsigned phases) {
    return (phases & 1 ? turn->before[0] : 0) + (phases & 2 ? turn->before[1] : 0);
}

const awc_turn *awc_schedule_share(const awc_schedule *schedule, unsigned phases, int share) {
    const awc_turn *low = schedule->turns, *high = low + schedule->count;
    const int64_t before =
        (int64_t)((double)cost_before(high, phases) * schedule->balance.start[share]);
    while (low < high) {
        const awc_turn *middle = low + (high - low) / 2;
        if (cost_before(middle, phases) < before)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

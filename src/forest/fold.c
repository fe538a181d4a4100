#include "forest/fold.h"

typedef struct fold_job {
    const awc_forest *forest;
    const awc_node *node;
    int slot, axis;
    int64_t points;
} fold_job;

static inline int64_t lesser(int64_t a, int64_t b) {
    return a < b ? a : b;
}

/* The longest run from a point on that lies in one tile. The axis is longer than the reach, so one
 * fold is enough. */
static inline awc_point_run run_from(const fold_job *job, int64_t index, int most) {
    const int side = index >= 0;
    int step = 1, sign = 1;
    if (index < 0 || index >= job->points) {
        if (job->forest->axis[job->axis].beyond[side] == AWC_BEYOND_PERIOD) {
            index += side ? -job->points : job->points;
        } else {
            index = 2 * (job->points - 1) * side - index;
            step = -1;
            sign = job->forest->slot[job->slot].odd[job->axis][side] ? -1 : 1;
        }
    }
    const int from = (int)(index & (AWC_TILE - 1));
    const int64_t left = step > 0 ? lesser(AWC_TILE - from, job->points - index) : from + 1;
    return (awc_point_run){index / AWC_TILE, from, step, 0, (int)lesser(most, left), sign};
}

static inline const awc_node *find_along(const fold_job *job, int64_t tile) {
    const int64_t step = tile - job->node->place.index[job->axis];
    if (step == 0)
        return job->node;
    if (step == 1 || step == -1)
        return job->node->near[awc_near_along(job->axis, (int)step)];
    awc_place place = job->node->place;
    place.index[job->axis] = tile;
    return awc_forest_find(job->forest, place);
}

/* Fills the lines from `first` up to `end` of the plane that starts at the point `origin`. */
static inline bool gather(const fold_job *job, int64_t origin, int first, int end, void *out) {
    static const awc_point_run whole = {.step = 1, .length = AWC_TILE, .sign = 1};
    const awc_forest *forest = job->forest;
    while (first < end) {
        awc_point_run run = run_from(job, origin + first, end - first);
        const awc_node *source = find_along(job, run.tile);
        if (!source && job->node->place.shift < forest->depth)
            return false;
        run.to = first;
        forest->kernels->copy(out, awc_node_values(forest, source, job->slot),
                              job->axis ? &whole : &run, job->axis ? &run : &whole, run.sign);
        first += run.length;
    }
    return true;
}

static inline bool folds(const awc_forest *forest, const awc_node *node, int axis, int side) {
    const awc_beyond beyond = forest->axis[axis].beyond[side];
    return node->border[axis][side] == AWC_BORDER_FOLDED &&
           (beyond == AWC_BEYOND_MIRROR || beyond == AWC_BEYOND_PERIOD);
}

bool awc_node_fold_halo(const awc_forest *forest, const awc_node *node, int slot, int axis,
                        const void *line[3], awc_plane room[3]) {
    const fold_job job = {forest, node, slot, axis,
                          awc_forest_points(forest, axis, node->place.shift)};
    if (forest->dimension != 2 || forest->bloch[axis] || job.points <= forest->reach)
        return false;
    for (int side = 0; side < 2; side++) {
        if (node->border[axis][side] > AWC_BORDER_TILE && !folds(forest, node, axis, side))
            return false;
        line[2 * side] =
            awc_node_values(forest, node->near[awc_near_along(axis, 2 * side - 1)], slot);
    }
    line[1] = awc_node_values(forest, node, slot);
    const int64_t origin = node->place.index[axis] * AWC_TILE;
    if (node->border[axis][0] == AWC_BORDER_FOLDED) {
        if (!gather(&job, origin - AWC_TILE, AWC_TILE - forest->reach, AWC_TILE, room))
            return false;
        line[0] = room;
    }
    if (node->border[axis][1] != AWC_BORDER_FOLDED)
        return true;
    const int count = node->count[axis], end = count + forest->reach;
    if (count < AWC_TILE) {
        line[1] = memcpy(room + 1, line[1], forest->blocks.size);
        if (!gather(&job, origin, count, (int)lesser(end, AWC_TILE), room + 1))
            return false;
    }
    line[2] = awc_zero_block;
    if (end <= AWC_TILE)
        return true;
    line[2] = count < AWC_TILE ? memset(room + 2, 0, forest->blocks.size) : room + 2;
    return gather(&job, origin + AWC_TILE, 0, end - AWC_TILE, room + 2);
}

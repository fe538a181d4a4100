/* Reading the points grid: interpolation, energy, and the points themselves. */
#include "maxwell/points/points.h"
#include "wavelet/filters.h"

/* Lagrange weights along one axis of one grid, with the walls folded in, over two blocks. */
typedef struct window {
    double position;  /* that it was made for, in finest cells */
    int32_t block;    /* the first of the two */
    uint64_t bits[2]; /* the slices of each that have a weight */
    double weight[2][AWC_BLOCK_SIDE];
} window;

static void move_window(const awc_points *points, int field, int level, int axis, double position,
                        window *taps) {
    if (taps->position == position)
        return;
    const int shift = points->plan.levels - level;
    int64_t first = 0;
    double weights[2 * AWC_MAX_ORDER];
    const int count = awc_interpolation_weights(
        points->plan.order, position / (double)((int64_t)1 << shift), &first, weights);
    const int64_t size = awc_grid_size(&points->plan, level, axis);
    *taps = (window){.position = position, .block = first > 0 ? (int32_t)(first >> 3) : 0};
    for (int i = 0; i < count; i++) {
        int64_t index = first + i;
        if (index < 0 || index >= size)
            weights[i] *= awc_model_fold(&points->walled, field, axis, shift, &index);
        const int64_t which = (index >> 3) - taps->block;
        taps->weight[which][index & 7] += weights[i];
        taps->bits[which] |= awc_bits_below(axis, 1) << (index & 7) * (axis ? AWC_BLOCK_SIDE : 1);
    }
}

static double weigh(const double *block, const double *along_x, const double *along_z) {
    double columns[AWC_BLOCK_SIDE] = {0}, sum = 0;
    for (int k = 0; k < AWC_BLOCK_SIDE; k++, block += AWC_BLOCK_SIDE)
        for (int i = 0; along_z[k] != 0 && i < AWC_BLOCK_SIDE; i++)
            columns[i] += along_z[k] * block[i];
    for (int i = 0; i < AWC_BLOCK_SIDE; i++)
        sum += along_x[i] * columns[i];
    return sum;
}

/* Fails if Mask2 lacks a point that has a weight. */
static bool interpolate_on(const awc_pyramid *pyramid, int level, const window taps[2],
                           double *value) {
    *value = 0;
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < 2; i++) {
            const uint64_t needed = taps[0].bits[i] & taps[1].bits[k];
            if (!needed)
                continue;
            const int32_t at[] = {taps[0].block + i, taps[1].block + k, 0};
            const int64_t slot = awc_pyramid_slot(pyramid, level, at);
            if (needed & ~pyramid->valid[slot])
                return false;
            *value += weigh(pyramid->values + slot * AWC_BLOCK_POINTS, taps[0].weight[i],
                            taps[1].weight[k]);
        }
    return true;
}

static bool has_nearest(const awc_pyramid *pyramid, int level, const double position[2]) {
    const double scale = 1 / (double)awc_plan_step(&pyramid->cover.plan, level);
    const awc_block point =
        awc_block_of((int64_t)(position[0] * scale + 0.5), (int64_t)(position[1] * scale + 0.5), 0);
    return pyramid->valid[awc_pyramid_slot(pyramid, level, point.at)] & point.bits;
}

/* Takes the finest level that has the whole stencil. Mask2 has that round all of Mask0. */
awc_status awc_points_sample(void *engine, int field, int64_t count, const double (*positions)[2],
                             double *values) {
    awc_points *points = engine;
    const awc_pyramid *pyramid = &points->grid->pyramid;
    awc_points_show(points, field);
    window taps[AWC_MAX_LEVELS + 1][2];
    for (int level = 0; level <= pyramid->finest; level++)
        taps[level][0].position = taps[level][1].position = -1;
    for (int64_t n = 0; n < count; n++)
        for (int level = pyramid->finest; level >= 0; level--) {
            if (!has_nearest(pyramid, level, positions[n]))
                continue;
            for (int axis = 0; axis < 2; axis++)
                move_window(points, field, level, axis, positions[n][axis], &taps[level][axis]);
            if (interpolate_on(pyramid, level, taps[level], &values[n]))
                break;
        }
    return AWC_OK;
}

/* Twice the energy density of a group at its point number `i`. */
static double energy_density(const awc_points *points, awc_group group, int64_t i) {
    const awc_point_grid *grid = points->grid;
    const bool electric = group == awc_electric_group(points->model);
    double *const *m = grid->medium.inverse;
    const double epsilon = electric ? 1 / grid->medium.scale : 1;
    if (group == AWC_GROUP_U) {
        const double u = grid->unknown[AWC_U][i];
        return u * u * (electric && m[0] ? 1 / m[0][i] : epsilon);
    }
    const double ez = grid->unknown[AWC_PX][i], ex = -grid->unknown[AWC_PZ][i];
    if (!electric || !m[0])
        return epsilon * (ex * ex + ez * ez);
    return (m[2][i] * ex * ex - 2 * m[1][i] * ex * ez + m[0][i] * ez * ez) /
           (m[0][i] * m[2][i] - m[1][i] * m[1][i]);
}

/* Lifted wavelets have no mean, so a function's integral is that of its coarse values. */
static double integrate(awc_points *points, const awc_point_set *set, double *values) {
    awc_pyramid *pyramid = &points->grid->pyramid;
    pyramid->parity[0] = pyramid->parity[1] = 1;
    points->shown = -1;
    awc_pyramid_load(pyramid, &set->subset, values);
    awc_pyramid_forward(pyramid, &set->subset);
    awc_pyramid_store(pyramid, &set->subset, values);
    awc_mask_number(set->mask);
    double sum = 0;
    for (awc_cursor point = {.mask = set->mask}; awc_cursor_next(&point) && point.level == 0;) {
        double term = *values++;
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = &points->model->axis[a];
            const bool on_wall = point.index[a] == 0 || point.index[a] == axis->cells;
            term *= axis->spacing * (double)awc_plan_step(&points->plan, 0) / (1 + on_wall);
        }
        sum += term;
    }
    return sum;
}

awc_status awc_points_energy(void *engine, bool stored, double *energy) {
    (void)stored; /* it has neither poles nor a real stretch */
    awc_points *points = engine;
    awc_point_grid *grid = points->grid;
    *energy = 0;
    for (int group = 0; group < 2; group++) {
        for (int64_t i = 0; i < awc_mask_count(grid->set[group].mask); i++)
            grid->slope[0][i] = energy_density(points, (awc_group)group, i);
        *energy += integrate(points, &grid->set[group], grid->slope[0]) / 2;
    }
    return AWC_OK;
}

bool awc_points_visit(void *engine, awc_point_fn visit, void *user) {
    const awc_points *points = engine;
    const awc_axis *axis = points->model->axis;
    awc_mask *mask0 = points->grid->set[AWC_GROUP_U].mask;
    awc_mask_number(mask0);
    for (awc_cursor point = {.mask = mask0}; awc_cursor_next(&point);)
        if (visit(axis[0].origin + (double)point.index[0] * axis[0].spacing,
                  axis[1].origin + (double)point.index[1] * axis[1].spacing,
                  points->model->min_level + point.level, user))
            return false;
    return true;
}

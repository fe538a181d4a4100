/* Reading the points grid: interpolation, energy, and the points themselves. */
#include "maxwell/points/points.h"
#include "wavelet/filters.h"

/* Lagrange weights along one axis of one grid, with the boundaries folded in. */
typedef struct window {
    int count;
    int64_t index[2 * AWC_MAX_ORDER];
    double weight[2 * AWC_MAX_ORDER];
} window;

static void make_window(const awc_points *points, int field, int level, int axis, double position,
                        window *taps) {
    const int shift = points->lattice.plan.levels - level;
    int64_t first = 0;
    taps->count = awc_interpolation_weights(
        points->model->order, position / (double)((int64_t)1 << shift), &first, taps->weight);
    for (int i = 0; i < taps->count; i++) {
        int64_t index = first + i;
        taps->weight[i] *= awc_model_fold(points->model, field, axis, shift, &index);
        taps->index[i] = index;
    }
}

/* Fails if Mask2 lacks a point that has a weight. */
static bool interpolate_on(const awc_sheet *sheet, int level, const window taps[2], double *value) {
    awc_block block = {.at = {-1}};
    int64_t slot = 0;
    double sum = 0;
    for (int k = 0; k < taps[1].count; k++)
        for (int i = 0; i < taps[0].count; i++) {
            const double weight = taps[0].weight[i] * taps[1].weight[k];
            if (weight == 0)
                continue;
            const awc_block point = awc_block_of(taps[0].index[i], taps[1].index[k], 0);
            if (point.at[0] != block.at[0] || point.at[1] != block.at[1]) {
                block = point;
                slot = awc_sheet_slot(sheet, level, block.at);
            }
            if (!(sheet->valid[slot] & point.bits))
                return false;
            sum += weight * sheet->values[slot * AWC_BLOCK_POINTS + __builtin_ctzll(point.bits)];
        }
    *value = sum;
    return true;
}

/* Takes the finest level that has the whole stencil. Mask2 has that round all of Mask0. */
awc_status awc_points_sample(void *engine, int field, int64_t count, const double (*positions)[2],
                             double *values) {
    awc_points *points = engine;
    const awc_sheet *sheet = &points->grid->sheet;
    awc_points_show(points, field);
    for (int64_t n = 0; n < count; n++)
        for (int level = sheet->finest; level >= 0; level--) {
            window taps[2];
            for (int axis = 0; axis < 2; axis++)
                make_window(points, field, level, axis, positions[n][axis], &taps[axis]);
            if (interpolate_on(sheet, level, taps, &values[n]))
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
    awc_sheet *sheet = &points->grid->sheet;
    awc_points_set_parity(points, points->grid, -1);
    awc_sheet_load(sheet, &set->view, values);
    awc_sheet_forward(sheet, &set->view);
    awc_sheet_store(sheet, &set->view, values);
    awc_mask_number(set->mask);
    double sum = 0;
    for (awc_cursor point = {.mask = set->mask}; awc_cursor_next(&point) && point.level == 0;) {
        double term = *values++;
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = &points->model->axis[a];
            const bool on_wall = point.index[a] == axis->cells ||
                                 (point.index[a] == 0 && axis->end[0] == AWC_END_CONDUCTOR);
            term *= axis->spacing * (double)awc_plan_step(&points->lattice.plan, 0) / (1 + on_wall);
        }
        sum += term;
    }
    return sum;
}

awc_status awc_points_energy(void *engine, double *energy) {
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

/* Algorithm 3: the updates of the fields. Algorithm 4 is awc_pyramid_derivative(). */
#include "core/parallel.h"
#include "maxwell/points/points.h"

typedef struct task {
    awc_points *points;
    int field;
    double length;
} task;

static void interpolate(void *job, int thread, int team) {
    (void)thread, (void)team;
    const task *wanted = job;
    awc_point_grid *grid = wanted->points->grid;
    awc_points_load(wanted->points, grid, wanted->field);
    awc_pyramid_forward(&grid->pyramid, &awc_set_of(grid, wanted->field)->subset);
    awc_pyramid_inverse(&grid->pyramid);
    awc_pyramid_repeat(&grid->pyramid);
}

/* Always without subnormals, so that an update gets the same bits whether or not a read has done
 * this before it. */
void awc_points_show(awc_points *points, int field) {
    if (points->shown != field)
        awc_parallel(1, true, interpolate, &(task){points, field, 0});
    points->shown = field;
}

/* Leaves in `slope[axis]` the derivative of what the pyramid holds, as the PML stretches it. */
static void differentiate(awc_points *points, awc_group group, int axis, double length) {
    const awc_model *model = points->model;
    awc_point_grid *grid = points->grid;
    const awc_point_set *set = &grid->set[group];
    double *slope = grid->slope[axis];
    awc_pyramid_derivative(&grid->pyramid, &set->subset, axis, false, model->axis[axis].spacing,
                           slope);
    for (int64_t i = awc_mask_count(set->mask); i < set->length; i++)
        slope[i] = 0;
    if (awc_has_pml(model, axis))
        points->kernels->stretch(set->length, length, model->pml_shift, set->absorption[axis],
                                 grid->unknown[awc_memory_of(group, axis)], slope);
}

static void add_drives(const awc_points *points, int field, double *slope) {
    const int64_t *number = points->grid->driven;
    for (int64_t d = 0; d < points->model->drive_count; d++) {
        const awc_drive *drive = &points->model->drives[d];
        for (int64_t i = 0; drive->active && drive->field == field && i < drive->count; i++)
            if (number[i] >= 0)
                slope[number[i]] += drive->values[i];
        number += drive->count;
    }
}

/* field += length M slope[axis], where M is one entry of the inverse permittivity for E. */
static void advance(const awc_points *points, int field, int entry, int axis, double length) {
    awc_point_grid *grid = points->grid;
    const bool electric = awc_group_of(field) == awc_electric_group(points->model);
    points->kernels->advance(
        awc_set_of(grid, field)->length, electric ? length * grid->medium.scale : length,
        electric ? grid->medium.inverse[entry] : NULL, grid->slope[axis], grid->unknown[field]);
}

static void update_p(awc_points *points, double length) {
    enum { XX, XZ, ZZ };
    awc_points_show(points, AWC_U);
    for (int axis = 0; axis < 2; axis++) {
        differentiate(points, AWC_GROUP_P, axis, length);
        add_drives(points, AWC_PX + axis, points->grid->slope[axis]);
        advance(points, AWC_PX + axis, axis == 0 ? ZZ : XX, axis, length);
    }
    for (int axis = 0; axis < 2 && points->grid->medium.inverse[XZ]; axis++)
        advance(points, AWC_PX + axis, XZ, 1 - axis, -length);
}

/* Mask1 holds all of Mask0's stencils, so p needs no interpolation. */
static void update_u(awc_points *points, double length) {
    for (int axis = 0; axis < 2; axis++) {
        awc_points_load(points, points->grid, AWC_PX + axis);
        awc_pyramid_repeat(&points->grid->pyramid);
        differentiate(points, AWC_GROUP_U, axis, length);
        if (axis == 0)
            add_drives(points, AWC_U, points->grid->slope[axis]);
        advance(points, AWC_U, 0, axis, length);
    }
}

static void update(void *job, int thread, int team) {
    (void)thread, (void)team;
    const task *wanted = job;
    (wanted->field == AWC_U ? update_u : update_p)(wanted->points, wanted->length);
}

void awc_points_sweep(void *engine, awc_group group, double length) {
    awc_parallel(1, true, update, &(task){engine, group == AWC_GROUP_U ? AWC_U : AWC_PX, length});
}

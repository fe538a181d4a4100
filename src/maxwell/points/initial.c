/* The first grid. The initial fields are scanned for details in tiles, so that the finest grid is
 * never in memory. */
#include "awc/sparse.h"
#include "core/memory.h"
#include "maxwell/points/points.h"

#include <math.h>

/* The halo is even, and as wide as any prediction. */
enum { TILE = 256, HALO = 8, CORE = TILE - 2 * HALO };

/* No detail is more than this many times the largest value that it comes from. */
static const double DETAIL_GAIN = 1.6;

typedef struct scan {
    awc_points *points;
    awc_mask *significant;
    double *tile;
    int field, level;
    int64_t corner[2]; /* of the tile with its halo, on the grid `level` */
    int count[2];      /* multiples of 8 */
} scan;

static awc_status find_details(const scan *job) {
    const awc_wavelet *plan = &job->points->plan;
    awc_wavelet *step = NULL;
    AWC_TRY(awc_wavelet_create(&plan->context, 2, (int64_t[]){job->count[1], job->count[0]}, 1,
                               plan->order, 0, NULL, &step));
    const awc_status status = awc_wavelet_forward(step, job->tile, NULL);
    awc_wavelet_destroy(step);
    return status;
}

static awc_status insert_significant(const scan *job, double threshold) {
    const awc_wavelet *plan = &job->points->plan;
    const int64_t step = awc_plan_step(plan, job->level);
    for (int k = HALO; k < job->count[1] - HALO; k++)
        for (int i = HALO; i < job->count[0] - HALO; i++) {
            const int64_t index[] = {(job->corner[0] + i) * step, (job->corner[1] + k) * step};
            if ((i | k) % 2 && fabs(job->tile[k * job->count[0] + i]) >= threshold &&
                index[0] < plan->size[0] && index[1] < plan->size[1])
                AWC_TRY(awc_mask_insert(job->significant, index));
        }
    return awc_points_check_mask(job->points, job->significant);
}

/* A threshold that is relative to the peak so far is too low at worst. */
static awc_status scan_tile(const scan *job) {
    awc_points *points = job->points;
    const int64_t step = awc_plan_step(&points->plan, job->level);
    const int64_t first[] = {job->corner[0] * step, job->corner[1] * step};
    AWC_TRY(awc_model_initial(&points->walled, job->field, first, step, job->count, job->tile));
    const double peak = points->kernels->peak(job->count[0] * job->count[1], job->tile);
    points->peak = fmax(points->peak, peak);
    if (DETAIL_GAIN * peak < awc_points_threshold(points))
        return AWC_OK;
    AWC_TRY(find_details(job));
    return insert_significant(job, awc_points_threshold(points));
}

static awc_status scan_level(scan *job) {
    const awc_wavelet *plan = &job->points->plan;
    const int shift = plan->levels - job->level;
    int64_t begin[2], end[2], at[2];
    for (int axis = 0; axis < 2; axis++) {
        /* A field that is cut off has details a little beyond the cut. */
        const int64_t *range = job->points->model->scan[axis];
        const int64_t count = awc_grid_size(plan, job->level, axis);
        const int64_t low = (range[0] >> shift) - HALO, high = (range[1] >> shift) + HALO + 1;
        begin[axis] = low > 0 ? low / 2 * 2 : 0;
        end[axis] = high < count ? high : count;
    }
    for (at[1] = begin[1]; at[1] < end[1]; at[1] += CORE)
        for (at[0] = begin[0]; at[0] < end[0]; at[0] += CORE) {
            for (int axis = 0; axis < 2; axis++) {
                const int64_t left = (end[axis] - at[axis] + 7) / 8 * 8;
                job->corner[axis] = at[axis] - HALO;
                job->count[axis] = left < CORE ? (int)left + 2 * HALO : TILE;
            }
            AWC_TRY(scan_tile(job));
        }
    return AWC_OK;
}

static awc_status choose_mask0(scan *job) {
    awc_points *points = job->points;
    const double coarse =
        (double)awc_grid_size(&points->plan, 0, 0) * (double)awc_grid_size(&points->plan, 0, 1);
    AWC_TRY(awc_model_check_memory(points->model, coarse * AWC_UNKNOWNS * sizeof(double)));
    for (job->level = 1; job->level <= points->plan.levels; job->level++)
        for (job->field = 0; job->field < AWC_FIELDS; job->field++)
            if (points->model->initial[job->field])
                AWC_TRY(scan_level(job));
    AWC_TRY(awc_mask_insert_grid(job->significant, 0));
    return awc_points_extend_mask(points, job->significant);
}

static awc_status sample_field(const awc_points *points, int field) {
    awc_mask *mask = awc_set_of(points->grid, field)->mask;
    double *value = points->grid->unknown[field];
    awc_mask_number(mask);
    for (awc_cursor point = {.mask = mask}; awc_cursor_next(&point);)
        AWC_TRY(awc_model_initial(&points->walled, field, point.index, 1, (int[]){1, 1}, value++));
    return AWC_OK;
}

awc_status awc_points_start(awc_points *points) {
    const awc_context *context = &points->model->context;
    scan job = {.points = points};
    AWC_TRY(awc_mask_create(&points->plan, &job.significant));
    job.tile = awc_alloc(context, TILE * TILE, sizeof *job.tile);
    const awc_status status = job.tile ? choose_mask0(&job) : AWC_ERROR_MEMORY;
    awc_free(context, job.tile);
    if (status != AWC_OK) {
        awc_mask_destroy(job.significant);
        return status;
    }
    AWC_TRY(awc_point_grid_create(points, job.significant, &points->grid));
    for (int field = 0; field < AWC_FIELDS; field++)
        if (points->model->initial[field])
            AWC_TRY(sample_field(points, field));
    /* The scan saw unlifted details, and took every coarse point as significant. */
    return awc_points_regrid(points);
}

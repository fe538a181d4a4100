/* Random calls on plans and masks. Arrays are exactly as long as the calls may use. */
#include "random.h"

typedef struct workshop {
    dice *d;
    awc_wavelet *plan;
    awc_mask *masks[2];
    int64_t sizes[3], strides[3], points;
    double *dense, *other;
    unsigned char *flags;
} workshop;

#define PLAN OR_NULL(d, w->plan)
#define DENSE OR_NULL(d, w->dense), (roll(d, 0, 1) ? w->strides : NULL)

static double *random_array(dice *d, int64_t count) {
    double *values = malloc((size_t)count * sizeof *values + 1);
    for (int64_t i = 0; values && i < count; i++)
        values[i] = random_real(&d->seed, -1, 1);
    if (values && count > 0)
        values[roll(d, 0, (int)count - 1)] = any_real(d, -1, 1);
    return values;
}

static awc_status use_plan(workshop *w, const int64_t *index) {
    dice *d = w->d;
    const double position[] = {any_real(d, 0, (double)w->sizes[0] - 1),
                               any_real(d, 0, (double)w->sizes[1] - 1), 0};
    int64_t offset = 0, sizes[3], strides[3];
    int level = 0;
    switch (roll(d, 0, 6)) {
    case 0:
        return awc_wavelet_forward(PLAN, DENSE);
    case 1:
        return awc_wavelet_inverse(PLAN, DENSE);
    case 2:
        return awc_wavelet_threshold(PLAN, DENSE, any_real(d, 0, 1), OR_NULL(d, &offset));
    case 3:
        return awc_wavelet_get_band(PLAN, NULL, any_integer(d, 0, 2), any_integer(d, 0, 3),
                                    OR_NULL(d, &offset), OR_NULL(d, sizes), strides);
    case 4:
        return awc_wavelet_locate(PLAN, index, OR_NULL(d, &level), NULL);
    case 5:
        return awc_wavelet_evaluate(PLAN, DENSE, roll(d, -1, 1), OR_NULL(d, position),
                                    OR_NULL(d, w->other));
    default:
        return awc_derivative_apply(PLAN, any_integer(d, 0, 1), any_real(d, 0.1, 1), DENSE,
                                    OR_NULL(d, w->other), NULL);
    }
}

static awc_status change_mask(workshop *w, awc_mask *mask, awc_mask *other, const int64_t *index) {
    dice *d = w->d;
    switch (roll(d, 0, 13)) {
    case 0:
        return awc_mask_insert(mask, index);
    case 1:
        return awc_mask_remove(mask, index);
    case 2:
        return awc_mask_insert_grid(mask, any_integer(d, 0, 2));
    case 3:
        return awc_mask_clear(mask);
    case 4:
        return awc_mask_unite(mask, other);
    case 5:
        return awc_mask_intersect(mask, other);
    case 6:
        return awc_mask_subtract(mask, other);
    case 7:
        TRY(awc_mask_to_dense(other, OR_NULL(d, w->flags), w->strides));
        return awc_mask_from_dense(mask, OR_NULL(d, w->flags), NULL);
    case 8:
        return awc_mask_threshold_dense(mask, DENSE, any_real(d, 0.5, 1));
    case 9:
        return awc_mask_add_adjacent(mask, any_integer(d, 0, 2), any_integer(d, 0, 2));
    case 10:
        return awc_mask_add_stencils(mask);
    default:
        return awc_mask_close(mask);
    }
}

static awc_status use_values(workshop *w, awc_mask *mask, double *values, awc_mask *other,
                             double *result) {
    dice *d = w->d;
    switch (roll(d, 0, 7)) {
    case 0:
        return awc_sparse_gather(mask, DENSE, values);
    case 1:
        return awc_sparse_scatter(mask, values, DENSE);
    case 2:
        return awc_sparse_forward(mask, values);
    case 3:
        return awc_sparse_inverse(mask, values);
    case 4:
        return awc_sparse_transfer(mask, values, other, result);
    case 5:
        return awc_sparse_interpolate(mask, values, other, result);
    case 6:
        return awc_mask_threshold(other, mask, values, any_real(d, 0, 1));
    default:
        return awc_sparse_derivative(mask, any_integer(d, 0, 1), any_real(d, 0.1, 1), values,
                                     values);
    }
}

static awc_status act(workshop *w) {
    dice *d = w->d;
    awc_mask *mask = OR_NULL(d, w->masks[roll(d, 0, 1)]),
             *other = OR_NULL(d, w->masks[roll(d, 0, 1)]);
    int64_t index[3];
    for (int a = 0; a < 3; a++)
        index[a] = any_integer(d, 0, (int)w->sizes[a] - 1);
    if ((awc_mask_find(mask, index) >= 0) != awc_mask_contains(mask, index))
        ck_abort_msg("find and contains disagree");
    if (roll(d, 0, 3) == 0)
        return use_plan(w, OR_NULL(d, index));
    if (roll(d, 0, 2) > 0)
        return change_mask(w, mask, other, OR_NULL(d, index));
    double *values = random_array(d, awc_mask_count(mask)),
           *result = random_array(d, awc_mask_count(other));
    const awc_status status = use_values(w, mask, OR_NULL(d, values), other, OR_NULL(d, result));
    free(values);
    free(result);
    return status;
}

void call_toolbox(dice *d) {
    static const int longest[] = {300, 40, 12};
    workshop w = {.d = d, .sizes = {1, 1, 1}, .points = 1};
    awc_boundary boundaries[3] = {0};
    const int dimension = roll(d, 1, 3), levels = roll(d, 0, 5 - dimension);
    for (int a = 0; a < dimension; a++) {
        boundaries[a] = (awc_boundary)any_integer(d, 0, 2);
        w.sizes[a] = roll(d, 1, longest[dimension - 1]);
        if (boundaries[a] == AWC_BOUNDARY_PERIODIC && !is_wild(d))
            w.sizes[a] = ((w.sizes[a] >> levels) + 1) << levels;
        w.strides[a] = w.points;
        w.points *= w.sizes[a];
    }
    if (!note(d, awc_wavelet_create(d->context, dimension, OR_NULL(d, w.sizes),
                                    is_wild(d) ? 30 : levels, any_integer(d, 2, 4),
                                    any_integer(d, 0, 4), OR_NULL(d, boundaries), &w.plan)))
        return;
    w.dense = random_array(d, w.points);
    w.other = random_array(d, w.points);
    w.flags = calloc((size_t)w.points, 1);
    (void)note(d, awc_mask_create(w.plan, w.masks));
    for (int n = 0; n < 40; n++) {
        if (n % 20 == 0) {
            awc_mask_destroy(w.masks[1]);
            w.masks[1] = NULL;
            (void)note(d, awc_mask_copy(w.masks[0], w.masks + 1));
        }
        (void)note(d, act(&w));
    }
    awc_wavelet_destroy(w.plan);
    awc_mask_destroy(w.masks[0]);
    awc_mask_destroy(w.masks[1]);
    free(w.dense);
    free(w.other);
    free(w.flags);
}

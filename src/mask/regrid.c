/* Adapting a mask together with its values, which it then keeps. */
#include "awc/sparse.h"
#include "core/memory.h"
#include "core/traps.h"
#include "mask/mask.h"

#include <math.h>
#include <string.h>

enum { MAX_FIELDS = 1024 };

static awc_status make_values(awc_mask *mask, int fields) {
    mask->values = awc_alloc(awc_mask_context(mask), fields * mask->count, sizeof *mask->values);
    return mask->values ? AWC_OK : AWC_ERROR_MEMORY;
}

/* Exchanges two masks with all that they hold. */
static void swap(awc_mask *a, awc_mask *b) {
    const awc_mask kept = *a;
    *a = *b;
    *b = kept;
}

/* Leaves the coefficients of `values` in `coefficients`, and adds what they call for to `next`. */
static awc_status choose(awc_mask *mask, int fields, const double *values, double threshold,
                         int64_t width, double *coefficients, awc_mask *next) {
    memcpy(coefficients, values, (size_t)(fields * mask->count) * sizeof *values);
    for (int f = 0; f < fields; f++) {
        AWC_TRY(awc_sparse_forward(mask, coefficients + f * mask->count));
        AWC_TRY(awc_mask_threshold(next, mask, coefficients + f * mask->count, threshold));
    }
    AWC_TRY(awc_mask_add_adjacent(next, 1, width));
    return awc_mask_close(next);
}

static awc_status carry_over(awc_mask *mask, int fields, const double *coefficients,
                             awc_mask *next) {
    AWC_TRY(make_values(next, fields));
    for (int f = 0; f < fields; f++) {
        double *moved = next->values + f * next->count;
        AWC_TRY(awc_sparse_transfer(mask, coefficients + f * mask->count, next, moved));
        AWC_TRY(awc_sparse_inverse(next, moved));
    }
    return AWC_OK;
}

awc_status awc_sparse_regrid(awc_mask *mask, int fields, const double *values, double threshold,
                             int64_t width, double **result) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(result);
    AWC_REQUIRE_RANGE(fields, 1, MAX_FIELDS);
    awc_mask *next = NULL;
    AWC_TRY(awc_mask_create(&mask->plan, &next));
    double *coefficients = awc_alloc(awc_mask_context(mask), fields * mask->count, sizeof *values);
    awc_status status = coefficients
                            ? choose(mask, fields, values, threshold, width, coefficients, next)
                            : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = carry_over(mask, fields, coefficients, next);
    if (status == AWC_OK) {
        swap(mask, next);
        *result = mask->values;
    }
    awc_free(awc_mask_context(mask), coefficients);
    awc_mask_destroy(next);
    return status;
}

typedef struct refinement {
    int fields;
    awc_sparse_fn function;
    void *user;
    double threshold;
    int64_t width;
    awc_mask *known, *next; /* the points that have been sampled, and those that will be */
} refinement;

/* Gives `next` its values, and calls the function for the new points alone. */
static awc_status sample(const refinement *job) {
    awc_mask *known = job->known, *next = job->next;
    AWC_TRY(make_values(next, job->fields));
    awc_mask_number(next);
    int64_t n = 0;
    for (awc_cursor point = {.mask = next}; awc_cursor_next(&point); n++) {
        const int64_t old = awc_mask_find(known, point.index);
        for (int f = 0; f < job->fields; f++) {
            double *value = next->values + f * next->count + n;
            if (old >= 0)
                *value = known->values[f * known->count + old];
            else
                AWC_WITH_CALLERS_TRAPS(*value = job->function(point.index, f, job->user));
            AWC_REQUIRE(isfinite(*value),
                        "the function gives %g for field %d at index (%" PRId64 ", %" PRId64
                        ", %" PRId64 "); it must be finite",
                        *value, f, point.index[0], point.index[1], point.index[2]);
        }
    }
    return AWC_OK;
}

/* Samples `next`, makes it `known`, and leaves in `next` that and all that it calls for. */
static awc_status refine_once(refinement *job) {
    AWC_TRY(sample(job));
    awc_mask_destroy(job->known);
    awc_mask *known = job->known = job->next;
    job->next = NULL;
    AWC_TRY(awc_mask_create(&known->plan, &job->next));
    double *coefficients =
        awc_alloc(awc_mask_context(known), job->fields * known->count, sizeof *coefficients);
    const awc_status status = coefficients
                                  ? choose(known, job->fields, known->values, job->threshold,
                                           job->width, coefficients, job->next)
                                  : AWC_ERROR_MEMORY;
    awc_free(awc_mask_context(known), coefficients);
    AWC_TRY(status);
    AWC_TRY(awc_mask_unite(job->next, known));
    return awc_mask_close(job->next);
}

static awc_status refine(const awc_mask *mask, refinement *job) {
    AWC_TRY(awc_mask_create(&mask->plan, &job->known));
    AWC_TRY(awc_mask_copy(mask, &job->next));
    /* The coarsest grid alone has no details to go by. */
    AWC_TRY(awc_mask_insert_grid(job->next, mask->plan.levels > 0));
    AWC_TRY(awc_mask_close(job->next));
    while (job->next->count > job->known->count)
        AWC_TRY(refine_once(job));
    return AWC_OK;
}

awc_status awc_sparse_refine(awc_mask *mask, int fields, awc_sparse_fn function, void *user,
                             double threshold, int64_t width, double **result) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(function);
    AWC_REQUIRE_POINTER(result);
    AWC_REQUIRE_RANGE(fields, 1, MAX_FIELDS);
    refinement job = {fields, function, user, threshold, width, NULL, NULL};
    const awc_status status = refine(mask, &job);
    if (status == AWC_OK) {
        swap(mask, job.known);
        *result = mask->values;
    }
    awc_mask_destroy(job.known);
    awc_mask_destroy(job.next);
    return status;
}

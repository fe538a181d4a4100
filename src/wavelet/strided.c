#include "wavelet/strided.h"
#include "core/parallel.h"

#include <stdlib.h>

/* Points in a chunk: enough to outweigh waking a thread, and few enough to stay in cache. */
enum { CHUNK = 1 << 14 };

awc_status awc_strided_open(const awc_wavelet *plan, const char *name, const double *data,
                            const int64_t *strides, awc_strided *view) {
    *view = (awc_strided){(double *)data, {plan->size[0], plan->size[1], plan->size[2]}, {0}};
    return awc_plan_strides(plan, name, strides, view->stride);
}

static int64_t outwardness(const awc_strided *view, int axis) {
    return view->size[axis] == 1 ? INT64_MAX : llabs(view->stride[axis]);
}

void awc_strided_best_order(const awc_strided *view, int order[AWC_MAX_DIMENSION]) {
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++) {
        int place = axis;
        for (; place > 0 && outwardness(view, order[place - 1]) < outwardness(view, axis); place--)
            order[place] = order[place - 1];
        order[place] = axis;
    }
}

awc_strided awc_strided_permute(const awc_strided *view, const int order[AWC_MAX_DIMENSION]) {
    awc_strided permuted = *view;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++) {
        permuted.size[axis] = view->size[order[axis]];
        permuted.stride[axis] = view->stride[order[axis]];
    }
    return permuted;
}

awc_strided awc_strided_packed(const awc_strided *shape, double *data) {
    const int64_t *size = shape->size;
    return (awc_strided){data, {size[0], size[1], size[2]}, {size[1] * size[2], size[2], 1}};
}

awc_strided awc_strided_even(const awc_strided *view) {
    awc_strided even = *view;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++) {
        even.size[axis] = (view->size[axis] + 1) / 2;
        even.stride[axis] *= 2;
    }
    return even;
}

void awc_terms_add(awc_terms *terms, const awc_stencil *stencil, int64_t index, int64_t stride,
                   double gain) {
    for (int i = 0; i < stencil->count; i++) {
        terms->offset[terms->count] = (stencil->index[i] - index) * stride;
        terms->weight[terms->count++] = gain * stencil->weight[i];
    }
}

void awc_strided_combine(const struct awc_dense_kernels *kernels, const awc_terms *terms,
                         const awc_strided *from, const awc_strided *to) {
    for (int64_t i = 0; i < to->size[0]; i++)
        for (int64_t j = 0; j < to->size[1]; j++) {
            const awc_run run = {awc_strided_row(to, i, j), awc_strided_row(from, i, j),
                                 to->stride[AWC_ROW_AXIS], from->stride[AWC_ROW_AXIS],
                                 to->size[AWC_ROW_AXIS]};
            kernels->combine(terms, &run);
        }
}

int awc_strided_threads(const awc_context *context, const awc_strided *view) {
    const int64_t useful = (awc_strided_points(view) + CHUNK - 1) / CHUNK;
    return useful < context->threads ? (int)useful : context->threads;
}

typedef struct chunking {
    awc_chunk_fn work;
    void *job;
    int axis;
    int64_t size, chunks;
} chunking;

static void run_chunks(void *job, int thread, int team) {
    const chunking *all = job;
    const int64_t length = (all->size + all->chunks - 1) / all->chunks;
    const int64_t last = awc_share(all->chunks, thread + 1, team) * length;
    const int64_t end = last < all->size ? last : all->size;
    for (int64_t i = awc_share(all->chunks, thread, team) * length; i < end; i += length)
        all->work(all->job, all->axis, i, i + length < end ? i + length : end);
}

void awc_strided_for_chunks(const awc_context *context, const awc_strided *view, awc_chunk_fn work,
                            void *job) {
    const int axis = awc_strided_outer_axis(view);
    const int64_t size = view->size[axis];
    const int64_t length = 1 + CHUNK / (awc_strided_points(view) / size);
    chunking all = {work, job, axis, size, (size + length - 1) / length};
    awc_parallel(awc_strided_threads(context, view), false, run_chunks, &all);
}

/* A step works on slabs: the rows of a plane, or the planes of a volume. A single line is cut into
 * blocks instead. */
#include "wavelet/step.h"
#include "core/parallel.h"
#include "wavelet/filters.h"
#include "wavelet/pipeline.h"

enum { BLOCK = 4096, MAX_EDGE_POINTS = 2 * AWC_MAX_ORDER + 1 };

/* Sets each point of one parity to `own` times itself plus `gain` times its stencil. */
typedef struct lifting {
    awc_line_fn stencil;
    double own, gain;
    /* The same, made ready for rows: the centred filter from `first` up to `end`, and the rest. */
    awc_lift centred;
    int64_t first, end;
    int edge_count;
    int64_t edge[MAX_EDGE_POINTS];
    awc_stencil edge_stencil[MAX_EDGE_POINTS];
} lifting;

typedef struct step {
    const struct awc_dense_kernels *kernels;
    awc_strided fine, coarse, even;
    awc_line line[AWC_MAX_DIMENSION];
    int outer;
    int64_t items;
    lifting predict, update;
    double *scratch;
} step;

static void prepare(lifting *lift, const awc_line *row, int parity, int order) {
    lift->centred = (awc_lift){order, lift->own, {0}};
    for (int k = 0; k < order; k++)
        lift->centred.weight[k] = lift->gain * awc_filter_midpoint(order)[k];
    /* The last point is never inside: the kernel may touch the double after each of its own. */
    lift->first = 2 * order - parity;
    lift->end = row->count - (order > 0 ? 2 * order : 1);
    for (int64_t i = parity; i < row->count; i += 2) {
        if (i >= lift->first && i < lift->end) {
            i += (lift->end - 1 - i) / 2 * 2;
            continue;
        }
        lift->edge[lift->edge_count] = i;
        lift->stencil(row, i, &lift->edge_stencil[lift->edge_count++]);
    }
}

/* Lifts the points of a row from `first`, which is even, up to `end`. Point i goes to to[i / 2]. */
static void lift_row(const step *s, const lifting *lift, const double *from, int64_t stride,
                     double *to, int64_t to_stride, int64_t first, int64_t end) {
    const int64_t low = first > lift->first ? first + lift->first % 2 : lift->first;
    const int64_t high = end < lift->end ? end : lift->end;
    if (low < high)
        s->kernels->lift(&lift->centred, &(awc_run){to + low / 2 * to_stride, from + low * stride,
                                                    to_stride, 2 * stride, (high - low + 1) / 2});
    for (int e = 0; e < lift->edge_count; e++) {
        const int64_t i = lift->edge[e];
        const awc_stencil *stencil = &lift->edge_stencil[e];
        if (i < first || i >= end)
            continue;
        double sum = 0;
        for (int k = 0; k < stencil->count; k++)
            sum += stencil->weight[k] * from[stencil->index[k] * stride];
        to[i / 2 * to_stride] = lift->own * from[i * stride] + lift->gain * sum;
    }
}

static awc_strided slab(const awc_strided *view, int axis, int64_t index) {
    return awc_strided_slice(view, axis, index, index + 1);
}

/* Lifts one slab of `view` from the slabs beside it. */
static void lift_slab(const step *s, awc_line_fn rule, double own, double gain,
                      const awc_strided *view, int axis, int64_t index, const awc_strided *to) {
    awc_stencil stencil;
    rule(&s->line[axis], index, &stencil);
    awc_terms terms = {1, {0}, {own}};
    awc_terms_add(&terms, &stencil, index, view->stride[axis], gain);
    const awc_strided from = slab(view, axis, index);
    awc_strided_combine(s->kernels, &terms, &from, to);
}

static void predict_row(const step *s, double *row, int64_t first, int64_t end) {
    const int64_t stride = s->fine.stride[AWC_ROW_AXIS];
    lift_row(s, &s->predict, row, stride, row + stride, 2 * stride, first, end);
}

static void predict_across(const step *s, const awc_strided *view, int axis, int64_t index) {
    const awc_strided odd = slab(view, axis, index);
    lift_slab(s, awc_line_predict, s->predict.own, s->predict.gain, view, axis, index, &odd);
}

static void predict_within(const step *s, const awc_strided *plane) {
    for (int64_t j = 0; j < plane->size[1]; j++)
        predict_row(s, awc_strided_row(plane, 0, j), 0, plane->size[AWC_ROW_AXIS]);
    for (int64_t j = 1; j < plane->size[1]; j += 2)
        predict_across(s, plane, 1, j);
}

static int64_t slab_points(const awc_strided *view) {
    const int outer = awc_strided_outer_axis(view);
    return outer == AWC_ROW_AXIS ? 0 : awc_strided_points(view) / view->size[outer];
}

/* A slab, and for a volume a row as well, in whole cache lines. */
static int64_t scratch_for_part(const awc_strided *fine) {
    return (slab_points(fine) + (fine->size[0] > 1 ? fine->size[AWC_ROW_AXIS] : 0) + 7) / 8 * 8;
}

/* Updates the even slab `index` of `view` into `to`. Adding the update along each axis in turn
 * builds the tensor products; doing it in scratch leaves the details as they are. */
static void update_slab(const step *s, const awc_strided *view, int axis, int64_t index,
                        const awc_strided *to, double *scratch) {
    awc_strided sum = slab(view, axis, index);
    if (s->line[axis].lifting > 0) {
        sum = awc_strided_packed(&sum, scratch);
        lift_slab(s, awc_line_update, 1, 1, view, axis, index, &sum);
    }
    const awc_strided target = slab(to, axis, index / 2);
    if (axis + 1 == AWC_ROW_AXIS)
        lift_row(s, &s->update, sum.data, sum.stride[AWC_ROW_AXIS], target.data,
                 target.stride[AWC_ROW_AXIS], 0, sum.size[AWC_ROW_AXIS]);
    else
        for (int64_t j = 0; j < sum.size[axis + 1]; j += 2)
            update_slab(s, &sum, axis + 1, j, &target, scratch + awc_strided_points(&sum));
}

/* Undoing the update needs no code of its own: even = -(-coarse + update). */
static void place_negated(const step *s, int64_t first, int64_t end) {
    const awc_strided from = awc_strided_slice(&s->coarse, s->outer, first / 2, (end + 1) / 2);
    const awc_strided to = awc_strided_slice(&s->even, s->outer, first / 2, (end + 1) / 2);
    awc_strided_combine(s->kernels, &(awc_terms){1, {0}, {-1}}, &from, &to);
}

static void predict_slab(const void *job, int64_t index, int part) {
    const step *s = job;
    (void)part;
    const awc_strided own = slab(&s->fine, s->outer, index);
    predict_within(s, &own);
    if (index % 2)
        predict_across(s, &s->fine, s->outer, index);
}

static void coarsen_slab(const void *job, int64_t index, int part) {
    const step *s = job;
    update_slab(s, &s->fine, s->outer, index, &s->coarse,
                s->scratch + part * scratch_for_part(&s->fine));
}

static void restore_slab(const void *job, int64_t index, int part) {
    const step *s = job;
    place_negated(s, index, index + 1);
    update_slab(s, &s->fine, s->outer, index, &s->even,
                s->scratch + part * scratch_for_part(&s->fine));
    predict_slab(job, index, part);
}

/* Blocks start at even points. */
static int64_t block_start(const step *s, int64_t block) {
    const int64_t size = s->fine.size[AWC_ROW_AXIS];
    return block == s->items ? size : 2 * awc_share(size / 2, (int)block, (int)s->items);
}

static void predict_block(const void *job, int64_t block, int part) {
    const step *s = job;
    (void)part;
    predict_row(s, s->fine.data, block_start(s, block), block_start(s, block + 1));
}

static void update_block(const step *s, int64_t block, const awc_strided *to) {
    lift_row(s, &s->update, s->fine.data, s->fine.stride[AWC_ROW_AXIS], to->data,
             to->stride[AWC_ROW_AXIS], block_start(s, block), block_start(s, block + 1));
}

static void coarsen_block(const void *job, int64_t block, int part) {
    const step *s = job;
    (void)part;
    update_block(s, block, &s->coarse);
}

static void restore_block(const void *job, int64_t block, int part) {
    const step *s = job;
    (void)part;
    place_negated(s, block_start(s, block), block_start(s, block + 1));
    update_block(s, block, &s->even);
}

static const awc_stage forward_slabs[] = {{0, predict_slab}, {1, predict_slab}, {0, coarsen_slab}};
static const awc_stage inverse_slabs[] = {{0, restore_slab}, {1, predict_slab}};

/* Vectors span points of both parities, so neighbouring blocks must take turns. Their number is
 * even, or else 1, for the two that meet round a periodic line. */
static const awc_stage forward_blocks[] = {
    {0, predict_block}, {1, predict_block}, {0, coarsen_block}, {1, coarsen_block}};
static const awc_stage inverse_blocks[] = {
    {0, restore_block}, {1, restore_block}, {0, predict_block}, {1, predict_block}};

int64_t awc_step_scratch(const awc_context *context, const awc_strided *fine) {
    return awc_strided_threads(context, fine) * scratch_for_part(fine);
}

void awc_step_run(const awc_wavelet *plan, bool inverse, const awc_strided *fine,
                  const awc_strided *coarse, double *scratch) {
    step s = {.kernels = awc_dense_kernels_for(plan->context.isa),
              .fine = *fine,
              .coarse = *coarse,
              .even = awc_strided_even(fine),
              .outer = awc_strided_outer_axis(fine),
              .predict = {awc_line_predict, .own = inverse ? 2 : 0.5, .gain = inverse ? 1 : -0.5},
              .update = {awc_line_update, .own = inverse ? -1 : 1, .gain = inverse ? -1 : 1},
              .scratch = scratch};
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        s.line[axis] =
            (awc_line){fine->size[axis], plan->boundary[axis], plan->order, plan->lifting};
    prepare(&s.predict, &s.line[AWC_ROW_AXIS], 1, plan->order);
    prepare(&s.update, &s.line[AWC_ROW_AXIS], 0, plan->lifting);

    awc_pipeline pipeline = {.parts = awc_strided_threads(&plan->context, fine), .job = &s};
    const int64_t size = fine->size[s.outer];
    if (s.outer == AWC_ROW_AXIS) {
        s.items = size < 2 * BLOCK ? 1 : size / BLOCK / 2 * 2;
        pipeline.stages = inverse ? inverse_blocks : forward_blocks;
        pipeline.stage_count = 4;
        pipeline.reach = 1;
    } else {
        s.items = size;
        pipeline.stages = inverse ? inverse_slabs : forward_slabs;
        pipeline.stage_count = inverse ? 2 : 3;
        pipeline.reach = 2 * (plan->order > plan->lifting ? plan->order : plan->lifting) - 1;
    }
    pipeline.items = s.items;
    awc_pipeline_run(&pipeline);
}

#include "kernels/dense.h"
#include "kernels/vector.h"

#include <math.h>

static const int64_t lanes = AWC_LANES;

AWC_INLINE awc_vec gather(const double *from, int64_t stride) {
    if (stride == 1)
        return vec_load(from);
#define STRIDED(i, step) from[(i) * (step)]
    return (awc_vec){AWC_LANE_LIST(STRIDED, stride)};
#undef STRIDED
}

AWC_INLINE void scatter(double *to, int64_t stride, awc_vec v) {
    if (stride == 1) {
        vec_store(to, v);
        return;
    }
    AWC_UNROLL
    for (int i = 0; i < AWC_LANES; i++)
        to[i * stride] = v[i];
}

/* Several vectors at once, so that each weight is fetched once and the sums overlap in time. */
AWC_INLINE int64_t combine_vectors(const awc_terms *terms, awc_run run, int64_t i, int vectors) {
    for (; i + vectors * lanes <= run.length; i += vectors * lanes) {
        awc_vec sum[4];
        const double *from = run.from + i * run.from_stride;
        const int64_t hop = lanes * run.from_stride;
        AWC_UNROLL
        for (int v = 0; v < vectors; v++)
            sum[v] = terms->weight[0] * gather(from + terms->offset[0] + v * hop, run.from_stride);
        for (int k = 1; k < terms->count; k++) {
            AWC_UNROLL
            for (int v = 0; v < vectors; v++)
                sum[v] +=
                    terms->weight[k] * gather(from + terms->offset[k] + v * hop, run.from_stride);
        }
        AWC_UNROLL
        for (int v = 0; v < vectors; v++)
            scatter(run.to + (i + v * lanes) * run.to_stride, run.to_stride, sum[v]);
    }
    return i;
}

static void combine(const awc_terms *terms, const awc_run *run) {
    int64_t i = 0;
    if (run->from_stride == 1 && run->to_stride == 1) {
        const awc_run contiguous = {run->to, run->from, 1, 1, run->length};
        i = combine_vectors(terms, contiguous, i, 4);
    }
    for (i = combine_vectors(terms, *run, i, 1); i < run->length; i++) {
        const double *from = run->from + i * run->from_stride;
        double sum = terms->weight[0] * from[terms->offset[0]];
        for (int k = 1; k < terms->count; k++)
            sum += terms->weight[k] * from[terms->offset[k]];
        run->to[i * run->to_stride] = sum;
    }
}

/* Like gather(), but may read the double after the last point. */
AWC_INLINE awc_vec gather_alternate(const double *from, int64_t stride) {
    return stride == 2 ? vec_even(vec_load(from), vec_load(from + lanes)) : gather(from, stride);
}

/* Like scatter(), but may rewrite the double after each point. */
AWC_INLINE void scatter_alternate(double *to, int64_t stride, awc_vec v) {
    if (stride != 2) {
        scatter(to, stride, v);
        return;
    }
    const awc_vec between = vec_odd(vec_load(to), vec_load(to + lanes));
    vec_store(to, vec_zip_low(v, between));
    vec_store(to + lanes, vec_zip_high(v, between));
}

enum { PIECE = 256 };

/* Lifts up to PIECE points. Packing their neighbours first turns the stencil into plain loads. */
AWC_INLINE void lift_piece(awc_lift lift, awc_run run, int order) {
    _Alignas(64) double packed[PIECE + 8];
    const double *first = run.from - (2 * order - 1) * (run.from_stride / 2);
    const int64_t neighbours = order > 0 ? run.length + 2 * order - 1 : 0;
    int64_t i = 0;
    for (; i + lanes < neighbours; i += lanes)
        vec_store(packed + i, gather_alternate(first + i * run.from_stride, run.from_stride));
    for (; i < neighbours; i++)
        packed[i] = first[i * run.from_stride];

    const double *after = packed + order;
    for (i = 0; i + lanes <= run.length; i += lanes) {
        awc_vec sum = lift.own * gather_alternate(run.from + i * run.from_stride, run.from_stride);
        AWC_UNROLL
        for (int k = 0; k < order; k++)
            sum += lift.weight[k] * (vec_load(after + i - 1 - k) + vec_load(after + i + k));
        if (run.from_stride == 2)
            scatter_alternate(run.to + i * run.to_stride, run.to_stride, sum);
        else
            scatter(run.to + i * run.to_stride, run.to_stride, sum);
    }
    for (; i < run.length; i++) {
        double sum = lift.own * run.from[i * run.from_stride];
        for (int k = 0; k < order; k++)
            sum += lift.weight[k] * (after[i - 1 - k] + after[i + k]);
        run.to[i * run.to_stride] = sum;
    }
}

AWC_INLINE void lift_pieces(const awc_lift *lift, const awc_run *run, int order) {
    for (int64_t i = 0; i < run->length; i += PIECE) {
        const awc_run piece = {run->to + i * run->to_stride, run->from + i * run->from_stride,
                               run->to_stride, run->from_stride,
                               run->length - i < PIECE ? run->length - i : PIECE};
        lift_piece(*lift, piece, order);
    }
}

static void lift(const awc_lift *step, const awc_run *run) {
    switch (step->order) {
    case 0:
        lift_pieces(step, run, 0);
        break;
    case 1:
        lift_pieces(step, run, 1);
        break;
    case 2:
        lift_pieces(step, run, 2);
        break;
    case 3:
        lift_pieces(step, run, 3);
        break;
    default:
        lift_pieces(step, run, 4);
    }
}

static int64_t zero_small(double *values, int64_t stride, int64_t length, double threshold) {
    int64_t kept = length, i = 0;
    awc_ivec lost = {0};
    for (; i + lanes <= length; i += lanes) {
        const awc_vec v = gather(values + i * stride, stride);
        const awc_ivec small = (awc_ivec)(vec_abs(v) < threshold);
        scatter(values + i * stride, stride, (awc_vec)((awc_ivec)v & ~small));
        lost -= small;
    }
    for (int lane = 0; lane < AWC_LANES; lane++)
        kept -= lost[lane];
    for (; i < length; i++)
        if (fabs(values[i * stride]) < threshold) {
            values[i * stride] = 0;
            kept--;
        }
    return kept;
}

const struct awc_dense_kernels AWC_KERNEL_TABLE(awc_dense_kernels) = {combine, lift, zero_small};

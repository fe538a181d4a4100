/* Stencils, prediction and injection on tiles. Neighbours are read where they lie, and shifts
 * along x happen in registers, so nothing is gathered and no load straddles a cache line. */
#include "kernels/tile.h"
#include "kernels/vector.h"
#include "wavelet/filters.h"

enum {
    ROW = AWC_TILE / AWC_LANES,  /* vectors in a row */
    SIDE = AWC_HALF / AWC_LANES, /* vectors in half a row */
    CHAINS = 8,                  /* independent sums that keep the multipliers busy */
    LINE = 8                     /* doubles in a cache line */
};

/* The vector that starts `at` doubles into v. */
AWC_INLINE awc_vec window(const awc_vec *v, int at) {
    return at % AWC_LANES ? vec_shift(v[at / AWC_LANES], v[at / AWC_LANES + 1], at % AWC_LANES)
                          : v[at / AWC_LANES];
}

AWC_INLINE void scale_taps(awc_vec *c, const double *taps, double scale, int reach) {
    AWC_UNROLL
    for (int t = -reach; t <= reach; t++)
        c[t] = vec_splat(scale * taps[AWC_MAX_REACH + t]);
}

/* Adds the pair of terms at distance t. */
AWC_INLINE awc_vec add_pair(awc_vec sum, const awc_vec *c, int t, awc_vec low, awc_vec high,
                            awc_symmetry symmetry) {
    if (symmetry == AWC_ODD)
        return sum + c[t] * (high - low);
    if (symmetry == AWC_EVEN)
        return sum + c[t] * (high + low);
    return sum + c[t] * high + c[-t] * low;
}

AWC_INLINE void apply_x(double *out, const double *base, const double *const line[3],
                        const awc_vec *c, const double *ahead, int reach, awc_symmetry symmetry) {
    const double *low = line[0] + AWC_HALF, *middle = line[1], *high = line[2];
    for (int at = 0; at < AWC_BLOCK; at += AWC_TILE) {
        awc_vec v[ROW + 2 * SIDE];
        __builtin_prefetch(ahead + at);
        __builtin_prefetch(ahead + at + LINE);
        AWC_UNROLL
        for (int j = 0; j < SIDE; j++) {
            v[j] = vec_load(low + at + j * AWC_LANES);
            v[SIDE + ROW + j] = vec_load(high + at + j * AWC_LANES);
        }
        AWC_UNROLL
        for (int j = 0; j < ROW; j++)
            v[SIDE + j] = vec_load(middle + at + j * AWC_LANES);
        AWC_UNROLL
        for (int j = 0; j < ROW; j++) {
            const int centre = AWC_HALF + j * AWC_LANES;
            /* Two sums, since a row has too few vectors to hide the latency of one. */
            awc_vec sum[2] = {vec_load(base + at + j * AWC_LANES), c[0] * v[SIDE + j]};
            AWC_UNROLL
            for (int t = 1; t <= reach; t++)
                sum[(t + 1) % 2] = add_pair(sum[(t + 1) % 2], c, t, window(v, centre - t),
                                            window(v, centre + t), symmetry);
            vec_store(out + at + j * AWC_LANES, sum[0] + sum[1]);
        }
    }
}

/* Row k of a column, for k from -16 to 31. */
AWC_INLINE awc_vec column_at(const double *const line[3], int k, int i) {
    return vec_load(line[(k + AWC_TILE) / AWC_TILE] + (k + AWC_TILE) % AWC_TILE * AWC_TILE + i);
}

AWC_INLINE void apply_z(double *out, const double *base, const double *const blocks[3],
                        const awc_vec *c, const double *ahead, int reach, awc_symmetry symmetry) {
    const double *const line[3] = {blocks[0], blocks[1], blocks[2]};
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        AWC_UNROLL
        for (int first = 0; first < AWC_TILE; first += CHAINS) {
            awc_vec sum[CHAINS];
            AWC_UNROLL
            for (int k = 0; k < CHAINS; k++) {
                if (first + k < 2 * AWC_LANES)
                    __builtin_prefetch(ahead + i * AWC_TILE + (first + k) * LINE);
                sum[k] = vec_load(base + (first + k) * AWC_TILE + i);
                if (symmetry != AWC_ODD)
                    sum[k] += c[0] * column_at(line, first + k, i);
            }
            AWC_UNROLL
            for (int t = 1; t <= reach; t++) {
                AWC_UNROLL
                for (int k = 0; k < CHAINS; k++)
                    sum[k] = add_pair(sum[k], c, t, column_at(line, first + k - t, i),
                                      column_at(line, first + k + t, i), symmetry);
            }
            AWC_UNROLL
            for (int k = 0; k < CHAINS; k++)
                vec_store(out + (first + k) * AWC_TILE + i, sum[k]);
        }
    }
}

AWC_INLINE void refine_row(double *fine, const double *const quadrants[3], int at, const awc_vec *w,
                           int order) {
    awc_vec v[3 * SIDE];
    AWC_UNROLL
    for (int j = 0; j < 3 * SIDE; j++)
        v[j] = vec_load(quadrants[j / SIDE] + at + j % SIDE * AWC_LANES);
    AWC_UNROLL
    for (int j = 0; j < SIDE; j++) {
        const int centre = AWC_HALF + j * AWC_LANES;
        awc_vec odd = w[0] * (v[SIDE + j] + window(v, centre + 1));
        AWC_UNROLL
        for (int t = 1; t < order; t++)
            odd += w[t] * (window(v, centre - t) + window(v, centre + t + 1));
        vec_store(fine + 2 * j * AWC_LANES, vec_zip_low(v[SIDE + j], odd));
        vec_store(fine + (2 * j + 1) * AWC_LANES, vec_zip_high(v[SIDE + j], odd));
    }
}

AWC_INLINE void predict(double *out, const double *const quadrants[9], const int first[2],
                        const int last[2], int order) {
    const double *weights = awc_filter_midpoint(order);
    awc_vec w[AWC_MAX_ORDER];
    AWC_UNROLL
    for (int t = 0; t < order; t++)
        w[t] = vec_splat(weights[t]);
    _Alignas(64) double rows[3 * AWC_HALF][AWC_TILE];
    const int from = AWC_HALF + first[1] / 2, to = AWC_HALF + last[1] / 2, left = first[0],
              right = last[0];
    for (int k = from + 1 - order; k < to + order; k++)
        refine_row(rows[k], quadrants + (k >> 3) * 3, (k & 7) * AWC_TILE, w, order);
    for (int i = left; i < right; i += AWC_LANES)
        for (int k = from; k < to; k++) {
            const awc_vec even = vec_load(rows[k] + i);
            awc_vec odd = w[0] * (even + vec_load(rows[k + 1] + i));
            AWC_UNROLL
            for (int t = 1; t < order; t++)
                odd += w[t] * (vec_load(rows[k - t] + i) + vec_load(rows[k + t + 1] + i));
            double *pair = out + 2 * (k - AWC_HALF) * AWC_TILE + i;
            vec_store(pair, even);
            vec_store(pair + AWC_TILE, odd);
        }
}

static void combine(double *row, const double *block, const double *weights, int count) {
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        awc_vec sum = {0};
        for (int k = 0; k < count; k++)
            sum += weights[k] * vec_load(block + k * AWC_TILE + i);
        vec_store(row + i, sum);
    }
}

static void inject(double *quadrant, const double *block) {
    for (int k = 0; k < AWC_HALF; k++)
        for (int i = 0; i < AWC_HALF; i += AWC_LANES) {
            const double *from = block + 2 * (k * AWC_TILE + i);
            vec_store(quadrant + k * AWC_TILE + i,
                      vec_even(vec_load(from), vec_load(from + AWC_LANES)));
        }
}

/* Halves a row of vectors, each value the larger of two neighbours. */
AWC_INLINE void fold_pairs(awc_vec *v, int count) {
    AWC_UNROLL
    for (int j = 0; j < count / 2; j++)
        v[j] = vec_max_magnitude(vec_even(v[2 * j], v[2 * j + 1]), vec_odd(v[2 * j], v[2 * j + 1]));
}

static double measure(double squares[AWC_SQUARES], const double *const *blocks, int count) {
    awc_vec v[4 * ROW] = {{0}};
    for (int n = 0; n < count; n++) {
        AWC_UNROLL
        for (int j = 0; j < 4 * ROW; j++) {
            const double *column = blocks[n] + j / ROW * 4 * AWC_TILE + j % ROW * AWC_LANES;
            AWC_UNROLL
            for (int k = 0; k < 4; k++)
                v[j] = vec_max_magnitude(v[j], vec_abs(vec_load(column + k * AWC_TILE)));
        }
    }
    fold_pairs(v, 4 * ROW);
    fold_pairs(v, 2 * ROW);
    awc_vec most = v[0];
    AWC_UNROLL
    for (int j = 0; j < ROW; j++) {
        vec_store(squares + j * AWC_LANES, v[j]);
        most = vec_max_magnitude(most, v[j]);
    }
    for (int lanes = AWC_LANES; lanes > 1; lanes /= 2)
        most = vec_max_magnitude(vec_even(most, most), vec_odd(most, most));
    return most[0];
}

#define DEFINE_STENCIL(order, symmetry, axis)                                                      \
    static void stencil_##order##_##symmetry##_##axis(                                             \
        double *out, const double *base, const double *const line[3], const double *taps,          \
        double scale, const double *ahead) {                                                       \
        awc_vec c[AWC_MAX_TAPS];                                                                   \
        scale_taps(c + AWC_MAX_REACH, taps, scale, 2 * (order)-2);                                 \
        apply_##axis(out, base, line, c + AWC_MAX_REACH, ahead, 2 * (order)-2, AWC_##symmetry);    \
    }
#define DEFINE_PAIR(order, symmetry)                                                               \
    DEFINE_STENCIL(order, symmetry, x) DEFINE_STENCIL(order, symmetry, z)
#define DEFINE_ORDER(order)                                                                        \
    DEFINE_PAIR(order, ASYMMETRIC)                                                                 \
    DEFINE_PAIR(order, ODD)                                                                        \
    DEFINE_PAIR(order, EVEN)                                                                       \
    static void predict_##order(double *out, const double *const quadrants[9], const int first[2], \
                                const int last[2]) {                                               \
        predict(out, quadrants, first, last, order);                                               \
    }
#define PAIR(order, symmetry)                                                                      \
    { stencil_##order##_##symmetry##_x, stencil_##order##_##symmetry##_z }
#define STENCILS(order)                                                                            \
    { PAIR(order, ASYMMETRIC), PAIR(order, ODD), PAIR(order, EVEN) }

DEFINE_ORDER(2)
DEFINE_ORDER(3)
DEFINE_ORDER(4)

const struct awc_stencil_kernels AWC_KERNEL_TABLE(awc_stencil_kernels) = {
    .apply = {STENCILS(2), STENCILS(3), STENCILS(4)},
    .predict = {predict_2, predict_3, predict_4},
    .combine = combine,
    .inject = inject,
    .measure = measure,
};

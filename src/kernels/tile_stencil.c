/* Stencils on tiles. Neighbours are read where they lie, and shifts along x happen in registers, so
 * nothing is gathered and no load straddles a cache line. */
#include "kernels/tile.h"
#include "kernels/vector.h"

enum {
    ROW = AWC_TILE / AWC_LANES,  /* vectors in a row */
    SIDE = AWC_HALF / AWC_LANES, /* vectors in half a row */
    CHAINS = 8,                  /* independent sums that keep the multipliers busy */
    LINE = 8                     /* doubles in a cache line */
};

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
                sum[(t + 1) % 2] = add_pair(sum[(t + 1) % 2], c, t, vec_window(v, centre - t),
                                            vec_window(v, centre + t), symmetry);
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

static void combine(double *row, const double *block, const double *weights, int count) {
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        awc_vec sum = {0};
        for (int k = 0; k < count; k++)
            sum += weights[k] * vec_load(block + k * AWC_TILE + i);
        vec_store(row + i, sum);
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
    DEFINE_PAIR(order, EVEN)
#define PAIR(order, symmetry)                                                                      \
    { stencil_##order##_##symmetry##_x, stencil_##order##_##symmetry##_z }
#define STENCILS(order)                                                                            \
    { PAIR(order, ASYMMETRIC), PAIR(order, ODD), PAIR(order, EVEN) }

DEFINE_ORDER(2)
DEFINE_ORDER(3)
DEFINE_ORDER(4)

const struct awc_stencil_kernels AWC_KERNEL_TABLE(awc_stencil_kernels) = {
    .apply = {STENCILS(2), STENCILS(3), STENCILS(4)},
    .combine = combine,
    .measure = measure,
};

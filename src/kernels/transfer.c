/* Prediction, injection and copies between planes. */
#include "kernels/transfer.h"

/* They work on halves of rows. */
#define AWC_MOST_LANES 8
#include "kernels/vector.h"

enum { SIDE = AWC_HALF / AWC_LANES /* vectors in half a row */, MOST_WEIGHTS = 4 };

AWC_INLINE void splat_weights(awc_vec *w, const double *weights, int order) {
    AWC_UNROLL
    for (int t = 0; t < order; t++)
        w[t] = vec_splat((awc_real)weights[t]);
}

AWC_INLINE void refine_row(awc_real *fine, const void *const quadrants[3], int at, const awc_vec *w,
                           int order) {
    awc_vec v[3 * SIDE];
    AWC_UNROLL
    for (int j = 0; j < 3 * SIDE; j++)
        v[j] = vec_load((const awc_real *)quadrants[j / SIDE] + at + j % SIDE * AWC_LANES);
    AWC_UNROLL
    for (int j = 0; j < SIDE; j++) {
        const int centre = AWC_HALF + j * AWC_LANES;
        awc_vec odd = w[0] * (v[SIDE + j] + vec_window(v, centre + 1));
        AWC_UNROLL
        for (int t = 1; t < order; t++)
            odd += w[t] * (vec_window(v, centre - t) + vec_window(v, centre + t + 1));
        vec_store(fine + 2 * j * AWC_LANES, vec_zip_low(v[SIDE + j], odd));
        vec_store(fine + (2 * j + 1) * AWC_LANES, vec_zip_high(v[SIDE + j], odd));
    }
}

AWC_INLINE void predict(awc_real *out, const void *const *quadrants, const double *weights,
                        const int *first, const int *last, int order) {
    awc_vec w[MOST_WEIGHTS];
    splat_weights(w, weights, order);
    _Alignas(64) awc_real rows[3 * AWC_HALF][AWC_TILE];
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
            awc_real *pair = out + 2 * (k - AWC_HALF) * AWC_TILE + i;
            vec_store(pair, even);
            vec_store(pair + AWC_TILE, odd);
        }
}

AWC_INLINE void bisect(awc_real *out, const void *const *planes, const double *weights,
                       const int *first, const int *last, int order) {
    awc_vec w[MOST_WEIGHTS];
    const awc_real *below[MOST_WEIGHTS], *above[MOST_WEIGHTS];
    splat_weights(w, weights, order);
    AWC_UNROLL
    for (int t = 0; t < order; t++) {
        below[t] = planes[order - 1 - t];
        above[t] = planes[order + t];
    }
    const int from = first[1] * AWC_TILE, to = last[1] * AWC_TILE, right = last[0];
    for (int i = first[0]; i < right; i += AWC_LANES)
        for (int at = from + i; at < to; at += AWC_TILE) {
            awc_vec odd = w[0] * (vec_load(below[0] + at) + vec_load(above[0] + at));
            AWC_UNROLL
            for (int t = 1; t < order; t++)
                odd += w[t] * (vec_load(below[t] + at) + vec_load(above[t] + at));
            vec_store(out + at, odd);
        }
}

static void inject(void *quadrant, const void *plane) {
    for (int k = 0; k < AWC_HALF; k++)
        for (int i = 0; i < AWC_HALF; i += AWC_LANES) {
            const awc_real *from = (const awc_real *)plane + 2 * (k * AWC_TILE + i);
            vec_store((awc_real *)quadrant + k * AWC_TILE + i,
                      vec_even(vec_load(from), vec_load(from + AWC_LANES)));
        }
}

#if AWC_REGISTER == 64
/* A permutation moves all of a row's columns at once. */
static void copy_columns(awc_real *out, const awc_real *plane, const awc_point_run *run,
                         awc_real factor) {
    const unsigned wanted = ((1U << run->length) - 1) << run->to;
    const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    const __m512i start = _mm512_set1_epi32(run->from - run->step * run->to),
                  from = run->step > 0 ? _mm512_add_epi32(start, lanes)
                                       : _mm512_sub_epi32(start, lanes);
#ifdef AWC_SINGLE
    for (int at = 0; at < AWC_BLOCK; at += AWC_TILE) {
        const __m512 moved = _mm512_permutexvar_ps(from, _mm512_loadu_ps(plane + at));
        _mm512_storeu_ps(out + at, _mm512_mask_mul_ps(_mm512_loadu_ps(out + at), (__mmask16)wanted,
                                                      moved, _mm512_set1_ps(factor)));
    }
#else
    for (int i = 0; i < AWC_TILE; i += AWC_HALF) {
        const __mmask8 mask = (__mmask8)(wanted >> i);
        const __m512i half = _mm512_cvtepi32_epi64(i ? _mm512_extracti32x8_epi32(from, 1)
                                                     : _mm512_castsi512_si256(from));
        for (int at = 0; at < AWC_BLOCK && mask; at += AWC_TILE) {
            const __m512d moved = _mm512_permutex2var_pd(_mm512_loadu_pd(plane + at), half,
                                                         _mm512_loadu_pd(plane + at + AWC_HALF));
            _mm512_storeu_pd(out + at + i, _mm512_mask_mul_pd(_mm512_loadu_pd(out + at + i), mask,
                                                              moved, _mm512_set1_pd(factor)));
        }
    }
#endif
}
#else
static void copy_columns(awc_real *restrict out, const awc_real *restrict plane,
                         const awc_point_run *run, awc_real factor) {
    for (int i = 0; i < run->length; i++) {
        AWC_UNROLL
        for (int at = 0; at < AWC_BLOCK; at += AWC_TILE)
            out[at + run->to + i] = factor * plane[at + run->from + i * run->step];
    }
}
#endif

static void copy(void *out, const void *plane, const awc_point_run *columns,
                 const awc_point_run *rows, int sign) {
    const awc_point_run x = *columns, y = *rows;
    const awc_real factor = (awc_real)sign;
    const ptrdiff_t down = (ptrdiff_t)y.step * AWC_TILE;
    const awc_real *restrict from = (const awc_real *)plane + y.from * AWC_TILE + x.from;
    awc_real *restrict to = (awc_real *)out + y.to * AWC_TILE + x.to;
    /* Whole rows and whole columns have a constant length, and so compile to far quicker loops. */
    if (x.length == AWC_TILE && x.step == 1)
        for (int k = 0; k < y.length; k++)
            for (int i = 0; i < AWC_TILE; i += AWC_LANES)
                vec_store(to + k * AWC_TILE + i, factor * vec_load(from + k * down + i));
    else if (y.length == AWC_TILE && y.step == 1)
        copy_columns(out, plane, columns, factor);
    else
        for (int k = 0; k < y.length; k++)
            for (int i = 0; i < x.length; i++)
                to[k * AWC_TILE + i] = factor * from[k * down + i * x.step];
}

static void copy_quadrants(void *out, const void *plane, unsigned quadrants) {
    for (int q = 0; q < 4; q++) {
        const int first = (q / 2 * AWC_TILE + q % 2) * AWC_HALF;
        for (int k = 0; k < AWC_HALF && quadrants >> q & 1; k++)
            memcpy((awc_real *)out + first + k * AWC_TILE,
                   (const awc_real *)plane + first + k * AWC_TILE, AWC_HALF * sizeof(awc_real));
    }
}

static void widen(double *out, const void *plane, const int *count) {
    for (int i = 0; i < count[0]; i++)
        for (int at = i; at < count[1] * AWC_TILE; at += AWC_TILE)
            out[at] = ((const awc_real *)plane)[at];
}

#define DEFINE(name, order)                                                                        \
    static void name##_##order(void *out, const void *const *from, const double *weights,          \
                               const int *first, const int *last) {                                \
        name(out, from, weights, first, last, order);                                              \
    }
#define DEFINE_ORDERS(name) DEFINE(name, 2) DEFINE(name, 3) DEFINE(name, 4)

DEFINE_ORDERS(predict)
DEFINE_ORDERS(bisect)

const struct awc_transfer_kernels AWC_KERNEL_TABLE(awc_transfer_kernels) = {
    .element = sizeof(awc_real),
    .predict = {predict_2, predict_3, predict_4},
    .bisect = {bisect_2, bisect_3, bisect_4},
    .inject = inject,
    .copy = copy,
    .copy_quadrants = copy_quadrants,
    .widen = widen,
};

/* A tile's update in one pass: both derivatives, the PML and the permittivity.
 *
 * A pass takes four rows of one vector at a time. Their eight sums keep the multipliers busy, and
 * beside them a branch costs little, so one body serves every kind of tile. */
#include "kernels/decay.h"
#include "kernels/tile.h"

enum {
    ROWS = 4,
    BAND = ROWS * AWC_TILE,                             /* the values in that many rows */
    ROW = AWC_TILE / AWC_LANES,                         /* vectors in a row */
    SIDE = (AWC_MAX_REACH + AWC_LANES - 1) / AWC_LANES, /* vectors that a stencil reaches over */
    CACHE_LINE = 64
};

#define EACH_ROW_K                                                                                 \
    AWC_UNROLL                                                                                     \
    for (int k = 0; k < ROWS; k++)

/* Four rows of one vector, among what lies round them. Its pointers are complete, so that the rows
 * are at constant offsets. */
typedef struct piece {
    const awc_real *columns[2 * SIDE + 1], *bands[5];
    ptrdiff_t row, i, at;
} piece;

/* The empty statement keeps GCC from working out each row's address ahead, and spilling them all.
 */
AWC_INLINE awc_real *from_point(const void *plane, ptrdiff_t at) {
    awc_real *rows = (awc_real *)plane + at;
    __asm__("" : "+r"(rows));
    return rows;
}

AWC_INLINE awc_vec row_of(const awc_real *rows, int k) {
    return vec_load(rows + k * AWC_TILE);
}

#if AWC_REGISTER == 64
/* Where each column of vectors starts. Shifts along x happen in registers, so nothing is gathered
 * and no load straddles a cache line. */
typedef struct x_line {
    const awc_real *columns[SIDE + ROW + SIDE];
} x_line;

AWC_INLINE void open_line(x_line *x, const void *const line[3]) {
    AWC_UNROLL
    for (int j = ROW - SIDE; j < 2 * ROW + SIDE; j++)
        x->columns[j - ROW + SIDE] = from_point(line[j / ROW], j % ROW * AWC_LANES);
}

AWC_INLINE void find_columns(piece *p, const x_line *x, size_t column) {
    AWC_UNROLL
    for (int j = 0; j <= 2 * SIDE; j++)
        p->columns[j] = from_point(x->columns[column + j], p->row * AWC_TILE);
}

/* Row k of a piece, moved t points along x. */
AWC_INLINE awc_vec beside(const piece *p, int k, int t) {
    const int from = t + SIDE * AWC_LANES, j = from / AWC_LANES;
    const awc_vec v = row_of(p->columns[j], k);
    return from % AWC_LANES ? vec_shift(v, row_of(p->columns[j + 1], k), from % AWC_LANES) : v;
}
#else
/* Narrower vectors have too few registers and too slow a shift for that, so their rows are joined
 * to their neighbours' and loaded at every offset. */
typedef struct x_line {
    _Alignas(CACHE_LINE) awc_real rows[AWC_TILE][2 * AWC_TILE];
} x_line;

AWC_INLINE void open_line(x_line *x, const void *const line[3]) {
    AWC_KEEP_LOOP
    for (ptrdiff_t k = 0; k < AWC_TILE; k++) {
        AWC_UNROLL
        for (int j = ROW - SIDE; j < 2 * ROW + SIDE; j++)
            vec_store(x->rows[k] + (j * AWC_LANES - AWC_HALF),
                      vec_at(line[j / ROW], k * AWC_TILE + j % ROW * AWC_LANES));
    }
}

AWC_INLINE void find_columns(piece *p, const x_line *x, size_t column) {
    p->columns[0] = from_point(x->rows[p->row], AWC_HALF + (ptrdiff_t)column * AWC_LANES);
}

AWC_INLINE awc_vec beside(const piece *p, int k, int t) {
    return vec_load(p->columns[0] + k * 2 * AWC_TILE + t);
}
#endif

/* Row k of a piece, from -8 to 11. */
AWC_INLINE awc_vec row_at(const piece *p, int k) {
    return row_of(p->bands[(k + 2 * ROWS) / ROWS], (k + 2 * ROWS) % ROWS);
}

/* As many values of a plane as a piece has. */
AWC_INLINE void prefetch_share(const void *plane, const piece *p) {
    const char *share = (const char *)from_point(plane, p->row * AWC_TILE + p->i * ROWS);
    AWC_UNROLL
    for (int at = 0; at < ROWS * AWC_VECTOR_SIZE; at += CACHE_LINE)
        __builtin_prefetch(share + at);
}

/* What tap t multiplies, from the values t after a point and t before it. */
AWC_INLINE awc_vec pair(awc_vec after, awc_vec before, int t, awc_symmetry symmetry) {
    if (symmetry == AWC_ASYMMETRIC || t == 0)
        return after;
    return symmetry == AWC_ODD ? after - before : after + before;
}

/* GCC would otherwise finish one long sum after another, and the processor does not look far enough
 * ahead to overlap them. */
AWC_INLINE void keep_in_step(const awc_vec x[ROWS], const awc_vec z[ROWS]) {
#if defined(__x86_64__)
    __asm__ volatile(""
                     :
                     : "v"(x[0]), "v"(x[1]), "v"(x[2]), "v"(x[3]), "v"(z[0]), "v"(z[1]), "v"(z[2]),
                       "v"(z[3]));
#else
    (void)x, (void)z;
#endif
}

AWC_INLINE void sum_taps(awc_vec x[ROWS], awc_vec z[ROWS], const piece *p, const awc_update *job,
                         int reach, awc_symmetry symmetry) {
    /* The taps stay unscaled, since rounding them anew would spoil the adjointness of the pair. */
    const awc_real *const taps = (const awc_real *)job->taps + AWC_MAX_REACH;
    const int first = symmetry == AWC_ASYMMETRIC ? -reach : symmetry == AWC_ODD;
    AWC_UNROLL
    for (int t = first; t <= reach; t++) {
        const awc_vec c = vec_splat(taps[t]);
        EACH_ROW_K {
            const awc_vec along_x = pair(beside(p, k, t), beside(p, k, -t), t, symmetry),
                          along_z = pair(row_at(p, k + t), row_at(p, k - t), t, symmetry);
            x[k] = t == first ? c * along_x : x[k] + c * along_x;
            z[k] = t == first ? c * along_z : z[k] + c * along_z;
        }
        keep_in_step(x, z);
        if (t - first < AWC_MOST_AHEAD && t - first < job->ahead_count)
            prefetch_share(job->ahead[t - first], p);
    }
    const int taken = reach + 1 - first, listed = taken < AWC_MOST_AHEAD ? job->ahead_count : 0;
    AWC_KEEP_LOOP
    for (int n = taken; n < listed; n++)
        prefetch_share(job->ahead[n], p);
}

AWC_INLINE awc_vec weight_at(const awc_real *weights, int axis, int k) {
    return axis ? vec_splat(weights[k]) : vec_load(weights);
}

/* Adds what walls and metal add to the sums of the taps, and passes them through the PML. */
AWC_INLINE void complete(awc_vec sum[ROWS], const awc_derivative *along, int axis, const stretch *w,
                         const piece *p) {
    if (__builtin_expect(along->extra != NULL, 0)) {
        const awc_real *extra = from_point(along->extra, p->at);
        EACH_ROW_K {
            if (along->replaced)
                sum[k] = vec_choose(along->replaced[p->row + k] >> p->i, (awc_vec){0}, sum[k]);
            sum[k] += row_of(extra, k);
        }
    }
    if (!along->memory)
        return;
    awc_real *memory = from_point(along->memory, p->at);
    const ptrdiff_t line = axis ? p->row : p->i;
    EACH_ROW_K {
        const awc_vec psi = row_of(memory, k);
        vec_store(memory + k * AWC_TILE, weight_at(w->keep + line, axis, k) * psi +
                                             weight_at(w->learn + line, axis, k) * sum[k]);
        sum[k] = weight_at(w->pass + line, axis, k) * sum[k] -
                 weight_at(w->recall + line, axis, k) * psi;
    }
}

AWC_INLINE void add_sum(const awc_update *job, const awc_vec x[ROWS], const awc_vec z[ROWS],
                        const awc_vec factor[2], ptrdiff_t at) {
    awc_real *out = from_point(job->out[0], at);
    const awc_real *base = from_point(job->base[0], at);
    if (job->inverse) {
        const awc_real *m = from_point(job->inverse[0], at);
        EACH_ROW_K {
            vec_store(out + k * AWC_TILE,
                      row_of(base, k) + row_of(m, k) * (factor[0] * x[k] + factor[1] * z[k]));
        }
        return;
    }
    EACH_ROW_K {
        vec_store(out + k * AWC_TILE, row_of(base, k) + factor[0] * x[k] + factor[1] * z[k]);
    }
}

AWC_INLINE void add_each(const awc_update *job, const awc_vec x[ROWS], const awc_vec z[ROWS],
                         const awc_vec factor[2], ptrdiff_t at) {
    awc_real *const out[2] = {from_point(job->out[0], at), from_point(job->out[1], at)};
    const awc_real *const base[2] = {from_point(job->base[0], at), from_point(job->base[1], at)};
    if (job->inverse) {
        const awc_real *xx = from_point(job->inverse[0], at), *xz = from_point(job->inverse[1], at),
                       *zz = from_point(job->inverse[2], at);
        EACH_ROW_K {
            const awc_vec mixed = row_of(xz, k), gx = factor[0] * x[k], gz = factor[1] * z[k];
            vec_store(out[0] + k * AWC_TILE, row_of(base[0], k) + row_of(xx, k) * gx + mixed * gz);
            vec_store(out[1] + k * AWC_TILE, row_of(base[1], k) + row_of(zz, k) * gz + mixed * gx);
        }
        return;
    }
    EACH_ROW_K {
        vec_store(out[0] + k * AWC_TILE, row_of(base[0], k) + factor[0] * x[k]);
        vec_store(out[1] + k * AWC_TILE, row_of(base[1], k) + factor[1] * z[k]);
    }
}

AWC_INLINE void update(const awc_update *restrict job, int reach, awc_symmetry symmetry) {
    stretch weights[2];
    awc_vec factor[2];
    AWC_UNROLL
    for (int a = 0; a < 2; a++) {
        const awc_derivative *along = job->along + a;
        factor[a] = vec_splat(along->memory ? 1 : (awc_real)(job->scale * along->gain));
        if (along->memory)
            weigh_stretch(weights + a, along->rates, (awc_real)along->gain, (awc_real)job->scale,
                          (awc_real)job->h);
    }
    x_line along_x;
    open_line(&along_x, job->along[0].line);
    const awc_real *bands[2 + AWC_TILE / ROWS + 2];
    AWC_UNROLL
    for (int j = 2; j < 10; j++)
        bands[j - 2] = from_point(job->along[1].line[j / 4], j % 4 * BAND);
    const size_t width = ROW > 1 ? (size_t)(job->count[0] + AWC_LANES - 1) / AWC_LANES : 1;
    AWC_KEEP_LOOP
    for (size_t band = 0; (int)band * ROWS < job->count[1]; band++) {
        AWC_KEEP_LOOP
        for (size_t column = 0; column < width; column++) {
            piece p = {.row = (ptrdiff_t)band * ROWS, .i = (ptrdiff_t)column * AWC_LANES};
            p.at = p.row * AWC_TILE + p.i;
            find_columns(&p, &along_x, column);
            AWC_UNROLL
            for (int j = 0; j < 5; j++)
                p.bands[j] = from_point(bands[band + j], p.i);
            awc_vec x[ROWS], z[ROWS];
            sum_taps(x, z, &p, job, reach, symmetry);
            complete(x, job->along, 0, weights, &p);
            complete(z, job->along + 1, 1, weights + 1, &p);
            if (job->out[1])
                add_each(job, x, z, factor, p.at);
            else
                add_sum(job, x, z, factor, p.at);
        }
    }
}

#define DEFINE(order, symmetry)                                                                    \
    static void update_##order##_##symmetry(const awc_update *restrict job) {                      \
        update(job, 2 * (order)-2, AWC_##symmetry);                                                \
    }
#define DEFINE_ORDER(order) DEFINE(order, ASYMMETRIC) DEFINE(order, ODD) DEFINE(order, EVEN)
#define UPDATES(order)                                                                             \
    { update_##order##_ASYMMETRIC, update_##order##_ODD, update_##order##_EVEN }

DEFINE_ORDER(2)
DEFINE_ORDER(3)
DEFINE_ORDER(4)

const struct awc_stencil_kernels AWC_KERNEL_TABLE(awc_stencil_kernels) = {
    .update = {UPDATES(2), UPDATES(3), UPDATES(4)},
};

/* A tile's update in one pass: both derivatives, the PML and the permittivity. Neighbours are read
 * where they lie, and shifts along x happen in registers, so nothing is gathered and no load
 * straddles a cache line.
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

#define EACH_ROW(k)                                                                                \
    AWC_UNROLL                                                                                     \
    for (int k = 0; k < ROWS; k++)

/* Four rows of one vector, among what lies round them. */
typedef struct piece {
    const awc_real *const *columns, *const *bands; /* its own are number 0 */
    int row, i;
} piece;

/* Row k of a piece, moved t points along x. */
AWC_INLINE awc_vec beside(piece p, int k, int t) {
    const int from = t + SIDE * AWC_LANES, j = from / AWC_LANES - SIDE, at = (p.row + k) * AWC_TILE;
    const awc_vec v = vec_load(p.columns[j] + at);
    return from % AWC_LANES ? vec_shift(v, vec_load(p.columns[j + 1] + at), from % AWC_LANES) : v;
}

/* Row k of a piece, from -8 to 11. */
AWC_INLINE awc_vec row_at(piece p, int k) {
    return vec_load(p.bands[(k + 2 * ROWS) / ROWS - 2] + (k + 2 * ROWS) % ROWS * AWC_TILE + p.i);
}

/* What tap t multiplies, from the values t after a point and t before it. */
AWC_INLINE awc_vec pair(awc_vec after, awc_vec before, int t, awc_symmetry symmetry) {
    if (symmetry == AWC_ASYMMETRIC || t == 0)
        return after;
    return symmetry == AWC_ODD ? after - before : after + before;
}

AWC_INLINE void sum_taps(awc_vec x[ROWS], awc_vec z[ROWS], piece p, const awc_real *taps, int reach,
                         awc_symmetry symmetry) {
    const int first = symmetry == AWC_ASYMMETRIC ? -reach : symmetry == AWC_ODD;
    AWC_UNROLL
    for (int t = first; t <= reach; t++) {
        const awc_vec c = vec_splat(taps[t]);
        EACH_ROW(k) {
            const awc_vec along_x = pair(beside(p, k, t), beside(p, k, -t), t, symmetry),
                          along_z = pair(row_at(p, k + t), row_at(p, k - t), t, symmetry);
            x[k] = vec_in_order(t == first ? c * along_x : x[k] + c * along_x);
            z[k] = vec_in_order(t == first ? c * along_z : z[k] + c * along_z);
        }
    }
}

AWC_INLINE awc_vec weight_at(const awc_real *weights, int axis, int row, int i) {
    return axis ? vec_splat(weights[row]) : vec_load(weights + i);
}

/* Turns the sums of the taps into scaled derivatives. */
AWC_INLINE void complete(awc_vec sum[ROWS], const awc_derivative *along, int axis, awc_vec factor,
                         const stretch *w, int row, int i) {
    const int at = row * AWC_TILE + i;
    if (__builtin_expect(along->extra != NULL, 0)) {
        EACH_ROW(k) {
            if (along->replaced)
                sum[k] = vec_choose(along->replaced[row + k] >> i, (awc_vec){0}, sum[k]);
            sum[k] += vec_at(along->extra, at + k * AWC_TILE);
        }
    }
    awc_plane *const memory = along->memory;
    if (!memory) {
        EACH_ROW(k) {
            sum[k] *= factor;
        }
        return;
    }
    EACH_ROW(k) {
        const awc_vec psi = vec_at(memory, at + k * AWC_TILE);
        vec_put(memory, at + k * AWC_TILE,
                weight_at(w->keep, axis, row + k, i) * psi +
                    weight_at(w->learn, axis, row + k, i) * sum[k]);
        sum[k] = weight_at(w->pass, axis, row + k, i) * sum[k] -
                 weight_at(w->recall, axis, row + k, i) * psi;
    }
}

AWC_INLINE void add_sum(const awc_update *job, const awc_vec x[ROWS], const awc_vec z[ROWS],
                        int first) {
    awc_plane *const out = job->out[0];
    const awc_plane *const base = job->base[0];
    if (job->inverse) {
        const awc_plane *const m = job->inverse[0];
        EACH_ROW(k) {
            const int at = first + k * AWC_TILE;
            vec_put(out, at, vec_at(base, at) + vec_at(m, at) * (x[k] + z[k]));
        }
        return;
    }
    EACH_ROW(k) {
        const int at = first + k * AWC_TILE;
        vec_put(out, at, vec_at(base, at) + (x[k] + z[k]));
    }
}

AWC_INLINE void add_each(const awc_update *job, awc_vec x[ROWS], awc_vec z[ROWS], int first) {
    if (job->inverse) {
        EACH_ROW(k) {
            const int at = first + k * AWC_TILE;
            const awc_vec mixed = vec_at(job->inverse[1], at), along_x = x[k];
            x[k] = vec_at(job->inverse[0], at) * along_x + mixed * z[k];
            z[k] = vec_at(job->inverse[2], at) * z[k] + mixed * along_x;
        }
    }
    awc_plane *const out[2] = {job->out[0], job->out[1]};
    const awc_plane *const base[2] = {job->base[0], job->base[1]};
    EACH_ROW(k) {
        const int at = first + k * AWC_TILE;
        vec_put(out[0], at, vec_at(base[0], at) + x[k]);
        vec_put(out[1], at, vec_at(base[1], at) + z[k]);
    }
}

AWC_INLINE void prefetch_band(const awc_update *job, int row) {
    AWC_KEEP_LOOP
    for (int n = 0; n < job->ahead_count; n++) {
        const char *band = (const char *)((const awc_real *)job->ahead[n] + row * AWC_TILE);
        AWC_UNROLL
        for (int at = 0; at < (int)(BAND * sizeof(awc_real)); at += CACHE_LINE)
            __builtin_prefetch(band + at);
    }
}

AWC_INLINE void update(const awc_update *restrict job, int reach, awc_symmetry symmetry) {
    stretch weights[2];
    awc_vec factor[2];
    AWC_UNROLL
    for (int a = 0; a < 2; a++) {
        factor[a] = vec_splat((awc_real)(job->scale * job->along[a].gain));
        if (job->along[a].memory)
            weigh_stretch(weights + a, job->along[a].rates, (awc_real)job->along[a].gain,
                          (awc_real)job->scale, (awc_real)job->h);
    }
    /* The taps stay unscaled, since rounding them anew would spoil the pair's adjointness. */
    const awc_real *const taps = (const awc_real *)job->taps + AWC_MAX_REACH;
    const awc_real *columns[SIDE + ROW + SIDE], *bands[2 + AWC_TILE / ROWS + 2];
    AWC_UNROLL
    for (int j = ROW - SIDE; j < 2 * ROW + SIDE; j++)
        columns[j - ROW + SIDE] =
            (const awc_real *)job->along[0].line[j / ROW] + j % ROW * AWC_LANES;
    AWC_UNROLL
    for (int j = 2; j < 10; j++)
        bands[j - 2] = (const awc_real *)job->along[1].line[j / 4] + j % 4 * BAND;
    AWC_KEEP_LOOP
    for (int row = 0; row < job->count[1]; row += ROWS) {
        prefetch_band(job, row);
        int i = 0;
        AWC_KEEP_LOOP
        do {
            awc_vec x[ROWS], z[ROWS];
            const piece p = {columns + SIDE + i / AWC_LANES, bands + 2 + row / ROWS, row, i};
            sum_taps(x, z, p, taps, reach, symmetry);
            complete(x, job->along, 0, factor[0], weights, row, i);
            complete(z, job->along + 1, 1, factor[1], weights + 1, row, i);
            if (job->out[1])
                add_each(job, x, z, row * AWC_TILE + i);
            else
                add_sum(job, x, z, row * AWC_TILE + i);
            i += AWC_LANES;
        } while (ROW > 1 && i < job->count[0]);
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

/* The rest of a tile's update: permittivity and conductivity after the poles, and walls. */
#include "kernels/decay.h"
#include "kernels/tile.h"

enum { ROW = AWC_TILE / AWC_LANES /* vectors in a row */ };

static void add(awc_plane *out, double scale, const awc_plane *a) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES)
        vec_put(out, i, vec_at(out, i) + (awc_real)scale * vec_at(a, i));
}

static void add_product(awc_plane *out, double scale, const awc_plane *a, const awc_plane *b) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES)
        vec_put(out, i, vec_at(out, i) + (awc_real)scale * vec_at(a, i) * vec_at(b, i));
}

static void add_tensor(awc_plane *const p[2], double h, awc_plane *const m[3],
                       awc_plane *const rate[2]) {
    awc_plane *px = p[0], *pz = p[1];
    const awc_plane *xx = m[0], *xz = m[1], *zz = m[2], *rate_x = rate[0], *rate_z = rate[1];
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES) {
        const awc_vec x = (awc_real)h * vec_at(rate_x, i), z = (awc_real)h * vec_at(rate_z, i),
                      mixed = vec_at(xz, i);
        vec_put(px, i, vec_at(px, i) + (vec_at(xx, i) * x + mixed * z));
        vec_put(pz, i, vec_at(pz, i) + (vec_at(zz, i) * z + mixed * x));
    }
}

static void conduct(awc_plane *e, double h, const awc_plane *m, const awc_plane *rate,
                    const awc_plane *conductivity) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES) {
        const awc_vec gain = (awc_real)h * vec_at(m, i), sigma = vec_at(conductivity, i),
                      old = vec_at(e, i);
        vec_put(e, i, old + mean_decay(gain * sigma) * gain * (vec_at(rate, i) - sigma * old));
    }
}

/* mean_decay of the 2 x 2 matrix X = h sigma M: a solve with A = 1 + X/2 + X^2/12. */
static void conduct_tensor(awc_plane *const e[2], double h, awc_plane *const m[3],
                           awc_plane *const rate[2], const awc_plane *conductivity) {
    const awc_real step = (awc_real)h;
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES) {
        const awc_vec sigma = vec_at(conductivity, i), ex = vec_at(e[0], i), ez = vec_at(e[1], i);
        const awc_vec xx = step * vec_at(m[0], i), xz = step * vec_at(m[1], i),
                      zz = step * vec_at(m[2], i);
        const awc_vec gx = vec_at(rate[0], i) - sigma * ex, gz = vec_at(rate[1], i) - sigma * ez;
        const awc_vec bx = xx * gx + xz * gz, bz = xz * gx + zz * gz;
        const awc_vec half = 0.5F * sigma, square = sigma * sigma * AWC_TWELFTH;
        const awc_vec axx = 1 + half * xx + square * (xx * xx + xz * xz);
        const awc_vec azz = 1 + half * zz + square * (zz * zz + xz * xz);
        const awc_vec axz = xz * (half + square * (xx + zz));
        /* By elimination, since the determinant of a good conductor would overflow a float. */
        const awc_vec inverse = 1 / axx, ratio = axz * inverse;
        const awc_vec dz = (bz - ratio * bx) / (azz - ratio * axz);
        vec_put(e[0], i, ex + (bx * inverse - ratio * dz));
        vec_put(e[1], i, ez + dz);
    }
}

static void stretch_z(awc_plane *derivative, awc_plane *memory, const awc_pml_rates *rates,
                      double h) {
    stretch w;
    weigh_stretch(&w, rates, 1, 1, (awc_real)h);
    for (int at = 0; at < AWC_BLOCK; at += AWC_LANES) {
        const awc_vec g = vec_at(derivative, at), psi = vec_at(memory, at);
        const int k = at / AWC_TILE;
        vec_put(derivative, at, w.pass[k] * g - w.recall[k] * psi);
        vec_put(memory, at, w.keep[k] * psi + w.learn[k] * g);
    }
}

static void absorb(awc_plane *values, const awc_pml_rates rates[2], const double h[2]) {
    awc_real keep[2][AWC_TILE];
    for (int a = 0; a < 2; a++)
        for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
            const awc_vec x = (awc_real)h[a] * vec_at(&rates[a].sigma, i);
            vec_store(keep[a] + i, 1 / (1 + x * (1 + 0.5F * x)));
        }
    for (int at = 0; at < AWC_BLOCK; at += AWC_LANES)
        vec_put(values, at,
                vec_at(values, at) * (vec_load(keep[0] + at % AWC_TILE) * keep[1][at / AWC_TILE]));
}

static void clear(awc_plane *values, const awc_plane_bits points) {
    for (int k = 0; k < AWC_TILE; k++) {
        const unsigned bits = points[k];
        for (int i = 0, at = k * AWC_TILE; i < AWC_TILE; i += AWC_LANES, at += AWC_LANES)
            vec_put(values, at, vec_choose(bits >> i, (awc_vec){0}, vec_at(values, at)));
    }
}

/* Where a line starts whose number is counted from line[1]. */
AWC_INLINE const awc_real *find_line(const void *const line[3], int number, int stride) {
    const unsigned from_low = (unsigned)(AWC_TILE + number);
    return (const awc_real *)line[from_low / AWC_TILE] + (int)(from_low % AWC_TILE) * stride;
}

static void close_wall_x(awc_plane *out, const awc_plane *base, const void *const line[3], int wall,
                         int inward, int count, int first, const awc_wall_weights *weights) {
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        const bool reached = i + AWC_LANES > first && i < first + count - 1;
        awc_vec sum[AWC_TILE];
        AWC_UNROLL
        for (int k = 0; k < AWC_TILE; k++)
            sum[k] = vec_at(base, k * AWC_TILE + i);
        for (int j = 0; j < count && reached; j++) {
            const awc_real *column = find_line(line, wall + inward * j, 1);
            const awc_vec w = vec_at(weights->weights[j], AWC_TILE + i - first);
            AWC_UNROLL
            for (int k = 0; k < AWC_TILE; k++)
                sum[k] += w * column[k * AWC_TILE];
        }
        AWC_UNROLL
        for (int k = 0; k < AWC_TILE; k++)
            vec_put(out, k * AWC_TILE + i, sum[k]);
    }
}

static void close_wall_z(awc_plane *out, const awc_plane *base, const void *const line[3], int wall,
                         int inward, int count, int first, const awc_wall_weights *weights) {
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        awc_vec sum[AWC_MAX_REACH] = {{0}};
        for (int j = 0; j < count; j++) {
            const awc_vec row = vec_load(find_line(line, wall + inward * j, AWC_TILE) + i);
            AWC_UNROLL
            for (int n = 0; n < AWC_MAX_REACH; n++)
                sum[n] += ((const awc_real *)weights->weights[j])[AWC_TILE + n] * row;
        }
        for (int at = i; at < AWC_BLOCK; at += AWC_TILE)
            vec_put(out, at, vec_at(base, at));
        AWC_UNROLL
        for (int n = 0; n < AWC_MAX_REACH; n++) {
            const int at = (first + n) * AWC_TILE + i;
            if (at >= 0 && at < AWC_BLOCK)
                vec_put(out, at, vec_at(out, at) + sum[n]);
        }
    }
}

static void project_x(awc_plane *values, const awc_plane_row *pattern, int count) {
    awc_vec excess[AWC_TILE] = {{0}};
    for (int j = 0; j < count; j++) {
        const awc_vec w = vec_splat(((const awc_real *)pattern)[j] * (j ? 1 : 0.5F));
        AWC_UNROLL
        for (int k = 0; k < AWC_TILE; k++)
            excess[k] += w * ((const awc_real *)values)[k * AWC_TILE + j];
    }
    for (int i = 0; i < count; i += AWC_LANES) {
        const awc_vec shape = vec_at(pattern, i);
        AWC_UNROLL
        for (int k = 0; k < AWC_TILE; k++)
            vec_put(values, k * AWC_TILE + i, vec_at(values, k * AWC_TILE + i) - shape * excess[k]);
    }
}

static void project_z(awc_plane *values, const awc_plane_row *pattern, int count) {
    const awc_real *shape = (const awc_real *)pattern;
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        awc_vec excess = 0.5F * shape[0] * vec_at(values, i);
        for (int j = 1; j < count; j++)
            excess += shape[j] * vec_at(values, j * AWC_TILE + i);
        for (int j = 0; j < count; j++)
            vec_put(values, j * AWC_TILE + i, vec_at(values, j * AWC_TILE + i) - shape[j] * excess);
    }
}

/* Halves a row of vectors, each value the larger of two neighbours. */
AWC_INLINE void fold_pairs(awc_vec *v, int count) {
    AWC_UNROLL
    for (int j = 0; j < count / 2; j++)
        v[j] = vec_max_magnitude(vec_even(v[2 * j], v[2 * j + 1]), vec_odd(v[2 * j], v[2 * j + 1]));
}

static double measure(double squares[AWC_SQUARES], awc_plane *const *planes, int count,
                      double scale) {
    awc_vec v[4 * ROW] = {{0}};
    for (int n = 0; n < count; n++) {
        AWC_UNROLL
        for (int j = 0; j < 4 * ROW; j++) {
            const int column = j / ROW * 4 * AWC_TILE + j % ROW * AWC_LANES;
            AWC_UNROLL
            for (int k = 0; k < 4; k++)
                v[j] = vec_max_magnitude(v[j], vec_abs(vec_at(planes[n], column + k * AWC_TILE)));
        }
    }
    fold_pairs(v, 4 * ROW);
    fold_pairs(v, 2 * ROW);
    awc_vec most = v[0];
    awc_real found[AWC_SQUARES];
    AWC_UNROLL
    for (int j = 0; j < ROW; j++) {
        vec_store(found + j * AWC_LANES, v[j]);
        most = vec_max_magnitude(most, v[j]);
    }
    for (int s = 0; s < AWC_SQUARES; s++)
        squares[s] = scale * found[s];
    for (int lanes = AWC_LANES; lanes > 1; lanes /= 2)
        most = vec_max_magnitude(vec_even(most, most), vec_odd(most, most));
    return scale * most[0];
}

static void widen(double *restrict out, const awc_plane *plane, double scale) {
    for (int i = 0; i < AWC_BLOCK; i++)
        out[i] = scale * ((const awc_real *)plane)[i];
}

static void narrow(awc_plane *out, const double *restrict values, double scale) {
    for (int i = 0; i < AWC_BLOCK; i++)
        ((awc_real *)out)[i] = (awc_real)(scale * values[i]);
}

const struct awc_medium_kernels AWC_KERNEL_TABLE(awc_medium_kernels) = {
    .add = add,
    .add_product = add_product,
    .add_tensor = add_tensor,
    .conduct = conduct,
    .conduct_tensor = conduct_tensor,
    .stretch = stretch_z,
    .absorb = absorb,
    .clear = clear,
    .close_wall = {close_wall_x, close_wall_z},
    .project = {project_x, project_z},
    .measure = measure,
    .widen = widen,
    .narrow = narrow,
};

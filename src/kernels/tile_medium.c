/* The pointwise parts of a tile's update: PML, permittivity and conductivity. */
#include "kernels/tile.h"
#include "kernels/vector.h"

/* (1 - exp(-x)) / x from the (2, 2) Pade form of the exponential. It is of fourth order, exactly
 * reversible, stable for every x > 0, and has no pole for the splitting's backward steps to hit. */
AWC_INLINE awc_vec mean_decay(awc_vec x) {
    return 1 / (1 + x * (0.5 + x * (1.0 / 12)));
}

typedef struct stretch_weights {
    awc_vec pass, recall, keep, learn;
} stretch_weights;

/* For the points from `first` on along the PML's axis. */
AWC_INLINE stretch_weights weigh_stretch(const awc_stretch *pml, int first, double scale,
                                         double h) {
    const awc_vec sigma = vec_load(pml->sigma + first),
                  x = (sigma + vec_load(pml->alpha + first)) * h;
    const awc_vec mean = mean_decay(x), learn = sigma * h * mean;
    return (stretch_weights){scale * (1 - learn * (0.5 + x * (1.0 / 12))), scale * mean,
                             1 - x * mean, learn};
}

AWC_INLINE void stretch_vector(double *out, const double *base, const double *derivative,
                               awc_stretch pml, int at, stretch_weights w) {
    const awc_vec g = vec_load(derivative + at), psi = vec_load(pml.memory + at);
    __builtin_prefetch(pml.ahead + at);
    vec_store(out + at, vec_load(base + at) + w.pass * g - w.recall * psi);
    vec_store(pml.memory + at, w.keep * psi + w.learn * g);
}

static void stretch_x(double *out, const double *base, double scale, const double *derivative,
                      const awc_stretch *pml, double h) {
    const awc_stretch copy = *pml;
    for (int first = 0; first < AWC_TILE; first += AWC_LANES) {
        const stretch_weights w = weigh_stretch(pml, first, scale, h);
        for (int at = first; at < AWC_BLOCK; at += AWC_TILE)
            stretch_vector(out, base, derivative, copy, at, w);
    }
}

static void stretch_z(double *out, const double *base, double scale, const double *derivative,
                      const awc_stretch *pml, double h) {
    const awc_stretch copy = *pml;
    for (int first = 0; first < AWC_TILE; first += AWC_LANES) {
        const stretch_weights w = weigh_stretch(pml, first, scale, h);
        AWC_UNROLL
        for (int k = 0; k < AWC_LANES; k++) {
            const stretch_weights row = {vec_splat(w.pass[k]), vec_splat(w.recall[k]),
                                         vec_splat(w.keep[k]), vec_splat(w.learn[k])};
            for (int at = (first + k) * AWC_TILE; at < (first + k + 1) * AWC_TILE; at += AWC_LANES)
                stretch_vector(out, base, derivative, copy, at, row);
        }
    }
}

static void add(double *out, double scale, const double *a) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES)
        vec_store(out + i, vec_load(out + i) + scale * vec_load(a + i));
}

static void add_product(double *out, double scale, const double *a, const double *b) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES)
        vec_store(out + i, vec_load(out + i) + scale * vec_load(a + i) * vec_load(b + i));
}

static void add_tensor(double *const p[2], double h, double *const m[3], double *const rate[2]) {
    double *px = p[0], *pz = p[1];
    const double *xx = m[0], *xz = m[1], *zz = m[2], *rate_x = rate[0], *rate_z = rate[1];
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES) {
        const awc_vec x = h * vec_load(rate_x + i), z = h * vec_load(rate_z + i),
                      mixed = vec_load(xz + i);
        vec_store(px + i, vec_load(px + i) + vec_load(xx + i) * x + mixed * z);
        vec_store(pz + i, vec_load(pz + i) + vec_load(zz + i) * z + mixed * x);
    }
}

static void conduct(double *e, double h, const double *m, const double *rate,
                    const double *conductivity) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES) {
        const awc_vec gain = h * vec_load(m + i), sigma = vec_load(conductivity + i),
                      old = vec_load(e + i);
        vec_store(e + i,
                  old + mean_decay(gain * sigma) * gain * (vec_load(rate + i) - sigma * old));
    }
}

/* mean_decay of the 2 x 2 matrix X = h sigma M: a solve with A = 1 + X/2 + X^2/12. */
static void conduct_tensor(double *const e[2], double h, double *const m[3], double *const rate[2],
                           const double *conductivity) {
    for (int i = 0; i < AWC_BLOCK; i += AWC_LANES) {
        const awc_vec sigma = vec_load(conductivity + i), ex = vec_load(e[0] + i),
                      ez = vec_load(e[1] + i);
        const awc_vec xx = h * vec_load(m[0] + i), xz = h * vec_load(m[1] + i),
                      zz = h * vec_load(m[2] + i);
        const awc_vec gx = vec_load(rate[0] + i) - sigma * ex,
                      gz = vec_load(rate[1] + i) - sigma * ez;
        const awc_vec bx = xx * gx + xz * gz, bz = xz * gx + zz * gz;
        const awc_vec half = 0.5 * sigma, square = sigma * sigma * (1.0 / 12);
        const awc_vec axx = 1 + half * xx + square * (xx * xx + xz * xz);
        const awc_vec azz = 1 + half * zz + square * (zz * zz + xz * xz);
        const awc_vec axz = xz * (half + square * (xx + zz));
        const awc_vec inverse = 1 / (axx * azz - axz * axz);
        vec_store(e[0] + i, ex + (azz * bx - axz * bz) * inverse);
        vec_store(e[1] + i, ez + (axx * bz - axz * bx) * inverse);
    }
}

const struct awc_medium_kernels AWC_KERNEL_TABLE(awc_medium_kernels) = {
    .stretch = {stretch_x, stretch_z},
    .add = add,
    .add_product = add_product,
    .add_tensor = add_tensor,
    .conduct = conduct,
    .conduct_tensor = conduct_tensor,
};

#include "mesh/central.h"

/* (-1)^t binom(2N, N + t) / binom(2N, N), of which all these stencils are made. */
static double binomial_ratio(int order, int t) {
    double ratio = 1;
    for (int j = 1; j <= t; j++)
        ratio *= -(double)(order + 1 - j) / (order + j);
    return ratio;
}

/* binom(2N, N) / 4^N. */
static double middle_share(int order) {
    double share = 1;
    for (int j = 1; j <= order; j++)
        share *= (2.0 * j - 1) / (2 * j);
    return share;
}

awc_central awc_central_derivative(int order, int degree, double scale) {
    awc_central stencil = {.odd = degree == 1};
    for (int t = 1; t <= order; t++) {
        stencil.taps[t] = -scale * binomial_ratio(order, t) * (degree == 1 ? 1.0 : 2.0 / t) / t;
        stencil.taps[0] -= degree == 1 ? 0 : 2 * stencil.taps[t];
    }
    return stencil;
}

awc_central awc_central_roughness(int order, double scale) {
    awc_central stencil = {.odd = 0};
    for (int t = 0; t <= order; t++)
        stencil.taps[t] = scale * middle_share(order) * binomial_ratio(order, t);
    return stencil;
}

/* To leading order, the error of predicting a midpoint is this multiple of the difference. */
awc_central awc_central_detail(int order) {
    return awc_central_roughness(order, middle_share(order));
}

void awc_central_apply(const awc_mesh *mesh, const awc_central *stencil, int axis,
                       const double *padded, double keep, double *out) {
    const int64_t *strides = mesh->padding.strides;
    for (int k = 0; k < awc_mesh_planes(mesh); k++)
        mesh->kernels->central[mesh->order - 2](out + k * AWC_BLOCK, keep, padded + k * strides[2],
                                                strides[1], strides[axis], stencil);
}

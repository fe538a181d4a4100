#include "kernels/mesh.h"
#include "kernels/vector.h"

enum { CHUNK = 8 /* vectors that are summed at once */ };

AWC_INLINE void copy_rows(double *to, const int64_t strides[3], const double *from,
                          const int count[3], int width) {
    const int64_t row = strides[1], plane = strides[2];
    const int rows = count[1], planes = count[2];
    for (int k = 0; k < planes; k++)
        for (int j = 0; j < rows; j++) {
            double *target = to + k * plane + j * row;
            const double *source = from + k * AWC_BLOCK + j * AWC_TILE;
            if (width < AWC_LANES) {
                memcpy(target, source, (size_t)width * sizeof *to);
                continue;
            }
            AWC_UNROLL
            for (int i = 0; i < width; i += AWC_LANES)
                vec_store(target + i, vec_load(source + i));
        }
}

static void copy_box(double *to, const int64_t strides[3], const double *from, const int count[3]) {
    if (count[0] == AWC_TILE)
        copy_rows(to, strides, from, count, AWC_TILE);
    else if (count[0] == AWC_HALF)
        copy_rows(to, strides, from, count, AWC_HALF);
    else if (count[0] == 4)
        copy_rows(to, strides, from, count, 4);
    else
        for (int i = 0; i < count[0]; i++)
            copy_rows(to + i, strides, from + i, count, 1);
}

AWC_INLINE void central(double *out, double keep, const double *in, int64_t row, int64_t step,
                        const awc_central *given, int reach, int odd) {
    const awc_central stencil = *given;
    for (int j = 0; j < AWC_TILE; j++, in += row, out += AWC_TILE) {
        AWC_UNROLL
        for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
            awc_vec sum = odd ? vec_splat(0) : stencil.taps[0] * vec_load(in + i);
            AWC_UNROLL
            for (int t = 1; t <= reach; t++) {
                const awc_vec high = vec_load(in + i + t * step), low = vec_load(in + i - t * step);
                sum += stencil.taps[t] * (odd ? high - low : high + low);
            }
            vec_store(out + i, keep == 0 ? sum : sum + keep * vec_load(out + i));
        }
    }
}

static void combine(double *out, const double *const *in, const double *weights, int terms,
                    int length) {
    for (int at = 0; at < length; at += CHUNK * AWC_LANES) {
        awc_vec sum[CHUNK];
        AWC_UNROLL
        for (int c = 0; c < CHUNK; c++)
            sum[c] = weights[0] * vec_load(in[0] + at + c * AWC_LANES);
        for (int t = 1; t < terms; t++) {
            AWC_UNROLL
            for (int c = 0; c < CHUNK; c++)
                sum[c] += weights[t] * vec_load(in[t] + at + c * AWC_LANES);
        }
        AWC_UNROLL
        for (int c = 0; c < CHUNK; c++)
            vec_store(out + at + c * AWC_LANES, sum[c]);
    }
}

static void raise_most(double most[4][AWC_TILE], const double *plane, double scale) {
    for (int k = 0; k < 4; k++)
        for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
            awc_vec largest = vec_load(most[k] + i);
            AWC_UNROLL
            for (int j = 4 * k; j < 4 * k + 4; j++)
                largest =
                    vec_max_magnitude(largest, vec_abs(scale * vec_load(plane + j * AWC_TILE + i)));
            vec_store(most[k] + i, largest);
        }
}

static void add_rows(double *sums, const double *first, int64_t stride, const double *weights,
                     int count, int power) {
    for (int i = 0; i < AWC_WIDE_ROW; i += AWC_LANES) {
        awc_vec sum = vec_load(sums + i);
        for (int j = 0; j < count; j++) {
            const awc_vec v = vec_load(first + j * stride + i);
            sum += weights[j] * (power == 0 ? v : power == 1 ? vec_abs(v) : v * v);
        }
        vec_store(sums + i, sum);
    }
}

#define DEFINE_CENTRAL(reach)                                                                      \
    static void central_##reach(double *out, double keep, const double *in, int64_t row,           \
                                int64_t step, const awc_central *stencil) {                        \
        if (stencil->odd)                                                                          \
            central(out, keep, in, row, step, stencil, reach, 1);                                  \
        else                                                                                       \
            central(out, keep, in, row, step, stencil, reach, 0);                                  \
    }

DEFINE_CENTRAL(2)
DEFINE_CENTRAL(3)
DEFINE_CENTRAL(4)

const struct awc_mesh_kernels AWC_KERNEL_TABLE(awc_mesh_kernels) = {
    .copy_box = copy_box,
    .central = {central_2, central_3, central_4},
    .combine = combine,
    .raise = raise_most,
    .add_rows = add_rows,
};

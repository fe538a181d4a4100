#include "kernels/resample.h"
#include "kernels/vector.h"

enum { ROW = AWC_TILE / AWC_LANES };

static void multiply(double *out, const awc_sparse_matrix *matrix, const double *in, bool add) {
    const int64_t *start = matrix->start;
    const awc_matrix_entry *entries = matrix->entries;
    for (int64_t r = 0, rows = matrix->rows; r < rows; r++, out += AWC_TILE) {
        awc_vec sum[ROW];
        AWC_UNROLL
        for (int v = 0; v < ROW; v++)
            sum[v] = add ? vec_load(out + v * AWC_LANES) : vec_splat(0);
        for (int64_t e = start[r], end = start[r + 1]; e < end; e++) {
            const double *from = in + entries[e].column * AWC_TILE;
            AWC_UNROLL
            for (int v = 0; v < ROW; v++)
                sum[v] += entries[e].weight * vec_load(from + v * AWC_LANES);
        }
        AWC_UNROLL
        for (int v = 0; v < ROW; v++)
            vec_store(out + v * AWC_LANES, sum[v]);
    }
}

/* Each round of zips moves one bit of the row's number into the lane's. */
AWC_INLINE void transpose_square(double *out, const double *in, bool add) {
    awc_vec v[AWC_LANES], zipped[AWC_LANES];
    AWC_UNROLL
    for (int k = 0; k < AWC_LANES; k++)
        v[k] = vec_load(in + k * AWC_TILE);
    AWC_UNROLL
    for (int round = 1; round < AWC_LANES; round *= 2) {
        AWC_UNROLL
        for (int k = 0; k < AWC_LANES / 2; k++) {
            zipped[2 * k] = vec_zip_low(v[k], v[k + AWC_LANES / 2]);
            zipped[2 * k + 1] = vec_zip_high(v[k], v[k + AWC_LANES / 2]);
        }
        AWC_UNROLL
        for (int k = 0; k < AWC_LANES; k++)
            v[k] = zipped[k];
    }
    AWC_UNROLL
    for (int k = 0; k < AWC_LANES; k++)
        vec_store(out + k * AWC_TILE, add ? v[k] + vec_load(out + k * AWC_TILE) : v[k]);
}

static void transpose(double *out, const double *plane, bool add) {
    for (int k = 0; k < AWC_TILE; k += AWC_LANES)
        for (int i = 0; i < AWC_TILE; i += AWC_LANES)
            transpose_square(out + i * AWC_TILE + k, plane + k * AWC_TILE + i, add);
}

const struct awc_resample_kernels AWC_KERNEL_TABLE(awc_resample_kernels) = {multiply, transpose};

#include "kernels/fourier.h"
#include "kernels/vector.h"

/* With both parts, this many vectors make enough independent sums to keep the multipliers busy. */
enum { WIDEST = 4 };

AWC_INLINE void accumulate_vectors(double *sums, const double *samples, int64_t width, int rows,
                                   const double (*phasors)[2], int vectors) {
    awc_vec real[WIDEST], imaginary[WIDEST];
    AWC_UNROLL
    for (int v = 0; v < vectors; v++) {
        real[v] = vec_load(sums + v * AWC_LANES);
        imaginary[v] = vec_load(sums + width + v * AWC_LANES);
    }
    for (int row = 0; row < rows; row++) {
        AWC_UNROLL
        for (int v = 0; v < vectors; v++) {
            const awc_vec sample = vec_load(samples + row * width + v * AWC_LANES);
            real[v] += phasors[row][0] * sample;
            imaginary[v] += phasors[row][1] * sample;
        }
    }
    AWC_UNROLL
    for (int v = 0; v < vectors; v++) {
        vec_store(sums + v * AWC_LANES, real[v]);
        vec_store(sums + width + v * AWC_LANES, imaginary[v]);
    }
}

static void accumulate(double *sums, const double *samples, int64_t width, int rows,
                       const double (*phasors)[2]) {
    int64_t i = 0;
    for (; i + WIDEST * AWC_LANES <= width; i += WIDEST * AWC_LANES)
        accumulate_vectors(sums + i, samples + i, width, rows, phasors, WIDEST);
    for (; i < width; i += AWC_LANES)
        accumulate_vectors(sums + i, samples + i, width, rows, phasors, 1);
}

const struct awc_fourier_kernels AWC_KERNEL_TABLE(awc_fourier_kernels) = {accumulate};

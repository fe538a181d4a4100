#include "kernels/points.h"
#include "kernels/vector.h"

static void stretch(int64_t count, double length, double shift, const double *absorption,
                    double *memory, double *slope) {
    const double half = length / 2;
    for (int64_t i = 0; i < count; i += AWC_LANES) {
        const awc_vec sigma = vec_load(absorption + i), old = vec_load(memory + i);
        const awc_vec g = vec_load(slope + i);
        const awc_vec midway = (old + half * g) / (1 + half * (sigma + shift));
        vec_store(memory + i, 2 * midway - old);
        vec_store(slope + i, g - sigma * midway);
    }
}

static void advance(int64_t count, double scale, const double *factor, const double *slope,
                    double *field) {
    for (int64_t i = 0; i < count; i += AWC_LANES) {
        const awc_vec gain = factor ? scale * vec_load(factor + i) : vec_splat(scale);
        vec_store(field + i, vec_load(field + i) + gain * vec_load(slope + i));
    }
}

static double peak(int64_t count, const double *field) {
    awc_vec largest = {0};
    for (int64_t i = 0; i < count; i += AWC_LANES)
        largest = vec_max_magnitude(largest, vec_abs(vec_load(field + i)));
    awc_vec all = largest;
    for (int lane = 1; lane < AWC_LANES; lane++)
        all = vec_max_magnitude(all, vec_splat(largest[lane]));
    return all[0];
}

const struct awc_point_kernels AWC_KERNEL_TABLE(awc_point_kernels) = {stretch, advance, peak};

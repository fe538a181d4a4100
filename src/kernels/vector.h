/* The vector type of the instruction set that a kernel file is being compiled for. */
#ifndef AWC_KERNELS_VECTOR_H
#define AWC_KERNELS_VECTOR_H

#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define AWC_LANES 8
#elif defined(__AVX2__)
#define AWC_LANES 4
#else
#define AWC_LANES 2
#endif

typedef double awc_vec __attribute__((vector_size(8 * AWC_LANES)));
typedef int64_t awc_ivec __attribute__((vector_size(8 * AWC_LANES)));

#define AWC_INLINE static inline __attribute__((always_inline))
#ifndef AWC_UNROLL
/* Given a count, Clang unrolls before it inlines, and the loop's bounds never become constants. */
#if defined(__clang__)
#define AWC_UNROLL _Pragma("clang loop unroll(full)")
#else
#define AWC_UNROLL _Pragma("GCC unroll 32")
#endif
#endif

/* The name of this variant's copy of a kernel table; dispatch.h picks among them. */
#define AWC_PASTE_(name, variant) name##_##variant
#define AWC_PASTE(name, variant) AWC_PASTE_(name, variant)
#define AWC_KERNEL_TABLE(name) AWC_PASTE(name, AWC_VARIANT)

#if AWC_LANES == 8
#define AWC_LANE_LIST(f, k) f(0, k), f(1, k), f(2, k), f(3, k), f(4, k), f(5, k), f(6, k), f(7, k)
#elif AWC_LANES == 4
#define AWC_LANE_LIST(f, k) f(0, k), f(1, k), f(2, k), f(3, k)
#else
#define AWC_LANE_LIST(f, k) f(0, k), f(1, k)
#endif

/* Lane i of the result is lane f(i, k) of a followed by b. */
#if defined(__clang__)
#define AWC_SHUFFLE(a, b, f, k) __builtin_shufflevector(a, b, AWC_LANE_LIST(f, k))
#else
#define AWC_SHUFFLE(a, b, f, k) __builtin_shuffle(a, b, (awc_ivec){AWC_LANE_LIST(f, k)})
#endif
#define AWC_LANE_SHIFT(i, k) (((i) + (k)) % (2 * AWC_LANES))
#define AWC_LANE_PICK(i, k) (2 * (i) + (k))
#define AWC_LANE_ZIP(i, k) ((i) / 2 + (i) % 2 * AWC_LANES + (k)*AWC_LANES / 2)

/* GCC does not find this instruction by itself, and its general shuffle takes a third longer. */
#if AWC_LANES == 8
#define AWC_SHIFT(a, b, k) ((awc_vec)_mm512_alignr_epi64((__m512i)(b), (__m512i)(a), k))
#else
#define AWC_SHIFT(a, b, k) AWC_SHUFFLE(a, b, AWC_LANE_SHIFT, k)
#endif

/* Loads and stores work at any alignment. */
AWC_INLINE awc_vec vec_load(const double *from) {
    awc_vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

AWC_INLINE void vec_store(double *to, awc_vec v) {
    memcpy(to, &v, sizeof v);
}

AWC_INLINE awc_vec vec_splat(double x) {
    return x - (awc_vec){0};
}

AWC_INLINE awc_vec vec_abs(awc_vec v) {
    return (awc_vec)((awc_ivec)v & INT64_MAX);
}

/* The larger of two magnitudes. Comparing their bits ranks NaN highest, so it is never lost. */
AWC_INLINE awc_vec vec_max_magnitude(awc_vec a, awc_vec b) {
    const awc_ivec larger = (awc_ivec)a > (awc_ivec)b;
    return (awc_vec)(((awc_ivec)a & larger) | ((awc_ivec)b & ~larger));
}

/* The vector that starts k lanes into a and runs on into b, for a constant k below AWC_LANES. */
AWC_INLINE awc_vec vec_shift(awc_vec a, awc_vec b, int k) {
    switch (k) {
    case 1:
        return AWC_SHIFT(a, b, 1);
    case 2:
        return AWC_SHIFT(a, b, 2);
    case 3:
        return AWC_SHIFT(a, b, 3);
    case 4:
        return AWC_SHIFT(a, b, 4);
    case 5:
        return AWC_SHIFT(a, b, 5);
    case 6:
        return AWC_SHIFT(a, b, 6);
    case 7:
        return AWC_SHIFT(a, b, 7);
    default:
        return a;
    }
}

/* The vector that starts `at` doubles into v. */
AWC_INLINE awc_vec vec_window(const awc_vec *v, int at) {
    return at % AWC_LANES ? vec_shift(v[at / AWC_LANES], v[at / AWC_LANES + 1], at % AWC_LANES)
                          : v[at / AWC_LANES];
}

/* The even and the odd lanes of a followed by b. */
AWC_INLINE awc_vec vec_even(awc_vec a, awc_vec b) {
    return AWC_SHUFFLE(a, b, AWC_LANE_PICK, 0);
}

AWC_INLINE awc_vec vec_odd(awc_vec a, awc_vec b) {
    return AWC_SHUFFLE(a, b, AWC_LANE_PICK, 1);
}

/* The two halves of a0 b0 a1 b1 ... */
AWC_INLINE awc_vec vec_zip_low(awc_vec a, awc_vec b) {
    return AWC_SHUFFLE(a, b, AWC_LANE_ZIP, 0);
}

AWC_INLINE awc_vec vec_zip_high(awc_vec a, awc_vec b) {
    return AWC_SHUFFLE(a, b, AWC_LANE_ZIP, 1);
}

#endif

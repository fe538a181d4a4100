/* The vector type of the instruction set and precision that a kernel file is being compiled for. A
 * file may define AWC_MOST_LANES first. */
#ifndef AWC_KERNELS_VECTOR_H
#define AWC_KERNELS_VECTOR_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define AWC_REGISTER 64
#elif defined(__AVX2__)
#define AWC_REGISTER 32
#else
#define AWC_REGISTER 16
#endif

#ifdef AWC_SINGLE
typedef float awc_real;
typedef int32_t awc_real_bits;
#define AWC_REAL_SIZE 4
#define AWC_MAGNITUDE_BITS INT32_MAX
#else
typedef double awc_real;
typedef int64_t awc_real_bits;
#define AWC_REAL_SIZE 8
#define AWC_MAGNITUDE_BITS INT64_MAX
#endif

#if defined(AWC_MOST_LANES) && AWC_MOST_LANES < AWC_REGISTER / AWC_REAL_SIZE
#define AWC_LANES AWC_MOST_LANES
#else
#define AWC_LANES (AWC_REGISTER / AWC_REAL_SIZE)
#endif
#define AWC_VECTOR_SIZE (AWC_LANES * AWC_REAL_SIZE)

typedef awc_real awc_vec __attribute__((vector_size(AWC_VECTOR_SIZE)));
typedef awc_real_bits awc_ivec __attribute__((vector_size(AWC_VECTOR_SIZE)));

#define AWC_INLINE static inline __attribute__((always_inline))
#ifndef AWC_UNROLL
/* Given a count, Clang unrolls before it inlines, and the loop's bounds never become constants. */
#if defined(__clang__)
#define AWC_UNROLL _Pragma("clang loop unroll(full)")
#else
#define AWC_UNROLL _Pragma("GCC unroll 32")
#endif
#endif
/* For a loop whose body is long enough already. */
#define AWC_KEEP_LOOP _Pragma("GCC unroll 1")

/* The name of this variant's copy of a kernel table; dispatch.h picks among them. */
#define AWC_PASTE_(name, variant) name##_##variant
#define AWC_PASTE(name, variant) AWC_PASTE_(name, variant)
#define AWC_KERNEL_TABLE(name) AWC_PASTE(name, AWC_VARIANT)

#define AWC_FOUR_LANES(f, k, i) f(i, k), f((i) + 1, k), f((i) + 2, k), f((i) + 3, k)
#define AWC_EIGHT_LANES(f, k, i) AWC_FOUR_LANES(f, k, i), AWC_FOUR_LANES(f, k, (i) + 4)
#if AWC_LANES == 16
#define AWC_LANE_LIST(f, k) AWC_EIGHT_LANES(f, k, 0), AWC_EIGHT_LANES(f, k, 8)
#elif AWC_LANES == 8
#define AWC_LANE_LIST(f, k) AWC_EIGHT_LANES(f, k, 0)
#elif AWC_LANES == 4
#define AWC_LANE_LIST(f, k) AWC_FOUR_LANES(f, k, 0)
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
#define AWC_LANE_BIT(i, k) (1 << (i))

/* GCC does not find these instructions by itself, and its general shuffle takes a third longer. */
#if AWC_VECTOR_SIZE == 64
#define AWC_SHIFT(a, b, k)                                                                         \
    ((awc_vec)_mm512_alignr_epi32((__m512i)(b), (__m512i)(a), (k)*AWC_REAL_SIZE / 4 % 16))
#elif AWC_REGISTER == 64
#define AWC_SHIFT(a, b, k)                                                                         \
    ((awc_vec)_mm256_alignr_epi32((__m256i)(b), (__m256i)(a), (k)*AWC_REAL_SIZE / 4 % 8))
#else
#define AWC_SHIFT(a, b, k) AWC_SHUFFLE(a, b, AWC_LANE_SHIFT, k)
#endif

/* Loads and stores work at any alignment. */
AWC_INLINE awc_vec vec_load(const awc_real *from) {
    awc_vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

AWC_INLINE void vec_store(awc_real *to, awc_vec v) {
    memcpy(to, &v, sizeof v);
}

/* The same from value number `at` on, in a plane or row. */
AWC_INLINE awc_vec vec_at(const void *values, ptrdiff_t at) {
    return vec_load((const awc_real *)values + at);
}

AWC_INLINE void vec_put(void *values, ptrdiff_t at, awc_vec v) {
    vec_store((awc_real *)values + at, v);
}

AWC_INLINE awc_vec vec_splat(awc_real x) {
    return x - (awc_vec){0};
}

AWC_INLINE awc_vec vec_abs(awc_vec v) {
    return (awc_vec)((awc_ivec)v & AWC_MAGNITUDE_BITS);
}

/* The larger of two magnitudes. Comparing their bits ranks NaN highest, so it is never lost. */
AWC_INLINE awc_vec vec_max_magnitude(awc_vec a, awc_vec b) {
    const awc_ivec larger = (awc_ivec)a > (awc_ivec)b;
    return (awc_vec)(((awc_ivec)a & larger) | ((awc_ivec)b & ~larger));
}

/* Lanes of `yes` where the low bits are set, and of `no` elsewhere. */
AWC_INLINE awc_vec vec_choose(uint64_t bits, awc_vec yes, awc_vec no) {
#if AWC_LANES == 16
    return _mm512_mask_blend_ps((__mmask16)bits, no, yes);
#elif AWC_VECTOR_SIZE == 64
    return _mm512_mask_blend_pd((__mmask8)bits, no, yes);
#else
    const awc_ivec set = ((awc_ivec){AWC_LANE_LIST(AWC_LANE_BIT, 0)} & (awc_real_bits)bits) != 0;
    return (awc_vec)(((awc_ivec)yes & set) | ((awc_ivec)no & ~set));
#endif
}

#define AWC_SHIFT_CASE(k, unused)                                                                  \
    case k:                                                                                        \
        return AWC_SHIFT(a, b, k);
#define AWC_SHIFT_CASES(k) AWC_SHIFT_CASE(k, 0) AWC_SHIFT_CASE((k) + 1, 0)

/* The vector that starts k lanes into a and runs on into b, for a constant k below AWC_LANES. */
AWC_INLINE awc_vec vec_shift(awc_vec a, awc_vec b, int k) {
    switch (k) {
        AWC_SHIFT_CASE(1, 0)
#if AWC_LANES > 2
        AWC_SHIFT_CASES(2)
#endif
#if AWC_LANES > 4
        AWC_SHIFT_CASES(4)
        AWC_SHIFT_CASES(6)
#endif
#if AWC_LANES > 8
        AWC_SHIFT_CASES(8)
        AWC_SHIFT_CASES(10)
        AWC_SHIFT_CASES(12)
        AWC_SHIFT_CASES(14)
#endif
    default:
        return a;
    }
}

/* The vector that starts `at` values into v. */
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

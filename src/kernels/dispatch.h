/* Declares the per-instruction-set copies of a kernel table, and name_for(isa) to pick one. */
#ifndef AWC_KERNELS_DISPATCH_H
#define AWC_KERNELS_DISPATCH_H

#include "awc/core.h"

#if defined(__x86_64__)
#define AWC_DECLARE_KERNELS(name)                                                                  \
    extern const struct name name##_baseline, name##_avx2, name##_avx512;                          \
    static inline const struct name *name##_for(awc_isa isa) {                                     \
        return isa == AWC_ISA_AVX512 ? &name##_avx512                                              \
               : isa == AWC_ISA_AVX2 ? &name##_avx2                                                \
                                     : &name##_baseline;                                           \
    }
#else
#define AWC_DECLARE_KERNELS(name)                                                                  \
    extern const struct name name##_baseline;                                                      \
    static inline const struct name *name##_for(awc_isa isa) {                                     \
        (void)isa;                                                                                 \
        return &name##_baseline;                                                                   \
    }
#endif

#endif

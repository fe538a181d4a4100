/* Declares the per-instruction-set copies of a kernel table, and name_for(isa) to pick one. */
#ifndef AWC_KERNELS_DISPATCH_H
#define AWC_KERNELS_DISPATCH_H

#include "awc/core.h"

#include <stdbool.h>

#if defined(__x86_64__)
#define AWC_DECLARE_COPIES(type, name)                                                             \
    extern const struct type name##_baseline, name##_avx2, name##_avx512;                          \
    static inline const struct type *name##_for(awc_isa isa) {                                     \
        return isa == AWC_ISA_AVX512 ? &name##_avx512                                              \
               : isa == AWC_ISA_AVX2 ? &name##_avx2                                                \
                                     : &name##_baseline;                                           \
    }
#else
#define AWC_DECLARE_COPIES(type, name)                                                             \
    extern const struct type name##_baseline;                                                      \
    static inline const struct type *name##_for(awc_isa isa) {                                     \
        (void)isa;                                                                                 \
        return &name##_baseline;                                                                   \
    }
#endif

#define AWC_DECLARE_KERNELS(name) AWC_DECLARE_COPIES(name, name)

/* For a table that is compiled for floats as well, name_in(isa, single) picks one. */
#define AWC_DECLARE_KERNELS_IN_BOTH_PRECISIONS(name)                                               \
    AWC_DECLARE_COPIES(name, name)                                                                 \
    AWC_DECLARE_COPIES(name, name##_single)                                                        \
    static inline const struct name *name##_in(awc_isa isa, bool single) {                         \
        return single ? name##_single_for(isa) : name##_for(isa);                                  \
    }

#endif

/* The processor's floating-point control register: rounding, subnormals and traps. */
#ifndef AWC_CORE_FP_MODE_H
#define AWC_CORE_FP_MODE_H

#include <stdbool.h>
#include <stdint.h>

#if defined(__x86_64__)

#define AWC_FP_FLUSH 0x8040U /* FTZ and DAZ */
static inline uint64_t awc_fp_get_mode(void) {
    return __builtin_ia32_stmxcsr();
}
static inline void awc_fp_set_mode(uint64_t mode) {
    __builtin_ia32_ldmxcsr((unsigned)mode);
}
static inline bool awc_fp_may_trap(void) {
    const uint64_t exception_masks = 0x1F80U;
    return (awc_fp_get_mode() & exception_masks) != exception_masks;
}

#elif defined(__aarch64__)

#define AWC_FP_FLUSH (1U << 24) /* FZ */
static inline uint64_t awc_fp_get_mode(void) {
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
static inline void awc_fp_set_mode(uint64_t mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
static inline bool awc_fp_may_trap(void) {
    const uint64_t trap_enables = 0x9F00U;
    return (awc_fp_get_mode() & trap_enables) != 0;
}

#else

#define AWC_FP_FLUSH 0U
static inline uint64_t awc_fp_get_mode(void) {
    return 0;
}
static inline void awc_fp_set_mode(uint64_t mode) {
    (void)mode;
}
static inline bool awc_fp_may_trap(void) {
    return true;
}

#endif

#endif

/* Keeping the caller's floating-point traps out of the library.
 *
 * The library counts on IEEE infinities and underflow, its vectors compute unused lanes, and LAPACK
 * and HDF5 probe the arithmetic by dividing by zero. So every public function that computes starts
 * with AWC_HOLD_TRAPS. With traps off, as is usual, that costs one read of a register. */
#ifndef AWC_CORE_TRAPS_H
#define AWC_CORE_TRAPS_H

#include "core/fp_mode.h"

#include <fenv.h>
#include <stddef.h>

/* Where this thread keeps the caller's environment while traps are held, or NULL. It is defined
 * here, and weak, because libawc-io needs one of its own. */
__attribute__((weak)) _Thread_local fenv_t *awc_held_environment;

static inline fenv_t *awc_traps_hold(fenv_t *hold) {
    if (!awc_fp_may_trap() || awc_held_environment)
        return NULL;
    (void)feholdexcept(hold);
    return awc_held_environment = hold;
}

/* The exceptions that were raised meanwhile are dropped, or they would trap now. */
static inline void awc_traps_release(fenv_t *const *hold) {
    if (*hold) {
        awc_held_environment = NULL;
        (void)fesetenv(*hold);
    }
}

/* Nothing traps from here to the end of the block. Clang's analyser does not run cleanup functions,
 * and would report a dangling pointer at every return. */
#ifdef __clang_analyzer__
#define AWC_HOLD_TRAPS (void)awc_traps_hold
#else
#define AWC_HOLD_TRAPS                                                                             \
    fenv_t hold_;                                                                                  \
    fenv_t *const held_ __attribute__((cleanup(awc_traps_release), unused)) = awc_traps_hold(&hold_)
#endif

/* Runs a statement that calls the caller's code, whose own faults should still trap. */
#define AWC_WITH_CALLERS_TRAPS(statement)                                                          \
    do {                                                                                           \
        fenv_t *const lifted_ = awc_held_environment;                                              \
        const uint64_t mode_ = lifted_ ? awc_fp_get_mode() : 0;                                    \
        awc_traps_release(&lifted_);                                                               \
        statement;                                                                                 \
        if (lifted_) {                                                                             \
            (void)feholdexcept(lifted_);                                                           \
            awc_fp_set_mode(mode_);                                                                \
            awc_held_environment = lifted_;                                                        \
        }                                                                                          \
    } while (0)

#endif

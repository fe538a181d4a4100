/* Decay over a step, for losses and the PML. */
#ifndef AWC_KERNELS_DECAY_H
#define AWC_KERNELS_DECAY_H

#include "kernels/tile.h"
#include "kernels/vector.h"

#define AWC_TWELFTH ((awc_real)(1.0 / 12))

/* (1 - exp(-x)) / x from the (2, 2) Pade form of the exponential. It is of fourth order, exactly
 * reversible, stable for every x > 0, and has no pole for the splitting's backward steps to hit. */
AWC_INLINE awc_vec mean_decay(awc_vec x) {
    return 1 / (1 + x * (0.5F + x * AWC_TWELFTH));
}

/* In a PML a sum g gives pass g - recall psi, and its memory becomes keep psi + learn g. */
typedef struct stretch {
    _Alignas(64) awc_real pass[AWC_TILE], recall[AWC_TILE], keep[AWC_TILE], learn[AWC_TILE];
} stretch;

AWC_INLINE void weigh_stretch(stretch *w, const awc_pml_rates *rates, awc_real gain, awc_real scale,
                              awc_real h) {
    for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
        const awc_vec sigma = vec_at(&rates->sigma, i), x = (sigma + vec_at(&rates->alpha, i)) * h;
        const awc_vec mean = mean_decay(x), learn = sigma * h * mean;
        const awc_vec out = scale * vec_at(&rates->squeeze, i);
        vec_store(w->pass + i, out * gain * (1 - learn * (0.5F + x * AWC_TWELFTH)));
        vec_store(w->recall + i, out * mean);
        vec_store(w->keep + i, 1 - x * mean);
        vec_store(w->learn + i, gain * learn);
    }
}

#endif

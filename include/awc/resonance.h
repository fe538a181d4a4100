/** @file
 * Frequencies and quality factors from a signal that rings down.
 */
#ifndef AWC_RESONANCE_H
#define AWC_RESONANCE_H

#include "awc/core.h"

AWC_BEGIN_DECLS

/** The term amplitude · exp(−π frequency t / quality) · cos(2π frequency t + phase) of a signal,
 * with t = 0 at its first sample. This struct will not grow. */
typedef struct awc_resonance {
    double frequency; /**< In cycles per unit of time. */
    /** Q. It is negative for a term that grows, and means little above 1 / (2 error). */
    double quality;
    double amplitude; /**< Above 0. */
    double phase;     /**< In radians, from −π to π. */
    /** An estimate of the relative error of the complex frequency. That of Q is 2 Q times it. */
    double error;
} awc_resonance;

/** Fits decaying sinusoids to a signal, and reports those in a band, by rising frequency.
 *
 * The signal should start after its sources have ended. Terms that cannot be told from noise, or
 * are weaker than about 1e-6 of the signal, are left out.
 *
 * @param context    Where working memory comes from, or NULL.
 * @param samples    The signal; finite.
 * @param count      How many samples there are; at least 16.
 * @param interval   The time between samples.
 * @param f_min,f_max The band: 0 ≤ f_min < f_max ≤ 1 / (2 interval).
 * @param resonances Receives the terms; the strongest, if there are more than `capacity`.
 * @param capacity   The length of `resonances`; at least 1.
 * @param found      Receives how many were written, which may be 0.
 * @return ::AWC_ERROR_UNSUPPORTED in a build without LAPACK. @anythread */
AWC_API awc_status awc_resonance_fit(const awc_context *context, const double *samples,
                                     int64_t count, double interval, double f_min, double f_max,
                                     awc_resonance *resonances, int64_t capacity, int64_t *found);

AWC_END_DECLS

#endif

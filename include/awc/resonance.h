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
 * are weaker than about 1e-6 of the signal, are left out. Two that are too close for the signal's
 * length and noise are reported as one, with their distance in its `error`.
 *
 * @param context       Where working memory comes from, or NULL.
 * @param samples       The signal; finite.
 * @param sample_count  At least 16.
 * @param interval      The time between samples.
 * @param min_frequency The band's lower end; at least 0.
 * @param max_frequency Its upper end; at most 1 / (2 interval).
 * @param resonances    Receives the terms; the strongest, if there are more than `capacity`.
 * @param capacity      The length of `resonances`; at least 1.
 * @param count         Receives how many were written, which may be 0.
 * @return ::AWC_ERROR_UNSUPPORTED in a build without LAPACK. @anythread */
AWC_API awc_status awc_resonance_fit(const awc_context *context, const double *samples,
                                     int64_t sample_count, double interval, double min_frequency,
                                     double max_frequency, awc_resonance *resonances,
                                     int64_t capacity, int64_t *count);

AWC_END_DECLS

#endif

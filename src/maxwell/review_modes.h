/* The warning that mode sources and mode amplitudes share. */
#ifndef AWC_MAXWELL_REVIEW_MODES_H
#define AWC_MAXWELL_REVIEW_MODES_H

#include "maxwell/span.h"
#include "maxwell/warnings.h"

/* A line launches or measures a mode's power too low by about the share that it misses. */
static inline void awc_review_tails(const awc_model *model, const char *what, const awc_span *line,
                                    int mode, double frequency, double tails) {
    if (tails > 1e-3)
        awc_warn(
            model, AWC_WARNING_MODE_TRUNCATED,
            "the %s from (%g, %g) to (%g, %g) misses %.2g %% of the power of mode %d at "
            "frequency %g, which lies past its ends; lengthen it, and widen the domain if need be",
            what, line->at[0][0], line->at[0][1], line->at[1][0], line->at[1][1], 100 * tails, mode,
            frequency);
}

#endif

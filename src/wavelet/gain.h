/* How much the far end of a one-sided axis magnifies the error of a dropped detail.
 *
 * Unless the size is m 2^levels + 1, the last point of some grids is extrapolated, and an error on
 * a coarse grid grows with each of them: a hundredfold is usual, and axes multiply. A detail's
 * threshold is therefore divided by its gain, which is 1 everywhere else. The coefficients
 * themselves stay as they are, since programs store them. */
#ifndef AWC_WAVELET_GAIN_H
#define AWC_WAVELET_GAIN_H

#include "wavelet/plan.h"

#include <stdbool.h>

/* So many points at the end of each grid bear on the extrapolated ones: those under the longest
 * prediction, and under the updates of its even points. */
enum { AWC_GAIN_POINTS = 2 * AWC_LINE_TAPS + 8 };

/* By axis, by the number of levels below the finest, and by the distance from the grid's end. */
typedef struct awc_gains {
    int64_t last[AWC_MAX_DIMENSION]; /* index on the finest grid */
    float gain[AWC_MAX_DIMENSION][AWC_MAX_LEVELS][AWC_GAIN_POINTS];
} awc_gains;

/* Returns false, and leaves `gains` unset, if they are all 1. */
bool awc_gains_find(const awc_wavelet *plan, awc_gains *gains);

/* One axis's factor in the gain of a detail that lies `shift` levels below the finest. */
static inline double awc_gain_along(const awc_gains *gains, int axis, int shift, int64_t index) {
    const int64_t distance = (gains->last[axis] >> shift) - (index >> shift);
    return distance < AWC_GAIN_POINTS ? gains->gain[axis][shift][distance] : 1;
}

/* The gain of any point, which is 1 for a coarse value. */
double awc_gain_at(const awc_gains *gains, int levels, const int64_t index[AWC_MAX_DIMENSION]);

#endif

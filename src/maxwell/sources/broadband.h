/* A mode source whose profile follows the frequency across a band. */
#ifndef AWC_MAXWELL_SOURCES_BROADBAND_H
#define AWC_MAXWELL_SOURCES_BROADBAND_H

#include "awc/source.h"

enum { AWC_MAX_PROFILES = 6 };

/* Splits a mode source with a Gaussian pulse into `count` that take their profiles at different
 * frequencies between `low` and `high`. A checkpoint's description does not record this. */
awc_status awc_source_broaden(awc_source *source, double low, double high, int count);

#endif

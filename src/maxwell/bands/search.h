/* The lowest bands of a crystal on one grid. */
#ifndef AWC_MAXWELL_BANDS_SEARCH_H
#define AWC_MAXWELL_BANDS_SEARCH_H

#include "maxwell/bands/cell.h"

enum { AWC_MOST_BANDS = 64 };

/* Raises the crystal's `top` and resolution if they lie too far above it. */
awc_status awc_search_bands(awc_crystal *crystal, int count, double *frequencies);

#endif

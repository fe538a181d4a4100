/* What the sources will emit, found from their waveforms before there is a grid. */
#ifndef AWC_MAXWELL_SOURCES_EMISSION_H
#define AWC_MAXWELL_SOURCES_EMISSION_H

#include "awc/maxwell.h"

/* All zero without sources. */
typedef struct awc_emission {
    double low, high; /* the frequencies at which spectra have fallen to a tenth of their peaks */
    double longest;   /* wavelength at which one has half of its peak */
    double duration;  /* of the briefest pulse: the peak of its spectrum over its own peak, twice */
    /* The weakest pulse over the strongest. Those that share the strongest's time and band only
     * shape its beam, and do not count. */
    double weakest;
    double strongest; /* the field that the strongest radiates, roughly */
} awc_emission;

/* Runs the callback waveforms. */
awc_status awc_find_emission(const awc_maxwell *maxwell, awc_emission *emission);

#endif

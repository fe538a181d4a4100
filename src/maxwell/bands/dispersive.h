/* The bands of a crystal of transparent, dispersive materials, on one grid. */
#ifndef AWC_MAXWELL_BANDS_DISPERSIVE_H
#define AWC_MAXWELL_BANDS_DISPERSIVE_H

#include "maxwell/bands/search.h"

typedef struct awc_dispersive_crystal {
    const awc_geometry *given;
    awc_geometry *frozen; /* a copy of constant materials; NULL if none is dispersive */
    double at;            /* the frequency whose permittivities it has */
    double window[2];     /* the range of that */
} awc_dispersive_crystal;

/* Freezes a crystal whose `top` is roughly known, and gives it the frozen geometry. `made->frozen`
 * is to be destroyed also after a failure. */
awc_status awc_crystal_freeze(awc_crystal *crystal, awc_dispersive_crystal *made);

/* As awc_search_bands(), to within `tolerance` of the grid's own. `guesses` may be NULL. */
awc_status awc_search_dispersive_bands(awc_crystal *crystal, awc_dispersive_crystal *materials,
                                       double tolerance, int count, const double *guesses,
                                       double *frequencies);

/* Warns of a band outside the window, or fails if nobody listens. */
awc_status awc_review_window(const awc_crystal *crystal, const awc_dispersive_crystal *materials,
                             double tolerance, int count, const double *frequencies);

#endif

/* The stencils of the full grid and the tiles, for unit spacing. */
#ifndef AWC_MAXWELL_STENCILS_H
#define AWC_MAXWELL_STENCILS_H

#include "kernels/tile.h"

#include <stdbool.h>

/* Tap AWC_MAX_REACH is the centre. The first index is the group that the derivative advances. */
typedef struct awc_stencils {
    double derivative[2][AWC_MAX_TAPS];
    /* [magnetic][group]: added to the rows nearest a conductor. */
    double wall[2][2][AWC_MAX_REACH][AWC_MAX_REACH + 1];
    double
        ripple[AWC_MAX_REACH + 1]; /* what an even u may not hold beside a conductor at a low end */
    double dissipation[AWC_MAX_TAPS]; /* which is 1 on the shortest wave */
    double detail[AWC_MAX_TAPS];      /* estimates the next level's details */
    double largest_symbol;            /* of the derivative */
} awc_stencils;

void awc_stencils_set(awc_stencils *stencils, int order, bool dual, bool te);

#endif

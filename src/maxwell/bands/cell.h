/* One run of a crystal's cell: a pulse rings it, and its field is then read at even intervals. */
#ifndef AWC_MAXWELL_BANDS_CELL_H
#define AWC_MAXWELL_BANDS_CELL_H

#include "maxwell/bands/watch.h"
#include "maxwell/simulation.h"

typedef struct awc_crystal {
    awc_context context;
    const awc_geometry *geometry;
    awc_watch watch;
    awc_polarization polarization;
    bool centred;
    double size[2], k[2]; /* the cell is centred on the origin */
    double resolution;
    double top; /* the frequency up to which the pulse is strong */
} awc_crystal;

/* Starts run `number`, whose pulse has places of its own. `crystal` outlives it. `*run` is to be
 * destroyed also after a failure. */
awc_status awc_cell_start(awc_crystal *crystal, int number, awc_maxwell **run);

/* Refuses what has no real bands, and a centred lattice that is none. */
awc_status awc_cell_check(const awc_crystal *crystal, const awc_maxwell *run);

/* The steps between readings. */
int64_t awc_cell_interval(const awc_crystal *crystal, const awc_maxwell *run);

/* How many doubles a reading has, as pairs of real and imaginary parts. */
int64_t awc_cell_length(const awc_crystal *crystal, const awc_maxwell *run);

/* Runs on to the next reading, and adds that to `values`. It is u times the root of its weight in
 * the energy, so that the stepping is Hermitian in it. */
awc_status awc_cell_read(const awc_crystal *crystal, awc_maxwell *run, double *values);

#endif

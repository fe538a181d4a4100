/* One subgrid: a full grid that is finer by a whole factor, and takes steps of its own.
 *
 * It takes an odd number of steps to each of the main grid's, so its p meets the main grid's in the
 * middle, as its u does at the ends. The coupling acts at those instants alone, as kicks. That
 * keeps a step symmetric in time, and what it excites is too smooth to resonate with the kicks. */
#ifndef AWC_MAXWELL_SUBGRIDS_SUBGRID_H
#define AWC_MAXWELL_SUBGRIDS_SUBGRID_H

#include "core/archive.h"
#include "maxwell/subgrids/coupling.h"

typedef struct awc_subgrid {
    awc_extent extent;
    awc_model model;
    awc_tiles *grid;
    awc_coupler coupler;
    int64_t first[2]; /* its point 0, in its cells from the main grid's */
    int64_t steps;    /* to one of the main grid's */
    double share;     /* of the main grid's lengths, that each of its sweeps takes */

    int64_t dark_looks; /* in a row; after a few it sleeps, and the main grid holds the field */
    double *lagging[2]; /* its p at the instant of the main grid's, which monitors expect */
    bool held, closed;  /* `closed`: p has caught up with u */
} awc_subgrid;

/* `subgrid` is zeroed, and must not move. Release it also after a failure. */
awc_status awc_subgrid_set_up(awc_subgrid *subgrid, const awc_extent *extent, awc_tiles *main_grid,
                              awc_archive *archive);
void awc_subgrid_release(awc_subgrid *subgrid);
awc_status awc_subgrid_save(awc_subgrid *subgrid, awc_archive *archive);

bool awc_subgrid_is_awake(const awc_subgrid *subgrid);

/* Wakes it as a wave comes near, and puts it to sleep once that has left. */
void awc_subgrid_look(awc_subgrid *subgrid);

/* These come before and after the main grid's stage of the same lengths. */
void awc_subgrid_begin_stage(awc_subgrid *subgrid, double length_p);
void awc_subgrid_end_stage(awc_subgrid *subgrid, double length_p, double length_u);

/* Comes before the main grid's sweep of p that closes a step. */
void awc_subgrid_close(awc_subgrid *subgrid, double length);

/* Turns the main grid's value at a position, in its cells, into the field's. */
double awc_subgrid_blend(const awc_subgrid *subgrid, int field, const double position[2],
                         double value);

#endif

/* The poles of a tile, all of them in one pass over its points. awc_patch has the equations. */
#ifndef AWC_KERNELS_POLES_H
#define AWC_KERNELS_POLES_H

#include "kernels/tile.h"

enum { AWC_TILE_POLES = 64 };

/* One pole. Its current and charge are per unit strength, one for each component of E. */
typedef struct awc_pole_blocks {
    awc_plane *current[2],
        *charge[2]; /* a Drude pole may lack charges, and a Debye pole currents */
    const awc_plane *strength;
    const awc_plane *coupling, *screening; /* of its group, on a tile with an edge in TE */
    double omega, gamma;
} awc_pole_blocks;

/* A tile's Debye poles, or its others. Those of a group follow each other. */
typedef struct awc_pole_set {
    int components, count;
    int rows;                            /* that need to advance */
    bool uniform;                        /* every point has the strengths of the first */
    const awc_plane *normal[3], *across; /* NULL unless the tile has an edge in TE */
    awc_pole_blocks poles[AWC_TILE_POLES];
} awc_pole_set;

/* A component's loss at (i, k) is weight[.][0] sigma[0][i] + weight[.][1] sigma[1][k]. */
typedef struct awc_pole_pml {
    const awc_pml_rates *rates; /* [axis] */
    double weight[2][2];        /* [component][axis] */
} awc_pole_pml;

/* What Debye poles keep from the start of an update of E to its end. */
typedef struct awc_relaxation {
    awc_plane inverse[3], before[2];
} awc_relaxation;

/* Where the currents go: out -= scale M currents, with M as in awc_update. */
typedef struct awc_current_sink {
    awc_plane *const *out;
    double scale;
    awc_plane *const *inverse;
} awc_current_sink;

/* Each advances by a time h. */
struct awc_pole_kernels {
    /* d(charge)/dt = current, which also goes to the sink. */
    void (*charges)(const awc_pole_set *set, double h, const awc_current_sink *sink);

    /* d(current)/dt = local field - omega^2 charge - (gamma + the PML's loss) current. `pml` is
     * NULL outside one, and in TM. */
    void (*currents)(const awc_pole_set *set, double h, awc_plane *const e[2],
                     const awc_pole_pml *pml);

    /* d(charge)/dt = gamma (e - charge) by the trapezoidal rule, which no rate makes unstable. The
     * first changes `rate`, and sets the inverse permittivity to advance e with in place of
     * `inverse`. The second follows that. */
    void (*begin_relaxation)(const awc_pole_set *set, double h, awc_plane *const e[2],
                             awc_plane *const inverse[3], awc_plane *const rate[2],
                             awc_relaxation *kept);
    void (*end_relaxation)(const awc_pole_set *set, double h, awc_plane *const e[2],
                           const awc_relaxation *kept);
};

AWC_DECLARE_KERNELS_IN_BOTH_PRECISIONS(awc_pole_kernels)

#endif

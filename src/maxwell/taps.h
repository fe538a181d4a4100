/* Points beside an interface. There the grid holds the field of a smoothed material, and a point
 * wants that of the side which it is on. Its taps are other places, whose interpolated values times
 * their weights make up the difference. A current is spread with the same weights.
 *
 * In TE, the part of E along the normal n jumps. It is taken where the grid is clear of interfaces,
 * and carried to the point by Gauss's law, from the part along the tangent t, which is continuous:
 *
 *     eps En(0) = eps(s) En(s) + integral from 0 to s of eps dEt/dt.
 *
 * The grid also has false plasmons within a few cells of a metal, which a point current would drive
 * far more than its own wave. So there it is extrapolated from further out. */
#ifndef AWC_MAXWELL_TAPS_H
#define AWC_MAXWELL_TAPS_H

#include "geometry/interface.h"
#include "maxwell/simulation.h"

/* In cells: how far from an interface the grid has the field of one side, and how far a tap may
 * lie from its point. */
enum { AWC_CLEAR_CELLS = 5, AWC_LONGEST_WALK = 3 * AWC_CLEAR_CELLS };

/* What lies round a point, on a grid of some spacing. */
typedef struct awc_site {
    awc_search search;
    double point[2], spacing;
    awc_interface nearest;
    double walk;      /* along the normal, to where En is taken */
    double clearance; /* there */
} awc_site;

/* Returns whether an interface lies within `reach`, and then fills the site. */
bool awc_site_find(const awc_scene *scene, double omega, double spacing, const double point[2],
                   double reach, awc_site *site);

static inline bool awc_site_is_beside_metal(const awc_site *site) {
    return creal(site->nearest.other) < 0 && creal(site->nearest.own) > 0;
}

typedef struct awc_tap {
    int64_t point;                      /* the number of the one that it serves */
    double complex weights[AWC_FIELDS]; /* complex past a Bloch boundary */
} awc_tap;

/* Zero is an empty list. */
typedef struct awc_taps {
    awc_tap *taps;
    double (*positions)[2]; /* in finest cells */
    double *values;         /* room to work in */
    int64_t count, capacity[3];
} awc_taps;

typedef enum awc_point_kind {
    AWC_POINT_READ,
    AWC_POINT_OF_LINE, /* of a line source */
    AWC_POINT_SOURCE
} awc_point_kind;

/* How much finer than the main grid a point sees. A current is spread on that also in a subgrid. */
double awc_point_fineness(const awc_model *model, awc_point_kind kind, const double point[2]);

/* Whether points get taps at all. */
bool awc_has_taps(const awc_maxwell *maxwell);

/* Adds those of a field at a point in the caller's coordinates, which may be none. */
awc_status awc_taps_add(const awc_maxwell *maxwell, awc_point_kind kind, int field,
                        const double point[2], int64_t number, awc_taps *taps);

/* Adds `factor` times the taps' real or imaginary part to the values of their points. */
awc_status awc_taps_read(const awc_maxwell *maxwell, const awc_taps *taps, bool imaginary,
                         double factor, double *values);

void awc_taps_release(const awc_context *context, awc_taps *taps);

#endif

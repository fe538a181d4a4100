/* A scene's dispersive media, prepared for the band of a simulation.
 *
 * Material libraries give silicon as eps = 1 plus a strong pole in the ultraviolet. Poles can only
 * be averaged with positive weights, so that would forgo the smoothing kernel. Instead the kernel
 * smooths a *reference* permittivity, the medium's own at the centre of the band, and mixture.c
 * then takes the poles' part out of the result again. */
#ifndef AWC_GEOMETRY_DISPERSION_H
#define AWC_GEOMETRY_DISPERSION_H

#include "geometry/scene.h"

#include <complex.h>

struct awc_layer;
struct awc_medium;

/* A term that was given with the pole `given` is stepped as `gain` times its strength on the pole
 * of the bounds, plus `offset` times its strength in the instantaneous permittivity. */
typedef struct awc_pole_fit {
    awc_pole given;
    double gain, offset;
    const struct awc_medium *owner; /* the only material that has it, or NULL if any may */
} awc_pole_fit;

/* One medium. All is 0 unless it has terms. */
typedef struct awc_dispersive {
    double instant;            /* the instantaneous permittivity */
    double unrelaxed;          /* the reference without the Debye terms */
    double reference;          /* what the kernel smooths */
    double inverse_static;     /* 1 / eps at rest, without the Debye terms */
    double complex relaxation; /* what those add at the centre of the band */
    double strength;           /* the sum of the other terms' magnitudes */
    int group;                 /* see awc_scene_bounds */
    bool metal;                /* its permittivity is negative somewhere in the band */
    bool indivisible; /* it is passive only while its terms and conductivity keep their ratios */
} awc_dispersive;

/* Sets the poles in the scene's bounds, and each layer's `dispersive`. */
awc_status awc_scene_survey_poles(awc_scene *scene);

/* Lowers the bound on the permittivity to what is left of it without the poles. */
void awc_scene_bound_instant(awc_scene *scene);

/* Adds a share of a layer's poles to a point of a patch of `rows` rows. */
void awc_patch_add_poles(const awc_scene *scene, const struct awc_layer *layer, double share,
                         int index, int rows, awc_patch *patch);

/* What awc_patch has for one point. */
typedef struct awc_patch_point {
    double inverse[2]; /* instantaneous, for the electric field along an edge and across it */
    double conductivity, across;
    double strength[AWC_MAX_POLES];
    awc_pole_edge edge;
} awc_patch_point;

/* Fills in all but `inverse`. Returns whether the point has a pole. */
bool awc_patch_read_point(const awc_patch *patch, bool tensor, int index, awc_patch_point *point);

/* For the electric field along the edge or across it, by the formulas of awc_patch. */
double complex awc_point_permittivity(const awc_scene_bounds *bounds, const awc_patch_point *point,
                                      bool across, double omega);

#endif

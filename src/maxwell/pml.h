/* The PML, which stretches an axis by s = kappa (1 + sigma / (alpha - i omega)). docs/method.md has
 * the profile and its reasons. Positions are in finest cells. */
#ifndef AWC_MAXWELL_PML_H
#define AWC_MAXWELL_PML_H

#include "geometry/fade.h"
#include "maxwell/model.h"

#include <complex.h>

/* A derivative g becomes (g - psi) / kappa, with d(psi)/dt = sigma (g - psi) - alpha psi. */
typedef struct awc_stretch {
    double kappa, sigma, alpha;
} awc_stretch;

awc_stretch awc_pml_stretch(const awc_model *model, int axis, double position);

/* s at an angular frequency. */
double complex awc_pml_factor(const awc_model *model, int axis, double position, double omega);

/* The integral of s from the domain's edge to the grid's end. */
double complex awc_pml_length(const awc_model *model, int axis, int side, double omega);

static inline bool awc_pml_absorbs(const awc_model *model, int axis, double position) {
    return awc_pml_stretch(model, axis, position).sigma > 0;
}

/* The largest sigma anywhere. */
double awc_pml_largest_rate(const awc_model *model);

/* What is left, back in the domain, of the most grazing wave that the PML is made for. */
double awc_pml_weight(const awc_axis *axis, double position);

/* The share of their strength that the poles of transparent materials keep. */
double awc_pml_dispersion(const awc_axis *axis, double position);

static inline int awc_axis_side(const awc_axis *axis, double position) {
    return axis->origin + position * axis->spacing > (axis->edge[0] + axis->edge[1]) / 2;
}

/* What the waves of a simulation ask of its PML. */
typedef struct awc_pml_needs {
    double centre, lowest; /* angular frequencies; 0 if they are not known */
    double error;          /* that the caller allows, or 0 */
    bool fades[2][2];      /* [axis][side]: the edge of a transparent dispersive material leaves */
} awc_pml_needs;

/* Sets the profiles of a grid that is laid out. */
void awc_pml_design(awc_model *model, const awc_pml_needs *needs);

/* What runs through the PML on a side. `scene` is that of the model's grid. */
awc_dispersive_edge awc_pml_crossing(const awc_model *model, const awc_scene *scene, int axis,
                                     int side, double omega);

/* Marks the sides where poles need no damping, once the model has its scene. */
void awc_pml_spare_poles(awc_model *model);

#endif

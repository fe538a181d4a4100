/* The sources of the adjoint run: point currents, each with a given transform at each frequency.
 *
 * With exp(-i omega t), the equations of model.h read S (u, p) = (f_u, -f_p), and S is symmetric in
 * the measure that the PML stretches. So if dJ = Re(g . dx) for the fields x, the adjoint field is
 * driven by g_u and by -g_p, over that stretch. Between Bloch boundaries it has the opposite wave
 * vector. */
#ifndef AWC_ADJOINT_CURRENTS_H
#define AWC_ADJOINT_CURRENTS_H

#include "maxwell/simulation.h"

#include <complex.h>

typedef struct awc_currents {
    int64_t count;          /* of the frequencies that have derivatives */
    double *frequencies;    /* rising */
    double *omegas;         /* as stepped */
    double *importance;     /* each one's part in the gradient, roughly, the largest being 1 */
    double complex *scales; /* from the transforms of the run to the adjoint field */
    int64_t first[AWC_FIELDS + 1]; /* the points of each field; the last is their number */
    double (*positions)[2];
    double complex *strengths; /* [frequency][point] */
} awc_currents;

/* Collects the monitors' derivatives. Release them also after a failure. */
awc_status awc_currents_collect(const awc_maxwell *maxwell, awc_currents *currents);
void awc_currents_release(const awc_context *context, awc_currents *currents);

/* The PML's stretch of the area at a position in finest cells. */
double complex awc_area_stretch(const awc_model *model, const double position[2], double frequency);

/* pulse.c */
typedef struct awc_adjoint_pulse {
    double duration;
    double gain; /* how much stronger it is than a plain pulse with the same transforms */
} awc_adjoint_pulse;

/* Turns the strengths into the coefficients of one signal for each frequency, and sets the scales.
 * The run will end at `fraction` of its peak energy. */
awc_status awc_pulse_fit(const awc_maxwell *maxwell, double fraction, awc_currents *currents,
                         awc_adjoint_pulse *pulse);
/* Makes the fitted currents the one source of `adjoint`. They must outlive it. */
awc_status awc_pulse_start(awc_maxwell *adjoint, const awc_currents *currents, double duration);

#endif

/* Guided waves in a stack of uniform films, whose first and last go on for ever.
 * Lengths are multiplied by omega, so that u'' = (n_eff^2 - epsilon) u in each film. Both u and
 * the flux u' / mass are continuous, where the mass is 1 in TM and epsilon in TE. */
#ifndef AWC_ANALYSIS_STACK_H
#define AWC_ANALYSIS_STACK_H

#include <stdbool.h>
#include <stdint.h>

/* The field is exp(log_scale) (u, flux), since thick barriers would overflow a double. */
typedef struct awc_wave {
    double u, flux, log_scale;
} awc_wave;

typedef struct awc_film {
    double start, permittivity, mass;
    double width;  /* as waves cross it: its thickness, or less in a barrier */
    awc_wave wave; /* at `start` */
} awc_film;

typedef struct awc_stack {
    awc_film *films; /* and one more, whose `start` and `wave` close the last */
    int64_t count;
    double index_squared; /* of the traced wave, which may be 1e-5 off the mode's own */
} awc_stack;

/* The effective index of a mode, or 0 if it is not guided. It readies the stack for tracing that
 * mode, and the films must be filled in afresh before another is sought. */
double awc_stack_find_mode(awc_stack *stack, int mode);

/* Fills in the mode's waves, and returns the integral of u^2 / mass. */
double awc_stack_trace(awc_stack *stack);

/* The size of the same integral past both ends. */
double awc_stack_tails(const awc_stack *stack);

/* The traced u at s, which lies in the film or past an end of the stack. */
double awc_stack_field(const awc_stack *stack, int64_t film, double s);

#endif

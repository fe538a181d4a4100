/* An oblique plane wave in layers, at one frequency, as the grid itself would carry it. It obeys
 * the grid's stencils in the smoothed materials, so next to nothing leaks where a face cuts them.
 */
#ifndef AWC_MAXWELL_SOURCES_STACK_H
#define AWC_MAXWELL_SOURCES_STACK_H

#include "maxwell/sources/plane_wave.h"

/* The points of a grid line across the layers. */
typedef struct awc_stack {
    const awc_model *model;
    const awc_wave_box *box;
    int64_t first, count;
    double corner;                      /* where the entering wave is 1, as a grid index */
    struct awc_stack_point *points;     /* their materials */
    double complex *fields[AWC_FIELDS]; /* the latest solution */
    double complex *work;
} awc_stack;

/* `stack` is to be destroyed also after a failure. */
awc_status awc_stack_create(const awc_source *source, const awc_wave_box *box, awc_stack *stack);
void awc_stack_destroy(awc_stack *stack);

/* Sets `fields`. They are 0 if the grid cannot carry the entering wave. */
void awc_stack_solve(const awc_stack *stack, double omega);

#endif

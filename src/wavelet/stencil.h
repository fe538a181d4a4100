/* The one-dimensional stencils of the toolbox, with the boundary folded in. Dense and masked code
 * both take their weights from here. */
#ifndef AWC_WAVELET_STENCIL_H
#define AWC_WAVELET_STENCIL_H

#include "awc/wavelet.h"

enum {
    AWC_LINE_TAPS = 16,
    /* No stencil goes further than this many points of its line, the short way round if periodic.
     */
    AWC_LINE_REACH = 2 * AWC_LINE_TAPS - 1
};

/* The sum of weight[i] times the value at index[i]. The indices are distinct and on the line. */
typedef struct awc_stencil {
    int count;
    int64_t index[AWC_LINE_TAPS];
    double weight[AWC_LINE_TAPS];
} awc_stencil;

/* The points 0 to count - 1 along one axis of one grid. */
typedef struct awc_line {
    int64_t count;
    awc_boundary boundary;
    int order, lifting;
} awc_line;

typedef void (*awc_line_fn)(const awc_line *line, int64_t index, awc_stencil *stencil);

/* The prediction of an odd point from even ones. */
void awc_line_predict(const awc_line *line, int64_t index, awc_stencil *stencil);

/* What an even point gains from the details at odd ones. */
void awc_line_update(const awc_line *line, int64_t index, awc_stencil *stencil);

/* The derivative at any point, for a spacing of 1. */
void awc_line_derivative(const awc_line *line, int64_t index, awc_stencil *stencil);

/* The same for the second derivative. It reads no points but those and its own. */
void awc_line_second_derivative(const awc_line *line, int64_t index, awc_stencil *stencil);

/* The interpolant at a position from 0 to count - 1, or to count if periodic. */
void awc_line_interpolate(const awc_line *line, double position, awc_stencil *stencil);

#endif

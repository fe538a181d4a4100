/* Boxes and lines in the plane. */
#ifndef AWC_MAXWELL_SPAN_H
#define AWC_MAXWELL_SPAN_H

#include "analysis/mode.h"
#include "maxwell/model.h"

#include <math.h>

/* Two points, [low or from, high or to][axis]. */
typedef struct awc_span {
    double at[2][2];
} awc_span;

static inline double awc_span_length(const awc_span *line) {
    return hypot(line->at[1][0] - line->at[0][0], line->at[1][1] - line->at[0][1]);
}

static inline double awc_box_shorter_side(const awc_span *box) {
    return fmin(box->at[1][0] - box->at[0][0], box->at[1][1] - box->at[0][1]);
}

/* The unit vector to the right of a line. */
static inline void awc_span_normal(const awc_span *line, double normal[2]) {
    normal[0] = (line->at[1][1] - line->at[0][1]) / awc_span_length(line);
    normal[1] = (line->at[0][0] - line->at[1][0]) / awc_span_length(line);
}

/* The point a share of the way along a line. */
static inline void awc_span_along(const awc_span *line, double share, double point[2]) {
    for (int a = 0; a < 2; a++)
        point[a] = line->at[0][a] + (line->at[1][a] - line->at[0][a]) * share;
}

/* Point `number`, counted by rows, of a grid of points that spans a box. */
static inline void awc_span_point(const awc_span *box, const int64_t count[2], int64_t number,
                                  double point[2]) {
    const int64_t index[2] = {number % count[0], number / count[0]};
    for (int a = 0; a < 2; a++)
        point[a] = box->at[0][a] + (index[a] ? (box->at[1][a] - box->at[0][a]) * (double)index[a] /
                                                   (double)(count[a] - 1)
                                             : 0);
}

/* Turns points into finest cells from the origin; fails outside the grid, naming `what`. */
awc_status awc_locate(const awc_model *model, const char *what, const double point[2],
                      double position[2]);
awc_status awc_locate_span(const awc_model *model, const char *what, const awc_span *span,
                           awc_span *cells);

/* The wall on which an end of a line stands square, if any. */
awc_mode_end awc_span_wall(const awc_model *model, const awc_span *line, int end);

/* A mode solver for a line, which knows of the walls that the line ends on. */
awc_status awc_span_mode_solver(const awc_model *model, const awc_geometry *geometry,
                                const awc_span *line, awc_mode_solver **solver);

#endif

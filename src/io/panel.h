/* What is drawn inside a picture's panels. */
#ifndef AWC_IO_PANEL_H
#define AWC_IO_PANEL_H

#include "io/canvas.h"
#include "io/view.h"

/* A canvas whose corner pixels are centred on the corners of a box, with z running upwards. */
typedef struct awc_panel {
    awc_canvas canvas;
    const double *box;
} awc_panel;

static inline awc_spot awc_panel_locate(const awc_panel *panel, double x, double z) {
    const double *box = panel->box;
    return (awc_spot){(x - box[X0]) / (box[X1] - box[X0]) * (double)(panel->canvas.width - 1),
                      (box[Z1] - z) / (box[Z1] - box[Z0]) * (double)(panel->canvas.height - 1)};
}

/* The colour of a value on a scale from `low` to `high`. */
awc_colour awc_value_colour(double value, double low, double high);

awc_colour awc_level_colour(int level, int min_level, int max_level);

void awc_panel_draw_values(const awc_panel *panel, const awc_samples *samples, double low,
                           double high);

/* Draws the grid faintly over a field, or `alone` in the colours of its levels. */
awc_status awc_panel_draw_grid(const awc_panel *panel, awc_maxwell *maxwell, bool alone);

/* Outlines the jumps in ε on each of `count` panels of the same box. */
awc_status awc_panel_draw_geometry(const awc_panel *panels, int count, awc_maxwell *maxwell);

#endif

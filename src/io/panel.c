#include "io/panel.h"

#include <math.h>

enum { STOPS = 5, LEVEL_STOPS = 7 };

static const awc_colour reds[STOPS] = {
    {255, 255, 255}, {250, 200, 170}, {232, 124, 90}, {188, 44, 48}, {108, 6, 34}};
static const awc_colour blues[STOPS] = {
    {255, 255, 255}, {186, 218, 238}, {98, 164, 210}, {38, 104, 176}, {10, 46, 104}};
static const awc_colour heat[STOPS] = {
    {255, 255, 255}, {252, 214, 112}, {240, 128, 48}, {178, 36, 72}, {52, 12, 76}};
static const awc_colour levels[LEVEL_STOPS] = {{206, 210, 216}, {170, 206, 232}, {96, 160, 214},
                                               {60, 170, 140},  {242, 150, 30},  {200, 44, 60},
                                               {92, 24, 110}};
static const awc_colour not_a_number = {0, 200, 0}, black = {0, 0, 0};

static awc_colour ramp(const awc_colour *stops, int count, double share) {
    const double at = fmin(fmax(share, 0), 1) * (count - 1), below = fmin(floor(at), count - 2);
    return awc_colour_mix(stops[(int)below], stops[(int)below + 1], at - below);
}

awc_colour awc_value_colour(double value, double low, double high) {
    if (isnan(value))
        return not_a_number;
    if (low >= 0 || high <= 0)
        return ramp(heat, STOPS, (value - low) / (high - low));
    return value < 0 ? ramp(blues, STOPS, value / low) : ramp(reds, STOPS, value / high);
}

awc_colour awc_level_colour(int level, int min_level, int max_level) {
    const double share = (level - min_level) / fmax(max_level - min_level, 1);
    /* Mixtures are muddier than the stops, and the last stops are too dark for a whole grid. */
    if (max_level - min_level < LEVEL_STOPS)
        return levels[lround(fmin(fmax(share, 0), 1) *
                             fmin(2 * (max_level - min_level), LEVEL_STOPS - 1))];
    return ramp(levels, LEVEL_STOPS, share);
}

/* Where a pixel falls among `count` samples: after sample `index`, by the returned fraction. */
static double bracket(int64_t pixel, int64_t pixels, int64_t count, int64_t *index) {
    const double at = (double)pixel * (double)(count - 1) / (double)(pixels - 1);
    *index = (int64_t)fmin(at, (double)(count - 2));
    return at - (double)*index;
}

void awc_panel_draw_values(const awc_panel *panel, const awc_samples *samples, double low,
                           double high) {
    const awc_canvas *canvas = &panel->canvas;
    const int64_t dx = samples->stride_x, dz = samples->stride_z;
    for (int64_t row = 0; row < canvas->height; row++) {
        int64_t i, k;
        const double v = bracket(canvas->height - 1 - row, canvas->height, samples->nz, &k);
        for (int64_t column = 0; column < canvas->width; column++) {
            const double u = bracket(column, canvas->width, samples->nx, &i);
            const double *f = samples->values + i * dx + k * dz;
            const double value =
                (1 - v) * ((1 - u) * f[0] + u * f[dx]) + v * ((1 - u) * f[dz] + u * f[dx + dz]);
            canvas->pixels[row * canvas->stride + column] = awc_value_colour(value, low, high);
        }
    }
}

typedef struct grid_drawing {
    const awc_panel *panel;
    bool alone;
    int min_level, max_level;
    double finest_pixels; /* the finest spacing on the panel */
} grid_drawing;

/* Outlines fade as tiles shrink to a few pixels, where they would hide all else. */
static int draw_tile(double x0, double z0, double x1, double z1, int level, void *user) {
    const grid_drawing *d = user;
    const awc_canvas *canvas = &d->panel->canvas;
    const awc_spot low = awc_panel_locate(d->panel, x0, z1);
    const awc_spot high = awc_panel_locate(d->panel, x1, z0);
    const double room = fmin(fmin(high.x - low.x, high.y - low.y) / 12, 1);
    const awc_colour colour = awc_level_colour(level, d->min_level, d->max_level);
    if (d->alone)
        awc_canvas_fill(canvas, low, high, (awc_pen){colour, 1, 1});
    awc_canvas_frame(canvas, low, high, (awc_pen){black, 1, room * (d->alone ? 0.3 : 0.09)});
    return 0;
}

static int draw_point(double x, double z, int level, void *user) {
    const grid_drawing *d = user;
    const awc_spot at = awc_panel_locate(d->panel, x, z);
    const double gap = ldexp(d->finest_pixels, d->max_level - level);
    const awc_colour colour = awc_level_colour(level, d->min_level, d->max_level);
    const awc_pen bold = {awc_colour_mix(colour, black, 0.15), fmin(0.8 + 0.45 * gap, 4), 1};
    const awc_pen faint = {black, 1.5, fmin(0.12 * gap, 0.5)};
    awc_canvas_line(&d->panel->canvas, at, at, d->alone ? bold : faint);
    return 0;
}

awc_status awc_panel_draw_grid(const awc_panel *panel, awc_maxwell *maxwell, bool alone) {
    const double spacing = awc_io_statistic(maxwell, AWC_STAT_SPACING_X);
    grid_drawing d = {panel, alone, (int)awc_io_statistic(maxwell, AWC_STAT_MIN_LEVEL),
                      (int)awc_io_statistic(maxwell, AWC_STAT_MAX_LEVEL),
                      spacing / (panel->box[X1] - panel->box[X0]) * (double)panel->canvas.width};
    if (!alone && d.min_level == d.max_level)
        return AWC_OK;
    return awc_io_has_tiles(maxwell) ? awc_maxwell_visit_tiles(maxwell, draw_tile, &d)
                                     : awc_maxwell_visit_points(maxwell, draw_point, &d);
}

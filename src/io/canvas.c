#include "io/canvas.h"

#include <math.h>

awc_canvas awc_canvas_part(const awc_canvas *canvas, int64_t left, int64_t top, int64_t width,
                           int64_t height) {
    return (awc_canvas){canvas->pixels + top * canvas->stride + left, width, height,
                        canvas->stride};
}

static uint8_t mix(uint8_t from, uint8_t to, double share) {
    return (uint8_t)lrint(from + (to - from) * share);
}

awc_colour awc_colour_mix(awc_colour from, awc_colour to, double share) {
    return (awc_colour){mix(from.red, to.red, share), mix(from.green, to.green, share),
                        mix(from.blue, to.blue, share)};
}

typedef struct span {
    int64_t first, last;
} span;

static span clip(double low, double high, int64_t size) {
    return (span){(int64_t)fmin(fmax(round(low), 0), (double)size),
                  (int64_t)fmax(fmin(round(high), (double)(size - 1)), -1)};
}

static void blend(const awc_canvas *canvas, int64_t i, int64_t j, awc_pen pen, double coverage) {
    awc_colour *pixel = canvas->pixels + j * canvas->stride + i;
    *pixel = awc_colour_mix(*pixel, pen.colour, pen.opacity * coverage);
}

void awc_canvas_fill(const awc_canvas *canvas, awc_spot low, awc_spot high, awc_pen pen) {
    const span x = clip(low.x, high.x, canvas->width), y = clip(low.y, high.y, canvas->height);
    for (int64_t j = y.first; j <= y.last; j++)
        for (int64_t i = x.first; i <= x.last; i++)
            blend(canvas, i, j, pen, 1);
}

void awc_canvas_frame(const awc_canvas *canvas, awc_spot low, awc_spot high, awc_pen pen) {
    awc_canvas_fill(canvas, low, (awc_spot){high.x, low.y}, pen);
    awc_canvas_fill(canvas, (awc_spot){low.x, high.y}, high, pen);
    awc_canvas_fill(canvas, (awc_spot){low.x, low.y + 1}, (awc_spot){low.x, high.y - 1}, pen);
    awc_canvas_fill(canvas, (awc_spot){high.x, low.y + 1}, (awc_spot){high.x, high.y - 1}, pen);
}

void awc_canvas_line(const awc_canvas *canvas, awc_spot from, awc_spot to, awc_pen pen) {
    const double reach = pen.width / 2 + 0.5, dx = to.x - from.x, dy = to.y - from.y;
    const double length_squared = fmax(dx * dx + dy * dy, 1e-12);
    const span x = clip(fmin(from.x, to.x) - reach, fmax(from.x, to.x) + reach, canvas->width);
    const span y = clip(fmin(from.y, to.y) - reach, fmax(from.y, to.y) + reach, canvas->height);
    for (int64_t j = y.first; j <= y.last; j++) {
        for (int64_t i = x.first; i <= x.last; i++) {
            const double u = (double)i - from.x, v = (double)j - from.y;
            const double along = fmin(fmax((u * dx + v * dy) / length_squared, 0), 1);
            const double coverage = reach - hypot(u - along * dx, v - along * dy);
            if (coverage > 0)
                blend(canvas, i, j, pen, fmin(coverage, 1));
        }
    }
}

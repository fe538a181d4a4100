/* Drawing into RGB pixels. Pixel (i, j) is centred on x = i, y = j, with y running downwards. */
#ifndef AWC_IO_CANVAS_H
#define AWC_IO_CANVAS_H

#include "io/file.h"

typedef struct awc_colour {
    uint8_t red, green, blue;
} awc_colour;

typedef struct awc_pen {
    awc_colour colour;
    double width, opacity;
} awc_pen;

typedef struct awc_spot {
    double x, y;
} awc_spot;

/* A rectangle of pixels, which may be part of a larger one. Drawing is clipped to it. */
typedef struct awc_canvas {
    awc_colour *pixels;
    int64_t width, height, stride;
} awc_canvas;

/* The part must lie inside the canvas. */
awc_canvas awc_canvas_part(const awc_canvas *canvas, int64_t left, int64_t top, int64_t width,
                           int64_t height);

awc_colour awc_colour_mix(awc_colour from, awc_colour to, double share);

/* Covers the pixels nearest to the two corners, and all between. The pen's width is not used. */
void awc_canvas_fill(const awc_canvas *canvas, awc_spot low, awc_spot high, awc_pen pen);

/* A rectangle's outline, one pixel wide. */
void awc_canvas_frame(const awc_canvas *canvas, awc_spot low, awc_spot high, awc_pen pen);

/* A short antialiased line with round ends, or a dot. */
void awc_canvas_line(const awc_canvas *canvas, awc_spot from, awc_spot to, awc_pen pen);

/* Writes UTF-8 with capitals `height` pixels tall, centred vertically on `at`.
 * `anchor` is 0 to start there, 0.5 to be centred and 1 to end there. */
void awc_canvas_text(const awc_canvas *canvas, awc_spot at, double anchor, double height,
                     const char *text);

double awc_text_width(double height, const char *text);

/* The canvas must be a whole one, not a part. */
awc_status awc_canvas_put_png(const awc_canvas *canvas, FILE *stream);

#endif

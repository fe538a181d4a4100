/* A small stroke font, so that pictures have labels without a font file.
 *
 * A glyph is a list of points, each two hexadecimal digits x and y, joined by lines. A space lifts
 * the pen, and `~` marks the control point of a parabola. The baseline is y = 3, small letters end
 * at a and capitals at d. */
#include "io/canvas.h"

#include <math.h>
#include <string.h>

enum { CAPITAL_HEIGHT = 10, MIDDLE = 8, GAP = 3, CURVE_PIECES = 4 };

/* clang-format off */
static const char *const ascii[127] = {
    [' '] = "", ['!'] = "0d07 0303", ['"'] = "0d0a 3d3a", ['#'] = "3d13 6d43 0a7a 0666",
    ['$'] = "6b~6d3d~0d0a~0838~6866~6333~0305 3e32",
    ['%'] = "138d 2d~0d0b~0929~494b~4d2d 77~5755~5373~9395~9777",
    ['&'] = "832a~0d3d~6c39~0705~0333~6378", ['\''] = "0d0a", ['('] = "3e~0b08~0431",
    [')'] = "0e~3b38~3401", ['*'] = "3d37 0c68 086c", ['+'] = "0767 3a34", [','] = "1401",
    ['-'] = "0757", ['.'] = "0303", ['/'] = "025e", ['0'] = "3d~0d0907~0333~636769~6d3d",
    ['1'] = "1b4d43", ['2'] = "0b~1d3d~6d6a~690363", ['3'] = "0c~1d3d~6d6b~6828~6866~6333~1304",
    ['4'] = "535d0666", ['5'] = "6d1d08~1939~6966~6333~1304",
    ['6'] = "5d~0d0706~0333~6366~6939~1907", ['7'] = "0d6d23",
    ['8'] = "38~080b~0d3d~6d6b~6838~0805~0333~6365~6838", ['9'] = "13~63696a~6d3d~0d0a~0737~5769",
    [':'] = "0303 0909", [';'] = "1401 1919", ['<'] = "6a0764", ['='] = "0969 0565",
    ['>'] = "0a6704", ['?'] = "0b~0d3d~6d6b~693836 3333",
    ['@'] = "6a66~6585~a5a8~ad5d~0d07~025272 68~6a4a~3937~3545~6567", ['A'] = "034d83 1676",
    ['B'] = "08030d3d~6d6b~68380848~7876~734303", ['C'] = "7c~6d4d~0d0907~0343~6374",
    ['D'] = "030d3d~7d7977~733303", ['E'] = "6d0d0363 0858", ['F'] = "6d0d03 0858",
    ['G'] = "7c~6d4d~0d0907~0343~63747848", ['H'] = "0d03 7d73 0878", ['I'] = "0d03",
    ['J'] = "4d46~431303", ['K'] = "0d03 7d07 2973", ['L'] = "0d0363", ['M'] = "030d458d83",
    ['N'] = "030d737d", ['O'] = "4d~0d0907~0343~838789~8d4d", ['P'] = "030d4d~7d7a~774707",
    ['Q'] = "4d~0d0907~0343~838789~8d4d 5581", ['R'] = "030d4d~7d7a~774707 4773",
    ['S'] = "6c~5d3d~0d0a~0938~6765~6333~1304", ['T'] = "0d8d 4d43", ['U'] = "0d07~0343~83878d",
    ['V'] = "0d438d", ['W'] = "0d235c83ad", ['X'] = "0d73 7d03", ['Y'] = "0d488d 4843",
    ['Z'] = "0d7d0373", ['['] = "3e0e0131", ['\\'] = "0e52", [']'] = "0e3e3101", ['^'] = "093d69",
    ['_'] = "0161", ['`'] = "0d2b", ['a'] = "1a3a~6a6763 6737~0705~0323~5365",
    ['b'] = "0d03 3a~0a0706~0333~636667~6a3a", ['c'] = "5a3a~0a0706~033353",
    ['d'] = "6d63 3a~0a0706~0333~636667~6a3a", ['e'] = "0767~6a3a~0a0706~033353",
    ['f'] = "4d~1d1b13 0a4a", ['g'] = "6a63~603010 3a~0a0706~0333~636667~6a3a",
    ['h'] = "0d03 07~1a3a~6a6763", ['i'] = "0a03 0d0d", ['j'] = "2a22~2000 2d2d",
    ['k'] = "0d03 5a06 2753", ['l'] = "0d03", ['m'] = "0a03 07~1a3a~5a5753 57~6a8a~aaa7a3",
    ['n'] = "0a03 07~1a3a~6a6763", ['o'] = "3a~0a0706~0333~636667~6a3a",
    ['p'] = "0a00 3a~0a0706~0333~636667~6a3a", ['q'] = "6a60 3a~0a0706~0333~636667~6a3a",
    ['r'] = "0a03 07~1a4a", ['s'] = "5a3a~0a08~0737~6665~633303", ['t'] = "1c15~1343 0a4a",
    ['u'] = "0a06~0333~5366 6a63", ['v'] = "0a336a", ['w'] = "0a2349638a", ['x'] = "0a63 6a03",
    ['y'] = "0a33 6a33~2000", ['z'] = "0a6a0363", ['{'] = "4e~2e2b~2808~2824~2141", ['|'] = "0e01",
    ['}'] = "0e~2e2b~2848~2824~2101", ['~'] = "07~1938~5669",
};
/* clang-format on */

static const char *const others[][2] = {
    {"µ", "0a00 06~0333~5366 6a63"}, /* the micro sign */
    {"μ", "0a00 06~0333~5366 6a63"}, /* the Greek letter */
    {"ε", "5a3a~0a08~0737~0705~033353"}, {"ζ", "1d6d~0906~0333~6352~5131"}, {"λ", "1d~2d3a63 3a03"},
    {"²", "0d~1e2e~4e4c0949"},
};

static const char unknown[] = "030d6d6303";

/* Returns the strokes of the first character, and moves past it. */
static const char *next_glyph(const char **text) {
    const char *start = *text;
    const unsigned char first = (unsigned char)*(*text)++;
    if (first < 127)
        return ascii[first] ? ascii[first] : "";
    while (((unsigned char)**text & 0xc0) == 0x80)
        ++*text;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (strncmp(start, others[i][0], strlen(others[i][0])) == 0)
            return others[i][1];
    return unknown;
}

static awc_spot next_point(const char **strokes) {
    double digits[2];
    for (int i = 0; i < 2; i++, ++*strokes)
        digits[i] = **strokes <= '9' ? **strokes - '0' : **strokes - 'a' + 10;
    return (awc_spot){digits[0], digits[1]};
}

static double advance(const char *strokes) {
    double width = *strokes ? 0 : 2;
    while (*(strokes += strspn(strokes, " ~")))
        width = fmax(width, next_point(&strokes).x);
    return width + GAP;
}

static awc_spot next_spot(const char **strokes, awc_spot origin, double scale) {
    const awc_spot point = next_point(strokes);
    return (awc_spot){origin.x + scale * point.x, origin.y - scale * (point.y - MIDDLE)};
}

static void draw_parabola(const awc_canvas *canvas, awc_spot from, awc_spot control, awc_spot to,
                          awc_pen pen) {
    awc_spot last = from;
    for (int piece = 1; piece <= CURVE_PIECES; piece++) {
        const double t = (double)piece / CURVE_PIECES, s = 1 - t;
        const awc_spot next = {s * s * from.x + 2 * s * t * control.x + t * t * to.x,
                               s * s * from.y + 2 * s * t * control.y + t * t * to.y};
        awc_canvas_line(canvas, last, next, pen);
        last = next;
    }
}

static void draw_glyph(const awc_canvas *canvas, const char *strokes, awc_spot origin,
                       double scale) {
    const awc_pen pen = {{30, 30, 30}, 1.05 * scale, 1};
    while (*(strokes += strspn(strokes, " "))) {
        for (awc_spot from = next_spot(&strokes, origin, scale), to; *strokes > ' '; from = to) {
            const bool curved = *strokes == '~';
            strokes += curved;
            const awc_spot first = next_spot(&strokes, origin, scale);
            to = curved ? next_spot(&strokes, origin, scale) : first;
            const bool dot = from.x == to.x && from.y == to.y;
            if (curved)
                draw_parabola(canvas, from, first, to, pen);
            else
                awc_canvas_line(canvas, from, to, (awc_pen){pen.colour, (dot + 1) * pen.width, 1});
        }
    }
}

double awc_text_width(double height, const char *text) {
    double width = 0;
    while (*text)
        width += round(advance(next_glyph(&text)) * height / CAPITAL_HEIGHT);
    return width;
}

/* Glyphs start on whole pixels, which keeps their stems sharp. */
void awc_canvas_text(const awc_canvas *canvas, awc_spot at, double anchor, double height,
                     const char *text) {
    const double scale = height / CAPITAL_HEIGHT;
    awc_spot origin = {round(at.x - anchor * (awc_text_width(height, text) - GAP * scale)),
                       round(at.y)};
    while (*text) {
        const char *strokes = next_glyph(&text);
        draw_glyph(canvas, strokes, origin, scale);
        origin.x += round(advance(strokes) * scale);
    }
}

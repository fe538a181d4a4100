/* A picture's layout: its panels with their axes, the colour scale and the title. */
#include "core/traps.h"
#include "io/panel.h"
#include "io/ranks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In pixels. A figure is a panel with its margins. */
enum {
    LEFT = 72,
    RIGHT = 104,
    TOP = 48,
    BOTTOM = 52,
    BAR_GAP = 14,
    BAR_WIDTH = 16,
    TICK = 4,
    LABEL_HEIGHT = 10,
    TITLE_HEIGHT = 13,
    SQUARE_SIDE = 513,
    SHORTEST_SIDE = 160,
    LONGEST_SIDE = 1400,
    MAX_SIDE = 1 << 15
};

static const awc_pen ink = {{30, 30, 30}, 1, 1};

typedef struct picture {
    awc_maxwell *maxwell; /* may be NULL for given samples */
    awc_view view;
    awc_component component; /* unless the samples are given */
    awc_samples samples;
} picture;

/* A box too thin for the screen is stretched across. */
static void choose_size(awc_view *view) {
    const double aspect = (view->box[X1] - view->box[X0]) / (view->box[Z1] - view->box[Z0]);
    const double ratio = fmax(aspect, 1 / aspect);
    const double longer = fmin(SQUARE_SIDE * sqrt(ratio), LONGEST_SIDE);
    const double shorter = fmax(longer / ratio, SHORTEST_SIDE);
    view->nx = lround(aspect > 1 ? longer : shorter);
    view->nz = lround(aspect > 1 ? shorter : longer);
}

static void choose_range(picture *p, bool is_signed) {
    const awc_samples *s = &p->samples;
    double largest = 0;
    for (int64_t k = 0; k < s->nz; k++) {
        for (int64_t i = 0; i < s->nx; i++) {
            const double value = s->values[i * s->stride_x + k * s->stride_z];
            largest = isfinite(value) ? fmax(largest, fabs(value)) : largest;
            is_signed |= value < 0;
        }
    }
    p->view.high = largest > 1e-300 ? fmin(largest, 1e300) : 1;
    p->view.low = is_signed ? -p->view.high : 0;
}

typedef enum side { BELOW, LEFT_OF, RIGHT_OF } side;

static void draw_tick(const awc_canvas *figure, awc_spot at, side where, const char *label) {
    const double x = round(at.x), y = round(at.y), out = where == LEFT_OF ? -1 : 1;
    if (where == BELOW) {
        awc_canvas_line(figure, (awc_spot){x, y}, (awc_spot){x, y + TICK}, ink);
        awc_canvas_text(figure, (awc_spot){x, y + TICK + LABEL_HEIGHT}, 0.5, LABEL_HEIGHT, label);
    } else {
        awc_canvas_line(figure, (awc_spot){x, y}, (awc_spot){x + out * TICK, y}, ink);
        awc_canvas_text(figure, (awc_spot){x + out * (TICK + 5), y}, where == LEFT_OF, LABEL_HEIGHT,
                        label);
    }
}

/* Marks round values along `pixels` pixels, rightwards or upwards from `start`. */
static void draw_ticks(const awc_canvas *figure, awc_spot start, int64_t pixels, side where,
                       double low, double high) {
    const double rough = (high - low) / fmax((double)pixels / (where == BELOW ? 60 : 44), 2);
    const double decade = pow(10, floor(log10(rough))), digit = rough / decade;
    const double step = decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
    const double first = ceil(low / step - 1e-9);
    for (int n = 0; n < pixels && first + n <= high / step + 1e-9; n++) {
        const double value = (first + n) * step;
        const double along = (value - low) / (high - low) * (double)(pixels - 1);
        char label[32];
        snprintf(label, sizeof label, "%.10g", value);
        draw_tick(figure,
                  where == BELOW ? (awc_spot){start.x + along, start.y}
                                 : (awc_spot){start.x, start.y - along},
                  where, label);
    }
}

static void draw_axis_name(const awc_canvas *figure, awc_spot at, double anchor, const char *name,
                           const char *unit) {
    char text[64];
    snprintf(text, sizeof text, unit[0] ? "%s (%s)" : "%s", name, unit);
    awc_canvas_text(figure, at, anchor, LABEL_HEIGHT, text);
}

static void draw_axes(const awc_canvas *figure, const awc_view *view, const char *title) {
    const double right = (double)(LEFT + view->nx), bottom = (double)(TOP + view->nz);
    const double middle = (LEFT + right) / 2;
    awc_canvas_frame(figure, (awc_spot){LEFT - 1, TOP - 1}, (awc_spot){right, bottom}, ink);
    draw_ticks(figure, (awc_spot){LEFT, bottom}, view->nx, BELOW, view->box[X0], view->box[X1]);
    draw_ticks(figure, (awc_spot){LEFT - 1, bottom - 1}, view->nz, LEFT_OF, view->box[Z0],
               view->box[Z1]);
    draw_axis_name(figure, (awc_spot){middle, bottom + 36}, 0.5, "x", view->unit);
    draw_axis_name(figure, (awc_spot){8, TOP - 18}, 0, "z", view->unit);
    const double fit = (right - LEFT + RIGHT) / awc_text_width(TITLE_HEIGHT, title);
    awc_canvas_text(figure, (awc_spot){LEFT, TOP - 24}, 0, TITLE_HEIGHT * fmin(fit, 1) - (fit < 1),
                    title);
}

/* Colours the bar beside a panel from `low` to `high` pixels above its foot. */
static void fill_bar(const awc_canvas *figure, const awc_view *view, double low, double high,
                     awc_colour colour) {
    const double left = (double)(LEFT + view->nx + BAR_GAP), foot = (double)(TOP + view->nz - 1);
    awc_canvas_fill(figure, (awc_spot){left, foot - high}, (awc_spot){left + BAR_WIDTH, foot - low},
                    (awc_pen){colour, 1, 1});
}

/* Returns the foot of the bar's right side. */
static awc_spot frame_bar(const awc_canvas *figure, const awc_view *view) {
    const double left = (double)(LEFT + view->nx + BAR_GAP), bottom = (double)(TOP + view->nz);
    awc_canvas_frame(figure, (awc_spot){left, TOP - 1}, (awc_spot){left + BAR_WIDTH, bottom}, ink);
    return (awc_spot){left + BAR_WIDTH, bottom - 1};
}

static void draw_value_scale(const awc_canvas *figure, const awc_view *view) {
    for (int64_t j = 0; j < view->nz; j++) {
        const double share = (double)j / (double)(view->nz - 1);
        const double value = view->low + share * (view->high - view->low);
        fill_bar(figure, view, (double)j, (double)j,
                 awc_value_colour(value, view->low, view->high));
    }
    draw_ticks(figure, frame_bar(figure, view), view->nz, RIGHT_OF, view->low, view->high);
}

static void draw_level_scale(const awc_canvas *figure, const awc_view *view, awc_maxwell *maxwell) {
    const int low = (int)awc_io_statistic(maxwell, AWC_STAT_MIN_LEVEL);
    const int high = (int)awc_io_statistic(maxwell, AWC_STAT_MAX_LEVEL);
    const double band = (double)(view->nz - 1) / (high - low + 1);
    for (int level = low; level <= high; level++)
        fill_bar(figure, view, (level - low) * band, (level - low + 1) * band,
                 awc_level_colour(level, low, high));
    const awc_spot foot = frame_bar(figure, view);
    for (int level = low; level <= high; level += (int)ceil(1.5 * LABEL_HEIGHT / band)) {
        char label[16];
        snprintf(label, sizeof label, "%d", level);
        draw_tick(figure, (awc_spot){foot.x, foot.y - (level - low + 0.5) * band}, RIGHT_OF, label);
    }
}

static awc_status draw_grid_figure(const awc_canvas *figure, const awc_panel *panel,
                                   const picture *p) {
    char title[96];
    snprintf(title, sizeof title, "Grid by level: %.0f points, cp = %.3g %%",
             awc_io_statistic(p->maxwell, AWC_STAT_POINTS),
             100 * awc_io_statistic(p->maxwell, AWC_STAT_COMPRESSION));
    draw_axes(figure, &p->view, title);
    draw_level_scale(figure, &p->view, p->maxwell);
    return awc_panel_draw_grid(panel, p->maxwell, true);
}

static awc_status draw_figures(const awc_canvas *figures, int count, const picture *p) {
    const awc_view *view = &p->view;
    awc_panel panels[2];
    for (int i = 0; i < 2; i++)
        panels[i] =
            (awc_panel){awc_canvas_part(&figures[i], LEFT, TOP, view->nx, view->nz), view->box};
    awc_panel_draw_values(&panels[0], &p->samples, view->low, view->high);
    draw_axes(&figures[0], view, view->title);
    draw_value_scale(&figures[0], view);
    if (view->layers & AWC_LAYER_GRID)
        AWC_TRY(awc_panel_draw_grid(&panels[0], p->maxwell, false));
    if (count == 2)
        AWC_TRY(draw_grid_figure(&figures[1], &panels[1], p));
    if (view->layers & AWC_LAYER_GEOMETRY)
        AWC_TRY(awc_panel_draw_geometry(panels, count, p->maxwell));
    return AWC_OK;
}

/* The grid's figure goes below a wide one, and to the right of any other. */
static awc_status put_figures(FILE *stream, const picture *p) {
    const int64_t width = LEFT + p->view.nx + RIGHT, height = TOP + p->view.nz + BOTTOM;
    const bool two = p->view.layers & AWC_LAYER_GRID_BESIDE, wide = p->view.nx > 2 * p->view.nz;
    const int64_t right = two && !wide ? width : 0, down = two && wide ? height : 0;
    awc_canvas canvas = {NULL, right + width, down + height, right + width};
    canvas.pixels =
        awc_io_alloc_on_all(p->maxwell, canvas.width * canvas.height, sizeof *canvas.pixels);
    if (!canvas.pixels)
        return AWC_ERROR_MEMORY;
    memset(canvas.pixels, 255, (size_t)(canvas.width * canvas.height) * sizeof *canvas.pixels);
    const awc_canvas figures[] = {awc_canvas_part(&canvas, 0, 0, width, height),
                                  awc_canvas_part(&canvas, right, down, width, height)};
    awc_status status = draw_figures(figures, two ? 2 : 1, p);
    if (status == AWC_OK)
        status = awc_canvas_put_png(&canvas, stream);
    free(canvas.pixels);
    return status;
}

static awc_status put_array(FILE *stream, const void *subject) {
    picture p = *(const picture *)subject;
    if (p.view.low == p.view.high)
        choose_range(&p, false);
    return put_figures(stream, &p);
}

static void choose_title(picture *p) {
    awc_view *view = &p->view;
    const int length = snprintf(
        view->title, sizeof view->title, "%s at ct = %.4g%s%s", awc_io_component_name(p->component),
        awc_io_statistic(p->maxwell, AWC_STAT_TIME), view->unit[0] ? " " : "", view->unit);
    if (!(view->layers & AWC_LAYER_GRID_BESIDE))
        snprintf(view->title + length, sizeof view->title - (size_t)length, ", cp = %.3g %%",
                 100 * awc_io_statistic(p->maxwell, AWC_STAT_COMPRESSION));
}

static awc_status put_component(FILE *stream, const void *subject) {
    picture p = *(const picture *)subject;
    double *values = awc_io_alloc_on_all(p.maxwell, p.view.nx * p.view.nz, sizeof *values);
    if (!values)
        return AWC_ERROR_MEMORY;
    p.samples = (awc_samples){values, p.view.nx, p.view.nz, 1, p.view.nx};
    awc_status status = awc_view_sample(&p.view, p.maxwell, p.component, values);
    if (!p.view.title[0])
        choose_title(&p);
    if (p.view.low == p.view.high)
        choose_range(&p, p.component < AWC_EPSILON || p.component >= AWC_EX_IMAG);
    if (status == AWC_OK)
        status = put_figures(stream, &p);
    free(values);
    return status;
}

static awc_status write_picture(const char *path, picture *p, awc_io_contents_fn contents) {
    if (p->view.nx == 0)
        choose_size(&p->view);
    AWC_REQUIRE(p->view.nx <= MAX_SIDE && p->view.nz <= MAX_SIDE,
                "the view's size is %" PRId64 " x %" PRId64 "; a picture may have up to %d a side",
                p->view.nx, p->view.nz, MAX_SIDE);
    return awc_io_replace_on_all((awc_io_source){.maxwell = p->maxwell}, path, AWC_IO_QUICK,
                                 contents, p);
}

awc_status awc_io_write_png(const char *path, awc_maxwell *maxwell, awc_component component,
                            const awc_view *view) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(maxwell);
    if (!awc_within(component, AWC_EX_IMAG, AWC_HZ_IMAG))
        AWC_REQUIRE_RANGE(component, AWC_EX, AWC_EPSILON_ZZ);
    picture p = {.maxwell = maxwell, .component = component};
    AWC_TRY(awc_view_resolve(view, maxwell, &p.view));
    return write_picture(path, &p, put_component);
}

awc_status awc_io_write_array_png(const char *path, awc_maxwell *maxwell, const double *values,
                                  int64_t nx, int64_t nz, int64_t stride_x, int64_t stride_z,
                                  const awc_view *view) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_RANGE(nx, 2, INT32_MAX);
    AWC_REQUIRE_RANGE(nz, 2, INT32_MAX);
    AWC_TRY(awc_io_check_stride("stride_x", stride_x, nx));
    AWC_TRY(awc_io_check_stride("stride_z", stride_z, nz));
    picture p = {.maxwell = maxwell, .samples = {values, nx, nz, stride_x, stride_z}};
    AWC_TRY(awc_view_resolve(view, maxwell, &p.view));
    if (!p.view.has_box)
        AWC_TRY(awc_view_set_box(&p.view, 0, 0, (double)(nx - 1), (double)(nz - 1)));
    if (!maxwell)
        p.view.layers = 0;
    return write_picture(path, &p, put_array);
}

#include "maxwell/span.h"
#include "analysis/mode.h"
#include "core/memory.h"
#include "core/status.h"

awc_status awc_locate(const awc_model *model, const char *what, const double point[2],
                      double position[2]) {
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model->axis + a;
        const double cells = (double)axis->cells, cell = (point[a] - axis->origin) / axis->spacing;
        AWC_REQUIRE(cell >= -1e-3 && cell <= cells + 1e-3,
                    "%s has %c = %g; the grid reaches from %g to %g", what, "xz"[a], point[a],
                    axis -> origin, axis -> origin + cells * axis -> spacing);
        position[a] = cell < 0 ? 0 : cell > cells ? cells : cell;
    }
    return AWC_OK;
}

awc_status awc_locate_span(const awc_model *model, const char *what, const awc_span *span,
                           awc_span *cells) {
    AWC_TRY(awc_locate(model, what, span->at[0], cells->at[0]));
    return awc_locate(model, what, span->at[1], cells->at[1]);
}

static void add_panels(awc_quadrature *quadrature, double from, double to, double longest) {
    static const double nodes[3] = {0.5 - 0.3872983346207417, 0.5, 0.5 + 0.3872983346207417};
    static const double weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    const int64_t panels = (int64_t)ceil((to - from) / longest * (1 - 1e-9));
    for (int64_t n = 0; n < 3 * panels; n++) {
        const int64_t panel = n / 3;
        const double width = (to - from) / (double)panels;
        quadrature->distance[quadrature->count] = from + ((double)panel + nodes[n % 3]) * width;
        quadrature->weight[quadrature->count++] = weights[n % 3] * width;
    }
}

awc_status awc_quadrature_create(const awc_model *model, const awc_geometry *geometry,
                                 const awc_span *line, awc_quadrature *quadrature) {
    const double length = awc_span_length(line),
                 longest = fmin(model->axis[0].spacing, model->axis[1].spacing) / 2;
    if (length > 0x1p22 * longest)
        return AWC_FAIL(AWC_ERROR_LIMIT, "a line is %g cells long; the limit is 2^21",
                        length / longest / 2);
    double *breaks = NULL;
    int64_t count = 0;
    if (geometry)
        AWC_TRY(awc_mode_interfaces(&model->context, geometry, line->at[0], line->at[1], &breaks,
                                    &count));
    const int64_t most = 3 * ((int64_t)(length / longest) + count + 2);
    double *room = awc_alloc(&model->context, 4 * most, sizeof *room);
    if (room) {
        *quadrature = (awc_quadrature){0, room, room + most, room + 2 * most, room + 3 * most};
        for (int64_t i = 0; i <= count; i++)
            add_panels(quadrature, i > 0 ? breaks[i - 1] : 0, i < count ? breaks[i] : length,
                       longest);
    }
    awc_free(&model->context, breaks);
    return room ? AWC_OK : AWC_ERROR_MEMORY;
}

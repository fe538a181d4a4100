#include "maxwell/quadrature.h"
#include "analysis/mode.h"
#include "core/memory.h"
#include "core/status.h"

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

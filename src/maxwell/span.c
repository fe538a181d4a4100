#include "maxwell/span.h"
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

awc_mode_end awc_span_wall(const awc_model *model, const awc_span *line, int end) {
    for (int n = 0; n < 4; n++) {
        const int a = n / 2, side = n % 2;
        const awc_axis *axis = model->axis + a;
        if (axis->end[side] == AWC_END_CONDUCTOR &&
            fabs(line->at[end][a] - axis->edge[side]) <= 1e-3 * axis->spacing &&
            fabs(line->at[1][1 - a] - line->at[0][1 - a]) <= 1e-3 * axis->spacing)
            return axis->magnetic[side] ? AWC_MODE_MAGNETIC_WALL : AWC_MODE_ELECTRIC_WALL;
    }
    return AWC_MODE_OPEN;
}

awc_status awc_span_mode_solver(const awc_model *model, const awc_geometry *geometry,
                                const awc_span *line, awc_mode_solver **solver) {
    AWC_TRY(awc_mode_solver_create(&model->context, geometry, model->te, line->at[0], line->at[1],
                                   solver));
    for (int end = 0; end < 2; end++)
        awc_mode_solver_set_end(*solver, end, awc_span_wall(model, line, end));
    return AWC_OK;
}

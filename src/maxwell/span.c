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

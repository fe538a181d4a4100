#include "maxwell/medium.h"
#include "analysis/mode.h"
#include "core/memory.h"

/* The share of a permittivity below which a difference or a loss does not count. */
static const double NEGLIGIBLE = 1e-6;

awc_status awc_permittivity_at(const awc_maxwell *maxwell, const double point[2], double frequency,
                               double complex *permittivity) {
    double *parts = (double *)permittivity;
    *permittivity = 1;
    if (!maxwell->settings.geometry)
        return AWC_OK;
    return awc_geometry_get_permittivity(maxwell->settings.geometry, point[0], point[1], frequency,
                                         parts, parts + 1);
}

bool awc_is_transparent(double complex permittivity) {
    return fabs(cimag(permittivity)) < NEGLIGIBLE * creal(permittivity);
}

awc_status awc_lossless_permittivity(const awc_maxwell *maxwell, const char *what,
                                     const double point[2], double frequency,
                                     double *permittivity) {
    double complex found = 0;
    AWC_TRY(awc_permittivity_at(maxwell, point, frequency, &found));
    AWC_REQUIRE(awc_is_transparent(found),
                "%s has the permittivity %g%+gi at (%g, %g); it must lie in a lossless dielectric",
                what, creal(found), cimag(found), point[0], point[1]);
    *permittivity = creal(found);
    return AWC_OK;
}

bool awc_medium_differs(const awc_maxwell *maxwell, const double point[2], double frequency,
                        double permittivity) {
    double complex found = 0;
    return awc_permittivity_at(maxwell, point, frequency, &found) != AWC_OK ||
           !(cabs(found - permittivity) <= NEGLIGIBLE * permittivity);
}

static awc_status check_share(const awc_maxwell *maxwell, const char *what, const awc_span *line,
                              double share, double frequency, double permittivity) {
    double point[2];
    awc_span_along(line, share, point);
    AWC_REQUIRE(!awc_medium_differs(maxwell, point, frequency, permittivity),
                "%s crosses different materials near (%g, %g); it must lie in one", what, point[0],
                point[1]);
    return AWC_OK;
}

/* Interfaces find films however thin they are, and even steps find smooth profiles. */
awc_status awc_check_line_medium(const awc_maxwell *maxwell, const char *what, const awc_span *line,
                                 double frequency, double permittivity) {
    const awc_model *model = &maxwell->model;
    if (!maxwell->settings.geometry)
        return AWC_OK;
    const double length = awc_span_length(line);
    const int64_t steps =
        (int64_t)ceil(length / fmax(model->axis[0].spacing, model->axis[1].spacing));
    double *breaks = NULL;
    int64_t count = 0;
    awc_status status = awc_mode_interfaces(&model->context, maxwell->settings.geometry,
                                            line->at[0], line->at[1], &breaks, &count);
    for (int64_t i = 0; i <= count && status == AWC_OK; i++) {
        const double from = i > 0 ? breaks[i - 1] / length : 0,
                     to = i < count ? breaks[i] / length : 1;
        if (to - from > 1e-12)
            status = check_share(maxwell, what, line, (from + to) / 2, frequency, permittivity);
    }
    for (int64_t i = 0; i < steps && status == AWC_OK; i++)
        status = check_share(maxwell, what, line, ((double)i + 0.5) / (double)steps, frequency,
                             permittivity);
    awc_free(&model->context, breaks);
    return status;
}

bool awc_is_on_closed_side(const awc_model *model, const double point[2]) {
    for (int n = 0; n < 4; n++) {
        const awc_axis *axis = model->axis + n / 2;
        if (axis->end[n % 2] != AWC_END_PML &&
            fabs(point[n / 2] - axis->edge[n % 2]) <= 1e-3 * axis->spacing)
            return true;
    }
    return false;
}

/* The least line width and gap, after Zhou, Lazarov, Wang and Sigmund, Comput. Methods Appl. Mech.
 * Eng. 293 (2015). Along the middle of a line the filtered density has no slope, and how high it
 * gets there tells the line's width. */
#include "adjoint/design.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/simulation.h"

/* How sharply the middle is picked out, per squared radius, as derived by Arrieta, Romano and
 * Johnson, arXiv:2507.16108. */
static const double SELECTIVITY = 64;

/* The threshold that erodes a line of this width, in filter radii, to nothing. */
static double eroding_threshold(double width) {
    return width <= 1 ? 0.5 + width * width / 4 : width - width * width / 4;
}

/* Returns the mean of the shortfalls, and sets its partial derivatives. */
static double measure(const awc_design *design, bool gap, double width, awc_design_pixel *pixels) {
    const int64_t count = awc_design_pixels(design);
    const double needed = eroding_threshold(width / design->radius), sign = gap ? -1 : 1,
                 decay = SELECTIVITY * design->radius * design->radius;
    double sum = 0;
    for (awc_design_pixel *p = pixels; p < pixels + count; p++) {
        const double inside = gap + sign * p->projected,
                     shortfall = fmin(0, gap + sign * p->filtered - needed),
                     middle =
                         exp(-decay * (p->slope[0] * p->slope[0] + p->slope[1] * p->slope[1])) /
                         (double)count;
        sum += inside * middle * shortfall * shortfall;
        p->by_projected = sign * middle * shortfall * shortfall;
        p->by_filtered = 2 * sign * inside * middle * shortfall;
        p->by_square = -decay * inside * middle * shortfall * shortfall;
    }
    return sum;
}

static awc_status check_width(const awc_design *design, double width) {
    const double pitch = fmin(awc_design_pitch(design, 0), awc_design_pitch(design, 1));
    AWC_REQUIRE_POSITIVE(width);
    AWC_REQUIRE(2 * design->radius >= width && design->radius > pitch,
                "the filter's radius is %g; a width of %g needs at least half of that, and more "
                "than a pixel, %g",
                design->radius, width, pitch);
    AWC_REQUIRE(design->threshold == 0.5,
                "the projection's threshold is %g; the constraints need 0.5", design->threshold);
    return AWC_OK;
}

awc_status awc_design_get_constraint(const awc_design *design, awc_constraint constraint,
                                     double width, double *value, double *gradient,
                                     int64_t stride_x, int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(design);
    AWC_REQUIRE_POINTER(value);
    AWC_REQUIRE_RANGE(constraint, AWC_CONSTRAINT_LINE, AWC_CONSTRAINT_GAP);
    AWC_TRY(awc_check_strides(design->count[0], design->count[1], stride_x, stride_z));
    AWC_TRY(check_width(design, width));
    awc_design_pixel *pixels = NULL;
    double *own = awc_alloc(&design->context, awc_design_pixels(design), sizeof *own), found = 0;
    awc_status status = own ? awc_design_map(design, &pixels) : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        found = measure(design, constraint == AWC_CONSTRAINT_GAP, width, pixels);
    if (status == AWC_OK && gradient)
        status = awc_design_reverse(design, pixels, own);
    if (status == AWC_OK && gradient)
        awc_design_export(design, own, gradient, stride_x, stride_z);
    if (status == AWC_OK)
        *value = found;
    awc_free(&design->context, pixels);
    awc_free(&design->context, own);
    return status;
}

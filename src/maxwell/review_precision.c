/* The warning that single precision does not suffice. */
#include "maxwell/review.h"

static double peak_of(const awc_maxwell *maxwell) {
    awc_census census;
    maxwell->ops->census(maxwell->engine, &census);
    return fmax(maxwell->run.peak_field, census.peak);
}

double awc_rounding_floor(const awc_maxwell *maxwell) {
    return maxwell->model.single ? AWC_SINGLE_FLOOR * peak_of(maxwell) : 0;
}

void awc_review_precision(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    if (!model->single || model->grid == AWC_GRID_FULL)
        return;
    const double share = model->relative ? model->threshold : model->threshold / peak_of(maxwell);
    if (share < 0.9 * AWC_SINGLE_FLOOR)
        awc_warn(model, AWC_WARNING_PRECISION_FLOOR,
                 "the threshold is %.1e of the peak, but single precision keeps errors below %.0e "
                 "only; use double precision, or raise the threshold",
                 share, AWC_SINGLE_FLOOR);
}

bool awc_review_rounding(const awc_maxwell *maxwell, const char *monitor, const double at[2],
                         double field) {
    const double least = awc_rounding_floor(maxwell);
    if (field < least)
        awc_warn(&maxwell->model, AWC_WARNING_PRECISION_FLOOR,
                 "the %s at (%g, %g) saw a field of %.1e, and rounding in single precision may "
                 "reach %.1e; use double precision",
                 monitor, at[0], at[1], field, least);
    return field >= least;
}

double awc_reachable_fraction(const awc_maxwell *maxwell, double fraction) {
    const double least = AWC_SINGLE_FLOOR * AWC_SINGLE_FLOOR;
    if (!maxwell->model.single || fraction >= 0.9 * least)
        return fraction;
    awc_warn(&maxwell->model, AWC_WARNING_PRECISION_FLOOR,
             "the energy was to fall to %.1e of its peak, but in single precision the run ends at "
             "%.0e, near which rounding stays for ever; use double precision",
             fraction, least);
    return least;
}

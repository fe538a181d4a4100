#include "support/reading.h"

awc_component out_of_plane_of(const awc_maxwell *maxwell) {
    awc_polarization polarization = AWC_TM;
    OK(awc_maxwell_get_polarization(maxwell, &polarization));
    return polarization == AWC_TM ? AWC_EY : AWC_HY;
}

double statistic(awc_maxwell *maxwell, awc_statistic which) {
    double value = NAN;
    OK(awc_maxwell_get_statistic(maxwell, which, &value));
    return value;
}

double *read_domain(awc_maxwell *maxwell, awc_component component, int count) {
    double box[4], *values = calloc((size_t)count * (size_t)count, sizeof *values);
    ck_assert_ptr_nonnull(values);
    OK(awc_maxwell_get_domain(maxwell, box));
    OK(awc_maxwell_get_field_grid(maxwell, component, box[0], box[1], box[2], box[3], count, count,
                                  values, 1, count));
    return values;
}

double distance(const double *a, const double *b, int count) {
    double largest = 0;
    for (int i = 0; i < count && !isnan(largest); i++)
        if (!(fabs(a[i] - b[i]) <= largest))
            largest = fabs(a[i] - b[i]);
    return largest;
}

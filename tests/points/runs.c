#include "points/runs.h"

awc_maxwell *create_square(const awc_context *context, awc_grid grid, bool te, double half,
                           int level) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(context, -half, -half, half, half, &maxwell));
    OK(awc_maxwell_set_grid(maxwell, grid));
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_filter(maxwell, AWC_FILTER_CENTRED));
    OK(awc_maxwell_set_max_level(maxwell, level));
    OK(awc_maxwell_set_min_level(maxwell, 3));
    OK(awc_maxwell_set_threshold(maxwell, THRESHOLD, AWC_SCALE_ABSOLUTE));
    OK(awc_maxwell_set_time_step(maxwell, 0.625 * ldexp(2 * half, -level)));
    return maxwell;
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exp(-(x * x + z * z) / (2 * PAPER_SIGMA * PAPER_SIGMA));
}

awc_maxwell *create_pulse(const awc_context *context, awc_grid grid, bool te, double half,
                          int level) {
    awc_maxwell *maxwell = create_square(context, grid, te, half, level);
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane(maxwell), pulse, NULL));
    return maxwell;
}

awc_component out_of_plane(const awc_maxwell *maxwell) {
    awc_polarization polarization = AWC_TM;
    OK(awc_maxwell_get_polarization(maxwell, &polarization));
    return polarization == AWC_TE ? AWC_HY : AWC_EY;
}

double read_statistic(awc_maxwell *maxwell, awc_statistic which) {
    double value = NAN;
    OK(awc_maxwell_get_statistic(maxwell, which, &value));
    return value;
}

double *read_field(awc_maxwell *maxwell, awc_component component, int side) {
    double box[4], *values = calloc((size_t)side * (size_t)side, sizeof *values);
    if (!values)
        abort();
    OK(awc_maxwell_get_domain(maxwell, box));
    OK(awc_maxwell_get_field_grid(maxwell, component, box[0], box[1], box[2], box[3], side, side,
                                  values, 1, side));
    return values;
}

double largest_difference(const double *a, const double *b, int64_t count) {
    double largest = 0;
    for (int64_t i = 0; i < count && !isnan(largest); i++)
        if (!(fabs(a[i] - b[i]) <= largest))
            largest = fabs(a[i] - b[i]);
    return largest;
}

double race(awc_maxwell *points, awc_maxwell *full, int every, int looks, int side) {
    double error = 0;
    for (int look = 0; look < looks; look++) {
        OK(awc_maxwell_step(points, every));
        OK(awc_maxwell_step(full, every));
        double *got = read_field(points, out_of_plane(points), side);
        double *wanted = read_field(full, out_of_plane(full), side);
        const double difference = largest_difference(got, wanted, (int64_t)side * side);
        ck_assert(isfinite(difference));
        error = fmax(error, difference);
        free(got);
        free(wanted);
    }
    awc_maxwell_destroy(points);
    awc_maxwell_destroy(full);
    return error;
}

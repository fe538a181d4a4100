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
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane_of(maxwell), pulse, NULL));
    return maxwell;
}

double race(awc_maxwell *points, awc_maxwell *full, int every, int looks, int side) {
    double error = 0;
    for (int look = 0; look < looks; look++) {
        OK(awc_maxwell_step(points, every));
        OK(awc_maxwell_step(full, every));
        double *got = read_domain(points, out_of_plane_of(points), side);
        double *wanted = read_domain(full, out_of_plane_of(full), side);
        const double difference = distance(got, wanted, side * side);
        ck_assert(isfinite(difference));
        error = fmax(error, difference);
        free(got);
        free(wanted);
    }
    awc_maxwell_destroy(points);
    awc_maxwell_destroy(full);
    return error;
}

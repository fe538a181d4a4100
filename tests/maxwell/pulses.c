#include "pulses.h"

const pulses paper_pulses = {{3, 3}, {{0, 0, PAPER_SIGMA, 1}}};

static double initial(double x, double z, void *user) {
    double sum = 0;
    for (const pulse *p = ((const pulses *)user)->list; p->amplitude != 0; p++) {
        const double squared = (x - p->x) * (x - p->x) + (z - p->z) * (z - p->z);
        if (squared < PULSE_REACH * PULSE_REACH * p->sigma * p->sigma)
            sum += p->amplitude * exp(-squared / (2 * p->sigma * p->sigma));
    }
    return sum;
}

awc_maxwell *create_pulses(const awc_context *context, const pulses *setup, awc_grid grid,
                           awc_polarization polarization) {
    awc_context *serial = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_context_create(&serial));
    OK(awc_context_set_threads(serial, 1));
    OK(awc_maxwell_create(context ? context : serial, -setup->half[0], -setup->half[1],
                          setup->half[0], setup->half[1], &maxwell));
    awc_context_destroy(serial);
    OK(awc_maxwell_set_grid(maxwell, grid));
    OK(awc_maxwell_set_polarization(maxwell, polarization));
    OK(awc_maxwell_set_initial_field(maxwell, out_of_plane_of(maxwell), initial, (void *)setup));
    return maxwell;
}

double pulses_error(awc_maxwell *maxwell, const pulses *setup, int count) {
    double *got = read_domain(maxwell, out_of_plane_of(maxwell), count);
    double *exact = calloc((size_t)count * (size_t)count, sizeof *exact);
    ck_assert_ptr_nonnull(exact);
    for (const pulse *p = setup->list; p->amplitude != 0; p++) {
        pulse_profile profile;
        const double radius = hypot(setup->half[0] + fabs(p->x), setup->half[1] + fabs(p->z));
        ck_assert(tabulate_pulse(&profile, p->sigma, radius, statistic(maxwell, AWC_STAT_TIME)));
        for (int k = 0; k < count; k++)
            for (int i = 0; i < count; i++) {
                const double x = setup->half[0] * (2.0 * i / (count - 1) - 1) - p->x,
                             z = setup->half[1] * (2.0 * k / (count - 1) - 1) - p->z;
                exact[k * count + i] += p->amplitude * pulse_at(&profile, sqrt(x * x + z * z));
            }
        free(profile.values);
    }
    const double error = distance(got, exact, count * count);
    free(got);
    free(exact);
    return error;
}

/* Shapes, currents and probes on the points grid. */
#define _XOPEN_SOURCE 700 /* NOLINT: for the Bessel functions */

#include "points/runs.h"

#include <complex.h>

static double complex transform_of(awc_probe *probe, double omega) {
    const double *samples = NULL;
    double first = 0, interval = 0;
    int64_t count = 0;
    double complex sum = 0;
    OK(awc_probe_get_samples(probe, &count, &samples, &first, &interval));
    for (int64_t i = 0; i < count; i++)
        sum += samples[i] * cexp(I * omega * (first + (double)i * interval));
    return sum * interval;
}

/* A pulse whose transform at omega is i omega sqrt(2π) WIDTH² exp(-(omega WIDTH)² / 2), delayed. */
static const double WIDTH = 0.2, DELAY = 1.2;

static double wiggle(double time, void *user) {
    (void)user;
    const double s = (time - DELAY) / WIDTH;
    return s * exp(-s * s / 2);
}

static int is_fine_and_central(double x, double z, int level, void *user) {
    (void)user;
    return level == 6 && hypot(x, z) < 0.3;
}

/* An out-of-plane current w radiates -omega w H0(omega r) / 4. The in-plane field is its curl. */
START_TEST(a_line_current_radiates_the_hankel_field) {
    const bool te = _i;
    const double x0 = 0.113, z0 = -0.071, dx = -0.6, dz = 0.8, omega = 2 * M_PI;
    awc_maxwell *maxwell = create_square(NULL, AWC_GRID_POINTS, te, 1, 6);
    awc_source *source = NULL;
    awc_probe *out = NULL, *along_x = NULL;
    OK(awc_maxwell_set_threshold(maxwell, 2e-5, AWC_SCALE_ABSOLUTE));
    OK(awc_maxwell_add_point_source(maxwell, out_of_plane_of(maxwell), x0, z0, &source));
    OK(awc_source_set_waveform(source, wiggle, 1, 2 * DELAY, NULL));
    OK(awc_maxwell_add_probe(maxwell, out_of_plane_of(maxwell), x0 + dx, z0 + dz, &out));
    OK(awc_maxwell_add_probe(maxwell, te ? AWC_EX : AWC_HX, x0 + dx, z0 + dz, &along_x));
    OK(awc_maxwell_run_until(maxwell, 12));

    /* Leapfrog answers at omega as continuous time does at k. */
    const double step = statistic(maxwell, AWC_STAT_TIME_STEP);
    const double k = 2 / step * sin(omega * step / 2);
    const double complex scale = -k / 4 * I * omega * sqrt(2 * M_PI) * WIDTH * WIDTH *
                                 cexp(I * omega * DELAY - pow(omega * WIDTH, 2) / 2);
    const double complex field = scale * (j0(k) + I * y0(k));
    const double complex curl = (te ? I : -I) * scale * (j1(k) + I * y1(k)) * dz;
    ck_assert_double_lt(cabs(transform_of(out, omega) / field - 1), 1e-3);
    ck_assert_double_lt(cabs(transform_of(along_x, omega) / curl - 1), 1e-3);
    /* The source has ended, and has let go of its points. */
    OK(awc_maxwell_visit_points(maxwell, is_fine_and_central, NULL));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A slanted, in-plane line current lights a disc and a tilted bar that runs into the PML. */
static awc_maxwell *create_scene(awc_grid grid, bool te, awc_probe **probe) {
    awc_maxwell *maxwell = create_square(NULL, grid, te, 1.5, 7);
    awc_geometry *geometry = NULL;
    awc_source *source = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 0.4, 0.3, 0.4, awc_dielectric(4)));
    OK(awc_geometry_add_rectangle(geometry, 1.5, -1, 3, 0.3, -0.3, awc_dielectric(2)));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    OK(awc_maxwell_set_time_step(maxwell, 0.0125));
    OK(awc_maxwell_set_threshold(maxwell, 1e-4, AWC_SCALE_ABSOLUTE));
    OK(awc_maxwell_add_line_source(maxwell, te ? AWC_EZ : AWC_HZ, -0.9, -0.4, -0.7, 0.5, &source));
    OK(awc_source_set_waveform(source, wiggle, 1, 2 * DELAY, NULL));
    OK(awc_maxwell_add_probe(maxwell, out_of_plane_of(maxwell), 0.55, 0.31, probe));
    return maxwell;
}

START_TEST(shapes_scatter_as_on_the_full_grid) {
    awc_maxwell *runs[2];
    const double *samples[2] = {NULL, NULL};
    double first = 0, interval = 0, peak = 0;
    int64_t count = 0;
    for (int i = 0; i < 2; i++) {
        awc_probe *probe = NULL;
        runs[i] = create_scene(i ? AWC_GRID_FULL : AWC_GRID_POINTS, _i, &probe);
        OK(awc_maxwell_step(runs[i], 300));
        OK(awc_probe_get_samples(probe, &count, &samples[i], &first, &interval));
    }
    for (int64_t i = 0; i < count; i++)
        peak = fmax(peak, fabs(samples[1][i]));
    ck_assert_double_gt(peak, 0.1);
    ck_assert_double_lt(distance(samples[0], samples[1], count), 0.005 * peak);
    ck_assert_double_lt(race(runs[0], runs[1], 10, 1, 129), 0.01 * peak);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_line_current_radiates_the_hankel_field, 0, 2);
    tcase_add_loop_test(tests, shapes_scatter_as_on_the_full_grid, 0, 2);
}

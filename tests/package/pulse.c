/* A consumer of the installed library, valid as C and as C++. It runs the Gaussian pulse and
 * compares its centre with the exact solution. */
#include <awc/awc.h>

#include <math.h>
#include <stdio.h>

static double gaussian(double x, double z, void *user) {
    (void)user;
    return exp(-16 * (x * x + z * z));
}

int main(void) {
    const double time = 0.732421875, exact = -7.415970857e-2;
    double centre = 0;
    awc_maxwell *pulse = NULL;
    const int failed =
        awc_maxwell_create(NULL, -3, -3, 3, 3, &pulse) || awc_maxwell_set_max_level(pulse, 8) ||
        awc_maxwell_set_initial_field(pulse, AWC_EY, gaussian, NULL) ||
        awc_maxwell_run_until(pulse, time) || awc_maxwell_get_field(pulse, AWC_EY, 0, 0, &centre);
    awc_maxwell_destroy(pulse);
    if (failed) {
        fprintf(stderr, "%s\n", awc_error_message());
        return 1;
    }
    printf("libawc %s: Ey = %.6f, exact %.6f\n", awc_version(), centre, exact);
    return fabs(centre - exact) < 3e-4 ? 0 : 1;
}

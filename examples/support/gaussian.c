#include "gaussian.h"
#include "example.h"

#include <math.h>
#include <stdlib.h>

pulse_settings paper_pulse(void) {
    return (pulse_settings){.grid = AWC_GRID_POINTS,
                            .order = 4,
                            .max_level = 9,
                            .size = 6,
                            .pml = -1,
                            .sigma = PAPER_SIGMA};
}

static double gaussian(double x, double z, void *user) {
    const double sigma = *(const double *)user, u = x / sigma, v = z / sigma;
    return exp(-(u * u + v * v) / 2);
}

static awc_component out_of_plane(awc_polarization polarization) {
    return polarization == AWC_TM ? AWC_EY : AWC_HY;
}

static double finest_spacing(const pulse_settings *s) {
    return s->resolution > 0 ? 1 / s->resolution : ldexp(s->size, -s->max_level);
}

/* Whatever is not set here is left to the library. */
static void choose_method(awc_maxwell *maxwell, const pulse_settings *s) {
    check(awc_maxwell_set_grid(maxwell, (awc_grid)s->grid));
    check(awc_maxwell_set_order(maxwell, s->order));
    check(s->resolution > 0 ? awc_maxwell_set_resolution(maxwell, s->resolution)
                            : awc_maxwell_set_max_level(maxwell, s->max_level));
    check(awc_maxwell_set_integrator(maxwell, (awc_integrator)s->integrator));
    if (s->grid != AWC_GRID_TILES && s->integrator != AWC_INTEGRATOR_FOURTH)
        check(awc_maxwell_set_time_step(maxwell, 0.625 * finest_spacing(s))); /* Δ / 1.6 */
    if (s->grid == AWC_GRID_POINTS) {
        check(awc_maxwell_set_min_level(maxwell, s->size > 4 * finest_spacing(s) ? 3 : 2));
        check(awc_maxwell_set_threshold(maxwell, 5e-4, AWC_SCALE_ABSOLUTE));
    }
    if (s->threshold > 0)
        check(awc_maxwell_set_threshold(maxwell, s->threshold, AWC_SCALE_ABSOLUTE));
}

void describe_pulse(awc_maxwell *maxwell, pulse_settings *settings) {
    const double radius = PULSE_REACH * settings->sigma;
    const double pml = settings->pml < 0 ? settings->size / 4 : settings->pml;
    const awc_polarization polarization = (awc_polarization)settings->polarization;
    check(awc_maxwell_set_polarization(maxwell, polarization));
    check(pml > 0 ? awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, pml)
                  : awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    check(awc_maxwell_set_initial_field(maxwell, out_of_plane(polarization), gaussian,
                                        &settings->sigma));
    check(awc_maxwell_set_initial_region(maxwell, -radius, -radius, radius, radius));
    choose_method(maxwell, settings);
}

awc_maxwell *create_pulse(pulse_settings *settings) {
    const double half = settings->size / 2;
    awc_maxwell *maxwell = create_simulation(settings->threads, -half, -half, half, half);
    describe_pulse(maxwell, settings);
    return maxwell;
}

int64_t pulse_side(const pulse_settings *settings) {
    return (int64_t)fmin(round(settings->size / finest_spacing(settings)), 0x1p60) + 1;
}

void read_pulse(awc_maxwell *maxwell, int64_t side, double *field) {
    double box[4];
    awc_polarization polarization;
    check(awc_maxwell_get_domain(maxwell, box));
    check(awc_maxwell_get_polarization(maxwell, &polarization));
    check(awc_maxwell_get_field_grid(maxwell, out_of_plane(polarization), box[0], box[1], box[2],
                                     box[3], side, side, field, 1, side));
}

/* The field is radial, so one table along r serves the whole square, and one octant its points. */
void exact_pulse_grid(const pulse_settings *settings, double time, int64_t side, double *field) {
    pulse_profile profile;
    if (!tabulate_pulse(&profile, settings->sigma, settings->size / sqrt(2), time))
        die("cannot allocate the exact solution");
    const int64_t last = side - 1;
    for (int64_t k = 0; 2 * k <= last; k++) {
        for (int64_t i = 0; i <= k; i++) {
            const double r = hypot((double)i / (double)last - 0.5, (double)k / (double)last - 0.5);
            const double value = pulse_at(&profile, r * settings->size);
            for (int image = 0; image < 4; image++) {
                const int64_t a = image & 1 ? last - i : i, b = image & 2 ? last - k : k;
                field[a * side + b] = field[b * side + a] = value;
            }
        }
    }
    free(profile.values);
}

double largest_difference(const double *a, const double *b, int64_t count) {
    double largest = 0;
    for (int64_t i = 0; i < count && !isnan(largest); i++)
        if (!(fabs(a[i] - b[i]) <= largest))
            largest = fabs(a[i] - b[i]);
    return largest;
}

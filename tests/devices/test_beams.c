/* Current profiles, Gaussian beams, and plane waves that meet layers at an angle. */
#include "../robustness/tape.h"
#include "support.h"

enum { FREQUENCIES = 3, SIDE = 7 };
static const double frequencies[FREQUENCIES] = {0.58, 0.65, 0.72};
static const double INDEX = 1.4;

static const char *name_of(bool te) {
    return te ? "TE" : "TM";
}

static void give_background(awc_maxwell *maxwell) {
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, INFINITY, awc_dielectric(INDEX * INDEX));
}

static awc_fourier *add_grid(awc_maxwell *maxwell, bool te, double x, double z) {
    awc_fourier *fourier = NULL;
    OK(awc_maxwell_add_fourier(maxwell, out_of_plane(te), -x, -z, x, z, SIDE, SIDE, frequencies,
                               FREQUENCIES, &fourier));
    return fourier;
}

static double place(int index, double half) {
    return half * (2.0 * index / (SIDE - 1) - 1);
}

static int64_t warnings_of(const awc_maxwell *maxwell) {
    int64_t count = 0;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    return count;
}

/* The integral of exp(-i q s) times the line between two values, from `from` to `to`. */
static double complex ramp_transform(const double complex ends[2], double from, double to,
                                     double q) {
    if (from == to)
        return ends[0] * cexp(-I * q * from);
    const double complex slope = (ends[1] - ends[0]) / (to - from);
    return (I * ends[1] / q + slope / (q * q)) * cexp(-I * q * to) -
           (I * ends[0] / q + slope / (q * q)) * cexp(-I * q * from);
}

/* A product of two random ramps, on a box and on a line. */
START_TEST(a_profile_radiates_its_fourier_transform) {
    enum { NX = 38 };
    const bool te = _i % 2, flat = _i / 2;
    const double x0 = -0.33, x1 = 0.41, z0 = -0.27, z1 = flat ? z0 : 0.18;
    uint64_t seed = 5 + (uint64_t)_i;
    double complex ends[2][2], profile[2][NX];
    for (int n = 0; n < 4; n++) {
        const double size = random_real(&seed, 0.5, 1);
        ends[n / 2][n % 2] = size * cexp(I * random_real(&seed, 0, 3));
    }
    for (int n = 0; n < 2 * NX; n++)
        profile[n / NX][n % NX] =
            ends[1][n / NX] * (ends[0][0] + (ends[0][1] - ends[0][0]) * (n % NX) / (NX - 1));
    awc_maxwell *maxwell = new_simulation(te, 1, 1, 16, 1);
    give_background(maxwell);
    awc_source *source = NULL;
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_profile_source(maxwell, out_of_plane(te), x0, z0, x1, z1, (double *)profile,
                                      NX, flat ? 1 : 2, &source));
    OK(awc_source_set_gaussian(source, 0.65, 0.8));
    OK(awc_maxwell_add_flux_box(maxwell, -0.9, -0.9, 0.9, 0.9, frequencies, 1, &flux));
    OK(awc_maxwell_run_until(maxwell, 22));

    const double k = 2 * PI * frequencies[0] * INDEX;
    const double complex scale = -spectrum_of(source, frequencies[0]) * cexp(-I * PI / 4) *
                                 sqrt(k * (te ? INDEX : 1 / INDEX) / (8 * PI));
    double error = 0, most = 0;
    for (int n = 0; n < 12; n++) {
        const double angle = 0.2 + n * PI / 6;
        const double complex exact = scale * ramp_transform(ends[0], x0, x1, k * cos(angle)) *
                                     ramp_transform(ends[1], z0, z1, k * sin(angle));
        double complex got = 0;
        OK(awc_flux_get_far_field(flux, 0, &angle, 1, (double *)&got));
        error = worse(error, cabs(got - exact));
        most = worse(most, cabs(exact));
    }
    expect_error(error / most, 1e-3, "profile on a %s, %s: far field", flat ? "line" : "box",
                 name_of(te));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The field across the focus is the Gaussian, so elsewhere it is this integral. */
static double complex exact_beam(double k, double waist, double along, double across) {
    double complex sum = 0;
    for (int n = -200; n <= 200; n++) {
        const double q = k * n / 200;
        sum += exp(-q * q * waist * waist / 4) *
               cexp(I * (q * across + sqrt(fmax(0, k * k - q * q)) * along));
    }
    return sum * k / 200 * waist / (2 * sqrt(PI));
}

/* From a straight and a tilted line, with the focus in front of it and behind it. */
START_TEST(a_beam_has_its_focus_at_every_frequency) {
    const bool te = _i % 2, tilted = _i / 2;
    const double x0 = tilted ? -0.6 : -0.75, x1 = tilted ? -1.1 : -0.75, half = 4.6, waist = 1.4,
                 angle = 0.2, focus[2] = {tilted ? -1.5 : 0.6, 0.1};
    awc_maxwell *maxwell = new_simulation(te, 1.7, 4.7, 12, 1);
    give_background(maxwell);
    awc_source *source = NULL;
    OK(awc_maxwell_add_gaussian_beam(maxwell, x0, -half, x1, half, focus[0], focus[1], angle, waist,
                                     &source));
    OK(awc_source_set_gaussian(source, 0.65, 0.5));
    awc_fourier *fourier = add_grid(maxwell, te, 1.6, 1.5);
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-10, 100));

    const double reach =
        fmax(hypot(x0 - focus[0], half + focus[1]), hypot(x1 - focus[0], half - focus[1]));
    double errors[2] = {0};
    for (int f = 0; f < FREQUENCIES; f++) {
        const double k = 2 * PI * frequencies[f] * INDEX;
        const double complex sent = spectrum_of(source, frequencies[f]) * cexp(I * k * reach);
        double complex field[SIDE * SIDE];
        OK(awc_fourier_get_field(fourier, f, (double *)field));
        for (int n = 0; n < SIDE * SIDE; n++) {
            const double x = place(n % SIDE, 1.6) - focus[0], z = place(n / SIDE, 1.5) - focus[1];
            const double complex exact = exact_beam(k, waist, x * cos(angle) + z * sin(angle),
                                                    z * cos(angle) - x * sin(angle));
            if (n % SIDE >= 3)
                errors[0] = worse(errors[0], cabs(field[n] / sent - exact));
            if (n % SIDE == 0)
                errors[1] = worse(errors[1], cabs(field[n] / sent));
        }
    }
    expect_error(errors[0], 1e-3, "beam %s, line %d: field", name_of(te), tilted);
    expect_error(errors[1], 1e-3, "beam %s, line %d: field behind it", name_of(te), tilted);
    ck_assert_int_eq(warnings_of(maxwell), 0);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The wave that is exp(i k s cosine) as it enters, at the depth s in a film from `top` to `bottom`,
 * by Airy's formula. */
static double complex airy(bool te, const double complex eps[3], double omega, double sine,
                           double top, double bottom, double s) {
    double complex q[3], y[3];
    for (int n = 0; n < 3; n++) {
        q[n] = omega * csqrt(eps[n] - creal(eps[0]) * sine * sine);
        y[n] = te ? q[n] / eps[n] : q[n];
    }
    const double complex first = (y[0] - y[1]) / (y[0] + y[1]),
                         second = (y[1] - y[2]) / (y[1] + y[2]),
                         way = cexp(I * q[1] * (bottom - top)), echo = second * way * way,
                         in = cexp(I * q[0] * top), down = in * (1 + first) / (1 + first * echo);
    if (s < top)
        return cexp(I * q[0] * s) +
               in * (first + echo) / (1 + first * echo) * cexp(I * q[0] * (top - s));
    if (s < bottom)
        return down * (cexp(I * q[1] * (s - top)) + echo * cexp(I * q[1] * (top - s)));
    return down * way * (1 + second) * cexp(I * q[2] * (s - bottom));
}

/* A film on a substrate from above; total reflection along x; and a metal film from below. */
START_TEST(an_oblique_wave_on_layers_stays_in_its_box) {
    static const awc_susceptibility drude = {AWC_DRUDE, 1, 1.3, 0.1};
    const bool te = _i % 2;
    const int kind = _i / 2, b = kind != 1, sense = kind == 0 ? -1 : 1;
    const double tilt = (double[]){0.6, -0.95, 0.5}[kind], half = 0.45, top = -0.113, bottom = 0.09;
    const awc_material layers[3] = {awc_dielectric(kind == 0 ? 1.21 : 2.25),
                                    kind == 2 ? (awc_material){1.5, 0, 1, &drude}
                                              : awc_dielectric(4),
                                    awc_dielectric(kind == 0 ? 2.25 : 1)};
    awc_maxwell *maxwell = new_simulation(te, 0.75, 0.75, 32, 0.5);
    awc_geometry *geometry = new_geometry();
    double complex eps[3];
    for (int n = 0; n < 3; n++) {
        double box[2][2] = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
        box[sense < 0][b] = sense * (double[]){-INFINITY, top, bottom}[n];
        OK(awc_geometry_add_box(geometry, box[0][0], box[0][1], box[1][0], box[1][1], layers[n]));
        eps[n] = layers[n].permittivity;
    }
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -half, -half, half, half,
                                  b ? sense * (PI / 2 - tilt) : tilt, &source));
    OK(awc_source_set_gaussian(source, 0.65, 0.7));
    awc_fourier *inside = add_grid(maxwell, te, 0.27, 0.27),
                *around = add_grid(maxwell, te, 0.7, 0.7);
    OK(awc_maxwell_run_until_decayed(maxwell, 1e-10, 100));

    double errors[2] = {0};
    for (int f = 0; f < FREQUENCIES; f++) {
        const double v = frequencies[f], k = 2 * PI * v * sqrt(creal(eps[0]));
        double complex field[2][SIDE * SIDE], sent = spectrum_of(source, v);
        eps[1] = kind == 2 ? 1.5 - 1.69 / (v * v + 0.1 * I * v) : eps[1];
        OK(awc_fourier_get_field(inside, f, (double *)field[0]));
        OK(awc_fourier_get_field(around, f, (double *)field[1]));
        for (int n = 0; n < SIDE * SIDE; n++) {
            const double at[2] = {place(n % SIDE, 0.27), place(n / SIDE, 0.27)};
            const double complex exact =
                cexp(I * k * (sin(tilt) * at[1 - b] + fabs(sin(tilt)) * half)) *
                airy(te, eps, 2 * PI * v, sin(tilt), top + half, bottom + half,
                     sense * at[b] + half);
            /* In TE the field has a kink at an interface, which no interpolation follows. */
            if (!te || fabs(at[b]) > 0.2)
                errors[0] = worse(errors[0], cabs(field[0][n] / sent - exact));
            if (n % SIDE % (SIDE - 1) == 0 || n / SIDE % (SIDE - 1) == 0)
                errors[1] = worse(errors[1], cabs(field[1][n] / sent));
        }
    }
    expect_error(errors[0], kind == 2 ? 1e-2 : 2e-3, "layers %d, %s: field", kind, name_of(te));
    expect_error(errors[1], kind == 2 ? 1e-3 : 1e-4, "layers %d, %s: leak", kind, name_of(te));
    awc_maxwell_destroy(maxwell);
}
END_TEST

static awc_status describe(const awc_context *context, double waist, awc_maxwell **maxwell,
                           awc_flux **flux) {
    static const double profile[] = {1, 0, 0, 1};
    awc_geometry *geometry = NULL;
    awc_source *sources[3] = {NULL};
    awc_status status = awc_maxwell_create(context, -1, -1, 1, 1, maxwell);
    status = status ? status : awc_geometry_create(context, &geometry);
    status = status ? status
                    : awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, -0.3,
                                           awc_dielectric(2));
    status = status ? status : awc_maxwell_set_geometry(*maxwell, geometry);
    awc_geometry_destroy(geometry);
    status = status ? status : awc_maxwell_set_resolution(*maxwell, 8);
    status = status ? status : awc_maxwell_set_grid(*maxwell, AWC_GRID_FULL);
    status = status ? status : awc_maxwell_set_pml(*maxwell, AWC_SIDES_ALL, 1);
    status =
        status ? status : awc_maxwell_add_plane_wave(*maxwell, -0.6, -0.6, 0.6, 0.6, -1, sources);
    status =
        status ? status
               : awc_maxwell_add_gaussian_beam(*maxwell, 0, 0, 0, 0.4, 0, 0, 0, waist, sources + 1);
    status = status ? status
                    : awc_maxwell_add_profile_source(*maxwell, AWC_HX, 0, 0, 0.2, 0, profile, 2, 1,
                                                     sources + 2);
    for (int n = 0; n < 3 && status == AWC_OK; n++)
        status = n == 0 ? awc_source_set_continuous(sources[n], 0.65, 2)
                        : awc_source_set_gaussian(sources[n], 0.65, 0.5);
    return status ? status : awc_maxwell_add_flux_line(*maxwell, 1, 1, -1, 1, frequencies, 1, flux);
}

static awc_status start_and_read(const awc_context *context) {
    awc_maxwell *maxwell = NULL;
    awc_flux *flux = NULL;
    double values[2];
    awc_status status = describe(context, 1, &maxwell, &flux);
    status = status ? status : awc_flux_get_far_field(flux, 0, frequencies, 1, values);
    awc_maxwell_destroy(maxwell);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(start_and_read);
}
END_TEST

START_TEST(a_restart_gives_the_same_bits) {
    awc_maxwell *runs[3] = {NULL};
    awc_flux *flux = NULL;
    for (int n = 0; n < 3; n++)
        OK(describe(NULL, n == 2 ? 1.1 : 1, runs + n, &flux));
    OK(awc_maxwell_run_until(runs[0], 7));
    ck_assert_int_gt(warnings_of(runs[0]), 0); /* the beam's line is short */
    tape saved = {0};
    OK(save_to(runs[0], &saved));
    OK(load_from(runs[1], saved));
    FAILS(load_from(runs[2], saved), AWC_ERROR_ARGUMENT, "sources");
    for (int n = 0; n < 2; n++)
        OK(awc_maxwell_run_until(runs[n], 12));
    ck_assert(field_at(runs[0], AWC_EY, 0.3, 0.1) != 0);
    ck_assert(field_at(runs[0], AWC_EY, 0.3, 0.1) == field_at(runs[1], AWC_EY, 0.3, 0.1));
    free(saved.bytes);
    for (int n = 0; n < 3; n++)
        awc_maxwell_destroy(runs[n]);
}
END_TEST

/* Past the critical angle, in time and long after the ramp. */
START_TEST(a_continuous_wave_is_totally_reflected) {
    const bool te = _i;
    const double sine = 0.8, k = 2 * PI * 0.65 * 1.5, half = 0.5, z = 0.25, time = 20;
    awc_maxwell *maxwell = new_simulation(te, 0.9, 0.9, 24, 0.6);
    give_box(maxwell, -INFINITY, 0, INFINITY, INFINITY, awc_dielectric(2.25));
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -half, -half, half, half, -acos(sine), &source));
    OK(awc_source_set_continuous(source, 0.65, 8));
    OK(awc_maxwell_run_until(maxwell, time));
    const double complex exact =
        cexp(I * k * (sine * half - time / 1.5)) *
        airy(te, (double complex[]){2.25, 1, 1}, k / 1.5, sine, half, 1, half - z);
    /* In time, leapfrog's carrier runs ahead by (omega dt)^2 / 24. */
    double step = 0;
    OK(awc_maxwell_get_statistic(maxwell, AWC_STAT_TIME_STEP, &step));
    const double ahead = (2 / step * asin(k / 1.5 * step / 2) - k / 1.5) * time;
    expect_error(field_at(maxwell, out_of_plane(te), 0, z) - creal(exact * cexp(-I * ahead)), 3e-3,
                 "continuous wave, %s: field", name_of(te));
    expect_error(field_at(maxwell, out_of_plane(te), 0.8, 0.1), 1e-3, "continuous wave, %s: leak",
                 name_of(te));
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_pulse_of_one_cycle_is_warned_of) {
    awc_maxwell *maxwell = new_simulation(false, 0.5, 0.5, 48, 1);
    give_box(maxwell, -INFINITY, 0, INFINITY, INFINITY, awc_dielectric(2.25));
    awc_source *source = NULL;
    awc_warning code = AWC_WARNING_THIN_PML;
    OK(_i ? awc_maxwell_add_plane_wave(maxwell, -0.2, -0.2, 0.2, 0.2, -0.6, &source)
          : awc_maxwell_add_profile_source(maxwell, AWC_EY, 0, 0, 0.3, 0, (double[]){0, 1}, 1, 1,
                                           &source));
    OK(awc_source_set_gaussian(source, 0.5, 2.5));
    OK(awc_maxwell_start(maxwell));
    OK(awc_maxwell_get_warning(maxwell, 0, &code, NULL));
    ck_assert_int_eq(code, AWC_WARNING_SHORT_PULSE);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(an_oblique_wave_needs_a_way_out) {
    awc_maxwell *maxwell = new_simulation(false, 1, 1, 16, 1);
    give_box(maxwell, -INFINITY, -INFINITY, INFINITY, 0, awc_dielectric(2.25));
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -0.4, -0.4, 0.4, 0.4, -0.6, &source));
    OK(awc_source_set_gaussian(source, 0.65, 0.5));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(_i ? awc_maxwell_set_filter(maxwell, AWC_FILTER_CENTRED)
          : awc_maxwell_set_conductor(maxwell, AWC_SIDE_Z_LOW));
    FAILS(awc_maxwell_start(maxwell), _i ? AWC_ERROR_UNSUPPORTED : AWC_ERROR_ARGUMENT,
          _i ? "dual filter" : "needs a PML");
    awc_maxwell_destroy(maxwell);
}
END_TEST

static double ramp(double time, void *user) {
    (void)user;
    return time;
}

START_TEST(bad_sources_are_refused) {
    static const double profile[] = {1, 1, NAN, 0};
    awc_maxwell *maxwell = new_simulation(false, 1, 1, 12, 0.5);
    awc_source *source = NULL;
    give_box(maxwell, 0.5, 0, 2, 2, awc_dielectric(2));
    FAILS(awc_maxwell_add_gaussian_beam(maxwell, 0, 1, 0, -1, 0, 0, 0, 1, &source),
          AWC_ERROR_ARGUMENT, "swap");
    FAILS(awc_maxwell_add_profile_source(maxwell, AWC_EY, 0, 0, 1, 0, profile, 2, 1, &source),
          AWC_ERROR_ARGUMENT, "profile[2]");
    FAILS(awc_maxwell_add_profile_source(maxwell, AWC_EY, 0, 0, 1, 0, profile, 1, 2, &source),
          AWC_ERROR_ARGUMENT, "no extent");
    OK(_i == 2 ? awc_maxwell_add_profile_source(maxwell, AWC_EY, 0, 0, 1, 0, profile, 1, 1, &source)
               : awc_maxwell_add_gaussian_beam(maxwell, 0.7 * _i, -1, 0.7 * _i, 0.5, 0, 0, 0, 1,
                                               &source));
    OK(awc_source_set_waveform(source, ramp, 0.5, 1, NULL));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, _i == 1 ? "crosses" : "callback");
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_profile_radiates_its_fourier_transform, 0, 4);
    tcase_add_loop_test(tests, a_beam_has_its_focus_at_every_frequency, 0, 4);
    tcase_add_loop_test(tests, an_oblique_wave_on_layers_stays_in_its_box, 0, 6);
    tcase_add_loop_test(tests, a_continuous_wave_is_totally_reflected, 0, 2);
    tcase_add_loop_test(tests, a_pulse_of_one_cycle_is_warned_of, 0, 2);
    tcase_add_loop_test(tests, an_oblique_wave_needs_a_way_out, 0, 2);
    tcase_add_test(tests, failed_allocations_leak_nothing);
    tcase_add_test(tests, a_restart_gives_the_same_bits);
    tcase_add_loop_test(tests, bad_sources_are_refused, 0, 3);
}

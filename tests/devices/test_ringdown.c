/* Completed spectra, against runs to the very end and a cavity's response in closed form. */
#include "robustness/tape.h"
#include "support.h"

enum { FREQUENCIES = 201, POINTS = 3, VALUES = FREQUENCIES * POINTS };

typedef struct subject {
    awc_maxwell *maxwell;
    awc_source *source;
    awc_fourier *fourier;
    awc_flux *flux;
    double frequencies[FREQUENCIES];
} subject;

typedef struct spectra {
    double complex field[VALUES];
    double power[FREQUENCIES], time;
} spectra;

static void set_band(subject *s, double low, double high) {
    for (int f = 0; f < FREQUENCIES; f++)
        s->frequencies[f] = low + (high - low) * f / (FREQUENCIES - 1);
}

static spectra read_spectra(const subject *s) {
    spectra read = {.time = statistic(s->maxwell, AWC_STAT_TIME)};
    for (ptrdiff_t f = 0; f < FREQUENCIES && s->fourier; f++)
        OK(awc_fourier_get_field(s->fourier, f, (double *)(read.field + f * POINTS)));
    if (s->flux)
        OK(awc_flux_get_power(s->flux, read.power));
    return read;
}

/* Amplitudes against their own size or the mean one, whichever is larger. A power's error is twice
 * its amplitude's. */
static double difference(const spectra *got, const spectra *wanted) {
    double squares[FREQUENCIES] = {0}, errors[FREQUENCIES] = {0}, field = 0, power = 0, worst = 0;
    for (int i = 0; i < VALUES; i++) {
        squares[i / POINTS] += pow(cabs(wanted->field[i]), 2);
        errors[i / POINTS] += pow(cabs(got->field[i] - wanted->field[i]), 2);
    }
    for (int f = 0; f < FREQUENCIES; f++) {
        field += squares[f] / FREQUENCIES;
        power += fabs(wanted->power[f]) / FREQUENCIES;
    }
    for (int f = 0; f < FREQUENCIES; f++) {
        if (field > 0)
            worst = worse(worst, sqrt(errors[f] / fmax(field, squares[f])));
        if (power > 0)
            worst = worse(worst, fabs(got->power[f] - wanted->power[f]) /
                                     (2 * fmax(power, fabs(wanted->power[f]))));
    }
    return worst;
}

static bool warns_of_decay(const awc_maxwell *maxwell) {
    int64_t count = 0;
    bool found = false;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t i = 0; i < count; i++) {
        awc_warning code = AWC_WARNING_THIN_PML;
        OK(awc_maxwell_get_warning(maxwell, i, &code, NULL));
        found |= code == AWC_WARNING_NOT_DECAYED;
    }
    return found;
}

static double burst(double time, void *unused) {
    (void)unused;
    return sin(2 * PI * 0.4 * (time - 10)) * exp(-(time - 10) * (time - 10) / 8);
}

/* A lossy disc or ring in a cladding, off the grid, with a source outside it. */
static subject random_resonator(uint64_t seed) {
    const uint64_t kind = seed;
    const bool te = kind % 2;
    subject s = {.maxwell = new_simulation(te, 1.7, 1.7, 8, 1.2)};
    OK(awc_maxwell_set_grid(s.maxwell, kind / 2 % 2 ? AWC_GRID_TILES : AWC_GRID_FULL));
    if (kind % 7 == 6)
        OK(awc_maxwell_set_integrator(s.maxwell, AWC_INTEGRATOR_FOURTH));
    awc_geometry *geometry = new_geometry();
    awc_material core = awc_dielectric(random_real(&seed, 7, 11));
    core.conductivity = random_real(&seed, 0.14, 0.25);
    const double radius = random_real(&seed, 0.8, 1.1), x = random_real(&seed, -0.1, 0.1);
    OK(awc_geometry_set_background(geometry, awc_dielectric(random_real(&seed, 1, 1.5))));
    OK(kind % 3 ? awc_geometry_add_circle(geometry, x, 0.03, radius, core)
                : awc_geometry_add_ring(geometry, x, 0.03, radius / 2, radius, core));
    give_geometry(s.maxwell, geometry);
    s.source =
        add_pulse(s.maxwell, out_of_plane(te), -1.25, random_real(&seed, -0.4, 0.4), 0.4, 0.6);
    if (kind % 5 == 4)
        OK(awc_source_set_waveform(s.source, burst, 0.4, 20, NULL));
    set_band(&s, 0.33, 0.47);
    const awc_component component = kind % 3 == 1 ? (te ? AWC_EZ : AWC_HZ) : out_of_plane(te);
    OK(awc_maxwell_add_fourier(s.maxwell, component, 0.2, 0.6, 0.8, 0.6, POINTS, 1, s.frequencies,
                               FREQUENCIES, &s.fourier));
    OK(awc_maxwell_add_flux_line(s.maxwell, 1.5, -1.5, 1.5, 1.5, s.frequencies, FREQUENCIES,
                                 &s.flux));
    return s;
}

START_TEST(the_estimate_bounds_the_error_of_random_resonators) {
    static const double tolerances[] = {3e-2, 3e-3, 3e-4};
    const subject s = random_resonator((uint64_t)_i);
    spectra early[COUNT(tolerances)];
    double estimates[COUNT(tolerances)];
    for (int n = 0; n < COUNT(tolerances); n++) {
        OK(awc_maxwell_await_spectra(s.maxwell, tolerances[n], INFINITY, estimates + n));
        early[n] = read_spectra(&s);
        ck_assert_double_le(estimates[n], tolerances[n]);
        ck_assert(!warns_of_decay(s.maxwell));
    }
    OK(awc_maxwell_run_until(s.maxwell, 1500));
    const spectra late = read_spectra(&s);
    for (int n = 0; n < COUNT(tolerances); n++) {
        /* The long run is itself only this good. */
        expect_error(difference(early + n, &late), fmax(estimates[n], 2 * THRESHOLD),
                     "resonator %d at %.0f, against %.0f", _i, early[n].time, late.time);
        ck_assert_double_lt(early[n].time, late.time / 2);
    }
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

/* A box with conducting walls, filled with a conductivity so weak that it rings for 1e5 periods. */
static const double WIDTH = 1, HEIGHT = 0.75, LOSS = 2e-5;

static subject closed_box(const awc_context *context) {
    subject s = {0};
    OK(awc_maxwell_create(context, 0, 0, WIDTH, HEIGHT, &s.maxwell));
    OK(awc_maxwell_set_grid(s.maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_resolution(s.maxwell, 32));
    OK(awc_maxwell_set_conductor(s.maxwell, AWC_SIDES_ALL));
    give_box(s.maxwell, -INFINITY, -INFINITY, INFINITY, INFINITY, (awc_material){1, LOSS, 0, NULL});
    s.source = add_pulse(s.maxwell, AWC_EY, 0.31, 0.17, 1.1, 2);
    set_band(&s, 0.7025, 1.5025);
    OK(awc_maxwell_add_fourier(s.maxwell, AWC_EY, 0.2, 0.6, 0.8, 0.6, POINTS, 1, s.frequencies,
                               FREQUENCIES, &s.fourier));
    return s;
}

/* The field of a unit current, as a sine series along x. */
static double complex box_response(double omega, double x) {
    double complex sum = 0;
    for (int m = 1; m <= 40; m++) {
        const double k = m * PI / WIDTH;
        const double complex q = csqrt(k * k - omega * (omega + I * LOSS));
        sum += 2 / WIDTH * sin(k * x) * sin(k * 0.31) * csinh(q * 0.17) *
               csinh(q * (HEIGHT - 0.6)) / (q * csinh(q * HEIGHT));
    }
    return I * omega * sum;
}

START_TEST(a_closed_box_gives_its_exact_response) {
    const subject s = closed_box(NULL);
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-4, 1e-2 / LOSS, NULL));
    const spectra got = read_spectra(&s);
    spectra exact = {0};
    for (int f = 0; f < FREQUENCIES; f++)
        for (int i = 0; i < POINTS; i++)
            exact.field[f * POINTS + i] = spectrum_of(s.source, s.frequencies[f]) *
                                          box_response(2 * PI * s.frequencies[f], 0.2 + 0.3 * i);
    expect_error(difference(&got, &exact), 1e-4, "closed box at %.0f", got.time);
    ck_assert(!warns_of_decay(s.maxwell));
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

/* A channel whose far end sends a faint echo back to the monitor, long after that has fallen quiet
 * or, with a slab beside it, has begun to ring down. */
START_TEST(it_waits_for_an_echo) {
    const double length = 40;
    subject s = {.maxwell = new_simulation(_i % 2, length, 0.5, 12, 2)};
    OK(awc_maxwell_set_periodic(s.maxwell, AWC_SIDES_Z));
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, length - 1, -INFINITY, INFINITY, INFINITY,
                            awc_dielectric(1.04)));
    if (_i / 2)
        OK(awc_geometry_add_box(geometry, 1 - length, -INFINITY, 2.5 - length, INFINITY,
                                awc_dielectric(9)));
    give_geometry(s.maxwell, geometry);
    OK(awc_maxwell_add_line_source(s.maxwell, out_of_plane(_i % 2), 4 - length, -0.5, 4 - length,
                                   0.5, &s.source));
    OK(awc_source_set_gaussian(s.source, 0.4, 0.6));
    set_band(&s, 0.33, 0.47);
    OK(awc_maxwell_add_fourier(s.maxwell, out_of_plane(_i % 2), 5 - length, 0, 6 - length, 0,
                               POINTS, 1, s.frequencies, FREQUENCIES, &s.fourier));
    OK(awc_maxwell_await_spectra(s.maxwell, 2e-3, INFINITY, NULL));
    const spectra early = read_spectra(&s);
    ck_assert_double_gt(early.time, 150);
    OK(awc_maxwell_run_until(s.maxwell, 450));
    const spectra late = read_spectra(&s);
    expect_error(difference(&early, &late), 2e-3, "echo %d at %.0f", _i, early.time);
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

static bool are_same(const spectra *a, const spectra *b) {
    return a->time == b->time && distance(a->power, b->power, FREQUENCIES) == 0 &&
           distance((const double *)a->field, (const double *)b->field, 2 * VALUES) == 0;
}

static void restart(subject *s, uint64_t seed) {
    tape medium = {0};
    OK(save_to(s->maxwell, &medium));
    awc_maxwell_destroy(s->maxwell);
    *s = random_resonator(seed);
    OK(load_from(s->maxwell, medium));
    free(medium.bytes);
}

static int cancel(awc_maxwell *maxwell, void *unused) {
    (void)unused;
    FAILS(awc_maxwell_await_spectra(maxwell, 0.1, INFINITY, NULL), AWC_ERROR_STATE, "callback");
    return 1;
}

START_TEST(restarts_change_no_bit) {
    subject s = random_resonator((uint64_t)_i);
    double wanted = 0, got = 0;
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-3, INFINITY, &wanted));
    const spectra whole = read_spectra(&s);
    awc_maxwell_destroy(s.maxwell);

    s = random_resonator((uint64_t)_i);
    int restarts = 0;
    for (awc_status status = AWC_CANCELLED; status == AWC_CANCELLED; restarts++) {
        OK(awc_maxwell_set_progress(s.maxwell, cancel, 401, NULL));
        status = awc_maxwell_await_spectra(s.maxwell, 1e-3, INFINITY, NULL);
        restart(&s, (uint64_t)_i);
    }
    const spectra pieced = read_spectra(&s);
    ck_assert_int_gt(restarts, 2);
    ck_assert(are_same(&whole, &pieced));
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-3, INFINITY, &got));
    ck_assert(got == wanted && statistic(s.maxwell, AWC_STAT_TIME) == whole.time);
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

START_TEST(a_further_step_brings_the_plain_transforms_back) {
    const subject s = closed_box(NULL), plain = closed_box(NULL);
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-2, INFINITY, NULL));
    OK(awc_maxwell_step(s.maxwell, 1));
    OK(awc_maxwell_step(plain.maxwell, (int64_t)statistic(s.maxwell, AWC_STAT_STEPS)));
    const spectra a = read_spectra(&s), b = read_spectra(&plain);
    ck_assert(are_same(&a, &b));
    ck_assert(warns_of_decay(s.maxwell));
    awc_maxwell_destroy(s.maxwell);
    awc_maxwell_destroy(plain.maxwell);
}
END_TEST

START_TEST(too_little_time_gives_a_warning) {
    const subject s = closed_box(NULL);
    double error = 0;
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-3, 3.01, &error));
    ck_assert(isinf(error) && warns_of_decay(s.maxwell));
    ck_assert_double_eq_tol(read_spectra(&s).time, 3.01, 1e-12);
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-14, 60, &error));
    (void)read_spectra(&s);
    ck_assert(error > 1e-14 && error < 1e-2 && warns_of_decay(s.maxwell));
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-2, 60, &error));
    (void)read_spectra(&s);
    ck_assert(!warns_of_decay(s.maxwell));
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

START_TEST(bad_requests_are_refused) {
    const subject s = closed_box(NULL);
    awc_maxwell *bare = new_simulation(false, 1, 1, 8, 1);
    FAILS(awc_maxwell_await_spectra(NULL, 0.1, 1, NULL), AWC_ERROR_ARGUMENT, "maxwell");
    FAILS(awc_maxwell_await_spectra(s.maxwell, 0, 1, NULL), AWC_ERROR_ARGUMENT, "tolerance");
    FAILS(awc_maxwell_await_spectra(s.maxwell, NAN, 1, NULL), AWC_ERROR_ARGUMENT, "tolerance");
    FAILS(awc_maxwell_await_spectra(s.maxwell, 0.1, NAN, NULL), AWC_ERROR_ARGUMENT, "max_time");
    FAILS(awc_maxwell_await_spectra(bare, 0.1, 1, NULL), AWC_ERROR_STATE, "monitor");
    OK(awc_source_set_continuous(s.source, 1, 5));
    FAILS(awc_maxwell_await_spectra(s.maxwell, 0.1, 1, NULL), AWC_ERROR_ARGUMENT, "never ends");
    awc_maxwell_destroy(bare);
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

/* Nothing to see is no reason to run for ever. */
START_TEST(a_dark_run_ends) {
    subject s = {.maxwell = new_simulation(false, 1, 1, 8, 1)};
    double error = 1;
    set_band(&s, 0.3, 0.5);
    OK(awc_maxwell_set_grid(s.maxwell, _i ? AWC_GRID_TILES : AWC_GRID_FULL));
    OK(awc_source_set_amplitude(add_pulse(s.maxwell, AWC_EY, 0, 0, 0.4, 1), 0, 0));
    OK(awc_maxwell_add_flux_box(s.maxwell, -1, -1, 1, 1, s.frequencies, FREQUENCIES, &s.flux));
    OK(awc_maxwell_await_spectra(s.maxwell, 1e-3, 1000, &error));
    ck_assert(error == 0 && read_spectra(&s).time < 30);
    awc_maxwell_destroy(s.maxwell);
}
END_TEST

/* One allocation after another fails, and the call is repeated. */
START_TEST(it_survives_a_lack_of_memory) {
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    const subject s = closed_box(context), spared = closed_box(NULL);
    OK(awc_maxwell_start(s.maxwell));
    awc_status status = AWC_ERROR_MEMORY;
    for (int64_t spare = 1; status == AWC_ERROR_MEMORY; spare++) {
        log.fail_at = log.calls + spare;
        status = awc_maxwell_await_spectra(s.maxwell, 1e-2, INFINITY, NULL);
    }
    log.fail_at = 0;
    OK(status);
    OK(awc_maxwell_await_spectra(spared.maxwell, 1e-2, INFINITY, NULL));
    const spectra a = read_spectra(&s), b = read_spectra(&spared);
    ck_assert(are_same(&a, &b));
    awc_maxwell_destroy(s.maxwell);
    awc_maxwell_destroy(spared.maxwell);
    awc_context_destroy(context);
    ck_assert_int_eq(log.live_blocks, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_estimate_bounds_the_error_of_random_resonators, 0, 7);
    tcase_add_test(tests, a_closed_box_gives_its_exact_response);
    tcase_add_loop_test(tests, it_waits_for_an_echo, 0, 4);
    tcase_add_loop_test(tests, restarts_change_no_bit, 3, 5);
    tcase_add_test(tests, a_further_step_brings_the_plain_transforms_back);
    tcase_add_test(tests, too_little_time_gives_a_warning);
    tcase_add_test(tests, bad_requests_are_refused);
    tcase_add_loop_test(tests, a_dark_run_ends, 0, 2);
    tcase_add_test(tests, it_survives_a_lack_of_memory);
}

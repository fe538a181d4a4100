/* Single precision follows double to its floor, in any units, and is as reproducible. */
#include "device.h"
#include "tape.h"

static const double FLOOR = 1e-5;

/* The variants of tiles and the full grid. */
static int variant_at(int number) {
    return number / 2 * GRIDS + number % 2;
}

static void describe_single(const awc_context *context, device *subject) {
    OK(describe(context, subject));
    OK(awc_maxwell_set_precision(subject->maxwell, AWC_PRECISION_SINGLE));
}

static void finish(device *subject, int64_t steps, readings *result) {
    OK(awc_maxwell_step(subject->maxwell, steps));
    OK(read_all(subject, result));
    awc_maxwell_destroy(subject->maxwell);
}

static double relative_distance(const double *got, const double *wanted, size_t count) {
    double peak = 0;
    for (size_t i = 0; i < count; i++)
        peak = fmax(peak, fabs(wanted[i]));
    return peak > 0 ? distance(got, wanted, (int)count) / peak : distance(got, wanted, (int)count);
}

#define EXPECT_CLOSE(part)                                                                         \
    ck_assert_double_le(relative_distance((const double *)&got.part, (const double *)&wanted.part, \
                                          sizeof got.part / (sizeof(double))),                     \
                        FLOOR)

START_TEST(it_follows_double_in_any_unit_of_length) {
    static const double units[] = {1, 1e-6, 1e-40, 1e30};
    device subject = {.variant = variant_at(_i / 4), .unit = units[_i % 4]};
    readings got, wanted;
    OK(run_device(NULL, subject, 60, &wanted));
    describe_single(NULL, &subject);
    finish(&subject, 60, &got);
    if (subject.probe)
        EXPECT_CLOSE(fields);
    else /* the pulse began with a peak of 1 */
        ck_assert_double_le(distance(got.fields[0], wanted.fields[0], 81), FLOOR);
    ck_assert_double_eq_tol(got.energy / wanted.energy, 1, FLOOR);
    EXPECT_CLOSE(probe);
    EXPECT_CLOSE(fourier);
    EXPECT_CLOSE(power);
    EXPECT_CLOSE(mode);
    ck_assert_double_ne(got.energy, wanted.energy);
}
END_TEST

START_TEST(threads_and_restarts_change_no_bit) {
    const device described = {.variant = variant_at(_i), .level = 7, .unit = 1e-6};
    device whole = described, rest = described, other = described;
    awc_context *one = context_with_threads(1), *three = context_with_threads(3);
    readings got, wanted;
    tape medium = {0};
    describe_single(one, &whole);
    OK(awc_maxwell_step(whole.maxwell, 20));
    OK(save_to(whole.maxwell, &medium));
    finish(&whole, 15, &wanted);
    describe_single(three, &rest);
    OK(load_from(rest.maxwell, medium));
    finish(&rest, 15, &got);
    expect_same(&got, &wanted);

    OK(describe(one, &other));
    FAILS(load_from(other.maxwell, medium), AWC_ERROR_ARGUMENT, "precision is single");
    awc_maxwell_destroy(other.maxwell);
    free(medium.bytes);
    awc_context_destroy(one);
    awc_context_destroy(three);
}
END_TEST

enum { MATERIALS = 6, SIDE = 41 };

static awc_material material_at(int number, double metre, awc_susceptibility terms[2]) {
    terms[0] = (awc_susceptibility){AWC_DEBYE, 3, 0.4 / metre, 0};
    terms[1] = (awc_susceptibility){AWC_LORENTZ, 2, 1.5 / metre, 0.1 / metre};
    const awc_material materials[MATERIALS] = {awc_dielectric(12),      awc_conductor(),
                                               {2, 3 / metre, 0, NULL}, {2, 0, 1, terms + 1},
                                               {2, 0, 1, terms},        {1.5, 1 / metre, 2, terms}};
    return materials[number];
}

/* A disc between walls, or in an uneven period, with lengths in metres and any strength of field.
 */
static awc_maxwell *light_disc(int number, awc_precision precision) {
    static const double amplitudes[] = {1, 1e-60, 1e60};
    const double um = 1e-6;
    uint64_t seed = (uint64_t)number;
    awc_susceptibility terms[2];
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    const bool te = number / MATERIALS % 2;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(2)));
    OK(awc_geometry_add_circle(geometry, random_real(&seed, 0.1, 0.6) * um, 0.6 * um, 0.37 * um,
                               material_at(number % MATERIALS, um, terms)));
    OK(awc_maxwell_create(NULL, 0, 0, random_real(&seed, 1.5, 2) * um, 1.6 * um, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_precision(maxwell, precision));
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_order(maxwell, (int)random_integer(&seed, 2, 4)));
    OK(awc_maxwell_set_resolution(maxwell, 24 / um));
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    if (number >= 2 * MATERIALS)
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    OK(awc_maxwell_add_point_source(maxwell, te ? AWC_HY : AWC_EY, 1.2 * um, 1.1 * um, &source));
    OK(awc_source_set_gaussian(source, 0.6 / um, 1 / um));
    OK(awc_source_set_amplitude(source, amplitudes[random_integer(&seed, 0, 2)], 0));
    awc_geometry_destroy(geometry);
    return maxwell;
}

START_TEST(it_follows_double_in_every_material) {
    awc_maxwell *single = light_disc(_i, AWC_PRECISION_SINGLE),
                *twice = light_disc(_i, AWC_PRECISION_DOUBLE);
    double error[2] = {0, 0}, peak[2] = {0, 0}; /* of the field, and of the energy */
    for (int look = 1; look <= 12; look++) {
        OK(awc_maxwell_run_until(single, look * 1e-6));
        OK(awc_maxwell_run_until(twice, look * 1e-6));
        double *got = read_domain(single, out_of_plane_of(single), SIDE),
               *wanted = read_domain(twice, out_of_plane_of(twice), SIDE);
        const double energy = statistic(twice, AWC_STAT_ENERGY);
        for (int i = 0; i < SIDE * SIDE; i++)
            peak[0] = fmax(peak[0], fabs(wanted[i]));
        peak[1] = fmax(peak[1], energy);
        error[0] = fmax(error[0], distance(got, wanted, SIDE * SIDE));
        error[1] = fmax(error[1], fabs(statistic(single, AWC_STAT_ENERGY) - energy));
        free(got);
        free(wanted);
    }
    for (int n = 0; n < 2; n++)
        ck_assert_msg(error[n] > 0 && error[n] <= FLOOR * peak[n], "error %d is %g of the peak", n,
                      error[n] / peak[n]);
    ck_assert_double_lt(statistic(single, AWC_STAT_BYTES), statistic(twice, AWC_STAT_BYTES));
    awc_maxwell_destroy(single);
    awc_maxwell_destroy(twice);
}
END_TEST

static bool doubts_precision(const awc_maxwell *maxwell) {
    int64_t count = 0;
    bool found = false;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t n = 0; n < count; n++) {
        awc_warning code = AWC_WARNING_THIN_PML;
        OK(awc_maxwell_get_warning(maxwell, n, &code, NULL));
        found |= code == AWC_WARNING_PRECISION_FLOOR;
    }
    return found;
}

static double faint_pulse(double time, void *user) {
    (void)user;
    return 1e-50 * exp(-pow(time - 5, 2)) * sin(6.283185307179586 * time);
}

typedef struct demand {
    double wall, threshold, fraction; /* a threshold of 0 stands for the full grid */
    bool probe, doubtful;
} demand;

/* A plane pulse meets a lossy wall, which passes about exp(-5.8 thickness) of its field. */
static double transmit(const demand *asked, awc_precision precision) {
    const double frequency = 1;
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    awc_probe *probe = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_box(geometry, 1, -INFINITY, 1 + asked->wall, INFINITY,
                            (awc_material){1, 16, 0, NULL}));
    OK(awc_maxwell_create(NULL, 0, 0, 5, 0.5, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_precision(maxwell, precision));
    OK(awc_maxwell_set_resolution(maxwell, 32));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_X, 1));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    OK(asked->threshold > 0 ? awc_maxwell_set_threshold(maxwell, asked->threshold, AWC_SCALE_PEAK)
                            : awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_add_line_source(maxwell, AWC_EY, 0.25, 0, 0.25, 0.5, &source));
    OK(awc_source_set_waveform(source, faint_pulse, frequency, 10, NULL));
    OK(asked->probe ? awc_maxwell_add_probe(maxwell, AWC_EY, 4.8, 0.2, &probe)
                    : awc_maxwell_add_fourier(maxwell, AWC_EY, 4.8, 0.2, 4.8, 0.2, 1, 1, &frequency,
                                              1, &fourier));
    OK(awc_maxwell_run_until_decayed(maxwell, asked->fraction, 500));
    double field[2] = {0, 0};
    const double *samples = NULL;
    int64_t count = 0;
    OK(probe ? awc_probe_get_samples(probe, &count, &samples, NULL, NULL)
             : awc_fourier_get_field(fourier, 0, field));
    for (int64_t n = 0; n < count; n++)
        field[0] = fmax(field[0], samples[n]);
    ck_assert_int_eq(doubts_precision(maxwell),
                     asked->doubtful && precision == AWC_PRECISION_SINGLE);
    awc_geometry_destroy(geometry);
    awc_maxwell_destroy(maxwell);
    return hypot(field[0], field[1]);
}

START_TEST(it_warns_below_its_floor_and_is_right_above_it) {
    static const demand demands[] = {
        {1.2, 0, 1e-10, false, false},   {1.2, 0, 1e-10, true, false},
        {0.2, 1e-5, 1e-8, false, false}, {3, 0, 1e-8, false, true},
        {3, 0, 1e-8, true, true},        {0.2, 1e-6, 1e-8, false, true},
        {0.2, 0, 1e-13, false, true}};
    const double got = transmit(demands + _i, AWC_PRECISION_SINGLE),
                 wanted = transmit(demands + _i, AWC_PRECISION_DOUBLE);
    if (!demands[_i].doubtful)
        ck_assert_double_eq_tol(got / wanted, 1, 1e-3);
}
END_TEST

START_TEST(what_cannot_be_single_says_so) {
    device subject = {.variant = AWC_GRID_POINTS};
    describe_single(NULL, &subject);
    FAILS(awc_maxwell_set_precision(subject.maxwell, (awc_precision)2), AWC_ERROR_ARGUMENT,
          "precision");
    FAILS(awc_maxwell_start(subject.maxwell), AWC_ERROR_UNSUPPORTED, "single precision");
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, it_follows_double_in_any_unit_of_length, 0, 32);
    tcase_add_loop_test(tests, threads_and_restarts_change_no_bit, 0, 8);
    tcase_add_loop_test(tests, it_follows_double_in_every_material, 0, 4 * MATERIALS);
    tcase_add_loop_test(tests, it_warns_below_its_floor_and_is_right_above_it, 0, 7);
    tcase_add_test(tests, what_cannot_be_single_says_so);
}

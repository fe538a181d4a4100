/* The bands of crystals. */
#include "support.h"

enum { BANDS = 8, MOST = 14 };
static const double ROOT_3 = 1.7320508075688772, TOLERANCE = 3e-4;

typedef struct crystal {
    bool triangular, te;
    double radius, inside, outside, k[2];
} crystal;

static awc_geometry *new_rods(bool triangular, double radius, awc_material inside, double outside) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(outside)));
    for (int site = 0; site <= triangular; site++)
        OK(awc_geometry_add_circle(geometry, site * 0.5, site * ROOT_3 / 2, radius, inside));
    return geometry;
}

static awc_status solve(const awc_context *context, const crystal *c, double tolerance, int count,
                        double *found) {
    awc_geometry *geometry =
        new_rods(c->triangular, c->radius, awc_dielectric(c->inside), c->outside);
    const awc_status status = awc_bands_solve(
        context, geometry, c->te ? AWC_TE : AWC_TM,
        c->triangular ? AWC_LATTICE_CENTRED : AWC_LATTICE_RECTANGULAR, 1,
        c->triangular ? ROOT_3 : 1, c->k[0], c->k[1], tolerance, count, found, NULL);
    awc_geometry_destroy(geometry);
    return status;
}

static double difference(const double *a, const double *b, int count) {
    double most = 0;
    for (int n = 0; n < count; n++)
        most = worse(most, fabs(a[n] - b[n]));
    return most;
}

/* MPB 1.11 at 128 and 256 points to the period, extrapolated at second order. */
static const struct {
    crystal crystal;
    double bands[BANDS];
} references[] = {
    {{false, false, 0.4, 1, 12, {0.3, 0.17}},
     {0.13099, 0.27241, 0.31879, 0.41003, 0.45738, 0.50677, 0.55956, 0.59757}},
    {{false, true, 0.4, 1, 12, {0.3, 0.17}},
     {0.15328, 0.31926, 0.44273, 0.49544, 0.54092, 0.57599, 0.64927, 0.68521}},
    {{false, true, 0.2, 8.9, 1, {0.5, 0.5}},
     {0.54888, 0.60189, 0.60189, 0.68115, 0.92238, 0.99507, 0.99507, 1.22778}},
    {{true, true, 0.3, 1, 12, {0.23, 0.41}},
     {0.17129, 0.31118, 0.31396, 0.44431, 0.46740, 0.53514, 0.57289, 0.64238}},
    {{true, false, 0.2, 12, 1, {0.23, 0.41}},
     {0.24741, 0.47013, 0.52902, 0.74199, 0.79890, 0.85853, 0.91088, 0.95140}},
    {{true, true, 0.45, 1, 12, {2.0 / 3, 0}},
     {0.29839, 0.52667, 0.52667, 0.75610, 0.75610, 0.96029, 0.97710, 1.01149}},
    {{true, false, 0.45, 1, 12, {0, 0}},
     {0.00000, 0.39813, 0.49223, 0.49223, 0.68152, 0.68153, 0.69133, 0.89662}},
};

START_TEST(rods_and_holes_match_mpb) {
    double found[BANDS];
    OK(solve(NULL, &references[_i].crystal, TOLERANCE, BANDS, found));
    expect_error(difference(found, references[_i].bands, BANDS), TOLERANCE, "bands of crystal %d",
                 _i);
}
END_TEST

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* At the zone's centre up to eight modes share a frequency, and next to it they nearly do. */
START_TEST(the_empty_lattice_has_every_plane_wave) {
    uint64_t seed = 11 + (uint64_t)_i;
    const double size = _i < 2 ? 0 : _i < 4 ? 2e-3 : 2;
    const crystal c = {_i % 2, _i % 3 == 0,
                       0.3,    2.25,
                       2.25,   {random_real(&seed, -size, size), random_real(&seed, -size, size)}};
    const int count = _i < 4 ? MOST : (int)random_integer(&seed, 1, 9);
    double found[MOST], exact[15 * 15];
    for (int n = 0; n < COUNT(exact); n++) {
        const int i = n % 15 - 7, j = n / 15 - 7;
        exact[n] = hypot(c.k[0] + i, c.k[1] + (c.triangular ? (2 * j - i) / ROOT_3 : j)) / 1.5;
    }
    qsort(exact, COUNT(exact), sizeof *exact, compare);
    OK(solve(NULL, &c, 1e-3, count, found));
    expect_error(difference(found, exact, count), 2e-5, "empty lattice %d", _i);
}
END_TEST

/* In metres, in a thin cell. Each band must solve the Kronig-Penney equation, in its own branch. */
START_TEST(a_stack_obeys_its_equation) {
    const bool te = _i % 2, dispersive = _i / 2;
    const double unit = 1e-6, k[2] = {0.21, 0.15}, thickness[2] = {0.317, 0.683};
    const awc_susceptibility term = {AWC_LORENTZ, 4, 2 / unit, 0};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, 0, -INFINITY, thickness[0] * unit, INFINITY,
                            (awc_material){dispersive ? 5 : 9, 0, dispersive, &term}));
    double found[4], error = 0;
    OK(awc_bands_solve(NULL, geometry, te ? AWC_TE : AWC_TM, AWC_LATTICE_RECTANGULAR, unit,
                       0.1 * unit, k[0] / unit, k[1] / unit, 1e-4 / unit, 4, found, &error));
    ck_assert(error > 0 && error <= 1e-4 / unit);
    int band = 0;
    double before = 1;
    for (int n = 1; band < 4; n++) {
        const double f = 2e-5 * n, eps[2] = {dispersive ? 5 + 4 / (1 - f * f / 4) : 9, 1};
        double complex q[2];
        for (int layer = 0; layer < 2; layer++)
            q[layer] = 2 * PI * csqrt(eps[layer] * f * f - k[1] * k[1]);
        const double complex ratio = q[0] / q[1] * (te ? eps[1] / eps[0] : 1);
        const double value =
            creal(ccos(q[0] * thickness[0]) * ccos(q[1] * thickness[1]) -
                  (ratio + 1 / ratio) / 2 * csin(q[0] * thickness[0]) * csin(q[1] * thickness[1])) -
            cos(2 * PI * k[0]);
        if (value * before < 0)
            ck_assert_double_eq_tol(found[band++] * unit, f, 1e-4);
        before = value == 0 || isnan(value) ? before : value;
    }
    awc_geometry_destroy(geometry);
}
END_TEST

/* Round holes in a conductor are flat bands, at the zeros of Bessel functions. */
START_TEST(cavities_in_a_conductor_have_their_modes) {
    static const double zeros[2][4] = {{2.404826, 3.831706, 3.831706, 5.135622},
                                       {0, 1.841184, 1.841184, 3.054237}};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, INFINITY, awc_conductor()));
    OK(awc_geometry_add_circle(geometry, 0.013, 0, 0.4, awc_dielectric(4)));
    double found[4], exact[4];
    OK(awc_bands_solve(NULL, geometry, _i ? AWC_TE : AWC_TM, AWC_LATTICE_RECTANGULAR, 1, 1, 0.2,
                       0.1, 2e-3, 4, found, NULL));
    for (int n = 0; n < 4; n++)
        exact[n] = zeros[_i][n] / (2 * PI * 0.8);
    expect_error(difference(found, exact, 4), 2e-3, "cavity bands %s", _i ? "TE" : "TM");
    awc_geometry_destroy(geometry);
}
END_TEST

typedef struct listener {
    int calls, stop_at, warnings;
} listener;

static int hear(const char *warning, void *user) {
    listener *heard = user;
    heard->warnings += warning != NULL;
    return ++heard->calls == heard->stop_at;
}

static awc_status solve_plasma(double plasma, double k, listener *heard, double found[2]) {
    const awc_susceptibility term = {AWC_DRUDE, 1, plasma, 0};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, (awc_material){2, 0, 1, &term}));
    const awc_status status =
        awc_bands_solve_watched(NULL, geometry, AWC_TE, AWC_LATTICE_RECTANGULAR, 1, 1, k, 0, 1e-3,
                                2, found, NULL, heard ? hear : NULL, heard);
    awc_geometry_destroy(geometry);
    return status;
}

/* Fitted silica is such a plasma, whose permittivity has halved at the frequency 0.1. */
START_TEST(a_band_near_a_resonance_is_warned_of) {
    double found[2];
    listener heard = {0};
    OK(solve_plasma(0.1, 0.2, &heard, found));
    ck_assert_int_eq(heard.warnings, 0);
    for (int band = 0; band < 2; band++)
        ck_assert_double_eq_tol(found[band], hypot(band - 0.2, 0.1) / sqrt(2), 2e-4);
    OK(solve_plasma(0.1, 0.03, &heard, found));
    ck_assert_int_eq(heard.warnings, 1);
    FAILS(solve_plasma(0.1, 0.03, NULL, found), AWC_ERROR_UNSUPPORTED, "resonate");
    FAILS(solve_plasma(2, 0.2, &heard, found), AWC_ERROR_UNSUPPORTED, "opaque");
}
END_TEST

START_TEST(a_search_stops_when_it_is_told) {
    for (int at = 1; at < 100; at += 1 + at / 2) {
        double found[2] = {-1, -1};
        listener heard = {.stop_at = at};
        FAILS(solve_plasma(0.1, 0.2, &heard, found), AWC_CANCELLED, "");
        ck_assert(heard.calls == at && found[0] == -1);
    }
}
END_TEST

START_TEST(mistakes_are_named) {
    awc_geometry *square = new_rods(false, 0.3, awc_dielectric(4), 1),
                 *lossy = new_rods(false, 0.3, (awc_material){4, 1, 0, NULL}, 1);
    double found[2] = {-1, -1};
    FAILS(awc_bands_solve(NULL, square, AWC_TM, AWC_LATTICE_CENTRED, 1, ROOT_3, 0, 0, 1e-3, 2,
                          found, NULL),
          AWC_ERROR_ARGUMENT, "at a corner");
    FAILS(awc_bands_solve(NULL, lossy, AWC_TM, AWC_LATTICE_RECTANGULAR, 1, 1, 0, 0, 1e-3, 2, found,
                          NULL),
          AWC_ERROR_UNSUPPORTED, "lossy");
    FAILS(awc_bands_solve(NULL, square, AWC_TM, AWC_LATTICE_RECTANGULAR, 1, 1, NAN, 0, 1e-3, 2,
                          found, NULL),
          AWC_ERROR_ARGUMENT, "kx");
    FAILS(awc_bands_solve(NULL, square, AWC_TM, AWC_LATTICE_RECTANGULAR, 1, 1, 0, 0, 1e-3, 65,
                          found, NULL),
          AWC_ERROR_ARGUMENT, "count");
    ck_assert(found[0] == -1 && found[1] == -1);
    awc_geometry_destroy(square);
    awc_geometry_destroy(lossy);
}
END_TEST

/* A call makes thousands of allocations, so only some of them are failed. */
START_TEST(failed_allocations_leak_nothing) {
    const crystal c = {false, false, 0.3, 2, 1, {0.1, 0.2}};
    awc_status status = AWC_ERROR_MEMORY;
    for (int64_t at = 2; status != AWC_OK; at += 1 + at / 5) {
        allocation_log log = {0};
        awc_context *context = logged_context(&log);
        double found = 0;
        log.fail_at = log.calls + at;
        status = solve(context, &c, 1, 1, &found);
        awc_context_destroy(context);
        ck_assert(status == AWC_OK || status == AWC_ERROR_MEMORY);
        ck_assert_int_eq(log.live_blocks, 0);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rods_and_holes_match_mpb, 0, COUNT(references));
    tcase_add_loop_test(tests, the_empty_lattice_has_every_plane_wave, 0, 10);
    tcase_add_loop_test(tests, a_stack_obeys_its_equation, 0, 4);
    tcase_add_loop_test(tests, cavities_in_a_conductor_have_their_modes, 0, 2);
    tcase_add_test(tests, a_band_near_a_resonance_is_warned_of);
    tcase_add_test(tests, a_search_stops_when_it_is_told);
    tcase_add_test(tests, mistakes_are_named);
    tcase_add_test(tests, failed_allocations_leak_nothing);
}

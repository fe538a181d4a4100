/* Plane waves whose boxes are open to a PML or cut through layers. */
#include "support.h"

enum { LONG = 21, WIDE = 9, POINTS = LONG * WIDE };
static const double FREQUENCY = 1, K = 2 * PI;

/* A wave along `axis`, and against it if `sign` is -1. Places are given as along and across it. */
typedef struct bench {
    awc_maxwell *maxwell;
    awc_source *source;
    awc_fourier *fourier;
    int axis, sign;
    double reach[2];
} bench;

static void corners(const bench *b, double from, double low, double to, double high, double at[4]) {
    at[b->axis] = fmin(b->sign * from, b->sign * to);
    at[2 + b->axis] = fmax(b->sign * from, b->sign * to);
    at[1 - b->axis] = low;
    at[3 - b->axis] = high;
}

static bench new_bench(bool te, int way, double along, double across, double resolution) {
    bench b = {.axis = way % 2, .sign = way / 2 ? -1 : 1, .reach = {along, across}};
    b.maxwell = new_simulation(te, b.reach[b.axis], b.reach[1 - b.axis], resolution, 1);
    return b;
}

static void add_wave(bench *b, double from, double low, double to, double high) {
    double at[4];
    corners(b, from, low, to, high, at);
    OK(awc_maxwell_add_plane_wave(b->maxwell, at[0], at[1], at[2], at[3],
                                  PI / 2 * (b->axis + 1 - b->sign), &b->source));
    OK(awc_source_set_gaussian(b->source, FREQUENCY, 1));
}

static void add_layer(const bench *b, awc_geometry *geometry, double from, double to,
                      awc_material material) {
    double at[4];
    corners(b, from, -INFINITY, to, INFINITY, at);
    OK(awc_geometry_add_box(geometry, at[0], at[1], at[2], at[3], material));
}

/* The field over the whole domain, edges included, per unit of the waveform. */
static void run(bench *b, double time, double complex field[LONG][WIDE]) {
    double at[4];
    double complex values[POINTS];
    corners(b, -b->reach[0], -b->reach[1], b->reach[0], b->reach[1], at);
    OK(awc_maxwell_add_fourier(b->maxwell, out_of_plane_of(b->maxwell), at[0], at[1], at[2], at[3],
                               b->axis ? WIDE : LONG, b->axis ? LONG : WIDE, &FREQUENCY, 1,
                               &b->fourier));
    OK(awc_maxwell_run_until(b->maxwell, time));
    OK(awc_fourier_get_field(b->fourier, 0, (double *)values));
    const double complex sent = spectrum_of(b->source, FREQUENCY);
    for (int n = 0; n < POINTS; n++) {
        const int i = b->axis ? n / WIDE : n % LONG, k = b->axis ? n % WIDE : n / LONG;
        field[b->sign > 0 ? i : LONG - 1 - i][k] = values[n] / sent;
    }
    awc_maxwell_destroy(b->maxwell);
}

static double along_of(const bench *b, int i) {
    return b->reach[0] * (2.0 * i / (LONG - 1) - 1);
}

START_TEST(an_open_wave_is_flat_in_vacuum) {
    bench b = new_bench(_i % 2, _i, 10, 4, 16);
    OK(awc_maxwell_set_threshold(b.maxwell, 1e-4, AWC_SCALE_PEAK));
    if (_i == 3)
        OK(awc_maxwell_set_grid(b.maxwell, AWC_GRID_FULL));
    add_wave(&b, -9.5, -5, 11, 5);
    double complex field[LONG][WIDE];
    run(&b, 36, field);
    double error = 0;
    for (int n = 0; n < POINTS; n++) {
        const double x = along_of(&b, n / WIDE) + 9.5;
        error = worse(error, cabs(field[n / WIDE][n % WIDE] - (x > 0) * cexp(I * K * x)));
    }
    expect_error(error, 2e-3, "open plane wave at %d degrees: field", 90 * _i);
}
END_TEST

static const awc_susceptibility drude = {AWC_DRUDE, 1, 2, 0.2},
                                lorentz = {AWC_LORENTZ, 1, 1.5, 0.3};
static const awc_material films[4] = {
    {4, 0, 0, NULL}, {2, 5, 0, NULL}, {1, 0, 1, &drude}, {2, 0, 1, &lorentz}};
static const char *const film_names[4] = {"dielectric", "lossy", "Drude", "Lorentz"};
static const double ENTRY = -1.1, TOP = 0.0437, BOTTOM = 0.1563, ABOVE = 1.2, BELOW = 2.25;

static void add_stack(const bench *b, int film) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(ABOVE)));
    add_layer(b, geometry, TOP, INFINITY, awc_dielectric(BELOW));
    add_layer(b, geometry, TOP, BOTTOM, films[film]);
    give_geometry(b->maxwell, geometry);
}

/* Airy's total field outside the film, and the incident part of it. */
static double complex airy(bool te, int film, double x, double complex *incident) {
    const double complex inside[4] = {4, 2 + 5 * I / K, 1 - 4 / (1 + 0.2 * I),
                                      2 + 2.25 / (1.25 - 0.3 * I)};
    const double complex n[3] = {sqrt(ABOVE), csqrt(inside[film]), sqrt(BELOW)};
    double complex r[2];
    for (int i = 0; i < 2; i++)
        r[i] = (te ? -1 : 1) * (n[i] - n[i + 1]) / (n[i] + n[i + 1]);
    const double complex across = cexp(I * K * n[1] * (BOTTOM - TOP));
    const double complex at_top =
        cexp(I * K * n[0] * (TOP - ENTRY)) / (1 + r[0] * r[1] * across * across);
    *incident = cexp(I * K * n[0] * (x - ENTRY));
    if (x < TOP)
        return *incident +
               at_top * (r[0] + r[1] * across * across) * cexp(I * K * n[0] * (TOP - x));
    return at_top * (1 + r[0]) * (1 + r[1]) * across * cexp(I * K * n[2] * (x - BOTTOM));
}

/* The box is open, closed, open at its far end only, at its sides only, or at one side only. */
START_TEST(a_wave_crosses_a_film_on_a_substrate) {
    static const double boxes[5][3] = {
        {-9, 9, 9}, {-0.625, 1.1, 0.625}, {-0.625, 9, 0.625}, {-9, 1.1, 9}, {-0.625, 1.1, 9}};
    const bool te = _i % 2;
    const int film = _i / 2 % 4, kind = _i < 16 ? _i / 8 : 2 + _i % 3;
    const double *box = boxes[kind];
    bench b = new_bench(te, _i / 2 % 3 + _i / 16, 2, 1, 40);
    add_stack(&b, film);
    add_wave(&b, ENTRY, box[0], box[1], box[2]);
    double complex field[LONG][WIDE];
    run(&b, 24, field);
    double ripple = 0, error = 0;
    for (int n = 0; n < POINTS; n++) {
        const int i = n / WIDE, k = n % WIDE;
        const double x = along_of(&b, i), z = 0.25 * k - 1;
        const bool inside = x > ENTRY && x < box[1] && z > box[0] && z < box[2];
        double complex incident = 0, exact = airy(te, film, x, &incident);
        /* A box whose only face is its entry leaves the reflection outside. */
        exact = inside ? exact : kind == 0 ? exact - incident : 0;
        ripple = worse(ripple, cabs(field[i][k] - (inside || kind == 0 ? field[i][WIDE / 2] : 0)));
        if (fabs(x - 0.1) > 0.2)
            error = worse(error, cabs(field[i][k] - exact));
    }
    const char *name = te ? "TE" : "TM";
    expect_error(ripple, 2e-3, "%s film %s, box %d: ripple and leak", film_names[film], name, kind);
    expect_error(error, film ? 1e-2 : 2e-3, "%s film %s, box %d: Airy field", film_names[film],
                 name, kind);
}
END_TEST

START_TEST(a_ground_plane_makes_a_flat_standing_wave) {
    const bool te = _i % 2;
    bench b = new_bench(te, _i, 2, 1, 24);
    awc_geometry *geometry = new_geometry();
    add_layer(&b, geometry, TOP, INFINITY, awc_conductor());
    give_geometry(b.maxwell, geometry);
    add_wave(&b, ENTRY, -9, 9, 9);
    double complex field[LONG][WIDE];
    run(&b, 20, field);
    double ripple = 0;
    for (int n = 0; n < POINTS; n++)
        ripple = worse(ripple, cabs(field[n / WIDE][n % WIDE] - field[n / WIDE][WIDE / 2]));
    expect_error(ripple, 2e-3, "ground plane at %d degrees: ripple", 90 * _i);
    expect_error(cabs(field[0][0]) - 1, 2e-3, "ground plane at %d degrees: |r| - 1", 90 * _i);
}
END_TEST

/* Each side has the reflection of its own layers, as far from a step in them. */
START_TEST(the_sides_may_have_different_layers) {
    double complex fields[2][LONG][WIDE];
    for (int wide = 0; wide < 2; wide++) {
        bench b = new_bench(_i, 0, 2, wide ? 4 : 2, 16);
        give_box(b.maxwell, 0.13, 0.07, INFINITY, INFINITY, awc_dielectric(2.25));
        add_wave(&b, ENTRY, -9, 9, 9);
        b.reach[1] = 2;
        run(&b, 24, fields[wide]);
    }
    double error = 0;
    for (int n = 0; n < POINTS; n++)
        error = worse(error, cabs(fields[0][n / WIDE][n % WIDE] - fields[1][n / WIDE][n % WIDE]));
    expect_error(error, 2e-3, "glass corner %s: field against a wider cell", _i ? "TE" : "TM");
}
END_TEST

/* A cavity rings long after the waveform and its line have ended. */
START_TEST(the_sides_are_fed_while_the_layers_ring) {
    bench b = new_bench(false, 0, 2, 0.5, 24);
    awc_geometry *geometry = new_geometry();
    for (int n = 0; n < 4; n++) {
        const double start = -0.5 + n / 3.0 + (n > 1 ? 0.25 : 0);
        add_layer(&b, geometry, start, start + 1.0 / 12, awc_dielectric(9));
    }
    give_geometry(b.maxwell, geometry);
    add_wave(&b, ENTRY, -9, 9, 9);
    OK(awc_maxwell_run_until(b.maxwell, 60));
    double size = 0, ripple = 0;
    for (int i = 0; i < 10; i++) {
        const double middle = field_at(b.maxwell, AWC_EY, 0.1 * i - 0.5, 0);
        size = fmax(size, fabs(middle));
        ripple = worse(ripple, fabs(field_at(b.maxwell, AWC_EY, 0.1 * i - 0.5, 0.5) - middle));
    }
    ck_assert_double_gt(size, 1e-3);
    expect_error(ripple / size, 2e-3, "ringing cavity: ripple");
    OK(awc_maxwell_run_until_decayed(b.maxwell, 1e-6, 2000));
    awc_maxwell_destroy(b.maxwell);
}
END_TEST

START_TEST(what_has_no_plane_wave_is_refused) {
    static const char *const words[] = {"not along it", "shorts the Ey", "alike on every face",
                                        "leave the far one open", "layers along x or z"};
    bench b = new_bench(false, 0, 2, 2, 12);
    give_box(b.maxwell, _i ? 0.3 : -9, _i % 2 == 0 ? 0.1 : -INFINITY, INFINITY, INFINITY,
             awc_dielectric(2));
    if (_i == 1)
        OK(awc_maxwell_set_conductor(b.maxwell, AWC_SIDE_Z_LOW));
    if (_i == 3)
        OK(awc_maxwell_set_periodic(b.maxwell, AWC_SIDES_Z));
    const double side = _i == 2 || _i == 4 ? 1 : 9;
    OK(awc_maxwell_add_plane_wave(b.maxwell, -1, -side, _i < 2 ? 9 : 1, side, _i == 4 ? 0.3 : 0,
                                  &b.source));
    OK(awc_source_set_gaussian(b.source, FREQUENCY, 1));
    FAILS(awc_maxwell_start(b.maxwell), AWC_ERROR_ARGUMENT, words[_i]);
    awc_maxwell_destroy(b.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_open_wave_is_flat_in_vacuum, 0, 4);
    tcase_add_loop_test(tests, a_wave_crosses_a_film_on_a_substrate, 0, 22);
    tcase_add_loop_test(tests, a_ground_plane_makes_a_flat_standing_wave, 0, 4);
    tcase_add_loop_test(tests, the_sides_may_have_different_layers, 0, 2);
    tcase_add_test(tests, the_sides_are_fed_while_the_layers_ring);
    tcase_add_loop_test(tests, what_has_no_plane_wave_is_refused, 0, 5);
}

/* Devices on tiles: the threshold's promise on one level, and when the library does without more.
 */
#include "awc/awc.h"
#include "support/reading.h"

#include <stdio.h>

enum { NX = 600, NZ = 48 };

typedef struct guide {
    awc_polarization polarization;
    double length, core, width, bandwidth, resolution, threshold;
    double obstacle; /* the radius of a disc beside it, or 0 */
} guide;

static awc_maxwell *lit_guide(const guide *g, awc_grid grid) {
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    const awc_material core = awc_dielectric(g->core * g->core);
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(1.44 * 1.44)));
    OK(awc_geometry_add_box(geometry, -INFINITY, 0.03, INFINITY, 0.03 + g->width, core));
    if (g->obstacle > 0)
        OK(awc_geometry_add_circle(geometry, g->length / 3, -0.2 - g->obstacle, g->obstacle, core));
    OK(awc_maxwell_create(NULL, 0, -3, g->length, 3, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_grid(maxwell, grid));
    OK(awc_maxwell_set_polarization(maxwell, g->polarization));
    OK(awc_maxwell_set_resolution(maxwell, g->resolution));
    OK(awc_maxwell_set_threshold(maxwell, g->threshold, AWC_SCALE_PEAK));
    OK(awc_maxwell_add_mode_source(maxwell, 0.5, -1.5, 0.5, 2, 0, &source));
    OK(awc_source_set_gaussian(source, 1 / 1.55, g->bandwidth));
    awc_geometry_destroy(geometry);
    return maxwell;
}

static void read_u(awc_maxwell *maxwell, const guide *g, double time, double *u) {
    OK(awc_maxwell_run_until(maxwell, time));
    OK(awc_maxwell_get_field_grid(maxwell, g->polarization == AWC_TE ? AWC_HY : AWC_EY, 0, -3,
                                  g->length, 3, NX, NZ, u, 1, NX));
}

static int note_level(double x0, double z0, double x1, double z1, int level, void *user) {
    (void)x0, (void)z0, (void)x1, (void)z1;
    *(unsigned *)user |= 1U << level;
    return 0;
}

static int levels_of(awc_maxwell *maxwell) {
    unsigned levels = 0;
    OK(awc_maxwell_visit_tiles(maxwell, note_level, &levels));
    return __builtin_popcount(levels);
}

START_TEST(a_guided_pulse_keeps_the_promise_on_few_tiles) {
    static double got[NX * NZ], wanted[NX * NZ], zero[NX * NZ];
    uint64_t seed = 4100 + (uint64_t)_i;
    guide g = {.polarization = (awc_polarization)(_i % 2), .length = 40};
    g.core = random_real(&seed, 2.4, 3.5);
    g.width = random_real(&seed, 0.3, 0.45);
    g.bandwidth = random_real(&seed, 0.2, 0.4);
    g.resolution = random_real(&seed, 10, 13);
    g.threshold = pow(10, -3 - _i / 2 % 2);
    g.obstacle = _i % 3 ? 0 : random_real(&seed, 0.1, 0.3);
    awc_maxwell *tiles = lit_guide(&g, AWC_GRID_TILES), *full = lit_guide(&g, AWC_GRID_FULL);
    double peak = 0, error = 0;
    for (int look = 1; look <= 12; look++) {
        read_u(tiles, &g, 15.0 * look, got);
        read_u(full, &g, 15.0 * look, wanted);
        peak = fmax(peak, distance(wanted, zero, NX * NZ));
        error = fmax(error, distance(got, wanted, NX * NZ));
    }
    const double work = statistic(tiles, AWC_STAT_UPDATES) / statistic(full, AWC_STAT_UPDATES);
    (void)printf("guide %d: error / threshold %.2f, work %.2f\n", _i, error / peak / g.threshold,
                 work);
    (void)fflush(stdout);
    ck_assert_double_le(error, 3 * g.threshold * peak);
    ck_assert_double_lt(work, 0.8);
    ck_assert_int_eq(levels_of(tiles), 1);
    awc_maxwell_destroy(tiles);
    awc_maxwell_destroy(full);
}
END_TEST

/* A dipole in a square of this side, with a grating of rods if `rods`. */
static awc_maxwell *lit_square(double side, double resolution, bool rods) {
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    for (int n = 0; n < 100 && rods; n++) {
        const int column = n % 10, row = n / 10;
        OK(awc_geometry_add_circle(geometry, side * (column + 0.5) / 10, side * (row + 0.5) / 10,
                                   0.1, awc_dielectric(9)));
    }
    OK(awc_maxwell_create(NULL, 0, 0, side, side, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_resolution(maxwell, resolution));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 1.5));
    OK(awc_maxwell_add_point_source(maxwell, AWC_EY, side / 2, side / 2, &source));
    OK(awc_source_set_gaussian(source, 1, 0.5));
    awc_geometry_destroy(geometry);
    return maxwell;
}

START_TEST(levels_are_kept_where_they_can_pay) {
    static const struct {
        double side, resolution;
        bool rods, named, levels;
    } cases[] = {{10, 48, false, false, true},
                 {10, 48, true, false, false},
                 {20, 16, false, false, false},
                 {1, 48, false, false, false},
                 {10, 48, true, true, true}};
    awc_maxwell *maxwell = lit_square(cases[_i].side, cases[_i].resolution, cases[_i].rods);
    if (cases[_i].named)
        OK(awc_maxwell_set_min_level(maxwell, 7));
    ck_assert_int_eq(levels_of(maxwell) > 1, cases[_i].levels);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* In a dense medium the wave needs the finest level wherever it goes, until it has left. */
START_TEST(the_finest_level_is_complete_while_that_is_cheaper) {
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = lit_square(7, 28, false);
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(7)));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    ck_assert_int_gt(levels_of(maxwell), 1);
    int complete = 0;
    for (int look = 1; look <= 12; look++) {
        OK(awc_maxwell_run_until(maxwell, 2.0 * look));
        const double share = statistic(maxwell, AWC_STAT_COMPRESSION);
        ck_assert_msg(share < 0.65 || share == 1, "the levels hold %g of the points", share);
        complete += share == 1;
    }
    ck_assert_int_gt(complete, 0);
    OK(awc_maxwell_run_until(maxwell, 60));
    ck_assert_double_lt(statistic(maxwell, AWC_STAT_COMPRESSION), 0.5);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_guided_pulse_keeps_the_promise_on_few_tiles, 0, 8);
    tcase_add_loop_test(tests, levels_are_kept_where_they_can_pay, 0, 5);
    tcase_add_test(tests, the_finest_level_is_complete_while_that_is_cheaper);
}

/* A large full grid takes many steps in one pass, unless it is watched. That changes no bit. */
#include "device.h"

enum { SIDE = 67 };

static int watch(awc_maxwell *maxwell, void *user) {
    (void)maxwell;
    (void)user;
    return 0;
}

/* Rough everywhere, so that any tile taken out of turn shows. */
static double ripples(double x, double z, void *user) {
    (void)user;
    return sin(3 * x + 0.1 * z * z) * cos(2 * z + 0.05 * x * x);
}

static void set_ends(awc_maxwell *maxwell, int number, bool along_x) {
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.7));
    if (number % 4 == 1)
        OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    if (number % 4 > 1)
        OK(awc_maxwell_set_periodic(maxwell,
                                    along_x == (number % 4 == 2) ? AWC_SIDES_Z : AWC_SIDES_X));
}

static awc_maxwell *create_long(const awc_context *context, int number) {
    uint64_t seed = (uint64_t)number;
    const bool along_x = number / 4 % 2, te = number % 3;
    /* The later ones are so wide that they are taken in strips. */
    const double length = random_real(&seed, 1, 1.1) * (number < 8 ? 200 : 70),
                 width = random_real(&seed, 1, 1.1) * (number < 8 ? 9 : 55);
    const awc_susceptibility lorentz = {AWC_LORENTZ, 1, 0.8, 0.1};
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 4, 4, 2.2, (awc_material){3, 0, 1, &lorentz}));
    OK(awc_maxwell_create(context, 0, 0, along_x ? length : width, along_x ? width : length,
                          &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_resolution(maxwell, 12));
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_precision(maxwell,
                                 number % 5 ? AWC_PRECISION_SINGLE : AWC_PRECISION_DOUBLE));
    OK(awc_maxwell_set_initial_field(maxwell, te ? AWC_HY : AWC_EY, ripples, NULL));
    set_ends(maxwell, number, along_x);
    /* The first ends in the middle of a pass. */
    for (int n = 0; n < 2; n++) {
        awc_source *source = NULL;
        OK(awc_maxwell_add_point_source(maxwell, te ? AWC_EX : AWC_EY, 5 + n, 5.1, &source));
        OK(n ? awc_source_set_continuous(source, 0.5, 0.1)
             : awc_source_set_gaussian(source, 0.5, 20));
    }
    awc_geometry_destroy(geometry);
    return maxwell;
}

START_TEST(passes_match_single_steps) {
    double *fields[2], energies[2];
    for (int watched = 0; watched < 2; watched++) {
        awc_context *context = context_with_threads(watched ? 1 : 1 + _i % 3);
        awc_maxwell *maxwell = create_long(context, _i);
        OK(awc_maxwell_set_progress(maxwell, watch, watched ? 1 : 11, NULL));
        OK(awc_maxwell_run_until(maxwell, 0.7));
        fields[watched] = read_domain(maxwell, out_of_plane_of(maxwell), SIDE);
        energies[watched] = statistic(maxwell, AWC_STAT_ENERGY);
        awc_maxwell_destroy(maxwell);
        awc_context_destroy(context);
    }
    ck_assert_double_eq(distance(fields[0], fields[1], SIDE * SIDE), 0);
    ck_assert_double_eq(energies[0], energies[1]);
    free(fields[0]);
    free(fields[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, passes_match_single_steps, 0, 14);
}

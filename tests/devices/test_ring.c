/* A ring of index 3.4 and radii 1 and 2, against the complex roots of the determinant that matches
 * Bessel and Hankel functions at its two edges. */
#include "support.h"

#ifdef AWC_HAVE_LAPACK

static const struct {
    int order;
    double frequency, quality;
} exact[2][3] = {
    {{3, 0.118191694, 77.26}, {4, 0.147431033, 343.92}, {5, 0.175779374, 1634.21}},
    {{4, 0.184138472, 190.20}, {5, 0.208327466, 1218.77}, {6, 0.233138687, 7597.74}},
};

static awc_resonance nearest(const awc_resonance *found, int64_t count, double frequency) {
    ck_assert_int_gt(count, 0);
    awc_resonance best = found[0];
    for (int64_t i = 1; i < count; i++)
        if (fabs(found[i].frequency - frequency) < fabs(best.frequency - frequency))
            best = found[i];
    return best;
}

START_TEST(all_six_modes_are_found) {
    const bool te = _i % 2, shifted = _i / 2;
    const double x = shifted ? 0.0231 : 0, z = shifted ? -0.0417 : 0, centre = te ? 0.21 : 0.15;
    awc_maxwell *maxwell = new_simulation(te, 4, 4, te ? 16 : 10, 2);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_ring(geometry, x, z, 1, 2, awc_dielectric(3.4 * 3.4)));
    give_geometry(maxwell, geometry);
    add_pulse(maxwell, out_of_plane(te), 1.5, 0.1, centre, 0.1);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, out_of_plane(te), 1.5, 0.1, &probe));
    OK(awc_maxwell_run_until(maxwell, 400));

    awc_resonance found[32];
    int64_t count = 0;
    OK(awc_probe_find_resonances(probe, centre - 0.05, centre + 0.05, found, COUNT(found), &count));
    for (int m = 0; m < 3; m++) {
        const awc_resonance got = nearest(found, count, exact[te][m].frequency);
        const char *place = shifted ? "shifted" : "centred", *name = te ? "TE" : "TM";
        expect_error(got.frequency / exact[te][m].frequency - 1, te ? 5e-4 : 1e-4,
                     "ring %s, %s, m = %d: f", name, place, exact[te][m].order);
        expect_error(got.quality / exact[te][m].quality - 1, 0.01, "ring %s, %s, m = %d: Q", name,
                     place, exact[te][m].order);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The step is long, so leapfrog itself rings about 1e-3 too high. */
START_TEST(a_metal_box_rings_at_its_own_frequencies) {
    const bool te = _i % 2;
    const double width = 2.07, height = 1.31; /* no whole numbers of cells */
    awc_maxwell *maxwell = new_simulation(te, width / 2, height / 2, 16, 1);
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    if (_i / 2)
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    add_pulse(maxwell, out_of_plane(te), 0.31, 0.17, 0.5, 0.5);
    awc_probe *probe = NULL;
    OK(awc_maxwell_add_probe(maxwell, te ? AWC_EX : AWC_HX, -0.43, 0.29, &probe));
    OK(awc_maxwell_run_until(maxwell, 100));
    awc_resonance found[16];
    int64_t count = 0;
    OK(awc_probe_find_resonances(probe, 0.4, 0.7, found, COUNT(found), &count));
    ck_assert_int_eq(count, 2);
    for (int m = 1; m <= 2; m++)
        expect_error(found[m - 1].frequency / (hypot(m / width, 1 / height) / 2) - 1, 1e-5,
                     "metal box %s, %s, mode (%d, 1): f", te ? "TE" : "TM",
                     _i / 2 ? "fourth order" : "leapfrog", m);
    awc_maxwell_destroy(maxwell);
}
END_TEST

#endif

void add_tests(TCase *tests) {
#ifdef AWC_HAVE_LAPACK
    tcase_add_loop_test(tests, all_six_modes_are_found, 0, 4);
    tcase_add_loop_test(tests, a_metal_box_rings_at_its_own_frequencies, 0, 4);
#else
    (void)tests;
#endif
}

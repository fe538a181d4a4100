/* The strips that a plane wave runs beside the grid, under restarts, reads and failing memory. */
#include "device.h"
#include "tape.h"

#include <stdio.h>

enum { SIDE = 7 };

/* Along x in TM or along z in TE, onto a Drude half-space; open at its sides, and closed at its far
 * end if `layered`. */
static awc_status describe_wave(const awc_context *context, bool te, bool layered, awc_grid grid,
                                awc_maxwell **made) {
    static const awc_susceptibility drude = {AWC_DRUDE, 1, 0.5, 0.2};
    awc_geometry *geometry = NULL;
    awc_source *source = NULL;
    TRY(awc_maxwell_create(context, -1, -1, 1, 1, made));
    TRY(awc_geometry_create(context, &geometry));
    awc_status status = awc_geometry_add_box(geometry, te ? -INFINITY : 0.1, te ? 0.1 : -INFINITY,
                                             INFINITY, INFINITY, (awc_material){2, 0, 1, &drude});
    if (status == AWC_OK)
        status = awc_maxwell_set_geometry(*made, geometry);
    awc_geometry_destroy(geometry);
    TRY(status);
    TRY(awc_maxwell_set_polarization(*made, te ? AWC_TE : AWC_TM));
    TRY(awc_maxwell_set_grid(*made, grid));
    TRY(awc_maxwell_set_resolution(*made, 8));
    TRY(awc_maxwell_set_pml(*made, AWC_SIDES_ALL, 1));
    const double far = layered ? 0.7 : 2;
    TRY(awc_maxwell_add_plane_wave(*made, te ? -2 : -0.6, te ? -0.6 : -2, te ? 2 : far,
                                   te ? far : 2, te ? acos(0) : 0, &source));
    return awc_source_set_gaussian(source, 0.5, 1);
}

static void expect_same_end(awc_maxwell *a, awc_maxwell *b) {
    OK(awc_maxwell_run_until(a, 8));
    OK(awc_maxwell_run_until(b, 8));
    double *got = read_domain(a, out_of_plane_of(a), SIDE),
           *wanted = read_domain(b, out_of_plane_of(b), SIDE);
    ck_assert_double_gt(fabs(wanted[SIDE * SIDE / 2]), 1e-3);
    ck_assert_double_eq(distance(got, wanted, SIDE * SIDE), 0);
    free(got);
    free(wanted);
    awc_maxwell_destroy(a);
    awc_maxwell_destroy(b);
}

START_TEST(a_read_and_a_restart_change_no_bit) {
    awc_maxwell *runs[3];
    for (int n = 0; n < 3; n++) {
        OK(describe_wave(NULL, _i % 2, _i / 2 % 2, AWC_GRID_TILES, runs + n));
        OK(awc_maxwell_set_integrator(runs[n],
                                      _i / 4 ? AWC_INTEGRATOR_FOURTH : AWC_INTEGRATOR_LEAPFROG));
        awc_probe *probe = NULL; /* which fixes the step */
        OK(awc_maxwell_add_probe(runs[n], out_of_plane_of(runs[n]), 0, 0, &probe));
    }
    tape medium = {0};
    OK(awc_maxwell_run_until(runs[0], 5.01));
    free(read_domain(runs[0], _i % 2 ? AWC_EX : AWC_HZ, SIDE));
    OK(save_to(runs[0], &medium));
    OK(load_from(runs[1], medium));
    expect_same_end(runs[1], runs[2]);
    awc_maxwell_destroy(runs[0]);
    free(medium.bytes);
}
END_TEST

static tape saved;

static awc_status load_and_read(const awc_context *context) {
    awc_maxwell *maxwell = NULL;
    double value = 0;
    awc_status status = describe_wave(context, false, true, AWC_GRID_FULL, &maxwell);
    if (status == AWC_OK)
        status = load_from(maxwell, saved);
    if (status == AWC_OK)
        status = awc_maxwell_get_field(maxwell, AWC_HZ, 0, 0, &value);
    awc_maxwell_destroy(maxwell);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    awc_maxwell *maxwell = NULL;
    OK(describe_wave(NULL, false, true, AWC_GRID_FULL, &maxwell));
    OK(awc_maxwell_step(maxwell, 3));
    OK(save_to(maxwell, &saved));
    awc_maxwell_destroy(maxwell);
    fail_each_allocation(load_and_read);
    free(saved.bytes);
}
END_TEST

/* Both were saved at the time 5. The value is the one that release 0.1.0 goes on to in vacuum; on
 * the half-space it depends on each release's smoothing. */
START_TEST(an_open_wave_of_format_1_goes_on_as_it_began) {
    char path[4096];
    ck_assert_ptr_nonnull(getenv("TEST_DATA"));
    (void)snprintf(path, sizeof path, "%s/checkpoint-1-open%s.awc", getenv("TEST_DATA"),
                   _i ? "-vacuum" : "");
    tape medium = read_tape(path);
    awc_maxwell *runs[2];
    for (int n = 0; n < 2; n++) {
        OK(describe_wave(NULL, false, false, AWC_GRID_FULL, runs + n));
        if (_i)
            OK(awc_maxwell_set_geometry(runs[n], NULL));
    }
    OK(load_from(runs[0], medium));
    OK(awc_maxwell_run_until(runs[0], 6));
    double value = 0;
    OK(awc_maxwell_get_field(runs[0], AWC_EY, -0.2, 0.5, &value));
    if (_i)
        ck_assert_double_eq_tol(value, -0.42080269, 1e-6);
    int64_t count = 0;
    awc_warning last = AWC_WARNING_THIN_PML;
    OK(awc_maxwell_count_warnings(runs[0], &count));
    OK(awc_maxwell_get_warning(runs[0], count - 1, &last, NULL));
    ck_assert_int_eq(last, AWC_WARNING_OLD_CHECKPOINT);
    OK(save_to(runs[0], &medium));
    OK(load_from(runs[1], medium));
    expect_same_end(runs[0], runs[1]);
    free(medium.bytes);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_read_and_a_restart_change_no_bit, 0, 8);
    tcase_add_test(tests, failed_allocations_leak_nothing);
    tcase_add_loop_test(tests, an_open_wave_of_format_1_goes_on_as_it_began, 0, 2);
}

/* The caller's unit of length, floating-point mode and OpenMP region. */
#include "device.h"

#include <fenv.h>
#include <float.h>
#ifdef _OPENMP
#include <omp.h>
#endif

START_TEST(metres_give_the_answer_of_micrometres) {
    enum { COUNT = sizeof(readings) / sizeof(double) };
    union {
        readings all;
        double value[COUNT];
    } metres, micrometres;
    OK(run_device(NULL, (device){.variant = _i, .unit = 1e-6}, 40, &metres.all));
    OK(run_device(NULL, (device){.variant = _i}, 40, &micrometres.all));
    ck_assert_double_gt(metres.all.energy, 1e-3);
    for (int i = 0; i < COUNT; i++)
        ck_assert_double_eq_tol(metres.value[i], micrometres.value[i], 1e-9);
}
END_TEST

static bool keeps_subnormals(void) {
    volatile double least_normal = DBL_MIN;
    volatile double half = least_normal / 2;
    return half * 2 == DBL_MIN;
}

static bool is_callers_mode(void) {
    volatile double one = 1;
    return keeps_subnormals() && one + DBL_EPSILON / 8 > 1;
}

static int check_mode(awc_maxwell *maxwell, void *user) {
    (void)maxwell, (void)user;
    return !is_callers_mode();
}

START_TEST(the_floating_point_mode_is_left_as_found) {
    awc_context *context = context_with_threads(2);
    device subject = {.variant = _i, .level = 7};
    readings got, wanted;
    ck_assert_int_eq(fesetround(FE_UPWARD), 0);
    OK(describe(context, &subject));
    OK(awc_maxwell_set_progress(subject.maxwell, check_mode, 1, NULL));
    OK(awc_maxwell_step(subject.maxwell, 8));
    OK(read_all(&subject, &got));
    OK(awc_context_set_threads(context, 1));
    OK(run_device(context, (device){.variant = _i, .level = 7}, 8, &wanted));
    const bool kept = is_callers_mode();
    ck_assert_int_eq(fesetround(FE_TONEAREST), 0);
    ck_assert(kept);
    expect_same(&got, &wanted);
#ifdef _OPENMP
    int flushing = 0;
#pragma omp parallel num_threads(2) reduction(+ : flushing)
    flushing += !keeps_subnormals();
    ck_assert_int_eq(flushing, 0);
#endif
    awc_maxwell_destroy(subject.maxwell);
    awc_context_destroy(context);
}
END_TEST

#ifdef _OPENMP
START_TEST(handles_work_inside_an_openmp_region) {
    awc_context *context = context_with_threads(3);
    readings got[GRIDS], wanted;
    awc_status status[GRIDS];
    const int threads = omp_get_max_threads(), levels = omp_get_max_active_levels();
    omp_set_max_active_levels(1 + _i);
#pragma omp parallel for num_threads(2)
    for (int grid = 0; grid < GRIDS; grid++)
        status[grid] = run_device(context, (device){.variant = grid, .level = 7}, 10, got + grid);
    for (int grid = 0; grid < GRIDS; grid++) {
        OK(status[grid]);
        OK(run_device(context, (device){.variant = grid, .level = 7}, 10, &wanted));
        expect_same(got + grid, &wanted);
    }
    ck_assert_int_eq(omp_get_max_threads(), threads);
    ck_assert_int_eq(omp_get_max_active_levels(), 1 + _i);
    omp_set_max_active_levels(levels);
    awc_context_destroy(context);
}
END_TEST
#endif

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, metres_give_the_answer_of_micrometres, 0, VARIANTS);
    tcase_add_loop_test(tests, the_floating_point_mode_is_left_as_found, 0, GRIDS);
#ifdef _OPENMP
    tcase_add_loop_test(tests, handles_work_inside_an_openmp_region, 0, 2);
#endif
}

/* Misuse, cancelling and failing allocations round an adjoint run. */
#include "problems.h"
#include "robustness/tape.h"

static const double *grey(void) {
    static double densities[PIXELS];
    for (int n = 0; n < PIXELS; n++)
        densities[n] = 0.3 + 0.002 * n;
    return densities;
}

/* Just past the end of the source. */
static const double SHORT = 29;

static int cancel(awc_maxwell *maxwell, void *user) {
    FAILS(awc_maxwell_run_adjoint(maxwell, 1e-3, 1), AWC_ERROR_STATE, "callback");
    ++*(int *)user;
    return 1;
}

START_TEST(misuse_is_refused_and_keeps_the_derivatives) {
    problem p = {.objective = FOURIER};
    double value = 0, gradient[PIXELS], derivative[12] = {1};
    awc_design *design = NULL;
    awc_gradient *second = NULL;
    awc_fourier *other = NULL;
    awc_flux *across = NULL;
    int calls = 0;
    OK(describe_problem(&p, grey()));
    FAILS(awc_maxwell_set_geometry(p.maxwell, NULL), AWC_ERROR_STATE, "before adding designs");
    for (int n = 0; n < 2; n++) {
        OK(awc_design_create(NULL, 0, 0, 0.5 + n, 0.5, 2, 2, 1, 2, &design));
        FAILS(awc_maxwell_add_design(p.maxwell, design, p.frequencies, 1, &second),
              AWC_ERROR_ARGUMENT, n ? "within the domain" : "overlaps");
        awc_design_destroy(design);
    }
    OK(awc_maxwell_add_fourier(p.maxwell, AWC_EY, 0, 0, 0, 0, 1, 1, (double[]){0.9}, 1, &other));
    OK(awc_maxwell_add_flux_line(p.maxwell, 0, -0.7, 0, 0.7, p.frequencies, 1, &across));
    FAILS(awc_maxwell_run_adjoint(p.maxwell, 1e-3, 100), AWC_ERROR_STATE, "no derivative");
    FAILS(awc_fourier_add_field_derivative(other, 0, derivative), AWC_ERROR_ARGUMENT, "0.9");
    FAILS(awc_fourier_add_field_derivative(other, 0, (double[]){0, NAN}), AWC_ERROR_ARGUMENT,
          "derivative[1]");
    FAILS(awc_flux_add_mode_derivative(across, 0, derivative, NULL), AWC_ERROR_UNSUPPORTED,
          "meets a design");
    OK(read_objective(&p, true, &value));
    FAILS(awc_maxwell_run_adjoint(p.maxwell, 1e-3, 100), AWC_ERROR_STATE, "still on");
    OK(awc_maxwell_run_until(p.maxwell, SHORT));
    OK(awc_maxwell_set_progress(p.maxwell, cancel, 1, &calls));
    FAILS(awc_maxwell_run_adjoint(p.maxwell, 1e-3, 100), AWC_CANCELLED, "cancelled");
    ck_assert_int_eq(calls, 1);
    FAILS(awc_gradient_get_values(p.gradient, gradient, NZ, 1), AWC_ERROR_STATE, "no gradient");
    OK(awc_maxwell_set_progress(p.maxwell, NULL, 1, NULL));
    OK(awc_maxwell_run_adjoint(p.maxwell, 1e-3, 1));
    bool warned = false;
    const char *message = NULL;
    for (int64_t i = 0; awc_maxwell_get_warning(p.maxwell, i, NULL, &message) == AWC_OK; i++)
        warned |= strstr(message, "adjoint run") != NULL;
    ck_assert(warned);
    FAILS(awc_maxwell_run_adjoint(p.maxwell, 1e-3, 100), AWC_ERROR_STATE, "no derivative");
    awc_maxwell_destroy(p.maxwell);
}
END_TEST

/* Only the allocations after the forward run fail, so that one run serves them all. */
START_TEST(failing_allocations_leak_nothing) {
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    problem p = {.objective = FOURIER, .polarization = AWC_TE, .context = context};
    double value = 0;
    OK(describe_problem(&p, grey()));
    OK(awc_maxwell_run_until(p.maxwell, SHORT));
    OK(read_objective(&p, true, &value));
    const int64_t live = log.live_blocks;
    awc_status status = AWC_ERROR_MEMORY;
    int64_t failures = 0;
    while (status == AWC_ERROR_MEMORY) {
        ck_assert_int_eq(log.live_blocks, live);
        log.fail_at = log.calls + ++failures;
        status = awc_maxwell_run_adjoint(p.maxwell, 1e-3, 0.1);
    }
    OK(status);
    ck_assert_int_gt(failures, 20);
    awc_maxwell_destroy(p.maxwell);
    awc_context_destroy(context);
    ck_assert_int_eq(log.live_blocks, 0);
}
END_TEST

START_TEST(memory_does_not_grow_with_the_run) {
    int64_t peaks[2];
    for (int n = 0; n < 2; n++) {
        allocation_log log = {0};
        awc_context *context = logged_context(&log);
        problem p = {.objective = FOURIER, .context = context};
        double value = 0;
        OK(describe_problem(&p, grey()));
        OK(awc_maxwell_run_until(p.maxwell, SHORT * (1 + n)));
        OK(read_objective(&p, true, &value));
        OK(awc_maxwell_run_adjoint(p.maxwell, 1e-20, n ? 60 : 10));
        awc_maxwell_destroy(p.maxwell);
        awc_context_destroy(context);
        peaks[n] = log.peak_bytes;
    }
    ck_assert_int_eq(peaks[0], peaks[1]);
}
END_TEST

static void find_gradient(const problem *p, double *gradient) {
    double value = 0;
    OK(read_objective(p, true, &value));
    OK(awc_maxwell_run_adjoint(p->maxwell, 1e-9, 100));
    OK(awc_gradient_get_values(p->gradient, gradient, NZ, 1));
    awc_maxwell_destroy(p->maxwell);
}

START_TEST(a_restart_on_other_threads_gives_the_same_bits) {
    awc_context *context = NULL;
    OK(awc_context_create(&context));
    problem runs[2];
    double gradients[2][PIXELS];
    tape medium = {0};
    for (int n = 0; n < 2; n++) {
        runs[n] = (problem){.variant = TILES, .polarization = AWC_TE, .context = context};
        OK(awc_context_set_threads(context, 1 + n));
        OK(describe_problem(runs + n, grey()));
        OK(n ? load_from(runs[n].maxwell, medium) : awc_maxwell_step(runs[n].maxwell, 400));
        OK(save_to(runs[n].maxwell, &medium));
        OK(awc_maxwell_run_until(runs[n].maxwell, SHORT));
        find_gradient(runs + n, gradients[n]);
    }
    ck_assert_double_ne(gradients[0][0], 0);
    ck_assert_mem_eq(gradients[0], gradients[1], sizeof *gradients);
    free(medium.bytes);
    awc_context_destroy(context);
}
END_TEST

START_TEST(completed_spectra_give_the_gradient_of_a_decayed_run) {
    double gradients[2][PIXELS], norm = 0, distance = 0;
    for (int n = 0; n < 2; n++) {
        problem p = {.objective = MODES};
        OK(describe_problem(&p, grey()));
        OK(n ? awc_maxwell_await_spectra(p.maxwell, 1e-4, 100, NULL)
             : awc_maxwell_run_until_decayed(p.maxwell, 1e-11, 100));
        find_gradient(&p, gradients[n]);
    }
    for (int n = 0; n < PIXELS; n++) {
        norm = hypot(norm, gradients[0][n]);
        distance = hypot(distance, gradients[1][n] - gradients[0][n]);
    }
    ck_assert_double_lt(distance, 1e-3 * norm);
}
END_TEST

START_TEST(what_the_adjoint_lacks_is_refused) {
    problem p = {.objective = FOURIER};
    double value = 0;
    OK(describe_problem(&p, grey()));
    OK(_i ? awc_maxwell_set_filter(p.maxwell, AWC_FILTER_CENTRED)
          : awc_maxwell_add_subgrid(p.maxwell, 0, 0, 0.1, 0.1, 2));
    OK(read_objective(&p, true, &value));
    FAILS(awc_maxwell_run_adjoint(p.maxwell, 1e-3, 1), AWC_ERROR_UNSUPPORTED,
          _i ? "centred" : "subgrid");
    awc_maxwell_destroy(p.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_restart_on_other_threads_gives_the_same_bits);
    tcase_add_test(tests, completed_spectra_give_the_gradient_of_a_decayed_run);
    tcase_add_loop_test(tests, what_the_adjoint_lacks_is_refused, 0, 2);
    tcase_add_test(tests, misuse_is_refused_and_keeps_the_derivatives);
    tcase_add_test(tests, failing_allocations_leak_nothing);
    tcase_add_test(tests, memory_does_not_grow_with_the_run);
}

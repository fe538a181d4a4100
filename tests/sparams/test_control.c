/* Threads, progress, limits and warnings. */
#include "awc/monitor.h"
#include "awc/readout.h"
#include "devices.h"
#include "sparams/run.h"
#include "sparams/sparams.h"

#include <pthread.h>

static const double LOOSE = 0.1;

typedef struct watcher {
    awc_sparams *sparams;
    pthread_t caller;
    double stop_at, grids, share;
} watcher;

static int watch(const awc_sparams *sparams, void *user) {
    watcher *w = user;
    const double grids = figure(sparams, AWC_SPARAMS_GRIDS);
    w->share = figure(sparams, AWC_SPARAMS_PROGRESS);
    ck_assert(pthread_equal(pthread_self(), w->caller));
    ck_assert(grids == w->grids || (grids == w->grids + 1 && w->share == 1));
    ck_assert(w->share >= 0 && w->share <= 1);
    FAILS(awc_sparams_solve(w->sparams, LOOSE), AWC_ERROR_STATE, "may only read");
    w->grids = grids;
    return grids >= w->stop_at;
}

static awc_sparams *watched(const device *of, int threads, watcher *w) {
    awc_context *context = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, threads));
    w->sparams = describe(context, of);
    w->caller = pthread_self();
    OK(awc_sparams_set_progress(w->sparams, watch, w));
    awc_context_destroy(context);
    return w->sparams;
}

/* Of three channels on two threads, two run side by side and the third is shared. */
START_TEST(threads_change_no_bit) {
    const device taper = draw_device(TAPER);
    answer first = {0};
    for (int threads = 1; threads <= 3; threads++) {
        watcher w = {.stop_at = INFINITY};
        awc_sparams *sparams = watched(&taper, threads, &w);
        OK(awc_sparams_solve(sparams, LOOSE));
        ck_assert_double_ge(w.grids, 3);
        const answer found = answer_of(sparams);
        first = threads == 1 ? found : first;
        ck_assert_mem_eq(&found, &first, sizeof first);
        awc_sparams_destroy(sparams);
    }
    awc_geometry_destroy(taper.geometry);
}
END_TEST

START_TEST(cancelling_keeps_the_finished_grids) {
    const device cut = draw_device(CUT);
    watcher w = {.stop_at = 1};
    awc_sparams *sparams = watched(&cut, 2, &w);
    FAILS(awc_sparams_solve(sparams, LOOSE), AWC_CANCELLED, "cancelled");
    const answer rough = answer_of(sparams);
    ck_assert(isinf(rough.power[0]) &&
              strstr(warning_of(sparams, AWC_WARNING_TOLERANCE_MISSED), "cancelled"));
    OK(awc_sparams_set_progress(sparams, NULL, NULL));
    OK(awc_sparams_solve(sparams, LOOSE));
    ck_assert_str_eq(warning_of(sparams, AWC_WARNING_TOLERANCE_MISSED), "");
    ck_assert_double_eq_tol(power_of(answer_of(sparams).s[1]), power_of(rough.s[1]), LOOSE);
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(cut.geometry);
}
END_TEST

/* Its first grid would take minutes. */
START_TEST(runs_under_way_can_be_cancelled) {
    device guide = draw_device(CUT);
    OK(awc_geometry_add_box(guide.geometry, -3000, 2, 3000, 2.3, awc_dielectric(9)));
    guide.ports[0] = (awc_port){-3000, 2.15, AWC_PI, 0.3};
    guide.ports[1] = (awc_port){3000, 2.15, 0, 0.3};
    watcher w = {.stop_at = 0};
    awc_sparams *sparams = watched(&guide, 1 + _i, &w);
    FAILS(awc_sparams_solve(sparams, LOOSE), AWC_CANCELLED, "cancelled");
    ck_assert(w.grids == 0 && w.share < 0.5);
    FAILS(awc_sparams_get_errors(sparams, NULL, NULL), AWC_ERROR_STATE, "no S-matrix");
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(guide.geometry);
}
END_TEST

static void expect_miss(awc_sparams *sparams, double tolerance, const char *words) {
    OK(awc_sparams_solve(sparams, tolerance));
    const char *message = warning_of(sparams, AWC_WARNING_TOLERANCE_MISSED);
    ck_assert_msg(strstr(message, words), "the warning is '%s'", message);
    ck_assert_double_gt(figure(sparams, AWC_SPARAMS_ERROR), tolerance);
}

START_TEST(a_limit_is_named) {
    const device cut = draw_device(CUT);
    awc_sparams *sparams = describe(NULL, &cut);
    OK(awc_sparams_set_max_resolution(sparams, 20));
    expect_miss(sparams, 1e-4, "the limit is 20");
    ck_assert(isfinite(figure(sparams, AWC_SPARAMS_ERROR)));
    ck_assert_double_le(figure(sparams, AWC_SPARAMS_RESOLUTION), 20.001);
    OK(awc_sparams_set_max_resolution(sparams, 3));
    FAILS(awc_sparams_solve(sparams, LOOSE), AWC_ERROR_LIMIT, "need at least");
    OK(awc_sparams_set_max_resolution(sparams, 0));

    awc_maxwell *maxwell = NULL;
    double bytes = 0;
    OK(awc_sparams_create_simulation(sparams, 0, &maxwell));
    OK(awc_maxwell_get_statistic(maxwell, AWC_STAT_BYTES, &bytes));
    awc_maxwell_destroy(maxwell);
    OK(awc_sparams_set_memory_limit(sparams, (int64_t)(1.1 * bytes)));
    expect_miss(sparams, 1e-4, "memory limit");
    OK(awc_sparams_set_memory_limit(sparams, 1000));
    FAILS(awc_sparams_solve(sparams, LOOSE), AWC_ERROR_LIMIT, "memory limit");
    OK(awc_sparams_set_memory_limit(sparams, INT64_MAX));

    OK(awc_sparams_set_max_time(sparams, 18));
    expect_miss(sparams, 1e-2, "time limit of 18");
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(cut.geometry);
}
END_TEST

/* Such leads trade power for ever, so no grid would settle what comes out of one of them. */
START_TEST(leads_that_couple_are_reported) {
    device pair = draw_device(CUT);
    awc_geometry_destroy(pair.geometry);
    OK(awc_geometry_create(NULL, &pair.geometry));
    for (int n = 0; n < 2; n++) {
        OK(awc_geometry_add_box(pair.geometry, 0, 0.45 * n, 0.5, 0.45 * n + 0.3,
                                awc_dielectric(7)));
        pair.ports[n] = (awc_port){0, 0.45 * n + 0.15, AWC_PI, 0.3};
    }
    awc_sparams *sparams = describe(NULL, &pair);
    expect_miss(sparams, 1e-2, "move the guides apart");
    ck_assert_str_ne(warning_of(sparams, AWC_WARNING_MODE_TRUNCATED), "");
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(pair.geometry);
}
END_TEST

START_TEST(a_simulation_outlives_its_handle_and_gives_the_same) {
    const device cut = draw_device(CUT + KINDS);
    awc_sparams *sparams = describe(NULL, &cut);
    awc_maxwell *maxwell = NULL;
    awc_flux *lines[2];
    OK(awc_sparams_solve(sparams, 1e-2));
    const answer found = answer_of(sparams);
    OK(awc_sparams_create_simulation(sparams, 0, &maxwell));
    awc_sparams_destroy(sparams);
    for (int p = 0; p < 2; p++)
        OK(awc_maxwell_add_flux_line(maxwell, cut.ports[p].x, cut.ports[p].z - 0.7, cut.ports[p].x,
                                     cut.ports[p].z + 0.7, cut.frequencies, 1, lines + p));
    OK(awc_maxwell_await_spectra(maxwell, 1e-3, INFINITY, NULL));
    double complex waves[2];
    for (int p = 0; p < 2; p++)
        OK(awc_flux_get_mode(lines[p], 0, (double *)(waves + p), NULL));
    ck_assert_double_le(cabs(waves[1] / waves[0] - found.s[2]), 1e-2);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(cut.geometry);
}
END_TEST

/* A disc between two guides mixes their two modes. The second time, a speck spoils its symmetry. */
START_TEST(a_symmetric_device_gives_the_same_for_less) {
    const double shift = _i ? 0.2 : 0; /* which leaves only the half turn */
    device step = {.polarization = AWC_TM, .port_count = 2, .modes = {2, 2}};
    for (int k = 0; k < WAVELENGTHS; k++)
        step.frequencies[k] = 0.64 + 0.005 * k;
    OK(awc_geometry_create(NULL, &step.geometry));
    for (int p = 0; p < 2; p++) {
        const double sign = 2 * p - 1;
        OK(awc_geometry_add_rectangle(step.geometry, 0.3 * sign, sign * shift, 0.4, 0.7, 0,
                                      awc_dielectric(7)));
        step.ports[p] = (awc_port){0.5 * sign, sign * shift, p ? 0 : AWC_PI, 0.7};
    }
    OK(awc_geometry_add_circle(step.geometry, 0, _i ? 0 : 0.2, 0.2, awc_dielectric(7)));
    answer found[2];
    double updates[2];
    for (int n = 0; n < 2; n++) {
        awc_sparams *sparams = describe(NULL, &step);
        OK(awc_sparams_solve(sparams, LOOSE));
        found[n] = answer_of(sparams);
        updates[n] = figure(sparams, AWC_SPARAMS_UPDATES);
        awc_sparams_destroy(sparams);
        OK(awc_geometry_add_circle(step.geometry, 0.3, 0.1, 1e-3, awc_dielectric(6)));
    }
    ck_assert_double_lt(updates[0], 0.6 * updates[1]);
    ck_assert_double_gt(cabs(found[1].s[3]), 0.1);
    for (int e = 0; e < found->entries; e++)
        ck_assert_double_le(cabs(found[0].s[e] - found[1].s[e]), 1e-2);
    awc_geometry_destroy(step.geometry);
}
END_TEST

/* Its resonances come in close pairs, which a fit must part through the noise of rounding. In
 * double precision that takes about 20 crossings. */
START_TEST(a_ring_settles_in_single_precision_too) {
    const awc_material core = awc_dielectric(2.85 * 2.85);
    const awc_port ports[] = {{-3.5, 0, AWC_PI, 0.5}, {3.5, 0, 0, 0.5}};
    double frequencies[21];
    for (int k = 0; k < 21; k++)
        frequencies[k] = 1 / (1.5 + 0.005 * k);
    awc_geometry *ring = NULL;
    awc_sparams *sparams = NULL;
    awc_plan plan;
    OK(awc_geometry_create(NULL, &ring));
    OK(awc_geometry_set_background(ring, awc_dielectric(1.444 * 1.444)));
    OK(awc_geometry_add_box(ring, -3.5, -0.25, 3.5, 0.25, core));
    OK(awc_geometry_add_ring(ring, 0, 3.15, 2.25, 2.75, core));
    OK(awc_sparams_create(NULL, ring, ports, 2, frequencies, 21, &sparams));
    OK(awc_sparams_set_polarization(sparams, AWC_TE));
    OK(awc_plan_create(&sparams->device, 1e-2, sparams->limits, &plan));
    plan.limits.time = 40 * plan.crossing;
    const awc_grid_plan grid = awc_plan_grid(&plan, awc_plan_resolution(&plan, 1));
    awc_outcome *outcome = calloc(1, awc_outcome_size(&plan));
    ck_assert(grid.single && outcome);
    awc_run_channel(&sparams->device.context, &plan, &grid, 0, NULL, NULL, outcome);
    OK(outcome->status);
    ck_assert_double_lt(outcome->time, 0.999 * plan.limits.time);
    ck_assert_double_le(outcome->truncation, 5e-4);
    free(outcome);
    awc_plan_free(&plan);
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(ring);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_symmetric_device_gives_the_same_for_less, 0, 2);
    tcase_add_test(tests, threads_change_no_bit);
    tcase_add_test(tests, cancelling_keeps_the_finished_grids);
    tcase_add_loop_test(tests, runs_under_way_can_be_cancelled, 0, 2);
    tcase_add_test(tests, a_ring_settles_in_single_precision_too);
    tcase_add_test(tests, a_limit_is_named);
    tcase_add_test(tests, leads_that_couple_are_reported);
    tcase_add_test(tests, a_simulation_outlives_its_handle_and_gives_the_same);
}

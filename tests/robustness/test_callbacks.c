/* Progress, cancelling, and calls into the library from its own callbacks. */
#include "device.h"
#include "tape.h"

typedef struct watcher {
    const device *subject;
    int calls, cancel_at;
    double steps[8];
    tape medium;
} watcher;

static int note_progress(awc_maxwell *maxwell, void *user) {
    watcher *w = user;
    ck_assert_int_lt(w->calls, 8);
    w->steps[w->calls++] = statistic(maxwell, AWC_STAT_STEPS);
    return w->calls == w->cancel_at;
}

START_TEST(progress_is_reported_and_can_cancel) {
    device subject = {.variant = _i};
    watcher w = {.cancel_at = 3};
    readings got, wanted;
    OK(describe(NULL, &subject));
    OK(awc_maxwell_set_progress(subject.maxwell, note_progress, 4, &w));
    OK(awc_maxwell_step(subject.maxwell, 6));
    FAILS(awc_maxwell_step(subject.maxwell, 100), AWC_CANCELLED, "at step 12");
    OK(awc_maxwell_step(subject.maxwell, 5));
    ck_assert_int_eq(w.calls, 4);
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq(w.steps[i], 4 * (i + 1));
    OK(awc_maxwell_set_progress(subject.maxwell, NULL, 0, NULL));
    OK(awc_maxwell_step(subject.maxwell, 4));
    ck_assert_int_eq(w.calls, 4);
    OK(read_all(&subject, &got));
    OK(run_device(NULL, (device){.variant = _i}, 21, &wanted));
    expect_same(&got, &wanted);

    OK(awc_maxwell_set_progress(subject.maxwell, note_progress, 1, &w));
    w.cancel_at = 5;
    FAILS(awc_maxwell_run_until(subject.maxwell, 50), AWC_CANCELLED, "at step 22");
    w.cancel_at = 6;
    FAILS(awc_maxwell_run_until_decayed(subject.maxwell, 1e-6, 50), AWC_CANCELLED, "at step 23");
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

static int read_and_save(awc_maxwell *maxwell, void *user) {
    watcher *w = user;
    readings seen;
    OK(read_all(w->subject, &seen));
    OK(save_to(maxwell, &w->medium));
    OK(read_all(w->subject, &seen));
    FAILS(awc_maxwell_step(maxwell, 1), AWC_ERROR_STATE, "progress callback");
    FAILS(awc_maxwell_run_until(maxwell, 9), AWC_ERROR_STATE, "progress callback");
    FAILS(awc_maxwell_set_order(maxwell, 2), AWC_ERROR_STATE, "has started");
    FAILS(load_from(maxwell, w->medium), AWC_ERROR_STATE, "has started");
    return 0;
}

START_TEST(progress_may_read_and_save_but_not_step) {
    device subject = {.variant = _i};
    watcher w = {.subject = &subject};
    readings got, wanted;
    OK(run_device(NULL, subject, 20, &wanted));
    OK(describe(NULL, &subject));
    OK(awc_maxwell_set_progress(subject.maxwell, read_and_save, 7, &w));
    OK(awc_maxwell_step(subject.maxwell, 20));
    OK(read_all(&subject, &got));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);

    OK(describe(NULL, &subject));
    OK(load_from(subject.maxwell, w.medium));
    OK(awc_maxwell_step(subject.maxwell, 6));
    OK(read_all(&subject, &got));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
    free(w.medium.bytes);
}
END_TEST

/* Every other kind of callback tries to use the simulation, a few times after each arming. */
typedef struct intruder {
    awc_maxwell *maxwell;
    int tries_left;
} intruder;

static void intrude(intruder *self) {
    double value = 0;
    if (self->tries_left == 0)
        return;
    self->tries_left--;
    FAILS(awc_maxwell_step(self->maxwell, 1), AWC_ERROR_STATE, "one of its callbacks");
    FAILS(awc_maxwell_get_field(self->maxwell, AWC_HX, 0, 0, &value), AWC_ERROR_STATE,
          "one of its callbacks");
    FAILS(awc_maxwell_set_geometry(self->maxwell, NULL), AWC_ERROR_STATE, "has started");
}

static double intrude_at_point(double x, double z, void *user) {
    intrude(user);
    return 1 + exp(-9 * (x * x + z * z));
}

static double intrude_at_time(double time, void *user) {
    intrude(user);
    return sin(time);
}

static int intrude_on_visit(double x, double z, int level, void *user) {
    (void)x, (void)z, (void)level;
    intrude(user);
    return 0;
}

static int intrude_on_write(const void *bytes, size_t size, void *user) {
    (void)bytes, (void)size;
    intrude(user);
    return 0;
}

static int64_t intrude_on_read(void *bytes, size_t size, void *user) {
    (void)bytes, (void)size;
    intrude(user);
    return -1;
}

static void expect_tried(intruder *self) {
    ck_assert_int_eq(self->tries_left, 0);
    self->tries_left = 1;
}

START_TEST(other_callbacks_are_kept_out) {
    awc_maxwell *maxwell = NULL;
    awc_geometry *geometry = NULL;
    awc_source *source = NULL;
    double value[2];
    OK(awc_maxwell_create(NULL, -1, -1, 1, 1, &maxwell));
    intruder field = {maxwell, 1}, profile = field, waveform = field, other = field;
    OK(awc_maxwell_set_grid(maxwell, (awc_grid)_i));
    OK(awc_maxwell_set_max_level(maxwell, 5));
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_profile(geometry, -1, -1, 1, 1, intrude_at_point, &profile));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, intrude_at_point, &field));
    OK(awc_maxwell_add_point_source(maxwell, AWC_HX, 0, 0, &source));
    OK(awc_source_set_waveform(source, intrude_at_time, 1, INFINITY, &waveform));
    FAILS(awc_maxwell_load(maxwell, intrude_on_read, &other), AWC_ERROR_IO, "reading");
    expect_tried(&other);
    OK(awc_maxwell_step(maxwell, 3));
    expect_tried(&field);
    expect_tried(&profile);
    expect_tried(&waveform);
    OK(awc_maxwell_get_field(maxwell, AWC_HZ, 0, 0, value));
    expect_tried(&waveform);
    OK(awc_source_get_spectrum(source, (double[]){1}, 1, value));
    expect_tried(&waveform);
    OK(awc_maxwell_get_field(maxwell, AWC_EPSILON, 0, 0, value));
    expect_tried(&profile);
    OK(awc_maxwell_visit_points(maxwell, intrude_on_visit, &other));
    expect_tried(&other);
    OK(awc_maxwell_save(maxwell, intrude_on_write, &other));
    expect_tried(&other);
    ck_assert_double_eq(statistic(maxwell, AWC_STAT_STEPS), 3);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
}
END_TEST

static int run_another(awc_maxwell *maxwell, void *user) {
    (void)maxwell;
    OK(run_device(NULL, (device){.variant = 1}, 10, user));
    return 0;
}

START_TEST(a_callback_may_run_another_simulation) {
    device subject = {0};
    readings got, wanted;
    OK(describe(NULL, &subject));
    OK(awc_maxwell_set_progress(subject.maxwell, run_another, 2, &got));
    OK(awc_maxwell_step(subject.maxwell, 3));
    OK(run_device(NULL, (device){.variant = 1}, 10, &wanted));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, progress_is_reported_and_can_cancel, 0, VARIANTS);
    tcase_add_loop_test(tests, progress_may_read_and_save_but_not_step, 0, VARIANTS);
    tcase_add_loop_test(tests, other_callbacks_are_kept_out, 0, GRIDS);
    tcase_add_test(tests, a_callback_may_run_another_simulation);
}

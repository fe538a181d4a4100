/* A run that goes on from a checkpoint is the run that was saved. */
#include "device.h"
#include "tape.h"

#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* At level 7 there are tiles enough for several threads. The sources are on at the first time, and
 * their waves are in the PML and in the dispersive materials. */
enum { LEVEL = 7 };
static const double SAVED_AT = 0.61, CONTINUED_TO = 0.83;

static void go_on(device *subject, tape *end) {
    OK(awc_maxwell_run_until(subject->maxwell, CONTINUED_TO));
    OK(save_to(subject->maxwell, end));
    awc_maxwell_destroy(subject->maxwell);
}

/* The new process's part: it replaces the checkpoint by a later one. */
START_TEST(continues_a_checkpoint) {
    const char *path = getenv("RESTART_FILE"), *variant = getenv("RESTART_VARIANT");
    ck_assert(path && variant);
    awc_context *context = context_with_threads(3);
    device subject = {.variant = (int)strtol(variant, NULL, 10), .level = LEVEL};
    tape medium = read_tape(path);
    OK(describe(context, &subject));
    OK(load_from(subject.maxwell, medium));
    go_on(&subject, &medium);
    write_tape(path, medium);
    free(medium.bytes);
    awc_context_destroy(context);
}
END_TEST

static void continue_in_new_process(const char *path, int variant) {
    char number[16], *arguments[] = {"test-restart", NULL};
    (void)snprintf(number, sizeof number, "%d", variant);
    ck_assert(!setenv("RESTART_FILE", path, 1) && !setenv("RESTART_VARIANT", number, 1) &&
              !setenv("CK_VERBOSITY", "silent", 1));
    pid_t child = 0;
    int outcome = 0;
    ck_assert_int_eq(posix_spawn(&child, "/proc/self/exe", NULL, NULL, arguments, environ), 0);
    ck_assert_int_eq(waitpid(child, &outcome, 0), child);
    ck_assert_msg(outcome == 0, "the new process failed on %s", path);
}

START_TEST(a_new_process_on_other_threads_continues_bit_for_bit) {
    awc_context *context = context_with_threads(1);
    device subject = {.variant = _i, .level = LEVEL};
    tape medium = {0};
    const char *folder = getenv("TMPDIR");
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/awc-restart-XXXXXX", folder && *folder ? folder : "/tmp");
    ck_assert_int_eq(close(mkstemp(path)), 0);
    OK(describe(context, &subject));
    OK(awc_maxwell_run_until(subject.maxwell, SAVED_AT));
    OK(save_to(subject.maxwell, &medium));
    write_tape(path, medium);
    go_on(&subject, &medium);

    continue_in_new_process(path, _i);
    const tape continued = read_tape(path);
    ck_assert_int_eq(remove(path), 0);
    ck_assert_uint_eq(continued.size, medium.size);
    ck_assert(memcmp(continued.bytes, medium.bytes, medium.size) == 0);
    free(continued.bytes);
    free(medium.bytes);
    awc_context_destroy(context);
}
END_TEST

/* From before the first step until the sources have ended, at every phase of regridding. */
START_TEST(a_chain_of_restarts_reads_like_one_run) {
    static const int stretches[] = {0, 1, 2, 3, 5, 11, 29};
    device subject = {.variant = _i};
    tape medium = {0};
    readings got, wanted;
    int steps = 0;
    OK(describe(NULL, &subject));
    for (size_t i = 0; i < sizeof stretches / sizeof *stretches; steps += stretches[i++]) {
        OK(awc_maxwell_step(subject.maxwell, stretches[i]));
        OK(save_to(subject.maxwell, &medium));
        awc_maxwell_destroy(subject.maxwell);
        OK(describe(NULL, &subject));
        OK(awc_maxwell_set_initial_field(subject.maxwell, component_of(&subject, 0), NULL, NULL));
        OK(load_from(subject.maxwell, medium));
    }
    OK(read_all(&subject, &got));
    OK(run_device(NULL, (device){.variant = _i}, steps, &wanted));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(subject.maxwell);
    free(medium.bytes);
}
END_TEST

static awc_maxwell *bare_box(void) {
    awc_maxwell *maxwell = NULL;
    OK(awc_maxwell_create(NULL, 0, 0, 1, 1, &maxwell));
    return maxwell;
}

/* This release stands in for one with other defaults: it is told to take them, and the checkpoint
 * is then marked as if it had not been. */
START_TEST(a_release_with_other_defaults_and_rules_is_followed) {
    awc_maxwell *old = bare_box(), *now = bare_box();
    awc_probe *probe = NULL;
    tape medium = {0};
    OK(awc_maxwell_set_order(old, 3));
    OK(awc_maxwell_set_max_level(old, 6));
    OK(awc_maxwell_add_probe(old, AWC_EY, 0.5, 0.5, &probe));
    OK(awc_maxwell_add_probe(now, AWC_EY, 0.5, 0.5, &probe));
    OK(save_to(old, &medium));
    FAILS(load_from(now, medium), AWC_ERROR_ARGUMENT, "order is 3, but this simulation's is 4");

    const double step = 0.75 * get_real(medium, WORD_STEP);
    set_word(medium, WORD_ORDER_SETTING + 1, 1);
    set_word(medium, WORD_LEVEL_SETTING + 1, 1);
    set_real(medium, WORD_X_AXIS + 1, -0.375);
    set_real(medium, WORD_STEP, step);
    seal(medium);
    double extent[4];
    OK(load_from(now, medium));
    OK(awc_maxwell_step(now, 4));
    OK(awc_maxwell_get_extent(now, extent));
    ck_assert_double_eq(extent[0], -0.375);
    ck_assert_double_eq(statistic(now, AWC_STAT_SPACING_X), 1.0 / 64);
    ck_assert_double_eq(statistic(now, AWC_STAT_TIME), 4 * step);
    awc_maxwell_destroy(old);
    awc_maxwell_destroy(now);
    free(medium.bytes);
}
END_TEST

START_TEST(a_stored_step_that_is_not_stable_is_refused) {
    awc_maxwell *old = bare_box(), *now = bare_box();
    awc_probe *probe = NULL;
    tape medium = {0};
    OK(awc_maxwell_add_probe(old, AWC_EY, 0.5, 0.5, &probe));
    OK(awc_maxwell_add_probe(now, AWC_EY, 0.5, 0.5, &probe));
    OK(save_to(old, &medium));
    const double step = get_real(medium, WORD_STEP);
    set_real(medium, WORD_STEP, 1.04 * step);
    seal(medium);
    FAILS(load_from(now, medium), AWC_ERROR_FORMAT, "stable only up to");
    set_real(medium, WORD_STEP, 1.02 * step);
    seal(medium);
    OK(load_from(now, medium));
    awc_maxwell_destroy(old);
    awc_maxwell_destroy(now);
    free(medium.bytes);
}
END_TEST

/* Makes one change to a description, and returns what the message should name. */
static const char *alter(const device *subject, int change) {
    awc_maxwell *maxwell = subject->maxwell;
    awc_probe *probe = NULL;
    switch (change) {
    case 0:
        OK(awc_maxwell_set_polarization(maxwell, AWC_TE));
        return "polarization";
    case 1:
        OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
        return "grid is 0";
    case 2:
        OK(awc_maxwell_set_pml(maxwell, AWC_SIDE_Z_HIGH, 0.75));
        return "PML thickness at z1";
    case 3:
        OK(awc_maxwell_add_level_region(maxwell, 0, 0, 1, 1, 6, 6));
        return "level regions";
    case 4:
        OK(awc_maxwell_set_geometry(maxwell, NULL));
        return "geometry";
    case 5:
        OK(awc_source_set_amplitude(subject->source, 2, 0));
        return "sources";
    default:
        OK(awc_maxwell_add_probe(maxwell, AWC_EY, 0, 0, &probe));
        return "monitors";
    }
}

START_TEST(another_description_is_refused_by_name) {
    device saved = {0};
    tape medium = {0};
    OK(describe(NULL, &saved));
    OK(save_to(saved.maxwell, &medium));
    FAILS(load_from(saved.maxwell, medium), AWC_ERROR_STATE, "has started");
    for (int change = 0; change < 7; change++) {
        device other = {0};
        OK(describe(NULL, &other));
        const char *cause = alter(&other, change);
        FAILS(load_from(other.maxwell, medium), AWC_ERROR_ARGUMENT, cause);
        OK(awc_maxwell_set_order(other.maxwell, 2));
        awc_maxwell_destroy(other.maxwell);
    }
    awc_maxwell_destroy(saved.maxwell);
    free(medium.bytes);
}
END_TEST

void add_tests(TCase *tests) {
    if (getenv("RESTART_FILE")) {
        tcase_add_test(tests, continues_a_checkpoint);
        return;
    }
    tcase_add_loop_test(tests, a_new_process_on_other_threads_continues_bit_for_bit, 0, VARIANTS);
    tcase_add_loop_test(tests, a_chain_of_restarts_reads_like_one_run, 0, VARIANTS);
    tcase_add_test(tests, a_stored_step_that_is_not_stable_is_refused);
    tcase_add_test(tests, a_release_with_other_defaults_and_rules_is_followed);
    tcase_add_test(tests, another_description_is_refused_by_name);
}

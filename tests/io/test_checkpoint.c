/* Checkpoint files: whatever happens while one is written, the one before stays whole. */
#include "readers.h"
#include "scratch.h"
#include "support/reading.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SAVED_STEPS = 4, ROOM = 5000 /* bytes; less than any checkpoint or snapshot here */ };

/* A run that is one step past its checkpoint. */
static awc_maxwell *save_and_go_on(awc_grid grid) {
    awc_maxwell *maxwell = describe_device(grid);
    OK(awc_maxwell_step(maxwell, SAVED_STEPS));
    OK(awc_io_write_checkpoint("run.awc", maxwell));
    OK(awc_maxwell_step(maxwell, 1));
    return maxwell;
}

static double steps_in_the_file(void) {
    awc_maxwell *maxwell = describe_device(AWC_GRID_FULL);
    OK(awc_io_read_checkpoint("run.awc", maxwell));
    const double steps = statistic(maxwell, AWC_STAT_STEPS);
    awc_maxwell_destroy(maxwell);
    return steps;
}

/* Returns the earlier limit. */
static rlim_t set_limit(int resource, rlim_t value) {
    struct rlimit limit = {0};
    (void)getrlimit(resource, &limit);
    (void)setrlimit(resource, &(struct rlimit){value, limit.rlim_max});
    return limit.rlim_cur;
}

static int signal_that_ended(pid_t child) {
    int status = 0;
    ck_assert(child > 0 && waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    return WTERMSIG(status);
}

START_TEST(a_run_continues_from_its_file) {
    awc_maxwell *first = save_and_go_on((awc_grid)_i), *second = describe_device((awc_grid)_i);
    OK(awc_io_read_checkpoint("run.awc", second));
    OK(awc_maxwell_step(first, 9));
    OK(awc_maxwell_step(second, 10));
    ck_assert_double_gt(statistic(first, AWC_STAT_ENERGY), 1e-3);
    ck_assert_double_eq(statistic(second, AWC_STAT_ENERGY), statistic(first, AWC_STAT_ENERGY));
    ck_assert_int_eq(count_files(), 1);
    awc_maxwell_destroy(first);
    awc_maxwell_destroy(second);
}
END_TEST

/* Check writes to a file of its own, so it is not called while the disk is full. */
static awc_status write_to_a_full_disk(awc_maxwell *maxwell, int kind) {
    void (*const handler)(int) = signal(SIGXFSZ, SIG_IGN);
    const rlim_t earlier = set_limit(RLIMIT_FSIZE, ROOM);
    const awc_status status = kind == 0   ? awc_io_write_checkpoint("run.awc", maxwell)
                              : kind == 1 ? awc_io_write_snapshot("run.awc", maxwell, NULL)
                                          : awc_io_write_png("run.awc", maxwell, AWC_EY, NULL);
    set_limit(RLIMIT_FSIZE, earlier);
    (void)signal(SIGXFSZ, handler);
    return status;
}

START_TEST(a_full_disk_leaves_the_previous_file) {
    awc_maxwell *maxwell = save_and_go_on(AWC_GRID_FULL);
    const int present[] = {1, awc_io_has(AWC_IO_HDF5), awc_io_has(AWC_IO_PNG)};
    if (present[_i])
        FAILS(write_to_a_full_disk(maxwell, _i), AWC_ERROR_IO, "'run.awc': File too large");
    else
        FAILS(write_to_a_full_disk(maxwell, _i), AWC_ERROR_UNSUPPORTED, "built without");
    ck_assert(count_files() == 1 && steps_in_the_file() == SAVED_STEPS);
    OK(awc_io_write_checkpoint("run.awc", maxwell));
    ck_assert_double_eq(steps_in_the_file(), SAVED_STEPS + 1);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Passing the size limit is a way to be killed in the very middle of the file. */
START_TEST(a_process_killed_halfway_leaves_the_previous_file) {
    awc_maxwell *maxwell = save_and_go_on(AWC_GRID_FULL);
    const pid_t child = fork();
    if (child == 0) {
        (void)signal(SIGXFSZ, SIG_DFL);
        set_limit(RLIMIT_CORE, 0);
        set_limit(RLIMIT_FSIZE, ROOM);
        _exit(awc_io_write_checkpoint("run.awc", maxwell));
    }
    ck_assert_int_eq(signal_that_ended(child), SIGXFSZ);
    ck_assert(count_files() == 2 && steps_in_the_file() == SAVED_STEPS);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_process_killed_at_any_moment_leaves_a_whole_file) {
    awc_maxwell *maxwell = save_and_go_on(AWC_GRID_FULL);
    uint64_t seed = 3;
    for (int round = 0; round < 20; round++) {
        const pid_t child = fork();
        while (child == 0)
            if (awc_io_write_checkpoint("run.awc", maxwell) != AWC_OK)
                _exit(1);
        ck_assert_int_gt(child, 0);
        nanosleep(&(struct timespec){0, random_integer(&seed, 0, 8000000)}, NULL);
        kill(child, SIGKILL);
        ck_assert_int_eq(signal_that_ended(child), SIGKILL);
        ck_assert_double_ge(steps_in_the_file(), SAVED_STEPS);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

static void expect_refusal(awc_maxwell *maxwell, const char *bytes, size_t size,
                           const char *words) {
    write_bytes("bad.awc", bytes, size);
    FAILS(awc_io_read_checkpoint("bad.awc", maxwell), AWC_ERROR_FORMAT, words);
}

START_TEST(a_damaged_or_newer_file_is_refused_and_the_good_one_then_loads) {
    awc_maxwell_destroy(save_and_go_on((awc_grid)_i));
    size_t size = 0;
    char *bytes = read_bytes("run.awc", &size);
    awc_maxwell *maxwell = describe_device((awc_grid)_i);
    uint64_t seed = 4;
    for (int round = 0; round < 30; round++) {
        const size_t at = round == 0 ? size - 1 : random_bits(&seed) % size;
        expect_refusal(maxwell, bytes, at, "truncated");
        bytes[at] ^= 16;
        expect_refusal(maxwell, bytes, size, "'bad.awc': ");
        bytes[at] ^= 16;
    }
    bytes[8] = 99;
    expect_refusal(maxwell, bytes, size, "needs a newer libawc");
    expect_refusal(maxwell, "time,value\n0,1\n", 15, "not a libawc checkpoint");
    FAILS(awc_io_read_checkpoint("none.awc", maxwell), AWC_ERROR_IO, "No such file");
    FAILS(awc_io_read_checkpoint(".", maxwell), AWC_ERROR_IO, "Is a directory");
    OK(awc_io_read_checkpoint("run.awc", maxwell));
    awc_maxwell_destroy(maxwell);
    free(bytes);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_loop_test(tests, a_run_continues_from_its_file, 0, 3);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_previous_file, 0, 3);
    tcase_add_test(tests, a_process_killed_halfway_leaves_the_previous_file);
    tcase_add_test(tests, a_process_killed_at_any_moment_leaves_a_whole_file);
    tcase_add_loop_test(tests, a_damaged_or_newer_file_is_refused_and_the_good_one_then_loads, 0,
                        3);
}

/* CSV and .npy, and how every file replaces the one before. */
#include "awc/io.h"
#include "awc/readout.h"
#include "scratch.h"
#include "support/testing.h"

#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static const char plain_table[] = "v\n0.5\n";

static awc_status write_plain_table(const char *path) {
    return awc_io_write_csv(path, &(awc_column){"v", (double[]){0.5}, 1}, 1, 1);
}

START_TEST(a_table_quotes_headings_and_follows_strides) {
    const double pairs[] = {0.1, NAN, -1e300, INFINITY};
    const awc_column columns[] = {{"re, \"E\"", pairs, 2}, {"λ", pairs + 3, -2}};
    OK(awc_io_write_csv("t.csv", columns, 2, 2));
    ck_assert(file_holds("t.csv", "\"re, \"\"E\"\"\",λ\n0.1,inf\n-1e+300,nan\n"));
    OK(awc_io_write_csv("t.csv", &(awc_column){"none", NULL, 1}, 1, 0));
    ck_assert(file_holds("t.csv", "none\n"));
}
END_TEST

START_TEST(every_number_reads_back_exactly) {
    enum { ROWS = 2000 };
    double values[ROWS];
    uint64_t seed = 1;
    for (int i = 0; i < ROWS; i++)
        values[i] = ldexp(random_real(&seed, -1, 1), (int)random_integer(&seed, -1070, 1023));
    OK(awc_io_write_csv("t.csv", &(awc_column){"v", values, 1}, 1, ROWS));
    char *text = read_bytes("t.csv", NULL), *rest = text + 1;
    for (int i = 0; i < ROWS; i++)
        ck_assert_double_eq(strtod(rest, &rest), values[i]);
    ck_assert_str_eq(rest, "\n");
    free(text);
}
END_TEST

/* The locale is compiled here, so that none need be installed. */
START_TEST(a_decimal_comma_stays_with_the_caller) {
    char folder[4096], text[8];
    if (!run_program((char *[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./comma", NULL})) {
        fputs("skipped: there is no localedef, or no source of de_DE\n", stderr);
        return;
    }
    ck_assert(getcwd(folder, sizeof folder) && setenv("LOCPATH", folder, 1) == 0);
    ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "comma"));
    const awc_status status = write_plain_table("t.csv");
    snprintf(text, sizeof text, "%g", 0.5);
    awc_raster *raster = NULL;
    const awc_status read = awc_io_read_raster("t.csv", NULL, AWC_AXES_ZX, &raster);
    ck_assert(setlocale(LC_NUMERIC, "C") && unsetenv("LOCPATH") == 0);
    OK(status);
    OK(read);
    const double *values = NULL;
    OK(awc_raster_get_values(raster, &values, &(int64_t){0}, &(int64_t){0}));
    ck_assert_double_eq(values[0], 0.5);
    awc_raster_destroy(raster);
    ck_assert_str_eq(text, "0,5");
    ck_assert(file_holds("t.csv", plain_table));
}
END_TEST

static double standing_wave(double x, double z, void *user) {
    (void)z, (void)user;
    return cos(2 * acos(-1) * x);
}

START_TEST(a_probe_is_written_beside_its_times) {
    awc_maxwell *maxwell = NULL;
    awc_probe *probe = NULL;
    OK(awc_maxwell_create(NULL, 0, 0, 1, 1, &maxwell));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_max_level(maxwell, 5));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, standing_wave, NULL));
    OK(awc_maxwell_add_probe(maxwell, AWC_EY, 0, 0.5, &probe));
    OK(awc_maxwell_step(maxwell, 20));
    OK(awc_io_write_probe_csv("p.csv", probe));
    char *text = read_bytes("p.csv", NULL), *rest = strchr(text, '\n');
    ck_assert(strncmp(text, "time,value\n", 11) == 0);
    int rows = 0;
    for (; rest[1]; rows++) {
        const double time = strtod(rest, &rest), value = strtod(rest + 1, &rest);
        ck_assert_double_eq_tol(value, standing_wave(time, 0, NULL), 5e-3);
    }
    ck_assert_int_ge(rows, 20);
    free(text);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(a_strided_array_is_read_back) {
    const double values[] = {1, 2, 3, 4, 5, 6}, *found = NULL;
    OK(awc_io_write_npy("a.npy", values + 2, 3, (int64_t[]){3, 1, 2}, (int64_t[]){-1, 0, 3}));
    awc_raster *raster = NULL;
    int64_t nx = 0, nz = 0;
    OK(awc_io_read_raster("a.npy", NULL, AWC_AXES_ZX, &raster));
    OK(awc_raster_get_values(raster, &found, &nx, &nz));
    ck_assert(nx == 2 && nz == 3);
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq(found[i], values[2 - i / 2 + 3 * (i % 2)]);
    awc_raster_destroy(raster);
}
END_TEST

START_TEST(a_permittivity_map_fills_its_box) {
    awc_geometry *geometry = NULL;
    double epsilon = 0;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_io_write_npy("a.npy", (double[]){1, 2, 3, 4, 5, 6}, 2, (int64_t[]){2, 3}, NULL));
    OK(awc_io_read_permittivity("a.npy", NULL, AWC_AXES_ZX, geometry, 0, 0, 3, 2));
    OK(awc_geometry_get_permittivity(geometry, 2.5, 0.5, INFINITY, &epsilon, NULL));
    ck_assert_double_eq(epsilon, 3);
    OK(awc_io_read_permittivity("a.npy", NULL, AWC_AXES_XZ, geometry, 0, 0, 2, 3));
    OK(awc_geometry_get_permittivity(geometry, 1.5, 0.5, INFINITY, &epsilon, NULL));
    ck_assert_double_eq(epsilon, 4);
    OK(awc_io_write_npy("a.npy", (double[]){1, 0}, 2, (int64_t[]){1, 2}, NULL));
    FAILS(awc_io_read_permittivity("a.npy", NULL, AWC_AXES_ZX, geometry, 0, 0, 1, 1),
          AWC_ERROR_ARGUMENT, "a.npy");
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(bad_arguments_write_nothing) {
    const double one = 1;
    awc_raster *raster = NULL;
    FAILS(write_plain_table(NULL), AWC_ERROR_ARGUMENT, "path is NULL");
    FAILS(write_plain_table(""), AWC_ERROR_ARGUMENT, "path is empty");
    FAILS(write_plain_table("no/t.csv"), AWC_ERROR_IO, "'no/t.csv': No such file");
    FAILS(write_plain_table("."), AWC_ERROR_IO, "Is a directory");
    FAILS(awc_io_write_csv("t", &(awc_column){"v", &one, 0}, 1, 1), AWC_ERROR_ARGUMENT, "stride");
    FAILS(awc_io_write_csv("t", &(awc_column){NULL, &one, 1}, 1, 1), AWC_ERROR_ARGUMENT, "name");
    FAILS(awc_io_write_probe_csv("t", NULL), AWC_ERROR_ARGUMENT, "NULL");
    FAILS(awc_io_write_npy("t", &one, 9, NULL, NULL), AWC_ERROR_ARGUMENT, "dimension is 9");
    FAILS(awc_io_write_npy("t", &one, 2, (int64_t[]){1 << 30, 1 << 30}, NULL), AWC_ERROR_ARGUMENT,
          "sizes[0]");
    FAILS(awc_io_read_raster("t", NULL, AWC_AXES_ZX, &raster), AWC_ERROR_IO, "No such file");
    FAILS(awc_io_read_raster(".", NULL, AWC_AXES_ZX, &raster), AWC_ERROR_IO, "not a regular file");
    ck_assert_int_eq(count_files(), 0);
}
END_TEST

START_TEST(replacing_keeps_links_and_permissions) {
    struct stat file;
    ck_assert_int_eq(mkdir("sub", 0777), 0);
    write_bytes("sub/real", "old", 3);
    ck_assert(chmod("sub/real", 0640) == 0 && symlink("real", "sub/link") == 0);
    OK(write_plain_table("sub/link"));
    ck_assert(file_holds("sub/real", plain_table));
    ck_assert(lstat("sub/link", &file) == 0 && S_ISLNK(file.st_mode));
    ck_assert(stat("sub/real", &file) == 0 && (file.st_mode & 0777) == 0640);
    ck_assert_int_eq(symlink("loop", "loop"), 0);
    FAILS(write_plain_table("loop"), AWC_ERROR_IO, "symbolic links");
}
END_TEST

START_TEST(a_pipe_is_written_directly) {
    char text[32] = "";
    ck_assert_int_eq(mkfifo("pipe", 0600), 0);
    const int end = open("pipe", O_RDONLY | O_NONBLOCK);
    OK(write_plain_table("pipe"));
    ck_assert_int_gt(read(end, text, sizeof text - 1), 0);
    ck_assert_str_eq(text, plain_table);
    close(end);
}
END_TEST

/* As a shell's `>> log` and `> log` leave it, with the program's own lines before and after. */
START_TEST(redirected_output_is_continued_not_replaced) {
    static const char *const paths[] = {"/dev/stdout", "/dev/fd/1", "link"};
    write_bytes("log", "old\n", 4);
    ck_assert(symlink("/dev/stdout", "link") == 0 && fflush(stdout) == 0);
    const int saved = dup(STDOUT_FILENO), log = open("log", O_WRONLY | (_i % 2 ? O_APPEND : 0));
    ck_assert(lseek(log, _i % 2 ? 0 : 4, SEEK_SET) >= 0 && dup2(log, STDOUT_FILENO) >= 0);
    fputs("before ", stdout);
    const awc_status status = write_plain_table(paths[_i / 2]);
    fputs("after", stdout);
    ck_assert(fflush(stdout) == 0 && dup2(saved, STDOUT_FILENO) >= 0);
    close(saved);
    close(log);
    OK(status);
    ck_assert(file_holds("log", "old\nbefore v\n0.5\nafter") && count_files() == 2);
}
END_TEST

START_TEST(a_descriptor_for_reading_is_not_written) {
    char path[32];
    write_bytes("input", "old", 3);
    const int input = open("input", O_RDONLY);
    snprintf(path, sizeof path, "/dev/fd/%d", input);
    FAILS(write_plain_table(path), AWC_ERROR_IO, "cannot write");
    close(input);
    ck_assert(file_holds("input", "old"));
    write_bytes("1", "old", 3);
    OK(write_plain_table("1"));
    ck_assert(file_holds("1", plain_table));
}
END_TEST

START_TEST(the_longest_names_can_be_written) {
    char name[257] = "";
    for (int i = 0; i < 240; i++)
        name[i] = "λ"[i % 2];
    for (int length = 241; length <= 255; length++) {
        name[length - 1] = 'a';
        OK(awc_io_write_npy(name, (double[]){1}, 0, NULL, NULL));
        OK(write_plain_table(name));
        ck_assert(file_holds(name, plain_table) && count_files() == 1 && unlink(name) == 0);
    }
    name[255] = 'a';
    FAILS(write_plain_table(name), AWC_ERROR_IO, "too long");
    ck_assert_int_eq(count_files(), 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, a_table_quotes_headings_and_follows_strides);
    tcase_add_test(tests, every_number_reads_back_exactly);
    tcase_add_test(tests, a_decimal_comma_stays_with_the_caller);
    tcase_add_test(tests, a_probe_is_written_beside_its_times);
    tcase_add_test(tests, a_strided_array_is_read_back);
    tcase_add_test(tests, a_permittivity_map_fills_its_box);
    tcase_add_test(tests, bad_arguments_write_nothing);
    tcase_add_test(tests, replacing_keeps_links_and_permissions);
    tcase_add_test(tests, a_pipe_is_written_directly);
    tcase_add_loop_test(tests, redirected_output_is_continued_not_replaced, 0, 6);
    tcase_add_test(tests, a_descriptor_for_reading_is_not_written);
    tcase_add_test(tests, the_longest_names_can_be_written);
}

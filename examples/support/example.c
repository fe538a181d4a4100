#include "example.h"

#include <awc/warning.h>

#include <errno.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { PATH_SIZE = 4096, NAME_SIZE = 256 };

void check(awc_status status) {
    if (status != AWC_OK)
        die("%s", awc_error_message());
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block)
        die("cannot allocate %zu items of %zu bytes", count, size);
    return block;
}

awc_maxwell *create_simulation(int threads, double x0, double z0, double x1, double z1) {
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    check(awc_context_create(&context));
    check(awc_context_set_threads(context, threads));
    check(awc_maxwell_create(context, x0, z0, x1, z1, &maxwell));
    awc_context_destroy(context);
    return maxwell;
}

double statistic(awc_maxwell *maxwell, awc_statistic which) {
    double value = 0;
    check(awc_maxwell_get_statistic(maxwell, which, &value));
    return value;
}

double wall_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void print_warnings(const awc_maxwell *maxwell) {
    int64_t count = 0;
    check(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t i = 0; i < count; i++) {
        const char *message = NULL;
        check(awc_maxwell_get_warning(maxwell, i, NULL, &message));
        (void)fprintf(stderr, "warning: %s\n", message);
    }
}

void print_last_line(awc_maxwell *maxwell, double seconds) {
    print_warnings(maxwell);
    printf("time=%.15g steps=%.0f points=%.0f seconds=%.6f\n", statistic(maxwell, AWC_STAT_TIME),
           statistic(maxwell, AWC_STAT_STEPS), statistic(maxwell, AWC_STAT_PEAK_POINTS), seconds);
    if (fflush(stdout) != 0)
        die("cannot write the result: %s", strerror(errno));
}

static void copy_path(char *copy, const char *path) {
    if (snprintf(copy, PATH_SIZE, "%s", path) >= PATH_SIZE)
        die("the path '%.60s...' is too long", path);
}

void make_folder(const char *folder) {
    char path[PATH_SIZE];
    copy_path(path, path_in(folder, "."));
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            die("cannot create the folder '%s': %s", path, strerror(errno));
        *slash = '/';
    }
    if (access(path, W_OK) != 0)
        die("cannot write in '%s': %s", folder, strerror(errno));
}

void require_writable(const char *path) {
    char copy[PATH_SIZE];
    struct stat file;
    copy_path(copy, path);
    const int exists = stat(path, &file) == 0;
    if (exists && S_ISDIR(file.st_mode))
        die("cannot write '%s': it is a folder", path);
    if ((!exists && errno != ENOENT) || access(exists ? path : dirname(copy), W_OK) != 0)
        die("cannot write '%s': %s", path, strerror(errno));
}

const char *path_in(const char *folder, const char *format, ...) {
    static char path[PATH_SIZE];
    char name[NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    if (length >= NAME_SIZE || snprintf(path, sizeof path, "%s/%s", folder, name) >= PATH_SIZE)
        die("the path '%.60s...' is too long", folder);
    return path;
}

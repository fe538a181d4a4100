#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier): for nftw */
#include "scratch.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[4096], earlier[4096];

static void insist(bool success, const char *path) {
    if (!success) {
        perror(path);
        abort();
    }
}

void enter_scratch(void) {
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/awc-test-XXXXXX", parent && parent[0] ? parent : "/tmp");
    insist(getcwd(earlier, sizeof earlier) && mkdtemp(folder) && chdir(folder) == 0, folder);
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *walk) {
    (void)file, (void)kind, (void)walk;
    return remove(path);
}

void leave_scratch(void) {
    insist(chdir(earlier) == 0 && nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0, folder);
}

int count_files(void) {
    DIR *listing = opendir(".");
    insist(listing != NULL, folder);
    int count = 0;
    while (readdir(listing))
        count++;
    closedir(listing);
    return count - 2;
}

/* A new file, because ext4 waits for the disk when one is truncated and written again. */
void write_bytes(const char *path, const void *bytes, size_t size) {
    (void)remove(path);
    FILE *file = fopen(path, "wb");
    insist(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, path);
}

void write_black_pixel(const char *path) {
    static const char black_pixel[] =
        "\x89PNG\r\n\x1a\n\0\0\0\15IHDR\0\0\0\1\0\0\0\1\10\0\0\0\0\72\176\233U\0\0\0\12IDATx"
        "\234c\140\0\0\0\2\0\1H\257\244q\0\0\0\0IEND\256B\140\202";
    write_bytes(path, black_pixel, sizeof black_pixel - 1);
}

char *read_bytes(const char *path, size_t *size) {
    struct stat facts;
    FILE *file = fopen(path, "rb");
    insist(file && stat(path, &facts) == 0, path);
    const size_t length = (size_t)facts.st_size;
    char *bytes = malloc(length + 1);
    insist(bytes && fread(bytes, 1, length, file) == length && fclose(file) == 0, path);
    bytes[length] = '\0';
    if (size)
        *size = length;
    return bytes;
}

bool file_holds(const char *path, const char *text) {
    char *bytes = read_bytes(path, NULL);
    const bool same = strcmp(bytes, text) == 0;
    if (!same)
        fprintf(stderr, "%s holds:\n%s\n", path, bytes);
    free(bytes);
    return same;
}

bool run_program(char *const *arguments) {
    const pid_t child = fork();
    if (child == 0) {
        execvp(arguments[0], arguments);
        _exit(127);
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

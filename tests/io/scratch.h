/* Files for tests. These functions abort if the file system fails them. */
#ifndef AWC_TESTS_SCRATCH_H
#define AWC_TESTS_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

/* Makes a new folder the current one, until leave_scratch() removes it with all that it holds. */
void enter_scratch(void);
void leave_scratch(void);

/* How many entries the current folder has. */
int count_files(void);

void write_bytes(const char *path, const void *bytes, size_t size);

/* Writes the smallest PNG picture. */
void write_black_pixel(const char *path);

/* A file's bytes and a final 0, for free(). `size` may be NULL. */
char *read_bytes(const char *path, size_t *size);

bool file_holds(const char *path, const char *text);

/* Runs a program to its end, and returns whether it succeeded. */
bool run_program(char *const *arguments);

#endif

/* Support for tests that run on four ranks. */
#ifndef AWC_TESTS_MPI_RANKS_H
#define AWC_TESTS_MPI_RANKS_H

#include <awc/awc.h>
#include <awc/mpi.h>

#include <stdbool.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* A failure ends the whole job. */
#define EXPECT(condition) expect_at(condition, #condition, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == AWC_OK)
void expect_at(bool holds, const char *text, const char *file, int line);

/* Each program defines this. With a name, it runs that case alone. */
void run_cases(void);
bool is_chosen(const char *name);

int world_rank(void);
bool is_same_on_all(MPI_Comm ranks, uint64_t value);

/* Adds bytes to a running hash. */
void digest(uint64_t *hash, const void *bytes, size_t size);

typedef struct stream {
    char *bytes;
    size_t size, position;
} stream;

int write_stream(const void *bytes, size_t size, void *user);
int64_t read_stream(void *bytes, size_t size, void *user);

/* Runs a case and returns a hash of its results. It starts from `checkpoint` if that has bytes, and
 * otherwise fills it on the way. */
typedef uint64_t (*run_fn)(const awc_context *context, const void *subject, stream *checkpoint);

/* Expects the hash of a process on its own from 1, 2, 3 and 4 ranks, and from each when it takes up
 * a checkpoint of another number. */
void expect_same_bits(const char *name, run_fn run, const void *subject);

#endif

/* Support for tests that run on four ranks. */
#ifndef AWC_TESTS_MPI_RANKS_H
#define AWC_TESTS_MPI_RANKS_H

#include "support/random.h"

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

/* Checks `count` seeds times the environment's TEST_EFFORT, from its TEST_SEED or from 1 on. */
void for_random_cases(const char *kind, int count, void (*check)(const char *name, uint64_t seed));

/* The calls of MPI_Allreduce() so far, and a switch for MPI_Comm_dup(). */
extern int64_t reductions;
extern bool duplication_fails;

int world_rank(void);
bool is_same_on_all(MPI_Comm ranks, uint64_t value);

/* Expects a status, and the same message on all ranks, which contains `text`. */
void expect_shared(MPI_Comm ranks, awc_status status, awc_status expected, const char *text);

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

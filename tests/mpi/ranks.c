#include "ranks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *chosen, *running = "";

void expect_at(bool holds, const char *text, const char *file, int line) {
    if (holds)
        return;
    fprintf(stderr, "%s:%d: case '%s', rank %d: %s does not hold; the last message is '%s'\n", file,
            line, running, world_rank(), text, awc_error_message());
    MPI_Abort(MPI_COMM_WORLD, 1);
    abort();
}

bool is_chosen(const char *name) {
    running = name;
    return !chosen || strcmp(chosen, name) == 0;
}

static long from_environment(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 1;
}

void for_random_cases(const char *kind, int count, void (*check)(const char *name, uint64_t seed)) {
    static char name[64];
    const long first = from_environment("TEST_SEED");
    for (long seed = first; seed < first + count * from_environment("TEST_EFFORT"); seed++) {
        snprintf(name, sizeof name, "%s %ld", kind, seed);
        if (is_chosen(name))
            check(name, (uint64_t)seed);
    }
}

int world_rank(void) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

bool is_same_on_all(MPI_Comm ranks, uint64_t value) {
    uint64_t most[2] = {value, ~value};
    MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_UINT64_T, MPI_BOR, ranks);
    return most[0] == ~most[1];
}

void expect_shared(MPI_Comm ranks, awc_status status, awc_status expected, const char *text) {
    uint64_t hash = 0;
    digest(&hash, awc_error_message(), strlen(awc_error_message()));
    EXPECT(status == expected && strstr(awc_error_message(), text));
    EXPECT(is_same_on_all(ranks, hash));
}

void digest(uint64_t *hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        *hash = (*hash ^ ((const unsigned char *)bytes)[i] ^ *hash >> 32) * 0x100000001b3U + 1;
}

int write_stream(const void *bytes, size_t size, void *user) {
    stream *to = user;
    char *grown = realloc(to->bytes, to->size + size);
    if (!grown)
        return 1;
    memcpy(grown + to->size, bytes, size);
    to->bytes = grown;
    to->size += size;
    return 0;
}

int64_t read_stream(void *bytes, size_t size, void *user) {
    stream *from = user;
    const size_t count = size < from->size - from->position ? size : from->size - from->position;
    memcpy(bytes, from->bytes + from->position, count);
    from->position += count;
    return (int64_t)count;
}

/* Ranks with the same number form a group, and ALONE uses no MPI. */
enum { ALONE = MPI_UNDEFINED, ROUNDS = 3 };
static const int GROUPS[ROUNDS][4] = {{ALONE, 0, 0, 0}, {0, 0, 1, ALONE}, {0, 0, 0, 0}};

static awc_context *context_for(int round) {
    MPI_Comm group = MPI_COMM_NULL;
    awc_context *context = NULL;
    MPI_Comm_split(MPI_COMM_WORLD, GROUPS[round][world_rank()], 0, &group);
    OK(group == MPI_COMM_NULL ? awc_context_create(&context)
                              : awc_mpi_context_create(group, &context));
    if (group != MPI_COMM_NULL)
        MPI_Comm_free(&group);
    OK(awc_context_set_threads(context, round == 1 && world_rank() == 1 ? 2 : 1));
    return context;
}

void expect_same_bits(const char *name, run_fn run, const void *subject) {
    if (!is_chosen(name))
        return;
    const double began = MPI_Wtime();
    stream earlier = {0};
    uint64_t first = 0;
    for (int round = 0; round < ROUNDS; round++) {
        awc_context *context = context_for(round);
        stream checkpoint = {0};
        const uint64_t hash = run(context, subject, &checkpoint);
        first = round == 0 ? hash : first;
        EXPECT(is_same_on_all(MPI_COMM_WORLD, hash));
        EXPECT(hash == first);
        if (earlier.size > 0)
            EXPECT(run(context, subject, &earlier) == first);
        free(earlier.bytes);
        earlier = checkpoint;
        awc_context_destroy(context);
    }
    free(earlier.bytes);
    if (world_rank() == 0)
        printf("%s: the same bits, in %.1f s\n", name, MPI_Wtime() - began);
    fflush(stdout);
}

int main(int argc, char **argv) {
    int provided = 0, count = 0;
    awc_context *context = NULL;
    const awc_status too_early = awc_mpi_context_create(MPI_COMM_WORLD, &context);
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    EXPECT(too_early == AWC_ERROR_STATE && count == 4);
    awc_error_set("none");
    chosen = argc > 1 ? argv[1] : NULL;
    run_cases();
    MPI_Finalize();
    return 0;
}
